"""Setting a job up, and running one again."""

import numpy as np
import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect

from .steps import SIGNED, button, choose, drop, field, open_job, settle, start, wait_for_result


def test_every_parameter_of_the_api_has_a_field(page, server):
    contract = yaml.safe_load(server.get("/openapi.yaml").text)
    schema = contract["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    while "$ref" in schema:
        schema = contract["components"]["schemas"][schema["$ref"].split("/")[-1]]
    page.goto(server.url)
    expect(button(page, "Try the example")).to_be_visible()
    names = page.locator("[data-parameter]").evaluate_all("all => all.flatMap((e) => e.dataset.parameter.split(' '))")
    assert set(names) == set(schema["properties"]) - {"file", "dataset", "data"}


def test_errors_appear_at_their_cause(page, server, repo):
    page.goto(server.url)
    choose(page, "ragged.csv", b"node,a,b,c\nx,1,2,3\ny,1,2,3,4,5\nz,1,2,3\n")
    expect(page.locator("#file-error")).to_contain_text("3")
    expect(button(page, "Run")).to_be_hidden()

    choose(page, "clean.csv", (repo / "tests/fixtures/inputs/clean.csv").read_bytes())
    page.get_by_text("Settings", exact=True).click()
    expect(page.locator("#file-error")).to_be_hidden()
    page.get_by_label("Tolerance").fill("-1")
    button(page, "Run").click()
    expect(page.locator("label:has([name=tolerance]) + .error")).to_contain_text("tolerance")
    expect(page.get_by_label("Tolerance")).to_be_focused()

    page.goto(f"{server.url}/#/jobs/unknown")
    expect(page.locator("#job-error")).to_contain_text("unknown")


def test_a_doubt_about_the_guessed_family_reaches_the_job(page, server, repo):
    file = repo / "tests/fixtures/inputs/proportions.csv"
    warnings = server.fit(file)["warnings"]
    page.goto(server.url)
    page.locator("#file").set_input_files(file)
    button(page, "Run").click()
    wait_for_result(page)
    expect(page.locator("#job-warnings li")).to_have_count(len(warnings))
    expect(page.locator("#job-warnings")).to_contain_text("proportions")


def test_a_file_goes_where_it_is_dropped(page, server, repo):
    table = pd.read_csv(repo / "examples/meadow.csv", index_col=0)
    depth = "plot,depth\n" + "".join(f"{plot},{1 + k % 3}\n" for k, plot in enumerate(table.columns))
    page.goto(server.url)
    choose(page, "meadow.csv", table.to_csv().encode())
    expect(page.locator("#shape")).to_have_text("24 nodes × 500 samples")
    drop(page.locator("#question"), "astray.csv", depth)
    drop(field(page, "Depth from a file"), "depth.csv", depth)
    expect(page.locator(".slot.filled")).to_contain_text("depth.csv")
    job = start(page, server)
    assert job["input"]["file_name"] == "meadow.csv"
    assert server.get(f"/v1/datasets/{job['params']['exposure']}").json()["input"]["file_name"] == "depth.csv"


def test_filters_say_how_many_nodes_remain(page, server, repo):
    table = pd.read_csv(repo / "examples/meadow.csv", index_col=0)
    common = table.index[(table > 0).mean(axis=1) >= 0.7]
    assert 4 < len(common) < 24
    page.goto(server.url)
    choose(page, "meadow.csv", table.to_csv().encode())
    expect(page.locator("#remaining")).to_have_text("All 24 nodes remain")
    field(page, "Least prevalence").fill("0.7")
    expect(page.locator("#remaining")).to_have_text(f"{len(common)} of 24 nodes remain")
    field(page, "Nodes to leave out").fill("\n".join(common[:2]))
    expect(page.locator("#remaining")).to_have_text(f"{len(common) - 2} of 24 nodes remain")
    field(page, "Most nodes").fill("3")
    expect(page.locator("#remaining")).to_have_text("3 of 24 nodes remain")


def test_a_samples_table_that_does_not_match_is_refused_at_its_field(page, server, plankton):
    samples = (plankton / "samples.csv").read_text()
    page.goto(server.url)
    page.locator("#file").set_input_files(plankton / "counts.csv")
    expect(button(page, "Run")).to_be_visible()
    drop(field(page, "Samples table"), "samples.csv", samples.replace("pond007", "pond_007"))
    expect(page.locator("[data-parameter=samples] + .error")).to_contain_text("pond007")
    drop(field(page, "Samples table"), "samples.csv", samples)
    field(page, "Adjust for season").check()
    field(page, "Compare groups by season").check()
    expect(field(page, "Adjust for season")).not_to_be_checked()
    field(page, "Adjust for ph").check()
    expect(page.locator("#plan")).to_contain_text("adjusted for ph · a graph for each season")

    button(page, "Remove: Samples table").click()
    expect(page.locator("#roles")).to_be_hidden()
    expect(page.locator("#plan-words")).to_have_text("28 nodes · 600 samples · glen-ep · Poisson counts")


def test_spike_times_ask_for_a_bin(page, server):
    rng = np.random.default_rng(0)
    spikes = pd.DataFrame({"unit": rng.integers(1, 7, 3000), "time": np.sort(rng.uniform(0, 20, 3000)).round(4)})
    page.goto(server.url)
    choose(page, "spikes.csv", spikes.to_csv(index=False).encode())
    expect(page.get_by_label("Width of a time bin")).to_be_focused()
    page.keyboard.type("0.1")
    page.keyboard.press("Enter")
    expect(page.locator("#shape")).to_have_text("6 nodes × 200 samples")
    page.get_by_label("The samples are consecutive time bins").check()
    assert start(page, server)["params"]["time"] is True


@pytest.mark.parametrize(
    "fields",
    [
        {"family": "negative-binomial", "dispersion": 3, "exposure": "total", "holdout": 0.1, "seed": 7, "name": "a"},
        {"method": "glen", "beta": 0.3, "max_iterations": 4, "exclude_nodes": '["Yarrow", "Oxeye daisy"]'},
        {"method": "glen-signed", "fdr": 0.05, "family": "poisson", "common_level": "false", "max_iterations": 8},
        {
            "method": "glen-signed",
            "family": "ordinal",
            "extend_design": "false",
            "subject": "near_copies",
            "max_iterations": 4,
        },
        {
            "method": "glen-signed",
            "transform": "log",
            "allowed_edges": '[["Yarrow", "Knapweed"], ["Yarrow", "Betony"]]',
        },
    ],
)
def test_run_again_keeps_the_settings(page, server, repo, fields):
    job = server.fit(repo / "examples/meadow.csv", **fields)
    open_job(page, server, job)
    page.get_by_role("link", name="Run again").click()
    expect(field(page, "Method")).to_have_value(job["params"]["method"])
    again = start(page, server)
    assert (again["params"], again["name"]) == (job["params"], job["name"])


def test_run_again_keeps_the_study_and_lets_defaults_follow_the_question(page, server, seasons, meadow):
    open_job(page, server, seasons)
    page.get_by_role("link", name="Run again").click()
    expect(field(page, "Compare groups by season")).to_be_checked()
    assert start(page, server)["params"] == seasons["params"]

    page.goto(f"{server.url}/#/again/{meadow['id']}")
    page.get_by_label(SIGNED).check()
    settle(page)
    fresh = server.request("POST", "/v1/jobs/check", json={"dataset": meadow["dataset"], "method": "glen-signed"})
    assert start(page, server)["params"] == fresh.json()["params"]


def test_warnings_run_the_job_again_their_way(page, server, plankton):
    page.goto(server.url)
    page.locator("#file").set_input_files(plankton / "counts.csv")
    field(page, "Samples table").set_input_files(plankton / "samples.csv")
    first = start(page, server)
    assert {"negative_associations", "possible_confounder"} <= {warning["code"] for warning in first["warnings"]}
    second = start(page, server, "Run again with signed edges")
    assert second["params"]["method"] == "glen-signed"
    third = start(page, server, "Run again adjusted for season")
    assert third["params"] == {**second["params"], "covariates": ["season"]}


def test_a_fit_that_did_not_converge_is_offered_more_iterations(page, server, repo):
    open_job(page, server, server.fit(repo / "examples/meadow.csv", max_iterations=2))
    assert start(page, server, "Run again with 8 iterations")["params"]["max_iterations"] == 8


def test_a_button_brings_back_what_was_set_aside_and_shows_its_name_as_text(page, server, tmp_path):
    name = "<b>a, b</b>_id"
    (tmp_path / "table.csv").write_text(f'species,s1,s2,s3,"{name}"\nx,1,2,0,7\ny,4,0,7,3\nz,2,5,1,9\n')
    page.goto(server.url)
    page.locator("#file").set_input_files(tmp_path / "table.csv")
    page.get_by_role("button", name=f"Read it again with {name} as data").click()
    expect(page.locator("#plan-words")).to_contain_text("4 samples")
    assert start(page, server)["input"]["read_options"]["keep"] == [name]
