"""An exact proof with eps > 0 is shown in floats."""

import json
import math
import pickle
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import hitsub

PLANES = [[["1/3", 0], [0, 1], [0, 0]], [[10**30, 0], [0, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
LINES = [[3, 4, 0], [6, 8, 0], [1, 1, 1]]


def with_eps(exact, folder):
    exact.save(folder / "exact.json")
    document = json.loads((folder / "exact.json").read_text())
    document["answer"]["eps"] = 1e-6
    (folder / "rounded.json").write_text(json.dumps(document))
    return hitsub.load(folder / "rounded.json"), document


def test_its_fields_are_floats_and_its_file_is_exact(tmp_path):
    loaded, document = with_eps(hitsub.solve(PLANES, exact=True), tmp_path)
    for result in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert result == loaded != hitsub.load(tmp_path / "exact.json")
        assert repr(result) == "Result(value=1.5, gap=0, status='optimal')" and result.residual == 0
        arrays = [result.x, result.y, result.weights, result.capacities, *result.subspaces, result.hitting[0][1]]
        assert {array.dtype for array in arrays} == {np.dtype(float)}
        assert {type(result.lower), type(result.upper), type(result.hitting[0][0])} == {float}
        assert result.subspaces[0][0, 0] == 1 / 3
        assert hitsub.verify(PLANES, result) == hitsub.verify(result)
        result.save(tmp_path / "again.json")
        assert json.loads((tmp_path / "again.json").read_text()) == document


def test_bases_have_length_1(tmp_path):
    result, _ = with_eps(hitsub.solve(LINES, weights=[3, 3, 1], exact=True), tmp_path)
    assert abs(result.hitting[0][1][:, 0]) == pytest.approx([0.6, 0.8, 0])
    assert np.linalg.norm(result.hitting[-1][1], axis=0) == pytest.approx(1)
    result, _ = with_eps(hitsub.solve([[10**400, 1]], exact=True), tmp_path)
    assert abs(result.hitting[0][1][:, 0]).tolist() == [1, 0]
    result, _ = with_eps(hitsub.solve([[0, 1]], exact=True), tmp_path)
    assert result.hitting[0][1].dtype == float and hitsub.verify([[0, 1]], result)


@pytest.mark.parametrize(
    ("weights", "lower", "upper"),
    [
        ([1, 1, 1], 2, 2),
        ([1, 1, Fraction(1, 2**60)], 1, 1 + 2**-52),
        ([0, 0, "1/3"], 1 / 3 - 4 * math.ulp(1 / 3), 1 / 3 + 5 * math.ulp(1 / 3)),
        ([2**1023, 0, 2**1023], sys.float_info.max, math.inf),
    ],
)
def test_bounds_are_rounded_outwards(weights, lower, upper, tmp_path):
    result, _ = with_eps(hitsub.solve(LINES, weights=weights, exact=True), tmp_path)
    assert (result.lower, result.upper, result.status) == (lower, upper, "optimal")
    assert hitsub.verify(LINES, result).upper == upper


def test_verify_checks_the_proof_and_the_roundings(tmp_path):
    result, _ = with_eps(hitsub.solve(LINES, weights=[3, 2, 1], exact=True), tmp_path)
    (multiplier, basis), *rest = result.hitting
    for name, changes in {
        "lower": {"lower": math.nextafter(result.lower, 9)},
        "upper": {"upper": math.nextafter(result.upper, 0)},
        "x": {"x": result.x + 1e-9},
        "y": {"y": result.y + 1},
        "multipliers": {"hitting": [(multiplier / 2, basis), *rest]},
        "basis": {"hitting": [(multiplier, basis[::-1]), *rest]},
    }.items():
        with pytest.raises(hitsub.VerificationError, match=name):
            hitsub.verify(LINES, replace(result, **changes))
    for near, reason in (([6 * 10**20, 8 * 10**20 + 1, 0], "not hit"), ([0.6, 0.8, 0], "exact subspaces")):
        with pytest.raises(hitsub.VerificationError, match=reason):
            hitsub.verify([LINES[0], near, LINES[2]], result)
