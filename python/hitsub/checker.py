"""Checks an exact hitsub proof. It needs only the standard library, and shares nothing with the solver.

    python checker.py proof.json

The claim is lower <= tau* <= upper, where tau* is the greatest c.x such that 0 <= x <= u and
sum x_k dim(S_k & X) <= dim X for every subspace X. The file gives a flag X_1 < ... < X_s = K^n.

Upper: if sum_i multiplier_i dim(S_k & X_i) + y_k >= c_k for each k, weak duality gives the bound.
Lower: cutting X and every S_k into their pieces in the blocks X_i / X_(i-1) can only enlarge the
intersections. So x is feasible if it packs the pieces in each block. Over Q this may be shown on
another flag, modulo a prime at which no S_k loses a dimension: that too can only enlarge intersections.

An extension K = F(t) of degree d over F = Q or GF(p) is checked in F^(nd), in which an entry is its d
coefficients. Each subspace over K is one over F, of d times the dimension, so a packing over F is one over K.
"""

import sys

# An old Python must get this far, so the file keeps to the syntax of 3.6. One that is older still
# stops at the first f-string, and shows that line.
if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit(f"checker.py needs Python 3.10 or later, and this is Python {sys.version_info[0]}.{sys.version_info[1]}")

import json
import re
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate, compress
from math import gcd, lcm
from operator import mul
from os import PathLike
from typing import Any

VERSION = 2
MAX_BYTES, MAX_DIGITS, MAX_BLOW_UP, MAX_DEGREE = 2**31, 10**6, 4096, 64
LARGE_PRIME = 2**30 - 35  # the greatest that Python keeps in one digit
Vector = list[int]
Form = dict[int, Vector]  # a basis in the coordinates of a flag, by the position at which each vector ends
Pieces = list[tuple[int, Fraction, list[Vector]]]  # k, x_k and a basis, for each piece in a block


class Invalid(ValueError):
    """The file does not prove its claim."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Invalid(reason)


# Reading


def read(path: str | PathLike[str]) -> dict[str, Any]:
    """The JSON of a proof file, in UTF-8, UTF-16 or UTF-32."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    with open(path, "rb") as file:
        data = file.read(4096)
        require(b"{" in data, "this is not a hitsub proof file")
        while file.peek(1) and len(data) <= MAX_BYTES:
            data += file.read(2**24 + len(data))
    require(len(data) <= MAX_BYTES, "the file is larger than 2 GB")
    try:
        document = json.loads(data, object_pairs_hook=unique)
    except UnicodeDecodeError as error:
        raise Invalid(f"the file is truncated, or its encoding is not UTF-8, UTF-16 or UTF-32: {error}") from None
    except (ValueError, RecursionError) as error:
        raise Invalid(f"the file is truncated or is not JSON: {error}") from None
    require(isinstance(document, dict) and document.get("format") == "hitsub-proof", "this is not a hitsub proof file")
    version = document.get("version")
    require(
        type(version) is int and 1 <= version <= VERSION,
        f"the file has version {version!r:.20}, and this hitsub reads versions up to {VERSION}",
    )
    return dict(document)


def number(text: object) -> Fraction:
    require(isinstance(text, str) and len(text) <= MAX_DIGITS, f"{text!r:.40} is not an exact number in a string")
    require(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", str(text)), f"{text!r:.40} is not an integer or a fraction")
    top, _, bottom = str(text).partition("/")
    size = integer(top.lstrip("-"))
    return Fraction(-size if top[0] == "-" else size, integer(bottom) if bottom else None)


def integer(digits: str) -> int:
    """int() may refuse more than 640 digits, and is slow on many."""
    half = len(digits) // 2
    return int(digits) if half < 320 else integer(digits[:-half]) * int(10**half) + integer(digits[-half:])


def listed(items: Any, length: int | None, name: str) -> list[Any]:
    require(isinstance(items, list) and length in (None, len(items)), f"{name} is not a list of the right length")
    return list(items)


def whole(items: Any, length: int | None, limit: int, name: str) -> Vector:
    require(all(type(i) is int and 0 <= i < limit for i in listed(items, length, name)), f"{name} is out of range")
    return list(items)


def vectors(rows: Any, count: int | None, n: int, p: int, name: str) -> list[Vector]:
    """The vectors, each scaled to integers, which are reduced modulo p unless p is 0."""
    out = []
    for row in listed(rows, count, name):
        entries = [0 if text == "0" else number(text) for text in listed(row, n, f"a vector of {name}")]
        scale = lcm(*(entry.denominator for entry in entries))
        require(not p or scale % p, f"{name} divides by the prime")
        out.append([modulo(entry.numerator * (scale // entry.denominator), p) for entry in entries])
    return out


def prime(text: object) -> int:
    """Miller and Rabin's test, which these bases make exact below 2^64."""
    p, bases = int(number(text)), (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
    require(p == number(text) and 2 <= p < 2**64, "the prime is out of range")
    twos = ((p - 1) & (1 - p)).bit_length() - 1
    for base in () if p in bases else bases:
        powers = [pow(base, (p - 1) >> i, p) for i in range(twos, 0, -1)]
        require(powers and (powers[0] == 1 or p - 1 in powers), f"{p} is not a prime")
    return p


# Linear algebra over GF(p), or over Q if p is 0


def modulo(value: int, p: int) -> int:
    return value % p if p else value


def times(matrix: list[Vector], v: Vector, p: int) -> Vector:
    places, nonzero = list(compress(range(len(v)), v)), list(compress(v, v))
    if 2 * len(nonzero) < len(v):
        return [modulo(sum(map(mul, map(row.__getitem__, places), nonzero)), p) for row in matrix]
    return [modulo(sum(map(mul, row, v)), p) for row in matrix]


def sign(v: Vector) -> int:
    """That of the first nonzero entry."""
    return 1 if next(compress(v, v)) > 0 else -1


def combine(a: int, v: Vector, b: int, w: Vector, p: int) -> Vector:
    """a v - b w, over Q divided by a positive number."""
    out = [modulo(a * s - b * t, p) for s, t in zip(v, w, strict=True)]
    content = 1 if p else gcd(*out) or 1
    return [entry // content for entry in out]


def echelon(rows: list[Vector], p: int) -> dict[int, Vector]:
    """The reduced echelon form, by pivot. A pivot is 1, or over Q positive in a row of coprime integers."""
    done: dict[int, Vector] = {}
    for v in rows:
        for j, w in done.items():
            v = combine(w[j], v, v[j], w, p) if v[j] else v
        lead = next((j for j, entry in enumerate(v) if entry), None)
        if lead is not None:
            v = combine(pow(v[lead], -1, p) if p else sign(v), v, 0, v, p)
            done = {j: combine(v[lead], w, w[lead], v, p) if w[lead] else w for j, w in done.items()} | {lead: v}
    return dict(sorted(done.items()))


def independent(factors: list[tuple[Vector, Vector]], p: int) -> bool:
    """Whether the Kronecker products of some pairs are independent modulo p. Each is packed into one integer."""
    if p == 2:
        done: dict[int, int] = {}
        for v, w in factors:
            bits = sum((b & 1) << j for j, b in enumerate(w))
            row = sum(bits << i * len(w) for i, a in enumerate(v) if a & 1)
            while row.bit_length() in done:
                row ^= done[row.bit_length()]
            if not row:
                return False
            done[row.bit_length()] = row
        return True
    size = (2 * p.bit_length() + len(factors).bit_length()) // 8 + 1  # bytes that no entry can outgrow
    mask = 256**size - 1

    def pack(entries: Vector) -> int:
        return int.from_bytes(b"".join((entry % p).to_bytes(size, "little") for entry in entries), "little")

    def product(v: Vector, w: Vector) -> int:
        packed, length = pack(w), size * len(w)
        return int.from_bytes(b"".join((a % p * packed).to_bytes(length, "little") for a in v), "little")

    left = [product(v, w) for v, w in factors]
    for columns in range(len(factors[0][0]) * len(factors[0][1]) if factors else 0, 0, -1):
        pivot, found = 0, next((i for i, row in enumerate(left) if (row & mask) % p), None)
        if found is not None:
            data = left.pop(found).to_bytes(columns * size, "little")
            entries = [int.from_bytes(data[i : i + size], "little") for i in range(0, len(data), size)]
            inverse = pow(entries[0], -1, p)
            pivot = pack([-inverse * entry for entry in entries])
        left = [(row + (row & mask) % p * pivot) >> 8 * size for row in left]
    return not left


def basis_among(rows: list[Vector]) -> list[Vector]:
    """The rational vectors that do not depend on earlier ones. Independence modulo a prime proves it over Q."""
    if independent([([1], v) for v in rows], LARGE_PRIME):
        return rows
    return [rows[i] for i in echelon([list(column) for column in zip(*rows, strict=True)], 0)]


# Four ways in which x can pack the pieces in a block of dimension n


def check_count(pieces: Pieces) -> None:
    """dim(S & X) <= dim X, so shares that sum to at most 1 fit."""
    require(sum(share for _, share, _ in pieces) <= 1, "x sums to more than 1")


def blown_up(part: dict[str, Any], pieces: Pieces, n: int, p: int, version: int) -> list[Fraction]:
    """The shares that a blow-up proves. If the products of each piece with share * size vectors of K^size
    are independent, then so are those within X (x) K^size, and counting them gives the inequality of X.
    Over Q it is enough that they are independent modulo a prime."""
    q = prime(part["prime"])
    largest = MAX_BLOW_UP * (4 if q == 2 and version > 1 else 1)
    [size] = whole([part["size"]], 1, largest // n + 1, "the size of the blow-up")
    require(size > 0 and p in (0, q), "the blow-up is empty or over another field")
    owners = whole(part["subspaces"], None, sys.maxsize, "the list of subspaces")
    given = dict(zip(owners, listed(part["vectors"], len(owners), "the blow-up"), strict=True))
    factors, shares = [], []
    for k, _, basis in pieces:
        mix = [whole(w, size, q, "a vector of the blow-up") for w in listed(given.get(k), None, f"the blow-up of {k}")]
        factors += [(v, w) for v in (basis if p else echelon(basis, 0).values()) for w in mix]
        shares.append(Fraction(len(mix), size))
    require(len(factors) <= n * size, "the blow-up has more vectors than dimensions")
    require(independent(factors, q), "the blow-up is singular")
    return shares


def check_blow_up(block: dict[str, Any], pieces: Pieces, n: int, p: int, version: int) -> None:
    for (k, share, _), proved in zip(pieces, blown_up(block, pieces, n, p, version), strict=True):
        require(share <= proved, f"the blow-up has too few vectors for x[{k}]")


def check_mixture(block: dict[str, Any], pieces: Pieces, n: int, p: int) -> None:
    """The packings form a convex set. It holds those of the blow-ups, and a whole share of any one piece."""
    total, missing = Fraction(0), [share for _, share, _ in pieces]
    for part in listed(block["parts"], None, "the mixture"):
        weight = number(part["weight"])
        require(weight >= 0, "a weight of the mixture is negative")
        total += weight
        missing = [a - weight * b for a, b in zip(missing, blown_up(part, pieces, n, p, 2), strict=True)]
    require(total + sum(share for share in missing if share > 0) <= 1, "the mixture falls short of x")


def check_scaling(block: dict[str, Any], pieces: Pieces, n: int) -> None:
    """Let g be one-to-one on each piece, and P_k project orthogonally on the image of the k-th. As
    dim(S & X) <= tr(P_S P_X), the bound sum x_k P_k < (1 + 1/(d n)) I leaves every inequality violated
    by less than 1/d. If d x is integral, that means not at all."""
    g = vectors(block["matrix"], n, n, 0, "the scaling")
    steps, count = n * lcm(*(share.denominator for _, share, _ in pieces)), sum(len(basis) for _, _, basis in pieces)
    unit = 1024 * steps * n * count
    # room is at most unit * ((1 + 1/steps) I - sum x_k P_k), as each term is rounded by less than 1.
    room = [[(unit + unit // steps - n * count) * (i == j) for j in range(n)] for i in range(n)]
    for k, share, basis in pieces:
        done: list[tuple[Vector, int]] = []
        for v in (times(g, v, 0) for v in basis):
            for w, square in done:
                v = combine(square, v, sum(map(mul, v, w)), w, 0)
            require(any(v), f"the scaling collapses subspace {k}")
            done.append((v, sum(map(mul, v, v))))
            divisor = done[-1][1] * share.denominator
            for i, row in enumerate(room):
                factor = unit * share.numerator * v[i]
                row[: i + 1] = [entry - factor * b // divisor for entry, b in zip(row[: i + 1], v, strict=False)]
    room = [[room[max(i, j)][min(i, j)] for j in range(n)] for i in range(n)]
    if not all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate(room)):  # else it is plainly definite
        for i in range(n):
            require(room[i][i] > 0, "the scaled pieces overload a direction")
            room[i + 1 :] = [combine(room[i][i], row, row[i], room[i], 0) for row in room[i + 1 :]]


# Extensions. The modulus f is the list of the coefficients of the polynomial of t, from the constant on.


def multiples(v: Vector, p: int, f: Vector) -> list[Vector]:
    """v, t v, ..., t^(d-1) v, which span over F what v spans over K."""
    d, out = len(f) - 1, [v]
    for _ in range(d - 1):
        v = [modulo((v[j - 1] if j % d else 0) - f[j % d] * v[j - j % d + d - 1], p) for j in range(len(v))]
        out.append(v)
    return out


def check_irreducible(p: int, f: Vector) -> None:
    """The map a -> a^p is linear on GF(p)[t] / f. It is one-to-one just if f has no repeated factor, and it
    then fixes one dimension for each factor (Berlekamp)."""

    def product(a: Vector, b: Vector) -> Vector:
        return times([list(column) for column in zip(*multiples(a, p, f), strict=True)], b, p)

    d = len(f) - 1
    one = power = [1] + [0] * (d - 1)
    for bit in f"{p:b}":
        power = multiples(product(power, power), p, f)[int(bit)]
    images = list(accumulate([power] * (d - 1), product, initial=one))
    moves = [[(entry - (i == j)) % p for j, entry in enumerate(image)] for i, image in enumerate(images)]
    require((len(echelon(images, p)), len(echelon(moves, p))) == (d, d - 1), "the modulus is reducible")


def field_of(problem: dict[str, Any], version: int) -> tuple[int, Vector]:
    """The characteristic, and the modulus, which is empty for Q and GF(p)."""
    field = problem["field"]
    require(field in ("Q", "GF", "Q(t)", "GF(t)"), "this is no exact proof; check it with: python -m hitsub verify")
    require(("prime" in problem) == field.startswith("GF"), "a prime belongs with the field GF")
    p = prime(problem["prime"]) if "prime" in problem else 0
    if not field.endswith("(t)"):
        return p, []
    require(version > 1, "version 1 has no such field")
    f = [number(text) for text in listed(problem["modulus"], None, "the modulus")]
    require(2 < len(f) <= MAX_DEGREE + 1 and f[-1] == 1, "the modulus is not monic, or its degree is out of range")
    require(all(c == modulo(c.numerator, p) for c in f), "a coefficient of the modulus is out of range")
    if p:
        check_irreducible(p, list(map(int, f)))
    return p, list(map(int, f))


def vectors_over(rows: Any, count: int | None, n: int, p: int, f: Vector, name: str) -> list[Vector]:
    """Vectors over K. Over GF(p), an entry is one integer that has its coefficients as digits."""
    d = len(f) - 1
    if not p:
        return vectors(rows, count, n * d, 0, name)
    entries = [[number(text) for text in listed(row, n, f"a vector of {name}")] for row in listed(rows, count, name)]
    require(all(a == a.numerator % p**d for row in entries for a in row), f"{name} has an entry outside the field")
    return [[a.numerator // p**i % p for a in row for i in range(d)] for row in entries]


def restricted(span: Any, n: int, p: int, f: Vector) -> list[Vector]:
    return [w for v in vectors_over(span, None, n, p, f, "a subspace") for w in multiples(v, p, f)]


def frame_over(proof: dict[str, Any], n: int, p: int, f: Vector) -> list[Vector]:
    """As frame_of, over F. Each covector w over K gives d of them, the coefficients of sum w_j v_j."""
    d, frame = len(f) - 1, []
    for w in vectors_over(proof["frame"], n, n, p, f, "the frame"):
        rows = multiples(w, p, f)
        frame += [[rows[j % d][j - j % d + i] for j in range(n * d)] for i in range(d)]
    for j, v in enumerate(vectors_over(proof["basis"], n, n, p, f, "the basis")):
        diagonal, *below = times(frame[j * d :], v, p)
        require(diagonal and not any(below), "the frame is not dual to the basis")
    return frame


def ends_over(span: list[Vector], frame: list[Vector], p: int, f: Vector) -> Vector:
    """The positions at which a restricted subspace jumps over K. Each has a vector that ends in a nonzero number
    of F, and these span the subspace. So they do whichever root of f is put for t, even if f is reducible."""
    d, form = len(f) - 1, form_of(span, frame, p)
    ends = [j // d for j in form if j % d == 0]
    require(len(form) == d * len(ends), "the modulus is reducible")
    return ends


# The proof


def spans_of(problem: dict[str, Any], n: int, m: int, p: int) -> list[list[Vector]]:
    if "sets" in problem:
        sets = [whole(members, None, n, "a set") for members in listed(problem["sets"], m, "sets")]
        return [[[int(j == axis) for j in range(n)] for axis in members] for members in sets]
    return [vectors(span, None, n, p, "a subspace") for span in listed(problem["subspaces"], m, "subspaces")]


def rising(items: Any, n: int) -> Vector:
    dims = whole(items, None, n + 1, "dims")
    require(dims and dims[0] > 0 and dims[-1] == n and dims == sorted(set(dims)), "dims does not rise to the dimension")
    return dims


def frame_of(proof: dict[str, Any], n: int, p: int) -> list[Vector]:
    """Covectors, of which those from the d-th on vanish on just the first d vectors of the flag."""
    basis, frame = vectors(proof["basis"], n, n, p, "the basis"), vectors(proof["frame"], n, n, p, "the frame")
    for j, v in enumerate(basis):
        diagonal, *below = times(frame[j:], v, p)
        require(diagonal and not any(below), "the frame is not dual to the basis")
    return frame


def form_of(span: list[Vector], frame: list[Vector], p: int) -> Form:
    reversed_form = echelon([times(frame[::-1], v, p) for v in span], p)
    return {len(frame) - 1 - j: v[::-1] for j, v in reversed_form.items()}


def coordinate_forms(problem: dict[str, Any], proof: dict[str, Any], n: int, m: int, p: int) -> list[Form]:
    place = {axis: i for i, axis in enumerate(whole(proof["order"], n, n, "the order"))}
    require(len(place) == n, "the order repeats an axis")
    spans = [] if "sets" in problem else spans_of(problem, n, m, p)
    require(all(sum(map(bool, v)) <= 1 for span in spans for v in span), "a vector lies along no axis")
    sets = problem.get("sets") or [[j for v in span for j in range(n) if v[j]] for span in spans]
    return [{place[axis]: [] for axis in whole(members, None, n, "a set")} for members in listed(sets, m, "sets")]


def witnessed_ends(witnesses: Any, basis: list[Vector], frame: list[Vector], dims: Vector) -> Vector:
    """Positions at or after those at which a subspace over Q jumps. Each witness combines its basis
    to a vector of a step. And the i-th jump from the last comes no later than the i-th position from the last."""
    columns = [list(column) for column in zip(*(combine(sign(v), v, 0, v, 0) for v in basis), strict=True)]
    steps = whole([witness["step"] for witness in listed(witnesses, None, "witnesses")], None, len(dims), "a step")
    factors = vectors([witness["factors"] for witness in witnesses], None, len(basis), 0, "the witnesses")
    require(len(basis_among(factors)) == len(factors), "the witnesses of a subspace are dependent")
    for step, row in zip(steps, factors, strict=True):
        require(not any(times(frame[dims[step] :], times(columns, row, 0), 0)), "a witness lies outside its step")
    shown = sorted(dims[step] - 1 for step in steps) + [len(frame)] * (len(basis) - len(steps))
    return [min(end, len(frame) - len(basis) + i) for i, end in enumerate(shown)]


def modular_forms(reduction: dict[str, Any], bases: list[list[Vector]], n: int, p: int) -> list[Form]:
    frame = [whole(row, n, p, "the modular frame") for row in listed(reduction["frame"], n, "the modular frame")]
    require(independent([([1], row) for row in frame], p), "the modular frame is singular")
    forms = [form_of([combine(1, v, 0, v, 0) for v in basis], frame, p) for basis in bases]
    require(list(map(len, forms)) == list(map(len, bases)), "a subspace loses a dimension modulo the prime")
    return forms


def restricted_spans(problem: dict[str, Any], n: int, m: int, p: int, f: Vector) -> list[list[Vector]]:
    if "sets" in problem:
        require(p, "sets do not suit the field")
        return [restricted([list(map(str, v)) for v in span], n, p, f) for span in spans_of(problem, n, m, p)]
    return [restricted(span, n, p, f) for span in listed(problem["subspaces"], m, "subspaces")]


def restricted_forms(packing: dict[str, Any], spans: list[list[Vector]], n: int, p: int) -> tuple[list[Form], Any, int]:
    """For the lower bound over an extension: the forms, the dimensions of their flag, and their prime."""
    if "reduction" not in packing:
        frame = frame_of(packing, n, p)
        return [form_of(span, frame, p) for span in spans], packing["dims"], p
    require(not p, "a reduction does not suit the field")
    reduction = packing["reduction"]
    q = prime(reduction["prime"])
    return modular_forms(reduction, list(map(basis_among, spans)), n, q), reduction["dims"], q


def check_packing(x: list[Fraction], forms: list[Form], cuts: Vector, blocks: Any, p: int, version: int) -> None:
    blocks, pieces = listed(blocks, len(cuts) - 1, "blocks"), dict[int, Pieces]()
    for k, form in enumerate(forms):
        for b in {bisect_right(cuts, j) - 1 for j in form if x[k]}:
            basis = [v[cuts[b] : cuts[b + 1]] for j, v in form.items() if cuts[b] <= j < cuts[b + 1]]
            pieces.setdefault(b, []).append((k, x[k], basis))
    for b, inside in pieces.items():
        kind, size = blocks[b]["kind"], cuts[b + 1] - cuts[b]
        try:
            if kind == "blow-up":
                check_blow_up(blocks[b], inside, size, p, version)
            elif kind == "mixture" and version > 1:
                check_mixture(blocks[b], inside, size, p)
            elif kind == "scaling" and not p:
                check_scaling(blocks[b], inside, size)
            else:
                require(kind == "count", "its kind of proof does not suit the field or the version")
                check_count(inside)
        except Invalid as error:
            raise Invalid(f"x is not shown to be feasible in block {b}: {error}") from None


def prove(problem: dict[str, Any], answer: dict[str, Any], proof: dict[str, Any], version: int) -> str:
    p, f = field_of(problem, version)
    [n], m = whole([problem["dimension"]], 1, 2**31, "the dimension"), len(listed(problem["weights"], None, "weights"))
    c, u = ([number(t) for t in listed(problem[key], m, key)] for key in ("weights", "capacities"))
    x, y = ([number(t) for t in listed(answer[key], m, key)] for key in ("x", "y"))
    dims = rising(answer["dims"], n)
    multipliers = [number(t) for t in listed(answer["multipliers"], len(dims), "multipliers")]
    lower, upper = number(answer["lower"]), number(answer["upper"])
    require(("sets" in problem) != ("subspaces" in problem), "the problem needs either sets or subspaces")
    require(min(multipliers + y) >= 0, "a multiplier is negative")
    require(
        all(0 <= share <= limit for share, limit in zip(x, u, strict=True)), "x is not between 0 and the capacities"
    )
    require(sum(map(mul, c, x)) == lower, "lower is not the value of x")
    require(sum(map(mul, multipliers + y, [*dims, *u])) == upper, "upper is not the cost of the hitting subspace")
    require(answer["status"] != "optimal" or lower == upper, "the status is optimal, but the bounds differ")

    ends: list[Vector] | None = None
    if proof["kind"] == "coordinate":  # each axis is a block of its own
        require(p or not f, "the kind of proof does not suit the field")
        for span in listed(problem.get("subspaces", []), None, "subspaces") if f else ():
            vectors_over(span, None, n, p, f, "a subspace")
        forms = coordinate_forms(problem, proof, n, m, 0 if f else p)
        cuts, blocks, q = list(range(n + 1)), [{"kind": "count"}] * n, p
    elif f:
        require(proof["kind"] == "restriction", "the kind of proof does not suit the field")
        frame, size = frame_over(proof, n, p, f), n * (len(f) - 1)
        spans = restricted_spans(problem, n, m, p, f)
        ends = [ends_over(span, frame, p, f) for span in spans]
        forms, steps, q = restricted_forms(proof["packing"], [s if x[k] else [] for k, s in enumerate(spans)], size, p)
        cuts, blocks = [0, *rising(steps, size)], proof["packing"]["blocks"]
    elif proof["kind"] == "exact":
        frame = frame_of(proof, n, p)
        forms = [form_of(span, frame, p) for span in spans_of(problem, n, m, p)]
        cuts, blocks, q = [0, *dims], proof["blocks"], p
    else:
        require(proof["kind"] == "modular" and version > 1 and not p, "the kind of proof does not suit the field")
        frame, reduction = frame_of(proof, n, 0), proof["reduction"]
        bases = [basis_among(span) for span in spans_of(problem, n, m, 0)]
        if "witnesses" in proof:
            given = zip(listed(proof["witnesses"], m, "witnesses"), bases, strict=True)
            ends = [witnessed_ends(witnesses, basis, frame, dims) for witnesses, basis in given]
        else:
            ends = [list(form_of(basis, frame, 0)) for basis in bases]
        cuts, blocks, q = [0, *rising(reduction["dims"], n)], proof["blocks"], prime(reduction["prime"])
        forms = modular_forms(reduction, [basis if x[k] else [] for k, basis in enumerate(bases)], n, q)
    prices = list(accumulate(reversed(multipliers)))[::-1]
    for k, jumps in enumerate(ends or map(list, forms)):
        require(sum(prices[bisect_right(dims, j)] for j in jumps) + y[k] >= c[k], f"subspace {k} is not hit enough")
    check_packing(x, forms, cuts, blocks, q, version)
    claim = f"tau* = {answer['upper']}" if lower == upper else f"{answer['lower']} <= tau* <= {answer['upper']}"
    field = f"GF({p ** max(len(f) - 1, 1)})" if p else "Q(t)" if f else "Q"
    statement = f"{claim}, for these {m} subspaces of {field}^{n} with their weights and capacities"
    return f"{statement}, where t is any root of {polynomial(problem['modulus'])}" if f else statement


def polynomial(coefficients: list[str]) -> str:
    terms = [f"{c} t^{i}" if i > 1 else f"{c} t" if i else c for i, c in enumerate(coefficients) if number(c)]
    return re.sub(r"\b1 t", "t", " + ".join(terms[::-1])).replace("+ -", "- ")


def check(document: dict[str, Any]) -> str:
    """Returns the statement that the document proves, or raises Invalid."""
    try:
        return prove(document["problem"], document["answer"], document["proof"], document["version"])
    except (KeyError, TypeError, AttributeError) as error:
        raise Invalid(f"a part of the file is missing or malformed: {error}") from None


if __name__ == "__main__":
    try:
        require(len(sys.argv) == 2, "usage: python checker.py proof.json")
        print("Proved:", check(read(sys.argv[1])))
    except (Invalid, OSError) as reason:
        sys.exit(f"Not proved: {reason}")
