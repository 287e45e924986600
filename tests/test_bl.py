"""Brascamp-Lieb data: membership, and what the functions have in common."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sparse
from bl_support import YOUNG, assert_describes, assert_violated, bases
from families import _invertible
from scipy.optimize import linprog
from support import classical, exactly

import hitsub
from hitsub import bl


@pytest.mark.parametrize("case", classical("bl_vertices"))
def test_classical_polytopes(case):
    maps, expected = case["maps"], sorted(tuple(exactly(vertex)) for vertex in case["expected"])
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(len(maps[0][0]),) * 2))[0]
    for given in (maps, [b @ turn for b in maps]):
        polytope = bl.polytope(given)
        assert polytope.success and polytope.vertices == expected
        assert_describes(given, polytope)
    for exact in (False, True):
        found = bl.find_exponents(maps, exact=exact)
        assert found.success and found.empty == (not expected) == (found.exponents is None)
        hitsub.verify([np.transpose(b) for b in maps], found.result)
        assert bl.membership(maps, found.exponents, exact=exact) if expected else found.result.upper < len(maps[0][0])


@pytest.mark.parametrize("case", classical("bl_member"))
def test_classical_memberships(case):
    answer = bl.membership(case["maps"], case["exponents"], exact=True)
    assert answer.member is case["expected"]
    hitsub.verify(None, answer.result)
    if not answer:
        assert_violated(case["maps"], case["exponents"], answer.witness)
        assert bl.constant(case["maps"], case["exponents"]).value == math.inf
    rounded = bl.membership(case["maps"], [float(u) for u in exactly(case["exponents"])])
    assert rounded.member is (case["expected"] or "1e-12" in case["name"])


@pytest.mark.parametrize("case", classical("bl_constant"))
def test_classical_constants(case):
    for exponents in (case["exponents"], [float(u) for u in exactly(case["exponents"])]):
        answer = bl.constant(case["maps"], exponents)
        assert answer.value == pytest.approx(case["expected"], abs=1e-9)
        assert (answer.gaussians is None) == (case["name"] == "beckner_young_endpoint")


@pytest.mark.parametrize("seed", range(12))
def test_rank_one_data_give_the_bases_of_the_matroid(seed):
    rng = np.random.default_rng(seed)
    vectors = rng.integers(-1, 2, (7, 2 + seed % 3))
    vectors = vectors[vectors.any(axis=1)]
    maps, corners = [v[None] for v in vectors], np.array(bases(vectors))
    polytope = bl.polytope(maps)
    assert polytope.vertices == bases(vectors)
    assert_describes(maps, polytope)
    for _ in range(10):
        counts = rng.multinomial(4 * vectors.shape[1], np.ones(len(maps)) / len(maps))
        inside = linprog(np.zeros(len(corners)), A_eq=corners.T, b_eq=counts / 4).status == 0
        for exact in (False, True):
            answer = bl.membership(maps, [Fraction(int(c), 4) for c in counts], exact=exact)
            assert answer.member is inside
            if not inside:
                assert_violated(maps, counts / 4, answer.witness)


@pytest.mark.parametrize("seed", range(20))
def test_coordinate_data_agree_with_highs_in_any_basis(seed):
    rng = np.random.default_rng(seed)
    maps = [np.eye(6, dtype=int)[rng.choice(6, rng.integers(2, 4), replace=False)] for _ in range(9)]
    incidence, change = np.transpose([b.sum(axis=0) for b in maps]), _invertible(6, rng)
    feasible = linprog(np.zeros(9), A_eq=incidence, b_eq=np.ones(6)).status == 0
    for given, determinant in ((maps, 1), ([b @ change for b in maps], abs(np.linalg.det(change)))):
        found = bl.find_exponents(given, exact=True)
        assert found.empty is (not feasible)
        assert all((incidence @ vertex == 1).all() for vertex in bl.polytope(given).vertices)
        if feasible:
            assert (incidence @ found.exponents == 1).all()
            assert bl.constant(given, found.exponents).value == pytest.approx(1 / determinant, rel=1e-9)


def test_large_sparse_coordinate_data():
    n = 20001
    maps = [sparse.csr_array(([1, 1], ([0, 1], [i, (i + 1) % n])), shape=(2, n)) for i in range(n)]
    assert bl.membership(maps, np.full(n, 0.5))


@pytest.mark.parametrize("exact", [False, True])
def test_each_way_to_lie_outside(exact):
    for answer in (bl.membership(YOUNG, [1, 1, 1], exact=exact), bl.constant(YOUNG, ["1/2"] * 3, exact=exact)):
        assert answer.witness is None and "scaling condition fails" in answer.message
    for maps in (YOUNG, [[[1, 0]], [[0, 1]], [[0, 1]]]):
        heavy = bl.membership(maps, ["3/2", "1/4", "1/4"], exact=exact)
        assert heavy.member is False
        assert_violated(maps, ["3/2", "1/4", "1/4"], heavy.witness)
    outside = bl.constant(YOUNG, ["3/2", "1/4", "1/4"] if exact else [1.5, 0.25, 0.25])
    assert outside.value == math.inf
    assert_violated(YOUNG, ["3/2", "1/4", "1/4"], outside.witness)


def test_a_complex_witness():
    maps = [[[1, 1j]], [[2j, -2]], [[1, 0]]]
    assert_violated(maps, [0.75, 0.75, 0.5], bl.membership(maps, [0.75, 0.75, 0.5]).witness)


def test_runs_that_end_early():
    maps = list(np.random.default_rng(0).integers(-9, 10, (10, 1, 5)))
    undecided = bl.membership(maps, [0.5] * 10, time_limit=0)
    assert undecided.member is None and undecided.status == "time_limit"
    assert (
        bl.find_exponents(maps, time_limit=0).empty is None
        and bl.constant(maps, [0.5] * 10, time_limit=0).value is None
    )


def test_a_member_to_within_eps_says_if_its_constant_is_infinite():
    projections = [np.delete(np.eye(3), k, 0) for k in range(3)]
    for exponents in (0.4999999, [0.5000001, 0.5, 0.4999999]):
        answer = bl.membership(projections, exponents)
        assert answer.member and "to within eps; the constant is still infinite" in repr(answer)
        assert bl.constant(projections, exponents).value == np.inf
    assert "infinite" not in repr(bl.membership(YOUNG, 2 / 3))


def test_exponents_in_single_precision():
    rng = np.random.default_rng(1)
    points, shares = rng.normal(size=(60, 3)), rng.random(60)
    for exponents in (np.float64(3 / 60), 3 * shares / shares.sum()):
        single = exponents.astype(np.float32)
        assert bl.membership(points, single).member
        assert bl.constant(points, single).value == pytest.approx(bl.constant(points, exponents).value, rel=1e-5)
    assert bl.constant(YOUNG, np.float32([1, 0.3, 0.7])).value == pytest.approx(bl.constant(YOUNG, [1, 0.3, 0.7]).value)
    assert not bl.membership(points, np.float32(0.0501)).member
    assert bl.constant(points, 1 / 60).message.endswith("sum to 1, not 3")


def test_bad_data():
    with pytest.raises(ValueError, match=r"maps\[1\] is zero"):
        bl.constant([[1, 0], [0, 0], [1, 1]], 2 / 3)
    with pytest.raises(ValueError, match=r"maps\[1\] has 2 rows but rank 1"):
        bl.membership([[[1, 0]], [[1, 1], [2, 2]]], [1, 1])
    with pytest.raises(ValueError, match=r"maps\[0\].*transpose"):
        bl.polytope([[[1], [0]], [[1], [1]]])
    with pytest.raises(ValueError, match=r"exponents\[2\] is -1"):
        bl.constant(YOUNG, [2, 1, -1])
    with pytest.raises(ValueError, match="exponents has shape"):
        bl.membership(YOUNG, [1, 1])
    with pytest.raises(TypeError, match="weights"):
        bl.find_exponents(YOUNG, weights=[1, 1, 1])


def test_membership_near_a_face():  # this and the next by Edmonds' conditions on every subset
    lines = [[1, 1, 1], [71, 81, 50], [69, 79, 49], [69, 79, 51], [-1, -1, 0]]
    assert bl.membership(lines, [k / 3000007 for k in (4, 3000003, 3000007, 3000004, 3)]).member is True


def test_exact_membership_with_long_denominators():
    lines = [[int(digit) for digit in line] for line in ["00101", "01100", "10101", "00110", "11001", "11101", "10011"]]
    exponents = [1, 1, "301/10000000300", "100000002/100000003", "100000000/100000003", 1, "99/10000000300"]
    assert bl.membership(lines, exponents, exact=True).member is False


@pytest.mark.parametrize("exact", [False, True])
def test_two_copies_of_a_map_whose_exponents_have_long_denominators(exact):
    exponents = ["2999999999999/6000000000000", "3000000000001/6000000000000"]
    assert bl.membership([10**7 * np.eye(2, dtype=int)] * 2, exponents, exact=exact).member is True


@pytest.mark.parametrize("seed", range(10))
def test_either_side_of_a_face(seed):
    """A step from the middle of a face, towards a vertex or away from it. Edmonds' conditions tell the side."""
    rng = np.random.default_rng(seed)
    lines = np.vstack([np.eye(4, dtype=int), rng.choice([-1, 0, 1, 2], (3, 4)) + np.eye(3, 4, dtype=int) * 3])
    ranks = {
        part: np.linalg.matrix_rank(lines[list(part)])
        for k in range(1, 8)
        for part in itertools.combinations(range(7), k)
    }
    corners = np.array([[int(k in part) for k in range(7)] for part, r in ranks.items() if r == len(part) == 4])
    turned = lines @ np.linalg.qr(rng.normal(size=(4, 4)))[0]
    for digits, sign in itertools.product((5, 7, 9, 14), (1, -1)):
        first, second, third, last = corners[rng.choice(len(corners), 4, replace=False)].astype(object)
        middle = (first + second + 2 * third) * Fraction(1, 4)
        u = np.maximum(middle + (last - middle) * Fraction(sign, 10**digits + 7), 0)
        u = u * 4 / u.sum()
        excess = max(u[list(part)].sum() - r for part, r in ranks.items())
        assert bl.membership(lines, u).member is bl.membership(lines, u, exact=True).member is bool(excess <= 0)
        rounded = bl.membership(turned, u.astype(float), eps=1e-9).member
        assert rounded is bool(excess <= 0) or (rounded and excess < 1e-9)
