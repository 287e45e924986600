"""The solver in floats, against planted optima and invariance."""

import dataclasses
from fractions import Fraction
from functools import partial

import families
import numpy as np
import pytest
import shapes
from support import assert_brackets, assert_proves, classical, float_meet, public, solve_instance, spans

import hitsub


def in_floats(instance):
    """Entries that are not whole keep the exact engine from hiding a stall of the float engine."""
    return dataclasses.replace(instance, subspaces=[np.pi * span for span in instance.subspaces])


@pytest.mark.parametrize(("n", "seed"), [(n, seed) for n in (8, 20, 40) for seed in range(1, 11)] + [(80, 1)])
def test_planted_optima(n, seed):
    for whole in families.suite(n, 3 * n, seed):
        instance = in_floats(whole) if seed % 2 else whole
        assert_proves(solve_instance(instance), instance.subspaces, instance.optimum)


@pytest.mark.parametrize(("seed", "weighted"), [(2, True), (3, False)])
def test_prices_too_close_for_a_gap_and_steps_that_need_refitting(seed, weighted):
    instance = in_floats(families.triangular(200, 600, seed, weighted=weighted, capped=weighted))
    assert_proves(solve_instance(instance), instance.subspaces, instance.optimum)


@pytest.mark.parametrize("name", ["karate", "stein27", "stein81", "ch4-4-b2", "n3c5-b3"])
def test_public_instances_as_given_and_in_another_basis(name):
    instance = public(name)
    assert_proves(solve_instance(instance), instance.subspaces, instance.optimum)
    hidden = families._hide(instance.subspaces, np.random.default_rng(0))
    assert_proves(hitsub.solve(hidden), hidden, instance.optimum)


@pytest.mark.parametrize("case", classical("packing"))
def test_classical_cases(case):
    result = hitsub.solve(spans(case))
    assert_proves(result, spans(case), Fraction(case["expected"]))
    assert Fraction(result.lower) <= Fraction(case["expected"]) <= Fraction(result.upper)


@pytest.mark.parametrize("shape", shapes.SHAPES)
@pytest.mark.parametrize(("n", "count"), [(1, 4), (2, 8), (5, 24), (12, 24), (24, 8)])
@pytest.mark.filterwarnings("ignore:every matrix in S_list is 1 x")
def test_other_shapes_do_not_depend_on_basis_or_order(shape, n, count):
    for seed in range(count):
        subspaces, weights, capacities = shapes.instance(shape, n, seed)
        result = hitsub.solve(subspaces, weights=weights, capacities=capacities)
        assert_proves(result, subspaces, result.value)
        rng = np.random.default_rng(seed)
        order, change = rng.permutation(len(subspaces)), np.linalg.qr(rng.normal(size=(n, n)))[0] * rng.uniform(1, 5, n)
        moved = [change @ subspaces[k] for k in order]
        other = hitsub.solve(moved, weights=weights[order], capacities=np.array(capacities)[order])
        assert_proves(other, moved, other.value)
        assert max(result.lower, other.lower) <= min(result.upper, other.upper) * (1 + 1e-13)


@pytest.mark.parametrize(
    ("n", "seed", "optimum"),
    [
        (40, 122, 2870 / 9),
        (40, 180, 169 / 11),
        (40, 246, 1141 / 5),
        (40, 277, 129 / 4),
        (40, 288, 60 / 7),
        (40, 296, 19 / 2),
        (60, 138, 5220476 / 11695),
        (60, 140, 223 / 16),
        (60, 145, 95 / 2),
        (60, 215, 304946688373 / 28442281),
    ],
)
def test_degenerate_optima_whose_scalings_run_off(n, seed, optimum):
    subspaces, weights, capacities = shapes.instance(shapes.sparse, n, seed)
    subspaces = [np.pi * span for span in subspaces]
    assert_proves(hitsub.solve(subspaces, weights=weights, capacities=capacities), subspaces, optimum)


@pytest.mark.parametrize("seed", [3, 4])
def test_a_large_set_system_whose_flag_is_optimal_long_before_it_is_proved(seed):
    instance = in_floats(families.cover(200, 600, seed))
    assert_proves(solve_instance(instance, max_iter=20), instance.subspaces, instance.optimum)


@pytest.mark.parametrize("distance", [1e-5, 1e-6, 1e-7])
def test_capacities_just_inside_a_face(distance):
    """Any three of the lines span the space, so capacities that sum to 3 can all be used."""
    lines = [np.pi * np.transpose([v]) for v in [(0, 1, -2), (-1, 0, 0), (0, 0, -2), (-2, 2, 0)]]
    result = hitsub.solve(lines, distance / 10, capacities=[1 - distance, 1 - distance, 0.001 + 2 * distance, 0.999])
    assert_proves(result, lines, 3)


def test_one_subspace():
    assert hitsub.solve([np.arange(12.0).reshape(4, 3) ** 2], weights=[7]).value == pytest.approx(7, abs=1e-12)


@pytest.mark.parametrize("method", ["refine", "subgradient"])
@pytest.mark.parametrize("max_iter", [1, 2, 50])
def test_the_chain_hits_every_subspace_without_y(method, max_iter):
    instance = families.triangular(10, 30, 4, weighted=True)
    result = solve_instance(instance, method=method, max_iter=max_iter)
    assert not result.y.any()
    for span, weight in zip(instance.subspaces, instance.weights, strict=True):
        assert sum(multiplier * float_meet(span, basis) for multiplier, basis in result.hitting) >= weight - 1e-12
    assert sum(multiplier * basis.shape[1] for multiplier, basis in result.hitting) == pytest.approx(result.value)


def test_zero_weights_capacities_and_subspaces():
    subspaces = [[[1.0], [1.0]], [[1.0], [2.0]], np.zeros((2, 1)), [[3.0], [1.0]]]
    for exact in (False, True):
        result = hitsub.solve(subspaces, weights=[0, 5, 2, 9], capacities=[1, 1, "1/2", 0], exact=exact)
        assert_proves(result, subspaces, 6)
        assert result.x == pytest.approx([0, 1, 0.5, 0], abs=1e-6)
        assert_proves(hitsub.solve(subspaces[:2], weights=[0, 0], exact=exact), subspaces[:2], 0)


@pytest.mark.parametrize("n", [8, 20])
@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
def test_the_subgradient_method_proves_bounds(n):
    for instance in families.suite(n, 3 * n, 1):
        result = solve_instance(instance, method="subgradient", eps=1e-2, max_iter=600)
        assert_brackets(result, instance.subspaces, instance.optimum)
        assert result.success or n > 8


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
def test_the_subgradient_method_says_when_floats_defeat_it():
    instance = families.triangular(24, 72, 1, weighted=True, capped=True)
    with pytest.warns(hitsub.ConvergenceWarning, match="stalled"):
        result = solve_instance(instance, method="subgradient", tol=1e-14)
    assert result.status == "stalled"
    assert_brackets(result, instance.subspaces, instance.optimum)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("hidden", [False, True])
def test_a_run_that_ends_early_is_honest(exact, hidden):
    # It has the optimum of its set system, but no direct summands, which would solve it in one round.
    instance = families.triangular(20, 60, 1, weighted=True, capped=True)
    if not hidden:
        sets = families._set_packing(20, 60, np.random.default_rng(1), True, True)[0]
        instance = dataclasses.replace(instance, subspaces=[np.eye(20)[:, members] for members in sets])
    limits = {"time_limit": {"time_limit": 0}}
    if not exact:
        limits |= {"iteration_limit": {"max_iter": 1}, "interrupted": {"callback": lambda progress: True}}
    for status, limit in limits.items():
        result = solve_instance(instance, exact=exact, **limit)
        assert (result.status, result.success) == (status, False)
        assert_brackets(result, instance.subspaces, instance.optimum)


def test_history_and_callback_close_in_on_the_optimum():
    instance, seen = families.triangular(20, 60, 3, weighted=True), []
    result = solve_instance(instance, callback=seen.append)
    assert len(seen) == len(result.history) > 2
    assert seen[-1][2:] == result.history[-1][2:] == (result.lower, result.upper)
    _, seconds, lower, upper = np.transpose(result.history)
    assert (np.diff(seconds) >= 0).all() and (np.diff(lower) >= 0).all() and (np.diff(upper) <= 0).all()


def test_a_loose_eps_stops_sooner():
    instance = families.triangular(20, 60, 3, weighted=True)
    loose, tight = solve_instance(instance, eps=20), solve_instance(instance)
    assert loose.success and 1e-6 < loose.gap <= 20
    assert loose.history[-1].iteration < tight.history[-1].iteration


def test_an_eps_beyond_floats_ends_with_the_best_bounds():
    instance = families.triangular(20, 60, 1, weighted=True)
    subspaces = [np.pi * span for span in instance.subspaces]  # whole numbers would get an exact answer
    with pytest.warns(hitsub.ConvergenceWarning, match="beyond the reach of floats"):
        result = hitsub.solve(subspaces, eps=1e-300, weights=instance.weights)
    assert result.status == "stalled" and result.gap < 1e-9 and result.history[-1].iteration < 20
    assert_brackets(result, subspaces, instance.optimum)


@pytest.mark.parametrize("options", [{}, {"exact": True}])
def test_threads_do_not_change_the_result(options):
    instance = families.triangular(60, 180, 1, weighted=True)
    assert solve_instance(instance, threads=1, **options) == solve_instance(instance, threads=2, **options)


@pytest.mark.parametrize(
    "family",
    [families.generic, families.lines, families.parity, partial(families.triangular, weighted=True, capped=True)],
)
@pytest.mark.parametrize("limit", [{}, {"max_iter": 1}, {"time_limit": 0}, {"exact": True}])
def test_many_subspaces(family, limit):
    instance = family(12, 4000, 1)
    check = assert_brackets if limit.keys() - {"exact"} else assert_proves
    check(solve_instance(instance, **limit), instance.subspaces, instance.optimum)


def test_a_few_light_subspaces_among_many_that_crowd_one_corner():
    rng = np.random.default_rng(0)
    crowd = [np.r_[rng.normal(size=(4, 2)), np.zeros((4, 2))] for _ in range(5000)]
    subspaces = [*crowd, *rng.normal(size=(3, 8, 1))]
    assert_proves(hitsub.solve(subspaces, weights=[9] * 5000 + [1] * 3), subspaces, 21)
