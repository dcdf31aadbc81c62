"""Choosing samples, summing nodes and searching columns, before a job runs."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Page, expect

from .steps import SIGNED, button, choose, drop, field, settle, start


def test_each_step_says_what_remains_and_reaches_the_job(page: Page, server: Any, plankton: Path) -> None:
    counts = 100 * pd.read_csv(plankton / "counts.csv", index_col=0)
    samples = pd.read_csv(plankton / "samples.csv", index_col=0).loc[counts.columns]
    taxonomy = pd.read_csv(plankton / "taxonomy.csv", index_col=0)
    counts.iloc[:, :6] = 1
    samples["diet"] = np.resize(["None", "<b>meat</b>", "vegan"], len(samples))
    samples = samples.assign(**{f"answer {k}": np.arange(len(samples)) % (k + 2) for k in range(12)})
    page.goto(server.url)
    choose(page, "counts.csv", counts.to_csv().encode())
    expect(page.locator("#remaining-samples")).to_have_text("All 600 samples remain")
    drop(field(page, "Samples table"), "samples.csv", samples.to_csv())
    drop(field(page, "Node attributes"), "taxonomy.csv", taxonomy.to_csv())

    rows = page.locator("#columns tbody tr:visible")
    field(page, "Search the sample columns").fill("DIE")
    field(page, "Search the sample columns").press("Enter")
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text("3 categories: <b>meat</b>, None, vegan")
    field(page, "Compare groups by diet").check()
    field(page, "Search the sample columns").fill("answer 11")
    expect(rows).to_contain_text("numbers from 0 to 12")
    field(page, "Search the sample columns").fill("")
    field(page, "Compare groups by season").check()

    menu = field(page, "Choose samples by a column")
    field(page, "Search the columns for: Choose samples by a column").fill("di")
    expect(menu.locator("option")).to_have_text(["Pick a column", "diet"])
    menu.select_option("diet")
    field(page, "Keep diet None").uncheck()
    button(page, "Set it to run without the samples below 1000").click()
    field(page, "Samples to leave out").fill(counts.columns[10])
    steps = ["600 in the data", "400 with the chosen values", "399 without those named", "395 deep enough"]
    expect(page.locator("#sample-steps li")).to_have_text(steps)
    field(page, "Sum the nodes by").select_option("phylum")
    phyla = taxonomy.phylum.nunique()
    expect(page.locator("#node-steps li")).to_have_text(["28 in the data", f"{phyla} once summed"])

    job = start(page, server)
    given = {"subset": {"diet": ["<b>meat</b>", "vegan"]}, "group": "diet:season", "aggregate": "phylum"}
    assert {name: job["params"][name] for name in given} == given
    expect(page.locator("#job-facts")).to_contain_text(f"{phyla} nodes × 395 of 600 samples")

    page.get_by_role("link", name="Run again", exact=True).click()
    expect(page.locator("#sample-steps li")).to_have_text(steps)
    expect(field(page, "Keep diet None")).not_to_be_checked()
    field(page, "Compare groups by diet").uncheck()
    expect(page.locator("#plan-words")).to_contain_text("a graph for each season")
    button(page, "Remove: Samples table").click()
    expect(page.locator("#remaining-samples")).to_have_text("593 of 600 samples remain")


def test_ratings_are_not_called_counts(page: Page, server: Any) -> None:
    random = np.random.default_rng(0)
    answers = np.clip(np.round(3 + random.normal(size=(8, 200)) + random.normal(size=200)), 1, 5).astype(int)
    page.goto(server.url)
    choose(page, "survey.csv", pd.DataFrame(answers, index=list("abcdefgh")).add_prefix("p").to_csv().encode())
    expect(page.locator("#plan-words")).to_contain_text("fitted as if they were counts")
    assert "Poisson" not in page.locator("main").inner_text()
    page.get_by_text(SIGNED).click()
    expect(page.locator("#plan-words")).to_contain_text("ranks")
    settle(page)
    assert not {"Poisson", "signals"} & set(page.locator("main").inner_text().split())


def test_the_third_question_opens_a_signed_job_on_its_correlations(page: Page, server: Any, repo: Path) -> None:
    page.goto(server.url)
    page.locator("#file").set_input_files(repo / "examples/meadow.csv")
    page.get_by_text("Which go together?").click()
    field(page, "Most nodes").fill("8")
    expect(page.get_by_role("radio", name="Which go together?")).to_be_checked()
    assert start(page, server)["params"]["method"] == "glen-signed"
    assert "of=correlations" in page.url
