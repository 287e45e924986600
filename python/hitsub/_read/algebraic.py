"""Algebraic numbers, written in one number field.

An entry is a rational expression in a few atoms, such as sqrt(5), I or cos(pi/7). sympy finds one number t that
generates the field of the atoms, and each entry becomes a polynomial in t.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from operator import add, mul
from typing import Any, NamedTuple

import numpy as np

from .._extension import GAUSSIAN, Extension, get_sympy
from .._numbers import Array, objects

MAX_DEGREE = 16  # as in the library; from degree 32, one more square root can take sympy very long
MAX_ROOT = 128  # a root of a higher order has too high a degree, also if it is a root of unity
MAX_POWER = 100_000  # a higher power has more digits than the library takes
_TOO_HIGH = f"which has a degree above the limit of {MAX_DEGREE}"

Rational = int | Fraction


class Gaussian(NamedTuple):
    """A complex number with exact parts. Reading it needs no sympy."""

    real: Rational
    imag: Rational


class Symbolic(NamedTuple):
    """A number of sympy that is no plain fraction."""

    value: Any


Exact = Rational | Gaussian | Symbolic


class EntryError(ValueError):
    """Its text is the rest of a sentence that starts with the place of entry `index`."""

    def __init__(self, index: int, text: str) -> None:
        super().__init__(text)
        self.index = index


def read_algebraic(entries: list[Exact]) -> tuple[Extension | None, Array]:
    """The field of the entries, or None for Q, and a row of coefficients for each."""
    if not any(type(entry) is Symbolic for entry in entries):
        pairs = (entry if isinstance(entry, Gaussian) else (entry, 0) for entry in entries)
        return GAUSSIAN, objects((part for pair in pairs for part in pair), (-1, 2))

    values = [_in_sympy(entry) for entry in entries]
    first = {value: index for index, value in reversed(list(enumerate(values)))}

    def blaming(value: Any, work: Callable[[Any], Any], subject: Any) -> Any:
        try:
            return work(subject)
        except ValueError as error:
            raise EntryError(first[value], f"is {value!s:.40}, {error}") from None

    owners: dict[Any, Any] = {}  # by atom, the first entry that has it
    for value in sorted(first, key=first.__getitem__):
        for atom in blaming(value, _atoms, value):
            owners.setdefault(atom, value)
    degrees = {atom: blaming(value, _degree, atom) for atom, value in owners.items()}
    field = _Field()
    if not owners:  # such as a sum of fractions that sympy has left alone
        field.adjoin(get_sympy().I)
    # With the highest degree first, the other atoms often lie in the field already, and t stays simple.
    for atom in sorted(owners, key=lambda atom: (-degrees[atom], get_sympy().default_sort_key(atom))):
        blaming(owners[atom], field.adjoin, atom)
    extension, scale = field.extension()
    rows = {value: _coefficients(blaming(value, field.element, value), extension.degree, scale) for value in first}
    if not any(any(row[1:]) for row in rows.values()):
        return None, objects((rows[value][0] for value in values), (-1, 1))
    return extension, objects((c for value in values for c in rows[value]), (-1, extension.degree))


def rewrite(rows: Array, source: Extension | None, target: Extension) -> Array:
    """Rows over Q, or over the source, as rows over the target. Raises ValueError if that does not contain them."""
    if source == target or (source and target.root is None and source.modulus == target.modulus):
        return rows
    if source is None:
        table = np.eye(1, target.degree, dtype=int).astype(object)
    else:
        field = _Field()
        field.adjoin(target.generator)
        field.adjoin(source.generator)
        if field.generator != target.generator:
            raise ValueError(f"{source.generator!s:.40} does not lie in the field of {target.generator!s:.40}")
        powers = (field.atoms[source.generator] ** i for i in range(source.degree))
        table = objects((c for power in powers for c in _coefficients(power, target.degree, 1)), (-1, target.degree))
    given = objects(map(Fraction, rows.flat), (-1, len(table)))
    return np.asarray(given @ table).reshape(len(rows), rows.shape[1] // len(table) * target.degree)


def _in_sympy(entry: Exact) -> Any:
    sympy = get_sympy()
    if isinstance(entry, Symbolic):
        return entry.value
    if isinstance(entry, Gaussian):
        return sympy.Rational(entry.real) + sympy.Rational(entry.imag) * sympy.I
    return sympy.Rational(entry)


def _unfold(value: Any) -> tuple[Any, int, bool]:
    """For a number that is no sum, product or whole power: an atom, an order k, and whether it is a cosine.

    The number is the k-th power of the atom, or the cosine of k times its angle. The powers of one root, and the
    cosines of the multiples of one angle, thus cost sympy one atom between them.
    """
    sympy = get_sympy()
    cosine = isinstance(value, (sympy.cos, sympy.sin))
    if value.is_Pow:
        turn = value.exp
    elif isinstance(value, sympy.exp):
        turn = value.args[0] / (sympy.I * sympy.pi)
    elif cosine:
        turn = value.args[0] / sympy.pi - (sympy.S.Half if isinstance(value, sympy.sin) else 0)
    else:
        return value, 1, False
    if not turn.is_Rational:
        return value, 1, False
    if turn.q > MAX_ROOT:
        raise ValueError(_TOO_HIGH)
    if value.is_Pow:
        return value.base ** sympy.Rational(1, turn.q), turn.p, False
    angle = sympy.pi / turn.q
    return sympy.cos(angle) if cosine else sympy.exp(sympy.I * angle), turn.p % (2 * turn.q), cosine


def _atoms(value: Any) -> list[Any]:
    if value.is_Rational:
        return []
    if value.is_Float:
        raise ValueError("which has a float in it; exact arithmetic needs a fraction, such as sympy.Rational(1, 2)")
    if value.is_Pow and value.exp.is_Rational and abs(value.exp.p) > MAX_POWER:
        raise ValueError("which has too many digits")
    if value.is_AlgebraicNumber:
        return _atoms(value.root)
    if value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer):
        return [atom for part in value.args for atom in _atoms(part)]
    return [_unfold(value)[0]]


def _degree(atom: Any) -> int:
    sympy = get_sympy()
    if atom.is_Pow:  # sympy would take for ever on a radicand of too high a degree
        inner = _Field()
        for part in dict.fromkeys(_atoms(atom.base)):
            inner.adjoin(part)
    try:
        degree = int(sympy.minimal_polynomial(atom, polys=True).degree())
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError):
        raise ValueError("which sympy does not know to be algebraic; without exact=True it is rounded") from None
    if degree > MAX_DEGREE:
        raise ValueError(_TOO_HIGH)
    return degree


class _Field:
    """A number field that grows by one atom at a time. Its elements are sympy's polynomials in the generator."""

    def __init__(self) -> None:
        self.sympy = get_sympy()
        self.generator: Any = None
        self.domain: Any = None
        self.atoms: dict[Any, Any] = {}
        self.element = cache(self._element)  # for use once the last atom is in

    def adjoin(self, atom: Any) -> None:
        _degree(atom)
        both = [atom] if self.generator is None else [self.generator, atom]
        modulus, factors, spellings = self.sympy.primitive_element(both, ex=True, polys=True)
        if modulus.degree() > MAX_DEGREE:
            raise ValueError(
                f"which with the other entries needs a field of a degree above the limit of {MAX_DEGREE}; "
                "without exact=True they are rounded"
            )
        self.generator = sum(map(mul, factors, both))
        self.domain = self.sympy.QQ.algebraic_field((modulus, self.generator))
        old, new = self.domain(spellings[0]), self.domain(spellings[-1])
        self.atoms = {known: self._horner(element.to_list(), old) for known, element in self.atoms.items()}
        self.atoms[atom] = new

    def _horner(self, coefficients: list[Any], at: Any) -> Any:
        return reduce(lambda total, c: total * at + self.domain([c]), coefficients, self.domain.zero)

    def _element(self, value: Any) -> Any:
        rational = self.sympy.QQ.from_sympy
        if value.is_Rational:
            return self.domain([rational(value)])
        if value.is_AlgebraicNumber:
            return self._horner([rational(c) for c in value.coeffs()], self.element(value.root))
        if value.is_Add or value.is_Mul:
            return reduce(add if value.is_Add else mul, map(self.element, value.args))
        if value.is_Pow and value.exp.is_Integer:
            base, order = self.element(value.base), int(value.exp)
        else:
            atom, order, cosine = _unfold(value)
            base = self.atoms[atom]
            if cosine:
                chebyshev = self.sympy.chebyshevt_poly(order, polys=True)
                return self._horner([rational(c) for c in chebyshev.all_coeffs()], base)
        if order < 0 and not base:
            raise ValueError("which divides by zero")
        return base**order

    def extension(self) -> tuple[Extension, int]:
        """The field with a small multiple of the generator as t, so that the modulus is monic, and that factor."""
        monic = _coefficients(self.domain.mod, self.domain.mod.degree() + 1, 1)
        degree, scale = len(monic) - 1, int(monic[-1])
        monic = [c / scale for c in monic]

        def scaled(factor: int) -> list[Fraction]:
            return [c * factor ** (degree - i) for i, c in enumerate(monic)]

        for prime in self.sympy.factorint(scale, limit=1000):
            while scale % prime == 0 and all(c.denominator == 1 for c in scaled(scale // prime)):
                scale //= prime
        t = scale * self.generator
        root = complex(t)
        return Extension(None, tuple(map(int, scaled(scale))), root if cmath.isfinite(root) else None, t), scale


def _coefficients(element: Any, count: int, scale: int) -> list[Fraction]:
    """Those of a polynomial in the generator, from the constant on, as a polynomial in scale times the generator."""
    rising = [Fraction(int(c.numerator), int(c.denominator)) for c in reversed(element.to_list())]
    return [c / scale**i for i, c in enumerate(rising + [Fraction(0)] * (count - len(rising)))]
