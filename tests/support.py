"""What several test files need: the classical cases, the public data, and truth from outside the solver."""

import itertools
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.optimize import linprog
from sympy.polys.matrices import DomainMatrix

import hitsub

ROOT = Path(__file__).parent.parent
PUBLIC = Path(os.environ.get("HITSUB_CORPUS", ROOT.parent / "shared" / "corpus"))


def classical(kind):
    cases = json.loads((ROOT / "tests" / "classical.json").read_text())
    return [pytest.param(case, id=case["name"]) for case in cases if case["kind"] == kind]


def spans(case):
    return [np.transpose(rows) for rows in case["maps"]]


def public(name):
    """An instance made from third-party data, which is not in this repository."""
    if not (PUBLIC / "real.py").exists():
        pytest.skip("the public data are not here")
    sys.path.append(str(PUBLIC))
    import real

    return next(instance for instance in real.instances() if instance.name == name)


def exactly(values):
    return [Fraction(value) for value in values]


def solve_instance(instance, **options):
    capacities = exactly(instance.capacities)
    return hitsub.solve(instance.subspaces, weights=instance.weights, capacities=capacities, **options)


def assert_proves(result, subspaces, optimum):
    """The optimum of a planted instance is good to about 1e-9."""
    assert result.status == "optimal"
    assert 0 <= result.gap <= 1e-6
    assert_brackets(result, subspaces, optimum)


def assert_brackets(result, subspaces, optimum):
    assert result.lower - 1e-9 * optimum <= optimum <= result.upper + 1e-9 * optimum
    hitsub.verify(subspaces, result)


def rank(matrix, p=None):
    """Over Q or GF(p), by sympy."""
    matrix = np.array(matrix, dtype=object)
    if not matrix.size:
        return 0
    domain = DomainMatrix.from_Matrix(sympy.Matrix(matrix.tolist()))
    return domain.convert_to(sympy.GF(p) if p else sympy.QQ).rank()


def meet(a, b, p=None):
    """The dimension of the intersection of two column spans."""
    return rank(a, p) + rank(b, p) - rank(np.hstack([np.array(a, dtype=object), np.array(b, dtype=object)]), p)


def float_meet(a, b):
    a = np.linalg.svd(a, full_matrices=False)[0][:, : np.linalg.matrix_rank(a)]
    return a.shape[1] + b.shape[1] - np.linalg.matrix_rank(np.hstack([a, b]), tol=1e-8)


def set_lp(sets, n, weights=None, capacities=None):
    """The set packing optimum, by HiGHS."""
    incidence = np.array([[element in members for members in sets] for element in range(n)], dtype=float)
    weights = np.ones(len(sets)) if weights is None else np.array(weights, dtype=float)
    bounds = (0, 1) if capacities is None else [(0, float(u)) for u in capacities]
    return -linprog(-weights, A_ub=incidence, b_ub=np.ones(n), bounds=bounds).fun


def points_of(vectors, n, p):
    """Every vector of a span over GF(p)."""
    points = {(0,) * n}
    for v in vectors:
        points = {tuple((a + t * int(b)) % p for a, b in zip(w, v, strict=True)) for w in points for t in range(p)}
    return frozenset(points)


def all_subspaces(n, p):
    """Each subspace of GF(p)^n as its set of points, from its reduced echelon form."""
    for d in range(1, n + 1):
        for pivots in itertools.combinations(range(n), d):
            free = [(i, j) for i, pivot in enumerate(pivots) for j in range(pivot + 1, n) if j not in pivots]
            for entries in itertools.product(range(p), repeat=len(free)):
                rows = np.eye(n, dtype=int)[list(pivots)]
                for (i, j), entry in zip(free, entries, strict=True):
                    rows[i, j] = entry
                yield points_of(rows, n, p)


def python(code, *arguments, **keywords):
    """Runs a program in a new interpreter that can import the test helpers."""
    path = os.pathsep.join([str(ROOT / "tests"), os.environ.get("PYTHONPATH", "")])
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        text=True,
        timeout=240,
        **keywords,
    )


def run(*command, cwd=None, **variables):
    """Runs a command that must succeed, and returns all that it printed."""
    environment = {**os.environ, **variables}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True, timeout=400
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr
