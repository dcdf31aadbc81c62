"""Results over HTTP against independent ones: the golden results, the NumPy reference, and real data."""

import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "reference"))
import glen_reference as reference
import protocol

GOLDEN = Path(__file__).parents[1] / "fixtures/golden"


def npy(values):
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


def result(server, job, name):
    return np.array(server.get(f"/v1/jobs/{job['id']}/{name}").json()["values"], dtype=float)


def edges(server, job, **query):
    return [(e["source"], e["target"]) for e in server.get(f"/v1/jobs/{job['id']}/edges", **query).json()["edges"]]


def relative(ours, theirs):
    return np.linalg.norm(ours - np.array(theirs)) / np.linalg.norm(theirs)


@pytest.mark.parametrize(
    "entry", json.loads((GOLDEN / "expected.json").read_text()).values(), ids=lambda e: e["params"]["method"]
)
def test_golden_results(server, entry):
    job = server.fit(GOLDEN / "counts.csv", **entry["params"])
    assert relative(result(server, job, "laplacian"), entry["laplacian"]) < 1e-3
    if "offsets" in entry:
        assert relative(result(server, job, "offsets"), entry["offsets"]) < 1e-3
        assert relative(result(server, job, "latent")[:, 0], entry["latent_first_signal"]) < 1e-3


@pytest.mark.parametrize(
    ("family", "parameter"),
    [
        ("poisson", {}),
        ("binomial", {"binomial_n": 10}),
        ("negative-binomial", {"dispersion": 3}),
        ("gaussian", {"noise_variance": 0.25}),
    ],
)
def test_glen_ep_has_the_fixed_point_of_the_reference(server, family, parameter):
    """With under 20 signals a node there is no ridge, which is where the two differ."""
    _, _, values = protocol.simulate("ws", 12, 200, 0, family, offset=1)
    values[::3, ::7] = np.nan
    theirs = reference.glen_ep(values, reference.Family(family, *parameter.values()), tol=1e-6, max_passes=3000)
    job = server.fit(npy(values), family=family, tolerance=1e-6, max_iterations=3000, **parameter)
    assert relative(result(server, job, "laplacian"), theirs["L"]) < 2e-3
    assert relative(result(server, job, "latent"), theirs["Y"]) < 5e-3
    for edge in server.get(f"/v1/jobs/{job['id']}/edges").json()["edges"]:
        assert edge["z"] == pytest.approx(theirs["z"][int(edge["source"]), int(edge["target"])], abs=0.03)


@pytest.mark.parametrize("method", ["glen", "glen-ep"])
@pytest.mark.parametrize("data", ["animals", "oaks", "oaks with depth"])
def test_real_tables_give_valid_graphs(server, real_data, data, method):
    if data == "animals":
        job = server.fit(real_data / "animals.csv", method=method)
    else:
        depth = (
            {"exposure": server.upload(real_data / "oaks_depth.txt", nodes="columns")["id"]} if "depth" in data else {}
        )
        job = server.fit(real_data / "oaks_counts.txt", nodes="columns", method=method, **depth)
    assert job["params"]["family"] == ("bernoulli" if data == "animals" else "poisson")
    laplacian = result(server, job, "laplacian")
    assert np.allclose(laplacian, laplacian.T) and np.allclose(laplacian.sum(1), 0)
    assert (np.triu(laplacian, 1) <= 0).all() and np.linalg.eigvalsh(laplacian)[1] > 1e-6
    assert np.isfinite(result(server, job, "denoised")).all()
    assert all(name[0].isalpha() for name in edges(server, job, top=1)[0])


def test_animals_sit_beside_their_kin(server, real_data):
    ranked = edges(server, server.fit(real_data / "animals.csv"))
    for animal, kin in [("Bee", "Butterfly"), ("Ant", "Cockroach"), ("Salmon", "Trout")]:
        assert set(next(edge for edge in ranked if animal in edge)) == {animal, kin}


def test_the_strongest_temperature_edges_join_near_states(server, real_data):
    centres = pd.read_csv(real_data / "us_state_centres.csv", index_col=0)
    nearest = {state: ((centres - at) ** 2).sum(axis=1).nsmallest(6).index for state, at in centres.iterrows()}
    strongest = edges(server, server.fit(real_data / "us_temperature.csv", nodes="columns"), top=40)
    assert len(strongest) == 40 and [(a, b) for a, b in strongest if a not in nearest[b] and b not in nearest[a]] == []


def test_reach_directions_are_decoded_from_degrees(server, real_data, repo):
    files = [real_data / "reach_spikes.npy", real_data / "reach_directions.csv"]
    said = subprocess.check_output([sys.executable, repo / "examples/decode_trials.py", *files, server.url], text=True)
    assert said.startswith("210 graphs, 7 labels") and float(re.search(r"([\d.]+)%", said)[1]) > 65


def test_holdout_scores_are_near_those_of_the_reference(server, real_data):
    """The reference's figures hide other cells, so they agree only roughly. `benches/accuracy.py` hides the same."""
    depth = server.upload(real_data / "oaks_depth.txt", nodes="columns")["id"]
    scores = server.fit(real_data / "oaks_counts.txt", nodes="columns", exposure=depth, holdout=0.1)["summary"][
        "holdout"
    ]
    assert scores["graph"] == pytest.approx(-2.607, abs=0.15)
    assert scores["graph"] - scores["independent"] == pytest.approx(2.893 - 2.607, abs=0.06)
