"""Small families of whole numbers, most of them too badly conditioned for floats.

A family is a structure with many coincidences, seen through a distortion. Every matrix holds Python integers.
"""

import math

import numpy as np
import shapes


def whole(rows):
    return np.array(rows).astype(object)


def hilbert(n, rng):
    shift = int(rng.integers(1, 4))
    scale = math.lcm(*range(1, 2 * n + shift))
    return np.array([[scale // (i + j + shift) for j in range(n)] for i in range(n)], dtype=object)


def vandermonde(n, rng):
    first = int(rng.choice([1, 10, 1990]))
    return np.array([[t**j for j in range(n)] for t in range(first, first + n)], dtype=object)


def pascal(n, rng):
    shift = int(rng.choice([0, 5, 50]))
    return np.array([[math.comb(i + j + shift, j) for j in range(n)] for i in range(n)], dtype=object)


def chain(n, rng):
    """Unit triangular, with one singular value far below all the others."""
    above = np.eye(n, k=1, dtype=int) if rng.random() < 0.5 else np.triu(np.ones((n, n), dtype=int), 1)
    return whole(np.eye(n, dtype=int) - rng.choice([2, 10, 1000]) * above)


def unimodular(n, rng):
    """A product of shears, whose rows are nearly parallel."""
    matrix, size = whole(np.eye(n, dtype=int)), int(rng.choice([3, 30, 1000]))
    for _ in range(2 * n if n > 1 else 0):
        i, j = rng.choice(n, 2, replace=False)
        matrix[i] += int(rng.integers(-size, size + 1)) * matrix[j]
    return matrix


def units(n, rng):
    return np.diag(np.array([10 ** int(e) for e in rng.integers(0, rng.choice([4, 10, 20]), n)], dtype=object))


INVERTIBLE = [hilbert, vandermonde, pascal, chain, unimodular, units]


def invertible(n, rng):
    matrix = INVERTIBLE[rng.integers(len(INVERTIBLE))](n, rng)
    return matrix.T if rng.random() < 0.5 else matrix


def lines(n, rng):
    return [rng.integers(-1, 2, (n, 1)) for _ in range(rng.integers(n, 2 * n + 2))]


def planes(n, rng):
    return [rng.integers(-1, 2, (n, 2)) * (rng.random((n, 2)) < 0.6) for _ in range(rng.integers(2, n + 3))]


def axes(n, rng):
    """Through a named matrix, these become its columns, alone or in groups."""
    width = rng.integers(1, 4)
    return [np.eye(n, dtype=int)[:, i : i + width] for i in range(0, n, rng.integers(1, width + 1))]


def pencil(n, rng):
    """Four halves, one of them the graph of a triangular matrix that may or may not be diagonalisable."""
    k = max(n // 2, 1)
    one = np.eye(k, dtype=int)
    matrix = np.diag(rng.integers(2, 4, k)) + np.diag(rng.integers(0, 2, k - 1), 1)
    return [np.vstack(pair) for pair in [(one, 0 * one), (0 * one, one), (one, one), (one, matrix)]]


STRUCTURES = [lines, planes, axes, pencil, *shapes.SHAPES]


def plain(spans, rng):
    return spans


def hidden(spans, rng):
    basis = invertible(len(spans[0]), rng)
    return [basis @ span for span in spans]


def mixed(spans, rng):
    """The same subspaces, spanned by nearly dependent vectors."""
    return [span @ invertible(span.shape[1], rng) for span in spans]


def nudged(spans, rng):
    """Some coincidences become misses by one part in up to 1e20."""
    scale = 10 ** int(rng.integers(3, 21))
    return [scale * span + whole(rng.integers(-1, 2, span.shape)) * int(rng.random() < 0.3) for span in spans]


DISTORTIONS = [[plain], [hidden], [hidden], [mixed], [nudged], [nudged, hidden], [hidden, mixed]]


def family(rng, largest, structure=None):
    """Nonzero subspaces in a dimension up to largest."""
    spans = []
    while not spans:
        build = structure or STRUCTURES[rng.integers(len(STRUCTURES))]
        spans = [whole(span) for span in build(int(rng.integers(2, largest + 1)), rng) if span.any()]
    for distort in DISTORTIONS[rng.integers(len(DISTORTIONS))]:
        spans = distort(spans, rng)
    return spans
