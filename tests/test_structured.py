"""The float engine on structured input: long chains, plateaus, near faces, and what it says about its work."""

import copy
import json
import math
from fractions import Fraction
from pathlib import Path

import families
import mpmath
import numpy as np
import pytest
import structured

import hitsub
from hitsub import _floatcheck

KEPT = Path(__file__).parent / "version2" / "float-blow-up.json"


def solved(case, **options):
    """A verified optimum from the float engine alone."""
    spans = [math.pi * span for span in case.subspaces]
    result = hitsub.solve(spans, weights=case.weights, threads=1, **options)
    assert result.status == "optimal", (case.name, result.message)
    assert hitsub.verify(spans, result)
    return result


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")  # a random basis can be ill conditioned
@pytest.mark.parametrize("seed", [1, 2])
def test_the_value_is_the_same_in_a_hidden_basis(seed):
    for case in [*structured.suite(36, seed), *structured.extras(36, seed)]:
        given, hidden = solved(case), solved(structured.hidden(case, seed))
        assert given.value == pytest.approx(hidden.value, abs=2e-6), case.name
        assert case.optimum is None or given.value == pytest.approx(float(case.optimum), abs=1e-6), case.name


@pytest.mark.parametrize("field", [1, 1 + 2j])
def test_a_long_jordan_block_is_proved_by_a_blow_up(field, tmp_path):
    spans = [math.pi * field * span for span in structured.hidden(structured.jordan(60), 1).subspaces]
    result = hitsub.solve(spans, threads=1)
    assert result.status == "optimal" and result.value == pytest.approx(2, abs=1e-6)
    result.save(tmp_path / "proof.json")
    document = json.loads((tmp_path / "proof.json").read_text())
    assert document["version"] == 2 and document["proof"]["blow_ups"]
    assert hitsub.verify(spans, hitsub.load(tmp_path / "proof.json"))


def check(document, tmp_path):
    (tmp_path / "proof.json").write_text(json.dumps(document))
    return hitsub.verify(None, hitsub.load(tmp_path / "proof.json"))


def test_the_kept_blow_up_still_opens(tmp_path):
    result = hitsub.load(KEPT)
    assert result.lower == 2 and hitsub.verify(None, result)
    result.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(KEPT.read_text())


@pytest.mark.parametrize(
    ("member", "value", "complaint"),
    [
        ("vectors", [[[1, 2]]] * 4, "overloads|singular"),
        ("vectors", [[[1, 0]], [[0, 1]], [[1, 1]], [[0, 0]]], "singular"),
        ("vectors", [[[1, 0]], [[0, 1]], [[1, 1]], []], "too few vectors"),
        ("vectors", [[[1, 0], [0, 1]]] * 4, "overloads"),
        ("vectors", [[[1, 0, 0]]] * 4, "vectors of a blow-up"),
        ("subspaces", [0, 1, 2, 2], "too few vectors"),
        ("subspaces", [0, 1, 2, 4], "out of range"),
        ("block", 1, "out of range"),
        ("size", 0, "is 0"),
    ],
)
def test_a_corrupted_blow_up_is_refused(member, value, complaint, tmp_path):
    document = json.loads(KEPT.read_text())
    document["proof"]["blow_ups"][0][member] = value
    with pytest.raises(ValueError, match=complaint):
        check(document, tmp_path)


def test_no_blow_up_proves_a_packing_that_is_infeasible(tmp_path):
    """Three of the four planes are made equal, and then hold 3/2 of themselves."""
    document, rng = json.loads(KEPT.read_text()), np.random.default_rng(0)
    for k in (1, 2):
        document["problem"]["subspaces"][k] = document["problem"]["subspaces"][0]
        document["proof"]["moved"][2 * k : 2 * k + 2] = document["proof"]["moved"][:2]
    for _ in range(20):
        forged = copy.deepcopy(document)
        forged["proof"]["blow_ups"][0]["vectors"] = rng.normal(size=(4, 1, 2)).tolist()
        forged["proof"]["scalings"] = (rng.normal(size=(4, 4)) * 10.0 ** rng.integers(-9, 9, 4)).ravel().tolist()
        with pytest.raises(ValueError, match="singular"):
            check(forged, tmp_path)


@pytest.mark.parametrize("blown_up", [False, True])
def test_a_scaling_that_annihilates_a_vector_cannot_hide_it(blown_up):
    """Two subspaces share a vector. Rounding errors would stand in for its two images, and no pivot is small."""
    rng, size = np.random.default_rng(1), 20
    frame = np.linalg.qr(rng.normal(size=(2 * size, 2 * size)))[0]
    shared = 0.1 ** np.arange(size)
    turn = np.linalg.qr(np.c_[shared, np.eye(size)[:, 1:]])[0]
    pieces = np.array([turn @ frame[:size], turn @ frame[[0, *range(size, 2 * size - 1)]]])
    g = np.eye(2 * size) - np.outer(frame[0], frame[0])
    assert np.abs(np.diagonal(np.linalg.qr((pieces[0] @ g).T)[1])).min() > 1e-3
    with pytest.raises(ValueError, match="singular" if blown_up else "overloads"):
        if blown_up:
            blow_up = {"size": 1, "subspaces": [0, 1], "vectors": [[[1]], [[1]]]}
            _floatcheck._check_blow_up(blow_up, dict(enumerate(pieces)), np.ones(2), g, 0)
        else:
            _floatcheck._check_scaling([(pieces, np.full((2, size), 0.501))], g, 0)


def test_version_1_has_no_blow_ups(tmp_path):
    with pytest.raises(ValueError, match="overloads"):
        check(json.loads(KEPT.read_text()) | {"version": 1}, tmp_path)


@pytest.mark.parametrize("distance", [-1e-6, 1e-7, -1e-8, 1e-9, -1e-9])
def test_capacities_near_a_face(distance):
    """The packing x = 1/2 of a Jordan block lies on a face, and below it the capacities are the optimum."""
    for case in (structured.jordan(8), structured.hidden(structured.jordan(12), 1)):
        result = solved(case, capacities=0.5 + distance, eps=2e-11)
        assert result.value == pytest.approx(2 + 4 * min(distance, 0), abs=3e-11)


@pytest.mark.parametrize("distance", [1e-6, 1e-8, 1e-9])
@pytest.mark.parametrize("family", [structured.pencil, structured.filters, structured.hypertrees])
def test_capacities_just_above_an_optimal_packing(family, distance):
    """They leave the optimum as it is, but give the LP of a flag slacks and bounds of that size."""
    for seed in (3, 6):
        case = family(20, seed)
        exact = hitsub.solve(case.subspaces, weights=case.weights, exact=True)
        capacities = np.minimum(np.array(exact.x, dtype=float) + distance, 1)
        result = solved(case, capacities=capacities, eps=1e-11 * float(exact.value))
        assert result.value == pytest.approx(float(exact.value), rel=2e-11)


def greatest_load(document):
    """The greatest eigenvalue of the weighted projectors in any block of a saved proof, from sixty digits."""
    proof, x, cuts = document["proof"], document["answer"]["x"], [0, *document["answer"]["dims"]]
    owners, jumps = np.repeat(np.arange(len(x)), proof["ranks"]), np.array(proof["jumps"])
    moved, sizes, loads = np.reshape(proof["moved"], (len(owners), -1)), np.diff(cuts), []
    with mpmath.workdps(60):
        for b, scaling in enumerate(np.split(np.array(proof["scalings"]), np.cumsum(sizes**2)[:-1])):
            g, load = mpmath.matrix(scaling.reshape(sizes[b], -1).tolist()), mpmath.zeros(int(sizes[b]))
            for k in {k for k in owners[jumps == b] if x[k] > 0}:
                image = mpmath.matrix(moved[(owners == k) & (jumps == b), cuts[b] : cuts[b + 1]].tolist()) * g
                load += x[k] * image.T * (image * image.T) ** -1 * image
            loads.append(np.linalg.eigvalsh(np.array(load.tolist(), dtype=float))[-1])
    return max(loads)


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize("distance", [1e-6, 1e-8])
def test_capacities_on_either_side_of_a_face(distance, tmp_path):
    """The scalings are so ill conditioned that only a basis of their own axes keeps the digits of the proof."""
    case, capacities = structured.hidden(structured.jordan(20), 1), 0.5 + distance * np.array([1, -1, 1, 1])
    solved(case, capacities=capacities, eps=2e-11).save(tmp_path / "proof.json")
    document = json.loads((tmp_path / "proof.json").read_text())
    assert greatest_load(document) <= 1 + 1e-14
    scalings = np.array(document["proof"]["scalings"])
    document["proof"]["scalings"] = list(scalings * np.random.default_rng(0).normal(1, 1e-8, len(scalings)))
    with pytest.raises(ValueError, match="overloads"):
        check(document, tmp_path)


def test_an_ill_conditioned_tensor_product():
    given = structured.tensors((4, 4, 4), 20, 123)
    assert solved(given).value == pytest.approx(solved(structured.hidden(given, 123)).value, abs=2e-6)


@pytest.mark.parametrize("seed", range(8))
def test_weights_that_span_twelve_orders(seed):
    rng = np.random.default_rng(seed)
    case = families.cover(16, 40, seed)
    weights = np.round(10 ** rng.uniform(0, 12, 40))
    optimum = hitsub.solve(case.subspaces, weights=[int(c) for c in weights], exact=True).value
    result = solved(structured.Case(case.name, case.subspaces, weights), eps=1e-11 * float(optimum))
    assert abs(Fraction(result.value) - optimum) <= 2e-11 * optimum


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("tol", [0.05, 0.1])
def test_a_loose_tolerance_still_gives_a_feasible_x(tol):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        spans = [rng.normal(size=(3, rng.integers(1, 3))) for _ in range(6)]
        assert hitsub.verify(spans, hitsub.solve(spans, weights=rng.uniform(0.01, 1, 6), tol=tol, max_iter=8))


@pytest.mark.filterwarnings("ignore")
def test_the_residual_covers_a_flag_that_is_not_quite_complex():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        basis = rng.normal(size=(8, 8)) + 1j * rng.normal(size=(8, 8))
        spans = [basis @ span for span in families.cover(8, 12, seed, weighted=True).subspaces]
        spans = [span + 1e-8 * np.abs(span).max() * rng.normal(size=span.shape) for span in spans]
        result = hitsub.solve(spans, tol=1e-5, max_iter=10)
        assert hitsub.verify(spans, result).residual <= 2 * result.residual + 1e-13, seed


def test_verbose_prints_a_line_for_each_scaling(capsys):
    case = structured.hypertrees(30, 1, weighted=True)
    quiet = solved(case)
    assert capsys.readouterr() == ("", "")
    assert solved(case, verbose=True) == quiet
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) > 1 and all(line.startswith("T ") and "Newton" in line for line in lines)
    assert ["the gap is closed" in line for line in lines] == [False] * (len(lines) - 1) + [True]
    with pytest.raises(TypeError, match="verbose is 1"):
        solved(case, verbose=1)


def test_a_wide_gap_at_the_edge_of_a_spectrum_is_tried():
    """One block of this instance is overloaded along a line, but has narrow and misleading gaps nearer its middle."""
    case = families.triangular(160, 480, 1, weighted=True)
    assert solved(case, max_iter=30).value == pytest.approx(case.optimum, abs=1e-6)


@pytest.mark.parametrize(
    ("n", "seed", "hide", "optimum"), [(150, 80, False, 10976), (220, 67, True, 16259), (220, 80, True, 15765)]
)
@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
def test_an_intersection_that_a_long_chain_hides_is_found(n, seed, hide, optimum):
    """These runs can at first miss an intersection by more than tol. The optima are those over GF(2^31 - 1)."""
    case = structured.filters(n, seed)
    assert solved(structured.hidden(case, seed) if hide else case).value == pytest.approx(optimum, abs=1e-6)
