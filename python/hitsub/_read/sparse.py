"""Sparse matrices whose vectors lie along the axes. They are read as sets, so nothing dense is built."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._numbers import Array, is_whole
from .arrays import is_sparse

PLAINLY_NOT_ZERO = 1e-3  # a smaller entry might be noise, which the library must judge


class AxisRule(NamedTuple):
    """Which rows may stand for an axis."""

    whole: bool  # only those with a whole entry, since exact arithmetic refuses the others
    signs_only: bool  # only those with the entry 1 or -1, where its size matters
    zero_rows: bool  # whether a row may be zero, and is then left out


def axes_of(matrix: Any, rule: AxisRule) -> tuple[Array, Array] | None:
    """Which rows are not zero, and the axis of each of those. None if some row does not follow the rule."""
    if not is_sparse(matrix):
        return None if len(matrix) else (np.empty(0, dtype=int),) * 2
    if matrix.nnz > matrix.shape[0] or matrix.dtype.kind == "c":
        return None
    compressed = matrix.tocsr()
    counts = np.diff(compressed.indptr)
    if counts.max(initial=0) > 1:
        return None
    rows = np.flatnonzero(counts)
    entries = compressed.data[: len(rows)]
    kept = entries != 0
    sizes = np.abs(entries[kept].astype(np.longdouble))
    plain = sizes == 1 if rule.signs_only else (sizes > PLAINLY_NOT_ZERO) & (sizes < np.inf)
    if not plain.all() or (rule.whole and not is_whole(sizes)):
        return None
    if len(sizes) < matrix.shape[0] and not rule.zero_rows:
        return None
    return rows[kept], compressed.indices[: len(rows)][kept]
