"""Exact answers over Q and GF(p)."""

import math
from fractions import Fraction

import families
import numpy as np
import pytest
import shapes
import structured
import sympy
from scipy.optimize import linprog
from support import all_subspaces, assert_brackets, classical, meet, points_of, solve_instance, spans

import hitsub
from hitsub import checker


def assert_exact(result, optimum, path):
    """A planted optimum is a float, and the saved proof settles the rest."""
    assert result.status == "optimal" and result.lower == result.upper
    assert all(type(value) is Fraction for value in (result.value, *result.x, *result.y))
    assert result.value == (optimum if isinstance(optimum, Fraction) else pytest.approx(optimum, rel=1e-9))
    result.save(path / "proof.json")
    assert checker.check(checker.read(path / "proof.json")).startswith(f"tau* = {result.value},")


@pytest.mark.parametrize("method", ["auto", "subgradient"])
@pytest.mark.parametrize("case", classical("packing"))
def test_classical_cases(case, method, tmp_path):
    assert_exact(hitsub.solve(spans(case), exact=True, method=method), Fraction(case["expected"]), tmp_path)


@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.parametrize(("n", "field"), [(8, None), (20, None), (40, None), (8, 2**31 - 1), (20, 2**31 - 1)])
def test_planted_optima(n, field, seed, tmp_path):
    for instance in families.suite(n, 3 * n, seed):
        assert_exact(solve_instance(instance, exact=True, field=field), instance.optimum, tmp_path)


@pytest.mark.parametrize("shape", shapes.SHAPES)
@pytest.mark.parametrize(("n", "count"), [(1, 2), (4, 12), (9, 12), (16, 8)])
@pytest.mark.filterwarnings("ignore:every matrix in S_list is 1 x")
def test_other_shapes_agree_with_floats_and_a_large_prime(shape, n, count, tmp_path):
    for seed in range(count):
        subspaces, weights, capacities = shapes.instance(shape, n, seed)
        options = {"weights": weights, "capacities": capacities}
        result, rounded = hitsub.solve(subspaces, exact=True, **options), hitsub.solve(subspaces, **options)
        assert rounded.lower * (1 - 1e-13) <= result.value <= rounded.upper * (1 + 1e-13)
        assert_exact(result, hitsub.solve(subspaces, field=2**62 - 57, **options).value, tmp_path)


def test_a_few_large_subspaces_whose_steps_have_long_fractions(tmp_path):
    subspaces, weights, capacities = shapes.instance(shapes.few, 30, 7)
    assert_exact(
        hitsub.solve(subspaces, weights=weights, capacities=capacities, exact=True), Fraction(9475, 2), tmp_path
    )


@pytest.mark.parametrize("field", [None, 7])
def test_the_chain_hits_every_subspace(field):
    instance = families.triangular(6, 14, 2, weighted=True, capped=True)
    result = solve_instance(instance, exact=True, field=field)
    for span, weight, y in zip(instance.subspaces, instance.weights, result.y, strict=True):
        assert sum(multiplier * meet(span, basis, field) for multiplier, basis in result.hitting) + y >= weight


@pytest.mark.parametrize("method", ["auto", "subgradient"])
@pytest.mark.parametrize(("p", "n"), [(2, 3), (2, 4), (2, 5), (3, 3), (3, 4)])
def test_small_fields_agree_with_the_lp_over_all_subspaces(p, n, method, tmp_path):
    everything, rng = list(all_subspaces(n, p)), np.random.default_rng([p, n])
    for _ in range(25):
        subspaces = [rng.integers(0, 2 * p, (n, rng.integers(1, n))) for _ in range(rng.integers(2, 9))]
        weights, quarters = rng.integers(1, 6, len(subspaces)), rng.choice([1, 2, 3, 4, 4, 4], len(subspaces))
        points = [points_of(span.T, n, p) for span in subspaces]
        meets = [[round(math.log(len(x & s), p)) for s in points] for x in everything]
        sizes = [round(math.log(len(x), p)) for x in everything]
        truth = -linprog(-weights, A_ub=meets, b_ub=sizes, bounds=[(0, q / 4) for q in quarters]).fun
        capacities = [Fraction(int(q), 4) for q in quarters]
        assert_exact(
            hitsub.solve(subspaces, weights=weights, capacities=capacities, field=p, method=method), truth, tmp_path
        )


def test_ranks_are_taken_in_the_field():
    lines = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    assert [hitsub.solve(lines, exact=True, field=p).value for p in (None, 2, 3)] == [3, 2, 3]
    with pytest.raises(ValueError, match=r"S_list\[1\] is the zero subspace"):
        hitsub.solve([[1, 0], [0, 3]], field=3)
    with pytest.raises(ValueError, match=r"S_list\[0\] is 1/3, which has no value modulo 3"):
        hitsub.solve([["1/3", 1]], field=3)


@pytest.mark.parametrize("field", [0, 1, -3, 4, 561, 3215031751, 2**62 + 135])
def test_a_field_must_be_a_prime_below_the_limit(field):
    with pytest.raises(ValueError, match="field is"):
        hitsub.solve([[1, 2]], field=field)


@pytest.mark.parametrize("digits", [10, 20, 40, 400])
def test_subspaces_that_floats_cannot_tell_apart(digits, tmp_path):
    big, tiny = 10**digits, Fraction(1, 10**digits)
    assert_exact(hitsub.solve([[big, big + 1], [big + 1, big + 2]], exact=True), Fraction(2), tmp_path)
    assert_exact(
        hitsub.solve([[1, 1, 0], [1, 1 + tiny, 0], [1, 1, tiny], [2, 2, 0]], exact=True), Fraction(3), tmp_path
    )
    # A change of basis that squeezes every subspace towards one line.
    rng = np.random.default_rng(digits)
    for instance in families.suite(6, 14, 1):
        change = big * np.ones((6, 6), dtype=object) + families._invertible(6, rng).astype(object)
        squeezed = [change @ span.astype(object) for span in instance.subspaces]
        options = {"weights": instance.weights, "capacities": [Fraction(u) for u in instance.capacities]}
        assert_exact(hitsub.solve(squeezed, exact=True, **options), instance.optimum, tmp_path)


def test_weights_and_capacities_that_floats_cannot_tell_apart(tmp_path):
    tiny = Fraction(1, 10**40)
    assert_exact(hitsub.solve([[1, 2], [2, 4]], weights=[1, 1 + tiny], exact=True), 1 + tiny, tmp_path)
    assert_exact(
        hitsub.solve([[1, 0], [2, 0], [0, 1]], weights=[10**400, 1, tiny], exact=True), 10**400 + tiny, tmp_path
    )
    # The denominators of x rule out a blow-up, and ask more of a scaling than floats can give.
    planes = list(np.random.default_rng(0).integers(-9, 10, (5, 5, 2)))
    caps = [Fraction(1, 2) + i * tiny for i in (-2, -1, 0, 1, 2)]
    assert_exact(hitsub.solve(planes, capacities=caps, exact=True), Fraction(5, 2), tmp_path)


@pytest.mark.parametrize("field", [None, 2, 101])
@pytest.mark.parametrize("denominator", [100003, 10**30])
def test_long_denominators_need_no_large_blow_up(field, denominator, tmp_path):
    planes = [np.eye(5, dtype=int)[:, [i, (i + 1) % 5]] + np.eye(5, dtype=int)[:, [(i + 2) % 5] * 2] for i in range(5)]
    planes += list(np.random.default_rng(0).integers(-9, 10, (5, 5, 2)))
    caps = [Fraction(1, 4) + Fraction(i, denominator) for i in (-2, -1, 0, 1, 2) * 2]
    assert_exact(hitsub.solve(planes, capacities=caps, exact=True, field=field), Fraction(5, 2), tmp_path)


def test_capacities_just_outside_a_face(tmp_path):
    inside = [1 - Fraction(2, 10**12), *[Fraction(1, 2) + Fraction(1, 10**12)] * 2]
    caps = [u + (u - Fraction(2, 3)) / (4 * 10**12) for u in inside]
    assert_exact(hitsub.solve([[1, 0], [1, -1], [0, 1]], capacities=caps, exact=True), Fraction(2), tmp_path)


def test_every_spelling_of_an_exact_number():
    same = [
        [3, 5],
        ["0.6", "1"],
        [Fraction(1, 5), "1/3"],
        sympy.Matrix([sympy.Rational(3, 7), sympy.Rational(5, 7)]),
        [6.0, 1e1],
    ]
    assert hitsub.solve(same, exact=True).value == 1
    assert hitsub.solve([[2**63 + 1, 1.0], [2**63, 1]], exact=True).value == 2
    assert hitsub.solve(np.array([[2**60 + 1, 1], [2**60, 1]]), exact=True).value == 2
    huge = hitsub.solve([[10**6000, 1], [10**6000 + 1, 1]], weights=[10**5000, 1], exact=True)
    assert huge.value == 10**5000 + 1 and hitsub.verify(None, huge) and len(repr(huge)) < 200
    for inexact in (0.6, sympy.pi, 0.6j):
        with pytest.raises(ValueError, match=r"S_list\[1\]\[0, 0\]"):
            hitsub.solve([[1, 2], [inexact, 1]], exact=True)


@pytest.mark.parametrize("field", [None, 2**31 - 1])
@pytest.mark.parametrize("sweeps", [1, 10, 100])
def test_the_subgradient_method_keeps_to_max_iter(field, sweeps):
    for instance in families.suite(6, 12, 1):
        result = solve_instance(instance, exact=True, field=field, method="subgradient", max_iter=sweeps)
        assert_brackets(result, instance.subspaces, instance.optimum)
        assert result.success or result.history[-1].iteration == sweeps


@pytest.mark.parametrize("field", [None, 2, 2**31 - 1])
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.01}, {"max_iter": 1}])
def test_a_run_that_ends_early_saves_a_proof_of_its_bounds(field, limit, tmp_path):
    for case in (structured.few(24, 6, 1), structured.hypertrees(40, 1, weighted=True), structured.stars(36, 1)):
        options = {"weights": case.weights, "exact": True, "field": field}
        optimum = hitsub.solve(case.subspaces, **options).value
        early = hitsub.solve(case.subspaces, **options, **limit)
        early.save(tmp_path / "proof.json")
        assert f" {early.upper}, for" in checker.check(checker.read(tmp_path / "proof.json"))
        assert early.lower <= optimum <= early.upper
        if "max_iter" in limit:  # nothing then hurries the last proofs
            assert early.upper - early.lower < optimum / 5
