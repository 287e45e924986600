"""Checks a proof in floats, with numpy alone. docs/format.md states what each step shows.

Every test is written so that NaN fails it.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._input import Family
from ._nearby import FAR_BELOW_TOL, ROUNDOFF, Move, batches, measure
from ._numbers import Array
from ._result import Result
from .checker import require

SUMS = 1e-12  # the relative error allowed in a sum
LOAD = 1e-10  # and in the greatest eigenvalue of a block
TINIEST = math.ulp(0.0)  # what a product can lose by underflow
GREATEST_DOUBT = 0.01  # A scaling that magnifies rounding beyond this leaves the reach of a first-order estimate.
NEARLY_DEPENDENT = 1e-3  # Below this singular value, a span can turn far more than its vectors do.
LARGEST_BLOW_UP = 4096  # columns; a small file must not ask for hours of work
NAMED = 3  # how many vectors or subspaces a statement lists


def check_floats(family: Family, result: Result, multipliers: Array) -> tuple[float, str]:
    """Returns the residual that it measured, and the statement that it proved."""
    record, proof, m = result._record, result._record.proof, len(family.widths)
    x, y, dims = np.asarray(result.x, dtype=float), np.asarray(result.y, dtype=float), np.array(record.dims)
    require(record.field == "C" or family.vectors.dtype != complex, "the result is for real subspaces")
    _check_bounds(result, x, y, multipliers)

    prices = np.cumsum(multipliers[::-1])[::-1]
    residual, about, assumptions = 0.0, "these", []
    paid: Array
    if proof["kind"] == "coordinate":
        owners, axes = _axes(family)
        places = np.argsort(proof["order"])[axes]
        require(np.bincount(places, x[owners], 1).max() <= 1 + SUMS, "x overloads an axis")
        paid = np.bincount(owners, prices[np.searchsorted(dims, places, side="right")], m)
        terms = m + len(dims)
    else:
        width = 2 if record.field == "C" else 1
        cuts, owners = np.r_[0, dims * width], np.repeat(np.arange(m), proof["ranks"])
        move = _check_family(family, result, cuts)
        margin = _check_packing(proof, cuts, owners, x, move.sine)
        paid = np.bincount(owners, prices[proof["jumps"]], m) / width
        require(width == 1 or np.isfinite(paid).all(), "the multipliers overflow")
        terms = m + (len(owners) + cuts[-1]) * np.diff(cuts).max()
        residual, distance = move.sine, move.sine + ROUNDOFF * (cuts[-1] + 8)
        about = f"subspaces within {_at_least(distance)} of these"
        assumptions = _assumptions(family, proof, move, margin)
    short = np.flatnonzero(~(paid + y >= record.weights * (1 - SUMS)))
    require(not short.size, f"subspace {short[:1].sum()} is not hit enough")

    error = LOAD + 3 * SUMS + ROUNDOFF * terms
    claim = (
        f"{result.lower!r} <= tau* <= {result.upper!r}, up to rounding by a relative {_at_least(error)}, "
        f"for {about} {m} subspaces of {record.field}^{family.n} with their weights and capacities"
    )
    return residual, ". ".join([claim, *assumptions])


def _check_bounds(result: Result, x: Array, y: Array, multipliers: Array) -> None:
    """The bounds are the values of x and of the hitting subspace, whatever the subspaces are."""
    record = result._record
    c, u = record.weights, record.capacities

    def is_sum(claimed: Any, left: Array, right: Array) -> bool:
        return math.isfinite(claimed) and abs(left @ right - claimed) <= SUMS * abs(claimed) + len(left) * TINIEST

    require(x.shape == y.shape == c.shape, "x or y has the wrong length")
    require(((x >= 0) & (x <= u)).all(), "x is not between 0 and the capacities")
    require((y >= 0).all() and (c >= 0).all(), "y or a weight is negative")
    require(is_sum(result.lower, c, x), "lower is not the value of x")
    require(
        is_sum(result.upper, np.r_[multipliers, y], np.r_[record.dims, u]),
        "upper is not the cost of the hitting subspace",
    )
    require(not result.success or result.gap <= record.eps, "the status is optimal, but the gap is above eps")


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


def _check_family(family: Family, result: Result, cuts: Array) -> Move:
    """The family of the proof lies along the flag as `jumps` says, and near the given one."""
    record, proof = result._record, result._record.proof
    require(all(np.isfinite(proof[part]).all() for part in ("frame", "moved", "scalings")), "the proof is not finite")
    after_jump = np.arange(cuts[-1]) >= cuts[proof["jumps"] + 1, None]
    require(not proof["moved"][after_jump].any(), "a vector goes on after its jump")
    kind = complex if record.field == "C" else float
    given = np.asarray(family.dense(), dtype=kind)
    move = measure(given, family.widths.astype(np.intp), proof, result.residual)
    if move.dropped.size and family is not record.family:
        # Only the caller of the solver can have said that a vector is noise.
        require(
            np.array_equal(family.widths, record.family.widths)
            and np.array_equal(given[move.dropped], np.asarray(record.family.dense(), dtype=kind)[move.dropped]),
            f"the proof leaves out {_vectors(family, move.dropped)}, and the result was not made with it",
        )
    return move


def _check_packing(proof: dict[str, Any], cuts: Array, owners: Array, x: Array, moved_by: float) -> float:
    """x packs the pieces in each block. Returns about the least move of a piece that would upset the proof."""
    sizes, margin = np.diff(cuts), 1.0
    require(len(proof["scalings"]) == sizes @ sizes, "the scalings have the wrong sizes")
    blow_ups = {blow_up["block"]: blow_up for blow_up in proof.get("blow_ups", ())}
    for b, g in enumerate(np.split(proof["scalings"], np.cumsum(sizes**2)[:-1])):
        chosen, n = np.flatnonzero((proof["jumps"] == b) & (x[owners] > 0)), sizes[b]
        present, counts = np.unique(owners[chosen], return_counts=True)
        require(counts.max(initial=0) <= n, f"a piece is larger than block {b}")
        rows_of_pieces, shares = proof["moved"][chosen, cuts[b] : cuts[b + 1]], x[owners[chosen]]
        groups = [(rows_of_pieces[rows], shares[rows]) for [rows] in batches(counts)]

        # A piece that is no larger than the move may be made of nothing else.
        least = min((np.linalg.svd(pieces, compute_uv=False).min() for pieces, _ in groups), default=1.0)
        require(
            least > max(4 * ROUNDOFF, min(2 * moved_by, FAR_BELOW_TOL * proof["tol"])),
            f"a piece in block {b} is degenerate",
        )
        margin = min(margin, float(least))
        if b in blow_ups:
            pieces = dict(zip(present.tolist(), np.split(rows_of_pieces, np.cumsum(counts)[:-1]), strict=False))
            margin = min(margin, _check_blow_up(blow_ups[b], pieces, x, g.reshape(n, n), b))
        elif not x[present].sum() <= 1 + SUMS:
            margin = min(margin, _check_scaling(groups, g.reshape(n, n), b))
    return margin


def _scaled(pieces: Array, g: Array) -> tuple[Array, Array]:
    """Orthonormal rows for each piece times g, and the square of the factor by which that magnifies rounding.

    The diagonal of the triangle alone can hide that g nearly annihilates a combination of the rows.
    """
    bases, triangles = np.linalg.qr((pieces @ g).transpose(0, 2, 1))
    triangles /= np.linalg.norm(pieces, axis=2)[:, None, :]
    squares = (np.diagonal(triangles, axis1=1, axis2=2) ** -2.0).sum(axis=1)
    if np.isfinite(squares).all() and np.isfinite(triangles).all():
        squares = np.maximum(squares, (np.linalg.inv(triangles) ** 2).sum(axis=(1, 2)) / pieces.shape[1])
    return bases.transpose(0, 2, 1), squares


def _check_scaling(groups: list[tuple[Array, Array]], g: Array, block: int) -> float:
    """The projectors on the scaled pieces, weighted by x, sum to at most the identity. Returns the margin."""
    g = np.ldexp(g, -np.frexp(np.abs(g).max())[1])  # Its size does not matter, and must not overflow a square.
    load, magnification = _load(groups, g)
    # An ill-conditioned scaling magnifies the rounding in this check, so it must leave more room.
    require(ROUNDOFF / 2 * magnification < GREATEST_DOUBT and np.isfinite(load).all(), f"x overloads block {block}")
    greatest = np.linalg.eigvalsh(load)[-1]
    if not greatest * (1 + ROUNDOFF / 2 * magnification) <= 1 + LOAD:
        # A power of two can move from a row of g to a column of the pieces without changing a bit of their product.
        # The estimate for rows of one length is far smaller if g only stretches the axes.
        powers = np.ldexp(1.0, np.frexp(np.linalg.norm(g, axis=1))[1])
        _, by_axis = _load([(pieces * powers, shares) for pieces, shares in groups], g / powers[:, None])
        require(greatest * (1 + ROUNDOFF / 2 * by_axis) <= 1 + LOAD, f"x overloads block {block}")
    return 1 / magnification


def _load(groups: list[tuple[Array, Array]], g: Array) -> tuple[Array, float]:
    """The weighted sum of the projectors on the pieces times g, and the factor by which that magnifies rounding."""
    load, turns = np.zeros_like(g), 0.0
    for pieces, shares in groups:
        bases, squares = _scaled(pieces, g)
        weighted = (bases * np.sqrt(shares)[:, :, None]).reshape(-1, len(g))
        load += weighted.T @ weighted
        turns += shares[:, 0] @ squares
    return load, float(np.linalg.norm(g) * np.sqrt(turns))


def _check_blow_up(blow_up: dict[str, Any], pieces: dict[int, Array], x: Array, g: Array, block: int) -> float:
    """The products of each scaled piece with its vectors are independent, all together. Returns the margin.

    The products that come from a subspace X lie in X ⊗ R^size, so there are at most size · dim X of them.
    """
    size, given = blow_up["size"], dict(zip(blow_up["subspaces"], blow_up["vectors"], strict=True))
    columns, counts = size * len(g), {k: len(given.get(k, ())) for k in pieces}
    require(columns <= LARGEST_BLOW_UP, f"the blow-up of block {block} is too large to check")
    require(
        all(x[k] * size <= count * (1 + SUMS) for k, count in counts.items()),
        f"the blow-up of block {block} has too few vectors for x",
    )
    require(sum(counts[k] * len(piece) for k, piece in pieces.items()) <= columns, f"x overloads block {block}")
    if not pieces:
        return 1.0
    g = np.ldexp(g, -np.frexp(np.abs(g).max())[1])
    products, turns = [], 0.0
    for k, piece in pieces.items():
        vectors = np.array(given[k], dtype=float)
        vectors /= np.abs(vectors).max(axis=1, keepdims=True)
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        [basis], [square] = _scaled(piece[None], g)
        products.append(np.kron(vectors, basis))
        turns += len(vectors) * square
    matrix, magnification = np.vstack(products), np.linalg.norm(g) * np.sqrt(turns)
    least = np.linalg.svd(matrix, compute_uv=False)[-1] if np.isfinite(matrix).all() else 0.0
    doubt = ROUNDOFF * (magnification + columns * math.sqrt(len(matrix)))
    require(doubt < GREATEST_DOUBT * least, f"the blow-up of block {block} is singular")
    return float(least / magnification)


# The statement


def _assumptions(family: Family, proof: dict[str, Any], move: Move, margin: float) -> list[str]:
    """Sentences that say what "within" means here, and all that the proof took for granted."""
    sentences = ["That distance is the sine by which each given vector may turn"]
    spread = proof["units"].max() / proof["units"].min()
    if spread > 1:
        sentences[0] += (
            f", in units that span {spread:.0e}; in the given coordinates it is {_at_least(move.plain_sine)}"
        )
    if move.dropped.size:
        sentences.append(f"The proof drops {_vectors(family, move.dropped)}, as shorter than tol = {proof['tol']:g}")
    if move.flattened.size:
        names = _listing([f"subspace {k}" for k in move.flattened[:NAMED]], len(move.flattened))
        sentences.append(f"It takes the vectors of {names} to be dependent")
    if move.independence < NEARLY_DEPENDENT:
        sentences.append(f"It takes vectors that are within {move.independence:.0e} of dependent to be independent")
    if margin < max(4 * (move.sine + ROUNDOFF * len(proof["frame"])), proof["tol"] / 10):
        sentences.append(f"The lower bound counts a sine of about {margin:.0e} as more than zero")
    return sentences


def _vectors(family: Family, places: Array) -> str:
    starts = np.r_[0, np.cumsum(family.widths, dtype=np.intp)]
    owners = np.searchsorted(starts, places[:NAMED], side="right") - 1
    names = [f"vector {place - starts[k]} of subspace {k}" for place, k in zip(places, owners, strict=False)]
    return _listing(names, len(places))


def _listing(names: list[str], count: int) -> str:
    return ", ".join(names) + (f" and {count - len(names)} more" if count > len(names) else "")


def _at_least(value: float) -> str:
    """Two digits that are not below the value."""
    text = f"{value:.1e}"
    return text if float(text) >= value else f"{value + 0.5 * 10.0 ** (int(text[4:]) - 1):.1e}"
