"""Makes up the plankton study, and writes its four tables beside this script or into the folder that is given."""

import csv
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SEED = 1
SAMPLES_A_SEASON = 300
SEASONS = ["spring", "summer"]

PHYLA = {
    "Cyanobacteria": ["Microcystis", "Anabaena", "Aphanizomenon", "Planktothrix", "Woronichinia", "Merismopedia"],
    "Bacillariophyta": ["Asterionella", "Fragilaria", "Cyclotella", "Aulacoseira", "Tabellaria", "Navicula"],
    "Chlorophyta": ["Scenedesmus", "Pediastrum", "Chlorella", "Volvox", "Oocystis", "Eudorina"],
    "Rotifera": ["Keratella", "Brachionus", "Polyarthra", "Asplanchna", "Filinia"],
    "Arthropoda": ["Daphnia", "Bosmina", "Cyclops", "Eudiaptomus", "Leptodora"],
}
ANIMALS = ["Rotifera", "Arthropoda"]
GENERA = [genus for genera in PHYLA.values() for genus in genera]

# Each pair's partial correlation in spring and in summer.
EDGES = [
    ("Microcystis", "Anabaena", 0.35, 0.35),
    ("Microcystis", "Woronichinia", 0.3, 0.3),
    ("Anabaena", "Aphanizomenon", 0.45, 0.45),
    ("Aphanizomenon", "Planktothrix", 0.3, 0.3),
    ("Woronichinia", "Merismopedia", 0.4, 0.4),
    ("Asterionella", "Fragilaria", 0.45, 0.45),
    ("Asterionella", "Tabellaria", 0.3, 0.3),
    ("Fragilaria", "Aulacoseira", 0.3, 0.3),
    ("Cyclotella", "Aulacoseira", 0.35, 0.35),
    ("Tabellaria", "Navicula", 0.4, 0.4),
    ("Scenedesmus", "Pediastrum", 0.4, 0.4),
    ("Scenedesmus", "Chlorella", 0.3, 0.3),
    ("Chlorella", "Oocystis", 0.25, 0.25),
    ("Pediastrum", "Oocystis", 0.2, 0.2),
    ("Oocystis", "Eudorina", 0.3, 0.3),
    ("Volvox", "Eudorina", 0.45, 0.45),
    ("Keratella", "Polyarthra", 0.35, 0.35),
    ("Keratella", "Brachionus", 0.3, 0.3),
    ("Polyarthra", "Filinia", 0.35, 0.35),
    ("Daphnia", "Eudiaptomus", 0.3, 0.3),
    ("Bosmina", "Cyclops", 0.35, 0.35),
    ("Asplanchna", "Brachionus", -0.4, -0.4),
    ("Daphnia", "Chlorella", -0.3, -0.3),
    ("Daphnia", "Keratella", -0.25, -0.25),
    ("Leptodora", "Bosmina", -0.4, -0.4),
    ("Eudiaptomus", "Cyclotella", -0.35, -0.35),
    ("Planktothrix", "Asterionella", -0.25, -0.25),
    ("Cyclops", "Polyarthra", -0.25, -0.25),
    ("Microcystis", "Daphnia", 0, -0.4),
    ("Merismopedia", "Volvox", 0, 0.4),
    ("Navicula", "Leptodora", 0, 0.4),
    ("Bosmina", "Cyclotella", -0.4, 0),
]

# The change in log abundance for one unit of pH. The other genera do not feel it.
PH_EFFECTS = {
    "Microcystis": 1.6,
    "Aphanizomenon": 1.1,
    "Pediastrum": 1.4,
    "Brachionus": 1.8,
    "Filinia": 1.2,
    "Volvox": 0.8,
    "Tabellaria": -1.8,
    "Eudiaptomus": -1.3,
    "Bosmina": -1.0,
}


def log_abundances(season: int, ph: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """Genera x samples, around 0: the season's network, and the effect of pH."""
    precision = np.eye(len(GENERA))
    for source, target, *weights in EDGES:
        i, j = GENERA.index(source), GENERA.index(target)
        precision[i, j] = precision[j, i] = -weights[season]
    network = np.linalg.solve(np.linalg.cholesky(precision).T, rng.standard_normal((len(GENERA), len(ph))))
    effects = np.outer([PH_EFFECTS.get(genus, 0) for genus in GENERA], ph - 7.5)
    return np.asarray(0.7 * network + effects)


def write(path: Path, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([heading, *rows])


def main(folder: Path) -> None:
    rng = np.random.default_rng(SEED)
    typical = rng.normal(2.3, 0.6, (len(GENERA), 1))
    counts = []
    samples = []
    for index, season in enumerate(SEASONS):
        ph = rng.normal(7.5, 0.5, SAMPLES_A_SEASON).round(2)
        litres = np.exp(rng.normal(0.4, 0.4, SAMPLES_A_SEASON)).round(2)
        seasonal = rng.normal(0, 0.4, typical.shape)
        counts.append(rng.poisson(litres * np.exp(typical + seasonal + log_abundances(index, ph, rng))))
        samples += [(season, *values) for values in zip(ph, litres, strict=True)]
    ponds = [f"pond{k + 1:03}" for k in range(len(samples))]

    rows = zip(GENERA, np.hstack(counts), strict=True)
    write(folder / "counts.csv", ["genus", *ponds], ([genus, *row] for genus, row in rows))
    described = zip(ponds, samples, strict=True)
    write(folder / "samples.csv", ["sample", "season", "ph", "litres"], ([pond, *row] for pond, row in described))
    taxa = [(genus, phylum) for phylum, genera in PHYLA.items() for genus in genera]
    roles = ([genus, phylum, "consumer" if phylum in ANIMALS else "producer"] for genus, phylum in taxa)
    write(folder / "taxonomy.csv", ["genus", "phylum", "role"], roles)
    write(folder / "true_edges.csv", ["source", "target", *SEASONS], EDGES)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
