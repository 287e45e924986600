"""An exact answer in floats, for a caller who did not ask for exact arithmetic. See docs/format.md."""

from __future__ import annotations

import math
import sys
from dataclasses import replace

from .._numbers import Number, frozen, nearest, rounded
from .record import Chain
from .result import Result

# The library reads a float weight or capacity as the simplest fraction that rounds to it. Half a unit in the last
# place of each moves the optimum by a relative 2**-52 in all, which so many units cover.
SPARE_ULPS = 4


def round_result(exact: Result) -> Result:
    """The bounds are rounded outwards, and all else to the nearest float."""
    record, answer = exact._record, exact._answer()
    given = [*record.weights.tolist(), *record.capacities.tolist()]
    spare = 0 if all(nearest(value) == value for value in given) else SPARE_ULPS
    return replace(
        exact,
        lower=_round_down(exact.lower, spare),
        upper=_round_up(exact.upper, spare),
        x=frozen(rounded(exact.x)),
        hitting=Chain(record, [nearest(multiplier) for multiplier in answer.multipliers], in_floats=True),
        y=frozen(rounded(exact.y)),
        residual=0.0,
        _unrounded=exact,
    )


def _round_down(bound: Number, spare: int) -> float:
    """No optimum is negative, so the spare steps end at zero."""
    value = min(nearest(bound), sys.float_info.max)
    if value > bound:
        value = math.nextafter(value, -math.inf)
    for _ in range(spare if value > 0 else 0):
        value = math.nextafter(value, 0)
    return value


def _round_up(bound: Number, spare: int) -> float:
    """A relative change of the weights leaves a bound of zero as it is, so that needs no spare steps."""
    value = nearest(bound)
    if value < bound:
        value = math.nextafter(value, math.inf)
    for _ in range(spare if value > 0 else 0):
        value = math.nextafter(value, math.inf)
    return value
