"""What a result holds behind its public fields: the problem and the proof."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from .._input import Family
from .._numbers import Array, Number, from_text, frozen, objects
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
