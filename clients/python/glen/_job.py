"""Starts a job and follows it to its end."""

import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import httpx
import pandas as pd

from ._errors import Error, FitWarning
from ._form import encode, label_text
from ._result import Fit
from ._server import LocalServer, RemoteServer, Server, call

POLL_SECONDS = 0.5
# A job outlives a restart of its server, so the wait for it does too.
OUTAGE_SECONDS = 120

Job = dict[str, Any]


def fit(
    data: Any = None,
    *,
    server: str | None = None,
    key: str | None = None,
    progress: bool | Callable[[float], object] = True,
    **parameters: Any,
) -> Fit:
    """Learns a graph. Ctrl-C cancels the job.

    Args:
        data: A path, an array, a data frame, a SciPy sparse matrix or an AnnData. The nodes are on the axis that
            the format or the names show, else in rows: `nodes="rows"` or `nodes="columns"` settles it.
            Leave it out to give `dataset`, the id of a data set on `server`.
        server: The address of a glen server. Without it, the fit runs on this machine.
        key: That server's API key. Default: the environment's `GLEN_API_KEY`.
        progress: Whether to show progress on standard error, or a function that takes the share that is done.
        **parameters: Any parameter of a job or read option, as `glen fit --help` lists them, such as `method`,
            `samples`, `covariates`, `group`, `subject`, `assay`, `extend_design` or `exposure`. A table may be a path,
            an array or a data frame.

    Raises:
        Error: If the data or a parameter is refused, or the fit fails.

    Warns:
        FitWarning: For each thing to know before trusting the result.
    """
    if data is not None:
        parameters = {"nodes": "auto", **parameters, "file": data}
    place: Server = LocalServer() if server is None else RemoteServer(server, key)
    with place.connect() as client:
        job = submit(client, parameters)
        line = ProgressLine()
        try:
            report = progress if callable(progress) else line.show if progress else lambda fraction: None
            job = follow(client, job, report, 0 if server is None else OUTAGE_SECONDS)
        except BaseException:
            # A local job ends with its process.
            if server is not None:
                with suppress(Error):
                    call(client, "POST", f"v1/jobs/{job['id']}/cancel", timeout=10)
            raise
        finally:
            line.clear()
    for warning in job["warnings"]:
        # A server of release 0.2.0 sends no suggestions.
        suggestions = warning.setdefault("suggestions", [])
        warnings.warn(FitWarning(warning["code"], warning["message"], suggestions), stacklevel=2)
    if job["status"] == "cancelled":
        raise Error("job_cancelled", f"Job {job['id']} was cancelled.")
    if job["status"] != "succeeded":
        raise Error(job["error"]["code"], job["error"]["message"])
    return Fit(place, job, *own_labels(data, job))


def submit(client: httpx.Client, parameters: dict[str, Any]) -> Job:
    with tempfile.TemporaryDirectory(prefix="glen-") as folder, ExitStack() as files:
        parts: dict[str, Any] = {}
        for name, value in parameters.items():
            if value is not None:
                part = encode(name, value, Path(folder))
                parts[name] = (
                    (None, part) if isinstance(part, str) else (part.name, files.enter_context(part.open("rb")))
                )
        job: Job = call(client, "POST", "v1/jobs", files=parts).json()
        return job


def follow(client: httpx.Client, job: Job, report: Callable[[float], object], patience: float) -> Job:
    last_answer = time.monotonic()
    while job["status"] in ("queued", "running"):
        try:
            job = call(client, "GET", f"v1/jobs/{job['id']}", params={"wait": POLL_SECONDS}, timeout=60).json()
        except Error as error:
            passing = error.code in ("unreachable", "database_unavailable", "storage_unavailable")
            if not passing or time.monotonic() - last_answer >= patience:
                raise
            time.sleep(POLL_SECONDS)
            continue
        last_answer = time.monotonic()
        report(job["progress"]["fraction"])
    return job


def own_labels(data: Any, job: Job) -> tuple[dict[str, Any], dict[str, Any]]:
    """A data frame's labels of nodes and of signals, by the text that they were sent as."""
    if not isinstance(data, pd.DataFrame):
        return {}, {}
    rows, columns = ({label_text(label): label for label in axis} for axis in data.axes)
    return (columns, rows) if job["input"]["read_as"].get("nodes") == "columns" else (rows, columns)


class ProgressLine:
    """One line that is redrawn in a terminal or a notebook. A log gets a line for each tenth."""

    def __init__(self) -> None:
        self.redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.shown = ""

    def show(self, fraction: float) -> None:
        percent = int(100 * fraction) if self.redraws else 10 * int(10 * fraction)
        text = f"glen: [{'#' * (percent // 5):<20}] {percent:3}%"
        if text != self.shown and fraction < 1:
            print(f"\r{text}" if self.redraws else f"{text}\n", end="", file=sys.stderr, flush=True)
            self.shown = text

    def clear(self) -> None:
        if self.redraws and self.shown:
            print("\r" + " " * len(self.shown), end="\r", file=sys.stderr, flush=True)
