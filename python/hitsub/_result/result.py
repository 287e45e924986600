"""The answer to a packing LP, with its problem and its proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from .._display import plot_result
from .._errors import VerificationError
from .._numbers import Array, Number, frozen, nearest, rounded
from .._outcome import Progress
from .outcome import Outcome
from .record import Answer, Chain, Record
from .saving import save

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Outcome):
    """Proved bounds lower <= optimum <= upper, whatever the status. In exact arithmetic the numbers are Fractions.

    Attributes
    ----------
    lower, upper
        The value of `x`, and the cost of `hitting` and `y`.
    x
        The fractional packing.
    hitting
        The fractional hitting subspace: (multiplier, basis) pairs for a chain, each basis as columns.
    y
        The multipliers of the capacities.
    residual
        How far the subspaces were moved, as a sine. It is zero in exact arithmetic.
    history
        The bounds over time.
    """

    lower: Number
    upper: Number
    x: Array
    hitting: Sequence[tuple[Number, Array]]
    y: Array
    residual: float
    history: tuple[Progress, ...]
    _record: Record
    _unrounded: Result | None = None  # the exact result, if the fields above are its roundings

    @property
    def value(self) -> Number:
        """The same as `upper`."""
        return self.upper

    @property
    def gap(self) -> Number:
        """`upper - lower`."""
        return self.upper - self.lower

    @property
    def subspaces(self) -> list[Array]:
        """The problem's subspaces, each spanned by the columns of a new array."""
        family = self._record.family
        vectors = self._record.vectors() if self._unrounded is None else family.in_floats().dense().copy()
        return [rows.T for rows in family.split(vectors)]

    @property
    def weights(self) -> Array:
        return self._record.weights if self._unrounded is None else frozen(rounded(self._record.weights))

    @property
    def capacities(self) -> Array:
        return self._record.capacities if self._unrounded is None else frozen(rounded(self._record.capacities))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem, the answer and the proof as JSON. Any old file is replaced atomically."""
        save(self._record, (self._unrounded or self)._answer(), path)

    def plot(self) -> Figure:
        """Draw the bounds closing, and the prices along the flag. It needs matplotlib."""
        title = f"{self.status}: {nearest(self.value):.10g}"
        return plot_result(title, self.history, self._steps(), self._record.family.n)

    def __eq__(self, other: object) -> bool:
        """Whether the problems, the answers and the proofs are the same. The history does not count."""
        if not isinstance(other, Result):
            return NotImplemented
        ours, theirs = self._answer(), other._answer()
        return self._record.is_same_as(other._record) and all(
            np.array_equal(getattr(ours, name), getattr(theirs, name)) for name in Answer._fields if name != "history"
        )

    def _steps(self) -> list[tuple[Number, int]]:
        """The multiplier and the dimension of each subspace in `hitting`."""
        if isinstance(self.hitting, Chain):
            return self.hitting.steps
        return [(multiplier, np.shape(basis)[-1]) for multiplier, basis in self.hitting]

    def _answer(self) -> Answer:
        by_dimension = dict.fromkeys(self._record.dims, 0 * self.lower)
        for multiplier, d in self._steps():
            if d not in by_dimension or not multiplier >= 0:
                raise VerificationError(
                    f"the hitting subspace of dimension {d} is not in the flag, or has a negative multiplier"
                )
            by_dimension[d] += multiplier
        multipliers = list(by_dimension.values())
        return Answer(
            self.status, self.message, self.lower, self.upper, self.x, self.y, multipliers, self.residual, self.history
        )

    def _summary(self) -> dict[str, object]:
        return {"value": self.value, "gap": f"{self.gap:.2g}" if isinstance(self.gap, float) else self.gap}

    def _details(self) -> dict[str, object]:
        return {"x": self.x, "hitting (dimension: multiplier)": {d: multiplier for multiplier, d in self._steps()}}
