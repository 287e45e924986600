"""Brascamp-Lieb inequalities.

For surjective maps B_k on R^n and exponents u_k, the constant is the least C with::

    integral of prod f_k(B_k x)^u_k  <=  C prod (integral of f_k)^u_k

The exponents with a finite C form the Brascamp-Lieb polytope. Each function takes `maps`, the matrices
B_k with n columns and full row rank, and the options of `hitsub.solve` that apply.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ._call import Call
from ._display import Lines, Relation, System, as_line, plot_polytope
from ._display.relations import MOST_LINES
from ._display.text import brief
from ._input import Family
from ._numbers import Array, is_exact, objects
from ._outcome import Progress
from ._read import Options, read_family, read_list, read_options
from ._read.notes import Notes
from ._result import Outcome, Result, optional_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "Constant",
    "Exponents",
    "Inequality",
    "Membership",
    "Polytope",
    "PolytopeProgress",
    "constant",
    "find_exponents",
    "membership",
    "polytope",
]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Membership(Outcome):
    """`member` is None only if the run ended early. For a non-member, `witness` has the columns of a
    subspace V with sum u_k dim B_k V < dim V, or is None if the scaling condition fails.
    `result` is the packing LP that decided it, if one was needed."""

    member: bool | None
    witness: Array | None
    result: Result | None

    def __bool__(self) -> bool:
        if self.member is None:
            raise ValueError(f"membership is undecided: {self.message}")
        return self.member

    def _summary(self) -> dict[str, object]:
        return {"member": self.member}

    def _details(self) -> dict[str, object]:
        return _witness(self.witness)

    def _is_negative(self) -> bool:
        return self.member is False

    def __repr__(self) -> str:
        """It always has the message, which says whether True holds only to within eps."""
        return as_line("Membership", {**self._summary(), "status": repr(self.status), "message": repr(self.message)})


def _witness(basis: Array | None) -> dict[str, object]:
    return {} if basis is None else {"witness": Lines(["V is the span of", *map(tuple, basis.T.tolist())])}


def membership(maps: Any, exponents: Any, eps: float = 1e-6, exact: bool = False, **options: Any) -> Membership:
    """Decide whether the exponents lie in the polytope.

    Parameters
    ----------
    maps : sequence of array_like
        The matrices B_k, each with n columns and full row rank. A matrix stands for its rows, as maps of rank 1.
    exponents : array_like or number
        The u_k, which are not negative. One number stands for all of them.
    eps : float, optional
        How far floats may fall short of each condition of the polytope.
    exact : bool, optional
        Whether to work in exact arithmetic alone, and return Fractions.
    **options
        `method`, `field`, `modulus`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`, `callback` and
        `verbose`, as for `hitsub.solve`.

    Returns
    -------
    Membership
        It can stand in an ``if``. For a non-member it has a violated subspace.

    Raises
    ------
    ValueError
        If a map lacks full row rank, or an exponent is negative.

    Notes
    -----
    If the maps and the exponents are exact, so is the decision. Otherwise True means inside the polytope
    as relaxed by `eps`, and False outside the polytope itself.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications",
       section 4.2.

    Examples
    --------
    >>> from hitsub import bl
    >>> young = [[1, 0], [1, -1], [0, 1]]
    >>> bl.membership(young, [2 / 3, 2 / 3, 2 / 3]).member
    True
    >>> bl.membership(young, ["3/2", "1/4", "1/4"]).witness.shape
    (2, 1)
    """
    o = read_options("membership", options, eps=eps, exact=exact)
    family = read_family(maps, "maps", o, rows=True)
    call = Call("bl_membership", family, "maps", o, exponents=_exponents(exponents, family, o))
    member = call.number("member")
    return Membership(
        **call.outcome(),
        member=None if member is None else bool(member),
        witness=call.basis("witness"),
        result=optional_result(call),
    )


def _exponents(exponents: Any, family: Family, options: Options) -> Array:
    notes = Notes()
    powers = read_list(exponents, "exponents", family, options, notes)
    if powers is None:
        raise TypeError("exponents must be a list of numbers, not None")
    return _widened(powers, notes.precision, family) if notes.precision and powers.dtype == float else powers


def _widened(powers: Array, precision: float, maps: Family) -> Array:
    """The doubles that exponents of a coarser precision stand for, whose rounding would break the scaling condition.

    Each becomes the simplest fraction that it may be. If scaling then fails only by rounding, those below 1 make up
    the difference.
    """
    values, places = np.unique(powers, return_inverse=True)
    powers = np.array([_simplest(value, precision) for value in values.tolist()])[places]
    lack, free = maps.n - powers @ maps.widths, powers < 1
    if abs(lack) <= 4 * precision * (share := powers[free] @ maps.widths[free]) and share:
        powers[free] *= 1 + lack / share
    return powers


def _simplest(value: float, precision: float) -> float:
    limit = 1
    while abs((near := float(Fraction(value).limit_denominator(limit))) - value) > precision * abs(value):
        limit *= 2
    return near


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exponents(Outcome):
    """`exponents` is a point of the polytope, or None. `empty` is None only if the run ended early.
    If the polytope is empty, `result` proves it, with a hitting subspace that costs less than n.
    The answer is true if there are exponents."""

    exponents: Array | None
    empty: bool | None
    result: Result | None

    def __bool__(self) -> bool:
        if self.empty is None:
            raise ValueError(f"it is undecided whether there are exponents: {self.message}")
        return not self.empty

    def _summary(self) -> dict[str, object]:
        return {"exponents": self.exponents}

    def _is_negative(self) -> bool:
        return bool(self.empty)


def find_exponents(maps: Any, eps: float = 1e-6, exact: bool = False, **options: Any) -> Exponents:
    """Find a point of the polytope, or prove that there is none.

    Parameters
    ----------
    maps : sequence of array_like
        The matrices B_k, each with n columns and full row rank. A matrix stands for its rows, as maps of rank 1.
    eps : float, optional
        How far floats may fall short of each condition of the polytope.
    exact : bool, optional
        Whether to work in exact arithmetic alone, and return Fractions.
    **options
        `method`, `field`, `modulus`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`, `callback` and
        `verbose`, as for `hitsub.solve`.

    Returns
    -------
    Exponents
        In floats the point meets the equations of the polytope up to rounding, so `constant` is finite there.

    Raises
    ------
    ValueError
        If a map lacks full row rank.

    Notes
    -----
    The point is an optimal packing of the row spaces of the maps, each weighted by its dimension. The polytope
    is empty just if that optimum is below n.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications",
       section 4.2.

    Examples
    --------
    >>> from hitsub import bl
    >>> print(*bl.find_exponents([[1, 0], [1, 1]], exact=True).exponents)
    1 1
    >>> bl.find_exponents([[1, 1], [2, 2]]).empty
    True
    """
    o = read_options("find_exponents", options, eps=eps, exact=exact)
    call = Call("bl_find_exponents", read_family(maps, "maps", o, rows=True), "maps", o)
    empty = call.number("empty")
    return Exponents(
        **call.outcome(),
        exponents=call.vector("exponents"),
        empty=None if empty is None else bool(empty),
        result=optional_result(call),
    )


@dataclass(frozen=True, eq=False)
class Inequality:
    """sum coefficients[k] u_k >= bound, or = bound among the equations.

    These are dim B_k V and dim V for the span V of the columns of `subspace`, which is None for u_k >= 0.
    It prints as a formula in lowest terms, such as ``u0 + 2 u1 >= 1``, and a notebook typesets it.
    """

    coefficients: tuple[int, ...]
    bound: int
    subspace: Array | None
    _is_equation: bool = dataclasses.field(default=False, kw_only=True)

    def _relation(self) -> Relation:
        divisor = math.gcd(*self.coefficients, self.bound) if any(self.coefficients) else 1
        return Relation([c // divisor for c in self.coefficients], self.bound // divisor, self._is_equation)

    def __repr__(self) -> str:
        return self._relation().text()

    def _repr_latex_(self) -> str:
        return f"${self._relation().latex()}$"


class _Typeset(list[Inequality]):
    """A list that a notebook shows in LaTeX."""

    def _repr_latex_(self) -> str | None:
        return _as_system(self).latex() if self else None

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Polytope(Outcome):
    """The sorted `vertices`, independent `equations`, and in `inequalities` one for each facet.

    If the polytope is empty, the inequalities contradict the equation. If the run ended early,
    the vertices and inequalities are true ones, but some are missing or redundant.
    `print` lists the equations, the inequalities and the first vertices.
    """

    vertices: list[tuple[Fraction, ...]]
    equations: list[Inequality]
    inequalities: list[Inequality]

    def __post_init__(self) -> None:
        equations = (dataclasses.replace(q, _is_equation=True) for q in self.equations)
        object.__setattr__(self, "equations", _Typeset(equations))
        object.__setattr__(self, "inequalities", _Typeset(self.inequalities))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle has plain lists. In one of version 0.1.0, an equation does not know that it is one."""
        self.__dict__.update(state)
        self.__post_init__()

    def plot(self, coordinates: Iterable[int] | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the polytope, or its projection on some of the exponents.

        A polytope of dimension at most three is drawn whole, against exponents that determine the others. A larger
        one is projected on three exponents, beside a table of its vertices and a list of its conditions. An empty
        polytope shows the conditions that contradict each other.

        Parameters
        ----------
        coordinates : iterable of int, optional
            Two or three indices k. The picture is the projection on those exponents u_k, which are its axes.
        ax : matplotlib.axes.Axes, optional
            Where to draw, with or without ``projection="3d"``. It gets the polytope or its projection alone.
            By default there is a new figure.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.

        Raises
        ------
        ValueError
            If `coordinates` are not two or three distinct indices, or if axes in three dimensions do not get three.
        ImportError
            If matplotlib is missing. It comes with the extra ``hitsub[plot]``.

        Examples
        --------
        >>> from hitsub import bl
        >>> figure = bl.polytope([[[1, k]] for k in range(5)]).plot((0, 4))
        >>> figure.axes[0].get_ylabel()
        '$u_{4}$'
        """
        unfinished = "" if self.success else self.message
        return plot_polytope(self.vertices, self._system(), coordinates, ax, unfinished=unfinished)

    def _system(self) -> System:
        return _as_system(self.equations + self.inequalities)

    def __str__(self) -> str:
        listed = f"\nvertices: {brief(self.vertices, max(MOST_LINES, len(self.vertices[0])))}" if self.vertices else ""
        return f"{self!r}\n{self._system().text()}{listed}"

    def _repr_latex_(self) -> str:
        return self._system().latex()

    def _summary(self) -> dict[str, object]:
        return {
            "vertices": len(self.vertices),
            "equations": len(self.equations),
            "inequalities": len(self.inequalities),
        }

    def _details(self) -> dict[str, object]:
        return {
            "vertices": "none: the polytope is empty" if self.success and not self.vertices else Lines(self.vertices),
            "equations": _as_system(self.equations),
            "inequalities": _as_system(self.inequalities),
        }


def _as_system(rows: list[Inequality]) -> System:
    return System(row._relation() for row in rows)


class PolytopeProgress(Progress):
    """What the callback of `polytope` is told: the `iteration`, the `seconds`, and two counts."""

    __slots__ = ()

    @property
    def vertices(self) -> int:
        """The number of vertices that are proved."""
        return int(self.lower)

    @property
    def pending(self) -> int:
        """The number of those whose neighbours are yet to be looked for. The search ends when it falls to zero."""
        return int(self.gap)

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)}" for name in ("iteration", "seconds", "vertices", "pending"))
        return f"PolytopeProgress({', '.join(shown)})"


def polytope(maps: Any, *, max_vertices: int | None = None, **options: Any) -> Polytope:
    """List the vertices and the facets of the polytope.

    Parameters
    ----------
    maps : sequence of array_like
        The matrices B_k, each with n columns and full row rank. A matrix stands for its rows, as maps of rank 1.
    max_vertices : int, optional
        The most vertices to return, by default 20,000. If there are more, the status is "iteration_limit".
    **options
        `exact`, `method`, `field`, `modulus`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`,
        `callback` and `verbose`, as for `hitsub.solve`. An iteration tests one point, and the callback gets a
        `PolytopeProgress`.

    Returns
    -------
    Polytope
        The vertices are tuples of Fractions, also for maps in floats.

    Raises
    ------
    ValueError
        If a map lacks full row rank.

    Notes
    -----
    The search is exact if the maps are exact and there is no `tol`. For maps of rank 1, the vertices are the
    bases of their matroid.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications",
       section 4.2.

    Examples
    --------
    >>> from hitsub import bl
    >>> young = [[1, 0], [1, -1], [0, 1]]
    >>> [tuple(map(int, vertex)) for vertex in bl.polytope(young).vertices]
    [(0, 1, 1), (1, 0, 1), (1, 1, 0)]
    """
    o = read_options("polytope", options, without=("eps",), max_vertices=max_vertices)
    family = _read_maps(maps, o)
    exact = o.exact or _are_rational(family, o)
    if callback := o.callback:
        o.callback = lambda progress: callback(PolytopeProgress(*progress))
    call = Call("bl_polytope", family, "maps", o)
    subspaces = call.basis("subspaces", exact=exact)
    assert subspaces is not None
    rows, start = [], 0
    for *coefficients, bound in np.vstack([call.floats("equations"), call.floats("inequalities")]).astype(int).tolist():
        rows.append(Inequality(tuple(coefficients), bound, subspaces[:, start : start + bound] if bound else None))
        start += bound
    count = len(call.floats("equations"))
    return Polytope(
        **call.outcome(),
        vertices=_vertices(call, family),
        equations=rows[:count],
        inequalities=rows[count:],
    )


def _vertices(call: Call, maps: Family) -> list[tuple[Fraction, ...]]:
    rounded = call.floats("vertices")
    if maps.widths.max() == 1 and np.array_equal(rounded, bits := rounded.astype(np.uint8)):
        table = objects(map(Fraction, (0, 1)))[bits]  # several times as fast as text
    else:
        table = call.fractions("vertices").reshape(rounded.shape)
    return list(map(tuple, table.tolist()))


def _are_rational(maps: Family, options: Options) -> bool:
    return options.tol is None and maps.is_exact() and maps.vectors.dtype != complex


def _read_maps(maps: Any, options: Options) -> Family:
    """For the functions that work exactly on exact maps, and so need no floats of them."""
    return read_family(maps, "maps", options, rows=True, signs_only=True, any_size=options.tol is None)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Constant(Outcome):
    """`value` is infinite outside the polytope, with a `witness` as in `Membership`, and None if the run ended early.

    If the constant is attained, `gaussians` has matrices A_k such that f_k(y) = exp(-pi y* A_k y) attain it, and
    `transform` is the change of basis that makes the maps isotropic, as `constant` describes.
    `log_value` serves where the value is beyond the range of floats.
    """

    value: float | None
    log_value: float | None
    gaussians: list[Array] | None
    witness: Array | None
    transform: Array | None = None

    def _summary(self) -> dict[str, object]:
        beyond_floats = self.value in (0, math.inf) and not self._is_negative()
        return {"log_value": self.log_value} if beyond_floats else {"value": self.value}

    def _details(self) -> dict[str, object]:
        gaussians = self.gaussians and Lines(self.gaussians)
        return {"transform": self.transform, "gaussians": gaussians, **_witness(self.witness)}

    def _is_negative(self) -> bool:
        return self.log_value == math.inf


def constant(maps: Any, exponents: Any, **options: Any) -> Constant:
    """Compute the best constant, to a relative 1e-9, with the Gaussians and the change of basis that attain it.

    Parameters
    ----------
    maps : sequence of array_like
        The matrices B_k, each with n columns and full row rank. A matrix stands for its rows, as maps of rank 1.
        For complex maps, the integrals are over C^n.
    exponents : array_like or number
        The u_k, which are not negative. One number stands for all of them.
    **options
        `exact`, `tol`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`, `callback` and `verbose`, as for
        `hitsub.solve`. With `exact`, there is no budget on deciding whether Gaussians attain the constant.

    Returns
    -------
    Constant
        Where Gaussians attain the constant, its `transform` is the positive definite g of determinant 1 with
        ``sum u_k P_k = I``, for the orthogonal projectors P_k on the columns of ``g @ B_k.T``. It is None if it is
        too badly conditioned for floats, and for coordinate maps with n > 1024, where it is the identity.

    Raises
    ------
    ValueError
        If a map lacks full row rank, or an exponent is negative.

    Notes
    -----
    If the maps and the exponents are exact, so is the decision whether the constant is finite. The message
    says if it is only an estimate whether Gaussians attain it.

    For m points of R^n with the exponents n/m, g is the Forster transform, and the inverse of ``g @ g`` is Tyler's
    scatter matrix.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications",
       section 4.2.

    Examples
    --------
    >>> from hitsub import bl
    >>> young = [[1, 0], [1, -1], [0, 1]]
    >>> answer = bl.constant(young, 2 / 3)
    >>> round(answer.value**2, 9)
    0.75
    >>> (answer.transform @ answer.transform * 3**0.5).round(9).tolist()
    [[2.0, 1.0], [1.0, 2.0]]
    """
    o = read_options("constant", options, without=("field", "modulus", "eps", "method"))
    family = _read_maps(maps, o)
    powers = _exponents(exponents, family, o)
    exact = o.exact or (_are_rational(family, o) and is_exact(powers))
    call = Call("bl_constant", family, "maps", o, exponents=powers)
    value, logarithm = (call.vector(name, exact=False) for name in ("value", "log_value"))
    kind = complex if family.extension or family.vectors.dtype == complex else float
    matrices = (call.matrix(name, exact=False) for name in ("gaussians", "transform"))
    entries, transform = (None if matrix is None else matrix.view(kind) for matrix in matrices)
    ranks = family.widths.astype(np.intp)
    squares = None if entries is None else np.split(entries[0], np.cumsum(ranks**2)[:-1])
    return Constant(
        **call.outcome(),
        value=None if value is None else value.item(),
        log_value=None if logarithm is None else logarithm.item(),
        gaussians=squares and [square.reshape(r, r) for square, r in zip(squares, ranks, strict=True)],
        witness=call.basis("witness", exact=exact),
        transform=transform,
    )
