"""Objects of other libraries are read as their owners mean them, or refused with the true reason.

The libraries that are slow to import have one test each, and are imported there.
"""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import hitsub
from hitsub import bl

PLANES = [[[1, 0], [0, 1], [0, 0]], [[1, 0], [0, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]
TRIANGLE = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]  # of rank 2 over GF(2), and 3 otherwise


def doubtful(match):
    return pytest.warns(hitsub.AmbiguousInputWarning, match=match)


def entrywise(convert):
    return lambda rows: [[convert(entry) for entry in row] for row in rows]


MATRICES = {
    "mpmath": mpmath.matrix,
    "mpf": entrywise(lambda entry: mpmath.mpf(entry) if entry else 0),
    "fmpz_mat": flint.fmpz_mat,
    "fmpq_mat": lambda rows: flint.fmpq_mat(rows) / 3,
    "arb_mat": flint.arb_mat,
    "fmpz": entrywise(flint.fmpz),
    "DomainMatrix": lambda rows: DomainMatrix.from_list(rows, sympy.QQ),
    "sympy's RR": entrywise(sympy.RR),
    "sympy's Array": sympy.Array,
    "sympy's SparseMatrix": sympy.SparseMatrix,
    "a product of sympy": lambda rows: sympy.MatMul(sympy.Identity(len(rows)), sympy.ImmutableMatrix(rows)),
    "Decimal": entrywise(Decimal),
    "nullable": lambda rows: pd.DataFrame(rows, dtype="Float32"),
    "categories": lambda rows: pd.DataFrame(rows, dtype="category"),
    "sparse frame": lambda rows: pd.DataFrame(rows, dtype="Sparse[int]"),
    "rows as Series": lambda rows: [pd.Series(row) for row in rows],
    "lil": lambda rows: sparse.lil_array(np.array(rows)),
}


@pytest.mark.parametrize("name", MATRICES)
def test_every_function_takes_every_matrix(name):
    planes, maps = [MATRICES[name](plane) for plane in PLANES], [MATRICES[name](rows) for rows in YOUNG]
    for exact in (False, True):
        result = hitsub.solve(planes, exact=exact)
        assert result.value == pytest.approx(1.5) and isinstance(result.value, Fraction) == exact
        hitsub.verify(planes, result)
    assert hitsub.matroid_parity(planes).value == 1.5
    assert bl.membership(maps, ["2/3"] * 3) and bl.find_exponents(maps)
    assert bl.polytope(maps).inequalities[0].subspace.dtype == object
    assert bl.constant(maps, ["2/3"] * 3).value == pytest.approx(3**0.5 / 2 * (9 if name == "fmpq_mat" else 1))
    if name != "fmpq_mat":
        assert hitsub.loop_bound(maps).exponent == 2
    if name != "rows as Series":
        assert hitsub.solve(MATRICES[name](TRIANGLE)).value == pytest.approx(3)


@pytest.mark.parametrize(
    "thirds",
    [
        sympy.Matrix([1, 2, 3]) / 3,
        flint.fmpq_mat([[1, 2, 3]]) / 3,
        DomainMatrix.from_Matrix(sympy.Matrix([1, 2, 3]) / 3),
        [sympy.QQ(1, 3), flint.fmpq(2, 3), mpmath.mpf(1)],
        pd.Series(["1/3", "2/3", "1"], dtype="string"),
        pd.DataFrame({"share": [Fraction(1, 3), Fraction(2, 3), 1]}),
        {"a": "1/3", "b": "2/3", "c": 1.0}.values(),
    ],
)
def test_every_list_takes_every_exact_number(thirds):
    assert hitsub.solve(TRIANGLE, weights=thirds, capacities=thirds, exact=True).value == Fraction(14, 9)
    assert hitsub.solve(TRIANGLE, weights=thirds, capacities=thirds).value == pytest.approx(14 / 9)
    assert hitsub.set_packing([[1], [2], [3]], thirds, exact=True).value == 2
    assert bl.membership(YOUNG, thirds, exact=True) and bl.constant(YOUNG, thirds).value == pytest.approx(1)


def test_a_list_of_vectors_is_a_subspace():
    kernels = [sympy.Matrix([row]).nullspace() for row in ([1, 1, 0], [1, 0, 1])]
    assert hitsub.solve(kernels, exact=True).value == 1
    zero, line = sympy.eye(3).nullspace(), sympy.Matrix([[1, 0, 0], [0, 1, 1]]).nullspace()
    result = hitsub.solve([zero, line, sympy.Matrix(TRIANGLE[:2]).rowspace()], capacities=1, exact=True)
    assert [span.T.tolist() for span in result.subspaces] == [[], [[0, -1, 1]], [[1, 1, 0], [0, -1, 1]]]
    assert bl.membership([sympy.Matrix(rows).rowspace() for rows in YOUNG], [1, 1, 0])
    assert hitsub.solve([[mpmath.matrix([1, 2, 3]), mpmath.matrix([2, 4, 6])], [1, 0, 0]]).value == pytest.approx(2)
    with pytest.raises(TypeError, match="give the matrix alone"):
        hitsub.solve([flint.fmpz_mat([[1, 1]]).nullspace()])


def test_complex_numbers_of_other_libraries():
    for i in (mpmath.mpc(0, 1), sympy.I, sympy.QQ_I(0, 1), flint.acb(0, 1)):
        assert hitsub.solve([[1, i], [i, i * i]]).value == pytest.approx(1)
        assert hitsub.solve([[1, i], [i, i * i]], exact=True).value == 1


ROOT_2 = sympy.QQ.algebraic_field(sympy.sqrt(2))


def test_algebraic_numbers_are_floats_unless_exact():
    lines = sympy.Matrix([[1, sympy.sqrt(2)], [sympy.sqrt(2), 2]])
    for given in (lines, DomainMatrix.from_Matrix(lines).convert_to(ROOT_2)):
        assert hitsub.solve(given).value == pytest.approx(1)
        assert "t^2 - 2" in hitsub.verify(hitsub.solve(given, exact=True)).statement


@pytest.mark.parametrize(
    ("entry", "error", "message"),
    [
        (sympy.Symbol("t") + 1, TypeError, "symbols"),
        (ROOT_2([1, 0]), TypeError, "to_sympy"),
        (sympy.zoo, ValueError, "finite"),
        (mpmath.inf, ValueError, "finite"),
        (mpmath.mpf("1e1000000000"), ValueError, "too many digits"),
        (flint.arb("nan"), ValueError, "finite"),
        (pd.NA, TypeError, "missing"),
        (np.timedelta64(1, "s"), TypeError, "time|dates"),
        (flint.nmod(1, 6), ValueError, "6, which is not a prime"),
        (flint.fmpz_mod_ctx(2**89 - 1)(1), ValueError, r"below 2\*\*62"),
        (flint.fq_default_ctx(2, 70).gen(), ValueError, r"GF\(2\^70\)"),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_what_is_no_usable_number_is_refused_with_the_reason(entry, error, message, exact):
    with pytest.raises(error, match=f"S_list.*({message})"):
        hitsub.solve([[1, 2], [3, entry]], exact=exact)
    with pytest.raises(error, match=f"weights.*({message})"):
        hitsub.solve([[1, 2], [3, 4]], weights=[1, entry], exact=exact)


def assert_keeps_its_field(lines):
    """The lines are TRIANGLE over GF(2)."""
    result = hitsub.solve(lines)
    assert result.value == 2 and result == hitsub.solve(lines, exact=True) == hitsub.solve(TRIANGLE, field=2)
    assert "GF(2)" in hitsub.verify(lines, result).statement
    with pytest.raises(hitsub.VerificationError, match=r"over GF\(2\)"):
        hitsub.verify(lines, hitsub.solve(TRIANGLE, exact=True))
    with pytest.raises(ValueError, match=r"GF\(2\), but field is 3"):
        hitsub.solve(lines, field=3)
    assert bl.find_exponents(lines).empty and not bl.polytope(lines).vertices
    with pytest.raises(ValueError, match="field does not apply"):
        hitsub.loop_bound(lines)


@pytest.mark.parametrize(
    "convert",
    [
        entrywise(lambda entry: flint.nmod(entry, 2)),
        entrywise(lambda entry: flint.nmod(entry, 2) if entry else 0.0),
        entrywise(flint.fmpz_mod_ctx(2)),
        entrywise(flint.fq_default_ctx(2, 1)),
        entrywise(sympy.polys.domains.modularinteger.ModularIntegerFactory(2, sympy.ZZ, True, None)),
        lambda rows: flint.nmod_mat(rows, 2),
        lambda rows: flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(2)),
        lambda rows: DomainMatrix.from_list(rows, sympy.GF(2)),
    ],
)
def test_residues_keep_their_field(convert):
    assert_keeps_its_field(convert(TRIANGLE))
    assert type(hitsub.matroid_parity([convert(plane) for plane in PLANES]).value) is Fraction


def test_fields_do_not_mix():
    with pytest.raises(ValueError, match=r"S_list\[1\]\[0, 0\] is over GF\(3\), but earlier entries are over GF\(2\)"):
        hitsub.solve([[flint.nmod(1, 2), 0], [flint.nmod(1, 3), 0]])
    with pytest.raises(ValueError, match=r"S_list\[0\]\[1, 0\] is 0.5"):
        hitsub.solve([[flint.nmod(1, 3), 0.5]])
    with pytest.raises(TypeError, match=r"weights has entries in GF\(3\)"):
        hitsub.solve([[1, 0]], weights=[flint.nmod(1, 3)], field=3)
    assert hitsub.solve(TRIANGLE, field=sympy.GF(2)).value == 2


def test_galois():
    import galois

    two, four = galois.GF2, galois.GF(4, compile="python-calculate")
    for lines in (two(TRIANGLE), list(two(TRIANGLE)), [[row] for row in two(TRIANGLE)[:, :, None]]):
        assert_keeps_its_field(lines)
    assert_keeps_its_field([[two(entry) if entry else 0 for entry in row] for row in TRIANGLE])
    assert hitsub.solve(TRIANGLE, field=two).value == 2
    with pytest.raises(ValueError, match=r"has entries in GF\(4\), but field is 2"):
        hitsub.solve(four([[1, 2], [2, 3]]), field=2)
    with pytest.raises(TypeError, match=r"weights has entries in GF\(2\)"):
        hitsub.solve(TRIANGLE, weights=two([1, 1, 0]))


def test_the_labels_of_coordinates_are_aligned():
    one_line = [pd.DataFrame([1, 2, 3], index=list("xyz")), pd.Series([3, 2, 1], index=list("zyx"))]
    assert hitsub.verify(one_line, hitsub.solve(one_line)).upper == pytest.approx(1)
    assert hitsub.solve([pd.Series([1, 2, 3]), pd.Series([1, 2, 3])[::-1]]).value == pytest.approx(1)
    assert hitsub.solve([pd.Series([1, 2, 3]), *one_line, [1, 2, 3]]).value == pytest.approx(1)
    one_map = [pd.DataFrame({"i": [1], "j": [2]}), pd.DataFrame({"j": [2], "i": [1]})]
    assert bl.find_exponents(one_map).empty
    assert bl.find_exponents(
        [[pd.Series({"i": 1, "j": 2, "k": 0}), pd.Series({"k": 1, "j": 0, "i": 0})], [1, 2, 5]]
    ).empty
    for other in ("xyw", "xxy"):
        with doubtful(r"S_list\[0\] and S_list\[1\] do not match"):
            result = hitsub.solve([one_line[0], pd.Series([1, 2, 3], index=list(other))])
        assert result.value == pytest.approx(1)


def test_the_labels_of_subspaces_are_aligned():
    lines = pd.DataFrame([[1, 0], [1, 0], [0, 1]], index=list("abc"))
    weights = pd.Series({"c": 1, "a": 5, "b": 3})
    longer = pd.Series({"z": 9, **weights})
    for given in (weights, weights.to_dict(), weights.to_frame(), weights.to_frame().T, longer, pd.Series([5, 3, 1])):
        assert hitsub.solve(lines, weights=given).value == pytest.approx(6)
    assert hitsub.solve(lines, capacities=pd.Series({"c": 0, "b": 1, "a": 1})).value == pytest.approx(1)
    maps = pd.Series({"f": [[1, 0]], "g": [[2, 0]], "h": [[0, 1]]})
    assert bl.membership(maps, pd.Series({"h": 1, "f": 0.5, "g": 0.5}))
    planes = pd.Series(PLANES, index=list("abc"))
    assert hitsub.matroid_parity(planes, pd.Series({"c": 9, "a": 1, "b": 1})).x.tolist() == [0, 0, 1]
    with pytest.raises(ValueError, match=r"weights\['a'\] is -5"):
        hitsub.solve(lines, weights=weights * [1, -1, 1])
    with pytest.raises(ValueError, match="weights has shape"):
        hitsub.solve(lines.reset_index(drop=True), weights=pd.Series([1, 2, 3, 4]))


def test_labels_that_settle_nothing_leave_the_order_given():
    lines = pd.DataFrame([[1, 0], [1, 0], [0, 1]], index=list("abc"))
    with doubtful("labels of weights do not match") as caught:
        assert hitsub.solve(lines, weights=pd.Series({"c": 1, "a": 5, "z": 3})).value == pytest.approx(8)
    assert caught[0].filename == __file__
    with doubtful("out of order"):
        assert hitsub.solve(lines.to_numpy(), weights=pd.Series([3, 5, 1])[::-1]).value == pytest.approx(8)


def test_single_precision_keeps_its_tolerance_in_any_container():
    singles = np.float32([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]])
    frame = pd.DataFrame(singles)
    short = sympy.Matrix(3, 3, lambda i, j: sympy.Rational(3 * i + j + 1, 10)).evalf(6)
    for given in (frame.convert_dtypes(), frame.astype({0: float}), [[*row, Fraction(0)] for row in singles], short):
        assert hitsub.solve(given).value == pytest.approx(2)


def test_sparse_projectors_stay_sparse():
    n = 20_000
    projectors = [sparse.csc_array(([1.0, 1.0], (axes, axes)), shape=(n, n)) for axes in ([0, 1], [1, 2])]
    stored_zeros = sparse.csr_array((np.arange(n) == 5, (np.arange(n), np.arange(n))))
    for options in ({}, {"field": 2}):
        given = [*projectors, stored_zeros, []]
        assert hitsub.verify(given, hitsub.solve(given, capacities=1, **options)).upper == pytest.approx(3)
    assert hitsub.solve(projectors[0], capacities=1).value == pytest.approx(n)
    assert hitsub.solve(TRIANGLE, weights=sparse.csr_array([[0, 2, 0]])).value == pytest.approx(2)
    with pytest.raises(ValueError, match=r"maps\[0\] has 2 rows but rank 1"):
        bl.find_exponents([sparse.csr_array([[1, 0], [0, 0]])])
