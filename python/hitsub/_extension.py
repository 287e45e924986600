"""GF(p^k) and number fields, and how their elements come back. Pickled results name this module."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any

from ._numbers import Array, objects


def get_sympy() -> Any:
    try:
        return import_module("sympy")
    except ImportError:
        raise ImportError("vectors over a number field are written in sympy's numbers; install sympy") from None


def from_digits(coefficients: Any, prime: int) -> int:
    """The integer that stands for a polynomial over GF(prime), given from the constant on."""
    return sum(int(c) * int(prime**i) for i, c in enumerate(coefficients))


@dataclass(frozen=True)
class Extension:
    """The field that a root t of the modulus generates, over GF(prime) or over Q.

    Over GF(prime) an element is one integer, whose digits are its coefficients. Over Q it is a run of `degree`
    fractions, the coefficients of 1, t, t^2 and so on.
    """

    prime: int | None
    modulus: tuple[int, ...]  # the coefficients, from the constant to the leading 1
    root: complex | None = None  # over Q, about the value of t, if that was said
    given: Any = field(default=None, compare=False)  # t as the caller's sympy numbers spell it

    @classmethod
    def finite(cls, order: int, modulus: int) -> Extension:
        """The field of options that the library has accepted."""
        roots = ((round(order ** (1 / degree)), degree) for degree in range(order.bit_length(), 1, -1))
        prime, degree = next((root, degree) for root, degree in roots if root**degree == order)
        return cls(prime, tuple(modulus // prime**i % prime for i in range(degree + 1)))

    @property
    def degree(self) -> int:
        return len(self.modulus) - 1

    @property
    def width(self) -> int:
        """How many numbers an element takes."""
        return 1 if self.prime else self.degree

    def as_options(self) -> tuple[int | None, int | None]:
        """The options `field` and `modulus` that name it."""
        return (self.prime**self.degree, from_digits(self.modulus, self.prime)) if self.prime else (None, None)

    @cached_property
    def generator(self) -> Any:
        """t in sympy. If it was never said which root it is, any will do."""
        if self.given is not None:
            return self.given
        sympy = get_sympy()
        roots = sympy.Poly(self.modulus[::-1], sympy.Dummy("t")).all_roots()
        if self.root is None:
            return roots[-1]
        return min(roots, key=lambda root: abs(complex(root) - self.root))  # type: ignore[operator]

    def elements(self, rows: Array) -> Array:
        """Rows of exact numbers as rows of elements: ints over a finite field, and else sympy's numbers."""
        if self.prime:
            return objects(map(int, rows.flat), rows.shape)
        sympy = get_sympy()
        powers = [sympy.S.One]
        while len(powers) < self.degree:  # expanding a high power at once would take far longer
            powers.append(sympy.expand(powers[-1] * self.generator))
        runs = list(map(tuple, rows.reshape(-1, self.degree).tolist()))
        known = {
            run: sympy.Add(*(sympy.Rational(c) * power for c, power in zip(run, powers, strict=True) if c))
            for run in set(runs)
        }
        return objects(map(known.get, runs), (len(rows), rows.shape[1] // self.degree))


GAUSSIAN = Extension(None, (1, 0, 1), 1j)
