"""Sets, graphs and hypergraphs as people have them."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hitsub

CLUBS = {"tea": ["ann", "bo"], "chess": ["bo", "cy"], "walk": ["cy", "ann"]}


def doubtful(match):
    return pytest.warns(hitsub.AmbiguousInputWarning, match=match)


def test_a_series_of_sets_has_labels():
    sets = pd.Series({"a": [1, 2], "b": [2, 3], "c": [3, 4]})
    for weights in (pd.Series({"b": 5, "a": 1, "c": 1}), {"b": 5, "a": 1, "c": 1}, {1: 5, 0: 1, 2: 1}, [1, 5, 1]):
        assert hitsub.set_packing(sets, weights, exact=True).x.tolist() == [0, 1, 0]
    assert [label.get_text() for label in hitsub.set_packing(sets).plot().axes[0].get_xticklabels()] == list("abc")


def assert_reads_clubs(hypergraph, empty):
    """The club "tea" has the cost 3, and the others have none."""
    for given in (hypergraph, hypergraph.edges):
        answer = hitsub.set_packing(given, exact=True)
        assert answer.x == dict.fromkeys(CLUBS, Fraction(1, 2)) and set(answer.cover) == {"ann", "bo", "cy"}
        assert hitsub.set_packing(given, "cost", exact=True).x == {"tea": 1, "chess": 0, "walk": 0}
    assert hitsub.set_packing(empty).value == 0
    with pytest.raises(TypeError, match="view of the nodes"):
        hitsub.set_packing(hypergraph.nodes)
    with pytest.raises(TypeError, match="not a graph"):
        hitsub.solve(hypergraph)


def test_xgi():
    import xgi

    hypergraph = xgi.Hypergraph(CLUBS)
    hypergraph.set_edge_attributes({"tea": 3}, name="cost")
    assert_reads_clubs(hypergraph, xgi.trivial_hypergraph(3))
    assert hitsub.set_packing(hypergraph, hypergraph.edges.size, exact=True).value == 3
    assert hitsub.set_packing(hypergraph.edges.filterby_attr("cost", 3)).x == {"tea": 1}
    assert hitsub.set_packing(xgi.DiHypergraph([([1], [2]), ([2], [3])]), exact=True).value == 1


def test_hypernetx():
    import hypernetx

    assert_reads_clubs(hypernetx.Hypergraph(CLUBS, edge_properties={"tea": {"cost": 3}}), hypernetx.Hypergraph())


@pytest.mark.parametrize(
    "sets", [{"tea": "Ann", "chess": "Dan"}, ["amy", "may"], ["10", "12"], ["ab", ["ab", "a"]], [b"ab", b"bc"]]
)
def test_a_word_is_a_doubtful_set_of_letters(sets):
    with doubtful("set of its characters"):
        assert hitsub.set_packing(sets, exact=True).value == 1


def test_letters_in_a_run_of_the_alphabet_are_not_doubtful():
    assert hitsub.set_packing(["ij", "jk", "ki"], exact=True).value == Fraction(3, 2)


def test_a_missing_value_is_no_element():
    table = pd.DataFrame([["a", "b", None], ["c", "d", None], ["e", "f", "g"]])
    numbers = np.array([[1, 2, np.nan], [3, 4, np.nan], [5, 6, 7]])
    with_gaps = [[["a", "b", gap], ["c", gap, "d"], list("efg")] for gap in (np.nan, pd.NA, pd.NaT)]
    for sets in (table.to_numpy(), table.convert_dtypes().to_numpy(), table.apply(list, axis=1), numbers, *with_gaps):
        answer = hitsub.set_packing(sets, exact=True)
        assert answer.value == 3 and len(answer.cover) == 7
    with doubtful("None was read as an element"):
        assert hitsub.set_packing([[1, None], [2, None]], exact=True).value == 1
    with pytest.raises(ValueError, match=r"sets\[1\] is empty"):
        hitsub.set_packing([[1], [np.nan]])


def test_padding_and_weights_are_doubtful_elements():
    with doubtful("blank string"):
        assert hitsub.set_packing([("ann", "bo", ""), ("cy", "dee", "")], exact=True).value == 1
    for edges in ([("ann", "bo", 1), ("cy", "dee", 1)], [(1, 2, 0.5), (3, 4, 0.5)]):
        with doubtful("weighted edges"):
            assert hitsub.set_packing(edges, exact=True).value == 1
    assert hitsub.set_packing([(1, 2, 5), (3, 4, 5)], exact=True).value == 1


def test_a_self_loop_is_a_doubtful_set_of_one():
    loops = [(7, 7), (8, 8), (7, 8)]
    for graph in (nx.Graph(loops), nx.MultiDiGraph(loops), nx.Graph(loops).edges):
        with doubtful(r"self loop \(7, 7"):
            assert hitsub.set_packing(graph, exact=True).value == 2
    assert hitsub.set_packing(loops, exact=True).value == 2


@pytest.mark.parametrize("nodes", [0, 3])
@pytest.mark.parametrize("exact", [False, True])
def test_a_graph_without_edges(nodes, exact):
    answer = hitsub.set_packing(nx.empty_graph(nodes), "weight", exact=exact)
    assert (answer.value, answer.gap, answer.x, answer.cover) == (0, 0, {}, dict.fromkeys(range(nodes), 0))
    assert answer.success and hitsub.verify(answer.result).upper == 0


@pytest.mark.parametrize("bad", [float("nan"), -1, "one", 1j])
def test_a_bad_weight_is_named_by_its_key(bad):
    with pytest.raises((TypeError, ValueError), match=r"weights\['b'\] is"):
        hitsub.set_packing({"a": [1, 2], "b": [2, 3]}, weights={"a": 1, "b": bad})


def test_a_graph_is_no_list_of_subspaces():
    with pytest.raises(TypeError, match="not a graph"):
        hitsub.solve(nx.grid_2d_graph(2, 2))
