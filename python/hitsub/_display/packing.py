"""The picture of a packing, and of the flag that hits its subspaces."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._numbers import Array, Number, nearest
from .._outcome import Progress, Status
from .canvas import Axes, draw_cells, figure_of, is_short, new_figure, numeral, spread
from .text import shorten

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_NAMED, MOST_NAMED_ROWS = 40, 14  # columns and rows that have room for a label each
MOST_COLUMNS, MOST_ROWS = 1000, 200  # about the pixels of the picture
MOST_VALUES = 16  # bars that have room for their values
UNUSED = 1e-6  # a share below this part of the largest is too low to see
GAP = 0.1  # between the bars and the rows, as a part of the bars' height
HUGE = 1e300  # matplotlib overflows when it lays out ticks beyond this
BARS = "C1"


class PackingData(NamedTuple):
    """What a picture shows of a result."""

    status: Status
    lower: Number
    upper: Number
    x: Array
    capacities: Array
    n: int
    steps: list[tuple[Number, int]]  # the multiplier and the dimension of each hitting subspace
    # A basis of subspace k has a vector for each i with owners[i] == k. It lies in the steps from entries[i] on.
    owners: Array
    entries: Array
    history: Sequence[Progress]
    noun: str = "subspace"
    labels: Sequence[object] | None = None

    def has_flag(self) -> bool:
        """Whether some step is less than the whole space, which holds every subspace."""
        return bool(self.steps) and self.steps[0][1] < self.n


def plot_packing(packing: PackingData, ax: Axes | None) -> Figure:
    """The caller's axes get the main panel alone."""
    if ax is not None:
        figure = figure_of(ax)
        _draw_answer(ax, packing)
        return figure
    sides = [_draw_prices] * _prices_vary(packing) + [_draw_bounds] * bool(len(_finite_bounds(packing.history)))
    rows = min(len(packing.steps), MOST_NAMED_ROWS) if packing.has_flag() else 0
    figure = new_figure(10 if sides else 7, max(3.4 + 0.22 * rows, 2.1 * len(sides)))
    grid = figure.add_gridspec(max(len(sides), 1), 2 if sides else 1, width_ratios=[5, 2] if sides else None)
    _draw_answer(figure.add_subplot(grid[:, 0]), packing)
    for i, draw in enumerate(sides):
        draw(figure.add_subplot(grid[i, 1]), packing)
    return figure


def _title(p: PackingData) -> str:
    if p.status != Status.OPTIMAL:
        bounds = f"{numeral(p.lower, 6, ROUND_FLOOR)} ≤ τ* ≤ {numeral(p.upper, 6, ROUND_CEILING)}"
        return f"{bounds} ({p.status.replace('_', ' ')})"
    if p.upper - p.lower > p.upper / 1000:  # eps is large beside it
        return f"{numeral(p.lower, 3, ROUND_FLOOR)} ≤ τ* ≤ {numeral(p.upper, 3, ROUND_CEILING)}"
    return f"τ* {'=' if is_short(p.upper, 7) else '≈'} {numeral(p.upper, 7)}"


def _draw_answer(ax: Axes, p: PackingData) -> None:
    """Each subspace has a column, with its x_k as a bar above zero and a cell for each step below."""
    x = np.asarray(p.x, dtype=float)
    columns, description = _choose_columns(p, x)
    top = _draw_bars(ax, p, x, columns)
    ticks = _share_ticks(p.x[columns], top)
    ceiling = top * (1.3 if ax.get_legend() else 1.15)
    if p.has_flag():
        depth = top * min(0.25 * len(p.steps), 1.6)
        ticks |= _draw_hits(ax, p, columns, -GAP * top, depth)
        floor = -GAP * top - depth
        ax.text(0, ceiling, "$x_k$  ", transform=ax.get_yaxis_transform(), ha="right", va="center")
        note = r"Each row is a step $X$ of the flag. A cell shows $\dim(S_k \cap X)$, darkest if $S_k \subseteq X$."
    else:
        floor = 0.0
        ax.set_ylabel("$x_k$")
        note = "The capacities alone give the upper bound." if p.upper else "Nothing needs to be hit."
        if p.steps:
            note = f"The only step is the whole space, with multiplier {numeral(p.steps[0][0], 4)}."
    ax.set_yticks(list(ticks), list(ticks.values()))
    margin = 0.5 + max(4 - len(columns), 0) / 2  # so that a lone bar does not fill the picture
    ax.set(title=_title(p), xlim=(-margin, len(columns) - 1 + margin), ylim=(floor, ceiling))
    ax.set_xlabel(f"{description}\n{note}", fontsize="small")
    ax.spines[["top", "right"]].set_visible(False)
    _name_columns(ax, p, columns)


def _choose_columns(p: PackingData, x: Array) -> tuple[Array, str]:
    """The subspaces in the picture, in its order, and the words for that choice."""
    m = len(x)
    if m <= MOST_NAMED:
        return np.arange(m), f"{p.noun} $S_k$"
    columns, description = np.arange(m), f"the {m:,} {p.noun}s"
    used = np.flatnonzero(x > UNUSED * x.max())
    if 0 < len(used) < m / 4:
        columns, description = used, f"the {len(used):,} of {m:,} {p.noun}s that the packing uses"
        if len(used) <= MOST_NAMED:
            return columns, description
    mean_entry = np.bincount(p.owners, p.entries, m) / np.maximum(np.bincount(p.owners, minlength=m), 1)
    shares = np.round(x[columns] / (x.max() or 1), 3)
    columns = columns[np.lexsort((mean_entry[columns], -shares))]
    if len(columns) > MOST_COLUMNS:
        description = f"{MOST_COLUMNS:,} evenly spaced among {description}"
    return columns[spread(len(columns), MOST_COLUMNS)], f"{description}, sorted by $x_k$"


def _name_columns(ax: Axes, p: PackingData, columns: Array) -> None:
    if len(columns) > MOST_NAMED:
        ax.set_xticks([])
        return
    names = [shorten(" ".join(str(p.labels[k] if p.labels else k).split()), 16) for k in columns.tolist()]
    crowded = max(map(len, names)) * len(names) > 66
    slant = {"rotation": 35 if len(names) <= 20 else 60, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    size = "small" if len(names) <= 20 else "x-small"
    ax.set_xticks(range(len(names)), [name.replace("$", r"\$") for name in names], fontsize=size, **slant)


def _draw_bars(ax: Axes, p: PackingData, x: Array, columns: Array) -> float:
    """Returns the height of the tallest thing that it drew."""
    shares, capacities = x[columns], np.asarray(p.capacities[columns], dtype=float)
    places, named = np.arange(len(columns)), len(columns) <= MOST_NAMED
    if named:
        bars = ax.bar(places, shares, 0.7, color=BARS)
        if len(columns) <= MOST_VALUES:
            ax.bar_label(bars, [_share(value, shares.max()) for value in p.x[columns]], fontsize="small", padding=2)
    else:
        ax.stairs(shares, np.append(places, len(places)) - 0.5, fill=True, color=BARS)
    capped = capacities < 1
    if not named or not capped.any():
        return float(shares.max()) or 1.0
    ink = ax.xaxis.label.get_color()
    ax.hlines(capacities[capped], places[capped] - 0.45, places[capped] + 0.45, ink, linewidth=1, label="capacity")
    ax.legend(loc="upper right", frameon=False, fontsize="small", borderaxespad=0)
    return float(max(shares.max(), capacities[capped].max())) or 1.0


def _share(value: Number, largest: float) -> str:
    if is_short(value, 1):
        return str(value)
    return "0" if value <= UNUSED * largest else f"{float(value):.2g}"


def _share_ticks(shares: Array, top: float) -> dict[float, str]:
    """Zero, the top and the middle. They are fractions where the largest share is one."""
    from matplotlib.ticker import MaxNLocator

    largest = shares.max()
    if is_short(largest, 1) and float(largest) == top:
        return {float(value): str(value) for value in (Fraction(0), largest / 2, largest)}
    ticks = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]).tick_values(0, top)
    return {tick: f"{tick:.3g}" for tick in ticks if 0 <= tick <= 1.05 * top}


def _draw_hits(ax: Axes, p: PackingData, columns: Array, start: float, depth: float) -> dict[float, str]:
    """Draws dim(S_k & X_i) downwards from start, and returns the labels of the rows by their heights."""
    rows = spread(len(p.steps), MOST_ROWS)
    place = np.full(len(p.x), -1)
    place[columns] = np.arange(len(columns))
    shown = place[p.owners] >= 0
    counts = np.zeros((len(rows) + 1, len(columns)), dtype=np.intp)  # the last row has what no step holds
    np.add.at(counts, (np.searchsorted(rows, p.entries[shown]), place[p.owners[shown]]), 1)
    hits, dimensions = counts.cumsum(axis=0)[:-1], counts.sum(axis=0)

    edges = start - np.linspace(0, depth, len(rows) + 1)
    all_named = len(rows) <= MOST_NAMED_ROWS
    write = (lambda i, j: str(hits[i, j])) if all_named and len(columns) <= MOST_NAMED else None
    draw_cells(ax, np.arange(len(columns) + 1) - 0.5, edges, hits / np.maximum(dimensions, 1), write)
    labels = {}
    for i in spread(len(rows), MOST_NAMED_ROWS if all_named else 8):
        multiplier, d = p.steps[rows[i]]
        labels[float(edges[i : i + 2].mean())] = rf"{numeral(multiplier, 3)} $\times$ " * all_named + f"dim {d:,}"
    return labels


def _prices(p: PackingData) -> list[float]:
    """The price on a block is the sum of the multipliers of the steps that hold it."""
    return [nearest(price) for price in accumulate(multiplier for multiplier, _ in reversed(p.steps))][::-1]


def _prices_vary(p: PackingData) -> bool:
    """Whether their picture is a staircase, and not nearly a rectangle."""
    prices = _prices(p)
    return len(prices) > 2 and prices[-1] < 0.7 * prices[0] < HUGE


def _draw_prices(ax: Axes, p: PackingData) -> None:
    ax.stairs(_prices(p), [0, *(d for _, d in p.steps)], fill=True, alpha=0.7)
    ax.set(xlabel="dimension along the flag", ylabel="price", xlim=(0, p.n))
    ax.locator_params(axis="x", integer=True, nbins=4)
    ax.spines[["top", "right"]].set_visible(False)


def _finite_bounds(history: Sequence[Progress]) -> Array:
    """The iteration and the two bounds of each report, or nothing if they hardly moved or were soon done."""
    rows = np.array([(h.iteration, h.lower, h.upper) for h in history if h.upper < HUGE]).reshape(-1, 3)
    moved = len(rows) and np.ptp(rows[:, 1:], axis=0).max() > 1e-3 * rows[:, 2].max()
    return rows if moved and len(set(rows[:, 0])) > 2 else rows[:0]


def _draw_bounds(ax: Axes, p: PackingData) -> None:
    iterations, lower, upper = _finite_bounds(p.history).T
    marker = "." if len(iterations) <= 30 else None
    ax.fill_between(iterations, lower, upper, alpha=0.15, color="gray", linewidth=0)
    ax.plot(iterations, upper, marker=marker, color="C0", label="upper")
    ax.plot(iterations, lower, marker=marker, color=BARS, label="lower")
    ax.set(xlabel="iteration", ylabel="bounds")
    ax.legend(frameon=False, fontsize="small")
    ax.locator_params(axis="x", integer=True, nbins=4)
    ax.spines[["top", "right"]].set_visible(False)
