"""Each study of tests/fixtures/studies through `glen fit`, and then again with the flags that its warnings print."""

import json
import re
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

STUDIES = Path(__file__).parents[1] / "fixtures/studies"
Pairs = set[frozenset[str]]


def pairs(path: Path) -> Pairs:
    table = pd.read_csv(path, dtype=str)
    return {frozenset(pair) for pair in zip(table["source"], table["target"], strict=True)}


def truth(study: str) -> Pairs:
    return pairs(STUDIES / study / "truth.csv")


@dataclass
class Run:
    done: subprocess.CompletedProcess[str]
    results: Path

    @property
    def summary(self) -> dict[str, Any]:
        assert self.done.returncode == 0, self.done.stderr
        return dict(json.loads((self.results / "summary.json").read_text()))

    @property
    def edges(self) -> Pairs:
        assert self.done.returncode == 0, self.done.stderr
        return pairs(self.results / "edges.csv")

    @property
    def warnings(self) -> dict[str, str]:
        return {warning["code"]: warning["message"] for warning in self.summary["warnings"]}

    @property
    def methods(self) -> str:
        return (self.results / "methods.txt").read_text()

    def advice(self, code: str) -> str:
        """The first flag that is printed under a warning."""
        found = re.search(re.escape(self.warnings[code]) + r"\n +try: (.*)", self.done.stderr)
        assert found, self.done.stderr
        return found[1]


Fit = Callable[..., Run]


@pytest.fixture
def fit(glen_bin: Path, tmp_path_factory: pytest.TempPathFactory) -> Fit:
    def fit(study: str, flags: str = "", data: str = "data.csv --nodes columns") -> Run:
        results = tmp_path_factory.mktemp("results")
        samples = "--samples samples.csv" if (STUDIES / study / "samples.csv").exists() else ""
        command = [glen_bin, *shlex.split(f"fit {data} --method glen-signed {samples} {flags}"), "--out", results]
        return Run(subprocess.run(command, cwd=STUDIES / study, capture_output=True, text=True), results)

    return fit


@pytest.mark.parametrize(("study", "kind"), [("one-measured-column", "amounts"), ("log-ratios", "log-ratios")])
def test_independent_taxa_get_a_level_and_no_edge(fit: Fit, study: str, kind: str) -> None:
    run = fit(study)
    assert run.edges == set()
    assert "The nodes look independent" in run.warnings["no_edges"]
    assert f"The values were taken for {kind}.\nA common level" in run.done.stdout
    assert f"taken for {kind}." in run.methods and "flat prior" in run.methods


def test_ratings_from_zero_keep_their_dense_positive_graph(fit: Fit) -> None:
    run = fit("ratings-from-zero")
    assert len(run.edges) >= 66 / 3 and run.summary["negative_edges"] == 0
    assert "The values were taken for ratings.\nNo common level" in run.done.stdout
    assert "No level common to the nodes" in run.methods

    levelled = fit("ratings-from-zero", run.advice("doubtful_level"))
    assert levelled.summary["decisions"]["levels"] == 1 and len(levelled.edges) <= 2


def test_a_diary_is_a_series_of_ratings(fit: Fit) -> None:
    run = fit("diary", "--time")
    assert run.summary["decisions"]["values"] == "ratings"
    assert len(run.edges & truth("diary")) >= 5 and len(run.edges - truth("diary")) <= 1
    assert "Bartlett's factor" in run.methods and "autoregression" not in run.methods
    assert pd.read_csv(run.results / "denoised.csv", index_col=0).notna().all(axis=None)


def test_numbered_clusters_are_a_category(fit: Fit) -> None:
    run = fit("numbered-clusters", "--covariates field")
    assert "`factor(field)`" in run.warnings["design_extended"]
    assert "The design gained field as a category." in run.done.stdout
    assert "this added field as a category" in run.methods
    # The two designs differ by rounding, which is enough for the chains to draw other graphs.
    assert len(run.edges ^ fit("numbered-clusters", "--covariates 'factor(field)'").edges) <= 2
    assert len(run.edges - truth("numbered-clusters")) <= 0.2 * len(run.edges)

    as_slope = fit("numbered-clusters", f"--covariates field {run.advice('design_extended')}")
    assert "design_extended" not in as_slope.warnings and len(as_slope.edges - truth("numbered-clusters")) > 10


def test_taxa_that_are_rare_in_a_group_make_no_difference(fit: Fit) -> None:
    run = fit("rare-in-a-group", "--group g")
    assert run.summary["differences"] == 0
    assert len(run.edges & truth("rare-in-a-group")) > len(truth("rare-in-a-group")) / 2
    for text in [run.done.stdout, run.methods, (run.results / "graph.svg").read_text()]:
        assert "share evidence" in text


def test_a_total_is_named_and_left_out(fit: Fit) -> None:
    run = fit("scale-total")
    assert "`PHQ_total` is the sum" in run.warnings["derived_node"]
    without = fit("scale-total", run.advice("derived_node"))
    assert "derived_node" not in without.warnings
    assert len(without.edges - truth("scale-total")) <= 2 and len(without.edges & truth("scale-total")) >= 5


def test_a_total_is_never_advised_as_a_covariate_and_is_warned_of_as_one(fit: Fit) -> None:
    aside = fit("scale-total", "--ignore-columns PHQ_total")
    assert aside.summary["nodes"] == 9 and "PHQ_total" not in aside.warnings.get("possible_confounder", "")
    adjusted = fit("scale-total", "--ignore-columns PHQ_total --covariates PHQ_total")
    assert re.search("covariates .*`PHQ_total` is the sum", adjusted.warnings["derived_node"])


def test_replicates_are_named_and_then_count_for_what_they_are_worth(fit: Fit) -> None:
    run = fit("replicates")
    named = re.findall(r"`(S\d+)_r\d` and `(S\d+)_r\d`", run.warnings["repeated_samples"])
    assert named and all(first == second for first, second in named)
    assert run.advice("repeated_samples") == "--subject near_copies"

    again = fit("replicates", run.advice("repeated_samples"))
    assert again.edges == set() and "repeated_samples" not in again.warnings
    subjects = pd.read_csv(STUDIES / "replicates/data.csv")["sample"].str.split("_").str[0].nunique()
    assert f"The samples of {subjects} subjects were fitted as they are" in again.done.stdout
    assert "Samples that were near copies" in again.methods


def test_a_stimulus_comes_out_with_no_table(fit: Fit) -> None:
    data = "data.npy --axes trials,nodes,time"
    run = fit("stimulus", "--time", data)
    again = fit("stimulus", f"--time {run.advice('locked_to_trial')}", data)
    assert again.edges == set() and "locked_to_trial" not in again.warnings


def test_the_codes_of_a_category_are_warned_of(fit: Fit) -> None:
    def among_items(run: Run) -> Pairs:
        return {pair for pair in run.edges - truth("unordered-category") if "marital" not in pair}

    run = fit("unordered-category")
    again = fit("unordered-category", run.advice("category_node"))
    assert len(among_items(again)) <= 2 < len(among_items(run))
    assert "left out 1 node that served among the covariates" in again.methods


def test_paired_waves_are_pointed_to_subject(fit: Fit) -> None:
    refused = fit("paired-waves", "--group wave --covariates subject")
    assert refused.done.returncode != 0 and "give it as `subject`" in refused.done.stderr
    run = fit("paired-waves", "--group wave --subject subject")
    assert run.summary["differences"] == 0
    assert [group["compared"] for group in run.summary["decisions"]["groups"]] == [True] * 4
    assert run.summary["decisions"]["subjects"]["within"] is False


def test_taxa_that_a_host_lacks_keep_their_edges(fit: Fit) -> None:
    edges = fit("absent-in-host", "--covariates host").edges
    assert len(edges & truth("absent-in-host")) >= 11 and len(edges - truth("absent-in-host")) <= 0.2 * len(edges)
