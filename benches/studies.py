"""Measures whether the false discovery rate of `glen-signed` holds on ordinary studies, and prints Markdown tables.

    python benches/studies.py [SECTION ...]

The section `ordinary` fits the made-up studies of tests/reference/honest_protocol.py. The NumPy reference takes far
longer on them, so its figures are kept in the file GLEN_REFERENCE_FIGURES, by default
~/.cache/glen/reference-figures.json. `shuffled_nodes` and `shuffled_groups` need the folders GLEN_TEST_DATA and
GLEN_TEST_MEASURED. GLEN_BENCH_ONLY, a list with commas, keeps only the studies and tables of those names.
"""

import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from service import Array, Job, Service, chosen, print_table, serve
from signed import SEEDS, Study, fit_signed, from_trials, real_table

# isort: split
from honest_protocol import STUDIES
from study_protocol import discoveries

UNRECORDED_CAUSES = ["hidden_structure", "repeated_samples", "derived_node", "locked_to_trial", "uneven_groups"]
# Their groups do differ in depth, ties or size, so `uneven_groups` is no false alarm there.
UNEVEN = ["patients_and_controls", "deep_and_shallow", "tiny_groups"]
# Its yes/no nodes are taken as recorded, which links pairs that its truth does not.
ONLY_NULL = "presence_on_a_gradient"

# The targets: the share of the reference's true edges, the share that is false, and the edges where none is true.
LEAST_POWER = 0.9
MOST_FALSE = 0.2
MOST_INVENTED = {"proportions": 4}
USUALLY_INVENTED = 2


def wanted(names: Iterable[str]) -> list[str]:
    only = os.environ.get("GLEN_BENCH_ONLY")
    return [name for name in names if not only or name in only.split(",")]


@dataclass
class Figures:
    """Means over the seeds."""

    true: float
    false: float
    invented: float

    @classmethod
    def of(cls, connected: list[tuple[int, int]], null: list[tuple[int, int]]) -> "Figures":
        """From each seed's true and false edges."""
        true, false = np.mean(connected, axis=0)
        return cls(true, false, np.mean(null, axis=0)[1])

    def __str__(self) -> str:
        return f"{self.true:.1f} / {self.false:.1f} ({self.invented:.1f})"


def reference_figures(name: str) -> Figures:
    path = Path(os.environ.get("GLEN_REFERENCE_FIGURES", Path.home() / ".cache/glen/reference-figures.json"))
    known = json.loads(path.read_text()) if path.exists() else {}
    if name not in known:
        # Only this needs numba.
        from honest_figures import counts

        kinds = {"connected": True, "null": False}
        known[name] = {kind: [counts(STUDIES[name](seed, has)) for seed in SEEDS] for kind, has in kinds.items()}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(known))
    return Figures.of(**known[name])


def fit_study(glen: Service, study: Study, with_subject: bool) -> tuple[tuple[int, int], set[str]]:
    """The true and false edges, or with `group` the differences, and the codes of the warnings."""
    parameters = {name: value for name, value in study.items() if name not in ("X", "truth", "warning", "subjects")}
    if with_subject:
        parameters |= {"samples": {"subject": study["subjects"]}, "subject": "subject"}
    job = fit_signed(glen, study["X"], **parameters)
    found = np.zeros(study["truth"].shape, bool)
    for pair in glen.records(job, "differences" if "group" in study else "edges"):
        ends = sorted([int(pair["source"]), int(pair["target"])])
        found[ends[0], ends[1]] = True
    return discoveries(found, study["truth"]), {warning["code"] for warning in job["warnings"]}


@dataclass
class Outcome:
    """Of one study, over the seeds."""

    name: str
    with_subject: bool
    has_groups: bool
    true_edges: int
    figures: Figures
    # The warning that its unrecorded cause should get, unless it has none or `subject` records it.
    due: str | None
    # The codes of each job, first those with true edges and then those with none.
    warnings: list[set[str]]

    @classmethod
    def measure(cls, glen: Service, name: str, with_subject: bool = False) -> "Outcome":
        studies = [STUDIES[name](seed, connected) for connected in (True, False) for seed in SEEDS]
        counts, warnings = zip(*(fit_study(glen, study, with_subject) for study in studies), strict=True)
        figures = Figures.of(list(counts[: len(SEEDS)]), list(counts[len(SEEDS) :]))
        first = studies[0]
        due = None if with_subject else first.get("warning")
        return cls(
            name,
            with_subject,
            "group" in first,
            int(np.count_nonzero(np.triu(first["truth"]))),
            figures,
            due,
            list(warnings),
        )

    def title(self) -> str:
        return f"`{self.name}`" + (
            ", with `subject`" if self.with_subject else ": differences" if self.has_groups else ""
        )

    def false_share(self) -> float | None:
        """None where no edge can be true, or the truth does not say."""
        found = self.figures.true + self.figures.false
        return None if self.has_groups or self.name == ONLY_NULL or not found else self.figures.false / found

    def misses(self, reference: Figures | None) -> list[str]:
        most = MOST_INVENTED.get(self.name, USUALLY_INVENTED)
        has_power = reference is None or self.name == ONLY_NULL or self.figures.true >= LEAST_POWER * reference.true
        targets = {
            "too few true": has_power,
            "too many false": self.figures.false <= most
            if self.has_groups
            else (self.false_share() or 0) <= MOST_FALSE,
            "too many where none is true": self.figures.invented <= most,
        }
        return [miss for miss, is_met in targets.items() if not is_met]


def print_rates(outcomes: list[Outcome]) -> None:
    rows = []
    for outcome in outcomes:
        # The reference has no `subject`.
        reference = None if outcome.with_subject else reference_figures(outcome.name)
        share = outcome.false_share()
        verdict = "A warning is due" if outcome.due else ", ".join(outcome.misses(reference)) or "Met"
        figures = [str(reference or ""), str(outcome.figures), "" if share is None else f"{share:.0%}"]
        rows.append([outcome.title(), str(outcome.true_edges), *figures, verdict])
    print("True / false edges, and in brackets those found where none is true.\n")
    print_table(["Study", "True edges", "Reference", "`glen-signed`", "False", "Targets"], rows)
    counted = [outcome.figures for outcome in outcomes if not outcome.due and outcome.name != ONLY_NULL]
    true, false = sum(figures.true for figures in counted), sum(figures.false for figures in counted)
    if true + false:
        print(f"Over those with no unrecorded cause, {false / (true + false):.1%} of the findings are false.\n")


def print_warnings(outcomes: list[Outcome]) -> None:
    def tally(jobs: list[set[str]]) -> list[str]:
        return [str(sum(code in codes for codes in jobs)) for code in UNRECORDED_CAUSES]

    def warned(jobs: list[set[str]]) -> int:
        return sum(not codes.isdisjoint(UNRECORDED_CAUSES) for codes in jobs)

    clean = [outcome for outcome in outcomes if not outcome.due and outcome.name not in UNEVEN]
    shown = [outcome for outcome in outcomes if outcome not in clean or warned(outcome.warnings)]
    rows = [
        [
            outcome.title(),
            f"`{outcome.due}`" if outcome.due else "",
            f"{warned(outcome.warnings)} of {len(outcome.warnings)}",
            *tally(outcome.warnings),
        ]
        for outcome in shown
    ]
    print_table(["Study", "Due", "Jobs with a warning", *(f"`{code}`" for code in UNRECORDED_CAUSES)], rows)
    jobs = [codes for outcome in clean for codes in outcome.warnings]
    if jobs:
        count = warned(jobs)
        print(f"Of the {len(jobs)} jobs on clean studies, {count} ({count / len(jobs):.1%}) get such a warning.\n")


def ordinary(glen: Service) -> None:
    outcomes = []
    for name in wanted(STUDIES):
        outcomes.append(Outcome.measure(glen, name))
        if "subjects" in STUDIES[name](0):
            outcomes.append(Outcome.measure(glen, name, with_subject=True))
    print_rates(outcomes)
    print_warnings(outcomes)


def measured_table(name: str) -> Array:
    return np.asarray(np.load(Path(os.environ["GLEN_TEST_MEASURED"]) / f"{name}.npz")["X"], float)


def reach_counts() -> Array:
    """The spikes of each neuron in each 100 ms."""
    spikes = np.load(Path(os.environ["GLEN_TEST_DATA"]) / "reach_spikes.npy").astype(float)
    return from_trials(spikes.reshape(*spikes.shape[:2], -1, 10).sum(3))


# Each gives nodes x samples.
REAL_TABLES: dict[str, Callable[[], Array]] = {
    "oaks": lambda: real_table("oaks_counts.txt", sep=" ").to_numpy(float).T,
    "animals": lambda: real_table("animals.csv", index_col=0).to_numpy(float),
    "temperatures": lambda: real_table("us_temperature.csv").select_dtypes("number").to_numpy(float).T,
    "reaches": reach_counts,
    "sachs": lambda: measured_table("sachs"),
    "bsubtilis": lambda: measured_table("bsubtilis"),
    "stocks": lambda: measured_table("stocks"),
    "neo": lambda: measured_table("neo"),
}


def mean_and_most(jobs: Iterable[Job], field: str) -> str:
    counts = [job["summary"][field] for job in jobs]
    return f"{np.mean(counts):.1f} ({max(counts)})"


def shuffled_nodes(glen: Service) -> None:
    rows = []
    for name in wanted(REAL_TABLES):
        values = REAL_TABLES[name]()
        jobs = (fit_signed(glen, np.random.default_rng(seed).permuted(values, axis=1)) for seed in SEEDS)
        rows.append([f"`{name}`", "{} x {}".format(*values.shape), mean_and_most(jobs, "edges")])
    print("Edges with each node's values shuffled: the mean of the seeds, and in brackets the most.\n")
    print_table(["Table", "Nodes x samples", "Edges"], rows)


def shuffled_groups(glen: Service) -> None:
    def fit(values: Array, small: list[int], large: int, seed: int) -> Job:
        """The samples are dealt to groups of the `small` sizes, and the rest evenly to `large` more."""
        dealt = np.repeat(range(len(small)), small)
        rest = len(small) + np.arange(values.shape[1] - len(dealt)) % large
        labels = np.random.default_rng(seed).permutation(np.concatenate([dealt, rest]))
        return fit_signed(glen, values, samples={"arm": [f"arm{label:.0f}" for label in labels]}, group="arm")

    designs: dict[str, tuple[list[int], int]] = {
        "Halves": ([], 2),
        # The least group that is compared with others.
        "20 and the rest": ([20], 1),
        "4, 12 and two halves": ([4, 12], 2),
    }
    rows = []
    for name in wanted(REAL_TABLES):
        values = REAL_TABLES[name]()
        cells = (
            mean_and_most((fit(values, *design, seed) for seed in SEEDS), "differences") for design in designs.values()
        )
        rows.append([f"`{name}`", *cells])
    print("Differences between groups that were dealt at random: the mean of the seeds, and in brackets the most.\n")
    print_table(["Table", *designs], rows)


if __name__ == "__main__":
    with serve() as service:
        for section in chosen([ordinary, shuffled_nodes, shuffled_groups]):
            section(service)
