"""Runs the HTTP examples of the README and of `docs/api.md` as they stand."""

import json
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import Server


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture
def checkout(repo: Path, tmp_path: Path) -> Path:
    shutil.copytree(repo / "examples", tmp_path / "examples")
    return tmp_path


@pytest.fixture
def address(repo: Path, glen_bin: Path, checkout: Path) -> Iterator[str]:
    """That of a server which the README's `cargo run` starts, with the tests' build and on a free port."""
    command = re.search(r"cargo run --release --locked -- (.*)", blocks(repo / "README.md", "sh")[0])
    assert command
    environment = {"PATH": os.environ["PATH"], "GLEN_BIND": "127.0.0.1:0"}
    arguments = [str(glen_bin), *shlex.split(command[1])]
    with subprocess.Popen(arguments, cwd=checkout, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().split("http://")[1].strip()
        finally:
            process.kill()


def run(script: str, address: str, folder: Path) -> str:
    script = script.replace("localhost:8080", address)
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read_laplacian(folder: Path) -> pd.DataFrame:
    laplacian = pd.read_csv(folder / "laplacian.csv", index_col=0)
    nodes = list(pd.read_csv(folder / "examples/meadow.csv", index_col=0).index)
    assert list(laplacian.index) == list(laplacian.columns) == nodes
    np.testing.assert_array_equal(laplacian, laplacian.T)
    np.testing.assert_allclose(laplacian.sum(), 0, atol=1e-9)
    np.testing.assert_array_equal(laplacian > 0, np.eye(len(nodes), dtype=bool))
    return laplacian


def outline(value: Any) -> Any:
    """The fields and the types of a JSON value."""
    if isinstance(value, dict):
        return {name: outline(member) for name, member in value.items()}
    return [outline(item) for item in value] if isinstance(value, list) else type(value)


def test_the_first_screen_of_the_readme_ends_in_a_laplacian(repo: Path, address: str, checkout: Path) -> None:
    start, requests, test = blocks(repo / "README.md", "sh")[:3]
    assert start.startswith("docker compose up ")
    assert json.loads(run(requests, address, checkout))["status"] == "succeeded"
    read_laplacian(checkout)
    assert f"\nstep {test}" in (repo / ".ci/run").read_text()


def test_the_whole_loop_gives_the_record_that_is_shown(repo: Path, address: str, checkout: Path) -> None:
    run(blocks(repo / "docs/api.md", "sh")[0], address, checkout)
    laplacian, as_json = read_laplacian(checkout), json.loads((checkout / "laplacian.json").read_text())
    assert (as_json["nodes"], as_json["values"]) == (list(laplacian.index), laplacian.to_numpy().tolist())
    for kind in ["jobs", "datasets"]:
        assert Server(f"http://{address}").get(f"/v1/{kind}").json()[kind] == []

    shown, job = json.loads(blocks(repo / "docs/api.md", "json")[0]), json.loads((checkout / "job.json").read_text())
    assert outline(shown) == outline(job)
    assert (shown["params"], shown["input"]) == (job["params"], job["input"])
