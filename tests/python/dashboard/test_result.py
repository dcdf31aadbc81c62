"""Reading a result."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from scipy.stats import spearmanr

from .steps import button, download, drawn_edges, drawn_names, field, open_job, segments, settle, wait_for_result


def table(server, job, result, **query):
    return pd.DataFrame(server.get(f"/v1/jobs/{job['id']}/{result}", **query).json()[result])


def pairs(edges):
    return sorted(zip(edges["source"], edges["target"], strict=True))


def listed_pairs(page):
    settle(page)
    ends = [page.locator(f"#edges td:nth-child({k})").all_text_contents() for k in (1, 2)]
    return sorted(zip(*ends, strict=True))


def figure_texts(page):
    figure = ElementTree.parse(download(page, "Figure as SVG"))
    return {"".join(text.itertext()) for text in figure.iter("{http://www.w3.org/2000/svg}text")}


def test_signs_are_drawn_and_the_slider_sets_the_rate(page, server, signed):
    open_job(page, server, signed)
    assert drawn_edges(page, "path[stroke-dasharray]") == signed["summary"]["negative_edges"] > 0
    expect(page.locator("#legend")).to_contain_text(re.compile("positive.*negative", re.IGNORECASE))
    counts = [drawn_edges(page)]
    for key, rate, words in [("End", 0.5, "50%: "), ("Home", 0.001, "0.1%: ")]:
        page.get_by_label("Edges shown").press(key)
        edges = table(server, signed, "edges", fdr=rate)
        expect(page.locator("#shown")).to_contain_text(f"{words}{len(edges)} edges")
        counts.append(drawn_edges(page))
        assert counts[-1] == len(edges)
        assert pairs(pd.read_csv(download(page, "Graph as shown as CSV"))) == pairs(edges) == listed_pairs(page)
    assert counts[2] < counts[0] < counts[1]
    assert (
        page.locator("#methods").text_content()
        == server.get(f"/v1/jobs/{signed['id']}/methods", fdr=0.001).text.strip()
    )


def test_the_link_and_the_downloads_keep_what_is_shown(page, server, signed):
    open_job(page, server, signed)
    page.get_by_label("Colour by").select_option("role")
    page.get_by_label("Size by").select_option("betweenness")
    field(page, "Signs").select_option("negative")
    field(page, "Hide isolated nodes").check()
    negative = table(server, signed, "edges").query("weight < 0")
    linked = {*negative["source"], *negative["target"]}
    assert drawn_names(page) == sorted(linked)
    assert figure_texts(page) & set(table(server, signed, "nodes")["node"]) == linked
    assert any("producer" in text for text in figure_texts(page))

    page.get_by_label("Find a node").fill("daph")
    page.keyboard.press("Enter")
    page.reload()
    wait_for_result(page)
    expect(page.locator("#node-card h3")).to_have_text("Daphnia")
    expect(page.get_by_label("Size by")).to_have_value("betweenness")
    expect(page.locator("#legend")).to_contain_text("producer")
    own = pairs(negative.query("source == 'Daphnia' or target == 'Daphnia'"))
    assert 0 < len(own) < len(negative)
    assert pairs(pd.read_csv(download(page, "Graph as shown as CSV"))) == own == listed_pairs(page)
    assert "node=Daphnia" in page.get_by_role("link", name="Figure as PDF").get_attribute("href")


def test_every_link_downloads(page, server, seasons):
    open_job(page, server, seasons)
    for tab in ["Side by side", "summer", "Differences"]:
        button(page, tab).click()
        settle(page)
        links = page.locator("a[download]").evaluate_all("links => links.map((link) => link.href)")
        assert len(links) > 30
        for link in links:
            assert "format=png" in link or server.get(link.removeprefix(server.url)).content


def test_groups_share_a_layout_and_their_differences_are_a_graph(page, server, seasons):
    open_job(page, server, seasons)
    expect(page.locator(".panel-name")).to_contain_text(["spring", "summer"])
    edges = table(server, seasons, "edges")
    spring, summer = (set(segments(page, panel=k)) for k in (0, 1))
    in_spring, in_summer = (set(pairs(edges[edges["group"] == season])) for season in ["spring", "summer"])
    assert (len(spring), len(summer)) == (len(in_spring), len(in_summer))
    assert len(spring & summer) == len(in_spring & in_summer) > 20

    button(page, "Differences").click()
    differences = table(server, seasons, "differences")
    assert drawn_edges(page) == len(differences) > 0
    assert listed_pairs(page) == pairs(differences) == pairs(pd.read_csv(download(page, "Graph as shown as CSV")))
    (weights,) = differences.query("source == 'Microcystis' and target == 'Daphnia'")["weights"]
    row = page.locator("#edges tr", has_text="MicrocystisDaphnia")
    expect(row.locator("td").nth(3)).to_have_text(f"{weights['summer']:.2f}".replace("-", "−"))


def test_effects_have_their_intervals(page, server, signed):
    open_job(page, server, signed)
    effects = table(server, signed, "coefficients").query("covariate == 'ph'").set_index("node")
    page.locator("#covariate").select_option("ph")
    page.locator("#more-effects").click()
    names = page.locator(".effect text").all_text_contents()
    assert names == list(effects.sort_values("estimate", ascending=False).index)
    assert set(page.locator(".effect.clear text").all_text_contents()) == set(effects.query("q <= 0.05").index)
    bars = page.locator(".effect path").evaluate_all("paths => paths.map((path) => path.getAttribute('d'))")
    ends = np.array([re.match(r"M(\S+) \S+H(\S+)", bar).groups() for bar in bars], float)
    zero = float(re.match(r"M(\S+)", page.locator("#effects .zero").get_attribute("d"))[1])
    intervals = np.array([effects["estimate"][names] + sign * 1.96 * effects["se"][names] for sign in (-1, 1)]).T
    np.testing.assert_allclose((ends - zero) / (ends[0, 1] - zero), intervals / intervals[0, 1], atol=1e-6)


def test_a_click_on_an_edge_plots_its_two_nodes(page, server, signed, plankton):
    open_job(page, server, signed)
    x1, y1, x2, y2 = segments(page)[-1]
    page.locator(".graph").click(position={"x": (x1 + x2) / 2, "y": (y1 + y2) / 2})
    expect(page.locator("#scatter-facts")).to_contain_text("600 samples")
    counts = pd.read_csv(plankton / "counts.csv", index_col=0)
    for is_equal, values in [(True, counts / counts.sum()), (False, counts)]:
        field(page, "At equal depth").set_checked(is_equal)
        names = page.locator("#scatter-title").text_content().split(" and ")
        shown = re.search(r"rank correlation (\S+)", page.locator("#scatter-facts").text_content())[1]
        assert float(shown.replace("−", "-")) == pytest.approx(spearmanr(values.loc[names].T).statistic, abs=0.006)
    assert sum(layer.get_attribute("d").count("M") for layer in page.locator("#scatter .points").all()) == 600
    expect(page.locator("#scatter-warnings li")).to_have_count(0)
    button(page, "Next").click()
    expect(page.locator("#scatter-title")).not_to_have_text(" and ".join(names))
    page.keyboard.press("Escape")
    expect(page.locator("#scatter")).to_be_hidden()


def test_an_edge_that_one_sample_makes_is_pointed_out(page, server):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(6, 50)), list("abcdef"), [f"s{k}" for k in range(50)])
    data.loc[["a", "b"], "s17"] = 25
    open_job(page, server, server.fit(data.to_csv().encode()))
    button(page, "Plot a against b").click()
    before, after = (np.corrcoef(values.loc[["a", "b"]])[0, 1] for values in (data, data.drop(columns="s17")))
    warning = page.locator("#scatter-warnings")
    expect(warning).to_contain_text("s17")
    shown = re.search(r"from (\S+) to (\S+)\.$", warning.text_content().replace("−", "-")).groups()
    assert list(map(float, shown)) == pytest.approx([before, after], abs=0.006)


def test_an_empty_graph_is_a_result(page, server):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 100)), list("abcdefghijkl"))
    job = server.fit(data.add_prefix("s").to_csv().encode(), method="glen-signed")
    assert job["summary"]["edges"] == 0
    open_job(page, server, job)
    expect(page.locator("#no-edges")).to_be_visible()
    assert drawn_names(page) == list(data.index)
    field(page, "Hide isolated nodes").check()
    assert drawn_names(page) == []
    assert download(page, "Figure as PDF").read_bytes().startswith(b"%PDF")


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

    names = page.locator(".graph text")
    button(page, "Fit").focus()
    for key in ["Tab"] + ["+"] * 3:
        page.keyboard.press(key)
    expect(names).not_to_have_count(meadow["summary"]["nodes"])
    page.keyboard.press("0")
    expect(names).to_have_count(meadow["summary"]["nodes"])

    x, y, *_ = segments(page)[-1]
    page.locator(".graph").hover(position={"x": x, "y": y})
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


def test_a_narrow_window_needs_no_sideways_scrolling(page, server, seasons):
    page.set_viewport_size({"width": 360, "height": 740})
    open_job(page, server, seasons)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_role("link", name="Run again").click()
    expect(button(page, "Run")).to_be_visible()
    expect(page.locator("#roles")).to_be_visible()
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
