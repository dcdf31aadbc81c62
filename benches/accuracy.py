"""Prints `glen-ep` beside the NumPy reference on the same data, as Markdown. Real data need GLEN_TEST_DATA."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from service import Array, Service, npy, print_table, serve

# isort: split
import glen_reference as reference
import protocol

SCORES = ["F", "PR-AUC", "NMI", "RE L", "RE edge", "RE degree"]

# The best of the paper's six methods in each column.
PAPER = {
    ("er", 20): [0.78, 0.82, 0.40, 0.32, 0.56, 0.24],
    ("sbm", 20): [0.83, 0.86, 0.51, 0.32, 0.53, 0.24],
    ("ws", 20): [0.93, 0.93, 0.73, 0.25, 0.38, 0.19],
    ("er", 50): [0.60, 0.66, 0.14, 0.28, 0.77, 0.18],
    ("sbm", 50): [0.65, 0.71, 0.26, 0.28, 0.70, 0.19],
    ("ws", 50): [0.86, 0.90, 0.66, 0.32, 0.50, 0.24],
}
HIGHER_IS_BETTER = np.array([1, 1, 1, -1, -1, -1])


def compare(
    glen: Service,
    shape: tuple[str, int, int],
    seeds: int,
    family: str = "poisson",
    offset: float = 2,
    **parameter: float,
) -> tuple[Array, Array]:
    """Our mean scores and passes, and the reference's."""
    ours, theirs = [], []
    for seed in range(seeds):
        truth, _, values = protocol.simulate(*shape, seed, family, offset)
        job = glen.fit(npy(values), family=family, **parameter)
        ours.append([*protocol.score(glen.result(job, "laplacian"), truth), job["summary"]["iterations"]])
        fit = reference.glen_ep(values, reference.Family(family, *parameter.values()))
        theirs.append([*protocol.score(fit["L"], truth), fit["passes"]])
    return np.mean(ours, axis=0), np.mean(theirs, axis=0)


def cells(ours: Array, theirs: Array) -> list[str]:
    return [f"{a:.3f} ({b:.3f})" for a, b in zip(ours[:6], theirs[:6], strict=True)] + [
        f"{ours[6]:.0f} ({theirs[6]:.0f})"
    ]


def paper_protocol(glen: Service) -> None:
    rows, ahead, worst = [], 0, -np.inf
    for (model, nodes), paper in PAPER.items():
        ours, theirs = compare(glen, (model, nodes, 2000), 20)
        ahead += int(((ours[:6] - paper) * HIGHER_IS_BETTER > 0).sum())
        worst = max(worst, ((theirs - ours)[:6] * HIGHER_IS_BETTER).max())
        rows.append([f"{model.upper()} {nodes}", *cells(ours, theirs)])
    print_table(["Graph", *SCORES, "Passes"], rows)
    print(f"Ahead of the paper's best in {ahead} of 36 cells, and at most {worst:.3f} behind the reference.\n")


def other_data(glen: Service) -> None:
    small = ("ws", 20, 2000)
    rows = [
        ["Bernoulli", *cells(*compare(glen, small, 5, "bernoulli", 0.5))],
        ["Binomial, n = 10", *cells(*compare(glen, small, 5, "binomial", 1, binomial_n=10))],
        ["Negative binomial, r = 3", *cells(*compare(glen, small, 5, "negative-binomial", 1, dispersion=3))],
        ["Gaussian, variance 0.25", *cells(*compare(glen, small, 5, "gaussian", 1, noise_variance=0.25))],
        ["Poisson, ER 50 x 1,000", *cells(*compare(glen, ("er", 50, 1000), 3))],
    ]
    print_table(["Data", *SCORES, "Passes"], rows)


def hidden_cells(glen: Service, folder: Path) -> None:
    """A missing cell's latent value and uncertainty are its prediction, so both fits are scored by the same code."""
    oaks, depth = (pd.read_csv(folder / f"oaks_{name}.txt", sep=" ").to_numpy(float).T for name in ("counts", "depth"))
    rows = []
    for name, family, values, exposure in [
        ("Animals", "bernoulli", pd.read_csv(folder / "animals.csv", index_col=0).to_numpy(float), None),
        ("Oaks, with depth", "poisson", oaks, depth),
        (
            "Reaches, summed over each trial",
            "poisson",
            np.load(folder / "reach_spikes.npy").sum(2, dtype=float).T,
            None,
        ),
    ]:
        i, j = np.indices(values.shape)
        hidden = (3 * i + j) % 10 == 0
        seen, model = (
            np.where(hidden, np.nan, values),
            (reference.Family(family), 0 if exposure is None else np.log(exposure)),
        )
        job = glen.fit(npy(seen), family=family, exposure=None if exposure is None else glen.upload(npy(exposure)))
        mean = glen.result(job, "latent") + glen.result(job, "offsets")[:, None]
        ours, theirs = {"cavity": (mean, glen.result(job, "uncertainty") ** -2)}, reference.glen_ep(seen, *model)
        scores = [reference.held_out_score(fit, values, hidden, *model) for fit in (ours, theirs)]
        rows.append([name, "{:.3f} ({:.3f})".format(*scores), f"{job['summary']['iterations']} ({theirs['passes']})"])
    print_table(["Data", "Mean log probability", "Passes"], rows)


def false_edges(glen: Service) -> None:
    rows = []
    for name, deviations in [
        ("0.7", np.full(20, 0.7)),
        ("0.5 to 1", np.linspace(0.5, 1, 20)),
        ("0.2 to 2", np.geomspace(0.2, 2, 20)),
    ]:
        shares = []
        for level in (0, 1, 2):
            passing = 0
            for rng in map(np.random.default_rng, range(10)):
                values = rng.poisson(np.exp(level + deviations[:, None] * rng.standard_normal((20, 2000))))
                job = glen.fit(npy(values.astype(float)))
                passing += len(glen.call("GET", f"/v1/jobs/{job['id']}/edges?min_z=2").json()["edges"])
            shares.append(f"{passing / (10 * 190):.1%}")
        rows.append([name, *shares])
    print_table(["Latent SD of the nodes", "Offset 0", "Offset 1", "Offset 2"], rows)


if __name__ == "__main__":
    with serve() as service:
        false_edges(service)
        if "GLEN_TEST_DATA" in os.environ:
            hidden_cells(service, Path(os.environ["GLEN_TEST_DATA"]))
        other_data(service)
        paper_protocol(service)
