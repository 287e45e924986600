"""A polytope, or its projection, in two or three dimensions. The axes are exponents, so that points can be read off."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.text import Text
from mpl_toolkits.mplot3d.art3d import Line3D, Poly3DCollection
from mpl_toolkits.mplot3d.proj3d import proj_transform

from .._numbers import Array
from .canvas import Axes, figure_of
from .hull import Point, faces

MOST_LABELS, MOST_LABEL_ENTRIES = 12, 6  # vertices, and exponents of each, that have room to be written out
COLOUR = "C0"


def draw_shape(ax: Axes, title: str, vertices: list[Point], chosen: list[int], *, labelled: bool) -> None:
    """The projection on the chosen exponents. labelled writes each vertex beside its point, if there is room."""
    solid = len(chosen) == 3
    ax.set_title(title, fontsize="medium")
    if solid and ax.name != "3d":
        ax.set_axis_off()
        ax = ax.inset_axes((0, 0, 1, 1), projection="3d")
    points = [tuple(vertex[k] for k in chosen) for vertex in vertices]
    polygons = faces(points)
    corners = sorted({corner for polygon in polygons for corner in polygon})
    places = np.array(corners, dtype=float)
    (_draw_solid if solid else _draw_flat)(ax, polygons)
    ax.plot(*places.T, "o", color=COLOUR, markersize=5)

    labelled = labelled and len(vertices) <= MOST_LABELS and len(vertices[0]) <= MOST_LABEL_ENTRIES
    low, high = places.min(axis=0), places.max(axis=0)
    spans = np.where(high > low, high - low, 1)
    margins = spans * (0.2 if labelled else 0.08)
    for i, (letter, k) in enumerate(zip("xyz", chosen, strict=False)):
        _set_ticks(getattr(ax, f"{letter}axis"), (corner[i] for corner in corners), 3 if solid else 12)
        ax.set(**{f"{letter}label": f"$u_{{{k}}}$", f"{letter}lim": (low[i] - margins[i], high[i] + margins[i])})
    if solid:
        index = {corner: i for i, corner in enumerate(corners)}
        edges = np.array([(index[a], index[b]) for polygon in polygons for a, b in _sides(polygon)])
        ax.view_init(*_clearest_view((places - low) / spans, edges))
        _place_ticks(ax)
    if labelled:
        _label_vertices(ax, np.array(points, dtype=float), spans, vertices)


def _sides(polygon: list[Point]) -> Iterable[tuple[Point, Point]]:
    return pairwise([*polygon, polygon[0]])


def _set_ticks(axis: Any, values: Iterable[Fraction], most: int) -> None:
    """At the values that the corners take, as fractions, as far as they have room."""
    ordered = sorted(set(values))
    ticks, room = ordered[:1], (ordered[-1] - ordered[0]) / most
    for value in ordered[1:]:
        if value == ordered[-1] or min(value - ticks[-1], ordered[-1] - value) >= room:
            ticks.append(value)
    axis.set_ticks([float(tick) for tick in ticks], [str(tick) for tick in ticks])


def _place_ticks(ax: Axes) -> None:
    """matplotlib 3.6 puts ticks in three dimensions far off until it has drawn them, which would wreck the layout."""
    in_layout = ax.get_in_layout()
    ax.set_in_layout(False)
    figure_of(ax).draw_without_rendering()
    ax.set_in_layout(in_layout)


def _draw_flat(ax: Axes, polygons: list[list[Point]]) -> None:
    ax.fill(*np.array(polygons[0], dtype=float).T, facecolor=to_rgba(COLOUR, 0.25), edgecolor=COLOUR, linewidth=1.2)
    ax.grid(alpha=0.3)
    ax.set_axisbelow(True)


class _Edge(Line3D):  # type: ignore[misc]
    """It is dashed while it lies behind the solid, also when the user turns the picture."""

    normals: Array  # of the faces that meet in it, pointing outwards

    def draw(self, renderer: Any) -> None:
        ax = self.axes
        towards_eye = np.cross(*_screen(ax.elev, ax.azim)) * np.ptp(
            [ax.get_xlim(), ax.get_ylim(), ax.get_zlim()], axis=1
        )
        seen = len(self.normals) < 2 or (self.normals @ towards_eye > 0).any()
        self.set(linestyle="-" if seen else "--", linewidth=1.4 if seen else 0.7)
        super().draw(renderer)


def _draw_solid(ax: Axes, polygons: list[list[Point]]) -> None:
    arrays = [np.array(polygon, dtype=float) for polygon in polygons]
    opacity = 0.13 if len(arrays) > 1 else 0.25  # a solid has a face at the back too
    ax.add_collection3d(Poly3DCollection(arrays, facecolor=COLOUR, alpha=opacity))
    normals: dict[tuple[Point, Point], list[Array]] = {}
    for polygon, array in zip(polygons, arrays, strict=True):
        normal = [np.cross(array[1] - array[0], array[2] - array[0])] if len(polygons) > 1 else []
        for a, b in _sides(polygon):
            normals.setdefault((min(a, b), max(a, b)), []).extend(normal)
    for ends, beside in normals.items():
        edge = _Edge(*np.array(ends, dtype=float).T, color=COLOUR)
        edge.normals = np.array(beside)
        ax.add_line(edge)
    ax.set_proj_type("ortho")
    ax.set_box_aspect((1, 1, 1), zoom=0.92)
    ax.grid(False)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color((0.5, 0.5, 0.5, 0.06))


def _screen(elevation: float, azimuth: float) -> Array:
    """The directions that point right and up on the screen, in a view from these angles in degrees."""
    e, a = np.radians([elevation, azimuth])
    return np.array([[-np.sin(a), np.cos(a), 0], [-np.sin(e) * np.cos(a), -np.sin(e) * np.sin(a), np.cos(e)]])


def _clearest_view(corners: Array, edges: Array) -> tuple[int, int]:
    """The angles from which no corner seems to lie on an edge that it does not end."""
    apart = (np.arange(len(corners))[:, None, None] != edges).all(axis=2)

    def clarity(view: tuple[int, int]) -> float:
        seen = corners @ _screen(*view).T @ [1, 1j]  # the screen as the complex plane
        offsets, sides = seen[:, None] - seen[edges[:, 0]], seen[edges[:, 1]] - seen[edges[:, 0]]
        along = np.clip((offsets * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-12), 0, 1)
        nearest = np.abs(offsets - along * sides)[apart].min(initial=1)
        return float(nearest + 0.01 * np.abs(sides).min())

    views = (
        (elevation, quarter + turn) for elevation in (15, 24, 33) for quarter in (0, -90) for turn in (18, 32, 58, 72)
    )
    return max(views, key=clarity)


def _label_vertices(ax: Axes, points: Array, spans: Array, vertices: list[Point]) -> None:
    """Each label lies on the outer side of its vertex, or else on the inner. If both are taken, it is left out."""
    solid = ax.name == "3d"
    up = _screen(ax.elev, ax.azim)[1] if solid else np.array([0, 1])
    rises, offset = (points - points.mean(axis=0)) / spans @ up, spans * up * (0.07 if solid else 0.03)
    ground = {"facecolor": ax.get_facecolor(), "alpha": 0.7, "linewidth": 0, "pad": 0.5}
    figure_of(ax).draw_without_rendering()  # only now have the axes their size
    taken: list[Any] = []
    for point, rise, vertex in zip(points, rises, vertices, strict=True):
        text = f"({', '.join(map(str, vertex))})"
        for side in (1, -1) if rise >= 0 else (-1, 1):
            place = point + side * offset
            style: dict[str, Any] = {"fontsize": "small", "ha": "center", "va": "bottom" if side > 0 else "top"}
            # matplotlib projects a text in three dimensions only while it draws, so a flat twin is measured.
            x, y = proj_transform(*place, ax.get_proj())[:2] if solid else place
            box = Text(x, y, text, figure=ax.figure, transform=ax.transData, **style).get_window_extent().padded(1)
            if not box.count_overlaps(taken):
                taken.append(box)
                ax.text(*place, text, zorder=10, bbox=ground, **style)
                break
