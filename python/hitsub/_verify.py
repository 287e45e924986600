"""Checking a result against its subspaces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import checker
from ._errors import VerificationError
from ._floatcheck import check_floats
from ._numbers import Number
from ._read import Options, read_family
from ._result import Chain, Result
from ._result.saving import to_document


@dataclass(frozen=True)
class Report:
    """What `verify` has proved. `residual` is the measured distance from the subspaces to those of the proof."""

    lower: Number
    upper: Number
    residual: float
    statement: str

    def __str__(self) -> str:
        return self.statement


def verify(S_list: Any, result: Result) -> Report:
    """Check both bounds of a result from its own proof, without the solver.

    The weights and capacities are the result's. If S_list is None, so are the subspaces.
    Raises VerificationError, with the reason, if the proof does not hold.
    """
    if not isinstance(result, Result):
        raise TypeError(
            f"result must be a Result, not {type(result).__name__}; an application's answer has one as .result"
        )
    record = result._record
    family = record.family
    if S_list is not None:
        family = read_family(S_list, "S_list", Options(exact=record.exact, field=record.prime))
    try:
        shape, claimed = (len(family.widths), family.n), (len(record.weights), record.family.n)
        checker.require(
            shape == claimed,
            "the result is for {} subspaces in dimension {}, not {} in dimension {}".format(*claimed, *shape),
        )
        _check_hitting(result)
        if record.exact:
            return Report(result.lower, result.upper, 0.0, checker.check(to_document(record, result._answer(), family)))
        with np.errstate(all="ignore"):
            residual, statement = check_floats(family, result, np.array(result._answer().multipliers, dtype=float))
        return Report(result.lower, result.upper, residual, statement)
    except (ValueError, TypeError, OverflowError) as error:
        raise VerificationError(str(error)) from None


def _check_hitting(result: Result) -> None:
    """The bases that the user sees must be those of the proof."""
    hitting, record = result.hitting, result._record
    if isinstance(hitting, Chain) and hitting.record is record and hitting.columns is None:
        return
    flag = record.basis(max((d for _, d in result._steps()), default=0)).T
    for i, (_, basis) in enumerate(hitting):
        checker.require(
            np.array_equal(basis, flag[:, : np.shape(basis)[-1]]), f"the basis of hitting[{i}] is not that of the proof"
        )
