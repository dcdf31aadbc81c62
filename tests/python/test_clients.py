"""Runs the examples of `docs/clients.md` as they stand, and checks the Laplacian that each ends with."""

import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

# The language of a code block: the program that runs it, and a last line that saves its result.
CLIENTS = {
    "sh": (["sh", "-e"], ""),
    "python": ([sys.executable], 'laplacian.to_csv("laplacian.csv")'),
    "r": (["Rscript"], 'write.csv(laplacian, "laplacian.csv")'),
    "matlab": (["octave", "--no-init-file"], "dlmwrite('laplacian.csv', laplacian, ',', 1, 1, 'precision', 17);"),
}


@pytest.mark.parametrize("language", CLIENTS)
def test_example(server, repo, tmp_path, language):
    command, ending = CLIENTS[language]
    for program in [command[0], "curl", "jq"]:
        if shutil.which(program) is None:
            pytest.skip(f"needs {program}")
    (example,) = re.findall(rf"```{language}\n(.*?)```", (repo / "docs/clients.md").read_text(), re.DOTALL)
    (tmp_path / "example").write_text(example.replace("http://localhost:8080", server.url) + ending + "\n")
    shutil.copy(repo / "examples/meadow.csv", tmp_path / "counts.csv")

    run = subprocess.run([*command, "example"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0 and "succeeded" in run.stdout, run.stdout + run.stderr

    job = server.fit(tmp_path / "counts.csv", exposure="total")
    expected = server.get(f"/v1/jobs/{job['id']}/laplacian").json()["values"]
    np.testing.assert_allclose(pd.read_csv(tmp_path / "laplacian.csv", index_col=0), expected, rtol=1e-12)
