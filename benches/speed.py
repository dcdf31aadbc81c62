"""Measures glen beside its peers and the machine's matrix-product rate, in one run. Needs Linux and an idle machine.

    python benches/speed.py [SECTION ...]

Prints Markdown tables. With no argument, all sections run.
The section `signed` needs the folder GLEN_TEST_BENCHMARKS, and R with the package glasso. `measured` needs the folders
GLEN_TEST_MEASURED and GLEN_TEST_DATA, and qgraph and huge too.
"""

import functools
import importlib.util
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from service import Array, Job, Service, chosen, npy, peak_megabytes, print_table, serve
from signed import between_seeds, fit_signed, oaks_depth, real_table, score_pairs, with_seeds

# isort: split
import protocol
import study_protocol


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def accuracy(laplacian: Array, truth: Array) -> list[str]:
    scores = protocol.score(laplacian, truth)
    return [f"{scores[1]:.3f}", f"{scores[3]:.3f}"]


def small_world(nodes: int, signals: int) -> bytes:
    return npy(protocol.simulate("ws", nodes, signals, 0)[2])


@functools.cache
def product_rate() -> float:
    """F: NumPy's rate for a product of f64 matrices, in flops a second."""
    square = np.random.default_rng(0).random((3000, 3000))
    rate = 2 * 3000**3 / min(timed(lambda: square @ square) for _ in range(5))
    print(f"F = {rate / 1e9:.0f} GFLOP/s\n", flush=True)
    return rate


def run_peer(name: str, counts: Array) -> dict[str, Any]:
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, counts)
        command = [sys.executable, str(Path(__file__).with_name("peer.py")), name, file.name]
        return dict(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))


def best_job(glen: Service, counts: Array, **parameters: str) -> tuple[Job, float]:
    jobs = [glen.fit(npy(counts), **parameters) for _ in range(5)]
    return jobs[0], min(job["summary"]["seconds"] for job in jobs)


def timing(label: str, seconds: float, ours: float, megabytes: float | None) -> list[str]:
    return [label, f"{seconds:.3g}", f"{seconds / ours:.0f}", "" if megabytes is None else f"{megabytes:.0f}"]


def r_peer(name: str, values: Array, repeats: int = 1) -> float:
    """The least seconds that one of the peers of peer.R takes."""
    table = "\n".join(" ".join(map(str, row)) for row in values)
    command = ["Rscript", str(Path(__file__).with_name("peer.R")), name, str(repeats)]
    return float(subprocess.run(command, input=table, text=True, capture_output=True, check=True).stdout)


def simulation(nodes: int, signals: int) -> dict[str, Any]:
    return dict(study_protocol.signed(0, N=nodes, M=signals, edges=nodes * 3 // 2))


def signed() -> None:
    data = np.load(Path(os.environ["GLEN_TEST_BENCHMARKS"]) / "se-band-depth-1.npz")
    counts, rows = data["X"].astype(float), []
    for label, family, rivals in [
        ("**`glen-signed`**", {}, {"NumPy and numba reference": "signed", "`GraphicalLassoCV`": "lasso-cv"}),
        ("**`glen-signed`, `family=poisson`**", {"family": "poisson"}, {"NumPy and numba reference": "signed-poisson"}),
    ]:
        with serve() as glen:
            job, ours = best_job(glen, counts, method="glen-signed", **family)
            found = study_protocol.average_precision(score_pairs(glen, job), data["truth"])
            rows.append([*timing(label, ours, ours, peak_megabytes(glen.pid)), f"{found:.3f}"])
        for rival, name in rivals.items():
            peer = run_peer(name, counts)
            found = study_protocol.average_precision(np.array(peer["matrix"]), data["truth"])
            rows.append([*timing(rival, peer["seconds"], ours, peer["megabytes"]), f"{found:.3f}"])
        if not family:
            rows.append([*timing("R's glasso, a path of 20 penalties", r_peer("glasso", counts, 2), ours, None), ""])
    print_table(["`se-band-depth-1`, 127 x 289", "Seconds", "Times ours", "Peak MB", "PR-AUC"], rows)


def measured() -> None:
    """Real tables beside a simulation of the same shape, and beside the peers. Ours is the mean of three seeds."""
    rows = []
    with serve() as glen:
        folder = Path(os.environ["GLEN_TEST_MEASURED"])
        tables: dict[str, tuple[Array, dict[str, Any]]] = {
            f"`{name}`": (np.load(folder / f"{name}.npz")["X"].astype(float), {})
            for name in ("stocks", "neo", "bsubtilis")
        }
        tables["Oaks with depth"] = (real_table("oaks_counts.txt", sep=" ").to_numpy(float).T, oaks_depth(glen))
        tables["Temperatures"] = (real_table("us_temperature.csv").select_dtypes("number").to_numpy(float).T, {})
        for name, (values, parameters) in tables.items():
            jobs = with_seeds(glen, values, 3, **parameters)
            ours = float(np.mean([job["summary"]["seconds"] for job in jobs]))
            simulated = simulation(*values.shape)["X"]
            plain = min(fit_signed(glen, simulated)["summary"]["seconds"] for _ in range(3))
            shared, lost = between_seeds(glen, jobs)
            row = [name, "{} x {:,}".format(*values.shape), f"{ours:.2g}", f"{ours / plain:.1f}"]
            rows.append([*row, f"{shared:.2f}", f"{lost:.1%}"])
    for row, (values, _) in zip(rows, tables.values(), strict=True):
        row += [f"{r_peer(peer, values):.3g}" for peer in ("ebic", "stars", "glasso")]
    ours_header = ["Seconds", "Times a simulation", "Shared by two seeds", "Sure pairs lost"]
    print_table(["Table", "Shape", *ours_header, "EBICglasso, s", "huge with StARS, s", "glasso path, s"], rows)


def laplacians() -> None:
    truth, _, counts = protocol.simulate("er", 50, 2000, 0)
    pln = {"PlnNetwork": "pln"} if importlib.util.find_spec("pyPLNmodels") else {}
    rows = []
    for method, rivals in [("glen", {"NumPy reference": "glen"}), ("glen-ep", {"NumPy reference": "glen-ep", **pln})]:
        with serve() as glen:
            job, ours = best_job(glen, counts, method=method)
            scores = accuracy(glen.result(job, "laplacian"), truth)
            rows.append([*timing(f"**`{method}`**", ours, ours, peak_megabytes(glen.pid)), *scores])
        for label, name in rivals.items():
            peer = run_peer(name, counts)
            scores = accuracy(np.array(peer["matrix"]), truth)
            rows.append([*timing(label, peer["seconds"], ours, peer["megabytes"]), *scores])
    print_table(["ER graph, 50 x 2,000", "Seconds", "Times ours", "Peak MB", "PR-AUC", "RE L"], rows)


WIDE_HEADER = ["Job", "Seconds", "In N³ / F", "Passes", "Peak MB", "Longest still, s", "Result"]


def wide_row(label: str, counts: Array, method: str, truth: Array | None) -> list[str]:
    """Polls a job on a fresh server, to see how long its `progress.fraction` ever stands still."""
    with serve() as glen:
        job = glen.call("POST", "/v1/jobs", json={"dataset": glen.upload(npy(counts)), "method": method}).json()
        moves: dict[float, float] = {}
        while job["status"] in ("queued", "running"):
            job = glen.call("GET", f"/v1/jobs/{job['id']}?wait=1").json()
            moves.setdefault((job.get("progress") or {}).get("fraction", 0), time.perf_counter())
        summary, megabytes = glen.finish(job)["summary"], peak_megabytes(glen.pid)
        if truth is None:
            result = "Converged" if summary["converged"] else "Not converged"
        elif method == "glen-signed":
            chosen_pairs = glen.result(job, "adjacency") != 0
            result = "{:,} true edges, {:,} false".format(*study_protocol.discoveries(chosen_pairs, truth))
        else:
            result = "PR-AUC {}, RE L {}".format(*accuracy(glen.result(job, "laplacian"), truth))
    seconds = summary["seconds"]
    figures = [f"{seconds:.3g}", f"{seconds * product_rate() / len(counts) ** 3:,.0f}", str(summary["iterations"])]
    still = np.diff(list(moves.values())).max(initial=0)
    return [f"`{method}`, {label}", *figures, f"{megabytes:,.0f}", f"{still:.0f}", result]


def wide_signed_row(nodes: int) -> list[str]:
    study = simulation(nodes, 2000)
    return wide_row(f"{nodes:,} x 2,000, {nodes * 3 // 2:,} edges", study["X"], "glen-signed", study["truth"])


def wide() -> None:
    product_rate()
    rows = [wide_signed_row(2000), wide_row("amplicons, 800 x 34", study_protocol.amplicons(0)["X"], "glen-ep", None)]
    for nodes, methods in [(4000, ["glen-ep"]), (1000, ["glen-ep", "glen"])]:
        truth, _, counts = protocol.simulate("ws", nodes, 2000, 0)
        rows += [wide_row(f"WS graph, {nodes:,} x 2,000", counts, method, truth) for method in methods]
    print_table(WIDE_HEADER, rows)


def widest() -> None:
    product_rate()
    print_table(WIDE_HEADER, [wide_signed_row(5000)])


def cancel() -> None:
    """From a cancel to the end of a tiny job that waited for the only worker, at two times in a job of 3,000 nodes."""
    counts = np.random.default_rng(0).poisson(5, (3000, 500)).astype(float)
    rows = []
    with serve(flags=["--workers", "1"]) as glen:
        dataset, tiny = glen.upload(npy(counts)), small_world(6, 20)
        for method in ("glen-ep", "glen-signed", "glen"):
            waits = []
            for seconds in (2, 5):
                job = glen.call("POST", "/v1/jobs", json={"dataset": dataset, "method": method}).json()
                time.sleep(seconds)
                started = time.perf_counter()
                glen.call("POST", f"/v1/jobs/{job['id']}/cancel")
                glen.fit(tiny)
                waits.append(time.perf_counter() - started)
            rows.append([f"`{method}`", f"{max(waits):.1f}"])
    print_table(["3,000 nodes", "Seconds from a cancel to a free worker"], rows)


def solve(file: bytes, threads: int | None = None, method: str = "glen-ep", repeats: int = 3) -> tuple[float, float]:
    """The solver's best time, and a fresh server's peak memory after one fit."""
    with serve(threads) as glen:
        seconds, megabytes = [glen.fit(file, method=method)["summary"]["seconds"]], peak_megabytes(glen.pid)
        seconds += [glen.fit(file, method=method)["summary"]["seconds"] for _ in range(repeats - 1)]
    return min(seconds), megabytes


def scaling() -> None:
    def signed_study(nodes: int, signals: int) -> bytes:
        return npy(simulation(nodes, signals)["X"])

    rows = []
    for method, make in [("glen-signed", signed_study), ("glen-ep", small_world)]:
        base, *larger = (
            solve(make(*shape), method=method, repeats=1) for shape in [(100, 2000), (100, 20_000), (1000, 2000)]
        )
        one_core, _ = solve(make(100, 2000), threads=1, method=method, repeats=1)
        cells = [f"{seconds:.2g} s, {megabytes:.0f} MB" for seconds, megabytes in (base, *larger)]
        rows.append([f"`{method}`", *cells, f"{one_core:.2g} s"])
    print_table(["Method", "100 x 2,000", "Ten times the signals", "Ten times the nodes", "On one core"], rows)


def long() -> None:
    rows = []
    for signals in (5000, 50_000):
        seconds, megabytes = solve(npy(simulation(500, signals)["X"]), method="glen-signed", repeats=1)
        in_products = seconds * product_rate() / (500**2 * signals)
        rows.append([f"500 x {signals:,}", f"{seconds:.3g}", f"{in_products:.0f}", f"{megabytes:,.0f}"])
    print_table(["`glen-signed`", "Seconds", "In N²M / F", "Peak MB"], rows)


def latency() -> None:
    with serve() as glen:
        tiny, overheads = small_world(6, 20), []
        for _ in range(100):
            started = time.perf_counter()
            overheads.append(-glen.fit(tiny)["summary"]["seconds"] + time.perf_counter() - started)
        endless = {"dataset": glen.upload(small_world(200, 5000)), "tolerance": 0, "max_iterations": 10_000}
        busy = [glen.call("POST", "/v1/jobs", json=endless).json()["id"] for _ in range(2)]
        time.sleep(1)
        polls = []
        for _ in range(1000):
            polls.append(timed(lambda: glen.call("GET", f"/v1/jobs/{busy[0]}")))
            time.sleep(0.005)
        if glen.call("GET", f"/v1/jobs/{busy[0]}").json()["status"] != "running":
            raise RuntimeError("The cores were not busy throughout.")
    measured = {"A tiny job with `wait`, less its solve": overheads, "Polling while solves fill every core": polls}
    rows = [
        [name, *(f"{1000 * np.percentile(times, share):.1f}" for share in (50, 99))] for name, times in measured.items()
    ]
    print_table(["Request", "Median, ms", "p99, ms"], rows)


def csv_row(kind: str, values: Array) -> list[str]:
    text = io.BytesIO()
    pd.DataFrame(values).rename(index="n{}".format, columns="s{}".format).to_csv(text, float_format="%.6g")
    file = text.getvalue()
    with serve() as glen:
        ours = min(timed(lambda: glen.upload(file)) for _ in range(3))
    theirs = min(timed(lambda: pd.read_csv(io.BytesIO(file), index_col=0)) for _ in range(3))
    return [f"{kind}, {len(values):,} x {values.shape[1]:,}", f"{len(file) / 1e6:.0f}", f"{ours:.2f}", f"{theirs:.2f}"]


def csv() -> None:
    rng = np.random.default_rng(0)
    rows = [
        csv_row("Counts", rng.poisson(30, (1000, 33_000)).astype(float)),
        csv_row("Reals", rng.normal(size=(2000, 5500))),
    ]
    print_table(["CSV", "MB", "Upload, read and store, s", "`pandas.read_csv`, s"], rows)


if __name__ == "__main__":
    for section in chosen([signed, measured, laplacians, wide, widest, long, scaling, cancel, latency, csv]):
        section()
