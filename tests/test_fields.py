"""GF(p^k) and number fields, against enumeration and planted optima."""

import itertools
import pickle
from fractions import Fraction

import extensions
import flint
import numpy as np
import pytest
import sympy
from extensions import CUBIC, GAUSSIAN, GF4, GF8, GF9, GF256, GF_LARGE, GOLDEN, QUARTIC
from scipy.optimize import linprog
from support import python, solve_instance
from sympy import I, cos, exp, pi, sin, sqrt

import hitsub
from hitsub import bl

SMALL = [(GF4, 4), (GF8, 3), (GF9, 3)]


def sparse_spans(field, n, widths, rng):
    """Independent columns with many zeros, so that the subspaces meet."""
    spans = []
    while len(spans) < len(widths):
        shape = (n, widths[len(spans)])
        span = field.written(
            field.random(*shape, rng) * (rng.random((*shape, 1)) < np.linspace(0.9, 0.2, n)[:, None, None])
        )
        if field.rank(span) == shape[1]:
            spans.append(span)
    return spans


def inequalities(field, n, spans):
    """The distinct rows (dim(S_k & X), ..., dim X) of all the subspaces X."""
    rows = {(*(field.meet(span, X) for span in spans), X.shape[1]) for X in field.subspaces(n)}
    return np.array(sorted(rows))


def optimum(table, weights, capacities=1):
    bounds = np.c_[np.zeros(len(weights)), np.broadcast_to(capacities, len(weights)).astype(float)]
    return -linprog(-np.array(weights, dtype=float), A_ub=table[:, :-1], b_ub=table[:, -1], bounds=bounds).fun


def assert_hits(field, spans, result):
    """The bases that come back, as they are, prove the upper bound."""
    assert all(field.rank(basis) == basis.shape[1] for _, basis in result.hitting)
    assert sum(w * basis.shape[1] for w, basis in result.hitting) + result.y @ result.capacities == result.upper
    for span, weight, y in zip(spans, result.weights, result.y, strict=True):
        assert sum(w * field.meet(span, basis) for w, basis in result.hitting) + y >= weight


@pytest.mark.parametrize(("field", "n"), SMALL, ids=str)
def test_small_fields_agree_with_the_lp_over_all_subspaces(field, n):
    rng = np.random.default_rng(1)
    for trial in range(4):
        spans = sparse_spans(field, n, rng.integers(1, n, 5), rng)
        table = inequalities(field, n, spans)
        for method in ("auto", "subgradient"):
            weights = rng.integers(0, 6, 5)
            capacities = [Fraction(int(u), 4) for u in rng.integers(1, 5, 5)] if trial % 2 else None
            result = hitsub.solve(spans, weights=weights, capacities=capacities, method=method, **field.options)
            assert result.success and result.value == pytest.approx(optimum(table, weights, capacities or 1))
            assert (table[:, :-1] @ result.x <= table[:, -1]).all()
            assert_hits(field, spans, result)
            assert f"GF({field.order})^{n}" in hitsub.verify(spans, result).statement


@pytest.mark.parametrize(("field", "n"), SMALL, ids=str)
def test_matroid_parity_over_small_fields(field, n):
    rng = np.random.default_rng(2)
    for weights in (None, None, [3, 1, 4, 1], [2, 7, 1, 8]):
        planes = sparse_spans(field, n, [2] * 4, rng)
        table, matching = inequalities(field, n, planes), hitsub.matroid_parity(planes, weights, **field.options)
        assert matching.success and matching.value == pytest.approx(optimum(table, weights or [1] * 4))
        assert (table[:, :-1] @ matching.x <= table[:, -1]).all() and set(2 * matching.x) <= {0, 1, 2}
        hitsub.verify(planes, matching.result)
        if weights is None:
            assert sum(map(field.rank, matching.cover)) == 2 * matching.value
            assert all(sum(field.meet(plane, X) for X in matching.cover) >= 2 for plane in planes)


@pytest.mark.parametrize("field", [GF4, GF9, GF256, GF_LARGE, GOLDEN, CUBIC], ids=str)
@pytest.mark.parametrize("sizes", [(1, 2), (2, 3), (1, 4)], ids=["lines", "planes", "mixed"])
def test_pack_finds_the_heaviest_disjoint_sets_in_a_hidden_basis(field, sizes):
    rng = np.random.default_rng(5)
    sets, basis = [rng.choice(7, rng.integers(*sizes), replace=False) for _ in range(8)], field.invertible(7, rng)
    spans = [field.written(field.product(basis[:, axes], field.invertible(len(axes), rng))) for axes in sets]
    weights = np.ones(8, dtype=int) if sizes == (2, 3) else rng.integers(1, 9, 8)

    def disjoint(chosen):
        members = [axis for k in chosen for axis in sets[k]]
        return len(members) == len(set(members))

    choices = (chosen for size in range(9) for chosen in itertools.combinations(range(8), size))
    packing = hitsub.pack(spans, weights, **field.options)
    assert packing.success and disjoint(packing.chosen)
    assert packing.value == max(weights[list(chosen)].sum() for chosen in filter(disjoint, choices))
    assert hitsub.verify(spans, packing.result).upper >= packing.value


def test_pack_rules_out_more_planes_by_a_rank_in_a_larger_field():
    """Two triangles have the LP value 3, but only two disjoint edges."""
    for field in (GF4, GF_LARGE, CUBIC):
        basis = field.invertible(6, np.random.default_rng(6))
        planes = [field.written(basis[:, edge]) for edge in ((0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5))]
        packing = hitsub.pack(planes, **field.options)
        assert (packing.value, packing.result.value, packing.rests_on) == (2, 3, "rank")
        assert 0 < packing.error_chance < 1e-11


def slack(field, maps, exponents, V):
    return sum(u * field.rank(field.apply(B, V)) for u, B in zip(exponents, maps, strict=True)) - field.rank(V)


@pytest.mark.parametrize(("field", "n"), [(GF4, 3), (GF9, 3)], ids=str)
def test_brascamp_lieb_over_small_fields(field, n):
    rng, verdicts = np.random.default_rng(3), set()
    for ranks in ([1, 1, 1, 1], [2, 1, 2, 1], [2, 2, 2], [1, 2, 1, 1]):
        maps = [span.T for span in sparse_spans(field, n, ranks, rng)]
        table = inequalities(field, n, [B.T for B in maps])
        polytope = bl.polytope(maps, **field.options)
        assert bool(polytope.vertices) == bool(bl.find_exponents(maps, **field.options))
        assert bool(polytope.vertices) == (optimum(table, ranks) > n - 1e-9)
        for q in polytope.equations + polytope.inequalities:
            if q.subspace is not None:
                assert q.coefficients == tuple(field.rank(field.apply(B, q.subspace)) for B in maps)
        for u in itertools.product([Fraction(0), Fraction(1, 2), Fraction(1)], repeat=len(ranks)):
            if np.dot(u, ranks) == n:
                answer = bl.membership(maps, u, **field.options)
                assert answer.member == (table[:, :-1] @ u <= table[:, -1]).all()
                assert answer.member == (
                    bool(polytope.vertices)
                    and all(np.dot(q.coefficients, u) >= q.bound for q in polytope.inequalities)
                    and all(np.dot(q.coefficients, u) == q.bound for q in polytope.equations)
                )
                assert answer.member or slack(field, maps, u, answer.witness) < 0
                verdicts.add(answer.member)
    assert verdicts == {False, True}


@pytest.mark.parametrize("field", [GF8, GF256, GF_LARGE, GOLDEN, GAUSSIAN, CUBIC, QUARTIC], ids=str)
def test_planted_optima_in_a_hidden_basis(field):
    for instance in extensions.suite(field, 6 if field.degree < 4 else 4, 8, 1):
        result = solve_instance(instance, **field.options)
        assert result.success and result.value == instance.fraction(), instance.name
        hitsub.verify(instance.subspaces, result)
    if field in (GF8, GOLDEN, GAUSSIAN):
        assert_hits(field, instance.subspaces, result)


@pytest.mark.parametrize("field", [GF9, CUBIC], ids=str)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"max_iter": 1}, {"max_iter": 3, "method": "subgradient"}])
def test_an_early_end_has_valid_bounds(field, limit):
    instance = extensions.planted(field, 4, 7, 2, weighted=True)
    result = solve_instance(instance, **field.options, **limit)
    assert result.lower <= instance.fraction() <= result.upper
    hitsub.verify(instance.subspaces, result)


@pytest.mark.parametrize("field", [GF4, GOLDEN], ids=str)
def test_zero_subspaces_and_weights(field):
    spans = [field.written(np.array(span).reshape(2, -1, 2)) for span in ([0, 0, 0, 0], [1, 0, 0, 1], [0, 1, 1, 1])]
    for weights, value in (([5, 1, 2], 7), ([1, 0, 0], 1)):  # (1, t) and (t, t + 1) are one line in both fields
        result = hitsub.solve(spans, weights=weights, capacities=1, **field.options)
        assert hitsub.verify(spans, result).upper == result.lower == value


@pytest.mark.parametrize("method", ["auto", "subgradient"])
def test_coordinate_subspaces_over_a_finite_field(method, tmp_path):
    from scipy.sparse import csr_array

    triangle = [np.array([[2, 0], [0, 3], [0, 0]])[order] for order in ([0, 1, 2], [2, 0, 1], [1, 2, 0])]
    for spans in (triangle, [csr_array(np.sign(span)) for span in triangle]):
        hitsub.solve(spans, method=method, **GF4.options).save(tmp_path / "proof.json")
        result = hitsub.load(tmp_path / "proof.json")
        assert hitsub.verify(spans, result).upper == result.lower == Fraction(3, 2)
        assert_hits(GF4, triangle, result)
        assert hitsub.matroid_parity(spans, **GF4.options).value == Fraction(3, 2)


QUINTIC = sympy.CRootOf(sympy.Poly([1, 0, 0, 0, -1, -1], sympy.Symbol("x")), 0)
# Each pair of numbers is equal, in a way that sympy does not see by itself.
IDENTITIES = [
    (sympy.GoldenRatio, 2 / (sqrt(5) - 1)),
    (sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2)),
    (sqrt(6) * I, sqrt(5 + 2 * sqrt(6)) ** 2 * I / 2 - 5 * I / 2 + (sqrt(2) + 1) * (sqrt(2) - 1) - 1),
    (cos(pi / 7) - cos(2 * pi / 7), sympy.Rational(1, 2) - cos(3 * pi / 7)),
    (sin(2 * pi / 7), 2 * sin(pi / 7) * cos(pi / 7)),
    (exp(2 * pi * I / 5) + exp(-2 * pi * I / 5), (sqrt(5) - 1) / 2),
    (2 ** sympy.Rational(2, 3), 3 / (1 + sympy.cbrt(2)) + sympy.cbrt(2) - 1),
    (QUINTIC**5, QUINTIC + 1),
    (sympy.AlgebraicNumber(sqrt(2) + sqrt(3), [1, 0, -5]), 2 * sqrt(6)),
]


@pytest.mark.parametrize(("a", "b"), IDENTITIES, ids=lambda value: str(value)[:24])
def test_equal_numbers_are_equal_and_close_ones_are_not(a, b):
    result = hitsub.solve([[1, a], [1, b], [1, b + Fraction(1, 10**40)]], weights=[4, 3, 1], exact=True)
    assert hitsub.verify(result).upper == result.lower == 5
    [(x,), (y,)] = result.hitting[0][1]
    assert complex(y / x) == pytest.approx(complex(b), rel=1e-14)


def test_the_applications_over_number_fields():
    root = sqrt(3)
    maps = [[[1, root]], [[root, 3]], [[I, 1]]]  # the first two are one map
    third = Fraction(2, 3)
    answer = bl.membership(maps, [third] * 3, exact=True)
    assert not answer and sympy.expand((np.array(maps[0]) @ answer.witness).item()) == 0
    assert hitsub.verify(answer.result).upper == Fraction(5, 3)
    assert not bl.membership(maps[::2], [2, 0], exact=True)
    assert bl.find_exponents(maps, exact=True).exponents[2] == 1
    polytope = bl.polytope(maps, exact=True)
    assert polytope.vertices == [(0, 1, 1), (1, 0, 1)] and polytope.equations[0].subspace.tolist() == [[1, 0], [0, 1]]

    for field in (GOLDEN, CUBIC, GF256, GF_LARGE):
        rng = np.random.default_rng(4)
        edges, basis = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (3, 5), (3, 6)], field.invertible(7, rng)
        planes = [field.written(field.product(basis[:, edge], field.invertible(2, rng))) for edge in edges]
        for weights, value in ((None, Fraction(5, 2)), ([1, 1, 1, 9, 2, 3, 4], 10)):
            matching = hitsub.matroid_parity(planes, weights, **field.options)
            assert matching.success and matching.value == value == hitsub.verify(planes, matching.result).upper
            assert hitsub.verify(planes, matching.feasibility).lower == matching.x.sum()


def test_whole_complex_numbers_are_exact():
    instance = extensions.in_floats(extensions.planted(GAUSSIAN, 6, 10, 3))
    result = solve_instance(instance, exact=True)
    assert result.value == instance.fraction() and "t^2 + 1" in hitsub.verify(instance.subspaces, result).statement
    assert type(hitsub.solve(np.eye(2, dtype=complex), exact=True).hitting[0][1][0, 0]) is Fraction


@pytest.mark.filterwarnings("error")
def test_floats_that_cannot_tell_complex_lines_apart_fall_back_on_the_gaussian_numbers(tmp_path):
    big = 10**12 * (1 + 2j)
    lines = np.array(
        [[big, big + 1], [big + 1j, big + 1 + 1j], [1j * big, 1j * big + 1j]]
    )  # the last is i times the first
    result = hitsub.solve(lines, weights=[3, 1, 2])
    assert result.success and (result.lower, result.upper) == (4, 4) and type(result.upper) is float
    result.save(tmp_path / "proof.json")
    for back in (result, hitsub.load(tmp_path / "proof.json")):
        assert back == result and "Q(t)" in hitsub.verify(lines, back).statement
        assert back.hitting[0][1].dtype == complex and np.array_equal(back.subspaces[1][:, 0], lines[1])
    assert bl.membership(lines[:, None], [0.5, 1, 0.5]) and not bl.membership(lines[:, None], [1, 0, 1])
    planes = [np.c_[np.r_[line, 0, 0], np.eye(4)[2 + k % 2]] for k, line in enumerate(lines)]
    assert hitsub.matroid_parity(planes).value == 2


def test_complex_numbers_need_sympy_only_for_bases():
    done = python("""
import sys
sys.modules["sympy"] = None
import hitsub
result = hitsub.solve([[1, 1j], [1j, -1]], exact=True)
print(hitsub.verify([[1, 1j], [1j, -1]], result).upper, flush=True)
result.hitting[0]
""")
    assert done.stdout == "1\n" and done.stderr.endswith("install sympy\n")


def test_the_fields_of_other_libraries():
    import galois

    lines = [[1, 2], [2, 3], [1, 3]]  # over GF(4) the first two are one line
    four, context = galois.GF(4, compile="python-calculate"), flint.fq_default_ctx(2, 2)
    in_flint = [[context([entry % 2, entry // 2]) for entry in line] for line in lines]
    expected = hitsub.solve(lines, weights=[3, 2, 1], field=4, modulus=7)
    assert expected.value == 4
    for given, options in (
        (four(lines), {}),
        ([list(line) for line in four(lines)], {"field": 4}),
        (lines, {"field": four}),
        (lines, {"field": 4, "modulus": four.irreducible_poly}),
        (lines, {"field": context}),
        (in_flint, {"field": context}),
    ):
        assert hitsub.solve(given, weights=[3, 2, 1], **options) == expected
        hitsub.verify(given, expected)
    assert not bl.membership(four(lines), [1, 1, 0])
    with pytest.raises(ValueError, match="needs a modulus"):
        hitsub.solve(in_flint)
    with pytest.raises(ValueError, match="have the modulus 7, but modulus is 5"):
        hitsub.solve(four(lines), modulus=5)
    with pytest.raises(ValueError, match="field has the modulus 7"):
        hitsub.solve(lines, field=four, modulus=5)


@pytest.mark.parametrize(
    ("entry", "options", "message"),
    [
        (1, {"field": 16}, "needs a modulus.* such as 19"),
        (1, {"field": 16, "modulus": 21}, r"t\^4 \+ t\^2 \+ 1; that is reducible over GF\(2\)"),
        (1, {"field": 16, "modulus": 11}, "degree 4; it must lie between 16 and 31"),
        (1, {"field": 9, "modulus": 20}, "monic"),
        (1, {"field": 12, "modulus": 13}, "not a prime or a power of one"),
        (1, {"field": 7, "modulus": 8}, "applies only where field is a power"),
        (1, {"modulus": 19}, "applies only where field is a power"),
        (1, {"field": 2**64, "modulus": 19}, r"below 2\*\*62"),
        (1, {"field": 4, "modulus": 7, "method": "refine"}, "over a finite field"),
        (4, GF4.options, r"entry 1 of vector 0 of S_list\[0\] is 4; .* from 0 to 3"),
        (-1, GF9.options, "is -1; .* from 0 to 8"),
        ("1/2", GF9.options, "is 1/2; .* from 0 to 8"),
        (sqrt(2), {"field": 7}, "algebraic entries have no value"),
        (0.5 + 1j, {"exact": True}, r"S_list\[0\]\[1, 0\].*both its parts are whole"),
        (pi + sqrt(2), {"exact": True}, r"S_list\[0\]\[1, 0\].*does not know to be algebraic"),
        (0.5 * sqrt(2), {"exact": True}, "has a float"),
        (sympy.root(2, 17), {"exact": True}, "limit of 16"),
        (cos(pi / 10007), {"exact": True}, "limit of 16"),
        (sympy.root(2, 5) + sympy.root(3, 4), {"exact": True}, "with the other entries.*limit of 16"),
        ((1 + sqrt(2)) ** 10**9, {"exact": True}, "too many digits"),
        (1 / ((1 + sqrt(2)) * (1 - sqrt(2)) + 1), {"exact": True}, "divides by zero"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_is_no_field_or_no_element_is_refused(entry, options, message):
    with pytest.raises(ValueError, match=message):
        hitsub.solve([[1, entry]], **options)


def test_what_needs_real_numbers_refuses_the_other_fields():
    with pytest.raises(ValueError, match=r"weights\[0\] is sqrt\(2\), which is not a plain"):
        hitsub.solve([[1, sqrt(2)]], weights=[sqrt(2)], exact=True)
    with pytest.raises(ValueError, match="no exact algebraic entries"):
        bl.constant([[1, sqrt(2)], [1, 0]], [1, 1], exact=True)
    with pytest.raises(ValueError, match="must be rational"):
        hitsub.loop_bound([[1, sqrt(2)], [1, 0]])
    with pytest.raises(TypeError, match="modulus"):
        bl.constant([[1, 1], [1, 0]], [1, 1], modulus=7)
    with pytest.raises(hitsub.TooLargeError, match="times the degree 8"):
        hitsub.solve([np.ones(1100)], **GF256.options)


@pytest.mark.parametrize("field", [GF9, GOLDEN, GAUSSIAN, QUARTIC], ids=str)
def test_a_result_survives_a_file_and_a_pickle(field, tmp_path):
    instance = extensions.planted(field, 5, 7, 1, weighted=True)
    result = solve_instance(instance, **field.options)
    result.save(tmp_path / "proof.json")
    for back in (hitsub.load(tmp_path / "proof.json"), pickle.loads(pickle.dumps(result))):
        assert back == result
        assert np.allclose(back.subspaces[0].astype(complex), instance.subspaces[0].astype(complex))
        assert np.allclose(back.hitting[0][1].astype(complex), result.hitting[0][1].astype(complex))
        hitsub.verify(instance.subspaces, back)


def test_verify_writes_the_subspaces_in_the_field_of_the_result():
    result = hitsub.solve([[1, sqrt(5)], [sqrt(5), 5], [0, 1]], exact=True)
    root = 2 * sympy.GoldenRatio - 1
    assert hitsub.verify([[1, root], [root, 5], [0, 1]], result).upper == 2
    with pytest.raises(hitsub.VerificationError, match="not over the field of the result"):
        hitsub.verify([[1, sqrt(2)], [sqrt(2), 2], [0, 1]], result)
    with pytest.raises(hitsub.VerificationError, match=r"not hit enough|not shown to be feasible"):
        hitsub.verify([[0, 1]] * 3, result)
    with pytest.raises(hitsub.VerificationError, match="over a number field"):
        hitsub.verify([[1, sqrt(2)]], hitsub.solve([[1, 2]], exact=True))
