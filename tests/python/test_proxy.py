"""Serves glen under a path of a real nginx, set up as docs/deployment.md says, and uses it there."""

import re
import shutil
import socket
import subprocess
import time
from urllib.parse import urljoin

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

CONFIG = """
daemon off; master_process off; pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
    server {
        listen 127.0.0.1:%d;
        location / { return 404; }
        %s
    }
}
"""


@pytest.fixture(scope="module")
def proxied(server, repo, tmp_path_factory):
    """The address of glen behind nginx, with its last slash."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    assert nginx, "The proxy's tests need nginx."
    manual = (repo / "docs/deployment.md").read_text()
    location = re.search(r"location /glen/ \{.*?\}", manual, re.DOTALL)[0].replace("http://127.0.0.1:8080", server.url)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folder = tmp_path_factory.mktemp("nginx")
    (folder / "nginx.conf").write_text(CONFIG % (port, location))
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        while not (folder / "nginx.pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}/glen/"
        process.terminate()


@pytest.fixture
def page(proxied):
    """A page that fails its test if it asks for anything outside the proxy's path."""
    asked = []
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"]).new_page()
        page.on("request", lambda request: asked.append(request.url))
        yield page
    assert [url for url in asked if url.startswith("http") and not url.startswith(proxied)] == []


def test_a_client_can_follow_the_location_and_every_link(proxied, repo):
    created = requests.post(proxied + "v1/jobs?wait=300", data=(repo / "examples/meadow.csv").read_bytes())
    job = requests.get(urljoin(proxied, created.headers["Location"])).json()
    assert job["status"] == "succeeded"
    for link in job["links"].values():
        assert requests.get(urljoin(proxied, link)).status_code == 200, link


def test_the_dashboard_uploads_fits_and_downloads(page, proxied, repo):
    page.goto(proxied)
    page.locator("#file").set_input_files(repo / "examples/meadow.csv")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.locator(".graph text").first).to_be_visible(timeout=120_000)
    with page.expect_download() as started:
        page.get_by_role("link", name="Graph as shown as CSV").click()
    assert started.value.path().read_text().startswith("source,target,weight")


def test_the_api_browser_calls_the_api(page, proxied):
    page.goto(proxied + "docs#/jobs/list_jobs")
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response(re.compile("/v1/jobs")) as answered:
        page.get_by_role("button", name="Execute").click()
    assert answered.value.ok
