"""Whole packings."""

import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import structured
import sympy
from packings import hidden_sets, is_direct, rotated, set_milp, unimodular, whole_parity_value
from scipy.sparse import csc_array

import hitsub

FIELDS = [{}, {"exact": True}, {"field": 2}, {"field": 3}, {"field": 2**31 - 1}]


def brute_force(spans, weights, p=None, chosen=()):
    later = range(chosen[-1] + 1 if chosen else 0, len(spans))
    more = (k for k in later if is_direct(spans, (*chosen, k), p))
    return max((weights[k] + brute_force(spans, weights, p, (*chosen, k)) for k in more), default=0)


def assert_best(answer, spans, weights, optimum, p=None):
    assert answer.status == "optimal" and answer.rests_on in ("lp", "search", "rank") and answer.error_chance < 1e-11
    assert answer.value == answer.upper == optimum == sum(weights[k] for k in answer.chosen) and answer.gap == 0
    assert answer.chosen == sorted(set(answer.chosen)) and is_direct(spans, answer.chosen, p)
    assert answer.rests_on != "lp" or answer.result.upper < optimum + (math.gcd(*weights) or 1)


def small_family(rng, widths):
    """Some subspaces are zero, and some have dependent columns."""
    n, m = rng.integers(2, 9), rng.integers(1, 10)
    return [
        rng.integers(-2, 3, shape) * (rng.random(shape) < 0.35) for shape in ((n, rng.choice(widths)) for _ in range(m))
    ]


@pytest.mark.parametrize("options", FIELDS)
def test_small_families_agree_with_brute_force(options):
    rng, p = np.random.default_rng(1), options.get("field")
    for widths, top in itertools.product(([1], [2], [1, 2, 3], [2, 3]), (1, 1, 9, 9)):
        spans = small_family(rng, widths)
        weights = rng.integers(top == 1, top + 1, len(spans)).tolist()
        answer = hitsub.pack(spans, weights, **options)
        assert_best(answer, spans, weights, brute_force(spans, weights, p), p)
        assert hitsub.verify(spans, answer.result).upper >= answer.value


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_small_families_in_floats(imaginary):
    rng = np.random.default_rng(2)
    for widths, top in itertools.product(([1], [2], [1, 2, 3], [2, 3]), (1, 1, 9, 9)):
        spans = small_family(rng, widths)
        weights = rng.integers(1, top + 1, len(spans)).tolist()
        answer = hitsub.pack(rotated(spans, rng, imaginary), weights)
        assert_best(answer, spans, weights, brute_force(spans, weights))


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"field": 2}, None])
@pytest.mark.parametrize(("n", "sizes", "top"), [(20, (2, 4), 1), (24, (4, 4), 1), (24, (3, 6), 30), (40, (2, 5), 99)])
def test_hidden_set_systems_agree_with_highs(n, sizes, top, options):
    rng = np.random.default_rng(n + top)
    sets, spans = hidden_sets(n, 2 * n, sizes, rng)
    weights = rng.integers(1, top + 1, len(sets)).tolist()
    answer = hitsub.pack(rotated(spans, rng) if options is None else spans, weights, **options or {})
    assert_best(answer, spans, weights, set_milp(sets, n, weights), (options or {}).get("field"))


@pytest.mark.parametrize("options", [*FIELDS, {"field": 257}, None])
def test_planes_of_equal_weight_need_no_search(options):
    """Nine triangles hang from one vertex. The LP gives 14, and the greatest matching has 10 edges."""
    graph, rng = nx.disjoint_union_all([nx.complete_graph(3)] * 9), np.random.default_rng(3)
    graph.add_edges_from((27, 3 * i) for i in range(9))
    basis = unimodular(28, rng)
    spans = [basis[:, edge] for edge in graph.edges]
    answer = hitsub.pack(rotated(spans, rng) if options is None else spans, 3, **options or {})
    assert_best(answer, spans, [3] * len(spans), 30, (options or {}).get("field"))
    assert answer.rests_on == "rank" and answer.error_chance > 0 and answer.result.upper == pytest.approx(42)


def test_a_cactus_given_as_sparse_matrices():
    case = structured.cactus(120, 1)
    answer = hitsub.pack([csc_array(span) for span in case.subspaces])
    assert_best(answer, case.subspaces, case.weights, whole_parity_value(case.subspaces))


def test_what_optimal_rests_on():
    triangles = [np.eye(6)[:, edge] for edge in ([0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5])]
    assert hitsub.pack(triangles[:3]).rests_on == "lp"
    assert hitsub.pack(triangles).rests_on == "rank"
    searched = hitsub.pack(triangles, [4, 4, 5, 4, 4, 5], exact=True)
    assert (searched.rests_on, searched.chosen, searched.error_chance) == ("search", [2, 5], 0)


@pytest.mark.parametrize(
    ("spans", "size"),
    [
        ([[100000, 100001], [100001, 100002]], 2),
        ([[10**30, 1], [10**30 + 1, 1]], 2),
        ([[2**62 - 57, 0, 1], [0, 2**61 - 1, 1], [0, 0, 1]], 3),
        ([[1e13j, 1e13j + 1j], [1e13 + 1, 1e13 + 2]], 2),
        ([[1, 1j], [1j, -1]], 1),
        ([[[10**9, 0], [10**9 + 1, 0], [0, 1], [0, 0]], [[10**9 + 1, 0], [10**9 + 2, 0], [0, 0], [0, 1]]], 2),
    ],
)
def test_whole_numbers_mean_what_they_say(spans, size):
    answer = hitsub.pack(spans)
    assert len(answer.chosen) == answer.upper == size


@pytest.mark.parametrize(
    ("weights", "options"),
    [
        ([10**9 + k for k in (0, 2, 1, 3, 1, 0, 2)], {}),
        ([10**400 + k for k in (0, 2, 1, 3, 1, 0, 2)], {"exact": True}),
        ([Fraction(1, k) for k in (3, 3, 7, 3, 6, 3, 3)], {}),
        ([Fraction(1, k) for k in (3, 3, 7, 3, 6, 3, 3)], {"field": 5}),
        ([1e-12 * k for k in (1.1, 2.3, 1.7, 3.1, 1.3, 0.7, 2.9)], {}),
    ],
)
def test_weights_of_any_size(weights, options):
    spans = [unimodular(7, np.random.default_rng(4))[:, [i, (i + 1) % 7]] for i in range(7)]
    answer, exact = hitsub.pack(spans, weights, **options), [Fraction(weight) for weight in weights]
    assert answer.success and sum(exact[k] for k in answer.chosen) == brute_force(spans, exact)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"max_iter": 1}, {"max_iter": 5}, {"callback": lambda _: True}])
def test_an_early_end_has_a_packing_and_a_bound(limit):
    sets, spans = hidden_sets(30, 60, (3, 4), np.random.default_rng(5))
    weights = [100 * len(members) + k % 5 for k, members in enumerate(sets)]
    answer = hitsub.pack(spans, weights, **limit)
    assert not answer.success and answer.rests_on is None and answer.chosen
    assert is_direct(spans, answer.chosen) and sum(weights[k] for k in answer.chosen) == answer.value
    assert answer.value <= set_milp(sets, 30, weights) <= answer.upper <= answer.result.upper


def test_a_callback_sees_the_bounds_close():
    sets, spans = hidden_sets(24, 48, (3, 4), np.random.default_rng(5))
    weights, seen = [100 * len(members) + k % 5 for k, members in enumerate(sets)], []
    hitsub.pack(spans, weights, callback=seen.append)
    lowers, uppers = [step.lower for step in seen], [step.upper for step in seen]
    assert lowers == sorted(lowers) and uppers == sorted(uppers, reverse=True) and lowers[0] < uppers[0]
    assert lowers[-1] == uppers[-1] == set_milp(sets, 24, weights)


def test_over_extension_fields():
    lines = [[1, 8], [2, 3], [1, 0]]  # over GF(16), the second is t times the first
    assert hitsub.pack(lines, [3, 2, 1], field=16, modulus=19).chosen == [0, 2]
    root = sympy.sqrt(2)
    planes = [
        [[1, 0], [root, 0], [0, 1], [0, 0]],
        [[root, 0], [2, 0], [0, 0], [0, 1]],
        [[1, 0], [1, 0], [0, 0], [0, 1]],
    ]
    assert hitsub.pack(planes, [3, 2, 1], exact=True).chosen == [0, 2]
    assert hitsub.pack(planes[:2], exact=True).upper == 1


def test_nothing_to_choose():
    answer = hitsub.pack([[1, 0], [0, 0], [0, 0]], [0, 3, 0])
    assert (answer.chosen, answer.value, answer.upper, answer.success) == ([1], 3, 3, True)
    assert hitsub.pack([[1, 0]], 0).chosen == []


def test_a_sum_that_is_nearly_not_direct_gets_a_warning():
    with pytest.warns(hitsub.AmbiguousInputWarning) as caught:
        hitsub.pack([[0.6, 0.8], [0.6, 0.8 + 4e-9]])
    assert any("sum that is not direct" in str(warning.message) for warning in caught)


def test_bad_input():
    with pytest.raises(ValueError, match=r"weights\[1\] is -1"):
        hitsub.pack([[1, 0], [0, 1]], [1, -1])
    with pytest.raises(TypeError, match="capacities"):
        hitsub.pack([[1, 0], [0, 1]], capacities=[1, 1])
    with pytest.raises(ValueError, match="S_list is empty"):
        hitsub.pack([])
