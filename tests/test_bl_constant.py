"""The Brascamp-Lieb constant, and the Gaussians that attain it."""

import math
import warnings

import numpy as np
import pytest
from bl_support import YOUNG, assert_violated
from families import _invertible
from sklearn.datasets import load_wine
from support import PUBLIC

import hitsub
from hitsub import bl


def beckner(exponents, d):
    return math.prod((1 - u) ** (1 - u) / u**u for u in exponents) ** (d / 2)


def ratio(maps, exponents, gaussians):
    """The two sides of the inequality on Gaussians, or for complex maps the root of that."""
    total = sum(u * np.conj(b).T @ a @ b for u, b, a in zip(exponents, maps, gaussians, strict=True))
    return math.sqrt(
        math.prod(np.linalg.det(a).real ** u for u, a in zip(exponents, gaussians, strict=True))
        / np.linalg.det(total).real
    )


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize("edge", [0.5, 0.1, 1e-3, 1e-6, 1e-9, 0])
def test_youngs_constant_up_to_the_boundary(d, edge):
    rng = np.random.default_rng(d)
    for share in rng.uniform(0.1, 0.9, 4):
        exponents = [1 - edge, 1 - share * (1 - edge), 1 - (1 - share) * (1 - edge)]
        change, mixes = rng.normal(size=(2 * d, 2 * d)), rng.normal(size=(3, d, d))
        maps = [mix @ np.kron(b, np.eye(d)) @ change for b, mix in zip(YOUNG, mixes, strict=True)]
        factor = abs(np.linalg.det(change)) * np.prod(np.abs(np.linalg.det(mixes)) ** exponents)
        answer = bl.constant(maps, exponents)
        assert answer.value == pytest.approx(beckner(exponents, d) / factor, rel=1e-9)
        if edge > 1e-7:
            assert ratio(maps, exponents, answer.gaussians) == pytest.approx(answer.value, rel=1e-7)
        assert edge or answer.gaussians is None


@pytest.mark.parametrize("distance", [1e-4, 1e-7, 1e-9, 1e-11])
def test_just_outside_the_constant_is_infinite(distance):
    maps = [np.array([[a, b]]) for a, b in ((1.5, 1), (3, 2), (0.5, 1), (1, -1))]
    exponents = [0.5, 0.5 + distance, 0.5, 0.5 - distance]
    answer = bl.constant(maps, exponents)
    assert answer.value == math.inf
    assert_violated(maps, exponents, answer.witness)
    assert bl.constant(YOUNG, [2 / 3, 2 / 3, 2 / 3 - distance]).value == math.inf


def test_a_direct_sum_lies_on_the_boundary_and_has_gaussians():
    change = _invertible(4, np.random.default_rng(0))
    maps = [np.kron(part, b) @ change for part in ([1, 0], [0, 1]) for b in YOUNG]
    exponents = [2 / 3, 2 / 3, 2 / 3, 0.5, 0.75, 0.75]
    answer = bl.constant(maps, exponents)
    assert answer.value == pytest.approx(beckner(exponents, 1) / abs(np.linalg.det(change)), rel=1e-9)
    assert ratio(maps, exponents, answer.gaussians) == pytest.approx(answer.value, rel=1e-9)


def four_subspaces(k, eigenvalue):
    """At the exponents 1/2 the constant is that of k = 1, to the power k, since the flag of J is tight."""
    one, zero = np.eye(k, dtype=int), np.zeros((k, k), dtype=int)
    jordan = eigenvalue * one + np.eye(k, k, 1, dtype=int)
    maps = [np.hstack(pair) for pair in ((one, zero), (zero, one), (one, one), (one, jordan))]
    return maps, max(eigenvalue, 1) ** (-k / 2)


@pytest.mark.parametrize("eigenvalue", [0, 1, 2])
@pytest.mark.parametrize("k", [2, 3, 5])
def test_the_constant_of_a_jordan_block(k, eigenvalue):
    maps, truth = four_subspaces(k, eigenvalue)
    for exponent in ("1/2", 0.5):
        answer = bl.constant(maps, [exponent] * 4)
        assert answer.value == pytest.approx(truth, rel=1e-9) and answer.gaussians is None


@pytest.mark.filterwarnings("ignore::hitsub.ConvergenceWarning", "ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_a_constant_that_hangs_on_rounding_errors_is_not_given(k):
    rng = np.random.default_rng(k)
    for eigenvalue in [0, 1, 2, 3] * 3:
        maps, truth = four_subspaces(k, eigenvalue)
        turn = np.linalg.qr(rng.normal(size=(2 * k, 2 * k)))[0]
        answer = bl.constant([b @ turn for b in maps], [0.5] * 4)
        if answer.success or k == 1:
            assert answer.value == pytest.approx(truth, rel=1e-9)
        else:
            assert answer.value is None and "rounding errors of the maps" in answer.message


@pytest.mark.parametrize("digits", [4, 8, 10, 40, 400])
def test_the_constant_of_exact_maps_that_floats_cannot_hold(digits):
    big = 10**digits
    answer = bl.constant([[[1, 1]], [[big, big + 1]]], [1, 1])
    assert answer.value == pytest.approx(1, rel=1e-9) and answer.gaussians is not None
    assert bl.constant([[[big, 0]], [[0, 1]]], [1, 1]).log_value == pytest.approx(-math.log(big), abs=1e-9)


def test_gaussians_of_ill_conditioned_maps():
    change = np.array([[1, 1], [10**8, 10**8 + 1]])
    answer = bl.constant([b @ change for b in YOUNG], ["2/3"] * 3)
    assert answer.value == pytest.approx(3**0.5 / 2, rel=1e-9)
    assert ratio(YOUNG, [2 / 3] * 3, answer.gaussians) == pytest.approx(answer.value, rel=1e-9)


def test_the_constant_follows_the_units():
    maps = [np.array(b) * [1e-3, 1e2] * scale for b, scale in zip(YOUNG, (1e150, 1, 1e-150), strict=True)]
    assert bl.constant(maps, [2 / 3] * 3).value == pytest.approx(10 * 3**0.5 / 2, rel=1e-9)


def test_iris():
    path = PUBLIC.parent / "data" / "iris.csv"
    if not path.exists():
        pytest.skip("the public data are not here")
    rows = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(4))
    assert bl.constant(rows, [4 / 150] * 150).value == pytest.approx(0.175983744101, abs=1e-11)


def test_the_constant_of_decimal_maps():
    maps = np.array(
        [
            [[3, 10, -4, 6], [0, -4, 3, -2]],
            [[2, -4, 1, -2], [0, 0, 2, 0]],
            [[0, -5, 2, -1], [0, -6, 0, -3]],
            [[3, -9, -7, -5], [0, 2, 3, 1]],
        ]
    )
    whole = bl.constant(maps, ["4/9", "8/9", "4/9", "2/9"]).value
    assert bl.constant(maps / 10, [4 / 9, 8 / 9, 4 / 9, 2 / 9]).value == pytest.approx(1e4 * whole, rel=1e-9)


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize("unit", [0.1, 0.001, 1 / 3, math.pi])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_rounded_fractions_have_the_constant_of_the_fractions(k, unit):
    rng = np.random.default_rng(k)
    for eigenvalue in (0, 2):
        maps, truth = four_subspaces(k, eigenvalue)
        change = _invertible(2 * k, rng)
        answer = bl.constant([unit * (b @ change) for b in maps], [0.5] * 4)
        assert answer.value == pytest.approx(truth / abs(np.linalg.det(unit * change)), rel=1e-9)


def complex_normal(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("exponents", [[2 / 3] * 3, [0.5, 0.6, 0.9], [1, 0.25, 0.75]])
def test_youngs_constant_over_the_complex_numbers(d, exponents):
    rng = np.random.default_rng(d)
    change, mixes = complex_normal(rng, 2 * d, 2 * d), complex_normal(rng, 3, d, d)
    for g, mix in ((change, mixes), (np.round(5 * change), np.round(5 * mixes))):
        maps = [a @ np.kron(b, np.eye(d)) @ g for b, a in zip(YOUNG, mix, strict=True)]
        factor = abs(np.linalg.det(g)) * np.prod(np.abs(np.linalg.det(mix)) ** exponents)
        answer = bl.constant(maps, exponents)
        assert answer.value == pytest.approx(beckner(exponents, 2 * d) / factor**2, rel=1e-9)
        assert ("estimate" in answer.message) == (g is change)
        assert (answer.gaussians is None) == (answer.transform is None) == (1 in exponents)
        if answer.gaussians:
            assert ratio(maps, exponents, answer.gaussians) ** 2 == pytest.approx(answer.value, rel=1e-9)
            assert_isotropic(maps, exponents, answer.transform)


@pytest.mark.parametrize("factor", [1, 0.3 + 0.2j])
def test_a_complex_constant_outside_the_polytope(factor):
    maps, exponents = factor * np.array([[[1, 1j]], [[2j, -2]], [[1, 0]]]), [0.75, 0.75, 0.5]
    answer = bl.constant(maps, exponents)
    assert answer.value == math.inf and answer.transform is None
    assert_violated(maps, exponents, answer.witness)


def test_an_exact_complex_constant():
    maps = np.array(YOUNG) @ [[1, 1j], [0, 2 + 1j]]
    answer = bl.constant(maps, "2/3", exact=True)
    assert answer.value == pytest.approx(0.75 / 5, rel=1e-9) and "estimate" not in answer.message
    assert_isotropic(maps, [2 / 3] * 3, answer.transform)
    outside = bl.constant(maps, ["3/2", "1/4", "1/4"], exact=True)
    assert_violated(maps, ["3/2", "1/4", "1/4"], outside.witness.astype(complex))


def test_complex_maps_have_no_real_dependence():
    with pytest.raises(ValueError, match=r"maps\[0\] has 2 rows but rank 1"):
        bl.constant([[[1, 1j], [1j, -1]]], [1])


def assert_isotropic(maps, exponents, g, within=1e-8):
    spans = [np.linalg.qr(g @ np.atleast_2d(b).T)[0] for b in maps]
    assert sum(u * q @ q.conj().T for u, q in zip(exponents, spans, strict=True)) == pytest.approx(
        np.eye(len(g)), abs=within
    )
    assert np.linalg.norm(g - g.conj().T) < 1e-12 * np.linalg.norm(g)


@pytest.mark.parametrize("seed", range(6))
def test_the_transform_makes_the_row_spaces_isotropic(seed):
    rng = np.random.default_rng(seed)
    maps = [rng.integers(-99, 100, (rank, 5)) for rank in rng.integers(1, 4, 9)]
    exponents = [5 / sum(map(len, maps))] * 9
    for given in (maps, [b @ rng.normal(size=(5, 5)) for b in maps], [b @ complex_normal(rng, 5, 5) for b in maps]):
        g = bl.constant(given, exponents).transform
        assert_isotropic(given, exponents, g)
        assert np.linalg.det(g) == pytest.approx(1) and np.linalg.eigvalsh(g).min() > 0


@pytest.mark.parametrize("turn", [1, 1j])
def test_the_transform_of_a_direct_sum_in_far_apart_units(turn):
    change = _invertible(4, np.random.default_rng(0)) * [1e-6, turn, 1e3, 1e6 * turn]
    maps = [np.kron(part, b) @ change for part in ([1, 0], [0, 1]) for b in YOUNG]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hitsub.AmbiguousInputWarning)
        assert_isotropic(maps, [2 / 3] * 6, bl.constant(maps, [2 / 3] * 6).transform)


def test_the_transform_of_coordinate_maps_is_the_identity():
    maps = [np.delete(np.diag([1, 2, 3]), k, axis=0) for k in range(3)]
    assert bl.constant(maps, [0.5] * 3).transform.tolist() == np.eye(3).tolist()


def test_a_transform_that_floats_cannot_hold_is_not_given():
    for digits in (3, 10, 400):
        maps = [[[10**digits, 10**digits + 1]], [[10**digits + 1, 10**digits + 2]]]
        answer = bl.constant(maps, [1, 1])
        assert answer.value == pytest.approx(1) and answer.gaussians is not None
        assert (answer.transform is None) == ("too badly conditioned" in answer.message) == (digits > 3)


def test_the_transform_gives_tylers_scatter_matrix_of_real_data():
    """The wine data of Forina and others, from the UCI repository, as scikit-learn ships them."""
    wines = load_wine().data
    points, (m, n) = wines - np.median(wines, axis=0), wines.shape
    scatter = np.eye(n)
    for _ in range(200):  # Tyler's iteration
        scatter = points.T / np.sum(points.T * np.linalg.solve(scatter, points.T), axis=0) @ points
        scatter /= np.linalg.det(scatter) ** (1 / n)
    g = bl.constant(points, n / m).transform
    assert g @ scatter @ g == pytest.approx(np.eye(n), abs=1e-7)
