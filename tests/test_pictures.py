"""Pictures show what the answer says, and can be read."""

import doctest
import itertools
import random
from fractions import Fraction

import families
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import QuadMesh
from scipy.spatial import ConvexHull
from support import meet, solve_instance

import hitsub
from hitsub import bl
from hitsub._display.hull import faces, free_coordinates

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(1)
CROWDED = [RNG.integers(-9, 10, (8, 2)) * (np.arange(8)[:, None] < RNG.integers(2, 9, 2)) for _ in range(12)]
WEIGHTS = RNG.integers(1, 10, 12)
AXES = [np.eye(6, dtype=int)[:, RNG.integers(0, 6, 3)] for _ in range(12)]  # some repeat an axis


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def drawn(figure):
    figure.draw_without_rendering()
    return figure.axes


def cells(ax):
    [mesh] = [item for item in ax.collections if isinstance(item, QuadMesh)]
    return np.ma.filled(mesh.get_array(), 0).reshape(np.array(mesh.get_coordinates().shape[:2]) - 1)


def float_meet(a, b):
    ranks = [np.linalg.matrix_rank(matrix, 1e-7) for matrix in (a, b, np.hstack([a, b]))]
    return ranks[0] + ranks[1] - ranks[2]


def texts(items):
    return [item.get_text() for item in items]


@pytest.mark.parametrize(
    ("subspaces", "options"),
    [
        ([np.pi * s for s in CROWDED], {}),
        ([s * np.array([1 + 2j, np.pi]) for s in CROWDED], {}),
        (CROWDED, {"exact": True}),
        (CROWDED, {"field": 3}),
        (AXES, {}),
        (AXES, {"exact": True}),
    ],
)
def test_a_result_shows_x_and_how_each_step_meets_each_subspace(subspaces, options, tmp_path):
    result = hitsub.solve(subspaces, weights=WEIGHTS, **options)
    result.save(tmp_path / "proof.json")
    exact = "exact" in options or "field" in options
    dimension = (lambda a, b: meet(a, b, options.get("field"))) if exact else float_meet
    hits = np.array([[dimension(s, basis) for s in subspaces] for _, basis in result.hitting])
    for shown in (result, hitsub.load(tmp_path / "proof.json")):
        ax = shown.plot().axes[0]
        assert [bar.get_height() for bar in ax.patches] == result.x.astype(float).tolist()
        assert np.allclose(cells(ax) * [max(dimension(s, s), 1) for s in subspaces], hits) and len(hits) > 1
        assert texts(ax.texts)[len(subspaces) : -1] == [str(d) for d in hits.flat if d]


@pytest.mark.parametrize(
    ("lines", "options"),
    [([[1, 8], [2, 3], [1, 0]], {"field": 16, "modulus": 19}), ([[1, 1j], [1j, -1], [1, -1j]], {"exact": True})],
)
def test_over_an_extension_a_step_hits_two_lines_that_are_one(lines, options):
    ax = hitsub.solve(lines, weights=[3, 2, 1], **options).plot().axes[0]
    assert ax.get_title() == "τ* = 4" and cells(ax).tolist() == [[1, 1, 0], [1, 1, 1]]


def test_a_panel_with_nothing_to_say_is_left_out():
    [ax] = drawn(hitsub.solve([[1, 0], [0, 1], [1, 1]], weights="1/3", exact=True).plot())
    assert ax.get_title() == "τ* = 2/3" and not ax.collections
    assert "the whole space, with multiplier 1/3" in ax.get_xlabel()

    result = solve_instance(families.triangular(24, 72, 1, weighted=True))
    prices, edges, _ = drawn(result.plot())[1].patches[0].get_data()
    assert prices @ np.diff(edges) == pytest.approx(result.value)

    result = hitsub.set_packing([[1, 2], [2, 3], [3, 1], [3, 4]], weights=[1, 2, 3, 1]).result
    assert [line.get_ydata()[-1] for line in drawn(result.plot())[-1].lines] == [result.upper, result.lower]


def test_the_title_claims_no_more_than_the_result():
    result = solve_instance(families.triangular(20, 60, 1, weighted=True), max_iter=1)
    lower, _, _, _, upper, rest = result.plot().axes[0].get_title().split(" ", 5)
    assert float(lower) <= result.lower < result.upper <= float(upper) and rest == "(iteration limit)"
    assert hitsub.solve([[1, 2]], weights=10**5000, exact=True).plot().axes[0].get_title() == "τ* ≈ 1e+5000"
    assert hitsub.solve([[1.5, 2]], weights=0).plot().axes[0].get_title() == "τ* ≈ 0"


def test_many_subspaces_are_thinned_out():
    rng = np.random.default_rng(0)
    packing = hitsub.set_packing(rng.integers(0, 1000, (1500, 3)).tolist(), weights=rng.random(1500), capacities=0.3)
    ax = packing.plot().axes[0]
    shares = ax.patches[0].get_data().values
    assert cells(ax).shape == (200, 1000) and np.all(np.diff(shares) < 1e-3) and "1,500 sets" in ax.get_xlabel()

    ax = hitsub.solve([[1, k] for k in range(100)], weights=range(100), exact=True).plot().axes[0]
    assert texts(ax.get_xticklabels()) == ["98", "99"]


def test_labels_are_no_formulas():
    [ax, *_] = drawn(hitsub.set_packing({"$x^$": [1], "a\nb" * 30: [1, 2]}).plot())
    assert texts(ax.get_xticklabels()) == [r"\$x^\$", "a ba ba ba ba..."]


def hypersimplex(m, n):
    return bl.polytope([[[k**j for j in range(n)]] for k in range(m)])


def test_both_pictures_take_axes():
    figure = pyplot.figure()
    left, right = figure.subfigures(1, 2)
    axes = [*left.subplots(3), right.add_subplot(projection="3d")]
    answers = [hitsub.solve(CROWDED, weights=WEIGHTS), hypersimplex(5, 2), hypersimplex(1, 2), hypersimplex(3, 2)]
    for ax, answer in zip(axes, answers, strict=True):
        assert answer.plot(ax=ax) is figure and ax.get_title()
    assert len(drawn(figure)) == 4 and len(pyplot.get_fignums()) == 1
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        answers[0].plot(ax=axes)
    with pytest.raises(ValueError, match="need three exponents"):
        answers[1].plot((0, 1), ax=axes[3])


def test_a_small_polytope_is_drawn_whole_with_its_vertices():
    [ax] = drawn(hypersimplex(3, 2).plot())
    assert sorted(texts(ax.texts)) == ["(0, 1, 1)", "(1, 0, 1)", "(1, 1, 0)"]
    assert {tuple(corner) for corner in ax.patches[0].get_xy()} == {(0, 1), (1, 0), (1, 1)}

    [ax] = drawn(hypersimplex(4, 2).plot())  # an octahedron shows four faces, and hides three edges
    assert sorted(line.get_linestyle() for line in ax.lines) == ["-"] * 9 + ["--"] * 3 + ["None"] and len(ax.texts) == 6

    [ax] = drawn(bl.polytope([np.delete(np.eye(3), k, 0) for k in range(3)]).plot())
    assert texts(ax.texts) == ["1/2"] * 3


def test_labels_never_overprint():
    _, ax = pyplot.subplots(figsize=(0.9, 0.5))
    hypersimplex(3, 2).plot(ax=ax)
    boxes = [label.get_window_extent() for label in ax.texts]
    assert len(boxes) > 1 and not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(("m", "n"), [(5, 2), (6, 3)])
def test_a_large_polytope_shows_its_vertices_and_conditions(m, n):
    polytope = hypersimplex(m, n)
    table, _, conditions = drawn(polytope.plot())
    assert cells(table).tolist() == [list(vertex) for vertex in polytope.vertices]
    assert len(conditions.texts[0].get_text().splitlines()) == m + 2
    [ax] = drawn(polytope.plot([4, 1]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$u_{4}$", "$u_{1}$") and "projected" in ax.get_title()


@pytest.mark.parametrize("coordinates", [1, "01", (0,), (0, 0), (0, 3), (-1, 0), (0, 1.0), (True, False), range(4)])
def test_bad_coordinates_are_named(coordinates):
    with pytest.raises((TypeError, ValueError), match="coordinates is"):
        hypersimplex(3, 2).plot(coordinates)
    assert not pyplot.get_fignums()


def test_an_empty_polytope_shows_why():
    [ax] = drawn(bl.polytope([[[1, 0, 0], [0, 1, 0]], [[1, 0, 0], [0, 0, 1]]]).plot())
    assert "is empty" in ax.get_title() and "2u_{0} + 2u_{1} = 3" in ax.texts[0].get_text()
    [ax] = drawn(hypersimplex(1, 2).plot())
    assert "to zero" in ax.texts[0].get_text()


def test_hulls_agree_with_qhull():
    rng = random.Random(0)
    for _ in range(150):
        points = [tuple(Fraction(rng.randrange(4), 3) for _ in range(3)) for _ in range(rng.randrange(1, 20))]
        array, polygons = np.array(points, dtype=float), faces(points)
        dimension = np.linalg.matrix_rank(array - array[0])
        assert len(free_coordinates(points, 3)) == dimension and (len(polygons) == 1) == (dimension < 3)
        if dimension > 1:
            hull = ConvexHull(array[:, free_coordinates(points, 3)])
            assert {corner for polygon in polygons for corner in polygon} == {points[i] for i in hull.vertices}
        if dimension == 3:
            fans = [(p[0], b, c) for p in polygons for b, c in itertools.pairwise(p[1:])]
            assert np.linalg.det(np.array(fans, dtype=float)).sum() / 6 == pytest.approx(hull.volume)
            assert len(polygons) == len(np.unique(hull.equations.round(9) + 0, axis=0))


@pytest.mark.parametrize("method", [hitsub.Result.plot, hitsub.SetPacking.plot, bl.Polytope.plot])
def test_the_examples_in_the_docstrings(method):
    [test] = doctest.DocTestFinder().find(method)
    assert doctest.DocTestRunner().run(test) == (0, 3)
