"""The Brascamp-Lieb constant, and the Gaussians that attain it."""

import math

import numpy as np
import pytest
from bl_support import YOUNG, assert_violated
from families import _invertible
from support import PUBLIC

from hitsub import bl


def beckner(exponents, d):
    return math.prod((1 - u) ** (1 - u) / u**u for u in exponents) ** (d / 2)


def ratio(maps, exponents, gaussians):
    """The two sides of the inequality on Gaussians."""
    total = sum(u * np.transpose(b) @ a @ b for u, b, a in zip(exponents, maps, gaussians, strict=True))
    return math.sqrt(
        math.prod(np.linalg.det(a) ** u for u, a in zip(exponents, gaussians, strict=True)) / np.linalg.det(total)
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
