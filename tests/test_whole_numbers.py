"""Exact numbers mean what they say, also in a default call. Other floats warn where they are ambiguous."""

import math
import warnings
from fractions import Fraction

import awkward
import families
import numpy as np
import pytest
import structured
from support import rank

import hitsub
from hitsub import bl

A = 10**5
NEARLY_PARALLEL = [[A, A + 1], [A + 1, A + 2]]  # the determinant is -1
YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]
HALF = Fraction(1, 2)


def assert_solves(subspaces, value, **options):
    result = hitsub.solve(subspaces, **options)
    assert result.status == "optimal" and result.lower <= value <= result.upper <= result.lower + 1e-6
    assert type(result.value) is float and result.x.dtype == float
    hitsub.verify(subspaces, result)


@pytest.mark.parametrize(
    ("subspaces", "value"),
    [
        (NEARLY_PARALLEL, 2),
        (np.array(NEARLY_PARALLEL, dtype=float), 2),
        ([["1", "1e-30"], [1, 0]], 2),
        ([[1, Fraction(1, 3)], [1, Fraction(10**20 + 1, 3 * 10**20)]], 2),
        ([[10**30, 10**30 + 1], [3 * 10**30, 3 * 10**30 + 3]], 1),
        (np.eye(11, dtype=int) - 10 * np.eye(11, k=1, dtype=int), 11),
        (np.eye(20) - 10 * np.eye(20, k=1), 20),  # one singular value is below rounding, and the rest are near 10
        ([[math.lcm(*range(1, 18)) // (i + j + 1) for j in range(9)] for i in range(9)], 9),
        ([np.array(NEARLY_PARALLEL), np.array([1, 0]), np.array([0, 1])], 2),
        (structured.tangents(20).subspaces, 10),
    ],
)
def test_whole_numbers_get_their_own_optimum(subspaces, value):
    assert_solves(subspaces, value)


@pytest.mark.parametrize("named", awkward.INVERTIBLE)
def test_the_rows_of_a_named_matrix_pack_to_its_rank(named):
    rng = np.random.default_rng(1)
    for n in (3, 7, 12):
        rows = named(n, rng)
        rows = np.vstack([rows[:-1], rows[0] + rows[1]]) if n == 7 else rows
        assert_solves(rows, rank(rows))


@pytest.mark.parametrize("seed", [1, 3, 6])
def test_a_flag_with_movable_steps_is_replaced_by_one_that_can_be_confirmed(seed):
    case = families.parity(120, 360, seed)
    assert_solves(case.subspaces, float(case.fraction()), weights=case.weights)


def test_the_type_of_the_weights_does_not_matter():
    assert_solves(NEARLY_PARALLEL, Fraction(math.pi) + Fraction(0.1) / 2, weights=[math.pi, 0.1], capacities=[1, 0.5])


def test_a_stated_tol_lets_whole_numbers_move():
    assert hitsub.solve(NEARLY_PARALLEL, tol=1e-6).value == pytest.approx(1)


@pytest.mark.parametrize("max_iter", [1, 2, 3])
def test_the_bounds_of_an_early_end_hold_for_the_very_input(max_iter):
    lines = [*NEARLY_PARALLEL, [1, 0], [0, 1]]
    result = hitsub.solve(lines, weights=[5, 5, 1, 1], max_iter=max_iter)
    assert result.lower <= 10 <= result.upper
    hitsub.verify(lines, result)


def test_a_time_limit_leaves_true_bounds_where_floats_are_wrong():
    for time_limit in (0, *np.geomspace(1e-6, 1e-2, 60)):  # so that some limit falls in each stage
        result = hitsub.solve(NEARLY_PARALLEL, time_limit=time_limit)
        assert result.lower <= 2 <= result.upper
        hitsub.verify(NEARLY_PARALLEL, result)


def test_an_answer_of_the_exact_engine_is_saved_with_its_exact_proof(tmp_path):
    result = hitsub.solve(NEARLY_PARALLEL)
    result.save(tmp_path / "proof.json")
    assert result.residual == 0 and hitsub.load(tmp_path / "proof.json") == result


@pytest.mark.parametrize("n", [9, 12, 16, 24])
@pytest.mark.parametrize("named", [awkward.hilbert, awkward.vandermonde, awkward.pascal])
def test_floats_without_a_clear_gap_are_not_decided_in_silence(named, n):
    rows = math.pi * named(n, np.random.default_rng(n)).astype(float)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = hitsub.solve(rows).value
    assert caught or value == pytest.approx(n)


def test_the_hilbert_matrix_in_floats_warns():
    with pytest.warns(hitsub.AmbiguousInputWarning):
        hitsub.solve(1 / (np.arange(9)[:, None] + np.arange(9) + 1))


def test_a_basis_is_a_member():
    assert bl.membership([[row] for row in NEARLY_PARALLEL], [1, 1]).member


def test_float_exponents_leave_whole_maps_exact():
    first, second = ([row] for row in NEARLY_PARALLEL)
    assert bl.constant([first, second, second], [1, 0.5, 0.5]).value == pytest.approx(1)  # by Cauchy-Schwarz


@pytest.mark.parametrize(("columns", "logarithm"), [(4, -14.799838205837705), (5, -23.940473952688688)])
def test_powers_of_years(columns, logarithm):
    """The logarithms are from Tyler's iteration on the centred years."""
    assert bl.constant(np.vander(np.arange(1990, 2021), columns), columns / 31).log_value == pytest.approx(logarithm)


def test_large_floats_are_not_whole_numbers():
    one_line_twice = np.array([[[2**0.5, 3**0.5]], [[6**0.5, 3]]])
    assert bl.constant(1e20 * one_line_twice, [1, 1]).value == math.inf
    assert bl.constant(np.float32(1e9) * np.float32([[[0.1, 0.3]], [[0.7, 2.1]]]), [1, 1]).value == math.inf


@pytest.mark.parametrize("scale", [1, math.pi])
def test_found_exponents_have_a_finite_constant(scale):
    rng, found = np.random.default_rng(0), 0
    cases = [np.array([[[1, 1, 0], [0, 1, 1]], [[1, 0, 0], [0, 1, 0]], [[1, 0, 1], [0, 1, 0]]])]
    cases += [rng.integers(0, 2, (rng.integers(3, 6), 2, 3)) for _ in range(80)]
    for maps in (scale * maps for maps in cases if all(rank(rows) == 2 for rows in maps)):
        answer = bl.find_exponents(maps)
        if not answer.empty:
            found += 1
            assert bl.constant(maps, answer.exponents).value < math.inf
    assert found >= 5


@pytest.mark.parametrize(
    ("maps", "exponents", "attained"),
    [
        ([[[30000, 30001]], [[30001, 30002]], [[1, 0]], [[0, 1]]], [HALF] * 4, True),
        ([[[1, 0]], [[1, -1]], [[0, 1]]], ["0.999999999998", "0.500000000001", "0.500000000001"], True),
        ([[[1, 0]], [[799999, 399999]], [[799999, 400000]]], [1, "3/5", "2/5"], False),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_whether_gaussians_attain_the_constant(maps, exponents, attained, exact):
    """For three or more different lines of the plane, they do just if every exponent is below 1."""
    answer = bl.constant(maps, exponents, exact=exact)
    assert (answer.gaussians is not None) == attained and "estimate" not in answer.message


def test_for_floats_that_is_said_to_be_an_estimate():
    assert "estimate" in bl.constant(math.pi * np.array(YOUNG), [1, 0.5, 0.5]).message
