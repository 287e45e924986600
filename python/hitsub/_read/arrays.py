"""Matrices and vectors of any library as numpy arrays, with no entry rounded."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from .._numbers import LONG_INTEGER, Array, objects
from .entries import note_field_of
from .labels import align_coordinates, is_pandas
from .notes import Notes

_PLAIN = frozenset({list, tuple, int, float, complex, bool, str, Fraction})


def is_sparse(item: Any) -> bool:
    return hasattr(item, "tocsr")


def is_array(item: Any) -> bool:
    """Whether the item is a matrix, a vector or a table of some library, and no mere list."""
    return hasattr(item, "shape") or _matrix_shape(item) is not None


def to_array(item: Any, name: str, notes: Notes) -> Array:
    """The array may share the item's memory."""
    if isinstance(item, (list, tuple)):
        if item and type(item[0]) not in _PLAIN and is_array(item[0]) and getattr(item[0], "ndim", 1) > 0:
            return _from_vectors(item, name, notes)
        return _from_lists(item, name, notes)
    if type(item) is np.ndarray:
        return item
    if isinstance(item, np.ndarray):
        if isinstance(item, np.ma.MaskedArray) and np.any(item.mask):
            raise ValueError(f"{name} has masked entries")
        _note_field(type(item), name, notes)
        return np.asarray(item)
    if is_sparse(item):
        return np.asarray(item.toarray())
    if is_pandas(item) and item.ndim == 2:
        return _from_frame(item)
    if hasattr(item, "domain") and hasattr(item, "to_Matrix"):  # sympy's DomainMatrix
        if item.domain.is_FiniteField:
            return objects(chain.from_iterable(item.to_list()), item.shape)
        item = item.to_Matrix()
    shape = _matrix_shape(item)
    if shape is None:
        return _from_lists(item, name, notes)
    if getattr(item, "is_MatrixExpr", False) and not hasattr(item, "tolist"):
        item = item.as_explicit()
    return objects(chain.from_iterable(item.tolist()), shape)


def _matrix_shape(item: Any) -> tuple[int, int] | None:
    """The shape of a matrix of sympy, mpmath or python-flint."""
    if hasattr(item, "nrows") and hasattr(item, "ncols") and hasattr(item, "tolist"):
        return item.nrows(), item.ncols()
    rows, columns = getattr(item, "rows", None), getattr(item, "cols", None)
    if hasattr(rows, "__index__") and hasattr(columns, "__index__"):
        return int(item.rows), int(item.cols)
    return None


def _note_field(kind: type[Any], name: str, notes: Notes) -> None:
    try:
        note_field_of(kind, notes)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None


def _from_lists(item: Any, name: str, notes: Notes) -> Array:
    try:
        array = np.asarray(item)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    kind = array.dtype.kind
    if kind in "iuO" and isinstance(item, (list, tuple)):  # numpy forgets the field of an array of galois
        types = set(map(type, item))
        if array.ndim == 2 and types <= _PLAIN:
            types = set(map(type, chain.from_iterable(item)))
        for found in types - _PLAIN:
            _note_field(found, name, notes)
    # Beside a string, numpy turns a float into one. Beside a float, it rounds a long integer.
    if kind == "U" or _may_hide_long_integers(array):
        return np.asarray(item, dtype=object)
    return array


def _may_hide_long_integers(array: Array) -> bool:
    """It does not matter in a matrix that is not whole, which its first entry mostly shows."""
    if array.dtype.char != "d" or not array.size or not array.item(0).is_integer():
        return False
    return bool(np.vdot(array, array) >= LONG_INTEGER**2)


def _from_vectors(items: Any, name: str, notes: Notes) -> Array:
    """A list of arrays. Vectors are its rows. Matrices of one row or column, as from nullspace(), are its last axis.

    So the caller can tell the two apart: the second kind has the shape (count, n, 1).
    """
    rows = [to_array(item, f"{name}[{i}]", notes) for i, item in enumerate(items)]
    if len(rows) == 2 and rows[0].ndim == 2 and rows[1].ndim == 0:
        raise TypeError(f"{name} is a matrix and a number; if they are from nullspace(), give the matrix alone")
    if any(row.shape != rows[0].shape for row in rows):
        raise ValueError(f"{name} has rows of different lengths")
    if rows[0].ndim == 2 and 1 in rows[0].shape:
        return _joined([row.reshape(-1, 1) for row in rows])
    labels = {i: item.index.tolist() for i, item in enumerate(items) if is_pandas(item) and item.ndim == 1}
    if labels:
        lines = [row[None] for row in rows]
        notes.doubts += align_coordinates(lines, labels, name)
        rows = [line[0] for line in lines]
    return _joined(rows)


def _from_frame(frame: Any) -> Array:
    """pandas would give all the columns one type, and so round long integers and forget single precision."""
    array: Array = frame.values
    if np.may_share_memory(array, frame.values):  # nothing was converted, which is quicker to see than the types
        return array
    types = set(frame.dtypes)
    if len(types) <= 1 and all(isinstance(dtype, np.dtype) for dtype in types):
        return array
    plain = all(isinstance(dtype, np.dtype) and (dtype.kind in "iu" or dtype.char == "d") for dtype in types)
    if plain and not _may_hide_long_integers(array):
        return array
    return _joined([np.asarray(column) for _, column in frame.items()]).T


def _joined(rows: list[Array]) -> Array:
    """Arrays of one shape along a new first axis. If their types differ, each entry keeps its own."""
    if all(row.dtype == rows[0].dtype for row in rows):
        return np.array(rows)
    entries = chain.from_iterable(map(entries_of, rows))
    return objects(entries, (len(rows), *rows[0].shape))


def entries_of(array: Array) -> list[Any]:
    """Python's own numbers, which are quicker, unless they would not show the array's precision or its kind."""
    return list(array.flat) if array.dtype.char in "efFMm" else array.ravel().tolist()
