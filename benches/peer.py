"""Times one peer in a process of its own, so that the peak memory is its own: `peer.py NAME COUNTS.npy`.

Prints JSON with its best time, its peak memory and its Laplacian.
"""

import contextlib
import json
import os
import sys
import time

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


def main(name: str, file: str) -> None:
    peers = {
        "glen": lambda x: reference.glen(x)["L"],
        "glen-ep": lambda x: reference.glen_ep(x)["L"],
        "pln": pln_network,
    }
    counts, seconds = np.load(file), []
    # Small products can be quicker on one thread, so each peer gets the better of both.
    for threads in (None, 1, None, 1):
        with threadpool_limits(threads), contextlib.redirect_stdout(sys.stderr):
            started = time.perf_counter()
            laplacian = peers[name](counts)
            seconds.append(time.perf_counter() - started)
    print(
        json.dumps({"seconds": min(seconds), "megabytes": peak_megabytes(os.getpid()), "laplacian": laplacian.tolist()})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
