"""What the dashboard stores, how it shows that, and what its deletions leave."""

from pathlib import Path

from playwright.sync_api import Page, expect

from .steps import button, start

TABLE = [[1, 2, 3, 5], [3, 1, 2, 4]]


def test_deleting_a_job_with_its_data_leaves_none_of_its_tables(page: Page, start_server) -> None:
    server = start_server()
    polls: list[str] = []
    page.on("request", lambda request: "/v1/jobs?" in request.url and polls.append(request.url))
    page.goto(server.url)
    job = start(page, server, "Try the example")
    assert server.get(f"/v1/datasets/{job['dataset']}").json()["temporary"]
    assert polls and all("brief=true" in url for url in polls)

    page.get_by_role("link", name="Data sets").click()
    expect(page.locator("#datasets tbody tr")).to_have_count(3)
    expect(page.locator("#datasets tr", has_text="samples.csv")).to_contain_text("A table about the samples")
    button(page, "Delete counts.csv").click()
    expect(page.locator("#delete-temporary")).to_be_visible()
    expect(page.get_by_label("Also delete its data")).to_be_checked()
    button(page, "Delete job").click()
    expect(page.locator("#quota-words")).to_have_text("0 B of 100 GB in use")
    assert server.get("/v1/datasets").json()["datasets"] == []


def test_the_list_gives_sizes_and_the_quota_and_deletes(page: Page, start_server, repo: Path) -> None:
    server = start_server("--workers", "0", "--max-stored-bytes", "20MB")
    oldest = server.upload(repo / "examples/meadow.csv", name="<b>plots</b>")
    for _ in range(49):
        server.request("POST", "/v1/datasets", json={"data": TABLE})
    job = server.request("POST", "/v1/jobs", json={"data": TABLE, "name": "waiting"}).json()
    page.goto(f"{server.url}/#/datasets")
    expect(page.locator("#quota-words")).to_contain_text("kB of 20 MB in use")
    rows = page.locator("#datasets tbody tr")
    expect(rows).to_have_count(50)
    button(page, "Show older data sets").click()
    expect(rows.last.get_by_role("link")).to_have_text("<b>plots</b> (meadow.csv)")
    expect(rows.last).to_contain_text(f"{oldest['stored_bytes'] / 1000:.3g} kB")

    rows.first.get_by_role("button").click()
    button(page, "Delete data set").click()
    expect(page.locator("#datasets-card .error")).to_contain_text(job["id"])
    for answer, left in [("Keep it", 51), ("Delete data set", 50)]:
        rows.last.get_by_role("button").click()
        button(page, answer).click()
        expect(rows).to_have_count(left)
    assert oldest["id"] not in server.get("/v1/datasets", limit=100).text

    # Data that were not uploaded on the page stay unless the box is ticked.
    button(page, "Cancel waiting").click()
    button(page, "Delete waiting").click()
    expect(page.locator("#delete-dialog")).to_be_visible()
    expect(page.locator("#delete-temporary")).to_be_hidden()
    button(page, "Delete job").click()
    expect(page.locator("#jobs li")).to_have_count(0)
    assert server.get(f"/v1/datasets/{job['dataset']}").ok
