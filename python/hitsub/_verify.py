"""Checking a result against its subspaces."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import checker
from ._display import as_table, brief
from ._errors import VerificationError
from ._extension import Extension
from ._floatcheck import check_floats
from ._input import Family
from ._numbers import Number, to_words
from ._read import Options, read_family
from ._read.algebraic import rewrite
from ._result import Chain, Outcome, Result, round_result


@dataclass(frozen=True)
class Report:
    """What `verify` has proved. It prints as its statement.

    Attributes
    ----------
    lower, upper : float or Fraction
        The bounds on the optimum.
    residual : float
        The measured distance, as a sine, from the given subspaces to those of the proof. An exact proof has 0.
    statement : str
        The claim in words, with everything that it assumes.
    """

    lower: Number
    upper: Number
    residual: float
    statement: str

    @property
    def gap(self) -> Number:
        """`upper - lower`."""
        return self.upper - self.lower

    def __str__(self) -> str:
        return self.statement

    def __repr__(self) -> str:
        try:
            bounds = f"lower={self.lower!r}, upper={self.upper!r}"
        except ValueError:  # Python refuses to print very long integers
            bounds = f"lower={brief(self.lower, 0)}, upper={brief(self.upper, 0)}"
        return f"Report({bounds}, residual={self.residual!r}, statement={self.statement!r})"

    def _repr_html_(self) -> str:
        return as_table("Report", {"proved": self.statement})


def verify(S_list: Any = None, result: Result | None = None) -> Report:
    """Check both bounds of a result from its own proof, with no code of the solver.

    Parameters
    ----------
    S_list : sequence of array_like, optional
        The subspaces that the result should be about, as for `solve`. If they are left out, as in
        ``verify(result)``, they are the result's own. The weights and capacities are always the result's.
    result : Result
        What `solve` or `load` returned. The answer of an application has one as its attribute `result`.

    Returns
    -------
    Report
        The bounds, and a `statement` of what was proved, with everything that the proof assumes.

    Raises
    ------
    VerificationError
        If the proof does not hold for these subspaces. The message gives the reason.
    TypeError
        If `result` is not a `Result`.

    Notes
    -----
    An exact proof is checked in integers, by the file ``hitsub/checker.py``. A proof in floats is checked in
    floats, and is about a family of subspaces close to the given one. The statement says how close.

    References
    ----------
    The page docs/format.md of the manual lists the conditions that are checked.

    Examples
    --------
    >>> import hitsub
    >>> lines = [[1, 0], [2, 0], [1, 1]]
    >>> print(hitsub.verify(lines, hitsub.solve(lines, exact=True)))
    tau* = 2, for these 3 subspaces of Q^2 with their weights and capacities
    """
    if result is None and isinstance(S_list, Outcome):
        S_list, result = None, S_list
    if isinstance(S_list, Outcome):
        raise TypeError("the subspaces come first: call verify(S_list, result), or verify(result)")
    if not isinstance(result, Result):
        raise _no_result(S_list if result is None else result)
    own = result._record.family
    family = own if S_list is None else _read_subspaces(S_list, result)
    try:
        return _check(family, result)
    except (ValueError, TypeError, OverflowError) as error:
        advice = "" if _same_vectors(family, own) else "; the result was made for other vectors than these"
        raise VerificationError(f"{error}{advice}") from None


def _no_result(given: object) -> TypeError:
    if isinstance(given, (str, os.PathLike)):
        advice = "read a proof file with hitsub.load first"
    elif isinstance(given, Outcome):
        advice = "an application's answer has one as .result"
    else:
        advice = "call verify(S_list, result) with what solve returned"
    return TypeError(f"result must be a Result, not {type(given).__name__}; {advice}")


def _same_vectors(a: Family, b: Family) -> bool:
    parts = [(a.widths, b.widths), (a.vectors, b.vectors), (a.members, b.members)]
    return all(np.array_equal(np.asarray(mine), np.asarray(theirs)) for mine, theirs in parts)


def _read_subspaces(S_list: Any, result: Result) -> Family:
    record = result._record
    field, modulus = record.extension.as_options() if record.extension else (record.prime, None)
    options = Options(exact=record.exact, field=field, modulus=modulus)
    try:
        family = read_family(S_list, "S_list", options)
    except ValueError as error:
        if result._unrounded is None:
            raise
        raise VerificationError(f"the result has an exact proof, which needs the exact subspaces: {error}") from None
    if options.field != field:
        raise VerificationError(f"the subspaces are over GF({options.field}), and the result is not")
    return _over_the_same_field(family, record.family.extension) if record.exact else family.in_floats()


def _over_the_same_field(family: Family, extension: Extension | None) -> Family:
    """The family with its entries written as the result has them, which is over Q or over the number field."""
    if extension is None:
        if family.extension:
            raise VerificationError("the subspaces are over a number field, and the result is not")
        return family
    try:
        vectors = rewrite(family.dense(), family.extension, extension)
    except ValueError as error:
        raise VerificationError(f"the subspaces are not over the field of the result: {error}") from None
    return Family(family.n, family.widths, vectors, extension=extension)


def _check(family: Family, result: Result) -> Report:
    record = result._record
    shape, claimed = (len(family.widths), family.n), (len(record.weights), record.family.n)
    checker.require(
        shape == claimed,
        "the result is for {} subspaces in dimension {}, not {} in dimension {}".format(*claimed, *shape),
    )
    _check_hitting(result)
    if record.exact:
        if result._unrounded is not None:
            _check_rounding(result, result._unrounded)
        statement = checker.check(_claim(family, result._unrounded or result))
        return Report(result.lower, result.upper, 0.0, statement)
    with np.errstate(all="ignore"):
        residual, statement = check_floats(family, result, np.array(result._answer().multipliers, dtype=float))
    return Report(result.lower, result.upper, residual, statement)


def _claim(family: Family, result: Result) -> dict[str, Any]:
    """What the exact checker must prove. It comes from the fields that the user sees, and not from the library."""
    record, shown = result._record, result._answer()
    problem: dict[str, Any] = {"field": record.field, "dimension": family.n}
    problem |= {"weights": to_words(record.weights), "capacities": to_words(record.capacities)}
    if record.prime:
        problem["prime"] = str(record.prime)
    if record.extension:
        problem["modulus"] = to_words(record.extension.modulus)
    if family.members is None:
        problem["subspaces"] = [[to_words(vector) for vector in rows] for rows in family.split(family.vectors)]
    else:
        problem["sets"] = [members.tolist() for members in family.split(family.members)]
    answer: dict[str, Any] = {"status": str(shown.status), "dims": record.dims}
    answer["lower"], answer["upper"] = to_words([shown.lower, shown.upper])
    answer |= {"x": to_words(shown.x), "y": to_words(shown.y), "multipliers": to_words(shown.multipliers)}
    proof = {name: part.tolist() if isinstance(part, np.ndarray) else part for name, part in record.proof.items()}
    return {"version": record.version, "problem": problem, "answer": answer, "proof": proof}


def _check_rounding(result: Result, exact: Result) -> None:
    shown, wanted = result._answer(), round_result(exact)._answer()
    for name in ("status", "lower", "upper", "x", "y", "multipliers", "residual"):
        checker.require(
            np.array_equal(getattr(shown, name), getattr(wanted, name)), f"{name} is not as in the exact proof"
        )


def _check_hitting(result: Result) -> None:
    """The bases that the user sees must be those of the proof."""
    hitting, record, in_floats = result.hitting, result._record, result._unrounded is not None
    if isinstance(hitting, Chain) and hitting.record is record and hitting.columns is None:
        return
    flag = record.basis(max((d for _, d in result._steps()), default=0), in_floats=in_floats).T
    for i, (_, basis) in enumerate(hitting):
        checker.require(
            np.array_equal(basis, flag[:, : np.shape(basis)[-1]]), f"the basis of hitting[{i}] is not that of the proof"
        )
