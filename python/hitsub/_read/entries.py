"""Single numbers of any library, recognised by their behaviour.

An error raised here is the rest of a sentence that starts with the place of the value.
"""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._extension import from_digits
from .._numbers import DOUBLE, WHOLE_MARGIN, parse
from .algebraic import Gaussian, Symbolic
from .notes import Notes

Entry = int | Fraction | float | complex | Gaussian | Symbolic

COARSEST = 0.01  # the greatest precision that the library takes
MAX_BITS = 333_000  # the library takes 100,000 digits


def read_entry(value: Any, exact: bool, notes: Notes) -> Entry:
    """An int or a Fraction if the value means just what it says, and else a float or a complex, which exact refuses.

    If exact, and if the notes allow it, a number beyond the rationals is a Gaussian or a Symbolic.
    """
    kind = type(value)
    if kind is int or kind is Fraction:
        return value  # type: ignore[no-any-return]
    if kind is float and not exact and not value.is_integer():
        return value  # type: ignore[no-any-return]
    if isinstance(value, (float, np.floating)):
        return _binary_float(value, exact, notes)
    if isinstance(value, (str, Decimal)):
        return parse(str(value))
    if isinstance(value, (np.timedelta64, np.datetime64)):
        raise TypeError(f"is {value!r:.40}, which is a time and not a number")
    if isinstance(value, (numbers.Integral, np.bool_)):
        return int(value)
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype != object:
        note_field_of(kind, notes)
        return read_entry(np.asarray(value)[()], exact, notes)
    if hasattr(value, "_mpf_"):  # mpmath, sympy, python-flint and gmpy2
        return _long_float(value, exact, notes)
    residue = _residue(value, notes)
    if residue is not None:
        return residue
    if hasattr(value, "numerator") and hasattr(value, "denominator") and not callable(value.numerator):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "parent") and hasattr(value.parent(), "to_sympy"):  # an element of one of sympy's domains
        return read_entry(value.parent().to_sympy(value), exact, notes)
    return _other(value, exact, notes)


def note_field_of(kind: type[Any], notes: Notes) -> None:
    """In galois, the field of an array is its class."""
    if issubclass(kind, np.ndarray) and hasattr(kind, "characteristic") and hasattr(kind, "degree"):
        notes.saw_field(int(kind.characteristic), int(kind.degree), int(kind.irreducible_poly))  # type: ignore[attr-defined]


def _residue(value: Any, notes: Notes) -> int | None:
    """The integer that stands for an element of a finite field, or None for any other value."""
    if hasattr(value, "frobenius"):  # python-flint's fq_default, which does not show its modulus
        coefficients, prime = value.to_list(), int(value.polynomial().modulus())
        notes.saw_field(prime, len(coefficients))
        return from_digits(coefficients, prime)
    if hasattr(value, "mod") and hasattr(value, "val"):  # sympy's own residues
        notes.saw_field(int(value.mod))
        return int(value.val)
    if hasattr(value, "__int__") and (hasattr(value, "modulus") or hasattr(value, "discrete_log")):
        minus_one = value - value - 1  # python-flint's fmpz_mod shows its modulus in no other way
        notes.saw_field(int(minus_one) + 1)
        return int(value)
    return None


def _binary_float(value: Any, exact: bool, notes: Notes) -> Entry:
    precision = DOUBLE if isinstance(value, float) else float(np.finfo(value).eps)
    return _float(value, int(value) if value.is_integer() else None, precision, exact, notes)


def _long_float(value: Any, exact: bool, notes: Notes) -> Entry:
    negative, mantissa, exponent, _ = value._mpf_
    if not mantissa and exponent:  # how mpmath writes infinities and nan
        raise ValueError(f"is {value}; it must be finite")
    if exponent > MAX_BITS:
        raise ValueError(f"is {value}, which has too many digits")
    has_radius = hasattr(value, "is_exact") and not value.is_exact()
    whole = None
    if exponent >= 0 and not has_radius:
        whole = (-1 if negative else 1) * (int(mantissa) << int(exponent))
    bits = getattr(value, "_prec", None) or getattr(getattr(value, "context", None), "prec", None)
    precision = Fraction(2) ** (1 - int(bits)) if bits else DOUBLE
    return _float(value, whole, precision, exact, notes)


def _float(value: Any, whole: int | None, precision: float | Fraction, exact: bool, notes: Notes) -> Entry:
    """A float of any length. whole is the integer that it stores, if it stores one."""
    if precision > DOUBLE:
        notes.precision = max(notes.precision, min(float(precision), COARSEST))
    if whole is not None and (exact or abs(whole) < type(precision)(WHOLE_MARGIN) / precision):
        return whole
    if not exact:
        double = float(value)
        if whole is not None and math.isinf(double):
            raise ValueError("is too large for a float; use exact=True")
        return double
    if isinstance(value, (float, np.floating)) and not np.isfinite(value):
        raise ValueError(f"is {value}; it must be finite")
    raise ValueError(
        f"is {value!s}; exact arithmetic takes only whole floats, since most others have been rounded; "
        f"give a Fraction, or a string such as {str(value)!r}"
    )


def _other(value: Any, exact: bool, notes: Notes) -> Entry:
    """A complex or a symbolic number."""
    if hasattr(value, "mod_to_list"):
        raise TypeError("is an algebraic number without its field; convert it with the to_sympy method of its domain")
    if getattr(value, "free_symbols", None):
        raise TypeError(f"is {value!s:.40}, which is not a number; substitute numbers for its symbols")
    if exact and notes.algebraic and getattr(value, "is_number", False) and (value.args or value.is_finite):
        return Symbolic(value)
    try:
        number = complex(value)
    except OverflowError:
        raise ValueError("is too large for a float") from None
    except TypeError:
        reason = "missing" if is_missing(value) else "not a number"
        raise TypeError(f"is {value!r:.40}, which is {reason}") from None
    if number != number:
        raise ValueError(f"is {value}; it must be finite")
    if exact:
        return _beyond_the_rationals(value, number, notes)
    if isinstance(value, np.complex64):
        notes.precision = max(notes.precision, float(np.finfo(value).eps))
    if number.imag:
        return number
    if type(getattr(value, "real", value)) is not type(value):
        return read_entry(value.real, exact, notes)
    return number.real


def _beyond_the_rationals(value: Any, number: complex, notes: Notes) -> Entry:
    """An exact complex number. Any other that has come this far is refused."""
    if notes.algebraic and type(getattr(value, "real", value)) is not type(value):
        parts: list[Any] = []
        for name in ("real", "imag"):
            try:
                parts.append(read_entry(getattr(value, name), True, notes))
            except ValueError:
                raise ValueError(
                    f"is {value!s:.40}; exact arithmetic takes a complex float only if both its parts are whole, "
                    "since most others have been rounded; give a number of sympy"
                ) from None
        return Gaussian(*parts) if parts[1] else parts[0]
    if number.imag or isinstance(value, (complex, np.complexfloating)):
        raise ValueError(f"is {value}, which is complex; it must be real")
    raise ValueError(f"is {value!s:.40}, which is not a plain integer or fraction, as exact arithmetic needs here")


def is_missing(value: Any) -> bool:
    """Whether the value is None, or like nan and the missing values of pandas is not equal to itself."""
    if value is None or value is np.ma.masked:
        return True
    try:
        return bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True
    except ValueError:  # nor has an array
        return False
