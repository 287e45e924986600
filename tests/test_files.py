"""Proof files: saving, loading, the command line, and the checker under mutation."""

import contextlib
import copy
import json
import os
import pickle
import random
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import families
import numpy as np
import pytest
from scipy.optimize import linprog
from support import ROOT, all_subspaces, points_of, solve_instance

import hitsub
from hitsub import checker
from hitsub._files import from_document

# These files are never to change: every later release must read them.
VERSION_1 = {
    "real": 2.5,
    "complex": 1.5,
    "sets": 1.5,
    "rational": Fraction(15, 4),
    "scaling": Fraction(5, 2),
    "rational-sets": Fraction(7, 3),
    "gf2": Fraction(3, 2),
}


def golden(name):
    return ROOT / "tests" / "version1" / f"{name}.json"


def command(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(("name", "value"), VERSION_1.items())
def test_version_1_opens_whole(name, value, tmp_path):
    result = hitsub.load(golden(name))
    assert result.success and result.value == pytest.approx(value, abs=1e-9)
    hitsub.verify(result.subspaces, result)
    result.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(golden(name).read_text())


@pytest.mark.parametrize(
    "options", [{}, {"max_iter": 1}, {"exact": True}, {"exact": True, "time_limit": 0}, {"field": 5}]
)
def test_a_result_survives_a_file_and_a_pickle(options, tmp_path):
    instance = families.triangular(8, 20, 1, weighted=True, capped=True)
    result = solve_instance(instance, **options)
    result.save(tmp_path / "proof.json")
    for back in (hitsub.load(tmp_path / "proof.json"), pickle.loads(pickle.dumps(result))):
        assert back == result and back.history == result.history and back.status is result.status
        assert all(np.array_equal(a, b) for a, b in zip(back.subspaces, instance.subspaces, strict=True))
        assert all(s == t and np.array_equal(a, b) for (s, a), (t, b) in zip(back.hitting, result.hitting, strict=True))
        hitsub.verify(instance.subspaces, back)
    assert result != solve_instance(families.triangular(8, 20, 2), **options)


def test_any_message_is_saved_in_ascii_and_nan_is_refused(tmp_path):
    result = replace(hitsub.solve([[1, 2]]), message='τ* "is", [1]:\0\n\\')
    result.save(tmp_path / "proof.json")
    assert (tmp_path / "proof.json").read_bytes().isascii() and hitsub.load(tmp_path / "proof.json") == result
    with pytest.raises(ValueError, match="x has another"):
        replace(result, x=np.array([np.nan])).save(tmp_path / "proof.json")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "proof.json"
    path.write_text("old")

    def full(_):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no space"):
        hitsub.solve([[1, 2]]).save(path)
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["proof.json"]


def test_the_command_line_and_the_checker_by_itself(tmp_path):
    alone = shutil.copy(checker.__file__, tmp_path)
    for program in (["-m", "hitsub", "verify"], ["-I", "-S", alone]):
        run = command(*program, golden("rational"))
        assert run.returncode == 0 and run.stdout.startswith("Proved: tau* = 15/4")
        (tmp_path / "false.json").write_text(golden("rational").read_text().replace('"15/4"', '"4"'))
        for path, reason in (("false.json", "lower is not"), ("missing.json", "No such file")):
            run = command(*program, tmp_path / path)
            assert run.returncode == 1 and reason in run.stderr and "Traceback" not in run.stderr
    assert "<= tau* <= 2.5" in command("-m", "hitsub", "verify", golden("real")).stdout


@pytest.mark.parametrize("name", ["real", "rational"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_layout_change_nothing(name, encoding, ending, tmp_path):
    text = json.dumps(json.loads(golden(name).read_text()), indent="\t", sort_keys=True).replace("\n", ending)
    (tmp_path / "proof.json").write_bytes(text.encode(encoding))
    assert hitsub.load(tmp_path / "proof.json") == hitsub.load(golden(name))


def test_a_legacy_code_page_is_named_as_the_cause(tmp_path):
    text = golden("rational").read_text().replace('"message": "', '"message": "Lovász ')
    (tmp_path / "proof.json").write_bytes(text.encode("cp1252"))
    with pytest.raises(ValueError, match="encoding is not UTF-8"):
        hitsub.load(tmp_path / "proof.json")


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: "", "not a hitsub proof"),
        (lambda text: "{}", "not a hitsub proof"),
        (lambda text: '{"a":' * 100000, "not JSON"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "version 3"),
        (lambda text: text.replace('"version": 1', '"version": 1, "version": 1'), "repeated"),
        (lambda text: text.replace('"dimension": ', '"dimension": 10000000000000'), "out of range"),
        (lambda text: text.replace('"dimension": ', '"dimension": 10000000'), "length|dims"),
        (lambda text: text.replace('"x": [', '"x": ["1e999999999", '), "length"),
    ],
)
@pytest.mark.parametrize("name", ["real", "rational", "rational-sets"])
def test_bad_files_are_refused_with_the_reason(name, spoil, reason, tmp_path):
    (tmp_path / "bad.json").write_text(spoil(golden(name).read_text()))
    with pytest.raises(ValueError, match=reason):
        hitsub.load(tmp_path / "bad.json")


def leaves(node, path=()):
    if isinstance(node, (dict, list)):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(child, (*path, key))
    if path:
        yield path


def mutate(document, rng, within=(), junk=()):
    """Changes, removes or repeats one part."""
    *path, key = rng.choice([path for path in leaves(document) if path[:-1][: len(within)] == within])
    parent = document
    for step in path:
        parent = parent[step]
    old, choice = parent[key], rng.random()
    if junk and choice < 0.5:
        parent[key] = copy.deepcopy(rng.choice(junk))
    elif isinstance(old, (int, float)):
        parent[key] = old + rng.choice([-1, 1])
    elif isinstance(old, str) and old[-1:].isdigit():
        with contextlib.suppress(ValueError, ZeroDivisionError):
            parent[key] = str(Fraction(old[:50]) + rng.choice([-1, 1, Fraction(1, 2), -Fraction(old[:50])]))
    elif isinstance(parent, list) and choice < 0.8:
        parent.insert(key, copy.deepcopy(old))
    else:
        del parent[key]


def accepted(document):
    try:
        return checker.check(document)
    except checker.Invalid:
        return None


def document_of(result, folder):
    result.save(folder / "proof.json")
    return checker.read(folder / "proof.json")


def assert_no_false_claim_is_accepted(original, weights, trials, rng, lift_capacities=False):
    """The claim is made false, and consistent with x or the multipliers. Then the proof is altered to suit it."""
    for trial in range(trials):
        document = copy.deepcopy(original)
        answer, step = document["answer"], Fraction(1, rng.choice([2, 12, 10**12]))
        answer["status"] = "stalled"
        if trial % 2:
            k = rng.randrange(len(weights))
            answer["x"][k] = str(Fraction(answer["x"][k]) + step)
            answer["lower"] = str(Fraction(answer["lower"]) + step * Fraction(str(weights[k])))
            if lift_capacities and not any(map(Fraction, answer["y"])):  # then they do not limit the optimum
                document["problem"]["capacities"][k] = "2"
        else:
            i = rng.randrange(len(answer["dims"]))
            answer["multipliers"][i] = str(Fraction(answer["multipliers"][i]) - step)
            answer["upper"] = str(Fraction(answer["upper"]) - step * answer["dims"][i])
        for _ in range(3):
            assert not accepted(document)
            mutate(document, rng, ("proof",))


def test_whatever_the_checker_accepts_is_true_by_brute_force(tmp_path):
    """Any part may be altered, the problem too."""
    rng, everything, counts = random.Random(1), list(all_subspaces(4, 2)), [0, 0]
    sizes = [len(x).bit_length() - 1 for x in everything]
    for seed in range(12):
        planes = np.random.default_rng(seed).integers(0, 2, (6, 4, 2))
        original = document_of(
            hitsub.solve(planes, weights=[1, 2, 1, 3, 1, 2], capacities=["3/4"] * 6, field=2), tmp_path
        )
        for _ in range(150):
            document = copy.deepcopy(original)
            mutate(document, rng, rng.choice([("problem",), ("answer",), ("proof",)]))
            counts[bool(accepted(document))] += 1
            if accepted(document) and document["problem"]["prime"] == "2":
                problem, answer = document["problem"], document["answer"]
                points = [points_of(span, 4, 2) for span in problem["subspaces"]]
                meets = [[len(x & s).bit_length() - 1 for s in points] for x in everything]
                c, u = ([float(Fraction(t)) for t in problem[key]] for key in ("weights", "capacities"))
                truth = -linprog(np.negative(c), A_ub=meets, b_ub=sizes, bounds=[(0, cap) for cap in u]).fun
                assert Fraction(answer["lower"]) - 1e-9 <= truth <= Fraction(answer["upper"]) + 1e-9
                assert (np.array(meets) @ [Fraction(t) for t in answer["x"]] <= sizes).all()
    assert min(counts) > 100


@pytest.mark.parametrize("field", [None, 2**31 - 1])
def test_no_altered_proof_supports_a_bound_beyond_the_optimum(field, tmp_path):
    rng, kinds = random.Random(2), set()
    for instance in families.suite(7, 16, 2):
        original = document_of(solve_instance(instance, exact=True, field=field), tmp_path)
        kinds |= {block["kind"] for block in original["proof"]["blocks"]}
        assert_no_false_claim_is_accepted(original, instance.weights, 60, rng)
    assert kinds >= {"count", "blow-up"}


@pytest.mark.parametrize("name", VERSION_1)
def test_fuzzed_files_raise_only_value_errors(name):
    junk = [
        None,
        True,
        -1,
        0,
        10**30,
        1e308,
        float("nan"),
        "",
        "x",
        "1/0",
        "9" * 5000,
        [],
        [[]],
        {},
        [1] * 50,
        "GF",
        "C",
    ]
    rng, original, refused = random.Random(name), checker.read(golden(name)), 0
    for _ in range(500):
        document = copy.deepcopy(original)
        for _ in range(rng.randint(1, 3)):
            mutate(document, rng, junk=junk)
        accepted(document)
        try:
            result = from_document(document)
            hitsub.verify(None, result)
            assert repr(result) and len(list(result.hitting)) <= len(document["answer"]["dims"])
        except ValueError:
            refused += 1
    assert 250 < refused < 500
