"""The answer to a packing LP, with its problem and its proof."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ._input import Family
from ._numbers import Array, Number, from_text, frozen, objects
from ._outcome import Outcome, Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Record:
    """What a proof file holds besides the public fields of Result."""

    family: Family
    field: str  # "R", "C", "Q" or "GF"
    prime: int | None
    weights: Array
    capacities: Array
    eps: float
    dims: list[int]  # of every step of the flag
    source: dict[str, Any] | str  # the proof, or its JSON

    @property
    def exact(self) -> bool:
        return self.field in ("Q", "GF")

    @cached_property
    def proof(self) -> dict[str, Any]:
        return dict(json.loads(self.source)) if isinstance(self.source, str) else self.source

    def basis(self, count: int) -> Array:
        """The first vectors of the flag, as rows."""
        n, proof = self.family.n, self.proof
        if proof["kind"] == "float":
            rows: Array = np.ascontiguousarray(
                proof["frame"][:: 2 if self.field == "C" else 1][:count] * proof["units"]
            )
            return rows.view(complex) if self.field == "C" else rows
        if proof["kind"] == "exact":
            entries = (from_text(entry) for row in proof["basis"][:count] for entry in row)
            return objects(map(int, entries) if self.prime else entries, (count, n))
        zero, one = (from_text("0"), from_text("1")) if self.field == "Q" else (0, 1)
        rows = np.full((count, n), zero, dtype={"R": float, "C": complex}.get(self.field, object))
        rows[np.arange(count), proof["order"][:count]] = one
        return rows


class Chain(Sequence[tuple[Number, Array]]):
    """The steps with a positive multiplier. Their bases are views of one array, made at first use."""

    def __init__(self, record: Record, multipliers: Array) -> None:
        self.record = record
        self.steps = [
            (multiplier, d) for multiplier, d in zip(multipliers.tolist(), record.dims, strict=True) if multiplier
        ]
        self.columns: Array | None = None

    def __len__(self) -> int:
        return len(self.steps)

    @overload
    def __getitem__(self, index: int) -> tuple[Number, Array]: ...
    @overload
    def __getitem__(self, index: slice) -> list[tuple[Number, Array]]: ...
    def __getitem__(self, index: int | slice) -> tuple[Number, Array] | list[tuple[Number, Array]]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        multiplier, d = self.steps[index]
        if self.columns is None:
            self.columns = frozen(self.record.basis(self.steps[-1][1])).T
        return multiplier, self.columns[:, :d]

    def __repr__(self) -> str:
        return (
            "["
            + ", ".join(f"({multiplier}, <{self.record.family.n} x {d} basis>)" for multiplier, d in self.steps)
            + "]"
        )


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
        return [rows.T for rows in family.split(family.dense().copy())]

    @property
    def weights(self) -> Array:
        return self._record.weights

    @property
    def capacities(self) -> Array:
        return self._record.capacities

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem, the answer and the proof as JSON. Any old file is replaced atomically."""
        from ._files import save

        save(self, path)

    def plot(self) -> Figure:
        """Draw the bounds closing, and the prices along the flag. It needs matplotlib."""
        from ._plot import plot_result

        return plot_result(self)

    def __eq__(self, other: object) -> bool:
        """Whether the problems, the answers and the proofs are the same. The history does not count."""
        from ._files import to_document

        if not isinstance(other, Result):
            return NotImplemented
        ours, theirs = to_document(self), to_document(other)
        ours["answer"]["history"] = theirs["answer"]["history"] = None
        return ours == theirs

    def _steps(self) -> list[tuple[Number, int]]:
        """The multiplier and the dimension of each subspace in `hitting`."""
        if isinstance(self.hitting, Chain):
            return self.hitting.steps
        return [(multiplier, np.shape(basis)[-1]) for multiplier, basis in self.hitting]

    def _summary(self) -> dict[str, object]:
        return {"value": self.value, "gap": self.gap if self._record.exact else f"{self.gap:.2g}"}

    def _details(self) -> dict[str, object]:
        return {"x": self.x, "hitting (dimension: multiplier)": {d: multiplier for multiplier, d in self._steps()}}
