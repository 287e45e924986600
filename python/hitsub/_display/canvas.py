"""What all pictures share: a figure or the caller's axes, and short numbers."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from .._numbers import Array, Number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# matplotlib's annotations do not tell flat axes from those in three dimensions.
Axes = Any


def new_figure(width: float, height: float) -> Figure:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib, which comes with the extra hitsub[plot]") from error
    return pyplot.figure(figsize=(width, height), layout="constrained")


def figure_of(ax: Axes) -> Figure:
    """The whole figure, also for axes in a subfigure."""
    if not hasattr(ax, "set_xlabel"):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    figure: Figure = ax.figure.figure
    return figure


def spread(count: int, most: int) -> Array:
    """At most so many of the indices below count, evenly spaced, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def draw_cells(ax: Axes, xs: Array, ys: Array, shades: Array, write: Callable[[int, int], str] | None) -> None:
    """A grid with these edges. A shade of 0 is blank and 1 is darkest. write gives the text for a row and a column."""
    borders = {"edgecolors": ax.get_facecolor(), "linewidth": 1} if max(shades.shape) <= 60 else {"rasterized": True}
    ax.pcolormesh(xs, ys, np.ma.masked_where(shades == 0, shades), cmap="Blues", vmin=-0.15, vmax=1.3, **borders)
    if write:
        size = "small" if max(shades.shape) <= 16 else "x-small"
        for i, j in np.argwhere(shades).tolist():
            middle, ink = (xs[j : j + 2].mean(), ys[i : i + 2].mean()), "white" if shades[i, j] > 0.7 else "black"
            ax.text(*middle, write(i, j), color=ink, fontsize=size, ha="center", va="center")


def is_short(value: Number, digits: int) -> bool:
    """Whether it is a fraction that can stand where a decimal would have so many digits."""
    return isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) < 100**digits


def numeral(value: Number, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """A short fraction as it is, and any other number in decimal, even beyond the range of floats."""
    if is_short(value, digits):
        return str(value)
    if value == math.inf:
        return "∞"
    context = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
    decimal = context.normalize(context.divide(*value.as_integer_ratio()))
    return format(decimal, "f" if -5 < decimal.adjusted() < max(digits, 6) else "e")
