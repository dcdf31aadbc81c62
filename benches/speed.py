"""Measures glen beside its peers and the machine's matrix-product rate, in one run. Needs Linux and an idle machine.

    python benches/speed.py [SECTION ...]

Prints Markdown tables. The section `sweep` draws docs/scaling.png. With no argument, all sections run.
"""

import io
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from service import ROOT, Array, npy, peak_megabytes, print_table, serve

# isort: split
import protocol


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def accuracy(laplacian: Array, truth: Array) -> list[str]:
    scores = protocol.score(laplacian, truth)
    return [f"{scores[1]:.3f}", f"{scores[3]:.3f}"]


def small_world(nodes: int, signals: int) -> bytes:
    return npy(protocol.simulate("ws", nodes, signals, 0)[2])


def peers() -> None:
    truth, _, counts = protocol.simulate("er", 50, 2000, 0)
    rows = []
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, counts)
        for method, rivals in [
            ("glen", {"NumPy reference": "glen"}),
            ("glen-ep", {"NumPy reference": "glen-ep", "PlnNetwork": "pln"}),
        ]:
            with serve() as glen:
                jobs = [glen.fit(npy(counts), method=method) for _ in range(4)]
                ours = min(job["summary"]["seconds"] for job in jobs)
                scores = accuracy(glen.result(jobs[0], "laplacian"), truth)
                rows.append([f"**`{method}`**", f"{ours:.3f}", "1", f"{peak_megabytes(glen.pid):.0f}", *scores])
            for label, name in rivals.items():
                command = [sys.executable, str(Path(__file__).with_name("peer.py")), name, file.name]
                peer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
                scores = accuracy(np.array(peer["laplacian"]), truth)
                rows.append(
                    [
                        label,
                        f"{peer['seconds']:.2f}",
                        f"{peer['seconds'] / ours:.0f}",
                        f"{peer['megabytes']:.0f}",
                        *scores,
                    ]
                )
    print_table(["ER graph, 50 x 2,000", "Seconds", "Times ours", "Peak MB", "PR-AUC", "RE L"], rows)


def large() -> None:
    square = np.random.default_rng(0).random((3000, 3000))
    rate = 2 * 3000**3 / min(timed(lambda: square @ square) for _ in range(5))
    truth, _, counts = protocol.simulate("ws", 1000, 10_000, 0)
    file, jobs = npy(counts), []
    with serve() as glen:
        seconds = timed(lambda: jobs.append(glen.fit(file)))
        megabytes, scores = peak_megabytes(glen.pid), accuracy(glen.result(jobs[0], "laplacian"), truth)
    floor = 120 * 1000**2 * 10_000 / rate
    figures = [
        f"{rate / 1e9:.0f}",
        f"{floor:.1f}",
        f"{seconds:.1f}",
        f"{seconds / floor:.2f}",
        str(jobs[0]["summary"]["iterations"]),
    ]
    header = [
        "Product rate, GFLOP/s",
        "120 N²M flops, s",
        "Submission to success, s",
        "Ratio",
        "Passes",
        "Peak MB",
        "PR-AUC",
        "RE L",
    ]
    print_table(header, [[*figures, f"{megabytes:.0f}", *scores]])


def solve(file: bytes, threads: int | None = None, method: str = "glen-ep", repeats: int = 3) -> tuple[float, float]:
    """The solver's best time, and a fresh server's peak memory after one fit."""
    with serve(threads) as glen:
        seconds, megabytes = [glen.fit(file, method=method)["summary"]["seconds"]], peak_megabytes(glen.pid)
        seconds += [glen.fit(file, method=method)["summary"]["seconds"] for _ in range(repeats - 1)]
    return min(seconds), megabytes


def scaling() -> None:
    few, many = solve(small_world(100, 10_000)), solve(small_world(100, 100_000))
    rows = [
        [
            "100 nodes, 100,000 signals against 10,000: seconds",
            f"{many[0]:.2f}",
            f"{few[0]:.2f}",
            f"{many[0] / few[0]:.1f}",
        ],
        ["The same: peak MB", f"{many[1]:.0f}", f"{few[1]:.0f}", f"{many[1] / few[1]:.1f}"],
    ]
    for nodes, signals, repeats in [(50, 2000, 9), (100, 10_000, 3), (1000, 10_000, 1)]:
        one, two = (solve(small_world(nodes, signals), threads, repeats=repeats)[0] for threads in (1, 2))
        rows.append(
            [f"{nodes:,} x {signals:,}, one core against two: seconds", f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}"]
        )
    print_table(["`glen-ep`, WS graph", "First", "Second", "Ratio"], rows)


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


def sweep() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    nodes, signals = [20, 50, 100, 200, 500, 1000, 2000], [500, 2000, 10_000, 50_000, 200_000]
    for axes, label, ticks, shapes in [
        (left, "Nodes N (2,000 signals)", nodes, [(n, 2000) for n in nodes]),
        (right, "Signals M (100 nodes)", signals, [(100, m) for m in signals]),
    ]:
        files = [small_world(*shape) for shape in shapes]
        for method, colour, marker in [("glen-ep", "#0072b2", "o"), ("glen", "#d55e00", "s")]:
            # `glen` solves its graph step to a tolerance in every iteration, which takes minutes on large graphs.
            seconds = {
                tick: solve(file, method=method, repeats=1 if len(file) > 3e6 else 3)[0]
                for tick, file, shape in zip(ticks, files, shapes, strict=True)
                if method == "glen-ep" or shape[0] <= 500
            }
            print(f"{label}, `{method}`:", ", ".join(f"{tick:,}: {s:.3g} s" for tick, s in seconds.items()), flush=True)
            axes.loglog(list(seconds), list(seconds.values()), color=colour, marker=marker, label=method)
        axes.set_xlabel(label)
        axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
        axes.set_xticks([], minor=True)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    left.set_ylabel("Seconds in the solver")
    left.legend(frameon=False)
    figure.savefig(ROOT / "docs/scaling.png", dpi=130)


SECTIONS = {section.__name__: section for section in (peers, large, scaling, latency, csv, sweep)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(SECTIONS):
        sys.exit(f"The sections are {', '.join(SECTIONS)}.")
    for chosen in sys.argv[1:] or SECTIONS:
        SECTIONS[chosen]()
