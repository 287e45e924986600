"""Random families unlike those of families.py. Their optima are unknown, so tests rely on proofs and invariance."""

import numpy as np
from families import _hide


def few(n, rng):
    """A few subspaces of any dimension, in general position."""
    return [rng.integers(-9, 10, (n, rng.integers(1, n + 1))) for _ in range(rng.integers(1, min(n, 12) + 1))]


def halves(n, rng):
    """Three to five subspaces of about half the dimension. Four of them split by eigenvalues, which are irrational."""
    return [rng.integers(-9, 10, (n, max(1, n // 2 + rng.integers(-1, 2)))) for _ in range(rng.integers(3, 6))]


def sparse(n, rng):
    """Large subspaces, spanned by vectors with one or two entries."""

    def one():
        span = np.zeros((n, rng.integers(1, max(2, n // 3))), dtype=int)
        for column in span.T:
            column[(n * rng.random(rng.integers(1, 3)) ** 1.5).astype(int)] = rng.choice([-1, 1])
        return span

    return [one() for _ in range(rng.integers(1 + n // 2, 3 * n + 1))]


def nested(n, rng):
    """Subspaces of one or two members of a small pool, some repeated."""
    pool = [rng.integers(-3, 4, (n, rng.integers(1, n + 1))) for _ in range(5)]

    def one():
        parts = [pool[i] for i in rng.choice(5, rng.integers(1, 3))]
        return np.hstack(
            [p @ rng.integers(-2, 3, (p.shape[1], rng.integers(1, min(p.shape[1], 4) + 1))) for p in parts]
        )

    spans = [one() for _ in range(rng.integers(2, 2 * n + 2))]
    return spans + spans[:3] + pool[:1]


def echelon(n, rng):
    """Subspaces in special position to one flag, with no direct sum."""

    def one():
        pivots = rng.choice(n, rng.integers(1, min(n, 5) + 1), replace=False)
        span = rng.integers(-2, 3, (n, len(pivots)))
        for column, pivot in zip(span.T, pivots, strict=True):
            column[pivot], column[pivot + 1 :] = 3, 0
        return span

    return [one() for _ in range(rng.integers(n, 3 * n))]


def graphic(n, rng):
    """Two or three edges of a graph each, so that the family spans only a hyperplane."""
    axes = np.eye(n, dtype=int)
    return [
        axes[:, rng.choice(n, r)] - (n > 1) * axes[:, rng.choice(n, r)]
        for r in rng.integers(2, 4, rng.integers(1, 2 * n + 1))
    ]


SHAPES = [few, halves, sparse, nested, echelon, graphic]


def instance(shape, n, seed):
    """Integer subspaces in a hidden basis, whole weights, and capacities in quarters."""
    rng = np.random.default_rng([n, seed])
    spans = []
    while not spans:
        spans = [span for span in shape(n, rng) if span.any()]
    m, ranks = len(spans), np.array([np.linalg.matrix_rank(span) for span in spans])
    weights = [
        np.ones(m, dtype=int),
        rng.integers(1, 10, m),
        rng.integers(1, 10, m) * ranks,
        rng.integers(100, 200, m) * ranks,
    ]
    quarters = rng.integers(1, 5, m) if rng.random() < 0.3 else np.full(m, 4)
    return _hide(spans, rng), weights[seed % 4], [f"{q}/4" for q in quarters]
