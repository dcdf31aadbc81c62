"""A survey's graph, on the screen and as a figure in a browser."""

import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from .steps import button, download, drawn_edges, drawn_names, field, open_job, segments, settle

ITEMS = [f"{trait}{k}" for trait in "ABC" for k in range(1, 5)]
REVERSED = ["A1", "B3", "B4", "C2"]


@pytest.fixture(scope="module")
def survey(server):
    """Three traits of four items on a scale of six, some of them keyed the other way round."""
    random = np.random.default_rng(0)
    tendency = np.repeat(random.normal(size=(600, 3)), 4, axis=1) + random.normal(size=(600, 12))
    answers = pd.DataFrame(np.digitize(tendency, [-1.6, -0.8, 0, 0.8, 1.6]) + 1, columns=ITEMS)
    answers[REVERSED] = 7 - answers[REVERSED]
    texts = [f"Agree with <statement> {item}" for item in ITEMS]
    items = pd.DataFrame({"item": ITEMS, "text": texts, "lat": np.arange(12) // 4, "lon": np.arange(12) % 4})
    samples = pd.DataFrame({"gender": [1, 2] * 300})
    tables = {"file": answers, "node_attributes": items, "samples": samples}
    files = {part: (f"{part}.csv", table.to_csv(index=False)) for part, table in tables.items()}
    fields = {"method": "glen-signed", "nodes": "columns", "group": "gender"}
    job = server.request("POST", "/v1/jobs?wait=300", files=files, data=fields).json()
    assert job["status"] == "succeeded", job
    return job


def label_places(page):
    settle(page)
    script = "texts => texts.map((t) => [t.textContent, +t.getAttribute('x'), +t.getAttribute('y')])"
    return {name: np.array(place) for name, *place in page.locator(".inside text").evaluate_all(script)}


def test_a_survey_is_described_and_laid_out_as_its_figure_is(page, server, survey):
    open_job(page, server, survey)
    expect(page.locator(".panel-name")).to_contain_text(["gender = 1", "gender = 2"])
    button(page, "gender = 2").click()
    assert drawn_names(page) == ITEMS
    field(page, "Describe by").select_option("text")
    lists = page.locator("#descriptions ul").all_text_contents()
    assert lists == ["".join(f"{i}Agree with <statement> {i}" for i in ITEMS if i[0] == trait) for trait in "ABC"]

    field(page, "Layout").select_option("circle")
    places = np.array(list(label_places(page).values()))
    assert np.ptp(np.linalg.norm(places - places.mean(axis=0), axis=1)) < 1
    figure = download(page, "Figure as SVG").read_text()
    assert "Agree with &lt;statement&gt; B2" in figure and "<line " not in figure

    field(page, "Layout").select_option("coordinates")
    places = label_places(page)
    (east, _), (_, north) = places["A2"] - places["A1"], places["A1"] - places["B1"]
    assert east > 50 and north == pytest.approx(east, abs=1)


def test_correlations_take_the_place_of_the_edges(page, server, survey):
    open_job(page, server, survey)
    button(page, "Correlations").click()
    button(page, "gender = 1").click()
    listed = server.get(survey["links"]["correlations"], group="1").json()["correlations"]
    assert drawn_edges(page) == len(listed) >= 18
    assert drawn_edges(page, "path[stroke-dasharray]") == sum(pair["weight"] < 0 for pair in listed)
    expect(page.locator("#shown")).to_contain_text(f"{len(listed)} correlations")
    drawn = json.loads(download(page, "Graph as shown as Cytoscape").read_text())["elements"]["edges"]
    assert [edge["data"]["weight"] for edge in drawn] == [pair["weight"] for pair in listed]
    button(page, "Direct edges").click()
    assert drawn_edges(page) == len(server.get(survey["links"]["edges"], group="1").json()["edges"])


def test_ratings_are_plotted_on_linear_axes(page, server, survey):
    open_job(page, server, survey)
    x1, y1, x2, y2 = segments(page)[-1]
    page.locator(".graph").first.click(position={"x": (x1 + x2) / 2, "y": (y1 + y2) / 2})
    expect(page.locator("#scatter-facts")).to_contain_text("300 samples")
    expect(page.locator("#scatter-log")).not_to_be_checked()


def test_the_key_keeps_clear_of_its_marks_in_a_wider_font(page, server, survey):
    figure = server.get(survey["links"]["graph"], format="svg").text
    page.set_content(figure.replace("<svg ", '<svg letter-spacing="2" '))
    script = "parts => parts.map((part) => part.getBoundingClientRect()).map((r) => [r.left, r.top, r.right, r.bottom])"
    boxes = page.locator("#key > text, #key > g").evaluate_all(script)
    assert len(boxes) > 20
    for rank, (left, top, right, bottom) in enumerate(boxes):
        for other in boxes[:rank]:
            assert min(right, other[2]) <= max(left, other[0]) or min(bottom, other[3]) <= max(top, other[1]) + 1
