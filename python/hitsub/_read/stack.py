"""Arrays of any numbers as one array for the library, with nothing lost that was exact.

The library decides what is exact. Floats reach it as doubles, and so do integers below LONG_INTEGER. Other exact
numbers stay objects, which reach it as text. Beside a float that is not exact, every number becomes a float.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._numbers import LONG_INTEGER, Array, is_exact, is_whole, objects
from .algebraic import EntryError, Gaussian, Symbolic, read_algebraic
from .arrays import entries_of
from .entries import Entry, read_entry
from .notes import Notes

Place = Callable[[int], str]  # names an entry by its index

# The letters by which numpy knows its types.
_INTEGERS = frozenset("?" + np.typecodes["AllInteger"])
_COARSE, _LONG, _COMPLEX = frozenset("efF"), frozenset("gG"), frozenset("FDG")
_NUMBERS = _INTEGERS | frozenset(np.typecodes["AllFloat"])


def stack(blocks: list[Array], shape: tuple[int, int], exact: bool, place: Place, notes: Notes) -> Array:
    """A copy of all the rows, as doubles, complex doubles or exact objects. It sets notes.precision.

    If it sets notes.extension too, each entry has become a run of coefficients.
    """
    types: set[str] = {block.dtype.char for block in blocks}
    if not types <= _NUMBERS:
        if not types.isdisjoint("MmVS"):
            raise TypeError(f"{place(0).partition('[')[0]} must hold numbers, not dates, bytes or records")
        return _entry_by_entry(blocks, shape, exact, place, notes)

    doubles = np.empty(shape, dtype=float if types.isdisjoint(_COMPLEX) else complex)
    if types.isdisjoint(_LONG):
        np.concatenate(blocks, out=doubles, casting="unsafe")
        if not types <= _INTEGERS:
            _require_finite(doubles, place)
    else:
        with np.errstate(over="ignore"):
            np.concatenate(blocks, out=doubles, casting="unsafe")
    if not _doubles_will_do(doubles, types, exact):
        return _entry_by_entry(blocks, shape, exact, place, notes)
    if not exact and not types.isdisjoint(_COARSE):
        notes.precision = _precision(blocks, doubles)
    return doubles


def _doubles_will_do(doubles: Array, types: set[str], exact: bool) -> bool:
    """Whether nothing exact was lost in them, and exact arithmetic would refuse none."""
    if not types.isdisjoint(_LONG):
        return not exact and bool(np.isfinite(doubles).all()) and not is_whole(doubles)
    if not types.isdisjoint(_COMPLEX):
        return not exact
    if exact and not types <= _INTEGERS and not is_whole(doubles):
        return False
    if types.isdisjoint(_INTEGERS):
        return True
    return bool(np.abs(doubles).max(initial=0) < LONG_INTEGER) or not is_whole(doubles)


def _precision(blocks: list[Array], doubles: Array) -> float:
    """That of the coarsest floats, unless all the numbers are whole, and small enough to have no noise."""
    coarse = [block for block in blocks if block.dtype.char in _COARSE]
    if is_whole(doubles) and all(is_exact(np.abs(block).round(), _eps(block.dtype)) for block in coarse):
        return 0.0
    return max(map(_eps, {block.dtype for block in coarse}))


def _eps(dtype: np.dtype[Any]) -> float:
    return float(np.finfo(dtype).eps)


def _entry_by_entry(blocks: list[Array], shape: tuple[int, int], exact: bool, place: Place, notes: Notes) -> Array:
    entries: list[Entry] = []
    try:
        for block in blocks:
            for value in entries_of(block):
                entries.append(read_entry(value, exact, notes))
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{place(len(entries))} {error}") from None

    kinds = set(map(type, entries))
    if Gaussian in kinds or Symbolic in kinds:
        notes.precision = 0.0
        try:
            notes.extension, coefficients = read_algebraic(entries)  # type: ignore[arg-type]
        except EntryError as error:
            raise ValueError(f"{place(error.index)} {error}") from None
        return coefficients.reshape(shape[0], -1)
    if kinds <= {int, Fraction}:
        notes.precision = 0.0
        short = all(entry.denominator == 1 and abs(entry.numerator) < LONG_INTEGER for entry in entries)  # type: ignore[union-attr]
        return np.array(entries, dtype=float).reshape(shape) if short else objects(entries, shape)

    doubles = to_doubles(entries, place, complex if complex in kinds else float).reshape(shape)
    _require_finite(doubles, place)
    if is_exact(doubles, notes.precision):
        index = next(index for index, entry in enumerate(entries) if type(entry) is float)
        notes.doubts.append(
            f"{place(index)} is not an exact integer, but was read as {entries[index]:.0f}, which is the nearest "
            "double; if the difference matters, give fractions or strings"
        )
    return doubles


def to_doubles(entries: list[Any], place: Place, kind: type[Any] = float) -> Array:
    doubles = []
    try:
        for entry in entries:
            doubles.append(kind(entry))
    except OverflowError:
        raise ValueError(f"{place(len(doubles))} is too large for a float; use exact=True") from None
    return np.array(doubles, dtype=kind)


def _require_finite(array: Array, place: Place) -> None:
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        raise ValueError(f"{place(index)} is {array.flat[index]}; it must be finite")
