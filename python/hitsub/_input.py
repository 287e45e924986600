"""The input as it was read: a family of subspaces. Pickled results name this module."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._extension import Extension
from ._library import check_size
from ._numbers import Array, is_exact, rounded

Labels = list[Hashable]


@dataclass(frozen=True, eq=False)
class Family:
    """Subspace k has the next widths[k] rows of vectors, or, if members is not None, the next members as its axes."""

    n: int
    widths: Array
    vectors: Array  # float64, complex128, or objects that are exact
    members: Array | None = None
    precision: float = 0.0  # of the entries, if they were coarser than doubles
    doubt: str = ""  # warnings about how it was read, one a line
    labels: Labels | None = None  # by which the caller knows the subspaces
    extension: Extension | None = None  # a number field; each entry of vectors is then a run of coefficients

    def key(self, k: int) -> str:
        """How a message names subspace k."""
        return repr(k if self.labels is None else self.labels[k])

    def is_exact(self) -> bool:
        return self.members is not None or is_exact(self.vectors, self.precision)

    def in_floats(self) -> Family:
        """The only number field that is ever shown in floats is Q(i)."""
        if self.extension:
            return replace(self, vectors=rounded(self.vectors).view(complex), extension=None)
        return replace(self, vectors=rounded(self.vectors)) if self.vectors.dtype == object else self

    def split(self, items: Array) -> list[Array]:
        return np.split(items, np.cumsum(self.widths[:-1], dtype=np.intp))

    def dense(self) -> Array:
        if self.members is None:
            return self.vectors
        check_size(self.n, len(self.widths), len(self.members))
        vectors = np.zeros((len(self.members), self.n))
        vectors[np.arange(len(vectors)), self.members] = 1
        return vectors


def from_sets(n: int, sizes: Any, members: Any, labels: Labels | None = None) -> Family:
    widths = np.asarray(sizes, dtype=np.uintp)
    return Family(n, widths, np.empty((0, 0)), np.asarray(members, dtype=np.uintp), labels=labels)
