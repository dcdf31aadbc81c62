"""Learns a graph from a noisy table of nodes x signals, on this machine or on a glen server.

>>> fit = glen.fit(counts, method="glen-signed", samples=metadata, covariates=["site"])
>>> fit.edges
"""

from ._errors import Error, FitWarning
from ._job import attach, fit
from ._result import Fit

__all__ = ["Error", "Fit", "FitWarning", "attach", "fit"]
