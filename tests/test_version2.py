"""The proofs that version 2 of the format adds: modular packings, witnesses and mixtures."""

import json
import random
from fractions import Fraction

import pytest
from support import ROOT
from test_files import assert_no_false_claim_is_accepted

import hitsub
from hitsub import checker

# These files are never to change: every later release must read them.
FILES = {"modular": Fraction(152, 3), "mixture": Fraction(3, 2), "modular-mixture": Fraction(3, 2)}


def golden(name, version=2):
    return ROOT / "tests" / f"version{version}" / f"{name}.json"


@pytest.mark.parametrize(("name", "value"), FILES.items())
def test_version_2_opens_whole(name, value, tmp_path):
    result = hitsub.load(golden(name))
    assert result.success and result.value == value
    hitsub.verify(result.subspaces, result)
    result.save(tmp_path / "again.json")
    assert checker.read(tmp_path / "again.json") == checker.read(golden(name))


@pytest.mark.parametrize("name", FILES)
def test_version_1_holds_none_of_them(name):
    with pytest.raises(checker.Invalid, match="does not suit"):
        checker.check(checker.read(golden(name)) | {"version": 1})


@pytest.mark.parametrize(("name", "version"), [*((name, 2) for name in FILES), ("scaling", 1)])
def test_no_altered_proof_supports_a_bound_beyond_the_optimum(name, version):
    rng, original = random.Random(name), checker.read(golden(name, version))
    assert_no_false_claim_is_accepted(original, original["problem"]["weights"], 100, rng, lift_capacities=True)


def a_witness(proof):
    """The latest of the subspace that has the most."""
    witnesses = max(proof["witnesses"], key=len)
    return witnesses, max(witnesses, key=lambda witness: witness["step"])


def repeat_a_witness(proof):
    witnesses, latest = a_witness(proof)
    witnesses.append(latest)


def move_a_witness_forward(proof):
    a_witness(proof)[1]["step"] -= 1


def drop_the_witnesses(proof):
    proof["witnesses"] = [[] for _ in proof["witnesses"]]


def repeat_a_row_of_the_modular_frame(proof):
    proof["reduction"]["frame"][0] = proof["reduction"]["frame"][1]


def change_the_prime_of_a_blow_up(proof):
    proof["blocks"][0]["prime"] = str(2**31 - 1)


def add_a_part_with_a_negative_weight(proof):
    parts = proof["blocks"][0]["parts"]
    parts += [parts[0] | {"weight": "-1"}, parts[0] | {"weight": "1"}]


def count_a_part_twice(proof):
    proof["blocks"][0]["parts"] *= 2


def clear_a_vector_in_a_part(proof):
    lists = max((lists for part in proof["blocks"][0]["parts"] for lists in part["vectors"]), key=len)
    lists[0] = [0] * len(lists[0])


@pytest.mark.parametrize(
    ("name", "spoil", "reason"),
    [
        ("modular", repeat_a_witness, "witnesses of a subspace are dependent"),
        ("modular", move_a_witness_forward, "outside its step"),
        ("modular", drop_the_witnesses, "not hit enough"),
        ("modular", repeat_a_row_of_the_modular_frame, "modular frame is singular"),
        ("modular", change_the_prime_of_a_blow_up, "another field"),
        ("mixture", add_a_part_with_a_negative_weight, "negative"),
        ("mixture", count_a_part_twice, "falls short"),
        ("mixture", clear_a_vector_in_a_part, "singular"),
    ],
)
def test_each_condition_is_checked(name, spoil, reason):
    document = checker.read(golden(name))
    spoil(document["proof"])
    with pytest.raises(checker.Invalid, match=reason):
        checker.check(document)


def test_the_witnesses_are_optional():
    document = checker.read(golden("modular"))
    del document["proof"]["witnesses"]
    assert checker.check(document).startswith("tau* = 152/3,")


def test_a_prime_may_not_hide_a_dimension():
    """Modulo the prime the plane becomes a line, and then its share and that of the other line would fit."""
    document = json.loads(golden("modular").read_text(encoding="ascii"))
    axes = [["1", "0"], ["0", "1"]]
    document["problem"] |= {"dimension": 2, "subspaces": [[["1", "0"], ["1", "7"]], axes[1:]]}
    document["problem"] |= {"weights": ["1", "1"], "capacities": ["1", "1"]}
    document["answer"] |= {"x": ["1", "1"], "y": ["0", "0"], "dims": [2], "multipliers": ["1"]}
    document["answer"] |= {"lower": "2", "upper": "2"}
    reduction = {"prime": "7", "dims": [1, 2], "frame": [[1, 0], [0, 1]]}
    blocks = [{"kind": "count"}] * 2
    document["proof"] = {"kind": "modular", "basis": axes, "frame": axes, "reduction": reduction, "blocks": blocks}
    with pytest.raises(checker.Invalid, match="loses a dimension"):
        checker.check(document)


def test_only_version_2_allows_the_larger_blow_ups_modulo_2():
    n, size = 64, 65
    identity = [[int(i == j) for j in range(size)] for i in range(size)]
    block = {"prime": "2", "size": size, "subspaces": [0], "vectors": [identity]}
    pieces = [(0, Fraction(1), [row[:n] for row in identity[:n]])]
    assert checker.blown_up(block, pieces, n, 2, 2) == [1]
    with pytest.raises(checker.Invalid, match="out of range"):
        checker.blown_up(block, pieces, n, 2, 1)


@pytest.mark.parametrize("digits", [1, 639, 640, 641, 5000])
def test_long_numbers_are_read_exactly(digits):
    assert checker.number("-" + "9" * digits + "/1" + "0" * digits) == Fraction(1 - 10**digits, 10**digits)
