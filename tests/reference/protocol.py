"""The paper's synthetic protocol and its six scores. Needs numpy, networkx and scikit-learn."""

import networkx as nx
import numpy as np
from sklearn.metrics import average_precision_score, normalized_mutual_info_score, precision_recall_curve

SCORES = ("f_score", "pr_auc", "nmi", "re_laplacian", "re_edge", "re_degree")


def random_laplacian(model, N, rng):
    while True:
        seed = int(rng.integers(1 << 30))
        if model == "er":
            graph = nx.gnp_random_graph(N, 0.3, seed=seed)
        elif model == "sbm":
            graph = nx.stochastic_block_model([N // 2, N - N // 2], [[0.4, 0.1], [0.1, 0.4]], seed=seed)
        else:
            graph = nx.watts_strogatz_graph(N, 4, 0.1, seed=seed)
        if nx.is_connected(graph):
            break
    W = np.triu(nx.to_numpy_array(graph, nodelist=range(N)), 1) * rng.uniform(0.1, 2, (N, N))
    W += W.T
    return (np.diag(W.sum(1)) - W) * N / W.sum()


def simulate(model, N, M, seed, family="poisson", offset=2.0):
    """The true Laplacian, the latent signals and the observations."""
    rng = np.random.default_rng(seed)
    L = random_laplacian(model, N, rng)
    values, vectors = np.linalg.eigh(L)
    Y = (vectors[:, 1:] / np.sqrt(values[1:])) @ rng.standard_normal((N - 1, M))
    eta = Y + np.where(np.arange(N) < N // 2, offset, -offset)[:, None]
    draw = {
        "poisson": lambda: rng.poisson(np.exp(eta)),
        "bernoulli": lambda: rng.random(eta.shape) < 1 / (1 + np.exp(-eta)),
        "binomial": lambda: rng.binomial(10, 1 / (1 + np.exp(-eta))),
        "negative-binomial": lambda: rng.negative_binomial(3, 3 / (3 + np.exp(eta))),
        "gaussian": lambda: eta + 0.5 * rng.standard_normal(eta.shape),
    }
    return L, Y, draw[family]().astype(float)


def score(L, truth):
    N = len(L)
    L = L * N / np.trace(L)
    pairs = np.triu_indices(N, 1)
    w, true_w = -L[pairs], -truth[pairs]
    is_edge = true_w > 0
    precision, recall, thresholds = precision_recall_curve(is_edge, w)
    f = (2 * precision * recall / (precision + recall + 1e-30))[:-1]

    def relative(a, b):
        return np.linalg.norm(a - b) / np.linalg.norm(b)

    return np.array(
        [
            f.max(),
            average_precision_score(is_edge, w),
            normalized_mutual_info_score(is_edge, w >= thresholds[f.argmax()]),
            relative(L, truth),
            relative(w, true_w),
            relative(np.diag(L), np.diag(truth)),
        ]
    )
