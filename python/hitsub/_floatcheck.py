"""Checks a proof in floats, with numpy alone. docs/format.md states what each step shows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._input import Family
from ._numbers import Array
from ._result import Result
from .checker import require

ROUNDOFF = float(np.finfo(float).eps)
SUMS = 1e-12  # the relative error allowed in a sum
LOAD = 1e-10  # and in the greatest eigenvalue of a block


def check_floats(family: Family, result: Result, multipliers: Array) -> tuple[float, str]:
    """Returns the residual that it measured, and the statement that it proved."""
    record, proof, m = result._record, result._record.proof, len(family.widths)
    c, u, dims = record.weights, record.capacities, np.array(record.dims)
    x, y = np.asarray(result.x, dtype=float), np.asarray(result.y, dtype=float)
    require(x.shape == y.shape == (m,), "x or y has the wrong length")
    require(((x >= 0) & (x <= u)).all(), "x is not between 0 and the capacities")
    require((y >= 0).all() and (c >= 0).all(), "y or a weight is negative")
    require(math.isfinite(result.upper) and _close(c @ x, result.lower), "lower is not the value of x")
    require(_close(multipliers @ dims + u @ y, result.upper), "upper is not the cost of the hitting subspace")
    require(not result.success or result.gap <= record.eps, "the status is optimal, but the gap is above eps")
    require(record.field == "C" or family.vectors.dtype != complex, "the result is for real subspaces")

    prices, residual, about = np.cumsum(multipliers[::-1])[::-1], 0.0, "these"
    paid: Array
    if proof["kind"] == "coordinate":
        owners, axes = _axes(family)
        places = np.argsort(proof["order"])[axes]
        require(np.bincount(places, x[owners], 1).max() <= 1 + SUMS, "x overloads an axis")
        paid = np.bincount(owners, prices[np.searchsorted(dims, places, side="right")], m)
    else:
        width = 2 if record.field == "C" else 1
        cuts, owners = np.r_[0, dims * width], np.repeat(np.arange(m), proof["ranks"])
        residual = _distance(family, proof, width)
        require(
            residual <= result.residual + 1e-13 and residual <= 2 * proof["tol"] + 1e-13,
            f"a subspace lies {residual:.1e} from that of the proof",
        )
        require(
            not proof["moved"][np.arange(cuts[-1]) >= cuts[proof["jumps"] + 1, None]].any(),
            "a vector goes on after its jump",
        )
        _check_packing(proof, cuts, owners, x)
        paid = np.bincount(owners, prices[proof["jumps"]], m) / width
        spread = proof["units"].max() / proof["units"].min()
        about = f"subspaces within {residual:.1e}{f' (in units that span {spread:.0e})' * bool(spread > 1)} of these"
    short = np.flatnonzero(~(paid + y >= c * (1 - SUMS)))
    require(not short.size, f"subspace {short[:1].sum()} is not hit enough")
    return residual, (
        f"{result.lower!r} <= tau* <= {result.upper!r}, up to rounding, "
        f"for {about} {m} subspaces of {record.field}^{family.n} with their weights and capacities"
    )


def _close(measured: float, claimed: Any) -> bool:
    return bool(abs(measured - claimed) <= SUMS * abs(claimed) + 1e-300)


def _axes(family: Family) -> tuple[Array, Array]:
    """Each pair of a subspace and an axis in it, once."""
    owners = np.repeat(np.arange(len(family.widths)), family.widths.astype(np.intp))
    axes = family.members
    if axes is None:
        rows, axes = np.nonzero(family.vectors)
        require(
            len(np.unique(rows)) == len(rows), "the proof is for coordinate subspaces, and a vector lies along no axis"
        )
        owners = owners[rows]
    pairs = np.unique(owners * family.n + axes.astype(np.intp))
    return pairs // family.n, pairs % family.n


def _batches(*counts: Array) -> Iterator[list[Array]]:
    """For items with so many consecutive rows in each of several arrays: the rows of those with equal counts."""
    starts = [np.cumsum(count) - count for count in counts]
    table = np.stack(counts, axis=1)
    for sizes in np.unique(table, axis=0):
        same = (table == sizes).all(axis=1)
        yield [start[same, None] + np.arange(size) for start, size in zip(starts, sizes, strict=True)]


def _distance(family: Family, proof: dict[str, Any], width: int) -> float:
    """How far the given vectors, at length 1, must move to span exactly the moved subspaces."""
    frame, units, tol = proof["frame"], proof["units"], proof["tol"]
    require(0 < tol <= 0.1 and (units > 0).all(), "tol or a unit is out of range")
    require(np.abs(frame @ frame.T - np.eye(len(frame))).max() < 1e-11, "the frame is not orthonormal")
    given = family.dense()
    if width == 2:
        given = (given[:, None] * np.array([1, 1j])[:, None]).reshape(-1, family.n).view(float)
    sizes = np.abs(given).max(axis=1)
    given = given / np.where(sizes > 0, sizes, 1)[:, None] / units
    given = given / np.maximum(np.linalg.norm(given, axis=1, keepdims=True), 1e-300) @ frame.T

    furthest = 0.0
    for rows, moved_rows in _batches(family.widths.astype(np.intp) * width, proof["ranks"]):
        vectors, basis = given[rows], proof["moved"][moved_rows].transpose(0, 2, 1)
        rank = basis.shape[2]
        require(rank <= rows.shape[1], "a subspace of the proof has too many dimensions")
        if rank:
            basis, triangle = np.linalg.qr(basis)
            require(np.abs(np.abs(triangle) - np.eye(rank)).max() < 0.1, "a subspace of the proof is not orthonormal")
        parts = vectors @ basis
        distances = np.linalg.norm(vectors - parts @ basis.transpose(0, 2, 1), axis=2)
        # A vector that is shorter than tol, and than tol times its neighbours, may be read as zero.
        short = sizes[rows] < tol * np.minimum(sizes[rows].max(axis=1, keepdims=True, initial=0), 1)
        furthest = float(np.max([furthest, np.where(short, 0, distances).max(initial=0)]))
        if rank:
            parts[short & ~(distances <= 2 * tol)] = 0
            least = np.linalg.svd(parts, compute_uv=False).min()
            require(least > max(tol / 1000, 4 * ROUNDOFF), "a subspace of the proof has too many dimensions")
    return furthest


def _check_packing(proof: dict[str, Any], cuts: Array, owners: Array, x: Array) -> None:
    """In each block, the projectors on the scaled pieces, weighted by x, sum to at most the identity."""
    sizes = np.diff(cuts)
    require(len(proof["scalings"]) == sizes @ sizes, "the scalings have the wrong sizes")
    for b, g in enumerate(np.split(proof["scalings"], np.cumsum(sizes**2)[:-1])):
        chosen, n = np.flatnonzero((proof["jumps"] == b) & (x[owners] > 0)), sizes[b]
        present, counts = np.unique(owners[chosen], return_counts=True)
        require(counts.max(initial=0) <= n, f"a piece is larger than block {b}")
        pieces, load, turns = proof["moved"][chosen, cuts[b] : cuts[b + 1]], np.zeros((n, n)), 0.0
        if x[present].sum() <= 1 + SUMS:
            for [rows] in _batches(counts):
                require(
                    np.linalg.svd(pieces[rows], compute_uv=False).min() > 4 * ROUNDOFF,
                    f"a piece in block {b} is degenerate",
                )
            continue
        for [rows] in _batches(counts):
            shares = x[owners[chosen[rows]]]
            basis, triangle = np.linalg.qr((pieces[rows] @ g.reshape(n, n)).transpose(0, 2, 1))
            weighted = (basis.transpose(0, 2, 1) * np.sqrt(shares)[:, :, None]).reshape(-1, n)
            load += weighted.T @ weighted
            turns += (
                shares * (np.linalg.norm(pieces[rows], axis=2) / np.diagonal(triangle, axis1=1, axis2=2)) ** 2
            ).sum()
        # An ill-conditioned scaling magnifies the rounding in this check, so it must leave more room.
        doubt = ROUNDOFF / 2 * np.linalg.norm(g) * np.sqrt(turns)
        require(doubt < 0.01 and np.linalg.eigvalsh(load)[-1] * (1 + doubt) <= 1 + LOAD, f"x overloads block {b}")
