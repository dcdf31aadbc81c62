"""Learns a graph for each trial of spike counts, and decodes the trials' labels from the graphs' degrees.

    python decode_trials.py spikes.npy labels.csv [http://localhost:8080]

`spikes.npy` is trials x neurons x time. `labels.csv` has a header, then one line a trial that ends in its label.
Needs numpy, requests and scikit-learn. Set GLEN_API_KEY if the server asks for a key.
"""

import csv
import os
import sys

import numpy as np
import requests
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score

SETTINGS = {"method": "glen-tv", "family": "poisson", "per_trial": "true", "beta": "0.04", "alpha": "0.01"}


def main(spikes: str, labels_file: str, url: str = "http://localhost:8080") -> None:
    glen = requests.Session()
    if key := os.environ.get("GLEN_API_KEY"):
        glen.headers["Authorization"] = f"Bearer {key}"
    with open(spikes, "rb") as file:
        job = glen.post(f"{url}/v1/jobs", files={"file": file}, data=SETTINGS).json()
    while job["status"] in ("queued", "running"):
        job = glen.get(f"{url}/v1/jobs/{job['id']}?wait=30").json()
    if job["status"] != "succeeded":
        sys.exit(job.get("detail") or f"The job ended as {job['status']}: {job['error']}")
    degrees = np.array(glen.get(f"{url}/v1/jobs/{job['id']}/degrees").json()["values"])

    with open(labels_file, newline="") as table:
        labels = [row[-1] for row in csv.reader(table) if row][1:]
    if len(labels) != len(degrees):
        sys.exit(f"There are {len(degrees)} trials, but {len(labels)} labels.")
    accuracy = cross_val_score(LinearDiscriminantAnalysis(), degrees, labels, cv=5).mean()
    print(f"{len(degrees)} graphs, {len(set(labels))} labels, cross-validated accuracy {accuracy:.1%}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
