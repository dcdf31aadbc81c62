"""Intervals, the nodes' and the whole graph's measures, and correlations, against other people's code and the truth."""

import io
import os
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import requests
from numpy.testing import assert_allclose
from scipy import stats

sys.path.insert(0, str(Path(__file__).parents[2] / "benches"))
import posterior
from service import Service
from signed import fit_signed

# isort: split
from study_protocol import latent, signed_precision

NODES = 24
LATER_COLUMNS = [
    *["expected_influence", "predictability", "bridge_strength", "participation", "within_community_z"],
    *["degree_low", "degree_high", "hub_probability"],
]


@pytest.fixture(scope="module")
def glen(server):
    return Service(server.url, 0, requests.Session())


@pytest.fixture(scope="module")
def precision():
    """Node 0 is a hub."""
    precision = signed_precision(NODES, 30, np.random.default_rng(0))
    precision[0, 1:9] = precision[1:9, 0] = -0.2
    precision[0, 9:] = precision[9:, 0] = 0
    weights = posterior.weights_of(precision)
    return posterior.weights_of(weights * min(1, 0.9 / np.linalg.eigvalsh(weights)[-1]))


@pytest.fixture(scope="module")
def values(precision):
    return latent(precision, 3000, np.random.default_rng(1))


@pytest.fixture(scope="module")
def job(glen, values):
    """The last node never varies, so it is not fitted."""
    columns = {"scale": [f"s{node % 3}" for node in range(NODES)] + [None]}
    return fit_signed(glen, np.vstack([values, np.ones(3000)]), node_attributes=columns)


def table(glen, job, name, **query):
    reply = glen.call("GET", f"/v1/jobs/{job['id']}/{name}", params={"format": "csv", **query})
    return pd.read_csv(io.BytesIO(reply.content))


def graph_of(glen, job, **query):
    graph = nx.from_pandas_edgelist(table(glen, job, "edges", **query), edge_attr=True)
    graph.add_nodes_from(range(NODES))
    return graph


@pytest.mark.parametrize("kind", ["measurements", "ratings", "counts"])
def test_intervals_cover_the_true_weights_and_differences(glen, kind):
    studies = [posterior.coverage(glen, kind, (30, 500, 45), seed) for seed in range(10, 14)]
    assert 0.88 <= np.mean([hit for study in studies for hit in study["edges"]]) <= 0.99
    assert np.mean([hit for study in studies for hit in study["degrees"]]) > 0.85
    differences = [hit for seed in (10, 11) for hit in posterior.difference_coverage(glen, kind, seed)]
    assert len(differences) > 15
    assert np.mean(differences) > 0.8


def test_a_sure_edges_interval_is_as_wide_as_fishers(glen):
    """The diagonal moves with a strong edge, so its entry of the precision varies far more than its weight does."""
    pairs = [[[1, -weight], [-weight, 1]] for weight in (0.3, 0.6, 0.9)]
    values = latent(posterior.block_diag(*pairs), 1000, np.random.default_rng(0))
    edges = table(glen, fit_signed(glen, values), "edges").head(3)
    assert_allclose(np.arctanh(edges.high) - np.arctanh(edges.low), 2 * 1.96 / np.sqrt(1000), rtol=0.25)


def test_every_interval_holds_its_weight_and_a_doubtful_one_0(glen, job):
    edges = table(glen, job, "edges", fdr=1)
    assert list(edges) == ["source", "target", "weight", "z", "probability", "q", "low", "high", "type"]
    assert ((edges.low <= edges.weight) & (edges.weight <= edges.high)).all()
    assert ((edges.low * edges.high <= 0) | (edges.probability > 0.975)).all()
    drawn = nx.read_graphml(io.BytesIO(glen.call("GET", f"/v1/jobs/{job['id']}/graph?format=graphml").content))
    first = edges.iloc[0]
    assert drawn.edges[str(first.source), str(first.target)]["low"] == pytest.approx(first.low)


@pytest.mark.parametrize("query", [{}, {"communities": "scale", "fdr": 0.5}])
def test_each_nodes_measures_follow_their_formulas(glen, job, query):
    nodes = table(glen, job, "nodes", **query)
    assert list(nodes)[-9:] == ["scale", *LATER_COLUMNS]
    assert nodes.iloc[-1][["predictability", "degree_low", "hub_probability"]].isna().all()
    nodes = nodes.head(NODES)
    if query:
        assert nodes.groupby("scale").community.nunique().tolist() == [1, 1, 1]
        assert nodes.community.nunique() == 3
    weights = nx.to_numpy_array(graph_of(glen, job, fdr=query.get("fdr")), range(NODES))
    to_each = abs(weights) @ pd.get_dummies(nodes.community).to_numpy()
    within = (abs(weights) * np.equal.outer(*[nodes.community.to_numpy()] * 2)).sum(1)
    scores = pd.Series(within).groupby(nodes.community).transform(lambda own: (own - own.mean()) / own.std(ddof=0))
    linked = nodes.degree > 0
    assert_allclose(nodes.expected_influence, weights.sum(1), atol=1e-12)
    assert_allclose(nodes.bridge_strength, nodes.degree - within, atol=1e-12)
    assert_allclose(
        nodes.participation[linked], 1 - (to_each**2).sum(1)[linked] / nodes.degree[linked] ** 2, atol=1e-12
    )
    assert_allclose(nodes.within_community_z, scores.fillna(0), atol=1e-9)


def test_predictability_is_a_regressions_share_and_the_hub_is_found(glen, job, values):
    nodes = table(glen, job, "nodes").head(NODES)
    covariance = np.cov(values)
    assert_allclose(nodes.predictability, 1 - 1 / np.diag(covariance) / np.diag(np.linalg.inv(covariance)), atol=0.025)
    assert nodes.hub_probability[0] > 0.95
    assert nodes.hub_probability.sum() == pytest.approx(3)
    assert ((nodes.degree_low <= nodes.degree + 1e-12) & (nodes.degree <= nodes.degree_high + 1e-12)).all()


@pytest.mark.parametrize("design", [{}, {"group": "arm", "covariates": ["age"], "hidden_factors": 1}])
def test_recoding_ratings_changes_only_the_signs_of_their_results(glen, values, design):
    rng = np.random.default_rng(0)
    ratings = posterior.OBSERVERS["ratings"](values[:, :400], rng)["X"] + 1.0
    ratings[rng.random(ratings.shape) < 0.02] = np.nan
    signs = rng.choice([-1, 1], NODES)
    samples = {"arm": ["a", "b"] * 200, "age": rng.normal(size=400).tolist()}
    jobs = [
        fit_signed(glen, answers, samples=samples, max_iterations=12, **design)
        for answers in (ratings, 3 + signs[:, None] * (ratings - 3))
    ]
    for name in ("edges", "correlations"):
        given, recoded = (table(glen, job, name) for job in jobs)
        assert len(given) > 15
        assert_allclose(given.weight * signs[given.source] * signs[given.target], recoded.weight, atol=1e-6)
    given, recoded = (glen.result(job, "latent") for job in jobs)
    assert_allclose(given * signs[:, None], recoded, atol=1e-5)
    given, recoded = (glen.call("GET", f"/v1/jobs/{job['id']}/graph").json()["elements"]["nodes"] for job in jobs)
    assert [node["data"]["community"] for node in given] == [node["data"]["community"] for node in recoded]
    assert_allclose(*([list(node["position"].values()) for node in nodes] for nodes in (given, recoded)), atol=0.5)


def test_a_users_column_keeps_its_name(glen, values):
    job = fit_signed(glen, values[:4], node_attributes={"participation": list("abab")}, max_iterations=2)
    nodes = table(glen, job, "nodes")
    assert nodes.participation.tolist() == list("abab")
    assert nodes.measure_participation.between(0, 1).all()
    reply = requests.get(f"{glen.url}/v1/jobs/{job['id']}/network?communities=scale", timeout=30)
    assert (reply.status_code, reply.json()["code"]) == (422, "unknown_column")
    assert "`participation`" in reply.json()["detail"]


def test_the_whole_graphs_measures_are_those_of_networkx(glen, job):
    measures = table(glen, job, "network").set_index("measure")
    for name, value in posterior.whole_measures(nx.to_numpy_array(graph_of(glen, job))).items():
        assert measures.value[name] == pytest.approx(value), name
    assert ((measures.low <= measures.value) & (measures.value <= measures.high) & (measures.low < measures.high)).all()


@pytest.mark.parametrize("query", [{}, {"communities": "assay"}])
def test_modularity_is_that_of_networkx_on_the_positive_edges_of_counts(glen, values, query):
    counts = posterior.sequence(values[:, :600], np.random.default_rng(0)).astype(float)
    job = fit_signed(glen, counts, node_attributes={"assay": [node % 2 for node in range(NODES)]}, max_iterations=10)
    communities = table(glen, job, "nodes", **query).groupby("community").node.agg(set)
    expected = nx.community.modularity(graph_of(glen, job, sign="positive"), communities)
    assert table(glen, job, "network", **query).set_index("measure").value["modularity"] == pytest.approx(expected)


def test_groups_differ_when_all_edges_are_weaker_in_one_and_not_when_they_are_alike(glen):
    weaker = [posterior.weaker_group(glen, "ratings", 0.6, seed) for seed in (10, 11)]
    alike = [posterior.weaker_group(glen, "ratings", 1, seed) for seed in (10, 11)]
    assert [answer["groups_differ"] for answer, _ in weaker + alike] == [True, True, False, False]
    assert all(is_covered for _, is_covered in weaker + alike)


@pytest.mark.parametrize("name", ["deep_and_shallow", "tiny_groups"])
def test_groups_that_differ_only_in_depth_or_size_do_not_differ_in_strength(glen, name):
    answer = posterior.network(glen, posterior.fit(glen, posterior.STUDIES[name](1) | {"max_iterations": 16}))
    assert answer["probability_of_difference"] < 0.5
    assert all(posterior.covers(row, 0) for row in answer["differences"])


def test_a_table_has_the_differences_too_and_a_small_group_is_in_none(glen, values):
    arms = ["a"] * 200 + ["b"] * 200 + ["c"] * 8
    job = fit_signed(glen, values[:8, :408], samples={"arm": arms}, group="arm", max_iterations=10)
    rows, answer = table(glen, job, "network"), posterior.network(glen, job)
    assert list(rows) == ["group", "versus", "measure", "value", "low", "high"]
    assert (rows.group + rows.versus.fillna("")).dropna().unique().tolist() == ["a", "b", "c", "ba"]
    assert_allclose(rows.value[15:20], rows.value[5:10].to_numpy() - rows.value[:5].to_numpy(), atol=1e-12)
    assert_allclose(rows.value[15:20], [row["value"] for row in answer["differences"]])
    assert rows.value.iloc[-1] == pytest.approx(answer["probability_of_difference"])
    differences = table(glen, job, "differences", fdr=1)
    assert list(differences)[-4:] == ["weights.c", "difference", "low", "high"]
    assert ((differences.low <= differences.difference) & (differences.difference <= differences.high)).all()


def test_correlations_are_those_of_the_residuals_and_can_be_filtered(glen, values):
    age = np.random.default_rng(0).normal(size=3000)
    design = {"samples": {"age": age.tolist()}, "covariates": ["age"], "max_iterations": 2}
    job = fit_signed(glen, values + age, transform="standardize", **design)
    pairs = table(glen, job, "correlations", fdr=1)
    assert list(pairs) == ["source", "target", "weight", "q", "type"]
    residuals = values - np.outer(values @ age / (age @ age), age)
    expected = np.corrcoef(residuals)[pairs.source, pairs.target]
    assert_allclose(pairs.weight, expected, atol=0.005)
    plain_q = stats.false_discovery_control(2 * stats.norm.sf(abs(expected) * np.sqrt(2998)))
    assert_allclose(pairs.q, plain_q, atol=0.03)
    negative = pairs[(pairs.weight < 0) & (pairs.q <= 0.1)].head(7).reset_index(drop=True)
    pd.testing.assert_frame_equal(table(glen, job, "correlations", sign="negative", top=7), negative)


def test_correlations_keep_their_rate_on_sequenced_counts_where_plain_ones_do_not(glen):
    ours, *plain = sum(posterior.sequenced_findings(glen, "A guild of 15", (600, 60), seed) for seed in (10, 11, 12))
    assert ours[0] > 0.9 * 3 * 105
    assert ours[1] < 0.15 * ours.sum()
    assert all(false > 0.5 * (true + false) for true, false in plain)


def test_an_empty_graph_points_to_the_correlations(glen):
    rng = np.random.default_rng(0)
    job = fit_signed(glen, rng.normal(size=(30, 300)) + rng.normal(size=300), hidden_factors=1, common_level=False)
    message = next(warning["message"] for warning in job["warnings"] if warning["code"] == "no_edges")
    assert f"{len(glen.records(job, 'correlations'))} pairs go together" in message
    assert "`correlations`" in message


@pytest.mark.skipif("GLEN_TEST_MEASURED" not in os.environ, reason="needs the measured sets: set GLEN_TEST_MEASURED")
@pytest.mark.parametrize("name", ["sachs", "bsubtilis", "stocks", "neo"])
def test_correlations_rank_a_measured_set_as_well_as_plain_ones(glen, name):
    ours, *plain = posterior.precisions_on(glen, name)
    assert ours > max(plain) - 0.02
