"""One awkward table of samples means the same from each writer, in each dialect, and however it reaches a job."""

import csv
import io
import json
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from conftest import Server, need

AWKWARD = Path(__file__).parents[1] / "fixtures/awkward"
COUNTS = AWKWARD / "counts.csv"
FIELDS = {"covariates": "age,ph,lead,town,drug,date", "max_iterations": "2", "nodes": "auto"}
DOUBTS = [
    ("age", "missing_guessed"),
    ("date", "dates_as_days"),
    ("lead", "text_among_numbers"),
    ("ph", "maybe_missing_code"),
    ("town", "missing_guessed"),
]

Record = dict[str, Any]


def run(server: Server, data: Path | None, table: bytes | None = None, **fields: str) -> Record:
    files = {"file": data and data.read_bytes(), "samples": table}
    parts = {name: (name, content) for name, content in files.items() if content}
    given = {name: (None, value) for name, value in (FIELDS | fields).items() if data or name != "nodes"}
    job = server.request("POST", "/v1/jobs?wait=300", files=parts | given).json()
    assert job["status"] == "succeeded", job
    return dict(job)


def effects(server: Server, job: Record) -> dict[tuple[str, str], float]:
    rows = server.get(job["links"]["coefficients"]).json()["coefficients"]
    return {(row["node"], row["covariate"]): row["estimate"] for row in rows}


def doubts(warnings: list[Record]) -> list[tuple[str, str]]:
    """Each warning about one column, but for that of how it was stored."""
    return sorted(
        (column, warning["code"])
        for warning in warnings
        for column in FIELDS["covariates"].split(",")
        if any(f"The {noun} `{column}`" in warning["message"] for noun in ("column", "covariate"))
        and warning["code"] != "numbers_from_text"
    )


@pytest.fixture(scope="module")
def right(server: Server) -> Any:
    job = run(server, COUNTS, (AWKWARD / "right.json").read_bytes())
    assert doubts(job["warnings"]) == []
    found = effects(server, job)
    assert {"age", "date", "drug=low", "town=Zürich"} <= {covariate for _, covariate in found}
    return pytest.approx(found, rel=1e-9)


def written() -> pd.DataFrame:
    return pd.read_csv(AWKWARD / "samples.csv", dtype=str, keep_default_na=False, index_col=0)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "rds", "sav", "dta", "parquet", "feather"])
def test_a_file_from_each_writer(server: Server, right: Any, suffix: str) -> None:
    job = run(server, COUNTS, (AWKWARD / f"samples.{suffix}").read_bytes())
    again = run(server, None, dataset=job["dataset"], samples=job["params"]["samples"], method=job["params"]["method"])
    for one in job, again:
        assert (effects(server, one), doubts(one["warnings"])) == (right, DOUBTS)


@pytest.mark.parametrize("name", ["table.biom.gz", "table.h5ad.gz"])
def test_inside_the_data(server: Server, right: Any, name: str) -> None:
    job = run(server, AWKWARD / name)
    for one in job, run(server, None, dataset=job["dataset"]), run(server, COUNTS, samples=job["dataset"]):
        assert (effects(server, one), doubts(one["warnings"])) == (right, DOUBTS)


def test_as_ignored_columns_and_as_an_object(server: Server, right: Any, tmp_path: Path) -> None:
    pd.read_csv(COUNTS, index_col=0).T.join(written()).to_csv(tmp_path / "both.csv")
    ignored = run(server, tmp_path / "both.csv", nodes="columns", ignore_columns=FIELDS["covariates"])
    listed = run(server, COUNTS, samples=json.dumps(written().reset_index().to_dict("list")))
    for job in ignored, listed:
        assert (effects(server, job), doubts(job["warnings"])) == (right, DOUBTS)


@pytest.mark.parametrize(
    ("delimiter", "decimal", "day", "encoding", "ending", "quoting"),
    [
        (";", ",", "%d.%m.%Y", "cp1252", "\r\n", csv.QUOTE_MINIMAL),
        (",", ",", "%d/%m/%Y", "utf-8-sig", "\r\n", csv.QUOTE_MINIMAL),
        ("\t", ".", "%m/%d/%y", "utf-16", "\r\n", csv.QUOTE_MINIMAL),
        ("\t", ",", "%Y/%m/%d", "utf-8", "\r", csv.QUOTE_ALL),
        (" ", ".", "%d %b %Y", "utf-8", "\n", csv.QUOTE_ALL),
        ("|", ".", "%Y-%m-%dT%H:%M:%SZ", "latin-1", "\n", csv.QUOTE_MINIMAL),
    ],
)
def test_each_dialect(
    server: Server, right: Any, delimiter: str, decimal: str, day: str, encoding: str, ending: str, quoting: int
) -> None:
    table = written().apply(lambda column: column.str.normalize("NFC").str.replace(".", decimal))
    table["date"] = pd.to_datetime(table["date"]).dt.strftime(day)
    file = io.BytesIO()
    table.to_csv(file, sep=delimiter, encoding=encoding, lineterminator=ending, quoting=quoting)
    job = run(server, COUNTS, file.getvalue())
    assert (effects(server, job), doubts(job["warnings"])) == (right, DOUBTS)


@pytest.mark.parametrize("method", ["glen-ep", "glen-signed"])
def test_a_job_is_told_only_of_the_columns_that_it_uses(server: Server, method: str) -> None:
    job = run(server, AWKWARD / "table.biom.gz", method=method, covariates="ph")
    assert doubts(job["warnings"]) == [("ph", "maybe_missing_code")]
    uploaded = server.get(f"/v1/datasets/{job['dataset']}").json()["warnings"]
    (missing,) = [warning["message"] for warning in uploaded if warning["code"] == "missing_guessed"]
    assert "`age`" in missing and "`town`" in missing


def test_dates_and_none_still_name_groups_and_levels(server: Server) -> None:
    table = written().assign(date=["2024-03-01", "2024-03-08", "2024-05-01", "2024-06-01"] * 10).to_csv().encode()
    job = run(server, COUNTS, table, covariates="factor(date)", group="drug")
    rows = server.get(job["links"]["coefficients"]).json()["coefficients"]
    assert {row["group"] for row in rows} == {"None", "low", "high"}
    assert {row["covariate"] for row in rows} == {"date=2024-03-08", "date=2024-05-01", "date=2024-06-01"}


def test_a_check_shows_the_range_of_dates(server: Server) -> None:
    files = {"file": COUNTS.read_bytes(), "samples": (AWKWARD / "samples.sav").read_bytes()}
    columns = server.request("POST", "/v1/jobs/check", files=files).json()["sample_columns"]
    days = written()["date"]
    assert {column["name"]: column["dates"] for column in columns if "dates" in column} == {
        "date": [days.min(), days.max()]
    }


def test_from_r(server: Server, environment: dict[str, str]) -> None:
    """A factor of ages, and codes with labels as haven keeps them."""
    need("Rscript")
    script = f"""
    samples <- readRDS("samples.rds")
    effects <- function() {{
      covariates <- c("age", "drug")
      fit <- glen::fit("counts.csv", samples = samples, covariates = covariates, server = "{server.url}")
      cat(sort(unique(fit$coefficients$covariate), method = "radix"), fit$summary$signals, "\\n")
    }}
    effects()
    labels <- c(high = 1, low = 2, None = 3)
    samples$drug <- structure(unname(labels[as.character(samples$drug)]), labels = labels, class = "haven_labelled")
    effects()
    """
    done = subprocess.run(["Rscript", "-e", script], cwd=AWKWARD, env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["age drug=high drug=low 40 "] * 2, done.stderr
    assert "The column `age` has `None` in 1 cell" in done.stderr
