"""The graph of the correlations and the plot of centralities, against the tables that they draw."""

import io
import json
import subprocess
from xml.etree import ElementTree

import glen
import networkx as nx
import numpy as np
import pandas as pd
import pytest

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def scales():
    """Two scales of ten items, a weak pair, and two items that go with nothing."""
    random = np.random.default_rng(1)
    causes = np.repeat(random.normal(size=(500, 5)), [10, 10, 2, 1, 1], axis=1)
    loadings = np.repeat([1, -1, 1, 0.6, 0], [7, 3, 10, 2, 2])
    return pd.DataFrame(causes * loadings + random.normal(size=(500, 24)), columns=[f"item {k}" for k in range(24)])


@pytest.fixture(scope="module")
def fit(server, scales):
    return glen.fit(scales, nodes="columns", method="glen-signed", fdr=0.001, server=server.url, progress=False)


def get(server, fit, result, **query):
    return server.get(f"/v1/jobs/{fit.id}/{result}", **query).content


def weights(edges):
    return {frozenset([source, target]): weight for source, target, weight in edges}


def test_every_network_format_has_the_correlations(server, fit):
    for query in [{}, {"top": 7}, {"sign": "negative"}, {"min_weight": 0.5, "node": "item 3"}]:
        expected = weights(fit.table("correlations", **query)[["source", "target", "weight"]].to_numpy())
        files = {
            kind: get(server, fit, "graph", of="correlations", format=kind, **query)
            for kind in ["graphml", "gexf", "cytoscape"]
        }
        graphs = [
            nx.read_graphml(io.BytesIO(files["graphml"])),
            nx.read_gexf(io.BytesIO(files["gexf"])),
            nx.cytoscape_graph(json.loads(files["cytoscape"])),
        ]
        assert expected and all(weights(graph.edges(data="weight")) == expected for graph in graphs), query


def test_a_figure_has_the_strongest_correlations_and_places_a_weak_pair(server, fit):
    figure = ElementTree.fromstring(get(server, fit, "graph", of="correlations", format="svg"))
    assert len(figure.findall(f".//{SVG}line")) == 3 * 24 < len(fit.correlations)
    words = " ".join(figure.find(f"{SVG}g[@id='key']").itertext())
    assert f"{len(fit.correlations)} correlations" in words and "the 72 strongest" in words and "Partial" not in words
    nodes = json.loads(get(server, fit, "graph", of="correlations"))["elements"]["nodes"]
    assert [node["data"]["color_label"] for node in nodes] == ["0"] * 10 + ["1"] * 10 + ["2"] * 2 + ["Isolated"] * 2


def test_the_plot_of_centralities_has_each_degree_and_its_interval(fit, tmp_path):
    fit.save_figure(tmp_path / "nodes.svg", "nodes", top=12)
    figure = ElementTree.parse(tmp_path / "nodes.svg")
    expected = fit.nodes.nlargest(12, "degree")
    assert [text.text for text in figure.iter(f"{SVG}text") if (text.text or "").startswith("item")] == [*expected.node]
    marks = [group for group in figure.iter(f"{SVG}g") if group.find(f"{SVG}circle") is not None]
    assert len(marks) == 4 * 12
    lines = [mark[0].get("d")[1:].replace("H", " ").split() for mark in marks[:12]]
    drawn = [[low, mark[1].get("cx"), high] for (low, _, high), mark in zip(lines, marks, strict=False)]
    values = expected[["degree_low", "degree", "degree_high"]].to_numpy().ravel()
    assert np.corrcoef(np.array(drawn, dtype=float).ravel(), values)[0, 1] > 0.9999


def test_the_network_table_is_that_of_the_csv(server, scales):
    options = {"nodes": "columns", "method": "glen-signed", "server": server.url, "progress": False}
    halves = glen.fit(scales.iloc[:, :8], samples={"half": ["a", "b"] * 250}, group="half", **options)
    expected = pd.read_csv(io.BytesIO(get(server, halves, "network", format="csv")))
    pd.testing.assert_frame_equal(halves.network, expected)


def test_the_command_line_draws_the_same_figure(server, fit, scales, glen_bin, tmp_path):
    scales.to_csv(tmp_path / "scales.csv", index=False)
    command = "fit scales.csv --nodes columns --method glen-signed --fdr 0.001 --layout wide --print graph --format svg"
    flags = "--graph-layout circle --labels numbers --describe-by edges"
    done = subprocess.run([glen_bin, *command.split(), *flags.split()], cwd=tmp_path, capture_output=True, check=True)
    assert done.stdout == get(
        server, fit, "graph", format="svg", layout="circle", labels="numbers", describe_by="edges"
    )
