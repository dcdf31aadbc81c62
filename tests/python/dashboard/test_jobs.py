"""Whole paths through the dashboard: from a file to a figure, behind a proxy, with a key, and with hostile names."""

import io
import json
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pandas as pd
import pypdf
import pytest
import requests
from playwright.sync_api import expect

from .steps import (
    SIGNED,
    button,
    choose,
    download,
    drawn_edges,
    drawn_names,
    drop,
    field,
    settle,
    start,
    wait_for_result,
)

KEY = "a-key-for-the-browser-test"
MARKUP = ["<img src=x onerror=alert(1)>", "<b>x</b>", "a&amp;b", "</text><script>", "it's"]


def pdf_text(path):
    (sheet,) = pypdf.PdfReader(io.BytesIO(path.read_bytes())).pages
    return sheet.extract_text()


def test_the_oaks_adjusted_for_their_tree_become_a_pdf(page, server, real_data):
    page.goto(server.url)
    page.locator("#file").set_input_files(real_data / "oaks_counts.txt")
    expect(page.locator("#node-names")).to_contain_text("b_OTU_1045")
    expect(page.locator("#sample-names")).to_contain_text("A1.02")
    page.get_by_label(SIGNED).check()
    field(page, "Samples table").set_input_files(real_data / "oaks_samples.csv")
    expect(page.get_by_text("116 of 116 rows matched by name")).to_be_visible()
    field(page, "Adjust for tree").check()
    job = start(page, server)

    assert job["params"]["covariates"] == ["tree"]
    assert drawn_edges(page) == job["summary"]["edges"] > 30
    page.locator("#covariate").select_option("tree=susceptible")
    expect(page.locator(".effect.clear", has_text="E_alphitoides")).to_have_count(1)
    field(page, "Hide isolated nodes").check()
    settle(page)
    heaviest = server.get(f"/v1/jobs/{job['id']}/edges", top=1).json()["edges"][0]
    assert heaviest["source"] in pdf_text(download(page, "Figure as PDF"))
    expect(page.locator("#methods")).to_contain_text("tree")


def test_a_study_with_three_tables_becomes_a_pdf(page, server, plankton):
    page.goto(server.url)
    drop(page.locator("h1"), "counts.csv", (plankton / "counts.csv").read_text())
    expect(page.locator("#shape")).to_have_text("28 nodes × 600 samples")
    page.get_by_label(SIGNED).check()
    drop(field(page, "Samples table"), "samples.csv", (plankton / "samples.csv").read_text() + "spare,spring,7,1\n")
    drop(field(page, "Node attributes"), "taxonomy.csv", (plankton / "taxonomy.csv").read_text())
    expect(page.locator(".status:not(:empty)")).to_have_text(
        ["600 of 601 rows matched by name", "28 of 28 rows matched by name"]
    )
    for box in ["Adjust for ph", "Adjust for season", "Take litres as the depth"]:
        field(page, box).check()
    expect(field(page, "Depth or duration")).to_have_value("samples:litres")
    job = start(page, server)

    assert job["params"]["covariates"] == ["ph", "season"]
    assert job["params"]["exposure"] == "samples:litres"
    page.get_by_label("Colour by").select_option("phylum")
    expect(page.locator("#legend")).to_contain_text("Rotifera")
    text = pdf_text(download(page, "Figure as PDF"))
    taxonomy = pd.read_csv(plankton / "taxonomy.csv")
    assert [name for name in [*taxonomy["genus"], *taxonomy["phylum"]] if name not in text] == []
    assert page.locator("#methods").text_content() == server.get(f"/v1/jobs/{job['id']}/methods").text.strip()


def test_upload_run_thin_and_download(page, server, repo):
    table = pd.read_csv(repo / "examples/meadow.csv", index_col=0)
    page.goto(server.url)
    choose(page, "plots.csv", table.T.to_csv().encode())
    expect(page.locator("#shape")).to_have_text(f"{table.shape[0]:,} nodes × {table.shape[1]:,} samples")
    button(page, "Swap nodes and samples").click()
    expect(page.locator("#shape")).to_have_text(f"{table.shape[1]:,} nodes × {table.shape[0]:,} samples")
    button(page, "Swap nodes and samples").click()
    expect(page.locator("#shape")).to_have_text(f"{table.shape[0]:,} nodes × {table.shape[1]:,} samples")
    expect(page.locator("#read-as")).to_contain_text("whole numbers")
    expect(page.locator("#corner tbody tr").first.locator("td").first).to_have_text(str(table.iloc[0, 0]))
    button(page, "Run").click()

    wait_for_result(page)
    job = page.url.split("/")[-1]
    edges = pd.DataFrame(server.get(f"/v1/jobs/{job}/edges").json()["edges"])
    expect(page.locator("#jobs [aria-current]")).to_contain_text(f"{len(edges)} edges")
    assert sorted(page.locator(".graph text").all_text_contents()) == sorted(table.index)

    before = drawn_edges(page)
    page.get_by_label("Edges shown").fill("30")
    shown = drawn_edges(page)
    assert 0 < shown < before
    expect(page.locator("#shown")).to_contain_text(f"{shown} of {len(edges)} edges")
    expect(page.locator("#edges tbody tr")).to_have_count(shown)
    assert list(pd.read_csv(download(page, "Graph as shown as CSV"))["source"]) == list(edges["source"][:shown])
    assert len(pd.read_csv(download(page, "Edges as CSV"))) == len(edges)

    page.get_by_label("Edges by").select_option("min_z")
    expect(page.locator("#z-note")).to_be_visible()
    for _ in range(4):
        page.get_by_label("Edges shown").press("ArrowLeft")
    expect(page.locator("#shown")).to_contain_text("z ≥ 2")
    assert drawn_edges(page) == (edges["z"] >= 2).sum() == len(pd.read_csv(download(page, "Graph as shown as CSV")))


def test_the_example_takes_one_click_and_its_curl_command_repeats_it(page, server):
    page.goto(server.url)
    first = start(page, server, "Try the example")["id"]
    expect(page.locator(".graph")).to_have_count(2)
    run = subprocess.run(["sh", "-c", page.locator("#curl").text_content()], capture_output=True, check=True)
    second = json.loads(run.stdout)["id"]
    assert first != second
    assert server.get(f"/v1/jobs/{first}/edges").text == server.get(f"/v1/jobs/{second}/edges").text


def test_markup_in_names_stays_text(page, server):
    def no_markup():
        settle(page)
        expect(page.locator("body").locator("b, i, u, script, img[src=x]")).to_have_count(0)

    rng = np.random.default_rng(0)
    signals = [f"<i>{k}</i>" for k in range(120)]
    values = rng.normal(size=(5, 120))
    values[1] += 2 * values[0]
    samples = pd.DataFrame({"<u>arm</u>": ["<b>1</b>", "<b>2</b>"] * 60, "<u>a,b</u>": rng.normal(size=120)}, signals)
    attributes = pd.DataFrame({"<u>kind</u>": ["<i>p</i>"] * 2 + ["<i>q</i>"] * 3}, MARKUP)
    page.goto(server.url)
    choose(page, "<u>file.csv", pd.DataFrame(values, MARKUP, signals).to_csv().encode())
    expect(page.locator("#corner tbody th")).to_have_text(MARKUP)
    page.get_by_label(SIGNED).check()
    drop(field(page, "Samples table"), "<u>samples.csv", samples.to_csv())
    drop(field(page, "Node attributes"), "<u>nodes.csv", attributes.to_csv())
    field(page, "Compare groups by <u>arm</u>").check()
    field(page, "Adjust for <u>a,b</u>").check()
    page.get_by_text("Settings", exact=True).click()
    field(page, "Name").fill(MARKUP[0])
    no_markup()
    start(page, server)

    expect(page.locator("h1")).to_have_text(MARKUP[0])
    assert drawn_names(page) == sorted(2 * MARKUP)
    page.get_by_label("Colour by").select_option("<u>kind</u>")
    expect(page.locator("#legend button")).to_have_count(2)
    no_markup()
    button(page, "<b>2</b>").click()
    expect(page.locator(".graph")).to_have_count(1)
    page.get_by_label("Find a node").fill("<b>")
    page.keyboard.press("Enter")
    expect(page.locator("#node-card h3")).to_have_text("<b>x</b>")
    page.locator("#node-card .weight").first.click()
    expect(page.locator("#scatter-facts")).to_contain_text("60 samples")
    expect(page.locator("#scatter-title")).to_have_text(f"{MARKUP[0]} and {MARKUP[1]}")
    no_markup()


@pytest.fixture
def proxy(server):
    """The address of the server under a sub-path, and a list of the requests that went outside it."""
    strays = []

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith("/lab/glen/"):
                strays.append(self.path)
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            url = server.url + self.path.removeprefix("/lab/glen")
            reply = requests.request(self.command, url, data=body, headers=dict(self.headers), timeout=300)
            self.send_response(reply.status_code)
            for name, value in reply.headers.items():
                if name.lower() not in ["content-length", "content-encoding", "transfer-encoding"]:
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.content)

        do_GET = do_POST = do_DELETE = forward

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/lab/glen/", strays
        listener.shutdown()


def test_it_works_under_a_sub_path(page, server, proxy):
    url, strays = proxy
    page.goto(url)
    start(page, server, "Try the example")
    assert download(page, "Figure as PNG").read_bytes().startswith(b"\x89PNG")
    expect(page.locator("#curl")).to_contain_text(f"{url}v1/jobs")
    page.get_by_role("link", name="Run again").click()
    expect(field(page, "Adjust for ph")).to_be_checked()
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/healthz", exact=True)).to_be_visible()
    assert strays == []


def test_progress_cancel_and_delete(page, start_server, repo):
    server = start_server()
    dataset = server.upload(repo / "examples/meadow.csv")
    endless = {"dataset": dataset["id"], "method": "glen", "max_iterations": 100_000, "name": "endless"}
    page.goto(server.url)
    server.request("POST", "/v1/jobs", json=endless)
    page.get_by_role("link", name="endless").click()
    expect(page.locator("#job-step")).to_contain_text("iteration")
    expect(page.get_by_label("Progress of endless")).to_be_visible()
    button(page, "Cancel endless").click()
    expect(page.locator("#job-state")).to_contain_text("cancelled")
    button(page, "Delete").click()
    page.get_by_label("Also delete its data").check()
    button(page, "Delete job").click()
    expect(page.locator("#jobs li")).to_have_count(0)
    assert server.get("/v1/datasets").json()["datasets"] == []


def test_a_key_is_asked_for_and_used(page, start_server):
    page.goto(start_server("--api-keys", f"lab:{KEY}").url)
    page.get_by_label("API key").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.locator("#key-error")).to_be_visible()
    page.get_by_label("API key").fill(KEY)
    page.keyboard.press("Enter")
    button(page, "Try the example").click()
    wait_for_result(page)
    assert download(page, "Edges as CSV").read_text().startswith("group,source,target,weight")
    assert download(page, "Figure as PDF").read_bytes().startswith(b"%PDF")
    assert KEY not in page.content() + page.url


def test_the_contract_can_be_browsed_offline(page, server):
    page.goto(f"{server.url}/docs")
    page.get_by_text("/healthz", exact=True).click()
    button(page, "Try it out").click()
    button(page, "Execute").click()
    expect(page.locator(".live-responses-table .response-col_status").last).to_have_text("200")
