"""Intervals and the whole graph's measures, on the page."""

from playwright.sync_api import expect


def test_edges_have_intervals_and_groups_a_verdict(page, server, seasons):
    page.goto(f"{server.url}/#/jobs/{seasons['id']}")
    edge = server.get(f"/v1/jobs/{seasons['id']}/edges", sign="positive").json()["edges"][0]
    expect(page.locator("#edges")).to_contain_text(f"{edge['low']:.2f} to {edge['high']:.2f}")
    expect(page.locator("#nodes")).to_contain_text("hub_probability")
    plot = page.get_by_label("Plot of centralities as PDF").get_attribute("href")
    assert page.request.get(plot).body().startswith(b"%PDF")
    expect(page.locator("#network-note")).to_contain_text("The groups differ")
    expect(page.locator("#network td.name")).to_have_text(["spring", "summer", "summer less spring"])
    strength = server.get(f"/v1/jobs/{seasons['id']}/network").json()["network"][1]
    expect(page.locator("#network tbody tr").first).to_contain_text(f"{strength['value']:.2f} (")


def test_a_laplacian_has_neither(page, server, meadow):
    page.goto(f"{server.url}/#/jobs/{meadow['id']}")
    expect(page.locator("#edges")).to_contain_text("Weight")
    expect(page.locator("#edges")).not_to_contain_text("Interval")
    expect(page.locator("#network-card")).to_be_hidden()
