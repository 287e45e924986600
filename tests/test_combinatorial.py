"""Set packing."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import public, set_lp

import hitsub


def assert_packs(sets, answer, weights):
    x, y = (list(v.values()) if isinstance(v, dict) else v for v in (answer.x, answer.y))
    loads = dict.fromkeys(answer.cover, 0)
    for members, share, extra, weight in zip(sets, x, y, weights, strict=True):
        assert sum(Fraction(answer.cover[label]) for label in set(members)) + Fraction(extra) >= Fraction(weight)
        for label in set(members):
            loads[label] += Fraction(share)
    assert answer.success and max(loads.values()) <= 1
    hitsub.verify(None, answer.result)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("n", "m"), [(1, 1), (12, 40), (40, 12), (300, 400), (400, 300)])
def test_set_packing_agrees_with_highs(n, m, exact):
    for seed in range(12 if n < 100 else 2):
        rng = np.random.default_rng(seed)
        sets = [rng.choice(n, rng.integers(1, 5)).tolist() for _ in range(m)]
        weights = rng.integers(seed % 2, 2 + 8 * (seed % 3), m).tolist()
        capacities = [Fraction(int(q), 4) for q in rng.integers(0, 5, m)] if seed % 4 == 1 else None
        answer = hitsub.set_packing(sets, weights, capacities, exact=exact)
        assert answer.value == pytest.approx(set_lp(sets, n, weights, capacities), abs=1e-9)
        assert_packs(sets, answer, weights)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", ["scp41", "scpe1", "stein81"])
def test_set_packing_on_public_data(name, exact):
    instance = public(name)
    sets = [np.nonzero(span)[0].tolist() for span in instance.subspaces]
    answer = hitsub.set_packing(sets, exact=exact)
    assert answer.value == pytest.approx(instance.optimum, abs=1e-8)
    assert_packs(sets, answer, [1] * len(sets))


def test_labels_and_graphs():
    named = hitsub.set_packing(
        {"p": {"a", (1, 2)}, "q": [(1, 2), None], "r": (None, "a")}, {"p": 1, "q": 1, "r": 1}, exact=True
    )
    half = Fraction(1, 2)
    assert named.x == dict.fromkeys("pqr", half) and named.cover == dict.fromkeys(["a", (1, 2), None], half)

    graph = nx.Graph([("a", "b", {"w": 5}), ("b", "c"), ("d", "d")])
    graph.add_node("alone")
    for weights in ("w", {("b", "a"): 5, ("b", "c"): 1, ("d", "d"): 1}):
        with pytest.warns(hitsub.AmbiguousInputWarning, match="self loop"):
            answer = hitsub.set_packing(graph, weights)
        assert answer.value == pytest.approx(6, abs=1e-14)
        assert answer.x == {("a", "b"): 1, ("b", "c"): 0, ("d", "d"): 1} and answer.cover["alone"] == 0
    assert hitsub.set_packing(nx.MultiGraph([(0, 1), (0, 1)])).x == {(0, 1, 0): 0.5, (0, 1, 1): 0.5}


def test_views_series_and_incidence_matrices():
    karate = nx.karate_club_graph()
    assert hitsub.set_packing(karate.edges, exact=True).value == Fraction(27, 2)
    with pytest.raises(TypeError, match="give the graph"):
        hitsub.set_packing(karate.edges(data="weight"))
    for weights in (pd.Series({"b": 5, "a": 1}), pd.Series([1, 5])):
        assert hitsub.set_packing({"a": [1], "b": [1]}, weights).x == {"a": 0, "b": 1}
    assert hitsub.set_packing({1: "x", 0: "x"}, pd.Series([1, 5])).x == {1: 1, 0: 0}
    for matrix in (np.eye(3, dtype=int), np.eye(2, dtype=bool), [[1, 1, 0], [0, 1, 1]]):
        with pytest.warns(hitsub.AmbiguousInputWarning, match="incidence matrix"):
            hitsub.set_packing(matrix)


def test_a_large_sparse_graph():
    grid = nx.grid_2d_graph(101, 99)
    answer = hitsub.set_packing(grid)
    assert answer.value == pytest.approx(101 * 99 // 2, abs=1e-6)
    assert_packs(grid.edges, answer, [1] * len(grid.edges))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([],), ValueError, "sets is empty"),
        (([[1], []],), ValueError, r"sets\[1\] is empty"),
        (([[1], 2],), TypeError, r"sets\[1\] must be"),
        (({"a": [[1]]},), TypeError, r"sets\['a'\] must be"),
        (({"a": [1]}, {"b": 1}), ValueError, "weights has no entry for 'a'"),
        ((nx.path_graph(3), "wieght"), ValueError, "no edge has that attribute"),
    ],
)
def test_bad_sets(arguments, error, message):
    with pytest.raises(error, match=message):
        hitsub.set_packing(*arguments)
