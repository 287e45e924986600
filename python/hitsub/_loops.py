"""Communication bounds for loop nests."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ._call import Call
from ._display import Lines
from ._numbers import Number
from ._read import read_family, read_options
from ._result import Outcome, Result, optional_result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoopBound(Outcome):
    """The communication bound of a loop nest, from `loop_bound`.

    Attributes
    ----------
    exponent
        The s for which M words of fast memory serve at most about M**s iterations. It is None if the run
        ended early.
    exponents, references
        The share of s of each array, and of each distinct reference. For a list of maps, both are by index.
    tile
        Pairs (direction, power). The tile takes M**power strides along each integer direction, whose
        entries follow `loops`. It attains the bound if the dependences of the program allow it.
    loops
        The names of the loops.
    result
        The packing LP of the maps' kernels, or None if a map is one-to-one.
    statement
        For a text with loop headers, the statement that the other attributes describe.
    statements
        For a text with loop headers, the bound of each statement, from the one that dominates.
    """

    exponent: Number | None
    exponents: dict[Any, Fraction]
    references: dict[Any, Fraction]
    tile: list[tuple[tuple[int, ...], Number]]
    loops: tuple[str, ...]
    result: Result | None
    statement: str | None = None
    statements: tuple[LoopBound, ...] = ()

    @property
    def bound(self) -> str | None:
        """The number of words moved, as text."""
        if self.exponent is None:
            return None
        if self.exponent in (1, math.inf):
            return "Ω(iterations)" if self.exponent == 1 else "Ω(1)"
        return f"Ω(iterations / {_power_of_m(Fraction(self.exponent - 1))})"

    def _summary(self) -> dict[str, object]:
        named = {"statement": repr(self.statement)} if self.statement else {}
        return {"exponent": self.exponent, "bound": self.bound, **named}

    def _details(self) -> dict[str, object]:
        sides = Lines(f"{_as_length(power)} along {direction}" for direction, power in self.tile)
        others = Lines(f"{other.statement}: {other.bound}" for other in self.statements[1:])
        details = {"exponents": self.exponents, "loops": self.loops, "tile": sides, "other statements": others}
        return {name: value for name, value in details.items() if value}


def _as_length(power: Number) -> str:
    """That of a side of a tile, in words."""
    if power in (0, math.inf):
        return "any number of strides" if power else "1 stride"
    return f"{_power_of_m(Fraction(power))} strides"


def _power_of_m(power: Fraction) -> str:
    return "M" if power == 1 else f"M^{power}" if power.denominator == 1 else f"M^({power})"


def loop_bound(nest: Any, loops: str | Iterable[str] | None = None, **options: Any) -> LoopBound:
    """Bound the words that a loop nest moves between fast and slow memory, and find the tile that attains the bound.

    Parameters
    ----------
    nest : str, list of str, or list of array_like
        `for` loops in C or Python; statements without headers, such as "C[i,j] += A[i,k] * B[k,j]"; an
        einsum string; or integer maps with a row for each subscript and a column for each loop. A list of
        strings is read as lines. The text is parsed, never run.
    loops : str or iterable of str, optional
        The names of all the loops, in order, where there are no headers. By default they are the names in
        the subscripts.
    **options
        `method`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`, `callback` and `verbose`, as for
        `hitsub.solve`. A text may take several LPs. The time limit covers them all, and the other options apply to
        each.

    Returns
    -------
    LoopBound
        With headers, each statement is bounded in its own loops, and the answer is that of the one that
        dominates. Without them, all the statements are one body.

    Raises
    ------
    ValueError
        If the text is not understood, or a subscript is not affine. The message points at the place.
    TypeError
        If `nest` is a function or a path. Give its source text.

    Warns
    -----
    AmbiguousInputWarning
        Where the model may not fit the program, as for a stencil. The message gives the reason.

    Notes
    -----
    In whatever order the iterations run, they move Ω(iterations / M**(s - 1)) words, where M is the size
    of the fast memory. This assumes that each iteration runs once with all its operands in fast memory, and
    that the sizes are large beside M. The page on loop nests in the manual has the details.

    References
    ----------
    M. Christ, J. Demmel, N. Knight, T. Scanlon and K. Yelick, *Communication lower bounds and optimal
    algorithms for programs that reference arrays, part 1*, technical report UCB/EECS-2013-61.

    Examples
    --------
    >>> import hitsub
    >>> hitsub.loop_bound("ik,kj->ij").bound
    'Ω(iterations / M^(1/2))'
    >>> answer = hitsub.loop_bound("for (i = 0; i < n; i++) { f[i] = 0; for (j = 0; j < n; j++) f[i] += x[j]; }")
    >>> answer.statement, answer.exponent
    ('f[i] += x[j]', Fraction(2, 1))
    """
    o = read_options("loop_bound", options, without=("field", "exact", "eps", "tol"), exact=True)
    names = loops.replace(",", " ").split() if isinstance(loops, str) else list(() if loops is None else loops)
    for i, name in enumerate(names):
        if not isinstance(name, str) or not name.isidentifier():
            raise ValueError(f"loops[{i}] is {name!r}; it must be a name")
    if callable(nest) or isinstance(nest, os.PathLike):
        source = "inspect.getsource(nest)" if callable(nest) else "pathlib.Path(nest).read_text()"
        raise TypeError(f"nest must be the text of the loops, not {type(nest).__name__}; give {source}")
    nest = list(nest) if hasattr(nest, "__next__") else nest
    if isinstance(nest, (list, tuple)) and nest and all(isinstance(statement, str) for statement in nest):
        nest = "\n".join(nest)

    if not isinstance(nest, str):
        family = read_family(nest, "maps", o, rows=True)
        if names and len(names) != family.n:
            raise ValueError(f"loops has {len(names)} names, but the maps have {family.n} columns")
        indices = list(range(len(family.widths)))
        return _read_bound(Call("loop_bound", family, "maps", o), "", names, indices, indices)

    if "\0" in nest:
        raise ValueError("nest has a NUL character")
    call = Call("loop_bound_text", (nest.encode(errors="replace"), " ".join(names).encode()), "nest", o)
    statements = tuple(_read_statement(call, f"statement{i}.") for i in range(int(call.text("statements"))))
    return replace(_read_statement(call, ""), statements=statements)


def _read_statement(call: Call, prefix: str) -> LoopBound:
    names, references, arrays = (call.text(prefix + field).split("\n") for field in ("loops", "references", "arrays"))
    return _read_bound(call, prefix, names, references, arrays)


def _read_bound(call: Call, prefix: str, names: list[str], references: list[Any], arrays: list[Any]) -> LoopBound:
    shares, tile, sides = call.vector(prefix + "exponents"), call.matrix(prefix + "tile"), call.vector(prefix + "sides")
    by_reference = {} if shares is None else dict(zip(references, shares.tolist(), strict=True))
    by_array: dict[Any, Fraction] = {}
    for array, share in zip(arrays, by_reference.values(), strict=False):
        by_array[array] = by_array.get(array, 0) + share
    return LoopBound(
        status=call.status,
        message=call.text(prefix + "message"),
        exponent=call.number(prefix + "exponent"),
        exponents=by_array,
        references=by_reference,
        tile=[]
        if tile is None or sides is None
        else [(tuple(map(int, v)), side) for v, side in zip(tile, sides, strict=True)],
        loops=tuple(names),
        result=optional_result(call, prefix + "result."),
        statement=call.text(prefix + "statement") or None,
    )
