"""Instances of whole packing, and their optima from outside the solver."""

import flint
import numpy as np
from families import PRIME
from scipy.optimize import Bounds, LinearConstraint, milp


def unimodular(n, rng):
    """A dense integer matrix that is invertible in every field, and well conditioned in floats."""
    matrix = np.eye(n, dtype=np.int64)
    for _ in range(3 * n if n > 1 else 0):
        i, j = rng.choice(n, 2, replace=False)
        matrix[i] += rng.choice([-1, 1]) * matrix[j]
    return matrix


def hidden_sets(n, m, sizes, rng):
    """Random sets whose sizes lie between the two given ones, and their subspaces in a hidden basis."""
    sets = [rng.choice(n, rng.integers(sizes[0], sizes[1] + 1), replace=False) for _ in range(m)]
    basis = unimodular(n, rng)
    return sets, [basis[:, members] @ unimodular(len(members), rng) for members in sets]


def rotated(spans, rng, imaginary=0):
    """The same subspaces in a random basis of floats."""
    n = len(spans[0])
    basis = rng.normal(size=(n, n)) + imaginary * rng.normal(size=(n, n))
    return [basis @ span for span in spans]


def is_direct(spans, chosen, p=None):
    """Whether some integer matrices span a direct sum over Q or GF(p), by FLINT."""

    def rank(matrix):
        rows = matrix.tolist()
        return (flint.nmod_mat(rows, p) if p else flint.fmpz_mat(rows)).rank()

    blocks = [np.asarray(spans[k]) for k in chosen]
    return not blocks or rank(np.hstack(blocks)) == sum(map(rank, blocks))


def set_milp(sets, n, weights=None):
    """The greatest weight of disjoint sets, by HiGHS, for whole weights."""
    incidence = np.array([[element in members for members in sets] for element in range(n)], dtype=float)
    weights = np.ones(len(sets)) if weights is None else np.array(weights, dtype=float)
    rows = LinearConstraint(incidence, ub=1)
    return round(-milp(-weights, constraints=rows, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}).fun)


def whole_parity_value(planes):
    """Half the rank of a random skew-symmetric matrix (Lovász). It is too low with a chance of about n / 1e9."""
    n, rng = len(planes[0]), np.random.default_rng(0)
    skew = np.zeros((n, n), dtype=np.int64)
    for plane in planes:
        rows = np.flatnonzero(plane.any(1))
        a, b = plane[rows].T
        skew[np.ix_(rows, rows)] += (np.outer(a, b) - np.outer(b, a)) * rng.integers(PRIME)
    return flint.nmod_mat(skew.tolist(), PRIME).rank() // 2
