"""`glen-signed` on public benchmarks and real tables, as `benches/signed.py` measures it."""

import os
import sys
from pathlib import Path

import pytest
import requests

sys.path.insert(0, str(Path(__file__).parents[2] / "benches"))
import signed
from service import Service


@pytest.fixture
def glen(server):
    return Service(server.url, 0, requests.Session())


@pytest.mark.skipif("GLEN_TEST_BENCHMARKS" not in os.environ, reason="needs the benchmarks: set GLEN_TEST_BENCHMARKS")
@pytest.mark.parametrize("name", signed.PUBLIC)
def test_each_set_is_near_the_last_release_or_the_reference_or_above(glen, name):
    precision, true, false = signed.public_set(glen, name)
    assert precision > min(signed.PUBLIC[name]) - 0.02
    # Only in these sets is every pair without an edge independent, given the rest.
    if name.startswith("se-"):
        assert false <= 0.12 * (true + false)


@pytest.mark.skipif("GLEN_TEST_MEASURED" not in os.environ, reason="needs the measured sets: set GLEN_TEST_MEASURED")
@pytest.mark.parametrize(("name", "given_condition"), signed.MEASURED)
def test_each_measured_set_is_too(glen, name, given_condition):
    earlier = [figure for figure in signed.MEASURED[name, given_condition] if figure is not None]
    assert signed.measured_set(glen, name, given_condition)[0] > min(earlier) - 0.02


@pytest.mark.usefixtures("real_data")
@pytest.mark.parametrize("name", ["oaks", "animals"])
def test_two_seeds_give_nearly_the_same_edges(glen, name):
    if name == "oaks":
        table = signed.real_table("oaks_counts.txt", sep=" ").T
    else:
        table = signed.real_table("animals.csv", index_col=0)
    jobs = signed.with_seeds(glen, table.to_numpy(float))
    assert jobs[0]["summary"]["edges"] > 30
    shared, lost = signed.between_seeds(glen, jobs)
    assert shared >= 0.8
    assert lost < 0.02
