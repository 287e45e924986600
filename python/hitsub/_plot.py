"""Pictures of results and polytopes."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from ._numbers import Array

try:
    from matplotlib import pyplot
    from matplotlib.ticker import MaxNLocator
except ImportError as error:
    raise ImportError("plot() needs matplotlib, which comes with the extra hitsub[plot]") from error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._result import Result
    from .bl import Polytope

MOST_LABELS, MOST_EDGE_VERTICES = 10, 300  # beyond these, a picture is clearer without


def plot_result(result: Result) -> Figure:
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    iterations, _, lower, upper = np.array(result.history).T
    left.fill_between(iterations, lower, upper, alpha=0.12, color="gray", linewidth=0)
    left.plot(iterations, upper, marker="v", label="upper bound")
    left.plot(iterations, lower, marker="^", label="lower bound")
    left.set(xlabel="iteration", title=f"{result.status}: {float(result.value):.10g}")
    left.legend()

    n, steps = result._record.family.n, result._steps()
    prices = np.cumsum([0.0] + [float(multiplier) for multiplier, _ in reversed(steps)])[::-1]
    right.stairs(prices, [0, *(d for _, d in steps), n], fill=True, alpha=0.7)
    right.set(xlabel="dimension", ylabel="price", title="prices along the flag", xlim=(0, n))
    for axes in (left, right):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure


def plot_polytope(polytope: Polytope) -> Figure:
    figure = pyplot.figure(figsize=(5.5, 4.8), layout="constrained")
    title = "Brascamp-Lieb polytope" + ("" if polytope.success else " (incomplete)")
    if not polytope.vertices:
        figure.suptitle(title + ": no vertices")
        return figure
    points = np.array(polytope.vertices, dtype=float)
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
    if polytope.success and dimension == 2:
        _fill(axes, shown[np.argsort(np.arctan2(principal[:, 1], principal[:, 0]))])
    for edge in _edges(polytope) if polytope.success and len(points) <= MOST_EDGE_VERTICES else ():
        axes.plot(*shown[list(edge)].T, color="C0", linewidth=1.2 if len(points) < 20 else 0.4)
    axes.plot(*shown.T, "o", color="C0", markersize=5 if len(points) < 20 else 3)
    for point, vertex in zip(shown, polytope.vertices if len(points) <= MOST_LABELS else (), strict=False):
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


def _edges(polytope: Polytope) -> list[tuple[int, int]]:
    """Two vertices span an edge if no third lies on all the facets that they share."""
    facets = [
        sum(1 << j for j, q in enumerate(polytope.inequalities) if np.dot(q.coefficients, np.array(vertex)) == q.bound)
        for vertex in polytope.vertices
    ]
    pairs = combinations(range(len(facets)), 2)
    return [(a, b) for a, b in pairs if sum(facets[a] & facets[b] & ~other == 0 for other in facets) == 2]
