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
    """A fractional matching of planes, with the proofs of both bounds.

    Attributes
    ----------
    value : float or Fraction
        The weight of the matching.
    x : numpy.ndarray
        The share of each plane, which is 0, 1/2 or 1. If the run ended early, it is the best matching so far.
    cover : tuple of two numpy.ndarray, or None
        For unit weights, the columns are bases of an optimal nested 2-cover (X, Y).
    result : Result
        The packing LP, which proves the upper bound.
    feasibility : Result or None
        The packing LP with `x` as its capacities, which proves that `x` is a matching. After an early end, it is
        None if it would have taken long.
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
    """Find an optimal fractional matching of planes, in which each share is 0, 1/2 or 1.

    A fractional matching is a solution x of the packing LP of the planes. For a matching in which each plane is
    either chosen or not, use `pack`.

    Parameters
    ----------
    planes : list of matrices
        The columns of each matrix span a subspace of dimension 2. The matrices may be sparse.
    weights : number or list of numbers, optional
        The weight of each plane, which must not be negative. The default is 1.
    **options
        `eps`, `exact`, `method`, `field`, `modulus`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`,
        `callback` and `verbose`, as for `hitsub.solve`.

    Returns
    -------
    MatroidParity
        The matching `x`, its `value`, the proofs of both bounds, and for unit weights a nested 2-cover.

    Raises
    ------
    ValueError
        If a subspace is not a plane, or if the input is malformed.
    TooLargeError
        If the work would not fit in memory.

    Notes
    -----
    Exact planes of equal weight are solved by one random matrix of order 2n, whose rank Oki and Soma related to
    the optimum (see [1]_). Other input needs the LP. Either way the answer is proved, and does not rest on chance.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications",
       section 4.1.

    Examples
    --------
    >>> import hitsub
    >>> triangle = [[[1, 0], [0, 1], [0, 0]], [[0, 0], [1, 0], [0, 1]], [[1, 0], [0, 0], [0, 1]]]
    >>> hitsub.matroid_parity(triangle).x.tolist()
    [0.5, 0.5, 0.5]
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
