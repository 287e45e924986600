"""Pictures of results and polytopes."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from .._numbers import Array, Number
from .._outcome import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Vertices = list[tuple[Fraction, ...]]
Inequalities = list[tuple[tuple[int, ...], int]]  # the coefficients and the bound of each

MOST_LABELS, MOST_EDGE_VERTICES = 10, 300  # beyond these, a picture is clearer without


def _new_figure(width: float, height: float) -> Figure:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib, which comes with the extra hitsub[plot]") from error
    return pyplot.figure(figsize=(width, height), layout="constrained")


def plot_result(title: str, history: Sequence[Progress], steps: list[tuple[Number, int]], n: int) -> Figure:
    """steps has the multiplier and the dimension of each hitting subspace."""
    figure = _new_figure(9, 3.4)
    left, right = figure.subplots(1, 2)
    iterations, _, lower, upper = np.array(history).T
    left.fill_between(iterations, lower, upper, alpha=0.12, color="gray", linewidth=0)
    left.plot(iterations, upper, marker="v", label="upper bound")
    left.plot(iterations, lower, marker="^", label="lower bound")
    left.set(xlabel="iteration", title=title)
    left.legend()

    prices = np.cumsum([0.0] + [float(multiplier) for multiplier, _ in reversed(steps)])[::-1]
    right.stairs(prices, [0, *(d for _, d in steps), n], fill=True, alpha=0.7)
    right.set(xlabel="dimension", ylabel="price", title="prices along the flag", xlim=(0, n))
    for axes in (left, right):
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    return figure


def plot_polytope(vertices: Vertices, inequalities: Inequalities, *, complete: bool) -> Figure:
    figure = _new_figure(5.5, 4.8)
    title = "Brascamp-Lieb polytope" + ("" if complete else " (incomplete)")
    if not vertices:
        figure.suptitle(title + ": no vertices")
        return figure
    points = np.array(vertices, dtype=float)
    _, spread, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    dimension, m = int((spread > 1e-9).sum()), points.shape[1]
    principal = np.pad((points - points.mean(axis=0)) @ directions[:dimension].T, ((0, 0), (0, 2)))
    if m in (2, 3):
        shown, names = points, [f"$u_{k}$" for k in range(m)]
    else:
        shown = principal[:, : min(max(dimension, 2), 3)]
        names = [f"principal axis {k + 1}" for k in range(shown.shape[1])]
        title += f"\ndimension {dimension}" + ", projected" * (dimension > 3)

    axes: Any = figure.add_subplot(projection="3d" if shown.shape[1] == 3 else None)
    if complete and dimension == 2:
        _fill(axes, shown[np.argsort(np.arctan2(principal[:, 1], principal[:, 0]))])
    for edge in _edges(vertices, inequalities) if complete and len(points) <= MOST_EDGE_VERTICES else ():
        axes.plot(*shown[list(edge)].T, color="C0", linewidth=1.2 if len(points) < 20 else 0.4)
    axes.plot(*shown.T, "o", color="C0", markersize=5 if len(points) < 20 else 3)
    for point, vertex in zip(shown, vertices if len(points) <= MOST_LABELS else (), strict=False):
        axes.text(*point, f"({', '.join(map(str, vertex))})\n", fontsize=8, horizontalalignment="center", zorder=10)
    axes.set(title=title, **{f"{axis}label": name for axis, name in zip("xyz", names, strict=False)})
    axes.margins(0.15)
    axes.locator_params(nbins=4)
    if shown.shape[1] == 3:
        axes.view_init(elev=22, azim=32)
        axes.set_box_aspect(None, zoom=0.88)
    return figure


def _fill(axes: Any, corners: Array) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if corners.shape[1] == 3:
        axes.add_collection3d(Poly3DCollection([corners], alpha=0.25, facecolor="C0"))
    else:
        axes.fill(*corners.T, alpha=0.25, color="C0")


def _edges(vertices: Vertices, inequalities: Inequalities) -> list[tuple[int, int]]:
    """Two vertices span an edge if no third lies on all the facets that they share."""
    facets = [
        sum(1 << j for j, (row, bound) in enumerate(inequalities) if np.dot(row, np.array(vertex)) == bound)
        for vertex in vertices
    ]
    pairs = combinations(range(len(facets)), 2)
    return [(a, b) for a, b in pairs if sum(facets[a] & facets[b] & ~other == 0 for other in facets) == 2]
