"""The results of a study with signs, groups, covariates and attributes, read back by other people's libraries."""

import io
import json
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pypdf
import pytest
import requests
import schemathesis
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

SVG = "{http://www.w3.org/2000/svg}"
NOTO = {"NotoSans", "NotoSans-Bold"}
POSITIVE, NEGATIVE = (0x21, 0x66, 0xAC), (0xD6, 0x40, 0x2B)


@pytest.fixture(scope="module")
def study(server, repo):
    folder = repo / "examples/plankton"
    files = {"file": "counts.csv", "samples": "samples.csv", "node_attributes": "taxonomy.csv"}
    fields = {"method": "glen-signed", "covariates": "ph", "group": "season", "hidden_factors": 1, "nodes": "auto"}
    parts = {field: (name, (folder / name).read_bytes()) for field, name in files.items()}
    job = server.request("POST", "/v1/jobs?wait=300", files=parts, data=fields).json()
    assert job["status"] == "succeeded", job
    return Results(server, job)


class Results:
    def __init__(self, server, job):
        self.server = server
        self.job = job

    def reply(self, name, **query):
        return self.server.get(f"/v1/jobs/{self.job['id']}/{name}", **query)

    def json(self, name, **query):
        return self.reply(name, **query).json()

    def file(self, name, **query):
        return io.BytesIO(self.reply(name, **query).content)

    def page(self, name, **query):
        return pypdf.PdfReader(self.file(name, format="pdf", **query), strict=True).pages[0]

    def table(self, name, **query):
        return pd.read_csv(self.file(name, format="csv", **query))


def embedded_fonts(page):
    """The names of a PDF's fonts, each of which must be in the file."""
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    descriptors = [font["/DescendantFonts"][0].get_object()["/FontDescriptor"] for font in fonts]
    assert all("/FontFile2" in descriptor or "/FontFile3" in descriptor for descriptor in descriptors)
    return {descriptor["/FontName"].split("+")[-1] for descriptor in descriptors}


def named(server, names):
    """A quick fit of nodes with these names."""
    data = np.random.default_rng(0).poisson(5, size=(len(names), 40)).tolist()
    job = server.request("POST", "/v1/jobs?wait=60", json={"data": data, "node_names": names, "method": "cgl"}).json()
    return Results(server, job)


def test_every_result_keeps_to_the_contract(server, study):
    contract = schemathesis.openapi.from_url(f"{server.url}/openapi.yaml")
    edge = study.json("edges")["edges"][0]
    results = study.json("results")["results"]
    assert {"differences", "coefficients", "loadings", "probability"} <= {result["name"] for result in results}
    contract["/v1/jobs/{id}/results"]["GET"].validate_response(study.reply("results"))
    for result in results:
        query = {name: edge[name] for name in result["required"]}
        for more in [{}, {"group": edge["group"]}] if "group" in result["options"] else [{}]:
            reply = study.reply(result["name"], **query, **more)
            contract[f"/v1/jobs/{{id}}/{result['name']}"]["GET"].validate_response(reply)
    contract["/v1/jobs/{id}/graph"]["GET"].validate_response(study.reply("graph", of="differences", color_by="offset"))


@pytest.mark.parametrize("fdr", [None, 0.01, 1])
def test_edges_matrices_and_summary_agree(study, fdr):
    edges = study.table("edges", fdr=fdr)
    answer = study.json("adjacency", fdr=fdr)
    adjacency = np.load(study.file("adjacency", format="npy", fdr=fdr))
    laplacian = scipy.io.loadmat(study.file("laplacian", format="mat", fdr=fdr), squeeze_me=True)
    probability = np.load(study.file("probability", format="npy"))
    assert list(laplacian["groups"]) == answer["groups"]
    assert edges.q.max() <= (fdr or 0.1)
    assert edges.weight.abs().is_monotonic_decreasing
    for layer, group in enumerate(answer["groups"]):
        own = edges[edges.group == group]
        graph = nx.from_pandas_edgelist(own, edge_attr=["weight", "probability"])
        graph.add_nodes_from(answer["nodes"])
        assert_array_equal(nx.to_numpy_array(graph, answer["nodes"]), adjacency[layer])
        listed = nx.to_numpy_array(graph, answer["nodes"], weight="probability")
        assert_array_equal(listed, np.where(adjacency[layer] != 0, probability[layer], 0))
        assert_allclose(laplacian["laplacian"][layer], np.diag(np.abs(adjacency[layer]).sum(0)) - adjacency[layer])
    if fdr is None:
        summary = study.job["summary"]
        assert (len(edges), (edges.weight < 0).sum()) == (summary["edges"], summary["negative_edges"])
        assert summary["negative_edges"] > 0
        assert len(study.table("differences")) == summary["differences"] > 0


READERS = {
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "cytoscape": lambda file: nx.cytoscape_graph(json.load(file)),
}


@pytest.mark.parametrize("name", READERS)
def test_networkx_reads_signs_groups_and_attributes(study, repo, name):
    edges = study.json("edges")["edges"]
    graph = READERS[name](study.file("graph", format=name))
    found = {(frozenset([a, b]), data["group"], data["weight"], data["q"]) for a, b, data in graph.edges(data=True)}
    assert found == {(frozenset([e["source"], e["target"]]), e["group"], e["weight"], e["q"]) for e in edges}
    taxonomy = pd.read_csv(repo / "examples/plankton/taxonomy.csv", index_col=0)
    assert dict(graph.nodes(data="phylum")) == taxonomy.phylum.to_dict()
    assert type(READERS[name](study.file("graph", format=name, group=edges[0]["group"]))) is nx.Graph
    assert READERS[name](study.file("graph", format=name, top=0)).number_of_edges() == 0


def test_the_archive_has_the_studys_results(study):
    archive = zipfile.ZipFile(study.file("archive"))
    for name in ["edges", "nodes", "differences", "coefficients", "probability", "loadings"]:
        assert archive.read(f"{name}.csv") == study.reply(name, format="csv").content
    assert "denoised.csv" not in archive.namelist()
    looser = zipfile.ZipFile(study.file("archive", fdr=0.5))
    assert looser.read("edges.csv") == study.reply("edges", format="csv", fdr=0.5).content
    assert [json.load(each.open("summary.json")).get("fdr_of_files") for each in (archive, looser)] == [None, 0.5]


def test_the_methods_paragraph_follows_the_settings(server, study):
    text = study.reply("methods", fdr=0.05).text
    paragraph, references = text.split("\n\nReferences\n")
    edges = study.table("edges", fdr=0.05)
    assert edges.group.nunique() > 1
    for group, own in edges.groupby("group"):
        assert f"{len(own)} edges ({(own.weight < 0).sum()} negative) for {group}" in paragraph
    for words in ["glen-signed", "ranks", "adjusted for ph", "1 hidden factor", "season", "rate of 0.05"]:
        assert words in paragraph
    assert all(entry.split()[0] in paragraph for entry in references.strip().split("\n\n"))
    baseline = named(server, ["a", "b", "c"]).reply("methods").text
    assert "Egilmez" in baseline
    assert not any(words in baseline for words in ["false discovery", "adjusted", "Minka", "Poisson"])


def test_a_pdf_has_its_text_its_font_and_its_width(study):
    page = study.page("graph", color_by="phylum", width_mm=170)
    assert page.mediabox.width == pytest.approx(170 / 25.4 * 72, abs=0.1)
    nodes = study.table("nodes")
    text = page.extract_text()
    assert all(word in text for word in [*nodes.node, *nodes.phylum, *nodes.group, "Positive", "Negative"])
    assert embedded_fonts(page) == NOTO
    assert not page.images


def test_a_png_has_300_dpi_and_both_signs(study):
    image = Image.open(study.file("graph", format="png", group=study.json("edges")["edges"][0]["group"], width_mm=85))
    assert (image.mode, image.width, image.info["dpi"]) == ("RGB", 1004, pytest.approx((300, 300), abs=0.01))
    above_the_key = np.asarray(image, dtype=int)[: image.height * 3 // 4]
    for colour in [POSITIVE, NEGATIVE]:
        # An edge is its colour on white, at an opacity that follows its weight.
        ink = 255 - np.array(colour)
        opacity = (255 - above_the_key) @ ink / (ink @ ink)
        off_colour = np.abs(255 - above_the_key - opacity[..., None] * ink).max(axis=-1)
        assert ((opacity > 0.5) & (off_colour < 4)).sum() > 1000


def test_a_chosen_node_fades_the_other_edges(study):
    edge = study.json("edges")["edges"][0]
    query = {"group": edge["group"], "node": edge["source"]}
    lines = ElementTree.parse(study.file("graph", format="svg", **query)).findall(f".//{SVG}line")
    lit = [line for line in lines if float(line.get("stroke-opacity")) > 0.3]
    assert 0 < len(lit) == len(study.table("edges", **query)) < len(lines)


def test_long_names_get_a_larger_page_and_are_all_there(server):
    names = [f"Bacteroides thetaiotaomicron {k}" for k in range(60)]
    figure = ElementTree.parse(named(server, names).file("graph", format="svg"))
    assert sorted(text.text for text in figure.find(f"{SVG}g[@id='labels']")) == sorted(names)


def test_the_caption_counts_the_names_that_have_no_room(server):
    names = [f"Bacteroides thetaiotaomicron {k}" for k in range(210)]
    figure = ElementTree.parse(named(server, names).file("graph", format="svg", labels="all"))
    drawn = len(figure.find(f"{SVG}g[@id='labels']"))
    assert f"Names with no room: {210 - drawn}." in " ".join(figure.find(f"{SVG}g[@id='key']").itertext())


def test_greek_and_cyrillic_need_no_system_font_and_a_missing_font_is_admitted(server):
    names = ["Ἀπόλλων", "Пчела", "Größe <b>", "=1+1"]
    page = named(server, names).page("graph")
    assert all(name in page.extract_text() for name in names)
    assert embedded_fonts(page) == NOTO
    assert "No font" not in page.extract_text()
    unassigned = named(server, ["a\U000e0fff", "b", "c"])
    assert "No font" in unassigned.page("graph").extract_text()


def test_chinese_comes_from_a_system_font(server):
    if (
        not shutil.which("fc-list")
        or not subprocess.run(["fc-list", ":lang=zh"], capture_output=True, check=True).stdout
    ):
        pytest.skip("needs a Chinese font, such as Debian's fonts-wqy-microhei")
    names = ["蜜蜂", "fish 鱼", "α 蝴蝶"]
    page = named(server, names).page("graph")
    assert all(name in page.extract_text() for name in names)
    assert embedded_fonts(page) > NOTO
    assert "No font" not in page.extract_text()


def test_a_signed_fit_cannot_start_another(server, study):
    request = {"dataset": study.job["dataset"], "method": "glen", "initial_graph": study.job["id"]}
    reply = requests.post(f"{server.url}/v1/jobs", json=request, timeout=60)
    assert (reply.status_code, reply.json()["parameter"]) == (422, "initial_graph")
