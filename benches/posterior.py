"""Measures the intervals, the test of groups and the correlations of `glen-signed`, and prints Markdown tables.

    python benches/posterior.py [SECTION ...]

The section `splits` needs the folders GLEN_TEST_DATA and GLEN_TEST_MEASURED, and `measured` the second.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy import stats
from scipy.linalg import block_diag
from service import Array, Job, Service, chosen, print_table, serve
from signed import SEEDS, Study, fit_signed
from sklearn.metrics import average_precision_score
from studies import REAL_TABLES, wanted

# isort: split
from honest_protocol import STUDIES, rate, sequence
from study_protocol import latent, signed_precision

Random = np.random.Generator
Record = dict[str, Any]

# From latent values to a table and the job's parameters.
OBSERVERS: dict[str, Callable[[Array, Random], Study]] = {
    "measurements": lambda values, _: {"X": values},
    "ratings": lambda values, rng: {"X": rate(values, rng.normal(0, 0.4, (len(values), 1)) + [-1.3, -0.4, 0.4, 1.3])},
    "counts": lambda values, rng: {"X": sequence(values, rng)},
    "shallow counts": lambda values, rng: {"X": sequence(values, rng, depth=5)},
    "counts, as Poisson": lambda values, rng: {"X": sequence(values, rng), "family": "poisson"},
}
# Nodes, samples and edges.
SIZES = [(20, 200, 25), (40, 1000, 55), (100, 300, 130)]


def fit(glen: Service, study: Study) -> Job:
    parameters = {name: value for name, value in study.items() if name not in ("X", "truth")}
    return fit_signed(glen, np.asarray(study["X"], float), **parameters)


def network(glen: Service, job: Job) -> Record:
    return dict(glen.call("GET", f"/v1/jobs/{job['id']}/network").json())


def ends(pair: Record) -> tuple[int, int]:
    return int(pair["source"]), int(pair["target"])


def covers(record: Record, truth: float, prefix: str = "") -> bool:
    return bool(record[prefix + "low"] - 1e-9 <= truth <= record[prefix + "high"] + 1e-9)


def weights_of(precision: Array) -> Array:
    return np.eye(len(precision)) - precision


def whole_measures(weights: Array) -> dict[str, float]:
    """All but the modularity, which depends on the search for communities."""
    graph = nx.from_numpy_array(weights)
    lengths = [steps for _, row in nx.all_pairs_shortest_path_length(graph) for steps in row.values() if steps]
    strength = float(abs(weights).sum() / 2)
    return {
        "density": nx.density(graph),
        "strength": strength,
        "clustering": nx.transitivity(graph),
        "path_length": float(np.mean(lengths)),
    }


def coverage(glen: Service, kind: str, size: tuple[int, int, int], seed: int) -> dict[str, list[bool]]:
    """Whether each interval of one study covers the truth."""
    nodes, samples, edges = size
    rng = np.random.default_rng(seed)
    precision = signed_precision(nodes, edges, rng)
    weights = weights_of(precision)
    job = fit(glen, OBSERVERS[kind](latent(precision, samples, rng), rng))
    whole = whole_measures(weights)
    degrees = abs(weights).sum(0)
    measures = [row for row in network(glen, job)["network"] if row["measure"] in whole and row["value"] is not None]
    return {
        "edges": [covers(edge, weights[ends(edge)]) for edge in glen.records(job, "edges")],
        "degrees": [covers(node, degrees[int(node["node"])], "degree_") for node in glen.records(job, "nodes")],
        "network": [covers(row, whole[row["measure"]]) for row in measures],
    }


def in_two_groups(glen: Service, kind: str, precisions: list[Array], samples: int, rng: Random) -> Job:
    values = np.hstack([latent(precision, samples, rng) for precision in precisions])
    groups = {"samples": {"arm": ["a"] * samples + ["b"] * samples}, "group": "arm"}
    return fit(glen, OBSERVERS[kind](values, rng) | groups)


def difference_coverage(glen: Service, kind: str, seed: int, samples: int = 800) -> list[bool]:
    """Each group lacks ten of 50 edges."""
    rng = np.random.default_rng(seed)
    precision = signed_precision(30, 50, rng)
    edges = rng.permutation(np.argwhere(np.triu(precision, 1)))
    precisions = [precision.copy(), precision.copy()]
    for own, (i, j) in zip(precisions, (edges[:10].T, edges[10:20].T), strict=True):
        own[i, j] = own[j, i] = 0
    truth = precisions[1] - precisions[0]
    pairs = glen.records(in_two_groups(glen, kind, precisions, samples, rng), "differences")
    return [covers(pair, truth[ends(pair)] * np.sign(pair["weights"]["a"] - pair["weights"]["b"])) for pair in pairs]


def share(outcomes: list[bool]) -> str:
    return f"{np.mean(outcomes):.0%} of {len(outcomes)}" if outcomes else "none"


def intervals(glen: Service) -> None:
    rows = []
    for kind in wanted(OBSERVERS):
        by_size = [[coverage(glen, kind, size, seed) for seed in SEEDS] for size in SIZES]
        edges = [share([hit for study in studies for hit in study["edges"]]) for studies in by_size]
        others = [
            share([hit for studies in by_size for study in studies for hit in study[name]])
            for name in ("degrees", "network")
        ]
        differences = share([hit for seed in SEEDS for hit in difference_coverage(glen, kind, seed)])
        rows.append([kind.capitalize(), *edges, differences, *others])
    print("The intervals that cover the truth.\n")
    sizes = [f"Edges, {nodes} x {samples:,}" for nodes, samples, _ in SIZES]
    print_table(["Values", *sizes, "Differences", "Degrees", "Whole graph"], rows)


def verdicts(answers: list[Record]) -> list[str]:
    """How often the groups are said to differ, or are likelier to than not, and a difference's interval lacks 0."""
    probabilities = np.array([answer["probability_of_difference"] for answer in answers])
    differences = [row for answer in answers for row in answer["differences"] if row["low"] is not None]
    strengths = [not covers(row, 0) for row in differences if row["measure"] == "strength"]
    others = [not covers(row, 0) for row in differences if row["measure"] != "strength"]
    counts = [sum(answer["groups_differ"] for answer in answers), sum(probabilities > 0.5), sum(strengths), sum(others)]
    return [str(len(answers)), *map(str, counts)]


VERDICTS = ["Jobs", "`groups_differ`", "Probability over .5", "Strengths differ", "Other measures differ"]


def splits(glen: Service) -> None:
    def answer(values: Array, first_share: float, seed: int) -> Record:
        samples = values.shape[1]
        is_first = np.random.default_rng(seed).permutation(samples) < max(first_share * samples, 25)
        arms = {"arm": np.where(is_first, "a", "b").tolist()}
        return network(glen, fit_signed(glen, values, samples=arms, group="arm"))

    rows = []
    for name in wanted(REAL_TABLES):
        values = REAL_TABLES[name]()
        rows.append([f"`{name}`", *verdicts([answer(values, (0.5, 0.2)[seed % 2], seed) for seed in range(10)])])
    print("Real tables, dealt at random to halves, or to a fifth and the rest.\n")
    print_table(["Table", *VERDICTS], rows)


def weaker_group(glen: Service, kind: str, scale: float, seed: int) -> tuple[Record, bool]:
    """All edges of the second group are `scale` times the first's. Says if their strengths' gap is covered."""
    rng = np.random.default_rng(seed)
    weights = weights_of(signed_precision(30, 45, rng))
    answer = network(glen, in_two_groups(glen, kind, [weights_of(weights), weights_of(scale * weights)], 500, rng))
    strength = next(row for row in answer["differences"] if row["measure"] == "strength")
    return answer, covers(strength, (scale - 1) * abs(weights).sum() / 2)


def groups(glen: Service) -> None:
    rows = []
    for kind in ("measurements", "ratings", "counts"):
        for scale in (1, 0.8):
            answers, covered = zip(*(weaker_group(glen, kind, scale, seed) for seed in range(10)), strict=True)
            rows.append([f"{kind.capitalize()}, weights x {scale}", *verdicts(list(answers)), str(sum(covered))])
    for name in ("patients_and_controls", "deep_and_shallow", "tiny_groups"):
        rows.append([f"`{name}`", *verdicts([network(glen, fit(glen, STUDIES[name](seed))) for seed in SEEDS]), ""])
    print_table(["Study", *VERDICTS, "Strength covered"], rows)


def correlation_matrix(glen: Service, job: Job) -> Array:
    matrix = np.zeros((job["summary"]["nodes"],) * 2)
    for pair in glen.call("GET", f"/v1/jobs/{job['id']}/correlations?fdr=1").json()["correlations"]:
        matrix[ends(pair)] = pair["weight"]
    return matrix


def precisions_on(glen: Service, name: str) -> list[float]:
    """The average precision of the correlations' sizes: ours, Pearson's and Spearman's."""
    data = np.load(Path(os.environ["GLEN_TEST_MEASURED"]) / f"{name}.npz")
    values = data["X"].astype(float)
    scored = np.triu(data["scored"] if "scored" in data else np.ones_like(data["truth"]), 1) != 0
    ours = correlation_matrix(glen, fit_signed(glen, values, max_iterations=2))
    matrices = [ours, np.corrcoef(values), np.corrcoef(stats.rankdata(values, axis=1))]
    return [average_precision_score(data["truth"][scored] != 0, abs(matrix[scored])) for matrix in matrices]


def measured(glen: Service) -> None:
    names = wanted(["sachs", "bsubtilis", "stocks", "neo"])
    rows = [[f"`{name}`", *(f"{figure:.3f}" for figure in precisions_on(glen, name))] for name in names]
    print_table(["Set", "`correlations`", "Pearson", "Spearman"], rows)


def guild(nodes: int, rng: Random) -> Array:
    loadings = rng.uniform(0.5, 1, nodes)
    return np.asarray(np.eye(nodes) + np.outer(loadings, loadings))


# Each gives the covariance of 45 nodes, most of whose pairs are unrelated.
COVARIANCES: dict[str, Callable[[Random], Array]] = {
    "No pair related": lambda _: np.eye(45),
    "Three sparse graphs": lambda rng: block_diag(*(np.linalg.inv(signed_precision(15, 20, rng)) for _ in range(3))),
    "A guild of 15": lambda rng: block_diag(guild(15, rng), np.eye(30)),
}
# Samples, and reads a node.
SEQUENCINGS = [(150, 60), (1500, 60), (1500, 5)]


def sequenced_findings(glen: Service, structure: str, sequencing: tuple[int, int], seed: int) -> Array:
    """True and false pairs: ours, and Pearson's and Spearman's of the shares under Benjamini and Hochberg's rule."""
    rng = np.random.default_rng(seed)
    covariance = COVARIANCES[structure](rng)
    samples, depth = sequencing
    counts = sequence(np.linalg.cholesky(covariance) @ rng.normal(size=(45, samples)), rng, depth).astype(float)
    pairs = np.triu_indices(45, 1)
    ours = np.zeros((45, 45), bool)
    for pair in glen.records(fit_signed(glen, counts, max_iterations=2), "correlations"):
        ours[ends(pair)] = True
    found = [ours[pairs]]
    for values in (counts / counts.sum(0), stats.rankdata(counts / counts.sum(0), axis=1)):
        r = np.nan_to_num(np.corrcoef(values)[pairs])
        p = 2 * stats.t.sf(abs(r) * np.sqrt((samples - 2) / (1 - r**2)), samples - 2)
        found.append(stats.false_discovery_control(p) <= 0.1)
    is_related = abs(covariance[pairs]) > 1e-12
    return np.array([[(own & is_related).sum(), (own & ~is_related).sum()] for own in found], float)


def sequenced(glen: Service) -> None:
    rows = []
    for structure in COVARIANCES:
        for sequencing in SEQUENCINGS:
            means = np.mean([sequenced_findings(glen, structure, sequencing, seed) for seed in SEEDS], axis=0)
            rows.append([structure, *map(str, sequencing), *(f"{true:.1f} / {false:.1f}" for true, false in means)])
    print("True / false pairs at `fdr` 0.1.\n")
    print_table(["Truth", "Samples", "Reads a node", "`correlations`", "Pearson", "Spearman"], rows)


if __name__ == "__main__":
    with serve() as service:
        for section in chosen([intervals, groups, splits, measured, sequenced]):
            section(service)
