"""The vertices and facets of Brascamp-Lieb polytopes."""

import itertools
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from bl_support import assert_describes, bases
from scipy.optimize import linprog
from support import all_subspaces, points_of

import hitsub
from hitsub import bl


def random_maps(seed):
    """Sparse maps of several ranks, so that their polytope is degenerate and often flat or empty."""
    rng = np.random.default_rng(seed)
    n = 3 + seed % 3
    drawn = (rng.choice([-1, 0, 0, 1], (rng.integers(1, n), n)) for _ in itertools.count())
    return list(itertools.islice((b for b in drawn if np.linalg.matrix_rank(b) == len(b)), 6))


def test_the_polytope_of_sixteen_lines_is_that_of_their_bases():
    lines = np.random.default_rng(1).integers(-1, 2, (16, 5))
    fives = np.array(list(itertools.combinations(range(16), 5)))
    expected = sorted(
        tuple(int(k in five) for k in range(16)) for five in fives[abs(np.linalg.det(lines[fives])) > 0.5]
    )
    for given in (lines, np.pi * lines):
        answer = bl.polytope(given, max_vertices=len(expected))
        assert answer.success and answer.vertices == expected


def test_the_polytope_of_the_fano_plane():
    points = np.array(list(itertools.product((0, 1), repeat=3))[1:])
    answer = bl.polytope(points, field=2)
    assert len(answer.vertices) == 28 and answer.vertices == bases(points, 2)
    assert_describes(points[:, None], answer, 2)
    assert len(bl.polytope(points).vertices) == 29


@pytest.mark.parametrize("seed", range(8))
def test_a_product_of_copies_has_the_polytope_of_the_lines(seed):
    """The two are found by different methods."""
    lines = np.random.default_rng(seed).choice([-1, 0, 0, 1], (8, 1, 4))
    lines = lines[lines.any(axis=(1, 2))]
    planes = [np.kron(line, np.eye(2, dtype=int)) for line in lines]
    first, second = bl.polytope(lines), bl.polytope(planes)
    assert first.vertices == second.vertices and len(first.equations) == len(second.equations)
    assert_describes(planes, second)


@pytest.mark.parametrize("seed", range(9))
def test_every_vertex_is_a_member_in_any_basis(seed):
    maps, rng = random_maps(seed), np.random.default_rng(seed)
    answer = bl.polytope(maps)
    assert_describes(maps, answer)
    assert all(bl.membership(maps, vertex, exact=True) for vertex in answer.vertices)
    real, imaginary = rng.normal(size=(2, maps[0].shape[1], maps[0].shape[1]))
    long = np.triu(rng.integers(1, 10**9, real.shape)).astype(object) ** (1 + 10 * (seed % 2))
    for change in (real, real + 1j * imaginary, long, np.round(3 * real) + 1j * np.eye(len(real))):
        moved = [b.astype(change.dtype) @ change for b in maps]
        other = bl.polytope(moved)
        assert other.success and other.vertices == answer.vertices
        if change is not long:
            assert_describes(moved, other)


@pytest.mark.parametrize("seed", range(3))
def test_complex_lines(seed):
    rng = np.random.default_rng(seed)
    lines = rng.choice([0, 0, 1, 1j, -1], (7, 1, 3))
    lines = lines[lines.any(axis=(1, 2))]
    threes = itertools.combinations(range(len(lines)), 3)
    count = sum(abs(np.linalg.det(lines[list(three), 0])) > 0.5 for three in threes)
    for given in (lines, lines @ (rng.normal(size=(3, 3)) + 1j * rng.normal(size=(3, 3)))):
        answer = bl.polytope(given)
        assert len(answer.vertices) == count
        assert_describes(given, answer)


@pytest.mark.parametrize(("p", "n"), [(2, 4), (3, 3)])
def test_a_finite_field_against_all_its_subspaces(p, n):
    rng = np.random.default_rng(p)
    drawn = (rng.integers(0, p, (rng.integers(1, 3), n)) for _ in itertools.count())
    maps = list(itertools.islice((b for b in drawn if len(points_of(b, n, p)) == p ** len(b)), 7))
    spaces, rows = list(all_subspaces(n, p)), [points_of(b, n, p) for b in maps]
    system = {
        "A_ub": [[round(math.log(len(space & row), p)) for row in rows] for space in spaces],
        "b_ub": [round(math.log(len(space), p)) for space in spaces],
        "A_eq": [[len(b) for b in maps]],
        "b_eq": [n],
    }
    answer = bl.polytope(maps, field=p)
    assert_describes(maps, answer, p)
    for direction in rng.normal(size=(10, 7)):
        assert linprog(direction, **system).fun == pytest.approx((np.array(answer.vertices, float) @ direction).min())
    found = bl.find_exponents(maps, field=p).exponents
    assert bl.membership(maps, found, field=p) and all(isinstance(u, Fraction) for u in found)


def test_lines_near_the_tolerance_are_not_decided_in_silence():
    with pytest.warns(hitsub.AmbiguousInputWarning), warnings.catch_warnings():
        warnings.simplefilter("ignore", hitsub.ConvergenceWarning)
        bl.polytope([[1, 1], [1, 1 + 1e-9], [1, -1.5]])


@pytest.mark.parametrize(("shape", "count"), [((10, 1, 5), 252), ((7, 2, 6), 35)])
def test_limits_and_progress(shape, count):
    maps, seen = np.random.default_rng(0).integers(-999, 1000, shape), []
    whole = bl.polytope(maps, max_vertices=count, callback=seen.append)
    assert whole.success and len(whole.vertices) == count == seen[-1].vertices and seen[-1].pending == 0
    assert [p.vertices for p in seen] == sorted(p.vertices for p in seen) and max(p.pending for p in seen) > 0
    assert f"vertices={count}, pending=0" in repr(seen[-1]) and "lower" not in repr(seen[-1])
    assert isinstance(seen[-1], hitsub.Progress) and seen[-1].lower == seen[-1].upper == count

    most = bl.polytope(maps, max_vertices=count - 1)
    assert most.status == "iteration_limit" and len(most.vertices) == count - 1
    for status, limit in {
        "iteration_limit": {"max_iter": 5},
        "interrupted": {"callback": lambda p: p.vertices > 5},
        "time_limit": {"time_limit": 0},
    }.items():
        part = bl.polytope(maps, **limit)
        assert part.status == status and set(part.vertices) < set(whole.vertices)
