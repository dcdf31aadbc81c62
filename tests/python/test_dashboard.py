"""Uses the dashboard in a real Chromium."""

import io
import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

KEY = "a-key-for-the-browser-test"
MARKUP = ["<img src=x onerror=alert(1)>", "<b>x</b>", "a&amp;b", "</text><script>", "it's"]

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "The dashboard's tests need chromium on PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def page(browser):
    """A page that fails its test on a script error, a breach of the security policy, an alert or a foreign request."""
    faults = []
    with browser.new_context(viewport={"width": 1400, "height": 900}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        # Chromium logs every 4xx answer as an error, and several tests provoke one.
        page.on(
            "console", lambda line: line.type == "error" and "status of 4" not in line.text and faults.append(line.text)
        )
        page.on("request", lambda r: re.match(r"https?://(?!127\.0\.0\.1:)", r.url) and faults.append(r.url))
        yield page
    assert faults == []


@pytest.fixture(scope="module")
def meadow(server, repo):
    return server.fit(repo / "examples/meadow.csv")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, name, content):
    page.locator("#file").set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def drawn_edges(page):
    """The edges in the picture, after the frame that is due."""
    page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
    return (
        page.locator("#graph .edges")
        .first.evaluate("g => [...g.children].map(p => p.getAttribute('d')).join('')")
        .count("M")
    )


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path()


def wait_for_result(page):
    expect(page.locator("#graph text").first).to_be_visible()
    expect(page.locator("canvas")).to_have_count(3)
    expect(page.locator("[aria-busy=true], .error:visible")).to_have_count(0)


def open_job(page, server, job):
    page.goto(f"{server.url}/#/jobs/{job['id']}")
    wait_for_result(page)


def test_upload_run_thin_and_download(page, server, repo):
    table = pd.read_csv(repo / "examples/meadow.csv", index_col=0)
    page.goto(server.url)
    choose(page, "plots.csv", table.T.to_csv().encode())
    expect(page.locator("#shape")).to_have_text(f"{table.shape[1]:,} nodes × {table.shape[0]:,} signals")
    button(page, "Flip rows and columns").click()
    expect(page.locator("#shape")).to_have_text(f"{table.shape[0]:,} nodes × {table.shape[1]:,} signals")
    expect(page.locator("#read-as")).to_contain_text("Poisson")
    expect(page.locator("#corner tbody tr").first.locator("td").first).to_have_text(str(table.iloc[0, 0]))
    button(page, "Run").click()

    wait_for_result(page)
    job = page.url.split("/")[-1]
    edges = pd.DataFrame(server.get(f"/v1/jobs/{job}/edges").json()["edges"])
    expect(page.locator("#jobs [aria-current]")).to_contain_text(f"{len(edges)} edges")
    assert sorted(page.locator("#graph text").all_text_contents()) == sorted(table.index)

    before = drawn_edges(page)
    page.get_by_label("Edges shown").fill("30")
    shown = drawn_edges(page)
    assert 0 < shown < before
    expect(page.locator("#shown")).to_contain_text(f"{shown} of {len(edges)} edges")
    expect(page.locator("#edges tbody tr")).to_have_count(shown)
    assert list(pd.read_csv(download(page, "Graph as shown as CSV"))["source"]) == list(edges["source"][:shown])
    assert len(pd.read_csv(download(page, "All edges as CSV"))) == len(edges)

    page.get_by_label("Edges by").select_option("z")
    assert drawn_edges(page) == (edges["z"] >= 2).sum() == len(pd.read_csv(download(page, "Graph as shown as CSV")))


def test_the_example_takes_one_click_and_its_curl_command_repeats_it(page, server):
    page.goto(server.url)
    button(page, "Try the example").click()
    wait_for_result(page)
    run = subprocess.run(["sh", "-c", page.locator("#curl").text_content()], capture_output=True, check=True)
    first, second = page.url.split("/")[-1], json.loads(run.stdout)["id"]
    assert first != second
    assert server.get(f"/v1/jobs/{first}/edges").text == server.get(f"/v1/jobs/{second}/edges").text


def test_errors_appear_at_their_cause(page, server, repo):
    page.goto(server.url)
    choose(page, "ragged.csv", b"node,a,b,c\nx,1,2,3\ny,1,2,3,4,5\nz,1,2,3\n")
    expect(page.locator("#file-error")).to_contain_text("3")
    expect(button(page, "Run")).to_be_hidden()

    choose(page, "clean.csv", (repo / "tests/fixtures/inputs/clean.csv").read_bytes())
    page.get_by_text("Settings", exact=True).click()
    expect(page.locator("#file-error")).to_be_hidden()
    page.get_by_label("Tolerance").fill("-1")
    button(page, "Run").click()
    expect(page.locator("label:has([name=tolerance]) + .error")).to_contain_text("tolerance")
    expect(page.get_by_label("Tolerance")).to_be_focused()

    page.goto(f"{server.url}/#/jobs/unknown")
    expect(page.locator("#job-error")).to_contain_text("unknown")


def test_a_doubt_about_the_guessed_family_reaches_the_job(page, server, repo):
    file = repo / "tests/fixtures/inputs/proportions.csv"
    warnings = server.fit(file)["warnings"]
    page.goto(server.url)
    page.locator("#file").set_input_files(file)
    button(page, "Run").click()
    wait_for_result(page)
    expect(page.locator("#job-warnings li")).to_have_count(len(warnings))
    expect(page.locator("#job-warnings")).to_contain_text("proportions")


def test_markup_in_names_stays_text(page, server):
    table = pd.DataFrame(np.random.default_rng(0).poisson(5, (5, 40)), MARKUP, [f"<i>{k}</i>" for k in range(40)])
    page.goto(server.url)
    choose(page, "<u>file.csv", table.to_csv().encode())
    expect(page.locator("#corner tbody th")).to_have_text(MARKUP)
    expect(page.locator("body").locator("b, i, u, script, img[src=x]")).to_have_count(0)
    page.get_by_text("Settings", exact=True).click()
    page.get_by_label("Name", exact=True).fill(MARKUP[0])
    button(page, "Run").click()
    wait_for_result(page)
    expect(page.locator("h1")).to_have_text(MARKUP[0])
    assert sorted(page.locator("#graph text").all_text_contents()) == sorted(MARKUP)
    page.get_by_label("Find a node").fill("<b>")
    page.keyboard.press("Enter")
    expect(page.locator("#node-card h3")).to_have_text("<b>x</b>")
    expect(page.locator("body").locator("b, i, u, script, img[src=x]")).to_have_count(0)


def test_keyboard_and_pointer(page, server, meadow):
    open_job(page, server, meadow)
    heaviest = server.get(f"/v1/jobs/{meadow['id']}/edges", top=1).json()["edges"][0]
    search = page.get_by_label("Find a node")
    search.press_sequentially(heaviest["source"])
    search.press("Enter")
    expect(page.locator("#node-card button").first).to_contain_text(heaviest["target"])
    search.press("Escape")
    expect(page.locator("#node-card")).to_be_hidden()

    before = drawn_edges(page)
    for key in ["Tab", "Tab", "ArrowLeft"]:
        page.keyboard.press(key)
    assert drawn_edges(page) < before
    page.keyboard.press("Home")
    assert drawn_edges(page) == 0
    page.keyboard.press("End")
    assert drawn_edges(page) == meadow["summary"]["edges"]

    names = page.locator("#graph text")
    for key in ["Tab"] * 4 + ["+"] * 3:
        page.keyboard.press(key)
    expect(names).not_to_have_count(meadow["summary"]["nodes"])
    page.keyboard.press("0")
    expect(names).to_have_count(meadow["summary"]["nodes"])

    x, y = map(float, re.match(r"M(\S+) ([\d.]+)", page.locator("#graph .edges path").last.get_attribute("d")).groups())
    page.locator("#graph").hover(position={"x": x, "y": y})
    expect(page.locator("#node-card button").first).to_be_visible()

    button(page, "Source").press("Enter")
    sources = page.locator("#edges td:first-child").all_text_contents()
    assert sources == sorted(sources, key=str.lower)


def test_heat_maps_are_redrawn_for_other_signals_and_scales(page, server, meadow):
    open_job(page, server, meadow)
    for change in [
        page.get_by_label("Scale each node").check,
        lambda: page.locator("#signal-window").select_option(""),
    ]:
        before = page.locator("#denoised canvas").element_handle()
        pixels = before.evaluate("canvas => canvas.toDataURL()")
        change()
        before.wait_for_element_state("hidden")
        drawn_edges(page)
        assert page.locator("#denoised canvas").evaluate("canvas => canvas.toDataURL()") != pixels


def test_a_narrow_window_needs_no_sideways_scrolling(page, server, meadow):
    page.set_viewport_size({"width": 360, "height": 740})
    open_job(page, server, meadow)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_role("link", name="Run again").click()
    expect(button(page, "Run")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_trial_has_its_own_address(page, server):
    file = io.BytesIO()
    np.save(file, np.random.default_rng(0).poisson(4, (3, 8, 30)))
    job = server.fit(file.getvalue(), per_trial="true")
    open_job(page, server, job)
    page.get_by_label("Trial").select_option("2")
    page.reload()
    wait_for_result(page)
    expect(page.locator("#trial")).to_have_value("2")
    page.get_by_label("Edges shown").press("End")
    edges = server.get(f"/v1/jobs/{job['id']}/edges", trial=2, format="csv")
    assert download(page, "Graph as shown as CSV").read_bytes() == edges.content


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
    with page.expect_response(f"**/v1/datasets/{dataset['id']}"):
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
    assert download(page, "All edges as CSV").read_text().startswith("source,target,weight")
    assert KEY not in page.content() + page.url


def test_the_contract_can_be_browsed_offline(page, server):
    page.goto(f"{server.url}/docs")
    page.get_by_text("/healthz", exact=True).click()
    button(page, "Try it out").click()
    button(page, "Execute").click()
    expect(page.locator(".live-responses-table .response-col_status").last).to_have_text("200")
