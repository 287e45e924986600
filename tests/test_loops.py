"""Communication bounds for loop nests."""

import itertools
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from support import classical, rank

import hitsub


def assert_tile_attains(maps, answer):
    """The tile has M^exponent points, and at most about M words of each array."""
    directions, sides = np.array([v for v, _ in answer.tile], dtype=object).T, [side for _, side in answer.tile]
    assert rank(directions) == len(sides) and sum(sides) == answer.exponent == sum(answer.exponents.values())
    assert sides == sorted(sides, reverse=True)
    for b in maps:
        ranks = [rank(np.array(b, dtype=object) @ directions[:, :i]) for i in range(len(sides) + 1)]
        assert np.diff(ranks) @ np.array(sides) <= 1
    if answer.result:
        hitsub.verify(None, answer.result)
        assert all(
            not (np.array(b, dtype=object) @ kernel).any()
            for b, kernel in zip(maps, answer.result.subspaces, strict=True)
        )


@pytest.mark.parametrize("case", classical("hbl_exponent"))
def test_classical_nests_as_maps_and_as_text(case):
    maps, loops = case["maps"], [f"i{j}" for j in range(len(case["maps"][0][0]))]
    subscripts = [", ".join(" + ".join(f"{a}*{i}" for a, i in zip(row, loops, strict=True)) for row in b) for b in maps]
    for nest in (maps, " * ".join(f"A{k}[{text}]" for k, text in enumerate(subscripts))):
        answer = hitsub.loop_bound(nest, loops)
        assert answer.exponent == Fraction(case["expected"])
        assert_tile_attains(maps, answer)


@pytest.mark.parametrize("seed", range(40))
def test_random_nests(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 7)
    maps = [rng.integers(-2, 3, (rng.integers(1, n), n)) for _ in range(rng.integers(2, 6))]
    if seed % 2:
        maps = [np.eye(n, dtype=int)[rng.choice(n, len(b), replace=False)] for b in maps]
    answer = hitsub.loop_bound(maps)
    if rank(np.vstack(maps)) < n:
        assert answer.exponent == math.inf
        assert all(not (np.vstack(maps) @ v).any() for v, side in answer.tile if side)
        return
    assert_tile_attains(maps, answer)
    if seed % 2:
        cover = linprog(np.ones(len(maps)), A_ub=-np.transpose([b.sum(axis=0) for b in maps]), b_ub=-np.ones(n))
        assert answer.exponent == pytest.approx(cover.fun)


def test_the_footprint_of_a_skewed_tile_by_counting():
    answer, memory = hitsub.loop_bound("Out[i+j, k] += A[i-j, k+i] * B[2*i, j]"), 400
    directions = np.array([v for v, _ in answer.tile])
    points = np.array(list(itertools.product(*(range(round(memory**side)) for _, side in answer.tile)))) @ directions
    assert len(np.unique(points, axis=0)) == pytest.approx(memory**answer.exponent)
    for b in ([[1, 1, 0], [0, 0, 1]], [[1, -1, 0], [1, 0, 1]], [[2, 0, 0], [0, 1, 0]]):
        assert len(np.unique(points @ np.transpose(b), axis=0)) <= 8 * memory


def test_matrix_multiplication():
    answer, half = hitsub.loop_bound("C[i,j] += A[i,k] * B[k,j]"), Fraction(1, 2)
    assert (answer.exponent, answer.bound, answer.loops) == (3 * half, "Ω(iterations / M^(1/2))", ("i", "j", "k"))
    assert answer.exponents == dict.fromkeys("CAB", half)
    assert answer.tile == [((1, 0, 0), half), ((0, 1, 0), half), ((0, 0, 1), half)]


@pytest.mark.parametrize(
    ("nest", "loops", "exponent"),
    [
        ("Out[k,h,w,b] += Img[r+2*w, s+3*h, c, b] * F[k,r,s,c]", None, 2),
        ("C[i][j] = C[i][j] + alpha * A[i+1][k-2] * B[-k][(j - 1)*3];", None, 1.5),
        ("t = A[i,k] * B[k,j]  # a product\r\nC[i,j] +=\n  max(np.abs(t), 1.5e-3)", None, 1.5),
        (["t = A[i,k] * B[k,j]", "C[i,j] += t"], "k, j, i", 1.5),
        ("D[i,j] = min(D[i,j], D[i,k] + D[k,j])", None, 1.5),
        ("y[i] += A[i,j] * x[j]", None, 1),
        ("F[i] += force(P[i], P[j]) * i", None, 2),
        ("C[i,j] += A[i,k] * B[k,j]", ["t", "i", "j", "k"], math.inf),
        ("s += x[i+j]", None, math.inf),
        ("α[ι] = β[κ] ** 2", None, 2),
    ],
)
def test_statements(nest, loops, exponent):
    assert hitsub.loop_bound(nest, loops).exponent == exponent


def test_an_array_with_several_references():
    answer = hitsub.loop_bound("D[i,j] = min(D[i,j+1], w * D[i,k] + D[k,j])")
    assert list(answer.references) == ["D[i,j]", "D[i,k]", "D[k,j]", "w"]
    assert answer.exponents == {"D": Fraction(3, 2), "w": 0}


@pytest.mark.parametrize(
    ("nest", "column", "message"),
    [
        ("A[i*j] = 1", 4, "not affine"),
        ("A[i/2] = 1", 4, "not affine"),
        ("A[(i//2)] = 1", 5, "not affine"),
        ("A[i**2] = 1", 4, "not affine"),
        ("A[i%4] = 1", 4, "not affine"),
        ("y[i] = x[col[j]]", 10, "not affine"),
        ("A[0.5*i] = 1", 3, "not affine"),
        ("A[2i] = 1", 3, "2\\*i"),
        ("A[i = 1", 5, "not affine"),
        ("A[i] B[j]", 6, "expected an operator"),
        ("A[i] = A[i,j]", 8, "2 subscripts"),
        ("C(i,j) += A(i*k)", 14, "not affine"),
        ("C[i] += A[i, :]", 14, "slice"),
        ("A[i] = __import__('os')", 19, "no meaning"),
        ("A[" + "(" * 1000, 202, "nested"),
    ],
)
def test_an_error_points_at_its_cause(nest, column, message):
    with pytest.raises(ValueError, match=f"line 1, column {column}: .*{message}") as caught:
        hitsub.loop_bound(nest)
    _, shown, marker = str(caught.value).split("\n")
    assert shown[marker.index("^")] == nest[column - 1]


def test_other_errors():
    with pytest.raises(ValueError, match="k is not among the loops"):
        hitsub.loop_bound("C[i,j] += A[i,k]", "i j")
    with pytest.raises(ValueError, match="name of a file"):
        hitsub.loop_bound("../kernels/mttkrp.c")
    with pytest.raises(TypeError, match="read_text"):
        hitsub.loop_bound(Path("mttkrp.c"))
    with pytest.raises(TypeError, match="getsource"):
        hitsub.loop_bound(test_other_errors)
    with pytest.raises(ValueError, match="no array"):
        hitsub.loop_bound("")
    with pytest.raises(ValueError, match=r"maps\[0\]\[0, 1\] is 0.5"):
        hitsub.loop_bound([[[1, 0.5]]])
    assert hitsub.loop_bound("C[i,j] += A[i,k] * B[k,j]", time_limit=0).exponent is None
