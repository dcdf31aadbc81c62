"""What honest_reference.py finds on a study of honest_protocol.py."""

import numpy as np
from honest_reference import glen_signed_by_default
from study_protocol import discoveries
from study_reference import q_values


def fit(
    X, samples=None, covariates=(), group=None, node_attributes=None, assay=None, exposure=None, family=None, **options
):
    """The reference with a job's parameters. Gives each pair's score and q, with constant nodes isolated."""
    groups = np.array(samples[group]) if group else np.zeros(X.shape[1])
    varies = np.all([np.nanstd(X[:, groups == value], 1) > 0 for value in np.unique(groups)], 0)
    if assay:
        of_node = np.array(node_attributes[assay])[varies]
        options["assays"] = [np.flatnonzero(of_node == value) for value in np.unique(of_node)]
    if exposure:
        family, options["log_exposure"] = "poisson", np.log(X.sum(0))
    fitted = glen_signed_by_default(
        X[varies], {name: np.array(samples[name]) for name in covariates}, groups, family=family, **options
    )
    probability, weight = np.zeros((2, len(X), len(X)))
    probability[np.ix_(varies, varies)] = fitted["differs"] if group else fitted["probability"][0]
    weight[np.ix_(varies, varies)] = fitted["weight"][0]
    return probability + abs(weight), q_values(probability)


def counts(study):
    parameters = {name: value for name, value in study.items() if name not in ("truth", "warning", "subjects")}
    return discoveries(fit(**parameters)[1] <= 0.1, study["truth"])
