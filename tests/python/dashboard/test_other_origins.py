"""The scripts of `docs/api.md`, in a page on another origin than the server's."""

import functools
import re
import threading
from collections.abc import Callable, Iterator
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import pytest
from playwright.sync_api import Browser, Page, expect

SECRET = "a-secret-that-is-long-enough"


def example(repo: Path, language: str) -> str:
    (block,) = re.findall(rf"```{language}\n(.*?)```", (repo / "docs/api.md").read_text(), re.DOTALL)
    return str(block)


@pytest.fixture
def origin(tmp_path: Path) -> Iterator[str]:
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever).start()
        yield f"http://127.0.0.1:{site.server_port}"
        site.shutdown()


@pytest.fixture
def open_page(browser: Browser, repo: Path, origin: str, tmp_path: Path) -> Iterator[Callable[[str], Page]]:
    def calling(server: str) -> Page:
        (tmp_path / "index.html").write_text(example(repo, "html").replace("http://localhost:8080", server))
        page = context.new_page()
        page.goto(origin)
        return page

    with browser.new_context() as context:
        yield calling


@pytest.mark.parametrize(
    ("is_listed", "server_key", "typed_key", "shown"),
    [
        (True, "", "", None),
        (True, SECRET, SECRET, None),
        (True, SECRET, "", "needs a key"),
        (False, "", "", "Failed to fetch"),
        (False, SECRET, SECRET, "Failed to fetch"),
    ],
)
def test_the_page_shows_a_laplacian_only_with_a_listed_origin_and_the_key(
    start_server: Callable[..., Any],
    open_page: Callable[[str], Page],
    repo: Path,
    origin: str,
    is_listed: bool,
    server_key: str,
    typed_key: str,
    shown: str | None,
) -> None:
    keys = f"lab:{server_key}" if server_key else ""
    page = open_page(start_server("--allowed-origins", origin if is_listed else "", "--api-keys", keys).url)
    page.get_by_label("Key").fill(typed_key)
    page.get_by_label("Table").set_input_files(repo / "examples/meadow.csv")
    matrix = re.compile(r"^([^\t]+(\t-?\d+\.\d{3}){24}\n?){24}$")
    expect(page.locator("#output")).to_contain_text(shown or matrix)


def test_an_event_source_follows_a_job_only_where_there_are_no_keys(
    start_server: Callable[..., Any], open_page: Callable[[str], Page], repo: Path, origin: str
) -> None:
    follow = f"""([server, job]) => new Promise((resolve) => {{
        const show = (record) => record.finished_at && resolve([record.status, events.readyState]);
        {example(repo, "js")}
        events.onerror = () => resolve(["refused", events.readyState]);
    }})"""
    closed = 2
    for keys, outcome in [("", "succeeded"), (f"lab:{SECRET}", "refused")]:
        server = start_server("--allowed-origins", origin, "--api-keys", keys)
        file, key = (repo / "examples/meadow.csv").read_bytes(), {"Authorization": f"Bearer {SECRET}"}
        job = server.request("POST", "/v1/jobs", data=file, headers=key).json()
        assert open_page(server.url).evaluate(follow, [server.url, job]) == [outcome, closed]
