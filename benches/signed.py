"""Measures `glen-signed` and the study designs through the API, and prints Markdown tables.

    python benches/signed.py [SECTION ...]

The section `public` needs the folder GLEN_TEST_BENCHMARKS, `measured` needs GLEN_TEST_MEASURED, and `real` and
`reaches` need GLEN_TEST_DATA.
"""

import json
import os
from collections.abc import Callable
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import logsumexp
from service import Array, Job, Service, chosen, npy, print_table, serve
from sklearn.metrics import average_precision_score

# isort: split
import study_protocol as made
from glen_reference import held_out_score

Study = dict[str, Any]
SEEDS = range(5)
SURENESS = ["Edges", "Chains", "`agreement`", "Shared by two seeds", "Sure pairs lost"]

# The average precision of release 0.2.0, and of tests/reference/honest_reference.py.
PUBLIC = {
    "se-band": (1.000, 1.000),
    "se-cluster": (0.990, 0.994),
    "se-scalefree": (0.974, 0.979),
    "se-band-depth": (0.990, 0.994),
    "harris-env-200": (0.575, 0.577),
    "harris-env-1600": (0.630, 0.627),
    "harris-noenv-200": (0.693, 0.691),
    "harris-noenv-1600": (0.758, 0.743),
    "dream4": (0.272, 0.275),
    "beeline-gsd": (0.459, 0.465),
    "tspe-ba": (0.559, 0.527),
}
# The same, by the set's name and whether each sample's condition is a covariate.
MEASURED = {
    ("sachs", False): (0.658, 0.661),
    ("sachs", True): (0.696, None),
    ("bsubtilis", False): (0.135, 0.141),
    ("stocks", False): (0.437, 0.434),
    ("neo", False): (0.267, 0.258),
}


def fit_signed(glen: Service, values: Array, **parameters: object) -> Job:
    return glen.fit_array(values, method="glen-signed", **parameters)


def score_pairs(glen: Service, job: Job) -> Array:
    return glen.result(job, "probability") + abs(glen.result(job, "adjacency", fdr=1))


def public_set(glen: Service, name: str) -> Array:
    """Average precision, and true and false edges, as means over the replicates."""
    rows = []
    for path in sorted(Path(os.environ["GLEN_TEST_BENCHMARKS"]).glob(f"{name}-[0-9].npz")):
        data = np.load(path)
        varies = data["X"].std(1) > 0
        truth = data["truth"][np.ix_(varies, varies)]
        job = fit_signed(glen, data["X"][varies].astype(float))
        found = made.discoveries(glen.result(job, "adjacency") != 0, truth)
        rows.append([made.average_precision(score_pairs(glen, job), truth), *found])
    return np.asarray(np.mean(rows, axis=0))


def public(glen: Service) -> None:
    peers = json.loads((Path(os.environ["GLEN_TEST_BENCHMARKS"]) / "peers.json").read_text())
    names = ["chance", "pearson", "partial", "glasso", "glasso-rank"]
    rows = []
    for name, earlier in PUBLIC.items():
        ours, true, false = public_set(glen, name)
        figures = [*(peers[name][peer] for peer in names), *earlier, ours]
        rows.append([f"`{name}`", *(f"{figure:.3f}" for figure in figures), f"{true:.0f} / {false:.0f}"])
    print_table(["Set", *names, "0.2.0", "Reference", "`glen-signed`", "True / false edges"], rows)


def measured_set(glen: Service, name: str, given_condition: bool = False, seed: int = 0) -> tuple[float, Job]:
    """Average precision over the pairs whose truth is known."""
    data = np.load(Path(os.environ["GLEN_TEST_MEASURED"]) / f"{name}.npz")
    design = (
        {"samples": {"condition": data["sample_condition"].tolist()}, "covariates": ["condition"]}
        if given_condition
        else {}
    )
    job = fit_signed(glen, data["X"].astype(float), seed=seed, **design)
    pairs = np.triu(data.get("scored", np.ones_like(data["truth"], bool)), 1)
    return float(average_precision_score(data["truth"][pairs] != 0, score_pairs(glen, job)[pairs])), job


def sureness(glen: Service, jobs: list[Job]) -> list[str]:
    summary, (shared, lost) = jobs[0]["summary"], between_seeds(glen, jobs)
    return [
        str(summary["edges"]),
        str(summary["chains"]),
        f"{summary['agreement']:.2f}",
        f"{shared:.2f}",
        f"{lost:.1%}",
    ]


def measured(glen: Service) -> None:
    rows = []
    for (name, given_condition), earlier in MEASURED.items():
        precisions, jobs = zip(*(measured_set(glen, name, given_condition, seed) for seed in range(3)), strict=True)
        figures = ["" if figure is None else f"{figure:.3f}" for figure in (*earlier, np.mean(precisions))]
        title = f"`{name}`" + (", given the condition" if given_condition else "")
        rows.append([title, *figures, *sureness(glen, list(jobs))])
    print_table(["Set", "0.2.0", "Reference", "`glen-signed`", *SURENESS], rows)


def with_covariates(study: Study) -> tuple[Array, dict[str, object]]:
    samples = {"site": [f"site{site}" for site in study["site"]], "ph": study["ph"].tolist()}
    return study["X"], {"samples": samples, "covariates": ["site", "ph"]}


def in_trials(values: Array, bins: int) -> Array:
    return values.reshape(len(values), -1, bins).transpose(1, 0, 2)


def from_trials(values: Array) -> Array:
    return values.transpose(1, 0, 2).reshape(values.shape[1], -1)


def found_differences(glen: Service, study: Study) -> tuple[int, int]:
    job = fit_signed(glen, study["X"], samples={"arm": [f"arm{arm}" for arm in study["groups"]]}, group="arm")
    real = [study["truth"][int(pair["source"]), int(pair["target"])] for pair in glen.records(job, "differences")]
    return sum(real), len(real) - sum(real)


def studies(glen: Service) -> None:
    def edges(make: Callable[..., Study], set_up: Callable[[Study], tuple[Array, dict[str, Any]]]) -> list[str]:
        cells = []
        for options in ({}, {"edges": 0}):
            found = []
            for study in (make(seed, **options) for seed in SEEDS):
                values, parameters = set_up(study)
                adjacency = glen.result(fit_signed(glen, values, **parameters), "adjacency")
                found.append(made.discoveries(adjacency != 0, study["truth"]))
            cells.append(np.mean(found, axis=0))
        return ["{:.1f} / {:.1f}".format(*cells[0]), f"{cells[1][1]:.1f}"]

    rows = [
        ["`signed`", "80", *edges(made.signed, lambda s: (s["X"], {}))],
        ["`signed`, `family=poisson`", "80", *edges(made.signed, lambda s: (s["X"], {"family": "poisson"}))],
        ["`confounded`, not told", "50", *edges(made.confounded, lambda s: (s["X"], {}))],
        ["`confounded`, `covariates`", "50", *edges(made.confounded, with_covariates)],
        ["`slow`, not told", "35", *edges(made.slow, lambda s: (s["X"], {}))],
        ["`slow`, `time`", "35", *edges(made.slow, lambda s: (in_trials(s["X"], s["bins"]), {"time": True}))],
    ]
    for size in (500, 150):
        some, none = (
            np.mean([found_differences(glen, made.two_groups(seed, M=size, changed=changed)) for seed in SEEDS], axis=0)
            for changed in (20, 0)
        )
        rows.append([f"`two_groups` of {size}: differences", "20", "{:.1f} / {:.1f}".format(*some), f"{none[1]:.1f}"])
    print_table(["Study", "True edges", "Found, true / false", "Found where none is true"], rows)

    def precision(study: Study, inflated: bool) -> float:
        job = glen.fit_array(study["X"], zero_inflated=inflated)
        return float(made.average_precision(glen.result(job, "adjacency"), study["truth"]))

    rows = []
    for share in (0.3, 0):
        means = [np.mean([precision(made.dropouts(seed, share=share), on) for seed in SEEDS]) for on in (False, True)]
        rows.append([f"{share:.0%}", *(f"{mean:.3f}" for mean in means)])
    print_table(["`dropouts`: cells lost to zero", "`glen-ep`", "With `zero_inflated`"], rows)


def mixed_model(counts: Array, design: Array) -> tuple[Array, Array]:
    """One node's Poisson regression with a normal effect for each signal, by maximum likelihood on a grid."""
    grid = np.linspace(-5, 5, 301)

    def cost(parameters: Array) -> float:
        eta = (design @ parameters[1:])[:, None] + np.exp(parameters[0]) * grid
        return float(-logsumexp(counts[:, None] * eta - np.exp(eta) - grid**2 / 2, axis=1).sum())

    start = np.zeros(1 + design.shape[1])
    best = minimize(cost, start, method="L-BFGS-B", bounds=[(-5, 2.5)] * len(start)).x
    steps = 1e-3 * np.eye(len(best))
    hessian = [
        [cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b) for a in steps]
        for b in steps
    ]
    return best[2:], np.sqrt(np.diag(np.linalg.inv(np.array(hessian) / 4e-6)))[2:]


def effects(glen: Service, job: Job) -> tuple[Array, Array]:
    """The estimates and their standard errors, as nodes x covariates."""
    table = (
        pd.DataFrame(glen.records(job, "coefficients")).astype({"node": int}).pivot(index="node", columns="covariate")
    )
    return table["estimate"].to_numpy(float), table["se"].to_numpy(float)


def coefficients(glen: Service) -> None:
    rng = np.random.default_rng(0)
    design = np.column_stack([np.ones(400), rng.integers(2, size=400), rng.normal(size=400)])
    latent = made.latent(made.signed_precision(12, 12, rng), 400, rng)
    counts = rng.poisson(np.exp(1 + latent + rng.normal(0, 0.5, (12, 3)) @ design.T)).astype(float)
    theirs, their_se = map(np.array, zip(*(mixed_model(node, design) for node in counts), strict=True))
    rows = []
    for method in ("glen-ep", "glen-signed"):
        samples = {"a": design[:, 1].tolist(), "b": design[:, 2].tolist()}
        options = {"method": method, "family": "poisson", "covariates": ["a", "b"]}
        ours, se = effects(glen, glen.fit_array(counts, samples=samples, **options))
        row = [f"`{method}`", f"{(abs(ours - theirs) / their_se).max():.2f}"]
        row.append(f"{(se / their_se).min():.2f} to {(se / their_se).max():.2f}")
        for bins in (1, 50):
            passing = []
            for seed in range(8):
                values = made.slow(seed, trials=2000 // bins, bins=bins)["X"]
                samples = {name: np.repeat(rng.normal(size=2000 // bins), bins).tolist() for name in "ab"}
                job = glen.fit_array(
                    in_trials(values, bins) if bins > 1 else values, samples=samples, time=bins > 1, **options
                )
                passing.append(abs(np.divide(*effects(glen, job))) > 2)
            row.append(f"{np.mean(passing):.1%}")
        rows.append(row)
    header = [
        "Largest gap, in standard errors",
        "Ratio of standard errors",
        "No effect: above 2",
        "The same with `time`",
    ]
    print_table(["Method", *header], rows)


def real_table(name: str, **options: Any) -> pd.DataFrame:
    return pd.read_csv(Path(os.environ["GLEN_TEST_DATA"]) / name, **options)


def between_seeds(glen: Service, jobs: list[Job]) -> tuple[float, float]:
    """The Jaccard index of two jobs' edges, and the share of one's pairs over 0.95 that the other puts under 0.5.

    Both are means over all pairs of the jobs.
    """
    edges = [glen.result(job, "adjacency") != 0 for job in jobs]
    probabilities = [glen.result(job, "probability") for job in jobs]
    shared = [(first & second).sum() / (first | second).sum() for first, second in combinations(edges, 2)]
    lost = [(second[first > 0.95] < 0.5).mean() for first, second in permutations(probabilities, 2)]
    return float(np.mean(shared)), float(np.mean(lost))


def with_seeds(glen: Service, values: Array, count: int = 2, **parameters: object) -> list[Job]:
    return [fit_signed(glen, values, seed=seed, **parameters) for seed in range(count)]


def oaks_depth(glen: Service) -> dict[str, Any]:
    return {"exposure": glen.upload(npy(real_table("oaks_depth.txt", sep=" ").to_numpy(float).T))}


def real(glen: Service) -> None:
    taxa = real_table("oaks_counts.txt", sep=" ")
    oaks = taxa.to_numpy(float).T
    depth = oaks_depth(glen)
    tree = {"samples": {"tree": real_table("oaks_samples.csv")["tree"].tolist()}, "covariates": ["tree"]}
    days = real_table("us_temperature.csv").select_dtypes("number")
    tables: dict[str, tuple[Array, dict[str, Any]]] = {
        "Oaks": (oaks, {}),
        "Oaks, `covariates=tree`": (oaks, tree),
        "Oaks with depth": (oaks, depth),
        "Oaks with depth, `covariates=tree`": (oaks, depth | tree),
        "Animals": (real_table("animals.csv", index_col=0).to_numpy(float), {}),
        "Temperatures": (days.to_numpy(float).T, {}),
    }
    rows, jobs = [], {}
    for name, (values, parameters) in tables.items():
        seeded = with_seeds(glen, values, 3, **parameters)
        jobs[name] = seeded[0]
        rows.append([name, *sureness(glen, seeded)])
    print_table(["Table", *SURENESS], rows)

    centres = real_table("us_state_centres.csv", index_col=0).loc[days.columns].to_numpy(float)
    nearness = np.linalg.norm(centres[:, None] - centres, axis=2).argsort(1).argsort(1)
    heaviest = [(int(edge["source"]), int(edge["target"])) for edge in glen.records(jobs["Temperatures"], "edges")[:40]]
    near = sum(min(nearness[i, j], nearness[j, i]) <= 5 for i, j in heaviest)
    print(f"Of the 40 heaviest edges of the temperatures, {near} join a state to one of its five nearest.")
    mildew = str(taxa.columns.get_loc("E_alphitoides"))
    print(
        [
            row
            for row in glen.records(jobs["Oaks with depth, `covariates=tree`"], "coefficients")
            if row["node"] == mildew
        ]
    )
    randoms = [np.random.default_rng(seed) for seed in range(10)]
    shuffled = [fit_signed(glen, rng.permuted(oaks, axis=1))["summary"]["edges"] for rng in randoms]
    print("Edges of the oaks with each node shuffled:", shuffled)
    halves = ({"half": rng.permutation(["a", "b"] * 58).tolist()} for rng in randoms)
    splits = [fit_signed(glen, oaks, samples=samples, group="half")["summary"]["differences"] for samples in halves]
    print("Differences between random halves of the oaks:", splits, end="\n\n")


def reaches(glen: Service) -> None:
    """Every fourth neuron is hidden on every fourth trial, in 20 ms bins."""
    spikes = np.load(Path(os.environ["GLEN_TEST_DATA"]) / "reach_spikes.npy").reshape(210, 61, 20, 2).sum(3)
    spikes = spikes[:, spikes.sum((0, 2)) > 0].astype(float)
    masked = spikes.copy()
    masked[::4, ::4] = np.nan
    counts, hidden = from_trials(spikes), np.isnan(from_trials(masked))
    flat = np.log(np.nanmean(from_trials(masked), 1, keepdims=True) + 1e-9) + 0 * counts
    baseline = held_out_score({"cavity": (flat, 1e8)}, counts, hidden)
    rows = []
    for method in ("glen-ep", "glen-signed"):
        rows.append([f"`{method}`"])
        for time in (False, True):
            job = glen.fit_array(masked, method=method, family="poisson", time=time)
            mean = from_trials(glen.result(job, "latent")) + glen.result(job, "offsets")[:, None]
            cavity = (mean, from_trials(glen.result(job, "uncertainty")) ** -2)
            gain = held_out_score({"cavity": cavity}, counts, hidden) - baseline
            rows[-1].append(f"{gain / counts[hidden].mean() / np.log(2):.3f}")
    print_table(["Bits a spike", "Without `time`", "With"], rows)


if __name__ == "__main__":
    with serve() as service:
        for section in chosen([public, measured, studies, coefficients, real, reaches]):
            section(service)
