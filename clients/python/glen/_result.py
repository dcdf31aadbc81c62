"""A finished fit. Each result is fetched when it is first asked for."""

import io
import json
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._errors import Error, naming_job
from ._server import Server

if TYPE_CHECKING:
    import networkx

# The columns of a table that hold names of nodes.
NODE_COLUMNS = ("node", "source", "target")
FIGURE_FORMATS = ("svg", "pdf", "png")


class Fit:
    """The result of `glen.fit` or `glen.attach`. A result that the method does not give raises `Error`.

    With `group` or `per_trial`, tables have a column `group` or `trial`, and matrices an outer level of rows.

    Attributes:
        id: The job's id.
        params: Every value that was used, defaults included.
        summary: The fit in a few numbers.
        decided: What `glen-signed` took the table for and did about the design, a sentence for each decision.
        warnings: The `code`, `message` and `suggestions` of each warning.
        read_as: How the data were read, with the axis that was taken as the nodes.
    """

    def __init__(
        self, server: Server, job: dict[str, Any], node_labels: dict[str, Any], signal_labels: dict[str, Any]
    ) -> None:
        self._server = server
        self._labels = {"nodes": node_labels, "signals": signal_labels}
        self.id: str = job["id"]
        self.params: dict[str, Any] = job["params"]
        self.summary: dict[str, Any] = job["summary"]
        self.decided: list[str] = job.get("decided", [])
        self.warnings: list[dict[str, Any]] = job["warnings"]
        self.read_as: dict[str, Any] = job["input"]["read_as"]

    @cached_property
    def edges(self) -> pd.DataFrame:
        """`source`, `target`, `weight` and the evidence and any interval of each edge, heaviest first."""
        return self.table("edges")

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """Each node's attributes, community, centralities and other measures, indexed by its name."""
        return self.table("nodes").set_index("node", drop=False).rename_axis(None)

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The effect of each covariate on each node."""
        return self.table("coefficients")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """The pairs whose edge differs between groups."""
        return self.table("differences")

    @cached_property
    def correlations(self) -> pd.DataFrame:
        """The pairs that go together, directly or not, the strongest first."""
        return self.table("correlations")

    @cached_property
    def network(self) -> pd.DataFrame:
        """The whole graph's measures with their intervals, and with groups their differences."""
        return self.table("network")

    @cached_property
    def history(self) -> pd.DataFrame:
        """The change and the objective after each iteration."""
        return self.table("history")

    @cached_property
    def laplacian(self) -> pd.DataFrame:
        """Nodes x nodes: degrees on the diagonal, less the adjacency."""
        return self.matrix("laplacian")

    @cached_property
    def adjacency(self) -> pd.DataFrame:
        """Nodes x nodes: the edges' weights."""
        return self.matrix("adjacency")

    @cached_property
    def probability(self) -> pd.DataFrame:
        """Nodes x nodes: the probability of an edge."""
        return self.matrix("probability")

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """Nodes x hidden factors."""
        return self.matrix("loadings")

    @cached_property
    def denoised(self) -> pd.DataFrame:
        """Nodes x samples: the expected value of each cell, in the data's units."""
        return self.matrix("denoised")

    @cached_property
    def latent(self) -> pd.DataFrame:
        """Nodes x samples: the values without noise, on the scale of the link."""
        return self.matrix("latent")

    @cached_property
    def uncertainty(self) -> pd.DataFrame:
        """Nodes x samples: the standard deviation of each latent value."""
        return self.matrix("uncertainty")

    @cached_property
    def methods(self) -> str:
        """A paragraph for a paper that says what was run, with references."""
        return self._get("methods").decode()

    def table(self, result: str, **options: Any) -> pd.DataFrame:
        """A result that is a list, with its route's options: `fit.table("edges", fdr=0.05)`."""
        answer = json.loads(self._get(result, **options))
        frame = pd.json_normalize(network_rows(answer) if result == "network" else answer[result])
        if frame.empty:
            # Only the CSV of an empty list names its columns.
            frame = pd.read_csv(io.BytesIO(self._get(result, **options, format="csv", escape=False)))
            frame = frame.drop(columns="type", errors="ignore") if result in ("edges", "correlations") else frame
        for name in frame.columns:
            if name in NODE_COLUMNS:
                frame[name] = self._relabel("nodes", frame[name].tolist())
            elif frame[name].isna().all():
                frame[name] = frame[name].astype(float)
        return frame

    def matrix(self, result: str, **options: Any) -> pd.DataFrame:
        """A result that is an array, with its route's options: `fit.matrix("adjacency", fdr=1)`."""
        array = json.loads(self._get(result, **options))
        values = np.array(array["values"], dtype=float)
        rows = nodes = self._relabel("nodes", array["nodes"])
        outer = next((axis for axis in ("groups", "trials") if axis in array), None)
        if outer is not None:
            rows = pd.MultiIndex.from_product([array[outer], nodes], names=[outer.removesuffix("s"), "node"])
        if values.ndim == rows.nlevels:
            columns = pd.Index([result])
        elif "signals" in array:
            columns = self._relabel("signals", array["signals"])
        else:
            columns = pd.Index(array["factors"]) if "factors" in array else nodes
        return pd.DataFrame(values.reshape(len(rows), len(columns)), index=rows, columns=columns)

    def to_networkx(self, group: str | None = None, trial: str | None = None, **filters: Any) -> "networkx.Graph[Any]":
        """The graph, with every node and the columns of `nodes` and `edges` as attributes.

        A fit with several graphs needs `group` or `trial`. `filters` are those of the edges, such as `fdr` or `top`.
        """
        import networkx

        for name, parameter, given in [("group", "group", group), ("trial", "per_trial", trial)]:
            if self.params.get(parameter) and given is None:
                raise Error(
                    "invalid_parameter", f"This fit has a graph for each {name}. Choose one with `{name}`.", name
                )
        graph: networkx.Graph[Any] = networkx.Graph()
        for node in self.table("nodes", group=group, trial=trial, fdr=filters.get("fdr")).to_dict("records"):
            graph.add_nodes_from([(node.pop("node"), present(node))])
        for edge in self.table("edges", group=group, trial=trial, **filters).to_dict("records"):
            graph.add_edges_from([(edge.pop("source"), edge.pop("target"), present(edge))])
        return graph

    def save_figure(self, path: str | os.PathLike[str], result: str = "graph", **options: Any) -> None:
        """Draws a result into an `.svg`, `.pdf` or `.png` file, with options such as `color_by` or `describe_by`.

        `result` is `graph`, `nodes` for the centralities, `coefficients` or `scatter`.
        """
        file_format = Path(path).suffix.lower().removeprefix(".")
        if file_format not in FIGURE_FORMATS:
            raise Error("invalid_parameter", f"The name `{path}` must end in .svg, .pdf or .png.", "path")
        Path(path).write_bytes(self._get(result, format=file_format, **options))

    def save_archive(self, path: str | os.PathLike[str]) -> None:
        """Writes every result into a zip file."""
        Path(path).write_bytes(self._get("archive"))

    def _get(self, result: str, **options: Any) -> bytes:
        query = {name: value for name, value in options.items() if value is not None}
        with naming_job(self.id), self._server.connect() as connection:
            return connection.call("GET", f"v1/jobs/{self.id}/{result}", params=query).content

    def _relabel(self, axis: str, names: list[str]) -> pd.Index:
        return pd.Index([self._labels[axis].get(name, name) for name in names], tupleize_cols=False)

    def _repr_svg_(self) -> str:
        return self._get("graph", format="svg").decode()

    def __repr__(self) -> str:
        shape = "{nodes} nodes x {signals} samples, {edges} edges".format(**self.summary)
        return f"<glen.Fit: {self.params['method']}, {shape}>"


def network_rows(answer: dict[str, Any]) -> list[dict[str, Any]]:
    """As in the CSV: each graph's measures, and with groups their differences and the probability of any."""
    if "differences" not in answer:
        return list(answer["network"])
    probability = {"measure": "probability_of_difference", "value": answer["probability_of_difference"]}
    return [{"group": None, "versus": None, **row} for row in [*answer["network"], *answer["differences"], probability]]


def present(attributes: dict[Any, Any]) -> dict[Any, Any]:
    return {name: value for name, value in attributes.items() if not pd.isna(value)}
