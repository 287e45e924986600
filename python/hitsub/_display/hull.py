"""Convex hulls of rational points in up to three dimensions.

They are exact, because many vertices of a shadow lie in one plane, and floats would split such a face.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm

Point = tuple[Fraction, ...]
_Whole = tuple[int, ...]


def free_coordinates(points: Sequence[Point], most: int) -> list[int]:
    """The first coordinates that determine a point of the affine hull, whose dimension is known not to exceed most."""
    pivots: dict[int, list[Fraction]] = {}
    for point in random.Random(0).sample(points, len(points)):  # sorted points would reach the dimension late
        row = [a - b for a, b in zip(point, points[0], strict=True)]
        for j, pivot in sorted(pivots.items()):
            if factor := row[j]:
                row = [a - factor * b for a, b in zip(row, pivot, strict=True)]
        if (lead := next((j for j, entry in enumerate(row) if entry), None)) is not None:
            pivots[lead] = [entry / row[lead] for entry in row]
        if len(pivots) == most:
            break
    return sorted(pivots)


def faces(points: Iterable[Point]) -> list[list[Point]]:
    """The polygons that bound the hull, each with its corners in order. A flat hull is one polygon.

    The corners of a face of a solid run anticlockwise, as seen from outside.
    """
    distinct = sorted(set(points))
    free = free_coordinates(distinct, len(distinct[0]))
    if len(free) < 2:
        return [sorted({distinct[0], distinct[-1]})]
    scale = lcm(*(entry.denominator for point in distinct for entry in point))
    given = {tuple(int(point[j] * scale) for j in free): point for point in distinct}
    polygons = [_polygon(list(given), 0, 1)] if len(free) == 2 else _facets(list(given))
    return [[given[corner] for corner in polygon] for polygon in polygons]


def _polygon(points: list[_Whole], i: int, j: int) -> list[_Whole]:
    """Andrew's monotone chain, on the coordinates i and j."""

    def turns_left(a: _Whole, b: _Whole, c: _Whole) -> bool:
        return (b[i] - a[i]) * (c[j] - a[j]) > (b[j] - a[j]) * (c[i] - a[i])

    ordered, corners = sorted(points, key=lambda point: (point[i], point[j])), []
    for side in (ordered, ordered[::-1]):
        chain: list[_Whole] = []
        for point in side:
            while len(chain) > 1 and not turns_left(chain[-2], chain[-1], point):
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return corners


def _normal(a: _Whole, b: _Whole, c: _Whole) -> _Whole:
    u, v = [b[j] - a[j] for j in range(3)], [c[j] - a[j] for j in range(3)]
    return (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])


def _height(normal: _Whole, base: _Whole, point: _Whole) -> int:
    return sum(normal[j] * (point[j] - base[j]) for j in range(3))


def _wrap(points: list[_Whole], a: _Whole, b: _Whole) -> _Whole:
    """The outward normal of the plane that turns about the line from a to b until all the points are behind it."""
    normal: _Whole = (0, 0, 0)
    for point in points:
        if not any(normal) or _height(normal, a, point) > 0:
            normal = _normal(a, b, point)
    return normal


def _facets(points: list[_Whole]) -> list[list[_Whole]]:
    """Gift wrapping, for points that span three dimensions."""
    first = min(points)
    # This line touches the hull at the least point alone: it is steeper than any edge there.
    steep = 1 + max(point[2] for point in points) - min(point[2] for point in points)
    normal = _wrap(points, first, (first[0], first[1] + 1, first[2] - steep))
    touched = [point for point in points if _height(normal, first, point) == 0]
    start = _corners(touched, normal)
    found: list[list[_Whole]] = []
    done: set[tuple[_Whole, _Whole]] = set()
    waiting = [(start[0], start[1])]
    while waiting:
        a, b = waiting.pop()
        if (a, b) not in done:
            normal = _wrap(points, a, b)
            corners = _corners([point for point in points if _height(normal, a, point) == 0], normal)
            edges = list(zip(corners, corners[1:] + corners[:1], strict=True))
            found.append(corners)
            done.update(edges)
            waiting += [(end, begin) for begin, end in edges]
    return found


def _corners(points: list[_Whole], normal: _Whole) -> list[_Whole]:
    """Those of a polygon in a plane, anticlockwise as seen from where its normal points."""
    k = next(k for k in range(3) if normal[k])
    corners = _polygon(points, (k + 1) % 3, (k + 2) % 3)
    return corners if normal[k] > 0 else corners[::-1]
