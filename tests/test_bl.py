"""Brascamp-Lieb data."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sparse
from families import _invertible
from scipy.optimize import linprog
from support import PUBLIC, classical, exactly, rank

import hitsub
from hitsub import bl

YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]


def images(maps, subspace):
    if subspace.dtype == object:
        return [rank(np.array(b, dtype=object) @ subspace) for b in maps], rank(subspace)
    return [np.linalg.matrix_rank(np.array(b) @ subspace, tol=1e-8) for b in maps], np.linalg.matrix_rank(subspace)


def assert_violated(maps, exponents, witness):
    dims, size = images(maps, witness)
    assert np.dot(dims, exactly(exponents)) < size == witness.shape[1]


def assert_describes(maps, polytope):
    """Each row comes from its subspace, the equations are a basis for the hull, and each inequality is a facet."""
    for q in polytope.equations + polytope.inequalities:
        if q.subspace is None:
            assert q.bound == 0 and sum(q.coefficients) == 1
        else:
            assert images(maps, q.subspace) == (list(q.coefficients), q.bound)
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


def bases(vectors):
    m, n = vectors.shape
    independent = (chosen for chosen in itertools.combinations(range(m), n) if rank(vectors[list(chosen)]) == n)
    return sorted(tuple(int(k in chosen) for k in range(m)) for chosen in independent)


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


def beckner(exponents, d):
    return math.prod((1 - u) ** (1 - u) / u**u for u in exponents) ** (d / 2)


def ratio(maps, exponents, gaussians):
    """The two sides of the inequality on Gaussians."""
    total = sum(u * np.transpose(b) @ a @ b for u, b, a in zip(exponents, maps, gaussians, strict=True))
    return math.sqrt(
        math.prod(np.linalg.det(a) ** u for u, a in zip(exponents, gaussians, strict=True)) / np.linalg.det(total)
    )


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize("edge", [0.5, 0.1, 1e-3, 1e-6, 1e-9, 0])
def test_youngs_constant_up_to_the_boundary(d, edge):
    rng = np.random.default_rng(d)
    for share in rng.uniform(0.1, 0.9, 4):
        exponents = [1 - edge, 1 - share * (1 - edge), 1 - (1 - share) * (1 - edge)]
        change, mixes = rng.normal(size=(2 * d, 2 * d)), rng.normal(size=(3, d, d))
        maps = [mix @ np.kron(b, np.eye(d)) @ change for b, mix in zip(YOUNG, mixes, strict=True)]
        factor = abs(np.linalg.det(change)) * np.prod(np.abs(np.linalg.det(mixes)) ** exponents)
        answer = bl.constant(maps, exponents)
        assert answer.value == pytest.approx(beckner(exponents, d) / factor, rel=1e-9)
        if edge > 1e-7:
            assert ratio(maps, exponents, answer.gaussians) == pytest.approx(answer.value, rel=1e-7)
        assert edge or answer.gaussians is None


@pytest.mark.parametrize("distance", [1e-4, 1e-7, 1e-9, 1e-11])
def test_just_outside_the_constant_is_infinite(distance):
    maps = [np.array([[a, b]]) for a, b in ((1.5, 1), (3, 2), (0.5, 1), (1, -1))]
    exponents = [0.5, 0.5 + distance, 0.5, 0.5 - distance]
    answer = bl.constant(maps, exponents)
    assert answer.value == math.inf
    assert_violated(maps, exponents, answer.witness)
    assert bl.constant(YOUNG, [2 / 3, 2 / 3, 2 / 3 - distance]).value == math.inf


def test_a_direct_sum_lies_on_the_boundary_and_has_gaussians():
    change = _invertible(4, np.random.default_rng(0))
    maps = [np.kron(part, b) @ change for part in ([1, 0], [0, 1]) for b in YOUNG]
    exponents = [2 / 3, 2 / 3, 2 / 3, 0.5, 0.75, 0.75]
    answer = bl.constant(maps, exponents)
    assert answer.value == pytest.approx(beckner(exponents, 1) / abs(np.linalg.det(change)), rel=1e-9)
    assert ratio(maps, exponents, answer.gaussians) == pytest.approx(answer.value, rel=1e-9)


def four_subspaces(k, eigenvalue):
    """At the exponents 1/2 the constant is that of k = 1, to the power k, since the flag of J is tight."""
    one, zero = np.eye(k, dtype=int), np.zeros((k, k), dtype=int)
    jordan = eigenvalue * one + np.eye(k, k, 1, dtype=int)
    maps = [np.hstack(pair) for pair in ((one, zero), (zero, one), (one, one), (one, jordan))]
    return maps, max(eigenvalue, 1) ** (-k / 2)


@pytest.mark.parametrize("eigenvalue", [0, 1, 2])
@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_constant_of_a_jordan_block(k, eigenvalue):
    maps, truth = four_subspaces(k, eigenvalue)
    for exponent in ("1/2", 0.5):
        answer = bl.constant(maps, [exponent] * 4)
        assert answer.value == pytest.approx(truth, rel=1e-9) and answer.gaussians is None


@pytest.mark.filterwarnings("ignore::hitsub.ConvergenceWarning", "ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_a_constant_that_hangs_on_rounding_errors_is_not_given(k):
    rng = np.random.default_rng(k)
    for eigenvalue in [0, 1, 2, 3] * 3:
        maps, truth = four_subspaces(k, eigenvalue)
        turn = np.linalg.qr(rng.normal(size=(2 * k, 2 * k)))[0]
        answer = bl.constant([b @ turn for b in maps], [0.5] * 4)
        if answer.success or k == 1:
            assert answer.value == pytest.approx(truth, rel=1e-9)
        else:
            assert answer.value is None and "rounding errors of the maps" in answer.message


@pytest.mark.parametrize("digits", [4, 8, 10, 40, 400])
def test_the_constant_of_exact_maps_that_floats_cannot_hold(digits):
    big = 10**digits
    answer = bl.constant([[[1, 1]], [[big, big + 1]]], [1, 1])
    assert answer.value == pytest.approx(1, rel=1e-9) and answer.gaussians is not None
    assert bl.constant([[[big, 0]], [[0, 1]]], [1, 1]).log_value == pytest.approx(-math.log(big), abs=1e-9)


def test_gaussians_of_ill_conditioned_maps():
    change = np.array([[1, 1], [10**8, 10**8 + 1]])
    answer = bl.constant([b @ change for b in YOUNG], ["2/3"] * 3)
    assert answer.value == pytest.approx(3**0.5 / 2, rel=1e-9)
    assert ratio(YOUNG, [2 / 3] * 3, answer.gaussians) == pytest.approx(answer.value, rel=1e-9)


def test_the_constant_follows_the_units():
    maps = [np.array(b) * [1e-3, 1e2] * scale for b, scale in zip(YOUNG, (1e150, 1, 1e-150), strict=True)]
    assert bl.constant(maps, [2 / 3] * 3).value == pytest.approx(10 * 3**0.5 / 2, rel=1e-9)


def test_iris():
    path = PUBLIC.parent / "data" / "iris.csv"
    if not path.exists():
        pytest.skip("the public data are not here")
    rows = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(4))
    assert bl.constant(rows, [4 / 150] * 150).value == pytest.approx(0.175983744101, abs=1e-11)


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
    seen = []
    whole = bl.polytope(maps, callback=seen.append)
    assert len(whole.vertices) == 252 == seen[-1].lower == seen[-1].upper
    for status, limit in {
        "iteration_limit": {"max_vertices": 100},
        "interrupted": {"callback": lambda p: p.lower > 5},
    }.items():
        part = bl.polytope(maps, **limit)
        assert part.status == status and set(part.vertices) < set(whole.vertices)


def test_bad_data():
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
