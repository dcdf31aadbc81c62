"""Starts the real server for the tests that use it from Python."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import requests


class Server:
    def __init__(self, url):
        self.url = url

    def request(self, method, path, **options):
        reply = requests.request(method, self.url + path, timeout=330, **options)
        assert reply.ok, f"{method} {path}: {reply.status_code} {reply.text}"
        return reply

    def get(self, path, **query):
        return self.request("GET", path, params=query)

    def upload(self, file, **options):
        """Makes a data set from a path or from bytes."""
        return self.request("POST", "/v1/datasets", files={"file": part(file)}, data=options).json()

    def fit(self, file, **fields):
        """Runs a job on a path or on bytes, to its end."""
        job = self.request("POST", "/v1/jobs?wait=300", files={"file": part(file)}, data=fields).json()
        assert job["status"] == "succeeded", job
        return job


def part(file):
    return ("data", file) if isinstance(file, bytes) else (Path(file).name, Path(file).read_bytes())


def need(*programs):
    for program in programs:
        if shutil.which(program) is None:
            pytest.skip(f"needs {program}")


@pytest.fixture(scope="session")
def repo():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def glen_bin(repo):
    path = Path(os.environ.get("GLEN_BIN", repo / "target/debug/glen")).resolve()
    assert path.is_file(), f"{path} does not exist. Run `cargo build`, or set GLEN_BIN."
    return path


@pytest.fixture(scope="session")
def environment(repo, glen_bin, tmp_path_factory):
    """One in which both packages are found."""
    library = tmp_path_factory.mktemp("library")
    if shutil.which("R"):
        subprocess.run(
            ["R", "CMD", "INSTALL", "--no-docs", "--library=" + str(library), repo / "clients/r"], check=True
        )
    return {**os.environ, "GLEN_BIN": str(glen_bin), "PYTHONPATH": str(repo / "clients/python"), "R_LIBS": str(library)}


@pytest.fixture(scope="session")
def real_data():
    if "GLEN_TEST_DATA" not in os.environ:
        pytest.skip("needs the real data sets: set GLEN_TEST_DATA")
    return Path(os.environ["GLEN_TEST_DATA"])


@pytest.fixture(scope="session")
def start_server(glen_bin, tmp_path_factory):
    processes = []

    def start(*flags):
        folder = tmp_path_factory.mktemp("server")
        command = [glen_bin, "serve", "--bind", "127.0.0.1:0", "--data-dir", folder / "data", *flags]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("GLEN_")}
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment)
        processes.append(process)
        line = process.stdout.readline()
        assert "http://" in line, (folder / "log").read_text()
        return Server(line.split()[-1])

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def server(start_server):
    return start_server()
