"""What the reader learns about an argument besides its numbers."""

from __future__ import annotations

from .. import checker

FIELD_BITS = 62  # the library works modulo primes below 2**62


class Notes:
    """Errors raised here are the rest of a sentence that starts with the place of the value."""

    def __init__(self) -> None:
        self.precision = 0.0  # of the coarsest floats, if they were coarser than doubles
        self.prime: int | None = None  # of the finite field in which the entries lie, if they say so
        self.doubts: list[str] = []

    def saw_field(self, characteristic: int, degree: int = 1) -> None:
        """Every finite field of another library passes through here."""
        if degree > 1:
            raise ValueError(f"is over GF({characteristic}^{degree}); the only finite fields here are the prime ones")
        if characteristic == self.prime:
            return
        if self.prime is not None:
            raise ValueError(f"is over GF({characteristic}), but earlier entries are over GF({self.prime})")
        if characteristic >= 2**FIELD_BITS:
            raise ValueError(f"is modulo {characteristic}; the modulus must be a prime below 2**{FIELD_BITS}")
        try:
            self.prime = checker.prime(str(characteristic))
        except ValueError:
            raise ValueError(f"is modulo {characteristic}, which is not a prime") from None
