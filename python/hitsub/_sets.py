"""Fractional set packing and cover."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._call import Call
from ._errors import AmbiguousInputWarning
from ._input import from_sets
from ._numbers import Array, Number
from ._read import read_list, read_options
from ._result import Outcome, Result, read_result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SetPacking(Outcome):
    """The packing `x` is worth `lower`. The `cover`, by element, and `y` cost `value`.

    `x` and `y` are arrays for a list of sets, and dicts for a dict of sets or a graph.
    In `result`, the axes are the elements in the order of `cover`.
    """

    value: Number
    lower: Number
    x: Array | dict[Hashable, Number]
    cover: dict[Hashable, Number]
    y: Array | dict[Hashable, Number]
    result: Result

    def _summary(self) -> dict[str, object]:
        return self.result._summary()

    def _details(self) -> dict[str, object]:
        return {"x": self.x, "cover": self.cover}


def set_packing(sets: Any, weights: Any = None, capacities: Any = None, **options: Any) -> SetPacking:
    """Solve the fractional set packing LP and its dual, the fractional cover.

    `sets` is a list or a dict of collections of hashable labels, or a networkx graph, whose edges are
    the sets. `weights` and `capacities` are lists, dicts with the keys of `x`, or for a graph the name
    of an edge attribute. It takes the options of `solve`.
    """
    o = read_options("set_packing", options, without=("field", "tol", "method"))
    graph = sets if hasattr(sets, "is_multigraph") else None
    index: dict[Hashable, int] = {}
    keys = None
    if graph is not None:
        index, sets = {node: i for i, node in enumerate(graph)}, graph.edges
    if graph is not None or type(sets).__name__.endswith("EdgeView"):  # a Mapping, but from edges to their attributes
        keys = list(sets)
        sets = [edge[:2] for edge in keys]
    elif type(sets).__name__.endswith("EdgeDataView"):
        raise TypeError("sets is a view of edges that may hold their data; give the graph, or its .edges")
    elif isinstance(sets, Mapping):
        keys, sets = list(sets), sets.values()
    elif isinstance(sets, str) or not isinstance(sets, Iterable) or hasattr(sets, "columns") or hasattr(sets, "tocsr"):
        raise TypeError(f"sets must be a list of sets of labels, a dict of them or a graph, not {type(sets).__name__}")

    sizes, members = [], []
    for k, labels in enumerate(sets):
        try:
            axes = [index.setdefault(label, len(index)) for label in _in_order(labels)]
        except TypeError as error:
            raise TypeError(
                f"sets[{keys[k] if keys else k!r}] must be a collection of hashable labels: {error}"
            ) from None
        if not axes and capacities is None:
            raise ValueError(
                f"sets[{keys[k] if keys else k!r}] is empty, so nothing can cover it; remove it or give capacities"
            )
        sizes.append(len(axes))
        members += axes
    if not sizes:
        raise ValueError("sets is empty; give at least one")
    if keys is None and set(index) == {0, 1} and min(sizes) == max(sizes) and (sizes[0] > 2 or _has_truths(index)):
        advice = "if it is an incidence matrix, give the positions of the ones in each row"
        warnings.warn(f"sets is read as sets of the labels 0 and 1; {advice}", AmbiguousInputWarning, stacklevel=2)

    def by_set(values: Any, name: str) -> Array | None:
        if keys is not None and hasattr(values, "to_dict") and values.ndim == 1:  # a pandas Series
            labels = list(values.index)
            values = values if labels == list(range(len(keys))) and set(labels) != set(keys) else values.to_dict()
        if graph is not None and isinstance(values, str):
            if not any(values in data for *_, data in graph.edges(data=True)):
                raise ValueError(f"{name} is {values!r}, but no edge has that attribute")
            values = [value for *_, value in graph.edges(data=values, default=1)]
        elif isinstance(values, Mapping):
            undirected = graph is not None and not graph.is_directed()
            values = [_look_up(values, key, name, undirected) for key in keys or range(len(sizes))]
        return read_list(values, name, family, o)

    family = from_sets(max(len(index), 1), sizes, members)
    call = Call(
        "solve", family, "sets", o, weights=by_set(weights, "weights"), capacities=by_set(capacities, "capacities")
    )
    result, cover = read_result(call, ""), call.vector("cover")
    assert cover is not None

    def labelled(values: Array) -> Array | dict[Hashable, Number]:
        return values if keys is None else dict(zip(keys, values.tolist(), strict=True))

    return SetPacking(
        **call.outcome(),
        value=result.value,
        lower=result.lower,
        x=labelled(result.x),
        cover=dict(zip(index, cover.tolist(), strict=False)),
        y=labelled(result.y),
        result=result,
    )


def _in_order(labels: Any) -> Any:
    """The order of a Python set changes from one process to the next, and the result must not."""
    if isinstance(labels, (set, frozenset)):
        return sorted(labels, key=None if all(type(label) is int for label in labels) else repr)
    return labels.tolist() if hasattr(labels, "tolist") else labels


def _has_truths(labels: Iterable[Hashable]) -> bool:
    return any(type(label) is bool for label in labels)


def _look_up(values: Mapping[Any, Any], key: Any, name: str, undirected: bool) -> Any:
    for spelling in (key, (key[1], key[0], *key[2:])) if undirected else (key,):
        if spelling in values:
            return values[spelling]
    raise ValueError(f"{name} has no entry for {key!r}")
