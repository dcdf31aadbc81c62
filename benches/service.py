"""A `glen serve` of the benchmarks' own, on loopback."""

import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec

import numpy as np
import requests
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]
GLEN = os.environ.get("GLEN_BIN", str(ROOT / "target/release/glen"))
sys.path.insert(0, str(ROOT / "tests/reference"))

Array = NDArray[np.float64]
Job = dict[str, Any]
P = ParamSpec("P")


def npy(values: Array) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


def peak_megabytes(pid: int) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


@dataclass
class Service:
    url: str
    pid: int
    session: requests.Session

    def call(self, method: str, path: str, **options: Any) -> requests.Response:
        reply = self.session.request(method, self.url + path, **options)
        if not reply.ok:
            raise RuntimeError(reply.text)
        return reply

    def upload(self, file: bytes) -> str:
        return str(self.call("POST", "/v1/datasets", data=file).json()["id"])

    def fit(self, file: bytes, **fields: object) -> Job:
        return self.finish(self.call("POST", "/v1/jobs?wait=60", files={"file": file}, data=fields).json())

    def fit_array(self, values: Array, **parameters: object) -> Job:
        """Sends the parameters as JSON, so that `samples` can be an object of columns."""
        body = {"dataset": self.upload(npy(values)), **parameters}
        return self.finish(self.call("POST", "/v1/jobs?wait=60", json=body).json())

    def finish(self, job: Job) -> Job:
        while job["status"] in ("queued", "running"):
            job = self.call("GET", f"/v1/jobs/{job['id']}?wait=60").json()
        if job["status"] != "succeeded":
            raise RuntimeError(job["error"])
        return job

    def result(self, job: Job, name: str, **query: object) -> Array:
        reply = self.call("GET", f"/v1/jobs/{job['id']}/{name}", params={"format": "npy", **query})
        return np.asarray(np.load(io.BytesIO(reply.content)))

    def records(self, job: Job, name: str) -> list[dict[str, Any]]:
        return list(self.call("GET", f"/v1/jobs/{job['id']}/{name}").json()[name])


@contextmanager
def serve(threads: int | None = None, flags: Sequence[str] = ()) -> Iterator[Service]:
    """With `threads`, the server is held to that many cores."""
    cores = sorted(os.sched_getaffinity(0))[:threads]
    with tempfile.TemporaryDirectory() as folder:
        command = [
            "taskset",
            "-c",
            ",".join(map(str, cores)),
            GLEN,
            "serve",
            "--bind",
            "127.0.0.1:0",
            "--data-dir",
            folder,
            *flags,
        ]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            try:
                assert process.stdout
                yield Service(process.stdout.readline().split()[-1], process.pid, requests.Session())
            finally:
                process.kill()


def print_table(header: list[str], rows: list[list[str]]) -> None:
    print(
        "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows]),
        end="\n\n",
        flush=True,
    )


def chosen(sections: Sequence[Callable[P, None]]) -> list[Callable[P, None]]:
    """The sections that the command line names, or else all of them."""
    by_name = {section.__name__: section for section in sections}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(f"The sections are {', '.join(by_name)}.")
    return [by_name[name] for name in sys.argv[1:] or by_name]
