"""The answer to a packing LP, with its problem and its proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from .._display import Lines, PackingData, brief, plot_packing
from .._errors import VerificationError
from .._numbers import Array, Number, frozen, rounded
from .._outcome import Progress
from .hits import jumps
from .outcome import Outcome
from .record import Answer, Chain, Record
from .saving import save

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Outcome):
    """The answer of `solve`. The optimum lies between `lower` and `upper`, whatever the status.

    In exact arithmetic the numbers are Fractions. A result is frozen, can be pickled, and holds no native memory.

    Attributes
    ----------
    value, upper : float or Fraction
        The upper bound, which is the cost of `hitting` and `y`.
    lower : float or Fraction
        The lower bound, which is the value of `x`.
    x : numpy.ndarray
        The fractional packing, with a share for each subspace.
    hitting : sequence of (number, numpy.ndarray)
        The fractional hitting subspace. Each pair is a multiplier and a step of a flag, from the smallest step
        up. The columns of the array span the step.
    y : numpy.ndarray
        The multipliers of the capacities: by how much `hitting` falls short of each subspace's weight.
    residual : float
        The sine of the greatest angle by which the proof moves a vector. An exact proof has 0.
    status : Status
        How the run ended. `success` says whether that is "optimal", and `message` explains it.
    history : tuple of Progress
        The bounds over time.
    """

    lower: Number
    upper: Number
    x: Array
    hitting: Sequence[tuple[Number, Array]]
    y: Array
    residual: float
    history: tuple[Progress, ...]
    _record: Record
    _unrounded: Result | None = None  # the exact result, if the fields above are its roundings

    @property
    def value(self) -> Number:
        """The same as `upper`."""
        return self.upper

    @property
    def gap(self) -> Number:
        """`upper - lower`."""
        return self.upper - self.lower

    @property
    def subspaces(self) -> list[Array]:
        """The problem's subspaces, each spanned by the columns of a new array."""
        family = self._record.family
        vectors = self._record.vectors() if self._unrounded is None else family.in_floats().dense().copy()
        return [rows.T for rows in family.split(vectors)]

    @property
    def weights(self) -> Array:
        """The problem's weights, one for each subspace."""
        return self._record.weights if self._unrounded is None else frozen(rounded(self._record.weights))

    @property
    def capacities(self) -> Array:
        """The problem's capacities, one for each subspace."""
        return self._record.capacities if self._unrounded is None else frozen(rounded(self._record.capacities))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the problem, the answer and the proof to a JSON file, which `hitsub.load` reads.

        Parameters
        ----------
        path : str or os.PathLike
            The file. Any old one is replaced atomically. A leading ``~`` stands for your home folder.

        Raises
        ------
        OSError
            If the file cannot be written.

        Notes
        -----
        ``python -m hitsub verify FILE`` checks the file. Every later version of hitsub reads it.

        Examples
        --------
        >>> import hitsub
        >>> result = hitsub.solve([[1, 0], [2, 0], [1, 1]])
        >>> result.save("lines.json")
        >>> hitsub.load("lines.json") == result
        True
        """
        save(self._record, (self._unrounded or self)._answer(), path)

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw the packing, and how the steps of the flag hit the subspaces.

        Each subspace S_k has a column, and its bar is x_k. Below the bars, each step X in `hitting` has a row, which
        is labelled with its multiplier and its dimension. A cell holds dim(S_k ∩ X), and is darkest where X holds
        all of S_k. The rows are left out if the only step is the whole space.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. Without it there is a new figure, which also shows the prices if they form a staircase,
            and the bounds if they closed over several iterations.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.

        Raises
        ------
        ImportError
            If matplotlib is missing. It comes with the extra ``hitsub[plot]``.

        Notes
        -----
        More than 40 subspaces are sorted by x_k. If the packing uses under a quarter of them, only those are drawn.

        Examples
        --------
        >>> import hitsub
        >>> figure = hitsub.solve([[1, 0], [1, 0], [1, 1]], weights=[3, 2, "1/2"], exact=True).plot()
        >>> figure.axes[0].get_title()
        'τ* = 7/2'
        """
        return plot_packing(self._packing(), ax)

    def _packing(self) -> PackingData:
        steps, n, none = self._steps(), self._record.family.n, np.empty(0, dtype=np.intp)
        packing = PackingData(
            self.status, self.lower, self.upper, self.x, self.capacities, n, steps, none, none, self.history
        )
        if not packing.has_flag():
            return packing
        owners, dims = jumps(self._record)
        return packing._replace(owners=owners, entries=np.searchsorted([d for _, d in steps], dims))

    def __eq__(self, other: object) -> bool:
        """Whether the problems, the answers and the proofs are the same. The history does not count."""
        if not isinstance(other, Result):
            return NotImplemented
        ours, theirs = self._answer(), other._answer()
        return self._record.is_same_as(other._record) and all(
            np.array_equal(getattr(ours, name), getattr(theirs, name)) for name in Answer._fields if name != "history"
        )

    def _steps(self) -> list[tuple[Number, int]]:
        """The multiplier and the dimension of each subspace in `hitting`."""
        if isinstance(self.hitting, Chain):
            return self.hitting.steps
        return [(multiplier, np.shape(basis)[-1]) for multiplier, basis in self.hitting]

    def _answer(self) -> Answer:
        by_dimension = dict.fromkeys(self._record.dims, 0 * self.lower)
        for multiplier, d in self._steps():
            if d not in by_dimension or not multiplier >= 0:
                raise VerificationError(
                    f"the hitting subspace of dimension {d} is not in the flag, or has a negative multiplier"
                )
            by_dimension[d] += multiplier
        multipliers = list(by_dimension.values())
        return Answer(
            self.status, self.message, self.lower, self.upper, self.x, self.y, multipliers, self.residual, self.history
        )

    def _summary(self) -> dict[str, object]:
        return {"value": self.value, "gap": f"{self.gap:.2g}" if isinstance(self.gap, float) else self.gap}

    def _details(self) -> dict[str, object]:
        n = self._record.family.n
        hitting = Lines(
            f"{brief(multiplier, 0, 6)} times {'the whole space' if d == n else f'a subspace of dimension {d}'}"
            for multiplier, d in self._steps()
        )
        return {"x": self.x, "hitting": hitting, "y": self.y if np.any(self.y) else None}
