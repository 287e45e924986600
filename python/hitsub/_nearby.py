"""Measures how far the family of a float proof lies from the given one. docs/format.md states each condition."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._numbers import Array
from .checker import require

ROUNDOFF = float(np.finfo(float).eps)
GREATEST_TOL = 0.1  # beyond this, a sine is not small
GREATEST_UNIT = 2.0**256  # so that no quotient by a unit, and no square of one, overflows or underflows
FRAME_ERROR = 1e-11  # allowed in the inner products of the rows of the frame
DISTANCE_ERROR = 1e-13  # allowed between the distance that a proof claims and the one that is measured
SKEW = 4  # A basis has singular values within this factor of 1, so that rounding cannot turn its span.
VISIBLE = 1e-3  # A coordinate of this size, in a vector of length 1, is no mere matter of units.
FAR_BELOW_TOL = 1e-3  # No reading of the input counts a sine of this times tol as more than zero.


@dataclass(frozen=True)
class Move:
    """What it takes to get from the given vectors to vectors that span the subspaces of the proof."""

    sine: float  # the greatest turn of a vector, in the units of the proof
    plain_sine: float  # the same in the given coordinates
    dropped: Array  # the given vectors that are left out, by their places among all
    flattened: Array  # the subspaces that have fewer dimensions than they have vectors left
    independence: float  # the least singular value of the turned vectors of a subspace, each at length 1


def batches(*counts: Array) -> Iterator[list[Array]]:
    """For items with so many consecutive rows in each of several arrays: the rows of those with equal counts."""
    starts = [np.cumsum(count) - count for count in counts]
    table = np.stack(counts, axis=1)
    for sizes in np.unique(table, axis=0):
        same = (table == sizes).all(axis=1)
        yield [start[same, None] + np.arange(size) for start, size in zip(starts, sizes, strict=True)]


def measure(given: Array, widths: Array, proof: dict[str, Any], claimed: float) -> Move:
    """Subspace k is given by the next widths[k] rows, real or complex. The proof claims a distance."""
    frame, units, tol, ranks = proof["frame"], proof["units"], proof["tol"], proof["ranks"]
    require(0 < tol <= GREATEST_TOL, f"tol is not between 0 and {GREATEST_TOL}")
    require(((units >= 1 / GREATEST_UNIT) & (units <= GREATEST_UNIT)).all(), "a unit is out of range")
    defect = frame @ frame.T - np.eye(len(frame))
    require(np.abs(defect).max() < FRAME_ERROR, "the frame is not orthonormal")
    allowed = float(np.minimum(claimed, 2 * tol) + np.linalg.norm(defect)) + DISTANCE_ERROR
    short = _short(given, widths, tol)
    if given.dtype != complex:
        return _compare(given, widths, short, units, proof["moved"] @ frame, ranks, tol, allowed)

    # The packing is checked for real subspaces of twice the dimension. The claim is about complex ones,
    # which are made from them here, and both must be near the input.
    require((units[::2] == units[1::2]).all(), "the two parts of a complex coordinate have different units")
    doubled = np.stack([given, 1j * given], axis=1).reshape(2 * len(given), len(frame) // 2).view(float)
    real = _compare(doubled, 2 * widths, np.repeat(short, 2), units, proof["moved"] @ frame, ranks, tol, allowed)
    # The steps of the frame are complex only to within tol, which the claimed distance leaves out.
    allowed += 2 * (real.sine + tol)
    short = np.isin(2 * np.arange(len(given)), real.dropped)
    return _compare(given, widths, short, units[::2], _complex_bases(proof), ranks // 2, tol, allowed, real.sine)


def _sizes(vectors: Array) -> Array:
    """The largest entry of each row, with real and imaginary parts apart, since a modulus could overflow."""
    return np.asarray(np.abs(np.ascontiguousarray(vectors).view(float)).max(axis=-1, initial=0))


def _directions(vectors: Array) -> Array:
    """The rows at length 1, or zero. No square overflows, and none that matters underflows."""
    sizes = _sizes(vectors)[:, None]
    parts = np.ascontiguousarray(vectors).view(float) / np.where(sizes > 0, sizes, 1)
    return np.asarray(parts / np.maximum(np.linalg.norm(parts, axis=1, keepdims=True), 1)).view(vectors.dtype)


def _short(given: Array, widths: Array, tol: float) -> Array:
    """Marks the vectors that may be noise on a zero: below tol, and below tol times the longest in their subspace."""
    sizes, owners = _sizes(given), np.repeat(np.arange(len(widths)), widths)
    longest = np.zeros(len(widths))
    np.maximum.at(longest, owners, sizes)
    return np.asarray((sizes > 0) & (sizes < tol * np.minimum(longest, 1)[owners]))


def _complex_bases(proof: dict[str, Any]) -> Array:
    """Rows that span complex subspaces, and that meet a complex flag in half the dimensions that `jumps` says.

    The flag is spanned by the even rows of the frame. The 2d rows with which a subspace enters a block
    are replaced by the d complex combinations of them that are longest, which are zero wherever they all are.
    """
    ranks, jumps, flag = proof["ranks"], proof["jumps"], np.ascontiguousarray(proof["frame"][::2]).view(complex)
    require(np.linalg.svd(flag, compute_uv=False).min() > 1 / SKEW, "the frame is not complex")
    keys = np.repeat(np.arange(len(ranks)), ranks) * len(flag) + jumps
    moved, counts = proof["moved"][np.argsort(keys, kind="stable")], np.unique(keys, return_counts=True)[1]
    require(not (counts % 2).any(), "a piece has an odd real dimension, so it is not complex")
    halved = np.empty((len(moved) // 2, len(flag)), dtype=complex)
    for rows, kept_rows in batches(counts, counts // 2):
        vectors = moved[rows].view(complex)
        mixes = np.linalg.svd(vectors, full_matrices=False)[0][:, :, : kept_rows.shape[1]]
        halved[kept_rows] = _adjoint(mixes) @ vectors / np.sqrt(2)
    return np.asarray(halved @ flag)


def _adjoint(matrices: Array) -> Array:
    return np.asarray(matrices.conj().transpose(0, 2, 1))


def _compare(
    given: Array,
    widths: Array,
    short: Array,
    units: Array,
    bases: Array,
    ranks: Array,
    tol: float,
    allowed: float,
    least_sine: float = 0.0,
) -> Move:
    """Projects each given vector on its subspace of the proof, which the next ranks[k] rows of bases span."""
    require((ranks <= widths).all(), "a subspace of the proof has too many dimensions")
    plain = _directions(given)
    vectors = _directions(plain / units)
    errors, dropped, independence = vectors.copy(), short.copy(), 1.0
    for rows, basis_rows in batches(widths, ranks):
        if not basis_rows.size:
            continue
        require((np.abs(bases[basis_rows]) < SKEW).all(), "a subspace of the proof is not orthonormal")
        _, lengths, basis = np.linalg.svd(bases[basis_rows], full_matrices=False)
        require(((lengths > 1 / SKEW) & (lengths < SKEW)).all(), "a subspace of the proof is not orthonormal")
        parts = vectors[rows] @ _adjoint(basis)
        errors[rows] -= parts @ basis
        dropped[rows] &= np.linalg.norm(errors[rows], axis=2) > allowed
        parts[dropped[rows]] = 0
        spans = np.linalg.svd(parts, compute_uv=False)
        least = np.maximum(FAR_BELOW_TOL * tol, 4 * ROUNDOFF * spans[:, 0])
        require((spans[:, -1] > least).all(), "a subspace of the proof has too many dimensions")
        independence = min(independence, float(spans.min()))

    kept = ~dropped & vectors.any(axis=1)
    plain, vectors, errors = plain[kept], vectors[kept], errors[kept]
    sine = float(np.linalg.norm(errors, axis=1).max(initial=least_sine))
    require(sine <= allowed, f"a subspace lies {sine:.1e} from that of the proof")
    # Each error is off by some roundings, which the units may magnify.
    bounds = (np.abs(errors) + ROUNDOFF * np.sqrt(len(units))) * units
    plain_sines = np.linalg.norm(bounds, axis=1) / np.linalg.norm(vectors * units, axis=1)
    _check_units(plain, vectors, tol, sine)
    counts = np.bincount(np.repeat(np.arange(len(widths)), widths)[kept], minlength=len(widths))
    plain_sine = min(float(plain_sines.max(initial=0)), 1.0)
    return Move(sine, plain_sine, np.flatnonzero(dropped), np.flatnonzero(ranks < counts), independence)


def _check_units(plain: Array, in_units: Array, tol: float, sine: float) -> None:
    """Units are there to bring small coordinates up. They may not sink a large one below the move in every vector."""
    before, after = np.abs(plain).max(axis=0, initial=0), np.abs(in_units).max(axis=0, initial=0)
    large = before > max(2 * tol, VISIBLE)
    hidden = np.flatnonzero(large & (after < VISIBLE * before) & (after <= 2 * sine + DISTANCE_ERROR))
    require(not hidden.size, f"the units hide coordinate {hidden[:1].sum()}")
