"""Other people's libraries read each export back to the numbers and names of the JSON."""

import hashlib
import io
import json
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import schemathesis
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

NAMES = [
    "=1+1",
    "<b>x</b>",
    "a&b",
    'say "hi", twice',
    "@here",
    "two\nlines",
    "a\ttab",
    "Größe",
    "蜂",
    "🐝",
    "007",
    "silent",
]
MATRICES = ["laplacian", "adjacency", "denoised", "latent", "uncertainty"]
VECTORS = ["degrees", "offsets", "communities"]
SVG = "{http://www.w3.org/2000/svg}"


def counts(*shape):
    """Nodes in pairs that share a latent signal. The last never fires, so it is left out of the fit."""
    rng = np.random.default_rng(0)
    *trials, nodes, signals = shape
    latent = np.repeat(rng.normal(size=(*trials, nodes // 2, signals)), 2, axis=-2)
    values = rng.poisson(np.exp(1 + 0.7 * latent + 0.3 * rng.normal(size=shape))).astype(float)
    values[..., -1, :] = 0
    values[..., 0, 1] = np.nan
    return values


def submit(server, values, **params):
    data = np.where(np.isnan(values), None, values).tolist()
    job = server.request("POST", "/v1/jobs?wait=120", json={"data": data, "node_names": NAMES, **params}).json()
    assert job["status"] == "succeeded", job
    return job


@pytest.fixture(scope="module")
def job(server):
    return submit(server, counts(len(NAMES), 150))


@pytest.fixture(scope="module")
def trial_job(server):
    return submit(server, counts(3, len(NAMES), 40), per_trial=True)


def fetch(server, job, result, **query):
    path = f"/v1/datasets/{job['dataset']}/values" if result == "values" else f"/v1/jobs/{job['id']}/{result}"
    return server.get(path, **query)


def stream(*request, **query):
    return io.BytesIO(fetch(*request, **query).content)


def table(file, **options):
    return pd.read_csv(file, dtype={"node": str, "source": str, "target": str}, **options)


def numbers(answer):
    return np.array(answer["values"], dtype=float)


def test_json_holds_the_input_and_a_laplacian(server, job):
    assert_array_equal(numbers(fetch(server, job, "values").json()), counts(len(NAMES), 150))
    laplacian, adjacency, degrees = (
        numbers(fetch(server, job, r).json()) for r in ["laplacian", "adjacency", "degrees"]
    )
    assert_array_equal(laplacian, np.diag(degrees) - adjacency)
    assert_allclose(laplacian, nx.laplacian_matrix(nx.from_numpy_array(adjacency)).toarray(), rtol=1e-12)
    assert adjacency[0].argmax() == 1


@pytest.mark.parametrize("result", [*MATRICES, *VECTORS, "values"])
@pytest.mark.parametrize("which", ["job", "trial_job"])
def test_arrays_read_back(server, request, which, result):
    job = request.getfixturevalue(which)
    answer = fetch(server, job, result).json()
    values = numbers(answer)
    has_trials = which == "trial_job"
    assert answer["nodes"] == NAMES
    assert values.ndim == has_trials + (1 if result in VECTORS else 2)

    assert_array_equal(np.load(stream(server, job, result, format="npy")), values, strict=True)

    for name, separator in [("csv", ","), ("tsv", "\t")]:
        frame = table(stream(server, job, result, format=name, escape="false"), sep=separator)
        if has_trials:
            assert list(frame.pop("trial")) == [k for k in range(3) for _ in NAMES]
        assert list(frame.pop("node")) == NAMES * (3 if has_trials else 1)
        assert_array_equal(frame.to_numpy(float).reshape(values.shape), values)
        if result not in VECTORS:
            assert list(frame.columns) == answer.get("signals", NAMES)

    mat = scipy.io.loadmat(stream(server, job, result, format="mat"), squeeze_me=True)
    assert_array_equal(mat["data" if result == "values" else result], values, strict=True)
    for axis in answer.keys() - {"values"}:
        assert list(mat[axis]) == answer[axis]

    one = values[2] if has_trials else values
    text = fetch(server, job, result, format="mtx", trial=2 if has_trials else None).content
    market = scipy.io.mmread(io.BytesIO(text))
    assert_array_equal(market.toarray() if scipy.sparse.issparse(market) else market, one.reshape(len(NAMES), -1))
    comments = [line.split(" ", 3)[3] for line in text.decode().split("\n") if line.startswith("% nodes ")]
    assert [json.loads(comment) for comment in comments] == NAMES


def test_answers_keep_to_the_contract(server, job, trial_job):
    contract = schemathesis.openapi.from_url(f"{server.url}/openapi.yaml")
    baseline = submit(server, counts(len(NAMES), 40), method="cgl")
    for result in [*MATRICES, *VECTORS, "edges", "history", "graph", "heatmap", "archive", "nodes", "values"]:
        operation = contract["/v1/datasets/{id}/values" if result == "values" else f"/v1/jobs/{{id}}/{result}"]["GET"]
        definition = operation.definition.raw
        for each in [job, trial_job] if result in MATRICES[2:] else [job, trial_job, baseline]:
            operation.validate_response(fetch(server, each, result))
        for media in definition["responses"]["200"]["content"]:
            reply = server.request("GET", fetch(server, job, result).request.path_url, headers={"Accept": media})
            assert reply.headers["Content-Type"].split(";")[0] == media


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_octave_reads_mat(server, trial_job, tmp_path):
    (tmp_path / "in.mat").write_bytes(fetch(server, trial_job, "denoised", format="mat").content)
    script = (
        "load in.mat; disp(jsonencode(struct('nodes', {nodes}, 'size', size(denoised), 'cell', denoised(3, 2, 5))))"
    )
    run = subprocess.run(["octave", "-qf", "--eval", script], cwd=tmp_path, capture_output=True, check=True)
    cell = fetch(server, trial_job, "denoised").json()["values"][2][1][4]
    assert json.loads(run.stdout) == {"nodes": NAMES, "size": [3, len(NAMES), 40], "cell": pytest.approx(cell)}


READERS = {
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "cytoscape": lambda file: nx.cytoscape_graph(json.load(file)),
}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("filters", [{}, {"top": 4}, {"min_z": 2}])
def test_networkx_reads_the_graph(server, job, name, filters):
    graph = READERS[name](stream(server, job, "graph", format=name, **filters))
    edges = fetch(server, job, "edges", **filters).json()["edges"]
    assert type(graph) is nx.Graph
    assert list(graph) == NAMES
    assert graph.number_of_edges() == len(edges) > 0
    for edge in edges:
        found = graph.edges[edge["source"], edge["target"]]
        assert (found["weight"], found["z"]) == (edge["weight"], edge["z"])
    for attribute, result in zip(["degree", "offset", "community"], VECTORS, strict=True):
        assert [value for _, value in graph.nodes(data=attribute)] == fetch(server, job, result).json()["values"]


def test_edge_table_is_the_adjacency(server, job):
    frame = table(stream(server, job, "edges", format="csv", escape="false"))
    assert set(frame.pop("type")) == {"Undirected"}
    assert frame.to_dict("records") == fetch(server, job, "edges").json()["edges"]
    graph = nx.from_pandas_edgelist(frame, edge_attr="weight")
    graph.add_nodes_from(NAMES)
    assert_array_equal(nx.to_numpy_array(graph, NAMES), numbers(fetch(server, job, "adjacency").json()))


def test_communities_are_as_modular_as_those_of_networkx(server, repo):
    job = server.fit(repo / "examples/meadow.csv")
    graph = nx.read_graphml(stream(server, job, "graph", format="graphml"))
    ours = nx.utils.groups(dict(graph.nodes(data="community"))).values()
    theirs = [nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=seed)) for seed in range(10)]
    assert nx.community.modularity(graph, ours) >= max(theirs) - 0.01


def assert_centralities_are_those_of_networkx(nodes, edges):
    graph = nx.Graph()
    graph.add_nodes_from(node["node"] for node in nodes)
    for edge in edges:
        graph.add_edge(edge["source"], edge["target"], strength=abs(edge["weight"]), length=1 / abs(edge["weight"]))
    expected = {
        "degree": dict(graph.degree(weight="strength")),
        "edges": dict(graph.degree()),
        "betweenness": nx.betweenness_centrality(graph, weight="length"),
        "closeness": nx.closeness_centrality(graph, distance="length"),
        "eigenvector": nx.eigenvector_centrality(graph, weight="strength", tol=1e-13, max_iter=100_000),
    }
    for name, values in expected.items():
        assert_allclose([node[name] for node in nodes], list(values.values()), atol=1e-7, err_msg=name)
    assert max(expected["betweenness"].values()) > 0


@pytest.mark.parametrize("params", [{}, {"method": "gls1", "alpha": 2}, {"method": "glen-signed"}])
def test_centralities_are_those_of_networkx(server, repo, params):
    job = server.fit(repo / "examples/meadow.csv", **params)
    assert_centralities_are_those_of_networkx(*(fetch(server, job, name).json()[name] for name in ["nodes", "edges"]))


def test_svg_keeps_names_as_text(server, job):
    picture = ElementTree.parse(stream(server, job, "graph", format="svg", top=5))
    assert sorted(text.text for text in picture.find(f"{SVG}g[@id='labels']")) == sorted(NAMES)
    assert len(picture.findall(f".//{SVG}line")) == 5
    assert not picture.findall(f".//{SVG}b")


def test_archive_has_the_files_of_glen_fit_and_of_the_routes(server, glen_bin, repo, tmp_path):
    source = repo / "tests/fixtures/inputs/formula-names.csv"
    job = server.fit(source)
    subprocess.run([glen_bin, "fit", source, "--out", tmp_path], check=True, capture_output=True)
    archive = zipfile.ZipFile(stream(server, job, "archive"))
    assert sorted(archive.namelist()) == sorted(path.name for path in tmp_path.iterdir())
    for name in set(archive.namelist()) - {"summary.json"}:
        assert archive.read(name) == (tmp_path / name).read_bytes(), name
        result, extension = name.split(".")
        assert archive.read(name) == fetch(server, job, result, format=extension.replace("txt", "text")).content, name
    for text in [archive.read("summary.json"), (tmp_path / "summary.json").read_bytes()]:
        summary = json.loads(text)
        assert summary["input"]["sha256"] == hashlib.sha256(source.read_bytes()).hexdigest()
        assert (summary["params"], summary["version"]) == (job["params"], job["version"])
        assert summary["edges"] == len(table(archive.open("edges.csv")))
    nodes = table(archive.open("nodes.csv"))
    assert list(nodes["degree"]) == fetch(server, job, "degrees").json()["values"]
    assert nodes["node"][0] == "'=1+1"
