"""What a user does on the page, and what they see."""

import re

from playwright.sync_api import expect

SIGNED = "Which depend on each other directly"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, name, content):
    page.locator("#file").set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def drop(target, name, text):
    """Drags a text file from outside the browser, and lets go of it over `target`."""
    files = target.page.evaluate_handle(
        "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }",
        [name, text],
    )
    for event in ["dragover", "drop"]:
        target.dispatch_event(event, {"dataTransfer": files})


def field(page, name):
    return page.get_by_label(name, exact=True)


def settle(page):
    """Waits for every answer, and for the frame that is due."""
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")


def wait_for_result(page):
    expect(page.locator(".graph").first).to_be_visible()
    settle(page)
    expect(page.locator(".error:visible")).to_have_count(0)


def open_job(page, server, job):
    page.goto(f"{server.url}/#/jobs/{job['id']}")
    wait_for_result(page)


def start(page, server, control="Run"):
    """Presses a button that starts a job, and returns the job once its result is shown."""
    before = page.url
    button(page, control).click()
    page.wait_for_url(lambda url: url != before and "#/jobs/" in url)
    wait_for_result(page)
    return server.get("/v1/jobs/" + re.search(r"#/jobs/([\w-]+)", page.url)[1]).json()


def segments(page, paths="path", panel=0):
    """The ends of each edge in a picture, as (x1, y1, x2, y2)."""
    settle(page)
    layer = page.locator(".graph").nth(panel).locator(".edges").last
    outline = "".join(layer.locator(paths).evaluate_all("paths => paths.map((path) => path.getAttribute('d'))"))
    return [tuple(map(float, ends)) for ends in re.findall(r"M(\S+) (\S+?)L(\S+) ([-\d.]+)", outline)]


def drawn_edges(page, paths="path", panel=0):
    return len(segments(page, paths, panel))


def drawn_names(page):
    settle(page)
    return sorted(page.locator(".graph text").all_text_contents())


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path()
