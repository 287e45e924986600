"""Fractional matroid parity."""

from fractions import Fraction

import families
import numpy as np
import pytest
import structured
from packings import rotated, unimodular
from scipy.sparse import csc_array
from support import float_meet, meet, public, set_lp

import hitsub


def assert_matching(planes, answer, optimum, **options):
    """Feasibility is checked from the proof, and the cover from its definition."""
    assert answer.success and answer.value == optimum == np.dot(answer.result.weights, answer.x)
    assert set(answer.x) <= {0, 0.5, 1}
    assert hitsub.verify(planes, answer.result).upper < optimum + 0.01
    assert hitsub.verify(planes, answer.feasibility).lower > sum(answer.x) - 0.1
    assert list(answer.feasibility.capacities) == list(answer.x)
    exact = "exact" in options or "field" in options
    if answer.cover and len(planes[0]) <= (8 if exact else 100):
        within = (lambda a, b: meet(a, b, options.get("field"))) if exact else float_meet
        inner, outer = answer.cover
        assert inner.shape[1] + outer.shape[1] == 2 * optimum and np.array_equal(inner, outer[:, : inner.shape[1]])
        assert all(within(plane, inner) + within(plane, outer) >= 2 for plane in planes)


@pytest.mark.parametrize(
    ("n", "options"),
    [(n, {}) for n in (8, 20, 40, 80)]
    + [(n, {"tol": 1e-9}) for n in (20, 80)]
    + [(n, {"exact": True}) for n in (8, 20, 40)]
    + [(n, {"field": 2**31 - 1}) for n in (8, 20)],
)
def test_parity_agrees_with_the_rank_of_a_blow_up(n, options):
    for seed in (1, 2, 3) if n < 80 else (1,):
        instance = families.parity(n, 3 * n, seed)
        answer = hitsub.matroid_parity(instance.subspaces, **options)
        assert answer.cover is not None
        assert_matching(instance.subspaces, answer, instance.optimum, **options)


@pytest.mark.parametrize("options", [{}, {"exact": True}])
@pytest.mark.parametrize("name", ["karate", "ch4-4-b2", "n3c5-b3"])
def test_parity_on_public_data(name, options):
    instance = public(name)
    assert_matching(
        instance.subspaces, hitsub.matroid_parity(instance.subspaces, **options), instance.optimum, **options
    )


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"field": 2}, {"field": 3}])
@pytest.mark.parametrize("top", [1, 3, 10**6])
def test_weighted_parity_on_hidden_graphs(options, top):
    rng = np.random.default_rng(top)
    change = (np.triu(rng.integers(-1, 2, (8, 8)), 1) + np.eye(8, dtype=int)).T @ (
        np.eye(8, dtype=int) + np.eye(8, k=1, dtype=int)
    )
    for _ in range(8):
        edges, weights = [rng.choice(8, 2, replace=False) for _ in range(14)], rng.integers(1, top + 1, 14)
        planes = [change[:, edge] for edge in edges]
        answer = hitsub.matroid_parity(planes, weights, **options)
        assert_matching(planes, answer, round(2 * set_lp(edges, 8, weights)) / 2, **options)
        assert (answer.cover is None) == (top > 1)
        assert np.bincount(np.ravel(edges), np.repeat(answer.x.astype(float), 2)).max() <= 1


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"field": 2}, {"field": 131}])
def test_a_cactus_given_as_sparse_matrices(options):
    case = structured.cactus(70, 1)
    answer = hitsub.matroid_parity([csc_array(plane) for plane in case.subspaces], **options)
    assert 0 < answer.cover[1].shape[1] < 70
    assert_matching(case.subspaces, answer, case.optimum, **options)


def test_a_cover_whose_entries_need_several_primes():
    """The edges of a star meet in its centre, and a triangle lies beside it."""
    basis = np.random.default_rng(1).integers(-(10**15), 10**15, (8, 8)).astype(object)
    planes = [basis[:, edge] for edge in ([0, 1], [0, 2], [0, 3], [4, 5], [5, 6], [4, 6])]
    answer = hitsub.matroid_parity(planes, exact=True)
    assert [side.shape[1] for side in answer.cover] == [1, 4]
    assert_matching(planes, answer, 2.5, exact=True)


def test_large_weights():
    planes = [np.transpose(p) for p in ([[0, 0, 1, 1], [1, 0, 1, 1]], [[1, 1, 1, 1], [1, 0, 0, 1]])]  # independent
    assert hitsub.matroid_parity(planes, [10**9, 10**9]).value == 2 * 10**9


@pytest.mark.parametrize("options", [{}, {"exact": True}])
def test_close_weights_on_uneven_entries(options):
    rows = [
        [[0, -1000, 0, 0, 0, -300, 0], [0, -200, 0, 300, -2, 0, 0]],
        [[-10000, -30, 0, 10, -2000, 0, -20000], [-3, 0, -30, 0, 0, -3000, 0]],
        [[0, 2, 0, 0, 0, -100, 20], [-20, -100, 0, 0, 0, -1, 0]],
        [[-20, 200, -2, 0, -300, -300, 0], [0, 0, 0, -20, 100, 0, 0]],
        [[0, -30, 20, 0, 30, 20, 30], [-1, 0, 30, 2, 0, -10, -20]],
        [[-100, -2000, -1000, 0, 0, 0, -300], [0, 20000, 0, -200, -30, -300, -10000]],
        [[1, 30, 2, 0, -2, 0, 30], [-2, 1, 0, -30, -2, -10, 20]],
        [[-2, -100, 20, -20000, 0, 30000, -100], [-30, 20000, 30, 0, 0, -10, 3000]],
    ]
    weights = [10**9 + k for k in (0, 0, 0, 2, 0, 3, 2, 0)]
    assert hitsub.matroid_parity([np.transpose(p) for p in rows], weights, **options).value == 3500000006


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_weights_near_a_billion_in_floats(imaginary):
    """The most edges come first, and then the small parts of the weights, so HiGHS can do with 1000 for 1e9."""
    rng = np.random.default_rng(1)
    for _ in range(15):
        edges, parts = [rng.choice(9, 2, replace=False) for _ in range(10)], rng.integers(0, 4, 10)
        halves, rest = divmod(round(2 * set_lp(edges, 9, 1000 + parts)), 1000)
        answer = hitsub.matroid_parity(rotated([np.eye(9)[:, edge] for edge in edges], rng, imaginary), 10**9 + parts)
        assert answer.success and answer.value == (halves * 10**9 + rest) / 2


def test_large_weights_that_are_not_whole_say_how_close_the_matching_is():
    rng = np.random.default_rng(1)
    planes = rotated([np.eye(3)[:, edge] for edge in ([0, 1], [1, 2], [0, 2])], rng)
    answer = hitsub.matroid_parity(planes, [1e10 + 0.3, 1.1e10, 1.2e10])
    assert answer.success and answer.x.tolist() == [0.5] * 3 and "optimal to within" in answer.message
    assert answer.gap <= 1e-11 * 3 * 1.2e10


@pytest.mark.parametrize("scale", [1e-6, 1e-30])
def test_small_weights_that_are_not_whole(scale):
    rng = np.random.default_rng(1)
    for _ in range(15):
        edges, weights = [rng.choice(9, 2, replace=False) for _ in range(14)], rng.random(14)
        answer = hitsub.matroid_parity(rotated([np.eye(9)[:, edge] for edge in edges], rng), scale * weights)
        assert answer.success and answer.value / scale == pytest.approx(set_lp(edges, 9, weights), abs=1e-6)


def test_whole_planes_that_floats_cannot_resolve():
    rows = [
        [[0, 0, -1, 11, 1, -10], [0, 0, -1, 10, 10, 9]],
        [[-1, 9, 20, 21, 10, 10], [0, 0, 0, 0, -1, 10]],
        [[0, -1, 10, 10, 10, 10], [1, -10, -10, -11, 0, 0]],
        [[1, -10, -10, -10, -10, -10], [0, 0, 0, -1, 9, 20]],
        [[0, -1, 10, 9, 19, 29], [0, 0, 1, -10, -10, -11]],
        [[0, -1, 10, 9, 20, 20], [1, -11, 0, 1, -10, -10]],
    ]
    planes = [np.transpose(plane) for plane in rows]
    assert_matching(planes, hitsub.matroid_parity(planes), structured.parity_value(planes), exact=True)


@pytest.mark.parametrize("options", [{}, {"tol": 1e-9}, {"exact": True}, {"field": 3}])
@pytest.mark.parametrize("top", [1, 9])
def test_an_early_end_has_a_matching(options, top):
    rng = np.random.default_rng(2)
    edges, weights = [rng.choice(20, 2, replace=False) for _ in range(40)], rng.integers(1, top + 1, 40)
    basis = unimodular(20, rng)
    planes, optimum = [basis[:, edge] for edge in edges], set_lp(edges, 20, weights)
    early = hitsub.matroid_parity(planes, weights, time_limit=0, **options)
    assert early.status == "time_limit" and early.cover is None
    assert optimum / 2 <= early.value == np.dot(weights, early.x) <= optimum <= early.result.upper
    assert np.bincount(np.ravel(edges), np.repeat(early.x.astype(float), 2)).max() <= 1
    hitsub.verify(planes, early.result)


def test_fractions_as_weights():
    triangle = [np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])[:, edge] for edge in ([0, 1], [1, 2], [0, 2])]
    assert hitsub.matroid_parity(triangle, Fraction(1, 3), exact=True).value == Fraction(1, 2)


def test_every_subspace_must_be_a_plane():
    with pytest.raises(ValueError, match=r"planes\[1\] has dimension 1"):
        hitsub.matroid_parity([np.eye(3)[:, :2], [[1, 2], [1, 2], [0, 0]]])
