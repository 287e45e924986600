"""The picture of a polytope of exponents: which panels it has, and those that are tables or text."""

from __future__ import annotations

import numbers
import textwrap
from collections.abc import Iterable
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from .canvas import Axes, draw_cells, figure_of, new_figure, spread
from .hull import Point, free_coordinates
from .relations import Relation, System

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NAME = "Brascamp-Lieb polytope"
MOST_WRITTEN, MOST_WRITTEN_EXPONENTS = 24, 12  # the rows and columns of a table that has room for numbers
MOST_ROWS = 300  # about the pixels of a table
MOST_RELATIONS, MOST_TERMS = 18, 10  # that have room in a picture


def plot_polytope(
    vertices: list[Point], system: System, coordinates: Any, ax: Axes | None, *, unfinished: str
) -> Figure:
    """unfinished says why the run ended early, if it did."""
    m = len(system[0].coefficients)
    chosen = [] if coordinates is None else _read_coordinates(coordinates, m)
    figure = None if ax is None else figure_of(ax)
    if not vertices:
        title, lines = _reason(system, unfinished)
        figure = figure or new_figure(6.4, 1 + 0.27 * len(lines))
        _write(ax or figure.add_subplot(), title, lines, "medium")
        return figure

    free = free_coordinates(vertices, m - sum(relation.is_equation for relation in system))
    solid = ax is not None and ax.name == "3d"
    title = f"{NAME}\n{_count(vertices)}, dimension {len(free)}"
    if unfinished:
        title = f"Part of the {NAME}\n{_count(vertices)} proved so far"
    if not (free or chosen or solid):
        figure = figure or new_figure(min(3 + 0.5 * m, 9), 1.6)
        _draw_table(ax or figure.add_subplot(), title, vertices)
        return figure

    panels = figure is None and not chosen and len(free) > 3
    chosen = chosen or _choose_coordinates(vertices, free, solid)
    if solid and len(chosen) != 3:
        raise ValueError(f"axes in three dimensions need three exponents, not {len(chosen)}")
    if panels:
        figure, ax = _draw_panels(title, vertices, [] if unfinished else _as_lines(system))
        title = "projection on three exponents"
    elif figure is None:
        figure = new_figure(5.6, 5.2)
        ax = figure.add_subplot(projection="3d" if len(chosen) == 3 else None)

    from .shape import draw_shape  # it imports matplotlib, which is optional

    shadow = [tuple(vertex[k] for k in chosen) for vertex in vertices]
    faithful = len(free_coordinates(shadow, len(chosen))) == len(free)
    draw_shape(ax, title + ("" if faithful or panels else ", projected"), vertices, chosen, labelled=faithful)
    return figure


def _count(vertices: list[Point]) -> str:
    return "1 vertex" if len(vertices) == 1 else f"{len(vertices):,} vertices"


def _read_coordinates(coordinates: Any, m: int) -> list[int]:
    chosen: list[Any] = list(coordinates) if isinstance(coordinates, Iterable) else [None]
    if any(isinstance(k, bool) or not isinstance(k, numbers.Integral) for k in chosen):
        raise TypeError(f"coordinates is {coordinates!r:.60}; it must list indices of exponents, such as (0, 2)")
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen) or not all(0 <= k < m for k in chosen):
        raise ValueError(
            f"coordinates is {coordinates!r:.60}; it must be two or three distinct indices from 0 to {m - 1}"
        )
    return [int(k) for k in chosen]


def _choose_coordinates(vertices: list[Point], free: list[int], solid: bool) -> list[int]:
    """Two or three that lose nothing, or else the three that keep the most vertices apart."""
    if len(free) > 3:
        sample = np.array([vertices[i] for i in spread(len(vertices), MOST_ROWS)], dtype=float)
        triples = map(list, combinations(free[:MOST_WRITTEN_EXPONENTS], 3))
        return max(triples, key=lambda triple: len(set(map(tuple, sample[:, triple].tolist()))))
    others = (k for k in range(len(vertices[0])) if k not in free)
    return sorted([*free, *others][: 3 if solid else max(len(free), 2)])


def _draw_panels(title: str, vertices: list[Point], lines: list[str]) -> tuple[Figure, Axes]:
    """The table of vertices and the conditions, with free axes between them."""
    widths = [min(1 + 0.35 * len(vertices[0]), 5), 4.4] + [3.2] * bool(lines)
    figure = new_figure(sum(widths), 5.2)
    figure.suptitle(title.replace("\n", ": "))
    grid = figure.add_gridspec(1, len(widths), width_ratios=widths)
    _draw_table(figure.add_subplot(grid[0]), "vertices", vertices)
    middle = figure.add_subplot(grid[1], projection="3d")
    if lines:
        _write(figure.add_subplot(grid[2]), "conditions", lines, "small")
    return figure, middle


def _draw_table(ax: Axes, title: str, vertices: list[Point]) -> None:
    """A row for each vertex, and a column for each exponent."""
    shown, m = [vertices[i] for i in spread(len(vertices), MOST_ROWS)], len(vertices[0])
    written = len(shown) <= MOST_WRITTEN and m <= (MOST_WRITTEN_EXPONENTS if len(shown) > 1 else MOST_WRITTEN)
    write = (lambda i, k: str(shown[i][k])) if written else None
    draw_cells(ax, np.arange(m + 1) - 0.5, np.arange(len(shown) + 1) - 0.5, np.array(shown, dtype=float), write)
    named = range(0, m, (m - 1) // MOST_WRITTEN_EXPONENTS + 1)
    ax.set_xticks(named, [f"$u_{{{k}}}$" for k in named])
    ax.set(yticks=[], ylim=(len(shown) - 0.5, -0.5))
    ax.set_title(title if len(shown) == len(vertices) else f"{len(shown)} of the {title}", fontsize="medium")
    if not written or not all(map(all, shown)):
        ax.set_xlabel("blank is 0" + ("" if written else ", and darkest is 1"), fontsize="small")


def _terms(relation: Relation) -> list[int]:
    return [k for k, coefficient in enumerate(relation.coefficients) if coefficient]


def _as_lines(system: System) -> list[str]:
    """The relations in LaTeX, with all those of the form u_k >= 0 in one line. There are none if most are too long."""
    signs, others = [], []
    for relation in system:
        if relation.is_equation or relation.bound or len(_terms(relation)) != 1:
            others.append(relation)
        else:
            signs += _terms(relation)
    lines = [f"${relation.latex()}$" for relation in others if len(_terms(relation)) <= MOST_TERMS][:MOST_RELATIONS]
    if 2 * len(lines) < min(len(others), MOST_RELATIONS):
        return []
    hidden = len(others) - len(lines)
    if len(signs) == len(system[0].coefficients):
        lines.append(r"every $u_k \geq 0$")
    elif 0 < len(signs) <= MOST_TERMS:
        lines.append("$" + ", ".join(f"u_{{{k}}}" for k in sorted(signs)) + r" \geq 0$")
    else:
        hidden += len(signs)
    return lines + [f"and {hidden:,} more"] * bool(hidden)


def _reason(system: System, unfinished: str) -> tuple[str, list[str]]:
    """The title and the text for a polytope without vertices."""
    if unfinished:
        return f"No vertex of the {NAME} is proved yet", textwrap.wrap(unfinished, 70)
    kernel = max((relation.bound for relation in system if not _terms(relation)), default=0)
    if kernel:
        lines = [
            f"All the maps send a subspace of dimension {kernel} to zero.",
            rf"Its inequality is $0 \geq {kernel}$.",
        ]
    elif conditions := _as_lines(system):
        lines = ["No exponents meet all of these conditions:", *conditions]
    else:
        lines = [f"No exponents meet all of its {len(system):,} conditions, which print() lists."]
    return f"The {NAME} is empty", lines


def _write(ax: Axes, title: str, lines: list[str], size: str) -> None:
    ax.set_axis_off()
    ax.set_title(title, fontsize="medium" if size == "small" else "large")
    write = getattr(ax, "text2D", ax.text)
    write(0.5, 0.98, "\n".join(lines), transform=ax.transAxes, ha="center", va="top", linespacing=1.6, fontsize=size)
