"""Communication bounds for loop nests."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ._call import Call
from ._numbers import Number
from ._read import read_family, read_options
from ._result import Outcome, Result, optional_result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LoopBound(Outcome):
    """M words of fast memory serve at most about M**exponent iterations. It is None if the run ended early.

    `exponents` has each array's share of it, and `references` that of each distinct reference; for a
    list of maps, both are by index. `tile` has (direction, power) pairs: the tile that attains the bound
    takes M**power steps along each integer direction, whose entries follow `loops`.
    `result` is the packing LP of the maps' kernels, or None if a map is one-to-one.
    """

    exponent: Number | None
    exponents: dict[Any, Fraction]
    references: dict[Any, Fraction]
    tile: list[tuple[tuple[int, ...], Number]]
    loops: tuple[str, ...]
    result: Result | None

    @property
    def bound(self) -> str | None:
        """The number of words moved, as text."""
        if self.exponent is None:
            return None
        if self.exponent in (1, math.inf):
            return "Ω(iterations)" if self.exponent == 1 else "Ω(1)"
        power = Fraction(self.exponent - 1)
        raised = "" if power == 1 else f"^{power}" if power.denominator == 1 else f"^({power})"
        return f"Ω(iterations / M{raised})"

    def _summary(self) -> dict[str, object]:
        return {"exponent": self.exponent, "bound": self.bound}

    def _details(self) -> dict[str, object]:
        sides = [f"{direction}: M^({power})" for direction, power in self.tile]
        return {"exponents": self.exponents, "loops": self.loops, "tile": sides}


def loop_bound(nest: Any, loops: str | Iterable[str] | None = None, **options: Any) -> LoopBound:
    """Bound the words that a loop nest moves between fast and slow memory, and find the tile that attains the bound.

    `nest` is text such as "C[i,j] += A[i,k] * B[k,j]", a list of such statements, or a list of integer
    maps with a row for each subscript and a column for each loop. `loops` names all the loops, in
    order; by default they are the names in the subscripts. It takes the limits of `solve`.
    """
    o = read_options("loop_bound", options, without=("field", "exact", "eps", "tol"), exact=True)
    names = loops.replace(",", " ").split() if isinstance(loops, str) else list(() if loops is None else loops)
    for i, name in enumerate(names):
        if not isinstance(name, str) or not name.isidentifier():
            raise ValueError(f"loops[{i}] is {name!r}; it must be a name")
    nest = list(nest) if hasattr(nest, "__next__") else nest
    if isinstance(nest, (list, tuple)) and nest and all(isinstance(statement, str) for statement in nest):
        nest = "\n".join(nest)

    references: list[Any]
    if isinstance(nest, str):
        if "\0" in nest:
            raise ValueError("nest has a NUL character")
        call = Call("loop_bound_text", (nest.encode(errors="replace"), " ".join(names).encode()), "nest", o)
        names, references, arrays = (call.text(field).split("\n") for field in ("loops", "references", "arrays"))
    else:
        family = read_family(nest, "maps", o, rows=True)
        if names and len(names) != family.n:
            raise ValueError(f"loops has {len(names)} names, but the maps have {family.n} columns")
        call = Call("loop_bound", family, "maps", o)
        arrays = references = list(range(len(family.widths)))

    shares, tile, sides = call.vector("exponents"), call.matrix("tile"), call.vector("sides")
    by_reference = {} if shares is None else dict(zip(references, shares.tolist(), strict=True))
    by_array: dict[Any, Fraction] = {}
    for array, share in zip(arrays, by_reference.values(), strict=False):
        by_array[array] = by_array.get(array, 0) + share
    return LoopBound(
        **call.outcome(),
        exponent=call.number("exponent"),
        exponents=by_array,
        references=by_reference,
        tile=[]
        if tile is None or sides is None
        else [(tuple(map(int, v)), side) for v, side in zip(tile, sides, strict=True)],
        loops=tuple(names),
        result=optional_result(call),
    )
