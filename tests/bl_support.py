"""Truth about Brascamp-Lieb data from outside the solver."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from support import exactly, rank

YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]


def images(maps, subspace, p=None):
    if subspace.dtype == object:
        return [rank(np.array(b, dtype=object) @ subspace, p) for b in maps], rank(subspace, p)
    return [np.linalg.matrix_rank(np.array(b) @ subspace, tol=1e-8) for b in maps], np.linalg.matrix_rank(subspace)


def assert_violated(maps, exponents, witness):
    dims, size = images(maps, witness)
    assert np.dot(dims, exactly(exponents)) < size == witness.shape[1]


def assert_describes(maps, polytope, p=None):
    """Each row comes from its subspace, the equations are a basis for the hull, and each inequality is a facet."""
    for q in polytope.equations + polytope.inequalities:
        if q.subspace is None:
            assert q.bound == 0 and sum(q.coefficients) == 1
        else:
            assert images(maps, q.subspace, p) == (list(q.coefficients), q.bound)
    rows = np.array([q.coefficients for q in polytope.inequalities]).reshape(-1, len(maps))
    system = {
        "A_ub": -rows,
        "b_ub": [-q.bound for q in polytope.inequalities],
        "A_eq": [q.coefficients for q in polytope.equations],
        "b_eq": [q.bound for q in polytope.equations],
        "bounds": (None, None),
    }
    if not polytope.vertices:
        assert linprog(np.zeros(len(maps)), **system).status == 2
        return
    points = np.array([(*vertex, 1) for vertex in polytope.vertices])
    assert rank(points) + len(polytope.equations) == len(maps) + 1
    faces = [tuple(points[:, :-1] @ q.coefficients == q.bound) for q in polytope.inequalities]
    assert len(set(faces)) == len(faces) and all(rank(points[list(face)]) == rank(points) - 1 for face in faces)
    for direction in np.random.default_rng(0).normal(size=(10, len(maps))):
        assert linprog(direction, **system).fun == pytest.approx((points[:, :-1].astype(float) @ direction).min())


def bases(vectors, p=None):
    m, n = vectors.shape
    independent = (chosen for chosen in itertools.combinations(range(m), n) if rank(vectors[list(chosen)], p) == n)
    return sorted(tuple(int(k in chosen) for k in range(m)) for chosen in independent)
