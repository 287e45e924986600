"""What the reader learns about an argument besides its numbers."""

from __future__ import annotations

from .. import checker
from .._extension import Extension

FIELD_BITS = 62  # the library works in finite fields of fewer than 2**62 elements


class Notes:
    """Errors raised here are the rest of a sentence that starts with the place of the value."""

    def __init__(self, *, algebraic: bool = False) -> None:
        self.algebraic = algebraic  # whether exact entries may lie beyond the rationals
        self.extension: Extension | None = None  # the number field of the entries, if they do
        self.precision = 0.0  # of the coarsest floats, if they were coarser than doubles
        self.order: int | None = None  # of the finite field in which the entries lie, if they say so
        self.modulus: int | None = None  # of that field, if it is no prime one and they say so
        self.doubts: list[str] = []

    def saw_field(self, characteristic: int, degree: int = 1, modulus: int | None = None) -> None:
        """Every finite field of another library passes through here."""
        order = characteristic**degree
        if self.order not in (None, order):
            raise ValueError(f"is over GF({order}), but earlier entries are over GF({self.order})")
        if degree > 1 and modulus is not None:
            if self.modulus not in (None, modulus):
                raise ValueError(f"has the modulus {modulus}, but earlier entries have {self.modulus}")
            self.modulus = modulus
        if order == self.order:
            return
        if degree > 1 and order >= 2**FIELD_BITS:
            raise ValueError(f"is over GF({characteristic}^{degree}); a field must have below 2**{FIELD_BITS} elements")
        if characteristic >= 2**FIELD_BITS:
            raise ValueError(f"is modulo {characteristic}; the modulus must be a prime below 2**{FIELD_BITS}")
        try:
            checker.prime(str(characteristic))
        except ValueError:
            raise ValueError(f"is modulo {characteristic}, which is not a prime") from None
        self.order = order
