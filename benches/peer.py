"""Times one peer in a process of its own, so that the peak memory is its own: `peer.py NAME COUNTS.npy`.

Prints JSON with its best time, its peak memory, and its Laplacian or its score for each pair.
"""

import contextlib
import json
import os
import sys
import time
from collections.abc import Callable

import numpy as np
from service import Array, peak_megabytes
from threadpoolctl import threadpool_limits

# isort: split
import glen_reference as reference


def pln_network(counts: Array) -> Array:
    """The Laplacian of the precision's negative entries. The penalty is that of the package's own example."""
    from pyPLNmodels import PlnNetwork

    model = PlnNetwork(counts.T, penalty=200)
    model.fit()
    weights = np.maximum(-np.asarray(model.precision), 0)
    return np.asarray(reference.laplacian(weights))


def signed_reference(counts: Array, ranks: bool) -> Array:
    import study_reference

    fit = (study_reference.glen_signed_by_default if ranks else study_reference.glen_signed)(counts)
    return np.asarray(fit["probability"][0] + abs(fit["weight"][0]))


def lasso_cv(counts: Array) -> Array:
    """On the same normal scores as `glen-signed`, with the penalty chosen by cross-validation."""
    from sklearn.covariance import GraphicalLassoCV
    from study_reference import normal_scores

    precision = GraphicalLassoCV().fit(normal_scores(counts).T).precision_
    return np.asarray(abs(precision) / np.sqrt(np.outer(np.diag(precision), np.diag(precision))))


def main(name: str, file: str) -> None:
    peers: dict[str, Callable[[Array], Array]] = {
        "glen": lambda x: reference.glen(x)["L"],
        "glen-ep": lambda x: reference.glen_ep(x)["L"],
        "pln": pln_network,
        "signed": lambda x: signed_reference(x, ranks=True),
        "signed-poisson": lambda x: signed_reference(x, ranks=False),
        "lasso-cv": lasso_cv,
    }
    counts, seconds = np.load(file), []
    # Small products can be quicker on one thread, so each peer gets the better of both. The first run may compile.
    for threads in (1, None, 1):
        with threadpool_limits(threads), contextlib.redirect_stdout(sys.stderr):
            started = time.perf_counter()
            matrix = peers[name](counts)
            seconds.append(time.perf_counter() - started)
    print(json.dumps({"seconds": min(seconds), "megabytes": peak_megabytes(os.getpid()), "matrix": matrix.tolist()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
