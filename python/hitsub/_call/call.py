"""One call of a solver: its errors and warnings, and its fields as Python numbers."""

from __future__ import annotations

import math
import re
from functools import partial
from typing import Any

from .._errors import AmbiguousInputWarning, ConvergenceWarning, warn
from .._input import Family
from .._numbers import Array, Number, from_text, frozen, objects
from .._outcome import Status
from .._read.options import Options
from .bar import Bar
from .native import LISTS, Fields, Problem, run_solver
from .running import run_in_place, run_on_thread

# Up to this product of the dimension and the number of entries, a thread would be a large part of a call's cost.
SMALL = 100_000


class Call:
    """Runs a solver, and reads its fields. name is what the caller calls the list of subspaces."""

    def __init__(
        self, solver: str, subject: Family | tuple[bytes, bytes], name: str, options: Options, **lists: Array | None
    ) -> None:
        self.solver, self.options, self.name = solver, options, name
        self.family = subject if isinstance(subject, Family) else None
        self.precision = self.family.precision if self.family else 0.0
        try:
            self.subject = Problem(subject, lists) if isinstance(subject, Family) else subject
            self.fields = self._run()
        except ValueError as error:
            raise type(error)(self._renamed(str(error))) from None
        self.status, self.message = self.fields.status(), self.text("message")
        for doubt in self.family.doubt.splitlines() if self.family else ():
            warn(doubt, AmbiguousInputWarning)
        for doubt in self.text("warnings").splitlines():
            warn(self._renamed(doubt), AmbiguousInputWarning)
        unasked = self.status == Status.ITERATION_LIMIT and not (options.max_iter or options.max_vertices)
        if self.status == Status.STALLED or unasked:
            warn(f"{self.status}: {self.message}", ConvergenceWarning)

    def _renamed(self, text: str) -> str:
        """The library's text, with the caller's name for the list of subspaces and labels for its items."""
        family = self.family
        if not family:
            return text
        text = re.sub(r"\bsubspaces(?=\[| is empty)", self.name, text)
        indexed = rf"\b({'|'.join((self.name, *LISTS))})\[(\d+)\]"
        return re.sub(indexed, lambda match: f"{match[1]}[{family.key(int(match[2]))}]", text)

    def _run(self) -> Fields:
        o, family, counting = self.options, self.family, self.solver == "bl_polytope"
        solver = partial(run_solver, self.solver, self.subject, o, self.precision)
        make_bar = partial(Bar.wanted, o.progress, o.eps, counting=counting)
        small = not family or (family.members is None and family.n * family.vectors.size <= SMALL)
        if small and not o.callback and not o.progress and not o.verbose and not counting:
            return run_in_place(solver, make_bar)
        return run_on_thread(solver, make_bar(), o.callback)

    def outcome(self) -> dict[str, Any]:
        return {"status": self.status, "message": self.message}

    def text(self, name: str) -> str:
        return self.fields.text(name) or ""

    def floats(self, name: str) -> Array:
        array = self.fields.doubles(name)
        if array is None:
            raise RuntimeError(f"the library returned no {name}")
        return array

    def fractions(self, name: str) -> Array:
        """A flat field, exactly."""
        words = self.text(name).split()
        numbers = {word: math.inf if word == "inf" else from_text(word) for word in set(words)}
        return frozen(objects(map(numbers.__getitem__, words)))

    def matrix(self, name: str, *, exact: bool | None = None) -> Array | None:
        """Floats, or in exact arithmetic Fractions, with a row for each vector."""
        array = self.fields.doubles(name)
        if array is not None and (self.options.exact if exact is None else exact):
            array = self.fractions(name).reshape(array.shape)
        return None if array is None else frozen(array)

    def vector(self, name: str, *, exact: bool | None = None) -> Array | None:
        array = self.matrix(name, exact=exact)
        return None if array is None else array[0]

    def number(self, name: str) -> Number | None:
        array = self.matrix(name)
        return None if array is None else array.item()

    def basis(self, name: str, *, exact: bool | None = None) -> Array | None:
        """Vectors as columns."""
        rows = self.matrix(name, exact=exact)
        if rows is not None and self.options.field:
            rows = frozen(objects(map(int, rows.flat), rows.shape))
        elif rows is not None and self.family and self.family.extension:
            rows = frozen(self.family.extension.elements(rows))
        elif rows is not None and self.family and self.family.vectors.dtype == complex:
            rows = rows.view(complex)
        return None if rows is None else rows.T
