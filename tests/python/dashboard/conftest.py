import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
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


@pytest.fixture(scope="package")
def plankton(repo):
    return repo / "examples/plankton"


@pytest.fixture(scope="package")
def meadow(server, repo):
    return server.fit(repo / "examples/meadow.csv")


def fit_plankton(server, plankton, **fields):
    names = {"file": "counts.csv", "samples": "samples.csv", "node_attributes": "taxonomy.csv"}
    files = {part: (name, (plankton / name).read_bytes()) for part, name in names.items()}
    fields = {"method": "glen-signed", "covariates": "ph", **fields}
    job = server.request("POST", "/v1/jobs?wait=300", files=files, data=fields).json()
    assert job["status"] == "succeeded", job
    return job


@pytest.fixture(scope="package")
def signed(server, plankton):
    return fit_plankton(server, plankton, covariates="ph,season")


@pytest.fixture(scope="package")
def seasons(server, plankton):
    return fit_plankton(server, plankton, group="season")
