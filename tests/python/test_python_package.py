"""The Python package of `clients/python`. `clients/check` tests its wheel."""

import os
import pickle
import signal
import subprocess
import sys
import time
import warnings
import xml.etree.ElementTree as ET
import zipfile

import glen
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

pytestmark = pytest.mark.filterwarnings("ignore::glen.FitWarning")
QUICK = {"max_iterations": 5, "progress": False}
NAMES = ["NA", "001", "=1+1", 'say "β", 細菌', "#5", "null"]


@pytest.fixture(scope="module", autouse=True)
def local_binary(glen_bin):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GLEN_BIN", str(glen_bin))
        yield


@pytest.fixture(scope="module")
def study():
    """Six taxa, and their samples in another order. The first two go together, and the third prefers the north."""
    random = np.random.default_rng(1)
    ids = [f"{i}-A" for i in range(120)]
    samples = pd.DataFrame({"site": ["north", "south"] * 60, "ph": random.normal(7, 1, 120)}, index=ids)
    latent = 0.5 * random.normal(size=(6, 120))
    latent[1] = latent[0] + 0.2 * random.normal(size=120)
    latent[2] += 1.5 * (samples["site"] == "north")
    counts = pd.DataFrame(random.poisson(np.exp(3 + latent)), index=NAMES, columns=ids)
    return counts, samples.sample(frac=1, random_state=2)


@pytest.fixture(scope="module")
def signed(study):
    counts, samples = study
    return glen.fit(counts, method="glen-signed", samples=samples, covariates=["site"], progress=False)


def test_covariates_are_joined_by_name(signed):
    assert set(signed.edges.iloc[0][["source", "target"]]) == {"NA", "001"}
    effects = signed.coefficients.set_index("node")
    assert set(effects["covariate"]) == {"site=south"}
    assert (effects["estimate"] / effects["se"]).idxmin() == "=1+1" and effects.loc["=1+1", "q"] < 1e-6
    assert "site" in signed.methods


def test_a_server_gives_what_a_local_fit_gives(study, signed, start_server):
    counts, samples = study
    url = start_server("--api-keys", "lab:a-secret-of-some-length").url
    options = {"method": "glen-signed", "samples": samples, "covariates": ["site"], "progress": False}
    remote = glen.fit(counts, server=url + "/", key="a-secret-of-some-length", **options)
    for result in ["edges", "nodes", "laplacian", "probability", "coefficients", "latent"]:
        pd.testing.assert_frame_equal(getattr(remote, result), getattr(signed, result), check_exact=True)
    assert b"a-secret" not in pickle.dumps(remote)
    assert glen.attach(remote.id, server=url, key="a-secret-of-some-length").edges.equals(signed.edges)
    with pytest.raises(glen.Error) as refusal:
        glen.fit(counts, server=url, key="wrong")
    assert refusal.value.code == "unauthorized"


def test_names_order_and_missing_values_survive(study, server):
    counts = study[0].astype("Int64").iloc[::-1]
    counts.iloc[1, 2] = pd.NA
    fit = glen.fit(counts, server=server.url, exclude_nodes=["#5"], **QUICK)
    assert list(fit.laplacian.index) == list(fit.laplacian.columns) == list(fit.nodes.index) == NAMES[::-1]
    assert list(fit.denoised.columns) == list(counts.columns) and fit.latent.loc["#5"].isna().all()
    dataset = server.get(f"/v1/jobs/{fit.id}").json()["dataset"]
    stored = np.array(server.get(f"/v1/datasets/{dataset}/values").json()["values"], dtype=float)
    np.testing.assert_array_equal(stored, counts.to_numpy(dtype=float, na_value=np.nan))


def test_a_warning_suggests_an_argument(study, server):
    with pytest.warns(glen.FitWarning) as caught:
        fit = glen.fit(study[0], server=server.url, max_iterations=2, progress=False)
    raised = {warning.message.code: warning.message.suggestions for warning in caught}
    assert raised == {warning["code"]: warning["suggestions"] for warning in fit.warnings}
    arguments = {suggestion["parameter"]: suggestion["value"] for suggestion in raised["not_converged"]}
    assert glen.fit(study[0], server=server.url, progress=False, **arguments).params["max_iterations"] == 8


def test_labels_that_are_not_text_come_back_as_they_were(study, server):
    frame = pd.DataFrame(
        study[0].to_numpy().T, index=pd.date_range("2020-01-01", periods=120), columns=[9, 3, 5, 1, 7, 2]
    )
    fit = glen.fit(frame, nodes="columns", server=server.url, exclude_nodes=[5], **QUICK)
    assert list(fit.denoised.index) == list(frame.columns) and list(fit.denoised.columns) == list(frame.index)
    assert fit.to_networkx().has_edge(9, 3) and fit.nodes.loc[5, "degree"] == 0


def test_every_kind_of_data_gives_one_graph(study, server, tmp_path):
    counts = study[0].set_axis([f"OTU_{i}" for i in range(6)]).set_axis([f"sample{i}" for i in range(120)], axis=1)
    counts.to_csv(tmp_path / "counts.csv")
    values = counts.to_numpy()
    kinds = [
        tmp_path / "counts.csv",
        str(tmp_path / "counts.csv"),
        counts.T,
        values,
        values.astype(object),
        values.tolist(),
        scipy.sparse.csc_matrix(values),
        scipy.sparse.lil_array(values),
    ]
    expected = glen.fit(counts, server=server.url, **QUICK).laplacian.to_numpy()
    for data in kinds:
        np.testing.assert_array_equal(glen.fit(data, server=server.url, **QUICK).laplacian, expected, str(type(data)))
    masked = glen.fit(np.ma.masked_equal(values, 20), server=server.url, **QUICK).laplacian
    missing = glen.fit(np.where(values == 20, np.nan, values), server=server.url, **QUICK).laplacian
    assert masked.equals(missing) and not np.array_equal(masked, expected)


def test_an_anndata_brings_its_columns_and_is_left_as_it_was(study, server, tmp_path):
    anndata = pytest.importorskip("anndata", reason="it needs an older pandas, so clients/check runs this")
    counts, samples = study
    genes = pd.DataFrame({"kind": ["a", "b"] * 3}, index=NAMES)
    cells = anndata.AnnData(counts.T.to_numpy(), obs=samples.loc[counts.columns], var=genes)
    cells.raw = cells
    cells.uns["model"] = object()
    cells.obs["notes"] = [1, "a", None] * 40
    before = cells.obs.dtypes.copy()
    fit = glen.fit(cells, covariates="site", server=server.url, **QUICK)
    assert list(fit.nodes["kind"]) == list(genes["kind"]) and len(fit.coefficients) == 6
    assert cells.obs.dtypes.equals(before)

    expected = glen.fit(counts, server=server.url, **QUICK).laplacian
    # AnnData cannot write the kind of text that pandas 3 infers.
    with pd.option_context("future.infer_string", False):
        sparse = anndata.AnnData(scipy.sparse.csr_matrix(cells.X, dtype="float32"))
        sparse.write_h5ad(tmp_path / "cells.h5ad")
    for data in [cells, sparse[:, :], anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")]:
        np.testing.assert_array_equal(glen.fit(data, server=server.url, **QUICK).laplacian, expected)


def test_tables_beside_the_data(study, server):
    counts, samples = study
    depth = counts.sum()

    def laplacian(**options):
        return glen.fit(counts, server=server.url, **QUICK, **options).laplacian

    total = laplacian(exposure="total")
    for exposure in [depth.iloc[::-1], depth.to_numpy(), list(depth)]:
        pd.testing.assert_frame_equal(laplacian(exposure=exposure), total)
    pd.testing.assert_frame_equal(laplacian(samples={"depth": depth.to_numpy()}, exposure="samples:depth"), total)

    batches = samples.assign(batch=pd.Categorical([1, 2, 3] * 40))
    fit = glen.fit(counts, server=server.url, samples=batches, covariates=("batch", "ph"), **QUICK)
    assert set(fit.coefficients["covariate"]) == {"batch=2", "batch=3", "ph"}
    chain = pd.DataFrame({"source": NAMES[:-1], "target": NAMES[1:], "weight": 1.0})
    assert laplacian(allowed_edges=chain).loc["NA", "null"] == 0


def test_groups_add_an_axis(study, server):
    counts, samples = study
    fit = glen.fit(counts, method="glen-signed", samples=samples, group="site", server=server.url, progress=False)
    assert list(fit.adjacency.loc["north"].index) == NAMES and {"source", "target", "q"} <= set(fit.differences)
    south = fit.to_networkx(group="south")
    assert south.edges["NA", "001"]["weight"] == fit.adjacency.loc[("south", "NA"), "001"] > 0
    with pytest.raises(glen.Error, match="Choose one with `group`"):
        fit.to_networkx()


def test_the_graph_its_figures_and_its_archive(signed, tmp_path):
    graph = signed.to_networkx()
    assert list(graph) == NAMES and graph.number_of_edges() == len(signed.edges)
    assert graph.edges["NA", "001"]["q"] <= 0.1 and graph.nodes["NA"]["degree"] > 0
    assert len(signed.table("edges", fdr=1)) > len(signed.edges)
    assert list(signed.table("edges", min_weight=5).columns) == list(signed.edges.columns)
    for name, start in [("graph.pdf", b"%PDF"), ("graph.PNG", b"\x89PNG")]:
        signed.save_figure(tmp_path / name, color_by="degree")
        assert (tmp_path / name).read_bytes().startswith(start)
    assert "=1+1" in "".join(ET.fromstring(signed._repr_svg_()).itertext())
    signed.save_archive(tmp_path / "fit.zip")
    assert "coefficients.csv" in zipfile.ZipFile(tmp_path / "fit.zip").namelist()


def test_a_local_fit_can_be_pickled(signed):
    copy = pickle.loads(pickle.dumps(signed))
    assert copy.matrix("adjacency", fdr=1).equals(signed.matrix("adjacency", fdr=1))


def test_refusals_and_warnings(study, server):
    counts, samples = study
    cases = [
        ({"max_iter": 3}, "unknown_parameter", "max_iterations"),
        ({"samples": samples.drop("7-A")}, "name_mismatch", "`7-A`"),
        ({"exposure": samples}, "describes_samples", "`samples`"),
        ({"data": "absent.csv"}, "unreadable_file", "absent.csv"),
        ({"data": [[1, 2], [3]]}, "invalid_parameter", "not a table"),
        ({"data": counts.replace(20, np.inf)}, None, "infinite"),
        ({"server": server.url + "/elsewhere"}, "no_route", "elsewhere"),
    ]
    for options, code, words in cases:
        with pytest.raises(glen.Error) as refusal:
            glen.fit(**{"data": counts, "server": server.url, **options})
        assert code in (None, refusal.value.code) and words in refusal.value.detail, refusal.value
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = glen.fit(counts.mul([0, 1, 1, 1, 1, 1], axis=0), method="cgl", server=server.url)
    assert "uninformative_nodes" in [warning.message.code for warning in caught] and caught[0].filename == __file__
    with pytest.raises(glen.Error) as refusal:
        _ = fit.denoised
    assert refusal.value.code == "no_such_result" and pickle.loads(pickle.dumps(refusal.value)).job == fit.id
    for id, url, code in [("a/b", server.url, "not_found"), (fit.id, None, "invalid_parameter")]:
        with pytest.raises(glen.Error) as refusal:
            glen.attach(id, server=url)
        assert refusal.value.code == code


def test_a_fault_in_the_callers_own_code_leaves_the_job_and_names_it(study, start_server):
    server = start_server("--workers", "0")
    with pytest.raises(ZeroDivisionError) as fault:
        glen.fit(study[0], server=server.url, progress=lambda fraction: 1 / fraction)
    (job,) = server.get("/v1/jobs").json()["jobs"]
    assert job["status"] == "queued" and job["id"] in fault.value.__notes__[0]


def test_a_local_fit_ignores_the_settings_of_a_server_and_of_a_proxy(study, monkeypatch, tmp_path):
    monkeypatch.setenv("GLEN_DATABASE_URL", f"sqlite:{tmp_path}/real.db")
    monkeypatch.setenv("GLEN_WORKERS", "0")
    monkeypatch.setenv("http_proxy", "no-such-scheme://")
    assert glen.fit(study[0], **QUICK).summary["nodes"] == 6 and not any(tmp_path.iterdir())
    monkeypatch.setenv("GLEN_MAX_NODES", "many")
    with pytest.raises(glen.Error, match="max-nodes"):
        glen.fit(study[0])


ENDLESS = """
import signal, sys, glen
# A shell makes its background jobs ignore Ctrl-C, and the tests may be one.
signal.signal(signal.SIGINT, signal.default_int_handler)
glen.fit(sys.argv[1], server=sys.argv[2] or None, name="endless", max_iterations=100_000, tolerance=0)
"""


@pytest.fixture
def start_endless_fit(repo, tmp_path):
    processes = []

    def start(url):
        command = [sys.executable, "-c", ENDLESS, repo / "examples/meadow.csv", url]
        environment = {**os.environ, "TMPDIR": str(tmp_path), "PYTHONPATH": os.path.dirname(glen.__path__[0])}
        processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment))
        assert "0%" in processes[-1].stderr.readline()
        return processes[-1]

    yield start
    for process in processes:
        process.kill()


def test_ctrl_c_cancels_the_job_on_a_server(start_endless_fit, server):
    process = start_endless_fit(server.url)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    (job,) = [job for job in server.get("/v1/jobs").json()["jobs"] if job["name"] == "endless"]
    assert job["status"] == "cancelled"


@pytest.mark.skipif(sys.platform != "linux", reason="uses the ps of Linux")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_local_fit_ends_with_its_caller(start_endless_fit, tmp_path, ending):
    process = start_endless_fit("")
    children = subprocess.run(["ps", "-o", "pid=", "--ppid", str(process.pid)], capture_output=True, text=True)
    (child,) = children.stdout.split()
    process.send_signal(getattr(signal, ending))
    process.communicate(timeout=60)
    for _ in range(600):
        if subprocess.run(["ps", "-o", "stat=", child], capture_output=True, text=True).stdout[:1] in ("", "Z"):
            break
        time.sleep(0.1)
    else:
        os.kill(int(child), signal.SIGKILL)
        pytest.fail("the fit outlived its caller")
    assert ending == "SIGKILL" or not any(tmp_path.iterdir())


def test_a_fit_says_what_was_decided_about_its_subjects_and_assays() -> None:
    counts = np.random.default_rng(0).poisson(20, (6, 120))
    study = {"samples": {"person": np.arange(120) // 3}, "node_attributes": {"kingdom": list("aaabbb")}}
    options = {"subject": "person", "assay": "kingdom", "family": "ordinal", "extend_design": False}
    fit = glen.fit(counts, method="glen-signed", **study, **options, **QUICK)
    assert fit.params.items() >= options.items()
    assert fit.decided[1] == "2 levels, one for each assay, came out of each sample."
    assert "40 subjects" in fit.decided[3]
    assert glen.fit(counts, group="", **QUICK).decided == []
