"""What a result holds behind its public fields: the problem and the proof."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from .._display import brief
from .._extension import Extension
from .._input import Family
from .._numbers import Array, Number, from_text, frozen, objects, unit_rows
from .._outcome import Progress, Status


class Answer(NamedTuple):
    """The public fields of a Result, as a proof file has them."""

    status: Status
    message: str
    lower: Number
    upper: Number
    x: Array
    y: Array
    multipliers: Sequence[Number]  # of every step of the flag
    residual: float
    history: tuple[Progress, ...]


@dataclass(frozen=True, eq=False)
class Record:
    """What a proof file holds besides the public fields of Result."""

    family: Family
    field: str  # "R", "C", "Q", "GF", "Q(t)" or "GF(t)"
    prime: int | None
    weights: Array
    capacities: Array
    eps: float
    dims: list[int]  # of every step of the flag
    source: dict[str, Any] | str  # the proof, or its JSON
    version: int = 1  # of the format that holds the proof
    extension: Extension | None = None  # if the field has a t

    @property
    def exact(self) -> bool:
        return self.field not in ("R", "C")

    @cached_property
    def proof(self) -> dict[str, Any]:
        return dict(json.loads(self.source)) if isinstance(self.source, str) else self.source

    def is_same_as(self, other: Record) -> bool:
        """Whether a proof file would have the same for both."""
        if self.proof.keys() != other.proof.keys():
            return False
        return all(
            np.array_equal(ours, theirs) if np.ndarray in (type(ours), type(theirs)) else ours == theirs
            for ours, theirs in zip(self._parts(), other._parts(), strict=True)
        )

    def _parts(self) -> list[Any]:
        family = self.family
        problem = [self.field, self.prime, self.extension, family.n, family.widths, family.members, family.vectors]
        proof = [self.proof[name] for name in sorted(self.proof)]
        return [*problem, self.weights, self.capacities, self.eps, self.dims, *proof]

    def vectors(self) -> Array:
        """A new array with the vectors of all the subspaces as rows."""
        vectors = self.family.dense()
        if not self.exact:
            return vectors.copy()
        if self.extension:
            return self.extension.elements(vectors)
        entries = vectors.ravel().tolist()
        exact = {entry: Fraction(entry) for entry in set(entries)}
        if self.prime:
            exact = {entry: int(value) if value.denominator == 1 else value for entry, value in exact.items()}  # type: ignore[misc]
        return objects((exact[entry] for entry in entries), vectors.shape)

    def basis(self, count: int, *, in_floats: bool = False) -> Array:
        """The first vectors of the flag, as rows. in_floats scales those of an exact proof to length 1."""
        n, proof = self.family.n, self.proof
        if proof["kind"] == "float":
            rows: Array = np.ascontiguousarray(
                proof["frame"][:: 2 if self.field == "C" else 1][:count] * proof["units"]
            )
            return rows.view(complex) if self.field == "C" else rows
        if proof["kind"] in ("exact", "modular"):
            entries = (from_text(entry) for row in proof["basis"][:count] for entry in row)
            rows = objects(map(int, entries) if self.prime else entries, (count, n))
            return unit_rows(rows) if in_floats else rows
        if self.extension and proof["kind"] == "restriction":
            entries = (from_text(entry) for row in proof["basis"][:count] for entry in row)
            rows = objects(entries, (count, n * self.extension.width))
            return unit_rows(rows).view(complex) if in_floats else self.extension.elements(rows)
        field = "R" if in_floats else self.field
        zero, one = (Fraction(0), Fraction(1)) if field == "Q" else (0, 1)
        rows = np.full((count, n), zero, dtype={"R": float, "C": complex}.get(field, object))
        rows[np.arange(count), proof["order"][:count]] = one
        return rows


class Chain(Sequence[tuple[Number, Array]]):
    """The steps with a positive multiplier. Their bases are views of one array, made at first use."""

    in_floats = False  # whether it shows the bases of an exact proof as floats

    def __init__(self, record: Record, multipliers: Sequence[Number], *, in_floats: bool = False) -> None:
        self.record, self.in_floats = record, in_floats
        self.steps = [(multiplier, d) for multiplier, d in zip(multipliers, record.dims, strict=True) if multiplier]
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
            self.columns = frozen(self.record.basis(self.steps[-1][1], in_floats=self.in_floats)).T
        return multiplier, self.columns[:, :d]

    def __repr__(self) -> str:
        n = self.record.family.n
        shown = [
            f"({value if type(value) is float else brief(value, 0)}, <{n} x {d} basis>)" for value, d in self.steps
        ]
        return brief(shown, 12)
