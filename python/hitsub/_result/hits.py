"""How the flag of a proof meets the subspaces."""

from __future__ import annotations

import numpy as np

from .. import checker
from .._numbers import Array, to_words
from .record import Record


def jumps(record: Record) -> tuple[Array, Array]:
    """The pairs (k, d), as two arrays, such that dim(S_k & X) counts those with d <= dim X for every step X."""
    proof = record.proof
    if proof["kind"] == "float":
        owners = np.repeat(np.arange(len(record.weights)), proof["ranks"])
        dims = np.array(record.dims)[np.asarray(proof["jumps"], dtype=np.intp)]
        if record.field != "C":
            return owners, dims
        order = np.lexsort((dims, owners))[::2]  # a complex dimension is two real ones
        return owners[order], dims[order]
    return _along_axes(record) if proof["kind"] == "coordinate" else _by_elimination(record)


def _along_axes(record: Record) -> tuple[Array, Array]:
    family = record.family
    owners = np.repeat(np.arange(len(family.widths)), family.widths.astype(np.intp))
    if family.members is None:
        vectors, axes = np.nonzero(record.vectors())
        owners = owners[vectors]
    else:
        axes = family.members.astype(np.intp)
    pairs = np.unique(owners.astype(np.int64) * family.n + np.argsort(record.proof["order"])[axes])
    return pairs // family.n, pairs % family.n + 1


def _by_elimination(record: Record) -> tuple[Array, Array]:
    """The last nonzero coordinate of a vector in the proof's frame tells the first step that holds it."""
    family, n, p = record.family, record.family.n, record.prime or 0
    modulus = list(record.extension.modulus) if record.extension else []
    spans = [[to_words(row) for row in rows] for rows in family.split(family.dense())]
    if modulus:
        frame = checker.frame_over(record.proof, n, p, modulus)
        ends = [checker.ends_over(checker.restricted(span, n, p, modulus), frame, p, modulus) for span in spans]
    else:
        frame = checker.vectors(record.proof["frame"], n, n, p, "the frame")
        ends = [list(checker.form_of(checker.vectors(span, None, n, p, "a subspace"), frame, p)) for span in spans]
    pairs = [(k, end + 1) for k, positions in enumerate(ends) for end in positions]
    owners, dims = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    return owners, dims
