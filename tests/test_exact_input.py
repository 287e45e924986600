"""The reader loses nothing that is exact, whatever the function and whatever `exact` is."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy

import hitsub
from hitsub import bl
from hitsub._read import Options, read_family, read_list

LONG = 2**60 + 1
with mpmath.workdps(40):
    NEARLY_ONE = [sympy.Float("1.00000000000000000001", 30), 1 + mpmath.mpf(10) ** -30, flint.arb("1 +/- 0.1")]
if np.finfo(np.longdouble).eps < 2**-60:
    NEARLY_ONE.append(1 + np.longdouble(2) ** -60)


def read(item, **options):
    return read_family([item], "S_list", Options(**options))


@pytest.mark.parametrize("entry", NEARLY_ONE)
def test_a_long_float_is_never_rounded_in_silence(entry):
    for lines in ([[entry, 1], [1, 1]], np.array([[entry, 1], [1, 1]])):
        with pytest.raises(ValueError, match=r"S_list\[0\]\[0, 0\] is .*only whole floats"):
            hitsub.solve(lines, exact=True)
        with pytest.warns(hitsub.AmbiguousInputWarning, match=r"S_list\[0\]\[0, 0\] is not an exact integer"):
            hitsub.solve(lines)
    with pytest.raises(ValueError, match=r"weights\[0\] is .*only whole floats"):
        hitsub.solve([[1]], weights=[entry], exact=True)


@pytest.mark.parametrize(
    "item",
    [
        [LONG, 1],
        [LONG, 1.0],
        (np.int64(LONG), np.float32(1)),
        [np.array([LONG]), np.array([1.0])],
        np.array([LONG, 1], dtype=np.uint64),
        [str(LONG), 1.0],
        [Decimal(LONG), True],
        [sympy.Float(LONG, 30), flint.fmpz(1)],
        pd.DataFrame({"a": [LONG, 1], "b": [0.0, 0.0]}),
        pd.DataFrame({"a": [LONG, 1], "b": [0, 0]}).convert_dtypes(),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_a_long_integer_reaches_the_library_whole(item, exact):
    family = read(item, exact=exact)
    assert family.vectors.dtype == object and family.vectors[0].tolist() == [LONG, 1] and family.is_exact()
    if np.ndim(item) == 1:
        pair = read_family([[1], [1]], "S_list", Options())
        assert read_list(item, "weights", pair, Options(exact=exact)).tolist() == [LONG, 1]


@pytest.mark.parametrize(
    ("item", "kind", "precision", "exact"),
    [
        ([2**45 - 1, -3.0], float, 0, True),
        ([-(2**45), 3], object, 0, True),
        (["1/3", 2.0], object, 0, True),
        (["4/2", sympy.Integer(3)], float, 0, True),
        (np.float32([1, 2]), float, 0, True),
        (["1/3", 0.1], float, 0, False),  # numpy would make the string "0.1" of it
        ([Fraction(1, 3), 1e20], float, 0, False),
        ([LONG, 0.5], float, 0, False),
        ([1e200, 1], float, 0, False),
        ([mpmath.mpf(2) ** 60, 1], float, 0, False),
        (np.float32([1e6, 2]), float, 2**-23, False),
        (np.longdouble([1, 1]) / 3, float, 0, False),
        ([Fraction(1, 3), 1j], complex, 0, False),
    ],
)
def test_what_reaches_the_library(item, kind, precision, exact):
    family = read(item)
    assert (family.vectors.dtype, family.precision, family.is_exact(), family.doubt) == (kind, precision, exact, "")


def test_exact_takes_a_whole_float_as_the_integer_that_it_stores():
    for large in (1e23, mpmath.mpf(1e23), np.longdouble(1e23)):
        assert hitsub.solve([[large, 1], [str(int(1e23)), 1], [10**23, 1]], weights=[2, 2, 1], exact=True).value == 3


def test_a_result_has_subspaces_of_its_own_kind():
    lines = [["1/3", 1], [2, 1]]
    result = hitsub.solve(lines, 1e6, weights=["1/3", 2**50])
    assert result.subspaces[0].tolist() == [[1 / 3], [1]] and result.weights.tolist() == [1 / 3, 2.0**50]
    assert result.subspaces[0].dtype == result.weights.dtype == float and hitsub.verify(lines, result)
    assert type(hitsub.solve([[1, 2]], exact=True).subspaces[0][0, 0]) is Fraction
    assert type(hitsub.set_packing([[1]], exact=True).result.subspaces[0][0, 0]) is Fraction
    assert type(hitsub.solve([[1, 2]], field=3).subspaces[0][0, 0]) is int


def test_bases_are_exact_where_the_maps_are():
    huge = [[[10**400, 0]], [[1, -1]], [[0, 1]]]
    for maps, options, kind in ((huge, {}, object), ([[[0.5, 0]], *huge[1:]], {}, float)):
        assert bl.polytope(iter(maps), **options).equations[0].subspace.dtype == kind
        assert bl.constant(iter(maps), iter(["3/2", "1/4", "1/4"]), **options).witness.dtype == kind
    young = [[[1, 0]], *huge[1:]]
    assert bl.polytope(young, tol=1e-6).equations[0].subspace.dtype == float
    assert bl.constant(young, [1.5, 0.25, 0.25]).witness.dtype == float


def test_fractions_get_no_false_warning():
    assert hitsub.solve([[["1/2", 1, 2], [0, 0, 0]], [[0, 0, 0], ["1/2", 1, 2]]], exact=True).value == 2
    with pytest.warns(hitsub.AmbiguousInputWarning, match="transpose"):
        hitsub.solve([[["1/2", 1, 2], [10**400, 0, 0]]], exact=True)


def test_very_long_numbers_have_a_repr():
    result = hitsub.solve([[1, 0], [1, 1]], weights=[10**5000, 1], exact=True)
    assert "a very long number" in repr(result.hitting) and "a very long number" in repr(hitsub.verify(result))
