"""A list of subspaces or of maps, as users have it, in the form that the library takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np

from .._errors import TooLargeError
from .._input import Family, Labels, from_sets
from .._library import check_size
from .._numbers import Array, is_exact, unit_rows
from .arrays import is_array, is_sparse, to_array
from .labels import align_coordinates, is_pandas
from .notes import Notes
from .options import Options
from .sparse import AxisRule, axes_of
from .stack import stack, to_doubles

MAX_SUBSPACES = 20_000_000
UNCHECKED_SIZE = 100_000  # entries that need no check of memory
SAMPLE = 20  # matrices that are tested for being transposed


def read_family(
    items: Any, name: str, options: Options, *, rows: bool = False, signs_only: bool = False, any_size: bool = False
) -> Family:
    """Each item spans a subspace by its columns, or is a map if rows.

    If the entries belong to a finite field, that becomes the field of the options. In exact arithmetic, the
    family has the number field of any algebraic entries.
    Sparse coordinate matrices become sets; if signs_only, only where their entries are 1 or -1.
    Exact numbers beyond the range of floats are refused, unless the options are exact or any_size.
    """
    notes, labels = Notes(algebraic=True), None
    if not isinstance(items, (list, tuple)):
        if is_sparse(items) and items.ndim == 2 and (axes := axes_of(items, _rule(options, rows, signs_only))):
            return from_sets(items.shape[1], np.bincount(axes[0], minlength=items.shape[0]), axes[1])
        labels = items.index.tolist() if is_pandas(items) else None
        items = _unpack(items, name, notes)
    if not len(items):
        raise ValueError(f"{name} is empty; give at least one")

    if isinstance(items, np.ndarray):
        n, widths, matrices = _from_array(items, name, rows)
        count, width = len(matrices[0]), int(widths[0])
    else:
        n, matrices = _from_items(items, name, rows, notes)
        counts = [matrix.shape[0] for matrix in matrices]
        widths, count, width = np.array(counts, dtype=np.uintp), sum(counts), counts[0]
        sparse = set(map(type, matrices)) != {np.ndarray}
        if n and sparse and (sets := _as_sets(matrices, _rule(options, rows, signs_only))):
            return from_sets(n, *sets, labels)
        _check_size(name, n, len(counts), count)
        if sparse:
            matrices = [to_array(matrix, name, notes) for matrix in matrices]

    def place(index: int) -> str:
        vector, entry = divmod(index, n)
        k = int(np.searchsorted(np.cumsum(widths), vector, side="right"))
        within = vector - int(widths[:k].sum())
        return f"{name}[{k}][{within}, {entry}]" if rows else f"{name}[{k}][{entry}, {within}]"

    shape = (count, n)
    vectors = stack(matrices, shape, options.exact, place, notes)
    if notes.order is not None:
        _adopt_field(notes, name, options)
        if not is_exact(vectors, notes.precision):  # floats beside the elements of a field must be whole after all
            vectors = stack(matrices, shape, True, place, notes)
    if vectors.dtype == object and not options.exact and not any_size:
        to_doubles(vectors.ravel().tolist(), place)
    if not rows and not notes.extension and width > n and (widths == width).all():
        notes.doubts += _transpose_doubts(vectors, width, name)
    return Family(n, widths, vectors, None, notes.precision, "\n".join(notes.doubts), labels, notes.extension)


def _rule(options: Options, rows: bool, signs_only: bool) -> AxisRule:
    return AxisRule(whole=options.exact, signs_only=signs_only or options.field is not None, zero_rows=not rows)


def _as_sets(matrices: list[Any], rule: AxisRule) -> tuple[list[int], Array] | None:
    """The size of each set, and all their members."""
    members = []
    for matrix in matrices:
        axes = axes_of(matrix, rule)
        if axes is None:
            return None
        members.append(axes[1])
    return [len(axes) for axes in members], np.concatenate(members)


def _adopt_field(notes: Notes, name: str, options: Options) -> None:
    if options.field not in (None, notes.order):
        raise ValueError(f"{name} has entries in GF({notes.order}), but field is {options.field}")
    if notes.modulus and options.modulus not in (None, notes.modulus):
        raise ValueError(f"the entries of {name} have the modulus {notes.modulus}, but modulus is {options.modulus}")
    options.field, options.modulus, options.exact = notes.order, notes.modulus or options.modulus, True


def _unpack(items: Any, name: str, notes: Notes) -> Any:
    """A list of matrices, or an array of two or three dimensions."""
    if hasattr(items, "nodes") and hasattr(items, "edges"):
        raise TypeError(f"{name} must be a list of matrices, not a graph; set_packing takes graphs and hypergraphs")
    if isinstance(items, (str, bytes, Mapping, Set)) or not (isinstance(items, Iterable) or is_array(items)):
        advice = "; give a list of its values" if isinstance(items, Mapping) else ""
        raise TypeError(f"{name} must be a list of matrices, not {type(items).__name__}{advice}")
    if is_sparse(items):
        _check_size(name, items.shape[-1], items.shape[0], items.shape[0])
    if is_array(items):
        array = to_array(items, name, notes)
        if array.ndim in (2, 3):
            return array
        if array.ndim != 1 or (array.dtype != object and array.size):
            raise ValueError(
                f"{name} has shape {array.shape}; it must be a list of matrices, or have one line in each row"
            )
        items = array
    items = list(islice(items, MAX_SUBSPACES + 1))
    if len(items) > MAX_SUBSPACES:
        raise TooLargeError(f"{name} has more than the limit of {MAX_SUBSPACES} items")
    return items


def _from_array(array: Array, name: str, rows: bool) -> tuple[int, Array, list[Array]]:
    """The dimension, the number of vectors in each item, and one matrix with all the vectors as rows."""
    if array.ndim == 2:
        array = array[:, None]
    elif not rows:
        array = array.transpose(0, 2, 1)
    m, width, n = array.shape
    _check_size(name, n, m, m * width)
    return n, np.full(m, width, dtype=np.uintp), [array.reshape(m * width, n)]


def _from_items(items: Any, name: str, rows: bool, notes: Notes) -> tuple[int, list[Any]]:
    """The dimension, and for each item an array or a sparse matrix with its vectors as rows."""
    matrices: list[Any] = []
    coordinates: dict[int, Labels] = {}
    for k, item in enumerate(items):
        if type(item) is np.ndarray and item.ndim == 2:
            matrices.append(item if rows else item.T)
            continue
        matrices.append(_vectors(item, f"{name}[{k}]", rows, notes))
        if is_pandas(item):
            coordinates[k] = item.axes[-1 if rows else 0].tolist()
    if coordinates:
        notes.doubts += align_coordinates(matrices, coordinates, name)

    model = 0
    while model < len(matrices) - 1 and _is_empty_list(matrices[model]):
        model += 1
    n = matrices[model].shape[1]
    for k, matrix in enumerate(matrices):
        if matrix.shape[1] == n:
            continue
        if not _is_empty_list(matrix):
            raise _mismatch(matrices, k, model, name, rows)
        matrices[k] = np.zeros((0, n))
    return n, matrices


def _vectors(item: Any, name: str, rows: bool, notes: Notes) -> Any:
    array = item if is_sparse(item) else to_array(item, name, notes)
    if array.ndim == 2:
        return array if rows else array.T
    if array.ndim == 1:
        return array.reshape(1, array.shape[0])
    if array.ndim == 0:
        raise TypeError(f"{name} is {array.item()!r:.40}; it must be a matrix or a vector")
    if array.shape[2:] == (1,) and isinstance(item, (list, tuple)) and is_array(item[0]):  # a list of vectors
        return array[:, :, 0]
    raise ValueError(f"{name} has shape {array.shape}; it must be a matrix or a vector")


def _is_empty_list(matrix: Any) -> bool:
    """An empty list is the zero subspace, of any dimension."""
    return matrix.shape in ((1, 0), (0, 0))


def _mismatch(matrices: list[Any], k: int, model: int, name: str, rows: bool) -> ValueError:
    (model_count, n), (count, length) = matrices[model].shape, matrices[k].shape
    given, other = ("rows", "columns") if rows else ("columns", "rows")
    advice = f"; if its vectors are {other}, transpose it" if count in (n, model_count) or length == model_count else ""
    return ValueError(
        f"the {given} of {name}[{k}] have length {length}, but those of {name}[{model}] have length {n}{advice}"
    )


def _check_size(name: str, n: int, m: int, vectors: int) -> None:
    if n == 0:
        raise ValueError(f"{name}[0] has vectors of length 0")
    if n * max(n, vectors) + m > UNCHECKED_SIZE:
        check_size(n, m, vectors)


def _transpose_doubts(vectors: Array, width: int, name: str) -> list[str]:
    """Wide matrices of one shape, of which most span everything, were probably meant by their rows."""
    n, spanning = vectors.shape[1], []
    for start in range(0, min(len(vectors), SAMPLE * width), width):
        sample = vectors[start : start + width]
        sample = unit_rows(sample) if sample.dtype == object else sample / (np.abs(sample).max() or 1)
        spanning.append(np.linalg.matrix_rank(sample) == n)
    if 2 * sum(spanning) <= len(spanning):
        return []
    return [
        f"every matrix in {name} is {n} x {width}, and its columns {'' if all(spanning) else 'usually '}span the whole "
        f"space; if its rows are the vectors, in dimension {width}, transpose it"
    ]
