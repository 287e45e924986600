"""Numbers as floats, fractions and text."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Number = float | Fraction

DOUBLE = 2.0**-52  # the precision of a double
# A whole float is exact if floats of its size lie closer together than this. It is then unlikely to be whole by chance.
WHOLE_MARGIN = 0.01
LONG_INTEGER = 2**45  # below this, an integer is also exact as a double

_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")


def parse(text: str) -> Fraction:
    """A decimal, or a fraction of two. Decimal reads more digits than int does."""
    top, slash, bottom = (part.strip() for part in text.partition("/"))
    if not _DECIMAL.fullmatch(top) or (slash and not (_DECIMAL.fullmatch(bottom) and Decimal(bottom))):
        advice = "; for a root, give a number of sympy" if "sqrt" in text else ""
        raise ValueError(f"is {text!r:.40}, which is not a number such as '3', '2/3' or '0.6'{advice}")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom)) if slash else Fraction(Decimal(top))


def is_whole(array: Array) -> bool:
    return bool((array == np.rint(array)).all())


def is_exact(array: Array, precision: float = 0.0) -> bool:
    """Whether the library takes the numbers to mean just what they say, without being told so by exact=True."""
    if array.dtype.kind != "f":
        return array.dtype == object
    return is_whole(array) and float(np.abs(array).max(initial=0)) * max(precision, DOUBLE) < WHOLE_MARGIN


def nearest(value: Any) -> float:
    """The nearest float to an exact number, which may be infinite."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def rounded(array: Array) -> Array:
    """The nearest floats to an array of exact numbers."""
    return np.fromiter(map(nearest, array.flat), dtype=float, count=array.size).reshape(array.shape)


def unit_rows(rows: Array) -> Array:
    """Exact vectors as floats of length 1, however long their entries are. A zero vector stays zero."""
    scaled = np.zeros(rows.shape)
    for i, row in enumerate(rows.tolist()):
        if largest := max(map(abs, row)):
            scaled[i] = [float(entry / largest) for entry in row]
            scaled[i] /= math.hypot(*scaled[i].tolist())
    return scaled


def to_text(value: Any) -> str:
    """An exact number, or a whole float, in the form of the C library and of proof files."""
    if type(value) is not Fraction:
        value = int(value)
        return str(value) if value.bit_length() < 2000 else format(Decimal(value), "f")
    return to_text(value.numerator) + (f"/{to_text(value.denominator)}" if value.denominator > 1 else "")


def to_words(values: Any) -> list[str]:
    """Each number of an array or a list in text, a float at its face value."""
    words = []
    for value in np.asarray(values, dtype=object).ravel().tolist():
        plain = type(value) in (int, Fraction) or (type(value) is float and value.is_integer())
        words.append(to_text(value if plain else Fraction(value)))
    return words


def from_text(text: str) -> Fraction:
    """The inverse of to_text."""
    top, _, bottom = text.partition("/")
    return Fraction(int(top), int(bottom or 1)) if len(text) < 600 else parse(text)


def objects(values: Any, shape: tuple[int, ...] = (-1,)) -> Array:
    """An array of Python numbers."""
    return np.fromiter(values, dtype=object).reshape(shape)


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array
