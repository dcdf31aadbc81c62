"""Subjects, assays and groups: their controls, what a job says that it decided, and the buttons of its warnings."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from conftest import Server
from playwright.sync_api import Page, expect

from .steps import SIGNED, button, choose, drop, field, open_job, settle, start

STUDIES = Path(__file__).parents[2] / "fixtures/studies"
NOISE = np.random.default_rng(0).normal(size=(6, 125)).round(3)


def fit(server: Server, values: np.ndarray, **parameters: object) -> Any:
    request = {"data": values.tolist(), "method": "glen-signed", "max_iterations": 8, **parameters}
    return server.request("POST", "/v1/jobs?wait=300", json=request).json()


def run_again(page: Page, server: Server) -> Any:
    """Opens the form of the job that is shown, and runs it as it is."""
    page.get_by_role("link", name="Run again").click()
    expect(page.locator("#plan-words")).to_contain_text("glen-signed")
    settle(page)
    return start(page, server)


def test_subjects_and_assays_are_chosen_among_the_columns(page: Page, server: Server) -> None:
    page.goto(server.url)
    choose(page, "data.csv", pd.DataFrame(NOISE, index=list("abcdef")).add_prefix("s").to_csv().encode())
    expect(button(page, "Run")).to_be_visible()
    expect(field(page, "Subject")).to_be_hidden()
    page.get_by_label(SIGNED).check()
    people = "id,<b>person</b>\n" + "".join(f"s{j},p{j // 5}\n" for j in range(125))
    drop(field(page, "Samples table"), "samples.csv", people)
    drop(field(page, "Node attributes"), "nodes.csv", "id,kingdom\na,x\nb,x\nc,x\nd,y\ne,y\nf,y\n")
    field(page, "Subject").select_option("Column <b>person</b>")
    field(page, "Assay").select_option("Column kingdom")
    page.get_by_text("Settings", exact=True).click()
    field(page, "Extend the design").select_option("No")
    expect(page.locator("#plan-words")).to_contain_text("a level for each kingdom · subjects by <b>person</b>")
    job = start(page, server)
    assert job["params"].items() >= {"subject": "<b>person</b>", "assay": "kingdom", "extend_design": False}.items()
    expect(page.locator("#job-decided")).to_contain_text("2 levels, one for each assay, came out of each sample.")
    expect(page.locator("#job-decided")).to_contain_text("each subject's mean came out (25 subjects)")
    assert run_again(page, server)["params"] == job["params"]

    page.get_by_role("link", name="Run again").click()
    button(page, "Remove: Samples table").click()
    button(page, "Remove: Node attributes").click()
    expect(page.locator("#plan-words")).to_have_text("6 nodes · 125 samples · glen-signed · ranks")


def test_panels_give_their_groups_sizes_and_a_button_joins_the_groups(page: Page, server: Server) -> None:
    arms = ["<b>a</b>"] * 60 + ["b"] * 60 + ["few"] * 5
    open_job(page, server, fit(server, NOISE, samples={"arm": arms}, group="arm"))
    sizes = ["60 samples, fitted with shared evidence"] * 2 + ["5 samples, fitted alone"]
    expect(page.locator(".panel-name")).to_contain_text(["<b>a</b> ·", "b ·", "few ·"])
    expect(page.locator(".panel-name small")).to_have_text(sizes)
    expect(page.locator("#groups-note")).to_be_visible()
    button(page, "few").click()
    expect(page.locator(".panel-name small")).to_have_text(sizes[2:])
    expect(page.locator("#groups-note")).to_be_hidden()
    assert "group" not in start(page, server, "Run again as one group")["params"]


def test_one_button_leaves_out_every_derived_node(page: Page, server: Server) -> None:
    open_job(page, server, fit(server, np.vstack([NOISE, NOISE[:2]]), exclude_nodes=["5"]))
    job = start(page, server, "Run again without these 2 nodes")
    assert job["params"]["exclude_nodes"] == ["5", "6", "7"]
    assert "derived_node" not in [warning["code"] for warning in job["warnings"]]


def test_covariates_that_are_in_no_table_outlive_the_form(page: Page, server: Server) -> None:
    signed = {"method": "glen-signed", "max_iterations": 8}
    open_job(page, server, server.fit(STUDIES / "stimulus/data.npy", axes="trials,nodes,time", time="true", **signed))
    job = start(page, server, "Run again without the mean response")
    assert job["params"]["covariates"] == ["factor(time_in_trial)"]
    assert run_again(page, server)["params"] == job["params"]

    open_job(page, server, server.fit(STUDIES / "unordered-category/data.csv", nodes="columns", **signed))
    job = start(page, server, "Run again adjusted for factor(marital)")
    assert run_again(page, server)["params"] == job["params"]


def test_the_other_warnings_have_buttons_that_end_them(page: Page, server: Server) -> None:
    field_numbers = json.dumps(pd.read_csv(STUDIES / "numbered-clusters/samples.csv").to_dict("list"))
    for study, fields, code, words in [
        ("replicates", {}, "repeated_samples", "with near copies as one subject"),
        ("ratings-from-zero", {}, "doubtful_level", "with a common level"),
        ("ratings-from-zero", {}, "hidden_structure", "with 1 hidden factor"),
        (
            "numbered-clusters",
            {"samples": field_numbers, "covariates": "field"},
            "design_extended",
            "with the covariates as given",
        ),
    ]:
        job = server.fit(
            STUDIES / study / "data.csv", nodes="columns", method="glen-signed", max_iterations=8, **fields
        )
        assert code in [warning["code"] for warning in job["warnings"]]
        open_job(page, server, job)
        assert code not in [warning["code"] for warning in start(page, server, f"Run again {words}")["warnings"]]
