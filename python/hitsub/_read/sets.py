"""Sets of labels, graphs and hypergraphs, as coordinate subspaces."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from numbers import Number, Real
from typing import Any

from .._input import Family, Labels, from_sets
from .._numbers import Array
from .arrays import is_sparse
from .entries import is_missing
from .labels import are_positions, is_pandas
from .lists import look_up, read_list
from .options import Options

_PLAIN = frozenset({list, tuple, set, frozenset})


@dataclass
class _Source:
    """The sets of some library in a common form."""

    sets: Iterable[Any]
    keys: Labels | None = None  # by which the answer names the sets
    labels: Labels | None = None  # of a pandas Series, whose answer is by position all the same
    nodes: Iterable[Hashable] = ()  # elements that come first, also if no set has them
    attributes: Iterable[Mapping[str, Any]] | None = None  # of each edge, if the sets are a graph's edges
    is_graph: bool = False
    undirected: bool = False
    from_table: bool = False  # so None is a gap in it
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class SetSystem:
    """The axes of family are the elements in their order. keys is None for a list of sets."""

    family: Family
    elements: Labels
    keys: Labels | None
    attributes: list[Mapping[str, Any]] | None
    undirected: bool

    def read_list(self, values: Any, name: str, options: Options) -> Array | None:
        """A number for each set, from a list, a mapping or the name of an attribute of the edges."""
        if hasattr(values, "asdict"):  # a statistic of xgi
            values = values.asdict()
        if self.keys is not None and is_pandas(values) and values.ndim == 1:
            labels = values.index.tolist()
            if not are_positions(labels) or set(labels) == set(self.keys):
                values = values.to_dict()
        if self.attributes is not None and isinstance(values, str):
            if self.keys and not any(values in attributes for attributes in self.attributes):
                raise ValueError(f"{name} is {values!r}, but no edge has that attribute")
            values = [attributes.get(values, 1) for attributes in self.attributes]
        elif isinstance(values, Mapping):
            values = [look_up(values, name, *self._spellings(key)) for key in self._keys_into(values)]
        return read_list(values, name, self.family, options)

    def _keys_into(self, values: Mapping[Any, Any]) -> Iterable[Any]:
        labels, positions = self.family.labels, range(len(self.family.widths))
        if labels is None:
            return positions
        if self.keys is None and not all(label in values for label in labels) and all(k in values for k in positions):
            return positions
        return labels

    def _spellings(self, key: Any) -> tuple[Any, ...]:
        return (key, (key[1], key[0], *key[2:])) if self.undirected else (key,)


def read_sets(sets: Any, *, empty_sets: bool, with_attributes: bool) -> SetSystem:
    """Only a graph or a hypergraph may have no sets at all. A set may be empty only if empty_sets."""
    source = _source(sets)
    labels = source.keys if source.keys is not None else source.labels
    index = {node: axis for axis, node in enumerate(source.nodes)}
    rows, words = [], []
    for k, members in enumerate(source.sets):
        try:
            rows.append([index.setdefault(label, len(index)) for label in _in_order(members)])
        except TypeError as error:
            raise TypeError(f"sets[{_key(labels, k)}] must be a collection of hashable labels: {error}") from None
        if type(members) in _PLAIN:
            continue
        if isinstance(members, (str, bytes)) and len(members) > 1:
            words.append((k, members))
        source.from_table = source.from_table or hasattr(members, "dtype")
    if not rows and not source.is_graph:
        raise ValueError("sets is empty; give at least one")

    elements = list(index)
    if not source.is_graph:
        elements, rows = _without_gaps(elements, rows, source)
    sizes = list(map(len, rows))
    if not empty_sets and 0 in sizes:
        raise ValueError(
            f"sets[{_key(labels, sizes.index(0))}] is empty, so nothing can cover it; remove it or give capacities"
        )
    if words and not _are_letters([word for _, word in words], elements):
        k, word = words[0]
        source.doubts.append(
            f"sets[{_key(labels, k)}] is the string {word!r:.40}, which was read as the set of its characters; "
            "if it is one label, put it in a list"
        )
    if source.keys is None and _is_incidence_matrix(elements, sizes):
        source.doubts.append(
            "sets is read as sets of the labels 0 and 1; "
            "if it is an incidence matrix, give the positions of the ones in each row"
        )
    if not source.is_graph:
        source.doubts += _doubts_about_elements(elements, rows)
    family = from_sets(max(len(elements), 1), sizes, list(chain.from_iterable(rows)), labels)
    attributes = list(source.attributes) if with_attributes and source.attributes is not None else None
    family = replace(family, doubt="\n".join(source.doubts))
    return SetSystem(family, elements, source.keys, attributes, source.undirected)


def _key(labels: Labels | None, k: int) -> str:
    return repr(k if labels is None else labels[k])


def _source(sets: Any) -> _Source:
    if hasattr(sets, "is_multigraph"):  # networkx
        source = _from_edges(sets.edges)
        source.nodes, source.undirected = sets, not sets.is_directed()
        source.attributes = (data for *_, data in sets.edges(data=True))
        return source
    if hasattr(sets, "nodes") and hasattr(sets, "edges") and (source_of_edges := _from_hyperedges(sets.edges)):
        source_of_edges.nodes = [node.item() if hasattr(node, "dtype") else node for node in sets.nodes]
        return source_of_edges
    if source_of_edges := _from_hyperedges(sets):
        return source_of_edges
    if hasattr(sets, "memberships"):
        raise TypeError("sets is a view of the nodes of a hypergraph; give the hypergraph, its .edges, or its dual")
    if type(sets).__name__.endswith("EdgeView"):  # a Mapping, but from edges to their attributes
        return _from_edges(sets)
    if type(sets).__name__.endswith("EdgeDataView"):
        raise TypeError("sets is a view of edges that may hold their data; give the graph, or its .edges")
    if isinstance(sets, Mapping):
        return _Source(sets.values(), keys=list(sets))
    is_table = hasattr(sets, "columns")
    if is_table or isinstance(sets, str) or not isinstance(sets, Iterable) or is_sparse(sets):
        advice = "; give its .to_numpy() if each row is a set, or else group it into lists" if is_table else ""
        raise TypeError(
            f"sets must be a list of sets of labels, a dict of them or a graph, not {type(sets).__name__}{advice}"
        )
    if is_pandas(sets):
        return _Source(sets, labels=sets.axes[0].tolist(), from_table=True)  # type: ignore[attr-defined]
    return _Source(sets)


def _from_edges(edges: Any) -> _Source:
    keys = list(edges)
    source = _Source((edge[:2] for edge in keys), keys=keys, is_graph=True)
    loop = next((edge for edge in keys if edge[0] == edge[1]), None)
    if loop is not None:
        source.doubts.append(
            f"the self loop {loop!r:.60} was read as a set of one element, though a matching has no loops; "
            "remove the loops, or give the edges as sets"
        )
    return source


def _from_hyperedges(edges: Any) -> _Source | None:
    if isinstance(edges, Mapping) and hasattr(edges, "members"):  # xgi
        members = edges.members(dtype=dict)
        attributes = (edges[key] for key in members)
    elif getattr(edges, "incidence_dict", None) is not None:  # HyperNetX
        members = edges.incidence_dict
        attributes = (_properties(edges[key]) for key in members)
    else:
        return None
    return _Source(members.values(), keys=list(members), attributes=attributes, is_graph=True)


def _properties(edge: Any) -> Mapping[str, Any]:
    """HyperNetX keeps attributes in a table, where one that an edge lacks is nan."""
    return {name: value for name, value in edge.properties.items() if not is_missing(value)}


def _in_order(labels: Any) -> Any:
    """The order of a Python set changes from one process to the next, and the result must not."""
    if type(labels) is list or type(labels) is tuple:
        return labels
    if isinstance(labels, (set, frozenset)):
        return sorted(labels, key=None if all(type(label) is int for label in labels) else repr)
    return labels.tolist() if hasattr(labels, "tolist") else labels


def _without_gaps(elements: Labels, rows: list[list[int]], source: _Source) -> tuple[Labels, list[list[int]]]:
    """A missing value is no element. Outside a table, None is a label like any other."""
    gaps = {axis for axis, label in enumerate(elements) if type(label) not in (int, str) and is_missing(label)}
    none = next((axis for axis in gaps if elements[axis] is None), None)
    if none is not None and not source.from_table:
        gaps.remove(none)
        if all(label is None or isinstance(label, (str, Number)) for label in elements):  # as the cells of a table are
            source.doubts.append("None was read as an element of the sets; if it stands for a gap, remove it")
    if not gaps:
        return elements, rows
    kept = [axis for axis in range(len(elements)) if axis not in gaps]
    renumbered = {axis: position for position, axis in enumerate(kept)}
    return [elements[axis] for axis in kept], [[renumbered[axis] for axis in row if axis not in gaps] for row in rows]


def _doubts_about_elements(elements: Labels, rows: list[list[int]]) -> list[str]:
    """Padding and weights are easily passed as elements, and then make sets meet that do not."""
    doubts = []
    if any(type(label) is str and not label.strip() for label in elements):
        doubts.append("a blank string was read as an element of the sets; if it stands for a gap, remove it")
    if all(len(row) == 3 for row in rows):
        ends = {type(elements[axis]) for row in rows for axis in row[:2]}
        last = {type(elements[row[2]]) for row in rows}
        if not ends & last and all(issubclass(kind, Real) for kind in last):
            doubts.append(
                "each set is two labels and a number, and the number was read as a third element; "
                "if these are weighted edges, give the pairs as the sets and the numbers as the weights"
            )
    return doubts


def _are_letters(words: list[Any], elements: Labels) -> bool:
    """Whether strings such as "ab" and "bc" plainly list their members: distinct letters from a run of the alphabet."""
    letters = [label for label in elements if isinstance(label, str) and len(label) == 1 and label.isalpha()]
    if len(letters) < len(elements) or any(len(set(word)) < len(word) for word in words):
        return False
    return ord(max(letters)) - ord(min(letters)) < len(letters)


def _is_incidence_matrix(elements: Labels, sizes: list[int]) -> bool:
    if len(elements) != 2 or set(elements) != {0, 1} or min(sizes) != max(sizes):
        return False
    return sizes[0] > 2 or any(type(label) is bool for label in elements)
