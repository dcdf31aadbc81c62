"""NumPy model of the solvers in docs/model.md: an oracle for results and the baseline for speed.

Matrices are nodes x signals. Needs numpy and scipy. It checks no input and handles no degenerate case.
"""

import numpy as np
import scipy.linalg as sl
from scipy.special import expit, gammaln, logsumexp


def laplacian(W):
    return np.diag(W.sum(1)) - W


def distances(S):
    d = np.diag(S)
    return d[:, None] + d - 2 * S


class Family:
    """Log-likelihood of x at linear predictor eta, without its constant, and two derivatives."""

    def __init__(self, name, parameter=None):
        self.name = name
        self.k = 1.0 if name == "bernoulli" else parameter  # binomial n, dispersion r or noise variance

    def loglik(self, x, eta):
        if self.name == "poisson":
            return x * eta - np.exp(eta)
        if self.name == "negative-binomial":
            return x * eta - (x + self.k) * np.logaddexp(np.log(self.k), eta)
        if self.name == "gaussian":
            return -((x - eta) ** 2) / (2 * self.k)
        return x * eta - self.k * np.logaddexp(0, eta)

    def score_and_curvature(self, x, eta):
        if self.name == "poisson":
            rate = np.exp(eta)
            return x - rate, rate
        if self.name == "gaussian":
            return (x - eta) / self.k, np.full_like(eta, 1 / self.k)
        n, p = (x + self.k, expit(eta - np.log(self.k))) if self.name == "negative-binomial" else (self.k, expit(eta))
        return x - n * p, n * p * (1 - p)

    def rough_link(self, x):
        """A starting eta for each cell, and its rough variance."""
        if self.name == "gaussian":
            return x, np.full_like(x, self.k)
        if self.name in ("bernoulli", "binomial"):
            return np.log((x + 0.5) / (self.k - x + 0.5)), 1 / (x + 0.5) + 1 / (self.k - x + 0.5)
        return np.log(x + 0.5), 1 / (x + 0.5) + (1 / self.k if self.k else 0)


POISSON = Family("poisson")


def cgl(H, W=None, ridge=0.0, steps=100, tol=1e-7):
    """Minimise sum_{i<j} (H w + ridge w^2 / 2) - log pdet L(w) over w >= 0, by projected Newton-CG."""
    N = len(H)
    eye = np.eye(N)
    off = 1 - eye
    H = H * off
    if W is None:
        W = 2 * off / (N * (H + eye))

    def objective(W):
        shift = W.sum() / N  # lifts the zero eigenvalue to the scale of the others
        try:
            factor = sl.cho_factor(laplacian(W) + shift / N, lower=True)
        except sl.LinAlgError:
            return np.inf, None
        logdet = 2 * np.log(np.diag(factor[0])).sum() - np.log(shift)
        return (H * W).sum() / 2 + (ridge * W * W).sum() / 4 - logdet, factor

    value, factor = objective(W)
    for _ in range(steps):
        C = sl.cho_solve(factor, eye)
        resistance = distances(C)
        grad = (H + ridge * W - resistance) * off
        diagonal = resistance**2 + ridge + eye * resistance.max() ** 2
        kkt = (np.abs(np.where(W > 0, grad, np.minimum(grad, 0))) / (H + eye)).max()
        if kkt < tol:
            break
        free = off * ~((grad > 0) & (0.01 * grad / diagonal >= W))
        step, r = np.zeros_like(W), -grad * free
        p = r / diagonal
        rz = start = (r * p).sum()
        for _ in range(30):
            Hp = (distances(C @ laplacian(p) @ C) + ridge * p) * free
            a = rz / (p * Hp).sum()
            step, r = step + a * p, r - a * Hp
            rz, previous = (r * r / diagonal).sum(), rz
            if rz < min(0.01, kkt) * start:
                break
            p = r / diagonal + rz / previous * p
        step -= (off - free) * grad / diagonal
        for t in 0.5 ** np.arange(34):
            trial = np.maximum(W + t * (step + step.T) / 2, 0)
            new_value, new_factor = objective(trial)
            if new_value <= value + 1e-4 * (grad * (trial - W)).sum() / 2:
                break
        else:
            break
        W, value, factor = trial, new_value, new_factor
    return W


def glen(X, beta=0.1, alpha=0.02, lam=0.0, gamma=0.0, step=0.5, iterations=20):
    """The paper's GLEN for Poisson counts; lam > 0 gives GLEN-VI, gamma > 0 gives GLEN-TV."""
    N, M = X.shape
    Y = np.log1p(X)
    Y -= Y.mean(1, keepdims=True)
    Y -= Y.mean(0)
    W = None
    for _ in range(iterations):
        W = cgl(distances(Y @ Y.T / M) + 2 * lam + 4 * alpha, W, tol=1e-5)
        L = laplacian(W)
        mu = np.log(X.sum(1) / np.exp(Y + lam / 2).sum(1))[:, None]
        rate = np.exp(mu + Y + lam / 2)
        padded = np.pad(Y, ((0, 0), (1, 1)), mode="edge")
        grad = rate - X + beta * L @ Y + gamma * (2 * Y - padded[:, :-2] - padded[:, 2:])
        system = np.ones((M, N + 1, N + 1))
        system[:, :N, :N], system[:, N, N] = beta * L, 0
        system[:, range(N), range(N)] += rate.T + 2 * gamma
        Y = Y - step * np.linalg.solve(system, np.vstack([grad, np.zeros(M)]).T[..., None])[:, :N, 0].T
    return {"L": L, "Y": Y, "mu": mu[:, 0]}


def tilted(family, X, log_exposure, mean, precision, mode, points=7, newton_steps=3):
    """Mode, mean, variance and log mass of likelihood x N(mean, 1 / precision), cell by cell."""
    if family.name == "gaussian":
        var, total = 1 / (precision + 1 / family.k), family.k + 1 / precision
        m = var * (precision * mean + X / family.k)
        return m, m, var + 0 * m, -((X - mean) ** 2) / (2 * total) + 0.5 * np.log(family.k / total)
    for _ in range(newton_steps):
        score, curvature = family.score_and_curvature(X, mode + log_exposure)
        mode = mode + np.clip((score - precision * (mode - mean)) / (curvature + precision), -3, 1.5)
    sd = (family.score_and_curvature(X, mode + log_exposure)[1] + precision) ** -0.5
    nodes, weights = np.polynomial.hermite_e.hermegauss(points)
    log_terms = np.stack(
        [
            family.loglik(X, mode + sd * t + log_exposure)
            - precision * (mode + sd * t - mean) ** 2 / 2
            + t * t / 2
            + np.log(w)
            for t, w in zip(nodes, weights, strict=False)
        ]
    )
    log_mass = logsumexp(log_terms, 0)
    share = np.exp(log_terms - log_mass)
    first, second = np.tensordot(nodes, share, 1), np.tensordot(nodes**2, share, 1)
    return (
        mode,
        mode + sd * first,
        sd**2 * (second - first**2),
        log_mass + np.log(sd * np.sqrt(precision / (2 * np.pi))),
    )


def private_variances(H):
    """The s that best fits H_ij = s_i + s_j: distances between independent nodes."""
    N = len(H)
    return H.sum(1) / (N - 2) - H.sum() / (2 * (N - 1) * (N - 2))


def glen_ep(X, family=POISSON, log_exposure=0.0, prior_signals=4.0, tol=1e-3, max_passes=300, edges=True):
    """Tuning-free GLEN. NaN marks a missing cell. edges=False fits independent nodes, for comparison."""
    N, M = X.shape
    seen = ~np.isnan(X)
    X = np.where(seen, X, 0)
    pairs = np.triu_indices(N, 1)
    mode, var = family.rough_link(X)
    mode = mode - log_exposure
    centre = (mode * seen).sum(1, keepdims=True) / seen.sum(1, keepdims=True)
    Y = np.where(seen, mode - centre, 0)
    d = 1 / var.mean(1)
    b = d[:, None] * (centre + Y)
    S = Y @ Y.T / M + (0 if family.name == "gaussian" else np.diag(np.minimum(1 / d, 1)))
    W = shape = None
    ridge, damping, residual = 0.0, np.full(M, 0.8), np.zeros_like(X)

    def posterior():
        Q = np.linalg.inv(P + np.diag(d))
        mu = (b.mean(1) / d)[:, None]
        centred = b - d[:, None] * mu
        return Q, mu, centred, Q @ centred

    for passes in range(1, max_passes + 1):
        previous, H = W, distances(S)
        s = private_variances(H)
        target = np.maximum(s, 1e-3 * s.mean()) if family.name == "gaussian" else np.clip(s, 0.1, 1)
        H = (M * H + prior_signals * (target[:, None] + target)) / (M + prior_signals)
        if edges:
            shape = cgl(H, shape, ridge, steps=8 if shape is None else 2)
            W = shape * (N - 1) / (H * shape)[pairs].sum()
            if M >= 20 * N:
                degrees = np.outer(shape.sum(1), shape.sum(1))
                relative = (shape / degrees)[pairs]
                ridge = 1 / (M * degrees**2 * np.mean(relative[relative > 0] ** 2))
        else:
            k = 1 / (target if family.name == "gaussian" else np.maximum(s, 0.01))
            W = np.outer(k, k) / k.sum() * (1 - np.eye(N))
        P = laplacian(W) + 1 / S.sum()  # the second term is the precision of each signal's common level

        Q, mu, centred, Y = posterior()
        q = np.diag(Q)[:, None]
        c = 1 / q - d[:, None]
        a = mu + (Y / q - centred) / c
        mode, m, v, log_mass = tilted(family, X, log_exposure, a, c, mode)
        m, v = np.where(seen, m, a), np.where(seen, v, 1 / c)
        new_d = np.maximum(1 / v.mean(1, keepdims=True) - c, 1e-8 * c)
        # Each signal has its own damping: one with many large counts oscillates under the common one.
        residual, last = (m - mu - Y) / np.sqrt(q), residual
        swinging = (residual * last).sum(0) < -0.5 * (last * last).sum(0)
        damping = np.where(swinging, damping / 2, np.minimum(damping * 1.1, 0.8))
        change = 0.8 * (new_d - d[:, None])
        b = b + damping * residual / np.sqrt(q) + change * (mu + Y)
        d = d + change[:, 0]

        Q, mu, _, Y = posterior()
        S = Y @ Y.T / M + Q
        if passes > 4 and np.linalg.norm(laplacian(W - previous)) < tol * np.linalg.norm(laplacian(W)):
            break
    return {"L": laplacian(W), "Y": m - mu, "mu": mu[:, 0], "z": edge_z(W, P, Q, M), "passes": passes, "cavity": (a, c)}


def edge_z(W, P, Q, M):
    """Signed root of the likelihood ratio between each weight and the one that independent nodes would give."""
    degree = W.sum(1)
    k = degree.copy()
    for _ in range(50):
        k = np.sqrt(k * degree / (1 - k / k.sum()))
    excess = W - np.outer(k, k) / k.sum()
    R, q = distances(np.linalg.inv(P)), distances(Q)
    ratio = M * (np.log1p(-excess * q) - np.log1p(-excess * R) - excess * (R - q) / (1 - excess * q))
    return np.sign(excess) * np.sqrt(np.maximum(ratio, 0))


def held_out_score(fit, X, hidden, family=POISSON, log_exposure=0.0):
    """Mean log predictive probability of the cells that the fit saw as missing (Poisson or Bernoulli)."""
    start = family.rough_link(X)[0] - log_exposure
    log_mass = tilted(family, X, log_exposure, *fit["cavity"], start, points=21, newton_steps=40)[3]
    return (log_mass - (gammaln(X + 1) if family.name == "poisson" else 0))[hidden].mean()
