"""Linear equations and inequalities in the exponents u_k, as text, LaTeX and HTML."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

MOST_LINES = 24  # of one list in a notebook


class Relation(NamedTuple):
    """The sum of coefficients[k] u_k is at least bound, or equal to it."""

    coefficients: Sequence[int]
    bound: int
    is_equation: bool

    def text(self) -> str:
        return self._spell("u{}", " ", " = " if self.is_equation else " >= ")

    def latex(self, align: str = "") -> str:
        return self._spell("u_{{{}}}", "", f" {align}= " if self.is_equation else rf" {align}\geq ")

    def html(self) -> str:
        """It needs no MathJax, which many viewers of notebooks do not run on HTML."""
        return self._spell("<i>u</i><sub>{}</sub>", "", " = " if self.is_equation else " &ge; ")

    def _spell(self, variable: str, times: str, sign: str) -> str:
        terms = (("" if c == 1 else f"{c}{times}") + variable.format(k) for k, c in enumerate(self.coefficients) if c)
        return f"{' + '.join(terms) or 0}{sign}{self.bound}"


class System(list[Relation]):
    """Relations that are shown one below the other."""

    def text(self) -> str:
        return "\n".join(relation.text() for relation in self)

    def latex(self) -> str:
        rows = [relation.latex("&") for relation in self[:MOST_LINES]]
        if len(self) > MOST_LINES:
            rows.append(rf"&\text{{and {len(self) - MOST_LINES} more}}")
        return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"
