"""Where a fit runs. A local fit uses the same API as a remote one, so the two cannot differ."""

import importlib.metadata
import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

from ._connection import Connection
from ._errors import Error

# A server answers an upload only once it has read and checked it, however long that takes.
TIMEOUT = httpx.Timeout(None, connect=30)


class RemoteServer:
    def __init__(self, url: str, key: str | None) -> None:
        self.url = url
        self.key = key

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        key = self.key or os.environ.get("GLEN_API_KEY")
        headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
        with httpx.Client(base_url=self.url, headers=headers, timeout=TIMEOUT) as client:
            yield Connection(client)

    def __getstate__(self) -> dict[str, str | None]:
        # A pickled result gets passed around, and must not take the key along.
        return {"url": self.url, "key": None}


class LocalServer:
    """A private data directory. A process serves it only for the length of a `connect`."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="glen-", ignore_cleanup_errors=True)
        self.lock = threading.Lock()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        command = [find_binary(), "local", self.folder.name]
        with (
            self.lock,
            tempfile.TemporaryFile() as log,
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log) as process,
        ):

            def stopped() -> Error:
                status = process.wait()
                log.seek(0)
                said = log.read().decode(errors="replace").strip()
                was_killed = os.name == "posix" and status == -signal.SIGKILL
                cause = "It was killed, and may have run out of memory." if was_killed else f"Its status was {status}."
                return Error("local_failure", f"The glen program stopped. {said or cause}")

            def check_alive() -> None:
                if process.poll() is not None:
                    raise stopped()

            try:
                assert process.stdout is not None
                key = process.stdout.readline().decode().strip()
                url = process.stdout.readline().decode().strip().rpartition(" ")[2]
                if not url:
                    raise stopped()
                headers = {"Authorization": f"Bearer {key}", "Accept-Encoding": "identity"}
                # Without `trust_env`, no proxy of the user's sees the data.
                with httpx.Client(base_url=url, headers=headers, timeout=TIMEOUT, trust_env=False) as client:
                    yield Connection(client, check_alive)
            finally:
                process.kill()

    def __getstate__(self) -> dict[str, bytes]:
        root = Path(self.folder.name)
        with self.lock:
            return {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()}

    def __setstate__(self, files: dict[str, bytes]) -> None:
        LocalServer.__init__(self)
        for name, content in files.items():
            path = Path(self.folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


Server = LocalServer | RemoteServer


def find_binary() -> str:
    """`GLEN_BIN`, or the program that came with this package, or the one on the PATH."""
    if given := os.environ.get("GLEN_BIN"):
        candidates = [given]
    else:
        installed = [
            file for found in importlib.metadata.distributions(name="glen-graph") for file in found.files or []
        ]
        candidates = [str(file.locate()) for file in installed if file.name in ("glen", "glen.exe")] + ["glen"]
    for candidate in candidates:
        if path := shutil.which(candidate):
            return path
    detail = f"There is no program `{candidates[0]}`. Install this package again, set GLEN_BIN, or give `server`."
    raise Error("no_binary", detail)
