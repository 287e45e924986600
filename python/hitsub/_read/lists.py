"""Weights, capacities and exponents: a real number for each subspace."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np

from .._errors import AmbiguousInputWarning, warn
from .._input import Family, Labels
from .._numbers import Array
from .arrays import is_array, to_array
from .labels import are_positions, is_pandas, positions_of
from .notes import Notes
from .options import Options
from .stack import stack


def read_list(values: Any, name: str, family: Family, options: Options, notes: Notes | None = None) -> Array | None:
    """One number stands for a copy for each subspace. If both have labels, the labels say which number is whose."""
    if values is None:
        return None
    m = len(family.widths)
    if type(values) is np.ndarray and values.shape == (m,) and values.dtype == float and not options.exact:
        return np.ascontiguousarray(values)  # the library copies and checks it
    if not isinstance(values, (list, tuple, np.ndarray)):
        values = _as_sequence(values, name, family)

    notes = notes or Notes()
    array = to_array(values, name, notes)
    if array.ndim == 0:
        array = np.broadcast_to(array, m)
    elif is_pandas(values) and array.size in array.shape:
        labels = values.axes[array.shape.index(array.size)].tolist()
        array = _in_order(array.ravel(), labels, family.labels, name, notes)
    if array.size != m or m not in array.shape:
        transposed = array.size == family.n and family.members is None and (family.widths == 1).all()
        advice = "; a 2-D array has one line in each row, so transpose it if you mean its columns" if transposed else ""
        raise ValueError(f"{name} has shape {array.shape}, but there must be {m}, one for each subspace{advice}")

    row = stack([array.reshape(1, m)], (1, m), options.exact, lambda k: f"{name}[{family.key(k)}]", notes).ravel()
    if notes.order is not None:
        raise TypeError(f"{name} has entries in GF({notes.order}); they must be real or rational numbers")
    if row.dtype.kind == "c":
        raise TypeError(f"{name}[{family.key(int(np.argmax(row.imag != 0)))}] is complex; it must be real")
    for doubt in notes.doubts:
        warn(doubt, AmbiguousInputWarning)
    return row


def _as_sequence(values: Any, name: str, family: Family) -> Any:
    """A list for a mapping or an iterable. An array or a single number stays as it is."""
    if isinstance(values, Mapping) and family.labels is not None:
        return [look_up(values, name, label) for label in family.labels]
    if isinstance(values, (Mapping, Set, bytes)):
        raise TypeError(f"{name} must be a list of numbers, not {type(values).__name__}")
    if isinstance(values, Iterable) and not isinstance(values, str) and not is_array(values):
        return list(islice(values, len(family.widths) + 1))
    return values


def look_up(values: Mapping[Any, Any], name: str, *spellings: Any) -> Any:
    """The value under the first spelling of a key that is there."""
    for key in spellings:
        if key in values:
            return values[key]
    raise ValueError(f"{name} has no entry for {spellings[0]!r}")


def _in_order(array: Array, labels: Labels, wanted: Labels | None, name: str, notes: Notes) -> Array:
    """The numbers in the order of the wanted labels. Where the labels do not settle that, in the order given."""
    if wanted is None:
        if not are_positions(labels) and set(labels) == set(range(len(labels))):
            notes.doubts.append(
                f"{name} has the labels 0 to {len(labels) - 1} out of order, and was taken in the order given; "
                "use .sort_index() or .to_numpy() to say which you mean"
            )
        return array
    if labels == wanted:
        return array
    positions = positions_of(wanted, labels)
    # A longer list without labels of its own is a mistake, and no table to look things up in.
    if positions is not None and (len(labels) == len(wanted) or not are_positions(labels)):
        return array[positions]
    if not are_positions(labels) and not are_positions(wanted):
        notes.doubts.append(
            f"the labels of {name} do not match those of the subspaces one to one, "
            "so it was taken in the order given; reindex it, or use .to_numpy()"
        )
    return array
