"""Holds each file in `tests/fixtures/meaning` to its stated reading, through the API and through `glen fit`."""

import json
import subprocess
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import Server

MEANING = Path(__file__).parents[1] / "fixtures/meaning"
NAMES = sorted(path.name.removesuffix(".expected.json") for path in MEANING.glob("*.expected.json"))
COMPANIONS = {"text_numbers": "--samples text_numbers.parquet --covariates ph"}
# Where the reading is a guess, or sets a cell aside, the user is told.
WARNINGS = {
    "biom_metadata": "missing_guessed",
    "censored": "text_among_numbers",
    "cov_code": "maybe_missing_code",
    "cov_comma3": "decimal_guessed",
    "cov_date": "dates_as_days",
    "level_case": "similar_levels",
    "level_missing_words": "missing_guessed",
    "text_numbers": "numbers_from_text",
}

Record = dict[str, Any]


@dataclass
class Call:
    """A fit of `file`, with `tables` as further files."""

    file: Path
    options: dict[str, str] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=lambda: {"method": "glen-signed"})
    tables: dict[str, Path] = field(default_factory=dict)

    def post(self, server: Server, path: str, **more: str) -> Record:
        files = {name: (table.name, table.read_bytes()) for name, table in {"file": self.file, **self.tables}.items()}
        fields = self.options | self.settings | more
        return dict(server.request("POST", path, files=files, data=fields).json())

    def job(self, server: Server, **more: str) -> Record:
        job = self.post(server, "/v1/jobs?wait=300", **more)
        assert job["status"] == "succeeded", job
        return job

    def command(self, program: Path, result: str, **more: str) -> tuple[Any, str]:
        given = self.options | self.settings | self.tables | more
        flags = [f"--{name}={value}" for name, value in given.items()]
        command = [program, "fit", self.file, *flags, "--print", result, "--format", "json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr


def load(name: str) -> tuple[Call, Record]:
    expected = json.loads((MEANING / f"{name}.expected.json").read_text(encoding="utf-8"))
    if name in COMPANIONS:
        expected["run"] = f"glen fit counts.csv --nodes rows --method glen-signed {COMPANIONS[name]}"
    if "run" not in expected:
        file = next(path for path in MEANING.glob(f"{name}.*") if path.suffix != ".json")
        options = {option: str(value) for option, value in expected.get("options", {}).items()}
        return Call(file, {"nodes": "auto", **options}), expected.get("default", expected)
    _, _, data, *flags = expected["run"].split()
    options = {flag.removeprefix("--"): value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    settings = {"method": options.pop("method"), "covariates": options.pop("covariates")}
    return Call(MEANING / data, options, settings, {"samples": MEANING / options.pop("samples")}), expected


def stated_columns(name: str, expected: Record, samples: list[str]) -> dict[str, list[Any]]:
    """The sample columns whose values the case states, in the data's order."""
    if "site" in expected:
        return {"site": [expected["site"][sample] for sample in samples]}
    if name == "cov_date":
        return {"date": [date.fromisoformat(day).toordinal() for day in expected["values"]]}
    if name == "level_case":
        # The spellings stay apart, with a warning.
        return {"site": [line.split(",")[1] for line in (MEANING / "level_case.csv").read_text().split()[1:]]}
    if "column" in expected:
        return {expected["column"]: expected["values"]}
    columns = expected.get("sample_columns")
    if not isinstance(columns, dict):
        return {}
    return {heading: column["values"] if isinstance(column, dict) else column for heading, column in columns.items()}


def check_table(server: Server, call: Call, expected: Record) -> list[str]:
    """Gives the names of the samples."""
    dataset = server.upload(call.file, **call.options)
    table = server.get(dataset["links"]["values"]).json()
    assert dataset["node_names"] == expected.get("nodes", dataset["node_names"])
    assert table["signals"] == expected.get("signals", table["signals"])
    assert set(expected.get("sample_columns", [])) <= {column["name"] for column in dataset["sample_columns"]}
    if "values" in expected and "column" not in expected:
        np.testing.assert_array_equal(np.array(table["values"], float), np.array(expected["values"], float))
    return list(table["signals"])


def effects(result: Record) -> dict[tuple[str, str], float]:
    return {(row["node"], row["covariate"]): row["estimate"] for row in result["coefficients"]}


def test_all_the_cases_are_there() -> None:
    assert len(NAMES) == 26


@pytest.mark.parametrize("name", NAMES)
def test_the_stated_reading(server: Server, glen_bin: Path, name: str) -> None:
    call, expected = load(name)
    samples = check_table(server, call, expected)
    job = call.job(server)
    edges, printed = call.command(glen_bin, "edges")
    assert edges == server.get(job["links"]["edges"]).json()
    assert len(edges["edges"]) == expected.get("edges", len(edges["edges"]))
    warnings = job["warnings"]
    assert all(warning["message"] in printed for warning in warnings), printed
    if "matched_by" in expected:
        assert call.post(server, "/v1/jobs/check")["samples"]["by"] == expected["matched_by"]

    # A column is right if it has the same effects as its stated values.
    for heading, values in stated_columns(name, expected, samples).items():
        plain = Call(call.file, call.options)
        stated = plain.job(server, covariates=heading, samples=json.dumps({heading: values}))
        right = pytest.approx(effects(server.get(stated["links"]["coefficients"]).json()), rel=1e-6, abs=1e-9)
        job = call.job(server, covariates=heading)
        assert effects(server.get(job["links"]["coefficients"]).json()) == right
        coefficients, printed = call.command(glen_bin, "coefficients", covariates=heading)
        assert effects(coefficients) == right
        assert all(warning["message"] in printed for warning in job["warnings"]), printed
        warnings += job["warnings"]
    if name in WARNINGS:
        assert WARNINGS[name] in {warning["code"] for warning in warnings}


def test_one_layer_of_a_seurat_object_keeps_its_names(server: Server, glen_bin: Path) -> None:
    expected = json.loads((MEANING / "seurat5_layers.expected.json").read_text())["variable"]
    call = Call(MEANING / "seurat5_layers.rds", {"variable": expected["name"][0]})
    check_table(server, call, expected)
    nodes, _ = call.command(glen_bin, "nodes", covariates="ph")
    assert [node["node"] for node in nodes["nodes"]] == expected["nodes"]
