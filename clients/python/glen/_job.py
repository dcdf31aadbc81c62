"""Starts a job and follows it to its end."""

import sys
import tempfile
import uuid
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx
import pandas as pd

from ._connection import Connection, json_object, refusal
from ._errors import Error, FitWarning, naming_job
from ._form import encode, label_text
from ._result import Fit
from ._server import LocalServer, RemoteServer, Server

POLL_SECONDS = 0.5
# A poll with no answer in this time is sent again.
ANSWER_SECONDS = 60.0

Job = dict[str, Any]
Progress = bool | Callable[[float], object]


def fit(
    data: Any = None,
    *,
    server: str | None = None,
    key: str | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> Fit:
    """Learns a graph. Ctrl-C cancels the job. After any other error it stays on its server, for `attach`.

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
        FitWarning: For each thing to know before trusting the result. Those about the tables come before the fit.
    """
    if data is not None:
        parameters = {"nodes": "auto", **parameters, "file": data}
    place: Server = LocalServer() if server is None else RemoteServer(server, key)
    with place.connect() as connection:
        job = submit(connection, parameters)
        with naming_job(job["id"]):
            try:
                early = give_warnings(job, [])
                job = follow(connection, job, progress, server)
            except KeyboardInterrupt:
                # A local job ends with its process.
                if server is not None:
                    with suppress(httpx.RequestError):
                        connection.client.post(f"v1/jobs/{job['id']}/cancel", timeout=10)
                raise
            give_warnings(job, early)
            check_outcome(job)
    return Fit(place, job, *own_labels(data, job))


def attach(id: str, *, server: str, key: str | None = None, progress: Progress = True) -> Fit:
    """Waits for a job that a server already has, and gives its fit. Ctrl-C ends the wait, and leaves the job running.

    Args:
        id: The job's id, as in `Fit.id`, `Error.job` or the dashboard.
        server: The address of its server.
        key: That server's API key. Default: the environment's `GLEN_API_KEY`.
        progress: As for `fit`.

    Raises:
        Error: If there is no such job, or it fails or was cancelled.

    Warns:
        FitWarning: For each thing to know before trusting the result.
    """
    if not server:
        raise Error("invalid_parameter", "Give the job's `server`. A local job ends with its call.", "server")
    place = RemoteServer(server, key)
    with naming_job(id), place.connect() as connection:
        job = poll(connection, id)
        early = give_warnings(job, [])
        job = follow(connection, job, progress, server)
        give_warnings(job, early)
        check_outcome(job)
    return Fit(place, job, {}, {})


def submit(connection: Connection, parameters: dict[str, Any]) -> Job:
    with tempfile.TemporaryDirectory(prefix="glen-") as folder, ExitStack() as files:
        parts: dict[str, Any] = {}
        for name, value in parameters.items():
            if value is not None:
                part = encode(name, value, Path(folder))
                parts[name] = (
                    (None, part) if isinstance(part, str) else (part.name, files.enter_context(part.open("rb")))
                )
        # With this, a repeat of the request gets the job that the first one made.
        headers = {"Idempotency-Key": str(uuid.uuid4())}
        return record(connection.call("POST", "v1/jobs", files=parts, headers=headers))


def poll(connection: Connection, id: str) -> Job:
    path = f"v1/jobs/{quote(str(id), safe='')}"
    return record(connection.call("GET", path, params={"wait": POLL_SECONDS}, timeout=ANSWER_SECONDS))


def record(reply: httpx.Response) -> Job:
    job = json_object(reply)
    if not {"id", "status"} <= job.keys():
        raise refusal(reply)
    return job


def follow(connection: Connection, job: Job, progress: Progress, server: str | None) -> Job:
    line = ProgressLine()
    report = progress if callable(progress) else line.show if progress else lambda fraction: None
    try:
        while job["status"] in ("queued", "running"):
            job = poll(connection, job["id"])
            report(job["progress"]["fraction"])
    except Error as error:
        if server is not None and error.code != "not_found":
            error.detail += f' The job was not cancelled: glen.attach("{job["id"]}", server="{server}") waits for it.'
        raise
    finally:
        line.clear()
    return job


def give_warnings(job: Job, given: list[str]) -> list[str]:
    """Gives the caller of `fit` or `attach` the job's warnings but those `given`, and returns the messages of all."""
    for warning in job["warnings"]:
        # A server of release 0.2.0 sends no suggestions.
        suggestions = warning.setdefault("suggestions", [])
        if warning["message"] not in given:
            warnings.warn(FitWarning(warning["code"], warning["message"], suggestions), stacklevel=3)
    return [warning["message"] for warning in job["warnings"]]


def check_outcome(job: Job) -> None:
    """Raises `Error` unless an ended job succeeded."""
    if job["status"] == "cancelled":
        raise Error("job_cancelled", "The job was cancelled.")
    if job["status"] != "succeeded":
        raise Error(job["error"]["code"], job["error"]["message"])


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
