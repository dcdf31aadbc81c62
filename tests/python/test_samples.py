"""Gives each file in `tests/fixtures/inputs` to the server, and checks its stated result."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import requests


@pytest.fixture(scope="module")
def inputs(repo):
    return repo / "tests/fixtures/inputs"


def table(server, dataset):
    matrix = server.get(f"/v1/datasets/{dataset['id']}/values").json()
    return pd.DataFrame(matrix["values"], index=matrix["nodes"], columns=matrix["signals"], dtype=float)


def result(server, job, name, **query):
    return np.array(server.get(f"/v1/jobs/{job['id']}/{name}", **query).json()["values"], dtype=float)


def warns(record, *words):
    return any(all(word in warning["message"] for word in words) for warning in record["warnings"])


def refuses(server, path, words, **fields):
    reply = requests.post(f"{server.url}/v1/jobs", files={"file": path.read_bytes()}, data=fields, timeout=60)
    assert reply.status_code == 422, reply.text
    assert all(word in reply.json()["detail"] for word in words), reply.text


NAMED = """clean.csv empty-corner.tsv r-write-table.txt otu-table.tsv excel-europe.csv excel-unicode.txt thousands.csv
    long.csv counts.csv.gz survey.xlsx pandas-split.json samples-in-rows.csv"""
UNNAMED = "pandas-default.csv savetxt.txt fortran-order.npy counts.npz counts.mat counts.mtx counts.h5"


@pytest.mark.parametrize("name", NAMED.split() + UNNAMED.split())
def test_same_as_the_clean_file(server, inputs, name):
    expected = pd.read_csv(inputs / "clean.csv", index_col=0).rename_axis(None).astype(float)
    if name in UNNAMED.split():
        expected = pd.DataFrame(expected.to_numpy()).rename(index=str, columns=str)
    dataset = server.upload(inputs / name, **({"nodes": "columns"} if name == "samples-in-rows.csv" else {}))
    pd.testing.assert_frame_equal(table(server, dataset), expected)
    assert dataset["suggested_family"] == "poisson"
    assert not warns(dataset, "transposed")


def test_warnings_on_upload(server, inputs):
    transposed = server.upload(inputs / "samples-in-rows.csv")
    assert (transposed["nodes"], transposed["signals"]) == (12, 5) and warns(transposed, "transposed")
    assert warns(server.upload(inputs / "otu-table.tsv"), "taxonomy", "left out")
    repeated = server.upload(inputs / "duplicate-names.csv")
    assert repeated["node_names"][:3] == ["Alder", "Birch", "Alder_2"] and warns(repeated, "Alder")


def test_missing_cells_are_predicted(server, inputs):
    assert server.upload(inputs / "missing.csv")["missing"] == 4
    assert np.isfinite(result(server, server.fit(inputs / "missing.csv"), "denoised")).all()


def test_yes_and_no(server, inputs):
    dataset = server.upload(inputs / "yes-no.csv")
    assert dataset["suggested_family"] == "bernoulli"
    np.testing.assert_array_equal(table(server, dataset), pd.read_csv(inputs / "yes-no.csv", index_col=0))


@pytest.mark.parametrize("fields", [{}, {"exposure": "total"}])
def test_a_silent_node_is_isolated(server, inputs, fields):
    job = server.fit(inputs / "silent-node.csv", **fields)
    laplacian = result(server, job, "laplacian")
    assert (laplacian.shape, result(server, job, "denoised").shape) == ((5, 5), (5, 12))
    assert not laplacian[4].any() and warns(job, "Elm")


def test_doubtful_data_is_fitted_with_a_warning(server, inputs):
    assert warns(server.fit(inputs / "few-signals.csv"), "3 samples")
    assert warns(server.fit(inputs / "proportions.csv"), "proportions")
    assert warns(server.fit(inputs / "negative.csv"), "Birch", "plot2", "-999")


def test_the_scale_does_not_matter(server, inputs):
    scaled = (pd.read_csv(inputs / "tiny-scale.csv", index_col=0) * 1e8).to_csv().encode()
    jobs = [server.fit(inputs / "tiny-scale.csv"), server.fit(scaled)]
    assert [job["params"]["family"] for job in jobs] == ["gaussian"] * 2
    np.testing.assert_allclose(*(result(server, job, "laplacian", normalize="trace") for job in jobs), atol=1e-6)


def test_names_stay_text(server, inputs):
    names = ["=1+1", "<b>x</b>", "a&b", 'say "hi", twice', "@here"]
    path = f"/v1/jobs/{server.fit(inputs / 'formula-names.csv')['id']}"
    escaped = pd.read_csv(io.StringIO(server.get(f"{path}/laplacian", format="csv").content.decode()), index_col=0)
    assert list(escaped.index) == ["'=1+1", *names[1:4], "'@here"]
    for kind in ["graphml", "gexf", "svg"]:
        elements = ElementTree.fromstring(server.get(f"{path}/graph", format=kind).content).iter()
        assert set(names) <= {text for element in elements for text in [element.text, *element.attrib.values()]}


def test_refusals_name_the_cause(server, inputs):
    refuses(server, inputs / "proportions.csv", ["proportions", "raw counts"], family="poisson")
    refuses(server, inputs / "negative.csv", ["Birch", "plot2", "-999"], family="poisson")
    refuses(server, inputs / "typo.csv", ["Cèdre", "plot5", "12o"])
    refuses(server, inputs / "ragged.csv", ["line 4", "13", "11"])


def test_an_exposure_is_matched_by_name(server, inputs):
    def submit(depths):
        files = {"file": (inputs / "clean.csv").read_bytes(), "exposure": depths.to_csv().encode()}
        return requests.post(f"{server.url}/v1/jobs?wait=60", files=files, timeout=90).json()

    depths = pd.Series({f"plot{i}": 10.0 * i for i in range(1, 13)})
    forward, backward, flat = (result(server, submit(d), "laplacian") for d in [depths, depths[::-1], depths * 0 + 1])
    np.testing.assert_array_equal(forward, backward)
    assert not np.allclose(forward, flat)
    assert "lacks `plot3`, and has `plot_3`" in submit(depths.rename({"plot3": "plot_3"}))["detail"]
