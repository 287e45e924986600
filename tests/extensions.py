"""Arithmetic in GF(p^k) and number fields that shares nothing with hitsub, and planted instances over them."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property

import families
import numpy as np
import sympy


@dataclass(frozen=True)
class Field:
    """A matrix is an array of integers with one more axis, for the coefficients of 1, t, t^2 and so on."""

    modulus: tuple  # from the constant to the leading 1
    prime: int = 0
    t: object = None  # over Q, as a number of sympy

    def __str__(self):
        return f"GF({self.order})" if self.prime else f"Q({self.t})"

    @property
    def degree(self):
        return len(self.modulus) - 1

    @property
    def order(self):
        return self.prime**self.degree

    @property
    def options(self):
        if not self.prime:
            return {"exact": True}
        return {"field": self.order, "modulus": sum(c * self.prime**i for i, c in enumerate(self.modulus))}

    def product(self, a, b):
        d = self.degree
        out = np.zeros((len(a), b.shape[1], 2 * d - 1), dtype=object)
        for i, j in itertools.product(range(d), repeat=2):
            out[:, :, i + j] += a[:, :, i].astype(object) @ b[:, :, j].astype(object)
        for top in range(2 * d - 2, d - 1, -1):
            out[:, :, top - d : top + 1] -= out[:, :, top, None] * np.array(self.modulus, dtype=object)
        return out[:, :, :d] % self.prime if self.prime else out[:, :, :d]

    def random(self, rows, cols, rng):
        return rng.integers(*((0, self.prime) if self.prime else (-1, 2)), (rows, cols, self.degree))

    def invertible(self, n, rng):
        """A product of two triangular matrices. Over Q they are sparse, so that floats can still see their rank."""
        factors = []
        for triangle in (np.tri(n, k=-1), np.tri(n, k=-1).T):
            kept = triangle * (rng.random((n, n)) < (1 if self.prime else 3 / n))
            factors.append(self.random(n, n, rng) * kept.astype(int)[:, :, None])
            factors[-1][range(n), range(n), 0] = 1
        return self.product(factors[0][rng.permutation(n)], factors[1])

    def written(self, matrix):
        """As hitsub takes it."""
        powers = [self.prime**i if self.prime else sympy.expand(self.t**i) for i in range(self.degree)]
        return matrix.astype(object) @ np.array(powers, dtype=object)

    @cached_property
    def tables(self):
        """Of differences and of products, for a small finite field."""
        elements = np.array([[a // self.prime**i % self.prime for i in range(self.degree)] for a in range(self.order)])
        differences = (elements[:, None] - elements[None]) % self.prime
        return self.written(differences).tolist(), self.written(
            self.product(elements[:, None], elements[None])
        ).tolist()

    def rank(self, matrix):
        """Of a written matrix."""
        rows = np.array(matrix, dtype=object).tolist()
        if not self.prime:
            return sympy.Matrix(rows).to_DM(extension=True).to_field().rank() if np.size(matrix) else 0
        (minus, times), count = self.tables, 0
        while rows:
            w = rows.pop()
            if any(w):
                j, count = next(j for j, entry in enumerate(w) if entry), count + 1
                rows = [[minus[times[w[j]][a]][times[v[j]][b]] for a, b in zip(v, w, strict=True)] for v in rows]
        return count

    def apply(self, a, b):
        """The product of two written matrices."""
        if not self.prime:
            return np.array(sympy.expand(sympy.Matrix(a) * sympy.Matrix(b)))
        digits = self.prime ** np.arange(self.degree)
        return self.written(self.product(*(np.array(m, dtype=int)[..., None] // digits % self.prime for m in (a, b))))

    def meet(self, a, b):
        return self.rank(a) + self.rank(b) - self.rank(np.hstack([a, b]))

    def subspaces(self, n):
        """Every nonzero subspace of a small finite space, from its reduced echelon form."""
        for d in range(1, n + 1):
            for pivots in itertools.combinations(range(n), d):
                free = [(i, j) for i, pivot in enumerate(pivots) for j in range(pivot + 1, n) if j not in pivots]
                for entries in itertools.product(range(self.order), repeat=len(free)):
                    rows = np.eye(n, dtype=int)[list(pivots)]
                    for place, entry in zip(free, entries, strict=True):
                        rows[place] = entry
                    yield rows.T


GF4, GF8, GF9 = Field((1, 1, 1), 2), Field((1, 1, 0, 1), 2), Field((2, 2, 1), 3)
GF256, GF_LARGE = Field((1, 1, 0, 1, 1, 0, 0, 0, 1), 2), Field((1, 0, 1), 2**31 - 1)
GOLDEN, GAUSSIAN = Field((-1, -1, 1), t=(1 + sympy.sqrt(5)) / 2), Field((1, 0, 1), t=sympy.I)
CUBIC, QUARTIC = Field((-2, 0, 0, 1), t=sympy.cbrt(2)), Field((1, 0, -10, 0, 1), t=sympy.sqrt(2) + sympy.sqrt(3))


def planted(field, n, m, seed, noisy=True, weighted=False, capped=False):
    """As families.triangular, or without the noise families.cover, with the noise and the basis in the field."""
    rng = np.random.default_rng(seed)
    sets, c, u, optimum, prices = families._set_packing(n, m, rng, weighted, capped)
    place, basis, spans = np.argsort(np.argsort(-prices, kind="stable")), field.invertible(n, rng), []
    for members in sets:
        span = field.random(n, len(members), rng) * noisy
        for column, pivot in enumerate(place[members]):
            span[pivot:, column] = 0
            span[pivot, column, 0] = 1 if field.prime else 2 * round(n**0.5)
        spans.append(field.written(field.product(field.product(basis, span), field.invertible(len(members), rng))))
    name = families._name("triangular" if noisy else "cover", n, m, weighted, capped)
    return families.Instance(f"{name} over {field}", spans, c, u, optimum)


def suite(field, n, m, seed):
    for noisy, (weighted, capped) in itertools.product((False, True), ((False, False), (True, False), (True, True))):
        yield planted(field, n, m, seed, noisy, weighted, capped)


def in_floats(instance):
    return replace(instance, subspaces=[span.astype(complex) for span in instance.subspaces])
