"""Input as people have it, and input that is wrong."""

import copy
import dataclasses
from fractions import Fraction

import families
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sparse
import shapes
import sympy
from support import assert_proves, float_meet, python, solve_instance

import hitsub

SUITE = [instance for n, seed in ((8, 1), (16, 2)) for instance in families.suite(n, 3 * n, seed)]


def change(instance, transform):
    return dataclasses.replace(instance, subspaces=[transform(span) for span in instance.subspaces])


def strided(span):
    room = np.zeros((2 * span.shape[0], 3 * span.shape[1]))
    room[::-2, ::3] = span
    return room[::-2, ::3]


CONTAINERS = {
    "lists": lambda span: span.tolist(),
    "tuples": lambda span: tuple(map(tuple, span.tolist())),
    "int32": lambda span: span.astype(np.int32),
    "big-endian": lambda span: span.astype(">f8"),
    "long double": lambda span: span.astype(np.longdouble),
    "fortran": np.asfortranarray,
    "strided": strided,
    "pandas": pd.DataFrame,
    "pandas nullable": lambda span: pd.DataFrame(span, dtype="Int64"),
    "csr": sparse.csr_matrix,
    "coo": sparse.coo_array,
    "dok": sparse.dok_array,
    "sympy": sympy.Matrix,
    "fractions": lambda span: span.astype(object) * Fraction(1),
    "strings": lambda span: span.astype(str),
    "masked": np.ma.masked_array,
}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", CONTAINERS)
def test_containers(name, exact):
    instance = SUITE[5]
    given = change(instance, CONTAINERS[name])
    assert solve_instance(given, exact=exact) == solve_instance(instance, exact=exact)


def test_the_list_itself_may_be_anything():
    stack = np.random.default_rng(0).integers(0, 2, (7, 5, 2))
    clean = hitsub.solve(list(stack), weights=[1, 2, 3, 4, 5, 6, 7])
    for given in (stack, stack.astype(bool), tuple(stack), (span for span in stack), pd.Series(list(stack))):
        assert hitsub.solve(given, weights=(k for k in range(1, 8))) == clean
    lines = np.array([[1, 1, 0], [1, 0, 1], [0, 1, -1], [2, 2, 0]])
    for given in (lines, lines.tolist(), pd.DataFrame(lines), sympy.Matrix(lines), sparse.csr_array(lines)):
        assert hitsub.solve(given, weights=pd.Series([1, 1, 1, 1]), capacities=1).value == pytest.approx(2)


def test_sparse_coordinate_subspaces_need_no_dense_work():
    n = 10**6
    edges = [sparse.csc_array(([2.0, -1.0], ([i, (i + 1) % 5], [0, 1])), shape=(n, 2)) for i in range(5)]
    assert_proves(hitsub.solve(edges), edges, 2.5)


def with_junk_columns(span, rng):
    return np.c_[span, span @ rng.normal(size=(span.shape[1], 2)), 0 * span, span]


FORMS = {
    "dependent columns": with_junk_columns,
    "part of the space": lambda span, rng: np.r_[span, [span.sum(axis=0) / 3], 0 * span[:2]],
    "scaled subspaces": lambda span, rng: span * 10.0 ** rng.choice([-150, 150]),
    "scaled columns": lambda span, rng: span * 10.0 ** rng.choice([-9, 9], span.shape[1]),
    "units": lambda span, rng: span * np.logspace(-7, 7, len(span))[:, None],
}


@pytest.mark.parametrize("name", FORMS)
def test_the_same_subspaces_in_another_form(name):
    rng = np.random.default_rng(0)
    for instance in SUITE:
        given = change(instance, lambda span: FORMS[name](span, rng))
        before = copy.deepcopy(given.subspaces)
        assert_proves(solve_instance(given), given.subspaces, instance.optimum)
        assert all(np.array_equal(a, b) for a, b in zip(before, given.subspaces, strict=True))


@pytest.mark.filterwarnings("ignore:coordinate")
@pytest.mark.parametrize("seed", range(12))
def test_units_on_sparse_data(seed):
    rng = np.random.default_rng(seed)
    subspaces = [span for span in (shapes.sparse, shapes.graphic)[seed % 2](12, rng) if span.any()]
    units = 10.0 ** rng.uniform(-7, 7, (12, 1))
    scaled = [span * units for span in subspaces]
    assert_proves(hitsub.solve(scaled), scaled, hitsub.solve(subspaces, exact=True).value)


def test_weights_that_span_twelve_orders():
    rng = np.random.default_rng(0)
    for instance in SUITE:
        powers = rng.integers(-6, 7, len(instance.subspaces))
        truth = hitsub.solve(instance.subspaces, weights=[f"1e{power}" for power in powers], exact=True).value
        result = hitsub.solve(instance.subspaces, weights=10.0**powers, eps=1e-5)
        assert result.success and result.lower * (1 - 1e-14) <= truth <= result.upper * (1 + 1e-14)
        hitsub.verify(instance.subspaces, result)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_weights_of_any_size(scale):
    instance = SUITE[4]
    result = hitsub.solve(instance.subspaces, 1e-6 * scale, weights=instance.weights * scale)
    assert result.success and result.value / scale == pytest.approx(instance.optimum)


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize(("noise", "tol"), [(None, None), (1e-12, None), (1e-8, 1e-6), (1e-7, 1e-6), (1e-6, 1e-4)])
def test_float32_and_noise_below_tol(noise, tol):
    rng = np.random.default_rng(0)

    def blur(span):
        basis = np.linalg.qr(span)[0]
        return basis + noise * rng.normal(size=span.shape) / len(span) ** 0.5 if noise else basis.astype(np.float32)

    for instance in SUITE:
        given = change(instance, blur)
        result = solve_instance(given, tol=tol)
        assert_proves(result, given.subspaces, instance.optimum)
        assert result.residual <= (tol or (1e-9 if noise else 1e-4))


@pytest.mark.filterwarnings("ignore::hitsub.AmbiguousInputWarning")
@pytest.mark.parametrize(("n", "seed", "noise"), [(16, 4, 1e-6), (24, 3, 1e-6), (8, 4, 1e-5), (24, 1, 1e-5)])
def test_a_long_scaling_does_not_turn_noise_into_structure(n, seed, noise):
    instance, rng = families.triangular(n, 3 * n, seed), np.random.default_rng([seed, n, 3])
    given = change(instance, lambda span: np.linalg.qr(span)[0] + noise * rng.normal(size=span.shape) / n**0.5)
    assert_proves(solve_instance(given, tol=1e-4), given.subspaces, instance.optimum)


@pytest.mark.parametrize("n", [20, 40])
@pytest.mark.parametrize("noise", [1e-14, 1e-12])
def test_noise_in_sparse_data_is_not_taken_for_units(n, noise):
    """All the subspaces share the first axis, which is far more often nonzero than the others."""
    rng = np.random.default_rng(0)
    sets = [[0, *(1 + rng.choice(n - 1, 2, replace=False))] for _ in range(2 * n)]
    spans = [np.eye(n)[:, members] + noise * rng.normal(size=(n, 3)) for members in sets]
    assert_proves(hitsub.solve(spans), spans, 1)


def test_three_rounded_unit_vectors_at_120_degrees():
    angles = 2 * np.pi * np.arange(3) / 3
    flat = np.c_[np.cos(angles), np.sin(angles)]
    tilted = np.c_[flat, np.zeros(3)] @ np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    for lines, tol in ((flat, None), (flat.round(3), None), (tilted, None), (tilted.round(6), 1e-4)):
        assert_proves(hitsub.solve(lines, tol=tol), lines, 2)
    assert hitsub.bl.constant(flat, [2 / 3] * 3).value == pytest.approx(1, abs=1e-9)


def test_complex_subspaces():
    assert hitsub.solve([[1, 1j], [1j, -1]]).value == pytest.approx(1)
    assert hitsub.solve([[1, 1j], [1, -1j]]).value == pytest.approx(2)
    rng = np.random.default_rng(0)
    for instance in SUITE:
        n = len(instance.subspaces[0])
        for turn in (np.eye(n, dtype=complex), rng.normal(size=(n, n)) + 1j * rng.normal(size=(n, n))):
            given = change(instance, lambda span, turn=turn: turn @ span)
            result = solve_instance(given)
            assert_proves(result, given.subspaces, instance.optimum)
            assert all(basis.dtype == complex and len(basis) == n for _, basis in result.hitting)
            for span, weight, y in zip(given.subspaces, instance.weights, result.y, strict=True):
                assert sum(size * float_meet(span, basis) for size, basis in result.hitting) + y >= weight - 1e-9


def test_vectors_given_as_rows():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match=r"S_list\[1\].*transpose"):
        hitsub.solve([rng.normal(size=(2, 5)), rng.normal(size=(3, 5))])
    with pytest.warns(hitsub.AmbiguousInputWarning, match="transpose") as caught:
        hitsub.solve(list(rng.normal(size=(4, 2, 5))))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("subspaces", "value"),
    [
        ([[1, 1], [1, 1 + 6e-9]], 2),
        ([[1, 1], [1, 1 + 6e-10]], 1),
        ([[1, 0], [1, 1e-9]], 2),
        ([[1, 2, 3], [[1, 1], [1, 1], [1, 1 + 5e-9]]], 2),
        ([[1, 2, 1e-17], [2, 1, -1e-17], [1, 1, 1e-17]], 2),
        ([[1, 2, 3], [[1, 1e-17], [1, 3e-17], [0, 1e-17]]], 2),
    ],
)
def test_a_close_rank_decision_gets_a_warning(subspaces, value):
    with pytest.warns(hitsub.AmbiguousInputWarning, match=r"S_list\[\d\].*tol.*exact=True"):
        assert hitsub.solve(subspaces).value == pytest.approx(value)


LINES = [[1.0, 2.0], [3.0, 1.0]]


@pytest.mark.parametrize(
    ("subspaces", "options", "error", "message"),
    [
        ([], {}, ValueError, "S_list is empty"),
        (None, {}, TypeError, "S_list must be"),
        ("planes", {}, TypeError, "S_list must be"),
        ([1, 2], {}, TypeError, r"S_list\[0\] is 1"),
        ([[1, 2], [np.nan, 1]], {}, ValueError, r"S_list\[1\]\[0, 0\] is nan"),
        ([[1, 2], [1, np.inf]], {"exact": True}, ValueError, r"S_list\[1\]\[1, 0\] is inf"),
        ([[1, 2], [1, None]], {}, TypeError, r"S_list\[1\]\[1, 0\] is None"),
        ([[1, 2], [1, "two"]], {}, ValueError, r"S_list\[1\]\[1, 0\] is 'two'"),
        ([[1, 10**400]], {}, ValueError, r"S_list\[0\]\[1, 0\] is too large"),
        ([[1, "1e999999999"]], {"exact": True}, ValueError, r"S_list\[0\]\[1, 0\]"),
        ([[1, 2], [1, 2, 3]], {}, ValueError, r"S_list\[1\] have length 3"),
        ([[[1, 2], [3]]], {}, ValueError, r"S_list\[0\] has rows of different"),
        ([np.ones((2, 2, 2))], {}, ValueError, r"S_list\[0\] has shape"),
        ([np.ones((0, 2))], {}, ValueError, "length 0"),
        ([[1, 2], [0, 0]], {}, ValueError, r"S_list\[1\] is the zero subspace"),
        ([[1, 2], np.ones((2, 0))], {}, ValueError, r"S_list\[1\] is the zero subspace"),
        ([np.ma.masked_array([1, 2], [0, 1])], {}, ValueError, r"S_list\[0\] has masked"),
        (LINES, {"weights": [1, -1]}, ValueError, r"weights\[1\] is -1"),
        (LINES, {"weights": [1, "-1e-500"], "exact": True}, ValueError, r"weights\[1\] is -1/1000"),
        (LINES, {"weights": [np.nan, 1]}, ValueError, r"weights\[0\] is nan"),
        (LINES, {"weights": [1, 1j]}, TypeError, r"weights\[1\] is complex"),
        (LINES, {"weights": [1]}, ValueError, "weights has shape"),
        (LINES, {"weights": [1, 0.6], "exact": True}, ValueError, r"weights\[1\] is 0.6"),
        (LINES, {"capacities": [1, 1.5]}, ValueError, r"capacities\[1\] is 1.5"),
        (LINES, {"capacities": [1, 1 + Fraction(1, 10**30)], "exact": True}, ValueError, r"capacities\[1\]"),
        *((LINES, {"eps": eps}, ValueError, "eps is") for eps in (0, -1, np.nan, np.inf)),
        (LINES, {"eps": "small"}, TypeError, "eps is"),
        (LINES, {"method": "simplex"}, ValueError, "method is 'simplex'"),
        (LINES, {"method": "refine", "field": 2}, ValueError, "method refine"),
        (LINES, {"tol": 0}, ValueError, "tol is"),
        (LINES, {"time_limit": -1}, ValueError, "time_limit is"),
        (LINES, {"max_iter": 1.5}, TypeError, "max_iter is"),
        (LINES, {"threads": 0}, ValueError, "threads is"),
        (LINES, {"seed": -1}, ValueError, "seed is"),
        (LINES, {"exact": "yes"}, TypeError, "exact is"),
        (LINES, {"callback": 3}, TypeError, "callback is"),
        (LINES, {"epsilon": 1}, TypeError, "epsilon"),
    ],
)
def test_bad_input_is_named(subspaces, options, error, message):
    with pytest.raises(error, match=message):
        hitsub.solve(subspaces, **options)


def test_too_large_a_problem_is_refused_before_allocating():
    run = python("""
import resource, numpy as np, hitsub, pytest
hitsub.solve([[1, 2]])
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 2**30,) * 2)
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
reasons = {(2, 10**6, 1): "dimension", (10**9, 3, 1): "subspaces", (10**5, 500, 3): "GB", (2, 8000, 1): "GB"}
for shape, reason in reasons.items():
    with pytest.raises(hitsub.TooLargeError, match=reason):
        hitsub.solve(np.broadcast_to(1.0, shape))
with pytest.raises(hitsub.TooLargeError, match="GB"):
    hitsub.solve([np.broadcast_to(1.0, (2000, 2000))] * 1000)
assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < before + 20_000
assert hitsub.solve(np.random.default_rng(0).normal(size=(300, 100, 3))).success
""")
    assert run.returncode == 0, run.stderr
