"""Each front end tells of a doubtful table before the fit starts, and reads a tall frame of answers by its columns."""

import subprocess
import sys
from pathlib import Path

import glen
import numpy as np
import pandas as pd
import pytest
from conftest import Server, need

# These fits do not end by themselves.
ENDLESS = {
    "cli": "{program} fit tall.csv --nodes auto --max-iterations 100000 --tolerance 0 --print edges",
    "python": "import glen; glen.fit('tall.csv', server='{url}', max_iterations=100_000, tolerance=0)",
    "r": "glen::fit('tall.csv', server = '{url}', max_iterations = 1e5, tolerance = 0)",
}


def answers(headings: list[str]) -> pd.DataFrame:
    values = np.random.default_rng(1).integers(1, 7, (200, len(headings)))
    return pd.DataFrame(values, index=61617 + 3 * np.arange(200), columns=headings)


@pytest.mark.parametrize("front_end", ENDLESS)
def test_a_warning_comes_before_the_fit(
    server: Server, glen_bin: Path, environment: dict[str, str], tmp_path: Path, front_end: str
) -> None:
    answers(["V1", "V2", "V3", "V4"]).to_csv(tmp_path / "tall.csv")
    script = ENDLESS[front_end].format(program=glen_bin, url=server.url)
    command = {"cli": script.split(), "python": [sys.executable, "-c", script], "r": ["Rscript", "-e", script]}
    need(command[front_end][0])
    with subprocess.Popen(command[front_end], cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert run.stderr and "200 rows were read as the nodes" in run.stderr.readline()
            assert run.poll() is None
        finally:
            run.kill()
            for job in server.get("/v1/jobs").json()["jobs"]:
                if job["status"] in ("queued", "running"):
                    server.request("POST", f"/v1/jobs/{job['id']}/cancel")


@pytest.mark.parametrize("method", ["glen-signed", "glen-ep", "glen", "cgl"])
def test_every_method_gets_the_warnings_of_the_upload(
    server: Server, glen_bin: Path, tmp_path: Path, method: str
) -> None:
    table = answers(["A1", "A2", "C1", "C2"])
    table.iloc[:5, 1] = -9
    table.to_csv(file := tmp_path / "survey.csv")
    dataset = server.upload(file, nodes="auto")
    uploaded = {warning["code"] for warning in dataset["warnings"]}
    assert uploaded == {"nodes_in_columns", "maybe_missing_code", "negative_among_counts"}
    request = {"dataset": dataset["id"], "method": method}
    check, job = (server.request("POST", path, json=request).json() for path in ("/v1/jobs/check", "/v1/jobs?wait=300"))
    assert all(uploaded <= {warning["code"] for warning in record["warnings"]} for record in (check, job))
    command = [glen_bin, "fit", file, "--nodes=auto", f"--method={method}", "--print=edges"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert all(warning["message"] in printed for warning in job["warnings"])
    assert "try: --missing-values=-9" in printed


def test_the_people_of_a_frame_are_its_samples(server: Server) -> None:
    items = ["A1", "A2", "C1", "C2"]
    with pytest.warns(glen.FitWarning) as given:
        fit = glen.fit(answers(items), server=server.url, max_iterations=2, progress=False)
    assert list(fit.laplacian.index) == items
    messages = [str(warning.message) for warning in given]
    assert len(set(messages)) == len(messages) and any("the rows only numbers" in message for message in messages)
