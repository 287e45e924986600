"""Fractional set packing and cover."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._call import Call
from ._display import plot_packing
from ._input import Labels, from_sets
from ._numbers import Array, Number
from ._read import read_options, read_sets
from ._result import Outcome, Result, read_result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SetPacking(Outcome):
    """A fractional packing of sets, and prices of their elements that bound every such packing.

    Attributes
    ----------
    value : float or Fraction
        The upper bound, which is the cost of `cover` and `y`.
    lower : float or Fraction
        The weight of `x`.
    x : ndarray or dict
        The share of each set. It is a dict for a dict of sets or a graph, and otherwise an array in their order.
    cover : dict
        The price of each element.
    y : ndarray or dict
        By how much the price of each set falls short of its weight, in the form of `x`.
    result : Result
        The same as a packing LP, whose axes are the elements in the order of `cover`.
    """

    value: Number
    lower: Number
    x: Array | dict[Hashable, Number]
    cover: dict[Hashable, Number]
    y: Array | dict[Hashable, Number]
    result: Result
    _labels: Labels | None = None

    @property
    def upper(self) -> Number:
        """The same as `value`."""
        return self.value

    @property
    def gap(self) -> Number:
        """`value - lower`."""
        return self.value - self.lower

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw the picture of `Result.plot`, with each set under its label.

        A step of the flag is the elements above some price, and a cell counts those of them that a set has.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default there is a new figure.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.

        Examples
        --------
        >>> import hitsub
        >>> figure = hitsub.set_packing({"tea": ["Ann", "Bo"], "chess": ["Bo", "Cy"]}).plot()
        >>> [label.get_text() for label in figure.axes[0].get_xticklabels()]
        ['tea', 'chess']
        """
        labels = list(self.x) if isinstance(self.x, dict) else self._labels
        return plot_packing(self.result._packing()._replace(noun="set", labels=labels), ax)

    def _summary(self) -> dict[str, object]:
        return self.result._summary()

    def _details(self) -> dict[str, object]:
        return {"x": self.x, "cover": self.cover}


def set_packing(sets: Any, weights: Any = None, capacities: Any = None, **options: Any) -> SetPacking:
    """Solve the fractional set packing LP and its dual, the fractional cover.

    Parameters
    ----------
    sets : list, dict, pandas.Series, graph or hypergraph
        Collections of hashable labels. For a graph or a hypergraph of networkx, xgi or HyperNetX, the edges
        are the sets.
    weights, capacities : array_like, dict or str, optional
        The worth of each set, and the most of it that may be taken, which is between 0 and 1. Both are 1 by
        default. A dict has the keys of the sets, and a string names an attribute of the edges.
    **options
        `eps`, `exact`, `time_limit`, `max_iter`, `threads`, `seed`, `progress`, `callback` and `verbose`, as for
        `hitsub.solve`.

    Returns
    -------
    SetPacking
        A packing and a cover, whose values bound the optimum even if the run ended early.

    Raises
    ------
    TypeError
        If `sets` is no family of sets, or an option is unknown.
    ValueError
        If a weight or a capacity is missing or out of range.

    Notes
    -----
    The packing maximises Σ c_k x_k, where the x_k of the sets that hold any one element add up to at most 1.
    The cover prices the elements, so that each set costs at least its weight. Where there are several optimal
    packings, an answer in floats is usually a mixture of them, and an exact one may be a vertex.

    References
    ----------
    H. Hirai, *Horospherically convex optimization for fractional subspace packing and its applications*,
    section 5, shows that this is the subspace packing LP of coordinate subspaces.

    Examples
    --------
    >>> import hitsub
    >>> answer = hitsub.set_packing([["Ann", "Bo"], ["Bo", "Cy"], ["Cy", "Ann"]], exact=True)
    >>> answer.value, answer.cover["Ann"]
    (Fraction(3, 2), Fraction(1, 2))
    """
    o = read_options("set_packing", options, without=("field", "tol", "method"))
    named = isinstance(weights, str) or isinstance(capacities, str)
    system = read_sets(sets, empty_sets=capacities is not None, with_attributes=named)
    family = system.family
    lists = {"weights": weights, "capacities": capacities}
    lists = {name: system.read_list(values, name, o) for name, values in lists.items()}
    if not len(family.widths):  # an LP needs a variable, so a graph without edges gets one that must be zero
        family, lists = from_sets(family.n, [0], []), dict.fromkeys(lists, np.zeros(1))

    call = Call("solve", family, "sets", o, **lists)
    result, cover = read_result(call, ""), call.vector("cover")
    assert cover is not None

    def labelled(values: Array) -> Array | dict[Hashable, Number]:
        return values if system.keys is None else dict(zip(system.keys, values.tolist(), strict=False))

    return SetPacking(
        **call.outcome(),
        value=result.value,
        lower=result.lower,
        x=labelled(result.x),
        cover=dict(zip(system.elements, cover.tolist(), strict=False)),
        y=labelled(result.y),
        result=result,
        _labels=family.labels,
    )
