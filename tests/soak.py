"""Compares default calls of every function with exact=True, on the families of awkward.py.

    python tests/soak.py COUNT [FIRST_SEED]

A default call must agree with the exact one, or else warn or end with another status than "optimal".
The command prints each silent difference with its seed, and exits with 1 if there is one.
"""

import math
import sys
import warnings
from collections import Counter
from fractions import Fraction

import awkward
import numpy as np

import hitsub
from hitsub import bl

SECONDS = 20  # for one call, so that the soak ends whatever happens
OPTIONS = {"threads": 1, "time_limit": SECONDS}


class Loud(Exception):
    """The default call gave no answer in silence."""


class Undecided(Exception):
    """The exact call gave no answer to compare with."""


def default(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        answer = function(*arguments, **keywords, **OPTIONS)
    doubts = [str(warning.message) for warning in caught if "transpose it" not in str(warning.message)]
    if doubts or not answer.success:
        raise Loud(*doubts, answer.message)
    return answer


def exact(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        answer = function(*arguments, **keywords, **OPTIONS, exact=True)
    if not answer.success:
        raise Undecided(answer.message)
    return answer


def dressed(spans, rng):
    """The same subspaces in one of the types that mean what they say."""
    top, choice = max(abs(entry) for span in spans for entry in span.flat), rng.integers(4)
    if choice == 0 and top < 2**40:
        return [span.astype(float) for span in spans]
    if choice == 1 and top < 2**63:
        return [span.astype(np.int64) for span in spans]
    if choice == 2 and rng.random() < 0.3:
        return [span * Fraction(1, int(rng.integers(1, 100))) for span in spans]
    return spans


def independent_columns(span):
    """Those that do not depend on earlier ones, by elimination in integers."""
    kept, reduced = [], []
    for j, column in enumerate(span.T):
        for lead, row in reduced:
            column = row[lead] * column - column[lead] * row
        if any(column):
            kept.append(j)
            reduced.append((np.flatnonzero(column)[0], column // math.gcd(*column)))
    return span[:, kept]


def some_maps(rng, largest):
    return [independent_columns(span).T for span in awkward.family(rng, largest)[:8]]


def some_weights(m, rng):
    """Exact weights, and the same as a user might give them."""
    choice = rng.integers(4)
    weights = [np.ones(m, dtype=int), rng.integers(1, 10, m), rng.integers(1, 100, m) / 10, rng.random(m)][choice]
    return [Fraction(w) for w in weights.tolist()], weights


def some_exponents(maps, rng):
    """A point of the polytope, perhaps on its boundary, or one that only meets the scaling condition."""
    ranks, n = np.array([len(rows) for rows in maps]), maps[0].shape[1]
    weights = ranks * (100 + rng.integers(0, rng.choice([1, 2, 9]), len(maps)))
    x = exact(hitsub.solve, [rows.T for rows in maps], weights=weights).x
    if x @ ranks == n and rng.random() < 0.6:
        return x
    shares = rng.integers(1, 4, len(maps)).astype(object)
    other = shares * Fraction(n, int(shares @ ranks))
    step = Fraction(1, int(rng.choice([1, 2, 10, 10**7, 10**12]))) if x @ ranks == n else 1
    return x + step * (other - x)


def assert_brackets(answer, value, slack=0):
    assert type(answer.lower) is float and type(answer.upper) is float
    assert answer.lower * (1 - slack) <= value <= answer.upper * (1 + slack), f"{answer} misses {value}"
    assert answer.gap <= 1e-6


def solve(rng):
    spans = awkward.family(rng, 14 if rng.random() < 0.05 else 7)
    (weights, given), parts = some_weights(len(spans), rng), int(rng.choice([1, 1, 1, 3, 4]))
    counts = rng.integers(1, parts + 1, len(spans))
    shown = dressed(spans, rng)
    answer = default(hitsub.solve, shown, weights=given, capacities=counts / parts)
    truth = exact(hitsub.solve, spans, weights=weights, capacities=[Fraction(int(c), parts) for c in counts])
    assert_brackets(answer, truth.value, 2**-52 if parts == 3 else 0)  # a third is not quite a float
    hitsub.verify(shown, answer)


def pack(rng):
    spans = awkward.family(rng, 7)
    weights, given = some_weights(len(spans), rng)
    answer = default(hitsub.pack, dressed(spans, rng), given)
    assert abs(answer.value - exact(hitsub.pack, spans, weights).value) <= 1e-6
    bases = [independent_columns(spans[k]) for k in answer.chosen]
    assert independent_columns(np.hstack(bases)).shape == np.hstack(bases).shape, "the sum is not direct"


def set_packing(rng):
    n = rng.integers(2, 10)
    sets = [rng.choice(n, rng.integers(1, n + 1), replace=False).tolist() for _ in range(rng.integers(3, 12))]
    weights, given = some_weights(len(sets), rng)
    answer = default(hitsub.set_packing, [set(members) for members in sets], given)
    assert_brackets(answer.result, exact(hitsub.set_packing, [set(members) for members in sets], weights).value)


def matroid_parity(rng):
    planes = []
    while not planes:
        planes = [span for span in awkward.family(rng, 8, awkward.planes) if independent_columns(span).shape[1] == 2]
    weights, given = some_weights(len(planes), rng)
    answer = default(hitsub.matroid_parity, dressed(planes, rng), given)
    assert abs(answer.value - exact(hitsub.matroid_parity, planes, weights).value) <= 1e-6
    halves = [Fraction(share) for share in answer.x]
    assert exact(hitsub.solve, planes, capacities=halves).value == sum(halves), "x is no matching"


def membership(rng):
    maps = some_maps(rng, 6)
    exponents = some_exponents(maps, rng)
    short = math.lcm(*(u.denominator for u in exponents)) < 10**5  # floats stand for these, to within eps
    given = exponents.astype(float) if short and rng.random() < 0.5 else exponents
    assert default(bl.membership, dressed(maps, rng), given).member == exact(bl.membership, maps, exponents).member


def find_exponents(rng):
    maps = some_maps(rng, 5)
    answer = default(bl.find_exponents, dressed(maps, rng))
    assert answer.empty == exact(bl.find_exponents, maps).empty
    if not answer.empty:
        assert default(bl.constant, maps, answer.exponents).log_value < math.inf


def constant(rng):
    maps = some_maps(rng, 5)
    exponents = some_exponents(maps, rng)
    short = math.lcm(*(u.denominator for u in exponents)) < 10**5
    answer = default(bl.constant, maps, exponents.astype(float) if short else exponents)
    truth = exact(bl.constant, maps, exponents)
    assert answer.log_value == truth.log_value or abs(answer.log_value - truth.log_value) < 2e-9
    if "estimate" not in answer.message + truth.message:
        assert (answer.gaussians is None) == (truth.gaussians is None)


def polytope(rng):
    maps = some_maps(rng, 4)[:5]
    assert default(bl.polytope, dressed(maps, rng)).vertices == exact(bl.polytope, maps).vertices


# loop_bound is always exact, so it has nothing to be compared with.
SHARES = {
    solve: 60,
    pack: 6,
    set_packing: 4,
    matroid_parity: 8,
    membership: 12,
    find_exponents: 4,
    constant: 4,
    polytope: 2,
}
CHECKS = [check for check, share in SHARES.items() for _ in range(share)]


def outcome(seed):
    """The name of the function, how the comparison ended, and the reason."""
    rng = np.random.default_rng(seed)
    check = CHECKS[rng.integers(len(CHECKS))]
    try:
        check(rng)
    except Loud as reason:
        return check.__name__, "loud", reason
    except Undecided as reason:
        return check.__name__, "undecided", reason
    except (AssertionError, ValueError, RuntimeError) as reason:
        return check.__name__, "different", repr(reason)
    return check.__name__, "same", ""


def main(count, first=0):
    tally = Counter()
    for seed in range(first, first + count):
        name, verdict, reason = outcome(seed)
        tally[name, verdict] += 1
        if verdict != "same":
            print(f"seed {seed}: {name} is {verdict}: {reason}", flush=True)
    for (name, verdict), times in sorted(tally.items()):
        print(f"{times:8} {name}: {verdict}")
    return int(any(verdict == "different" for _, verdict in tally))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
