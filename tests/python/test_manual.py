"""Runs the commands of the README, the tutorial and the recipes as they stand, and checks what is said of them."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from conftest import need


@pytest.fixture
def run(repo, glen_bin, tmp_path):
    """Runs the `sh` blocks of a page, or of one of its sections, in a folder that has the examples."""
    shutil.copytree(repo / "examples", tmp_path / "examples")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/glen").symlink_to(glen_bin)
    environment = {**os.environ, "PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def run(page, section=None, containing=""):
        text = (repo / page).read_text()
        text = text if section is None else text.split(f"\n## {section}\n")[1].split("\n## ")[0]
        script = "".join(block for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL) if containing in block)
        assert "glen fit" in script
        done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done

    return run


def pairs(path):
    edges = pd.read_csv(path, dtype=str)
    return {frozenset(pair) for pair in zip(edges["source"], edges["target"], strict=True)}


def params(folder):
    return json.loads((folder / "summary.json").read_text())["params"]


def test_the_main_command_of_the_readme(run, tmp_path):
    run("README.md", containing="glen fit")
    assert (tmp_path / "results/graph.pdf").read_bytes().startswith(b"%PDF")
    assert (pd.read_csv(tmp_path / "results/edges.csv")["weight"] < 0).any()


def test_the_tutorial(run, repo, tmp_path):
    done = run("docs/tutorial.md")
    study = tmp_path / "examples/plankton"
    results = study / "results"
    truth = pairs(study / "true_edges.csv")
    assert len(truth) == 32

    (quoted,) = re.findall(r"```text\n(.*?)\n```", (repo / "docs/tutorial.md").read_text(), re.DOTALL)
    assert re.search(".*".join(map(re.escape, quoted.split("…"))), done.stderr)
    first = pairs(results / "first/edges.csv")
    assert len(first) == pytest.approx(95, rel=0.2) and len(first - truth) == pytest.approx(65, rel=0.25)
    assert "unrecorded factors explain the table" in done.stderr

    assert len(pairs(results / "adjusted/edges.csv") ^ truth) <= 2
    assert params(results / "adjusted").items() >= {"transform": "rank", "common_level": True}.items()
    (decided,) = re.findall(r"```console\n(.*?)```", (repo / "docs/tutorial.md").read_text(), re.DOTALL)
    assert done.stdout.split("Wrote to")[1].endswith(decided)
    ph = pd.read_csv(results / "adjusted/coefficients.csv", index_col="node").query("covariate == 'ph'")
    assert ((ph["q"] <= 0.05).sum(), ph["estimate"].idxmin()) == (9, "Tabellaria")

    differing = pd.read_csv(study / "true_edges.csv").query("spring != summer")
    assert pairs(results / "seasons/differences.csv") == set(map(frozenset, differing[["source", "target"]].values))
    differences = pd.read_csv(results / "seasons/differences.csv", index_col=["source", "target"])
    assert differences.loc[("Microcystis", "Daphnia"), "weights.summer"] < -0.25
    assert (results / "seasons/graph.pdf").read_bytes().startswith(b"%PDF")
    assert "season" in (results / "seasons/methods.txt").read_text()

    assert pd.read_csv(results / "alike/denoised.csv", index_col=0).shape == (28, 600)
    assert "no negative edges" in done.stderr


def test_the_script_of_the_study_makes_its_tables(repo, tmp_path):
    study = repo / "examples/plankton"
    subprocess.run([sys.executable, study / "make.py", tmp_path], check=True)
    for name in ["counts.csv", "samples.csv", "taxonomy.csv", "true_edges.csv"]:
        assert (tmp_path / name).read_text() == (study / name).read_text(), name


def test_the_microbiome_recipe(run, server, repo, tmp_path):
    shutil.copy(repo / "tests/fixtures/field/feature-table.qza", tmp_path / "table.qza")
    table = server.get(f"/v1/datasets/{server.upload(tmp_path / 'table.qza')['id']}/values").json()
    sites = "".join(f"{name}\t{'ab'[k % 2]}\n" for k, name in enumerate(table["signals"]))
    (tmp_path / "metadata.tsv").write_text(f"sample-id\tsite\n#q2:types\tcategorical\n{sites}")
    taxa = "".join(f"{name}\td__Bacteria; p__P{k % 2}; g__G{k}\t0.9\n" for k, name in enumerate(table["nodes"]))
    with zipfile.ZipFile(tmp_path / "taxonomy.qza", "w") as artifact:
        artifact.writestr("0a1b/metadata.yaml", "")
        artifact.writestr("0a1b/VERSION", "QIIME 2\n")
        artifact.writestr("0a1b/data/taxonomy.tsv", f"Feature ID\tTaxon\tConfidence\n{taxa}")
    run("docs/recipes.md", "Microbiome", containing="table.qza")
    assert list(pd.read_csv(tmp_path / "microbiome/nodes.csv")["genus"]) == [f"G{k}" for k in range(8)]
    assert set(pd.read_csv(tmp_path / "microbiome/coefficients.csv")["covariate"]) == {"site=b"}
    assert (tmp_path / "microbiome/graph.pdf").exists()


# Puts the plankton into phyloseq's own object, with each genus as two variants and ranks as QIIME 1 gave them.
AS_PHYLOSEQ = """
study <- readRDS(commandArgs(TRUE))
refill <- function(slot, values) {
  kept <- attributes(attr(study, slot))
  for (name in setdiff(names(kept), c("dim", "dimnames"))) attr(values, name) <- kept[[name]]
  asS4(values)
}
counts <- as.matrix(read.csv("examples/plankton/counts.csv", row.names = 1))
counts[, 1:3] <- counts[, 1:3] %/% 1000
taxa <- read.csv("examples/plankton/taxonomy.csv", row.names = 1)[rownames(counts), ]
ranks <- cbind("k__Plankton", paste0("p__", taxa$phylum), "c__", "o__", "f__", paste0("g__", rownames(counts)))
variants <- paste0("ASV", seq_len(2 * nrow(counts)))
counts <- `rownames<-`(rbind(counts %/% 2, counts - counts %/% 2), variants)
attr(study, "otu_table") <- refill("otu_table", counts)
attr(study, "tax_table") <- refill("tax_table", `dimnames<-`(rbind(ranks, ranks), list(variants, paste0("Rank", 1:6))))
attr(study, "sam_data") <- NULL
saveRDS(study, "study.rds")
"""


def test_the_recipe_from_phyloseq_to_genera(run, repo, tmp_path):
    need("Rscript")
    (tmp_path / "make.R").write_text(AS_PHYLOSEQ)
    subprocess.run(["Rscript", "make.R", repo / "tests/fixtures/writers/phyloseq.rds"], cwd=tmp_path, check=True)
    run("docs/recipes.md", "Microbiome", containing="study.rds")
    counts = pd.read_csv(tmp_path / "examples/plankton/counts.csv", index_col=0)
    assert pd.read_csv(tmp_path / "genera/nodes.csv")["node"].tolist() == counts.index.tolist()
    fitted = json.loads((tmp_path / "genera/summary.json").read_text())["fitted"]
    assert fitted["signals"] == (counts.iloc[:, 3:].sum() >= 1000).sum()
    assert all(name in (tmp_path / "genera/graph.svg").read_text() for name in ["Daphnia", "Arthropoda"])


def test_the_spike_recipes(run, tmp_path):
    """Six units whose rates drift, the first two together."""
    random = np.random.default_rng(0)
    log_rates = 0.3 * random.normal(size=(6, 1000))
    log_rates[1] += log_rates[0]
    for time in range(1, 1000):
        log_rates[:, time] += 0.9 * log_rates[:, time - 1]
    counts = random.poisson(np.exp(log_rates))
    units, bins = (np.repeat(axis.ravel(), counts.ravel()) for axis in np.indices(counts.shape))
    spikes = pd.DataFrame({"unit": units + 1, "time": 0.05 * (bins + random.random(len(bins)))})
    spikes.sort_values("time").to_csv(tmp_path / "spikes.csv", index=False)
    trials, rates = (values.reshape(6, 20, 50).swapaxes(0, 1) for values in (counts, np.exp(log_rates)))
    np.save(tmp_path / "trials.npy", trials)
    pd.DataFrame({"direction": ["left", "right"] * 10}).to_csv(tmp_path / "trials.csv", index_label="trial")
    run("docs/recipes.md", "Spikes")
    assert pairs(tmp_path / "spikes/edges.csv") == {frozenset("12")}
    denoised = np.load(tmp_path / "rates/denoised.npy")
    assert np.mean((denoised - rates) ** 2) < 0.7 * np.mean((trials - rates) ** 2)


def test_the_survey_recipe(run, repo, tmp_path):
    """Two items agree, two are opposed, and two only rise with age."""
    random = np.random.default_rng(0)
    age = random.integers(18, 70, 400)
    scores = random.normal(size=(400, 8))
    scores[:, 1] += scores[:, 0]
    scores[:, 3] -= scores[:, 2]
    scores[:, 4:6] += (age[:, None] - 44) / 15
    ratings = np.where(random.random(scores.shape) < 0.03, 99, np.clip(scores.round() + 3, 1, 5)).astype(int)
    people = pd.DataFrame({"participant": range(101, 501), "age": age, "gender": random.choice(["f", "m"], 400)})
    people.join(pd.DataFrame(ratings).add_prefix("Q")).to_csv(tmp_path / "survey.csv", index=False)
    items = {"item": [f"Q{k}" for k in range(8)], "scale": list("aabbccdd"), "text": [f"Asks {k}" for k in range(8)]}
    pd.DataFrame(items).to_csv(tmp_path / "items.csv", index=False)
    run("docs/recipes.md", "Surveys")
    edges = pd.read_csv(tmp_path / "survey/edges.csv", index_col=["source", "target"])
    assert np.sign(edges["weight"]).to_dict() == {("Q0", "Q1"): 1, ("Q2", "Q3"): -1}
    nodes = pd.read_csv(tmp_path / "survey/nodes.csv", index_col="node")
    assert nodes["community"]["Q2"] == nodes["community"]["Q3"]
    assert "Asks 3" in (tmp_path / "survey/graph.svg").read_text()
    write_up = (repo / "docs/recipes.md").read_text().split("## Writing it up")[1]
    named = set(re.findall(r"`(\w+\.\w+)`", write_up)) - {"differences.csv"}
    assert len(named) > 5 and named <= {path.name for path in (tmp_path / "survey").iterdir()}


def test_the_single_cell_recipe(run, repo, tmp_path):
    shutil.copy(repo / "tests/fixtures/field/cells.h5ad", tmp_path)
    run("docs/recipes.md", "Single cells")
    assert params(tmp_path / "cells").items() >= {"common_level": True, "covariates": ["cluster"]}.items()
    assert pd.read_csv(tmp_path / "cells/nodes.csv")["gene_ids"].count() == 8


def test_every_link_in_the_manual_leads_somewhere(repo):
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in [*repo.glob("*.md"), repo / "examples/README.md", *(repo / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
