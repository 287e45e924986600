"""Whole packings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._call import Call
from ._numbers import Number
from ._read import read_family, read_list, read_options
from ._result import Outcome, Result, read_result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Packing(Outcome):
    """A choice of subspaces whose sum is direct, with a bound on every such choice.

    Attributes
    ----------
    chosen : list of int
        The rising positions of the chosen subspaces. If the run ended early, they are the best packing so far.
    value : float or Fraction
        Their total weight.
    upper : float or Fraction
        No packing weighs more than this.
    rests_on : str or None
        Why no packing is better: "lp" for the bound that `result` proves, "search" for a finished search, or
        "rank" for the rank of a random matrix. It is None unless the status is "optimal".
    error_chance : float
        A bound on the chance that unlucky random numbers have made `upper` too low.
    result : Result
        The packing LP, which is the relaxation.
    """

    chosen: list[int]
    value: Number
    upper: Number
    rests_on: str | None
    error_chance: float
    result: Result

    @property
    def gap(self) -> Number:
        """How far `upper` lies above `value`."""
        return self.upper - self.value

    def _summary(self) -> dict[str, object]:
        return {"value": self.value, "upper": self.upper, "chosen": self.chosen}

    def _details(self) -> dict[str, object]:
        return {"bound of the LP": self.result.upper}


def pack(S_list: Any, weights: Any = None, **options: Any) -> Packing:
    """Choose subspaces of the greatest total weight whose sum is direct.

    A sum is direct if its dimension is the sum of the dimensions. `solve` solves the relaxation of this question.

    Parameters
    ----------
    S_list : list of matrices
        The columns of each matrix span a subspace. A vector stands for a line, so one matrix in place of the list
        stands for its rows. To choose among the columns of A, give ``A.T``.
    weights : number or list of numbers, optional
        The weight of each subspace, which must not be negative. The default is 1.
    **options
        `eps`, `exact`, `method`, `field`, `modulus`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`,
        `callback` and `verbose`, as for `hitsub.solve`. An iteration is a node of the search, or a random matrix.

    Returns
    -------
    Packing
        The `chosen` subspaces, their `value`, and a bound `upper` on the weight of every packing.

    Raises
    ------
    ValueError
        If the input is malformed.
    TooLargeError
        If the work would not fit in memory.

    Notes
    -----
    Lines are chosen greedily, and planes of equal weight by a random matrix [1]_. The general question is NP-hard
    and needs a search, so give a large problem a `time_limit`. The answer then has the best packing and the best
    bound so far.

    References
    ----------
    .. [1] H. Y. Cheung, L. C. Lau and K. M. Leung, "Algebraic algorithms for linear matroid parity problems".

    Examples
    --------
    >>> import hitsub
    >>> hitsub.pack([[1, 0], [0, 1], [1, 1]], weights=[1, 2, 3]).chosen
    [1, 2]
    """
    o = read_options("pack", options)
    family = read_family(S_list, "S_list", o)
    call = Call("pack", family, "S_list", o, weights=read_list(weights, "weights", family, o))
    value, upper = call.number("value"), call.number("upper")
    assert value is not None and upper is not None
    return Packing(
        **call.outcome(),
        chosen=[int(k) for k in call.floats("chosen").flat],
        value=value,
        upper=upper,
        rests_on=call.text("rests_on") or None,
        error_chance=call.floats("error_chance").item(),
        result=read_result(call, "result."),
    )
