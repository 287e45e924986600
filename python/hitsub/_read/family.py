"""Lists of matrices and of numbers, as users have them, in the form that the library takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np

from .._errors import TooLargeError
from .._input import Family, from_sets
from .._library import check_size
from .._numbers import Array, objects, to_exact, to_inexact
from .options import Options

MAX_SUBSPACES = 20_000_000
WHOLE_FLOATS = 2**53  # up to here, every integer is a float
DOUBT_FREE_SIZE = 100_000  # entries that need no check of memory


def read_family(items: Any, name: str, options: Options, *, rows: bool = False, signs_only: bool = False) -> Family:
    """Each item spans a subspace by its columns, or by its rows if rows.

    Sparse coordinate matrices become sets; if signs_only, only where their entries are 1 or -1.
    """
    exact, signs_only = options.exact, signs_only or options.field is not None
    if not isinstance(items, (list, tuple)):
        if _is_sparse(items) and items.ndim == 2 and _are_axes([items], signs_only, exact):
            return from_sets(items.shape[1], np.ones(items.shape[0]), _axes(items))
        items = _unpack(items, name, exact)
    if not len(items):
        raise ValueError(f"{name} is empty; give at least one")
    matrices: list[Array]
    if isinstance(items, np.ndarray):
        stack = items[:, None] if items.ndim == 2 else items if rows else items.transpose(0, 2, 1)
        (m, width, n), total = stack.shape, len(stack) * stack.shape[1]
        _check_size(name, n, m, total)
        matrices, widths = [stack.reshape(total, n)], np.full(m, width, dtype=np.uintp)
        first = stack[0]
    else:
        matrices = [
            item.T if type(item) is np.ndarray and item.ndim == 2 and not rows else _vectors(item, name, k, exact, rows)
            for k, item in enumerate(items)
        ]
        n, first = matrices[0].shape[1], matrices[0]
        counts, sparse = [], False
        for k, matrix in enumerate(matrices):
            count, length = matrix.shape
            if length != n:
                matrices[k], count = _fit(matrices, k, name, rows), 0
            counts.append(count)
            sparse = sparse or _is_sparse(matrix)
        widths, total = np.array(counts, dtype=np.uintp), sum(counts)
        if n and sparse and _are_axes(matrices, signs_only, exact):
            return from_sets(n, widths, np.concatenate([_axes(matrix) for matrix in matrices]))
        _check_size(name, n, len(matrices), total)
        if sparse:
            matrices = [matrix.toarray() if hasattr(matrix, "toarray") else matrix for matrix in matrices]

    def place(index: int) -> str:
        vector, entry = divmod(index, n)
        k = int(np.searchsorted(np.cumsum(widths), vector, side="right"))
        within = vector - int(widths[:k].sum())
        return f"{name}[{k}][{within}, {entry}]" if rows else f"{name}[{k}][{entry}, {within}]"

    types = {matrix.dtype for matrix in matrices}
    vectors = _stack(matrices, types, (total, n), exact, place)
    doubt = ""
    if not rows and first.shape[0] > n and (widths == first.shape[0]).all():
        doubt = _transpose_doubt(vectors, first.shape[0], name)
    return Family(n, widths, vectors, None, 0.0 if exact else _precision(types, vectors), doubt)


def _is_sparse(item: Any) -> bool:
    return hasattr(item, "tocsr")


def _are_axes(matrices: list[Any], signs_only: bool, exact: bool) -> bool:
    """Whether each row of each matrix has just one entry, and that plainly not zero."""
    for matrix in matrices:
        if not _is_sparse(matrix) or matrix.nnz != matrix.shape[0] or matrix.dtype.kind == "c":
            return False
        compressed = matrix.tocsr()
        sizes = np.abs(compressed.data.astype(float))
        plain = (
            sizes == 1 if signs_only else (sizes > 1e-3) & (sizes < np.inf) & ((sizes == np.floor(sizes)) | (not exact))
        )
        if not (plain.all() and (np.diff(compressed.indptr) == 1).all()):
            return False
    return True


def _axes(matrix: Any) -> Array:
    return np.asarray(matrix.tocsr().indices)


def _unpack(items: Any, name: str, exact: bool) -> Any:
    """A list of matrices, or an array of two or three dimensions."""
    if isinstance(items, (str, bytes, Mapping, Set)) or not (isinstance(items, Iterable) or hasattr(items, "shape")):
        raise TypeError(f"{name} must be a list of matrices, not {type(items).__name__}")
    if _is_sparse(items):
        _check_size(name, items.shape[-1], items.shape[0], items.shape[0])
        items = items.toarray()
    if hasattr(items, "shape"):
        array = _array(items, name, exact)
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


def _array(item: Any, name: str, exact: bool) -> Array:
    if isinstance(item, np.ma.MaskedArray) and np.any(item.mask):
        raise ValueError(f"{name} has masked entries")
    if hasattr(item, "is_Matrix"):
        return objects(iter(item), item.shape)
    try:
        # numpy would round long integers that stand beside floats.
        return np.asarray(item, dtype=object if exact and not isinstance(item, np.ndarray) else None)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None


def _vectors(item: Any, name: str, k: int, exact: bool, rows: bool) -> Any:
    """The item's vectors as the rows of an array or a sparse matrix."""
    if type(item) is not np.ndarray and not _is_sparse(item):
        item = _array(item, f"{name}[{k}]", exact)
    if item.ndim == 2:
        return item if rows else item.T
    if item.ndim == 1:
        return item.reshape(1, item.shape[0])
    if item.ndim == 0:
        raise TypeError(f"{name}[{k}] is {item.item()!r:.40}; it must be a matrix or a vector")
    raise ValueError(f"{name}[{k}] has shape {item.shape}; it must be a matrix or a vector")


def _fit(matrices: list[Any], k: int, name: str, rows: bool) -> Array:
    """An empty list is the zero subspace. Any other mismatch is an error."""
    (first_count, n), (count, length) = matrices[0].shape, matrices[k].shape
    if (count, length) == (1, 0):
        return np.zeros((0, n))
    given, other = ("rows", "columns") if rows else ("columns", "rows")
    advice = f"; if its vectors are {other}, transpose it" if count in (n, first_count) or length == first_count else ""
    raise ValueError(f"the {given} of {name}[{k}] have length {length}, but those of {name}[0] have length {n}{advice}")


def _check_size(name: str, n: int, m: int, vectors: int) -> None:
    if n == 0:
        raise ValueError(f"{name}[0] has vectors of length 0")
    if n * max(n, vectors) + m > DOUBT_FREE_SIZE:
        check_size(n, m, vectors)


def _stack(matrices: list[Array], types: set[np.dtype[Any]], shape: tuple[int, int], exact: bool, place: Any) -> Array:
    """A copy of all the rows, whose types are given. In exact arithmetic it has floats only if they are whole."""
    kinds = {dtype.kind for dtype in types}
    if kinds <= set("biuf" if exact else "biufc"):
        stacked = np.empty(shape, dtype=complex if "c" in kinds else float)
        np.concatenate(matrices, out=stacked, casting="unsafe")
        if (
            not exact
            or not stacked.size
            or (np.abs(stacked).max() < WHOLE_FLOATS and (stacked == np.floor(stacked)).all())
        ):
            return stacked if kinds.isdisjoint("fc") else _finite(stacked, place)
    elif kinds & set("MmVS"):
        raise TypeError(f"{place(0).partition('[')[0]} must hold numbers, not dates, bytes or records")

    entries = [entry for matrix in matrices for entry in matrix.ravel().tolist()]
    convert = to_exact if exact else to_inexact
    for index, entry in enumerate(entries):
        try:
            entries[index] = convert(entry)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{place(index)} {error}") from None
    if exact and not all(type(entry) is int and abs(entry) < WHOLE_FLOATS for entry in entries):
        return objects(entries, shape)
    return _finite(np.array(entries, dtype=float if exact else None).reshape(shape), place)


def _finite(array: Array, place: Any) -> Array:
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        raise ValueError(f"{place(index)} is {array.flat[index]}; it must be finite")
    return array


def _precision(types: set[np.dtype[Any]], vectors: Array) -> float:
    coarsest = max((np.finfo(t).eps for t in types if t.char in "efF"), default=0.0)
    if not coarsest:
        return 0.0
    # Whole numbers that the coarse type holds without rounding have no noise.
    whole = (vectors == np.round(vectors)).all() and np.abs(vectors).max(initial=0) * coarsest < 0.01
    return 0.0 if whole else float(coarsest)


def _transpose_doubt(vectors: Array, width: int, name: str) -> str:
    """Wide matrices of one shape that each span everything were probably meant by their rows."""
    n = vectors.shape[1]
    for start in range(0, min(len(vectors), 20 * width), width):
        sample = vectors[start : start + width]
        if sample.dtype != object and np.linalg.matrix_rank(sample / (np.abs(sample).max() or 1)) < n:
            return ""
    return (
        f"every matrix in {name} is {n} x {width}, and its columns span the whole space; "
        f"if its rows are the vectors, in dimension {width}, transpose it"
    )


def read_list(values: Any, name: str, family: Family, options: Options) -> Array | None:
    """A real number for each of m subspaces. One number stands for m copies."""
    if values is None:
        return None
    m, exact = len(family.widths), options.exact
    if isinstance(values, (Mapping, Set, bytes)):
        raise TypeError(f"{name} must be a list of numbers, not {type(values).__name__}")
    if isinstance(values, Iterable) and not hasattr(values, "__len__"):
        values = list(islice(values, m + 1))
    if type(values) is np.ndarray and values.shape == (m,) and values.dtype == float and not exact:
        return np.ascontiguousarray(values)  # the library copies and checks it
    array = _array(values, name, exact)
    if array.ndim == 0:
        array = np.broadcast_to(array, m)
    if array.size != m or m not in array.shape:
        raise ValueError(f"{name} has shape {array.shape}, but there must be {m}, one for each subspace")
    row = _stack([array.reshape(1, m)], {array.dtype}, (1, m), exact, lambda k: f"{name}[{k}]").ravel()
    if row.dtype.kind == "c":
        raise TypeError(f"{name}[{np.argmax(row.imag != 0)}] is complex; it must be real")
    return row
