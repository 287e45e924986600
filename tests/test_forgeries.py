"""The float checker accepts nothing false, whatever a file chooses, and its statement shows all that it assumed."""

import copy
import itertools
import json
import random
import re
from fractions import Fraction

import families
import numpy as np
import pytest

import hitsub

S, I2, I4 = 0.5**0.5, np.eye(2).tolist(), np.eye(4).tolist()
AXES, DIAGONALS = [[[1, 0]], [[0, 1]]], [[[1, 1]], [[1, -1]]]
pytestmark = pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning", "ignore::hitsub.ConvergenceWarning")


@pytest.fixture
def check(tmp_path):
    """Returns the statement that a document proves."""

    def statement(document):
        (tmp_path / "proof.json").write_text(json.dumps(document))
        return hitsub.verify(None, hitsub.load(tmp_path / "proof.json")).statement

    return statement


def forged(subspaces, *, x, dims, multipliers, y=None, residual=0.0, field="R", weights=None, **proof):
    """A file about the plane, whose bounds are the values of its x and its multipliers."""
    m, size = len(subspaces), 4 if field == "C" else 2
    y, weights = y or [0] * m, weights or [1] * m
    bounds = {"lower": float(np.dot(weights, x)), "upper": float(np.dot(multipliers, dims) + sum(y))}
    answer = {"x": x, "y": y, "dims": dims, "multipliers": multipliers, "residual": residual, **bounds}
    return {
        "format": "hitsub-proof",
        "version": 1,
        "problem": {"field": field, "dimension": 2, "subspaces": subspaces, "weights": weights, "capacities": [1] * m},
        "answer": {"status": "stalled", "message": "", "eps": 1e-6, "history": [], **answer},
        "proof": {"kind": "float", "tol": 1e-9, "units": [1] * size, "frame": np.eye(size).tolist(), **proof},
    }


def five_lines(unit):
    lines = [[[1, 2]], [[3, 4]], [[5, 7]], [[1, 1]], [[2, 9]]]
    proof = {"units": [unit] * 2, "moved": [], "ranks": [0] * 5, "jumps": [], "scalings": [1, 0, 0, 1]}
    return forged(lines, x=[1] * 5, y=[1] * 5, dims=[2], multipliers=[0], **proof)


def as_one_line(subspaces, **changes):
    proof = {"moved": [[1, 0]] * 2, "ranks": [1, 1], "jumps": [0, 0], "scalings": [1, 1], "residual": 1e-9}
    return forged(subspaces, x=[0.5, 0.5], dims=[1, 2], multipliers=[1, 0], **proof | changes)


def as_two_lines(sine, **changes):
    proof = {"moved": [[1, 0], [1, sine]], "ranks": [1, 1], "jumps": [0, 1], "scalings": [1, 1], "residual": sine}
    return forged([[[1, 0]]] * 2, x=[1, 1], dims=[1, 2], multipliers=[0, 1], **proof | changes)


def line_as_plane():
    proof = {"tol": 1e-300, "moved": [[S, S], [-S, S]], "ranks": [2], "jumps": [0, 0], "scalings": [1, 0, 0, 1]}
    return forged([[[3 * t, 7 * t] for t in range(1, 401)]], x=[1], dims=[2], multipliers=[0.5], **proof)


def tiny_weights():
    proof = {"moved": I2, "ranks": [1, 1], "jumps": [0, 0], "scalings": [1, 0, 0, 1]}
    document = forged(AXES, weights=[1e-305] * 2, x=[0, 0], dims=[2], multipliers=[1e-305], **proof)
    document["answer"]["upper"] = 0
    return document


def odd_dimensions():
    """Pairs of nearly equal vectors of C^2 are read as real subspaces of dimension 3. No complex family has 4/3."""
    turns = [[1, 0, 0, 0], [0, 0, 1, 0], [S, 0, S, 0], [S, 0, -S, 0]]
    others = [[0, 0, 1, 0], [1, 0, 0, 0], [-S, 0, S, 0], [S, 0, S, 0]]
    subspaces = [[v, (np.array(v) + 1e-9 * np.array(w)).tolist()] for v, w in zip(turns, others, strict=True)]
    moved = []
    for k, (v, w) in enumerate(zip(turns, others, strict=True)):
        moved += [v, np.roll(v, 1).tolist(), np.roll(w, k // 2).tolist()]
    proof = {"moved": moved, "ranks": [3] * 4, "jumps": [0] * 12, "scalings": np.ravel(I4).tolist()}
    return forged(subspaces, field="C", x=[1 / 3] * 4, dims=[2], multipliers=[2 / 3], residual=2e-9, **proof)


def complex_axes(**changes):
    proof = {"moved": I4, "ranks": [2, 2], "jumps": [0, 0, 1, 1], "scalings": [1, 0, 0, 1] * 2}
    axes = [[[1, 0, 0, 0]], [[0, 0, 1, 0]]]
    return forged(axes, field="C", x=[1, 1], dims=[1, 2], multipliers=[0, 1], **proof | changes)


REAL_PARTS_FIRST = [I4[0], I4[2], I4[1], I4[3]]
FORGERIES = {
    "norms overflow, so five lines get 5": (five_lines(1e-200), "unit is out of range"),
    "the same within the range of units": (five_lines(1e-70), "lies 1.0e"),
    "norms underflow, so the axes get 1": (as_one_line(AXES, units=[1e308] * 2, frame=[[S, S], [-S, S]]), "unit is"),
    "the axes get 1 within the range of units": (as_one_line(AXES, units=[1e70] * 2, frame=[[S, S], [-S, S]]), "lies"),
    "units flatten the plane, so the diagonals get 1": (as_one_line(DIAGONALS, units=[1, 1e20]), "hide coordinate 1"),
    "one line twice gets 2 from the move alone": (as_two_lines(1e-14), "degenerate"),
    "one line 400 times spans the plane": (line_as_plane(), "too many dimensions"),
    "tiny weights get 0": (tiny_weights(), "upper is not"),
    "a real dimension of 3 in C^2": (odd_dimensions(), "not complex"),
    "a real flag in C^2": (
        complex_axes(frame=REAL_PARTS_FIRST, moved=REAL_PARTS_FIRST, jumps=[0, 1, 0, 1]),
        "not complex",
    ),
    "units that are not complex": (complex_axes(units=[1, 2, 1, 1]), "different units"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused(name, check):
    document, reason = FORGERIES[name]
    with pytest.raises(hitsub.VerificationError, match=reason):
        check(document)


def test_the_proof_of_two_lines_is_no_proof_of_two_planes():
    planes = [np.array([[1, 1e-10], [1, -1e-10]]), np.array([[1, 1e-10], [-1, 1e-10]])]
    with pytest.raises(hitsub.VerificationError, match="leaves out vector 1 of subspace 0"):
        hitsub.verify(planes, hitsub.solve([[1, 1], [1, -1]]))
    statement = hitsub.verify(planes, hitsub.solve(planes, tol=1e-9)).statement
    assert "drops vector 1 of subspace 0, vector 1 of subspace 1, as shorter than tol = 1e-09" in statement


def test_the_statement_shows_what_was_assumed(check):
    plain = check(complex_axes())
    assert plain.startswith("2.0 <= tau* <= 2.0") and plain.count(". ") == 1
    planes = [[[1, 0], [0, 0.09]], [[0, 1], [0.09, 0]]]
    proof = {"tol": 0.1, "moved": I2, "ranks": [1, 1], "jumps": [0, 1], "scalings": [1, 1]}
    assert "drops vector 1 of subspace 0" in check(forged(planes, x=[1, 1], dims=[1, 2], multipliers=[0, 1], **proof))
    assert "counts a sine of about 1e-09 as more than zero" in check(as_two_lines(1e-9))
    assert "the vectors of subspace 0 to be dependent" in check(as_one_line([[[1, 0], [1, 1e-10]], [[1, 0]]]))
    thin = [np.array([[1, 1], [0.5, 0.500001]])]
    assert "of dependent to be independent" in hitsub.verify(thin, hitsub.solve(thin)).statement

    proof = {"units": [1, 1e20], "moved": [[1, 0], [1, 0], [0, 1]], "ranks": [1] * 3, "jumps": [0, 0, 1]}
    flattened = forged([*DIAGONALS, AXES[1]], x=[0] * 3, dims=[1, 2], multipliers=[0, 1], scalings=[1, 1], **proof)
    assert "in units that span 1e+20; in the given coordinates it is 1.0e+00" in check(flattened)


@pytest.mark.parametrize("kind", [float, complex])
def test_honest_proofs_pass_with_noise_units_and_extreme_lengths(kind):
    rng = np.random.default_rng(0)

    def normal(*shape):
        return rng.normal(size=shape) + (1j * rng.normal(size=shape) if kind is complex else 0)

    for instance, noise in itertools.product(families.suite(6, 12, 1), [0, 1e-7, 1e-4]):
        change = normal(6, 6) * 10.0 ** rng.uniform(-1, 1, (6, 1)) * (1 if noise else 10.0 ** np.arange(6)[:, None])
        spans = [change @ (span + noise * normal(*span.shape)) for span in instance.subspaces]
        spans = [span * 10.0 ** rng.uniform(-250, 250) for span in spans]
        result = hitsub.solve(spans, weights=instance.weights * 1e-200, eps=1e-206, tol=100 * noise or None)
        assert hitsub.verify(spans, result).residual <= 400 * noise + 1e-8


# Mutations of several fields at once, judged by brute force in the plane


EXTREMES = [5e-324, 1e-308, 1e-200, 1e-160, 1e-70, 1e-20, 1e-9, 0.1, 1, 1e20, 1e70, 1e160, 1e200, 1e308]
VECTORS = {"R": [(1, 0), (0, 1), (1, 1), (1, -1), (2, 1)], "C": [(1, 0), (0, 1), (1, 1j), (1, -1j), (1j, -1)]}


def constraints(family):
    """For each line X of the family, another line, and the plane: each dim(S_k ∩ X), and dim X."""

    def dim(vectors):
        return 2 if any(v[0] * w[1] != v[1] * w[0] for v in vectors for w in vectors) else min(len(vectors), 1)

    lines = [*(v for span in family for v in span), (7, 11)]
    return [([dim(s) + 1 - dim([*s, v]) for s in family], 1) for v in lines] + [([dim(s) for s in family], 2)]


def assert_true(family, document, error):
    """The vertices of this LP are half-integral, so no such point may beat the upper bound."""
    c, u = ([Fraction(t) for t in document["problem"][key]] for key in ("weights", "capacities"))
    x, rows = [Fraction(t) for t in document["answer"]["x"]], constraints(family)
    underflow = len(x) * Fraction(5e-324) * 2
    assert all(np.dot(meets, x) <= size * (1 + error) for meets, size in rows)
    assert all(0 <= share <= limit for share, limit in zip(x, u, strict=True))
    assert Fraction(document["answer"]["lower"]) <= np.dot(c, x) * (1 + error) + underflow
    points = np.array(list(itertools.product([0, 1, 2], repeat=len(x))))
    for point in points[np.all([points @ meets <= 2 * size for meets, size in rows], axis=0)].tolist():
        value = sum(weight * min(Fraction(twice, 2), limit) for weight, twice, limit in zip(c, point, u, strict=True))
        assert value <= Fraction(document["answer"]["upper"]) * (1 + error) + underflow


def mutate(document, rng):
    """Multiplies all or a part of one field by an extreme number, or makes a claim bolder."""
    problem, answer, proof = document["problem"], document["answer"], document["proof"]
    factor, m = rng.choice(EXTREMES), len(answer["x"])

    def scale(part, key, chance):
        part[key] = [min(t * factor, 1e308) if rng.random() < chance else t for t in part[key]]

    match rng.randrange(9):
        case 0 | 1:
            scale(proof, "units", rng.choice([0.5, 1]))
        case 2:
            proof["tol"], answer["residual"] = rng.choice(EXTREMES[:8]), factor
        case 3:
            scale(proof, "scalings", rng.choice([0.5, 1]))
        case 4:
            scale(problem, "weights", 1), scale(answer, "multipliers", 1), scale(answer, "y", 1)
        case 5:
            scale(*rng.choice([(problem, "weights"), (problem, "capacities"), (answer, "multipliers")]), 0.5)
        case 6:
            scale(answer, rng.choice(["x", "y"]), 0.5)
        case 7:
            answer["x"][rng.randrange(m)] = 1
        case 8:
            proof.update(moved=[], ranks=[0] * m, jumps=[])
            answer.update(x=[1] * m, y=problem["weights"])


def written(family, field, rng):
    """The subspaces as a file has them, some vectors at an extreme length."""
    kind, powers = complex if field == "C" else float, [0] * 12 + [-1070, -600, -40, 600, 1020]
    return [[np.ldexp(np.array(v, kind).view(float), rng.choice(powers)).tolist() for v in span] for span in family]


@pytest.mark.parametrize("field", ["R", "C"])
def test_whatever_is_accepted_is_true_by_brute_force(field, check, tmp_path):
    rng, judged, refused = random.Random(field), 0, 0

    def subspace():
        return rng.choices(VECTORS[field], k=rng.choice([1, 1, 1, 2]))

    for _ in range(20):
        solved = [[VECTORS[field][2]], subspace(), subspace()]
        spans = [np.array(span, dtype=complex if field == "C" else float).T / 3 for span in solved]
        hitsub.solve(spans, weights=rng.choices([1, 2, 3], k=3)).save(tmp_path / "honest.json")
        honest = json.loads((tmp_path / "honest.json").read_text())
        for _ in range(30):
            document, family = copy.deepcopy(honest), [s if rng.random() < 0.8 else subspace() for s in solved]
            problem, answer = document["problem"], document["answer"]
            problem["subspaces"] = written(family, field, rng)
            for _ in range(rng.randint(1, 4)):
                mutate(document, rng)
            with np.errstate(all="ignore"):
                cost = np.dot(answer["multipliers"], answer["dims"]) + np.dot(answer["y"], problem["capacities"])
                answer.update(status="stalled", lower=float(np.dot(problem["weights"], answer["x"])), upper=float(cost))
            try:
                statement = check(document)
            except ValueError:
                refused += 1
                continue
            # These vectors are far apart, so a small move changes nothing unless the statement owns up to it.
            distances = re.findall(r"(?:subspaces within|coordinates it is) (\S+?e.\d+)", statement)
            if max(map(float, distances)) < 0.01 and "as more than zero" not in statement:
                dropped = {(int(k), int(i)) for i, k in re.findall(r"vector (\d) of subspace (\d)", statement)}
                left = [[v for i, v in enumerate(span) if (k, i) not in dropped] for k, span in enumerate(family)]
                assert_true(left, document, Fraction(2, 10**10))
                judged += 1
    assert judged > 60 and refused > 200
