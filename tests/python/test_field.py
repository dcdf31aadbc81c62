"""Uploads each file in `tests/fixtures/field`, as the field's tools write them, and checks its stated result."""

import json
from pathlib import Path

import numpy as np
import pytest
import requests

FIELD = Path(__file__).parents[1] / "fixtures/field"
EXPECTED = json.loads((FIELD / "expected.json").read_text())


def mentions(texts, word):
    return any(word in (text.lower() if word == word.lower() else text) for text in texts)


def expected_values(case):
    given = case["values"]
    values = np.array(EXPECTED["tables"][given] if isinstance(given, str) else given, dtype=float)
    for place in case.get("missing", []):
        values[tuple(place)] = np.nan
    return values.T if case.get("transposed") else values


def holds(server, case, reply):
    if "either" in case:
        rest = {key: value for key, value in case.items() if key != "either"}
        return any(holds(server, rest | choice, reply) for choice in case["either"])
    answer = reply.json()
    if "refused" in case:
        return 400 <= reply.status_code < 500 and all(mentions([answer["detail"]], word) for word in case["refused"])
    if reply.status_code != 201:
        return False
    nodes = case.get("nodes", answer["node_names"])
    values = np.array(server.get(answer["links"]["values"]).json()["values"], dtype=float)
    return (
        answer["node_names"] == (EXPECTED["names"][nodes] if isinstance(nodes, str) else nodes)
        and ("values" not in case or np.array_equal(values, expected_values(case), equal_nan=True))
        and all(mentions([w["message"] for w in answer["warnings"]], word) for word in case.get("warns", []))
    )


@pytest.mark.parametrize("case", EXPECTED["cases"], ids=lambda case: case["file"])
def test_the_stated_result(server, case):
    file = (FIELD / case["file"]).read_bytes()
    reply = requests.post(f"{server.url}/v1/datasets", data=file, params=case.get("options"), timeout=60)
    assert holds(server, case, reply), reply.text


def test_what_a_file_says_of_its_samples_and_nodes_needs_no_second_file(server):
    job = server.fit(FIELD / "site-species.csv", nodes="auto", covariates="Depth")
    effects = server.get(job["links"]["coefficients"]).json()["coefficients"]
    assert [(row["node"], row["covariate"]) for row in effects] == [(n, "Depth") for n in EXPECTED["names"]["species"]]

    job = server.fit(FIELD / "table-hdf5.biom")
    phyla = {node["phylum"] for node in server.get(job["links"]["nodes"]).json()["nodes"]}
    figure = server.get(job["links"]["graph"], format="svg", color_by="phylum").text
    assert len(phyla) > 1 and all(f">{phylum}<" in figure for phylum in phyla)
