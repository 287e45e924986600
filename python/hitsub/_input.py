"""The input as it was read: a family of subspaces. Pickled results name this module."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._library import check_size
from ._numbers import Array


@dataclass(frozen=True, eq=False)
class Family:
    """Subspace k has the next widths[k] rows of vectors, or, if members is not None, the next members as its axes."""

    n: int
    widths: Array
    vectors: Array  # float64, complex128, or objects that are exact
    members: Array | None = None
    precision: float = 0.0  # of the entries, if they were coarser than doubles
    doubt: str = ""  # a warning about the shapes

    def split(self, items: Array) -> list[Array]:
        return np.split(items, np.cumsum(self.widths[:-1], dtype=np.intp))

    def dense(self) -> Array:
        if self.members is None:
            return self.vectors
        check_size(self.n, len(self.widths), len(self.members))
        vectors = np.zeros((len(self.members), self.n))
        vectors[np.arange(len(vectors)), self.members] = 1
        return vectors


def from_sets(n: int, sizes: Any, members: Any) -> Family:
    return Family(n, np.asarray(sizes, dtype=np.uintp), np.empty((0, 0)), np.asarray(members, dtype=np.uintp))
