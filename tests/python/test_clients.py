"""Runs the examples of `docs/clients.md` as they stand, and checks the Laplacian that each ends with."""

import json
import re
import shutil
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import need

# The language of a code block: the program that runs it, and a last line that saves its result.
CLIENTS = {
    "sh": (["sh", "-e"], ""),
    "matlab": (["octave", "--no-init-file"], "dlmwrite('laplacian.csv', laplacian, ',', 1, 1, 'precision', 17);"),
    "python": ([sys.executable], 'fit.laplacian.to_csv("laplacian.csv")'),
    "r": (["Rscript"], 'write.csv(fit$laplacian, "laplacian.csv")'),
}


def run_example(language, repo, server, folder, environment=None):
    command, ending = CLIENTS[language]
    need(command[0])
    (example,) = re.findall(rf"```{language}\n(.*?)```", (repo / "docs/clients.md").read_text(), re.DOTALL)
    (folder / "example").write_text(example.replace("http://localhost:8080", server.url) + ending + "\n")
    run = subprocess.run(
        [*command, "example"], cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def assert_has_laplacian(folder, server, job):
    expected = server.get(f"/v1/jobs/{job['id']}/laplacian").json()["values"]
    np.testing.assert_allclose(pd.read_csv(folder / "laplacian.csv", index_col=0), expected, rtol=1e-12)


@pytest.mark.parametrize("language", ["sh", "matlab"])
def test_example_of_plain_calls(server, repo, tmp_path, language):
    need("curl", "jq")
    shutil.copy(repo / "examples/meadow.csv", tmp_path / "counts.csv")
    assert "succeeded" in run_example(language, repo, server, tmp_path)
    assert_has_laplacian(tmp_path, server, server.fit(tmp_path / "counts.csv", exposure="total"))


@pytest.mark.parametrize("language", ["python", "r"])
def test_example_of_a_package(server, repo, tmp_path, environment, language):
    shutil.copytree(repo / "examples/plankton", tmp_path, dirs_exist_ok=True)
    assert "probability" in run_example(language, repo, server, tmp_path, environment)
    assert (tmp_path / "graph.pdf").read_bytes().startswith(b"%PDF")
    samples = pd.read_csv(tmp_path / "samples.csv")[["ph"]].to_dict("list")
    job = server.fit(tmp_path / "counts.csv", method="glen-signed", samples=json.dumps(samples), covariates="ph")
    assert_has_laplacian(tmp_path, server, job)


def test_ctrl_c_in_r_cancels_the_job(server, repo, environment):
    need("Rscript")
    options = f"server = '{server.url}', name = 'endless in R', max_iterations = 1e5, tolerance = 0, progress = TRUE"
    command = ["Rscript", "-e", f"glen::fit('examples/meadow.csv', {options})"]
    process = subprocess.Popen(command, cwd=repo, env=environment, stderr=subprocess.PIPE)
    while (letter := process.stderr.read(1)) != b"%":
        assert letter, "R ended before it showed progress"
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=60)
    (job,) = [job for job in server.get("/v1/jobs").json()["jobs"] if job["name"] == "endless in R"]
    assert job["status"] == "cancelled"
