"""Single numbers: from what users have to floats, fractions and text."""

from __future__ import annotations

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Number = float | Fraction

_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,4})?")


def parse(text: str) -> Fraction:
    """A decimal, or a fraction of two. Decimal reads more digits than int does."""
    top, slash, bottom = (part.strip() for part in text.partition("/"))
    if not _DECIMAL.fullmatch(top) or (slash and not (_DECIMAL.fullmatch(bottom) and Decimal(bottom))):
        raise ValueError(f"is {text!r:.40}, which is not a number such as '3', '2/3' or '0.6'")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom)) if slash else Fraction(Decimal(top))


def to_exact(value: Any) -> int | Fraction:
    """The error, if any, is the rest of a sentence that starts with the value's place."""
    if type(value) is int or type(value) is Fraction:
        return value
    if isinstance(value, (numbers.Integral, np.bool_)):
        return int(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, (str, Decimal)):
        return parse(str(value))
    approximate = to_inexact(value)
    if isinstance(approximate, complex):
        raise ValueError(f"is {value}; exact arithmetic works over Q and GF(p), not with complex entries")
    # A symbolic number such as 10**30 * sqrt(2) is whole only as a float.
    if not approximate.is_integer() or not (isinstance(value, numbers.Real) or getattr(value, "is_Float", False)):
        raise ValueError(
            f"is {value}; exact arithmetic takes only whole floats, since the float 0.6 is not 3/5; "
            "give a fraction or a string"
        )
    return int(value)


def to_inexact(value: Any) -> float | complex:
    """As to_exact."""
    try:
        number = complex(parse(value) if isinstance(value, str) else value)
    except OverflowError:
        raise ValueError("is too large for a float; use exact=True") from None
    except TypeError:
        raise TypeError(f"is {value!r:.40}, which is not a number") from None
    return number if number.imag else number.real


def to_text(value: Any) -> str:
    """An exact number, or a whole float, in the form of the C library and of proof files."""
    if type(value) is not Fraction:
        value = int(value)
        return str(value) if value.bit_length() < 2000 else format(Decimal(value), "f")
    return to_text(value.numerator) + (f"/{to_text(value.denominator)}" if value.denominator > 1 else "")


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
