"""Answers that a release pickled open whole. The files in tests/pickles never change.

Each file is a dict. For each kind of answer it has the pickle, the repr that the release gave, and the JSON of the
proof file that the release saved for it, or None.
"""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
from support import ROOT

import hitsub

RELEASES = {path.stem: pickle.loads(path.read_bytes()) for path in sorted(ROOT.glob("tests/pickles/*.pickle"))}


def as_in_the_first_release(answer):
    """The repr of 0.1.0 had no message, and gave an inequality by its fields."""
    if isinstance(answer, hitsub.bl.Inequality):
        return f"Inequality(coefficients={answer.coefficients}, bound={answer.bound})"
    return repr(answer).replace(f", message={getattr(answer, 'message', '')!r}", "")


@pytest.mark.parametrize(("release", "name"), [(release, name) for release in RELEASES for name in RELEASES[release]])
def test_a_released_pickle_opens_whole(release, name, tmp_path):
    data, shown, document = RELEASES[release][name]
    answer = pickle.loads(data)
    assert repr(answer) == repr(pickle.loads(pickle.dumps(answer)))
    assert (as_in_the_first_release if release == "0.1.0" else repr)(answer) == shown
    if isinstance(getattr(answer, "status", None), hitsub.Status):
        assert answer.message in answer._repr_html_().replace("&#x27;", "'")
    if document is None:
        return
    result = getattr(answer, "result", answer)
    assert hitsub.verify(result.subspaces, result).upper == result.upper
    result.save(tmp_path / "proof.json")
    assert json.loads((tmp_path / "proof.json").read_text()) == document
    loaded = hitsub.load(tmp_path / "proof.json")
    assert loaded == result
    for (ours, basis), (theirs, other) in zip(result.hitting, loaded.hitting, strict=True):
        assert ours == theirs and np.array_equal(basis, other)


def test_the_fields_of_released_applications():
    answers = {name: pickle.loads(data) for kept in RELEASES.values() for name, (data, _, _) in kept.items()}
    assert answers["graph"].cover == dict.fromkeys(range(5), Fraction(1, 2))
    assert answers["exact parity"].x.tolist() == [Fraction(1, 2)] * 3
    assert answers["loops"].exponents == dict.fromkeys("CAB", Fraction(1, 2))
    assert answers["member"] and not answers["non-member"] and answers["no exponents"].empty
    assert answers["polytope"].vertices == [(0, 1, 1), (1, 0, 1), (1, 1, 0)]
    assert repr(answers["polytope"].equations) == "[u0 + u1 + u2 = 2]"
    assert answers["constant"].value == pytest.approx(3**0.5 / 2)
    assert answers["constant"].transform is None and answers["transform"].transform.shape == (2, 2)
    assert answers["packing"].chosen == [2] and answers["exact packing"].upper == 1
    assert [each.exponent for each in answers["statements"].statements] == [Fraction(3, 2), 1]
    assert answers["sets"].plot().axes and answers["labelled sets"].upper == pytest.approx(1)
