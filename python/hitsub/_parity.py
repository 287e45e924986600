"""Fractional linear matroid parity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._call import Call
from ._numbers import Array, Number
from ._read import read_family, read_list, read_options
from ._result import Outcome, Result, optional_result, read_result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MatroidParity(Outcome):
    """A half-integral matching `x` and its `value`. If the run ended early, `x` is zero and `result` has the bounds.

    For unit weights, `cover` has bases, as columns, of an optimal nested 2-cover (X, Y).
    `result` proves the upper bound, and `feasibility`, whose capacities are `x`, that `x` is a matching.
    """

    value: Number
    x: Array
    cover: tuple[Array, Array] | None
    result: Result
    feasibility: Result | None

    @property
    def gap(self) -> Number:
        """How far the upper bound of `result` lies above `value`."""
        return max(self.result.upper, self.value) - self.value

    def _summary(self) -> dict[str, object]:
        return {"value": self.value}

    def _details(self) -> dict[str, object]:
        return {"x": self.x, "dimensions of the cover": self.cover and [basis.shape[1] for basis in self.cover]}


def matroid_parity(planes: Any, weights: Any = None, **options: Any) -> MatroidParity:
    """Find an optimal fractional matching of planes, each spanned by the columns of a matrix.

    It takes the options of `solve`, so it works over R, Q and GF(p).
    """
    o = read_options("matroid_parity", options)
    family = read_family(planes, "planes", o)
    call = Call("matroid_parity", family, "planes", o, weights=read_list(weights, "weights", family, o))
    value, x, inner, outer = call.number("value"), call.vector("x"), call.basis("inner"), call.basis("outer")
    assert value is not None and x is not None
    return MatroidParity(
        **call.outcome(),
        value=value,
        x=x,
        cover=None if inner is None or outer is None else (inner, outer),
        result=read_result(call, "result."),
        feasibility=optional_result(call, "feasibility."),
    )
