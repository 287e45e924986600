"""Proof files over GF(p^k) and number fields: old ones open, and the checker accepts nothing false."""

import copy
import itertools
import json
import random
from fractions import Fraction

import extensions
import numpy as np
import pytest
import sympy
from extensions import CUBIC, GF4, GF9, GOLDEN
from scipy.optimize import linprog
from support import ROOT, run, solve_instance
from test_files import accepted, assert_no_false_claim_is_accepted, document_of, mutate

import hitsub
from hitsub import checker
from hitsub._result import from_document

# These files are never to change: every later release must read them.
GOLDEN_FILES = {
    "gf9": Fraction(9, 2),
    "gf4-sets": Fraction(3, 2),
    "sqrt5": Fraction(9, 2),
    "cubic-modular": Fraction(9, 2),
    "gaussian-in-floats": 4.0,
}


def golden(name):
    return ROOT / "tests" / "version2" / f"{name}.json"


@pytest.mark.parametrize(("name", "value"), GOLDEN_FILES.items())
def test_old_files_open_whole(name, value, tmp_path):
    result = hitsub.load(golden(name))
    assert result.success and result.value == value and type(result.value) is type(value)
    hitsub.verify(result.subspaces, result)
    result.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(golden(name).read_text())
    with pytest.raises(checker.Invalid, match="version 1 has no such field"):
        checker.check(checker.read(golden(name)) | {"version": 1})


def test_a_c_client_and_the_files_that_it_saves(compile_c, tmp_path):
    # The first step is the line (1, t), and the witness is its annihilator (1, -1/t).
    shown = {
        "finite": ("1 2\n0 1", "1 3"),
        "algebraic": ("1 0 0 1\n0 0 1 0", "5 0 0 -1"),
        "complex": ("1 0 0 1\n0 0 1 0", "1 0 0 1"),
    }
    expected = [
        f"upper: 4\nbasis: {basis}\nwitness: {line}\nchosen: 0 2\nempty: 0\nvertices: 0 1 1\n1 0 1\n"
        for basis, line in shown.values()
    ]
    assert run(compile_c(ROOT / "tests" / "c" / "fields.c"), cwd=tmp_path) == "".join(expected) + "value: 1\n"
    for name in shown:
        result = hitsub.load(tmp_path / f"{name}.json")
        assert hitsub.verify(result.subspaces, result).upper == 4


@pytest.mark.parametrize(("p", "degree"), [(2, 2), (2, 4), (2, 6), (3, 3), (5, 2)])
def test_the_checker_knows_which_moduli_are_irreducible(p, degree):
    for lower in itertools.product(range(p), repeat=degree):
        problem = {"field": "GF(t)", "prime": str(p), "modulus": [*map(str, lower), "1"]}
        if sympy.Poly([1, *lower[::-1]], sympy.Dummy(), modulus=p).is_irreducible:
            assert checker.field_of(problem, 2) == (p, [*lower, 1])
        else:
            with pytest.raises(checker.Invalid, match="reducible"):
                checker.field_of(problem, 2)


def test_a_reducible_modulus_over_q_proves_only_what_holds_at_each_root(tmp_path):
    """For t^2 = 1, the lines (1, t) and (1, 1) are one line at one root, and two at the other."""
    two = document_of(hitsub.solve([[1, sympy.I], [1, 1]], exact=True), tmp_path)
    axes = np.eye(4, dtype=int).astype(str).tolist()
    block = {"kind": "blow-up", "prime": "101", "size": 1, "subspaces": [0, 1], "vectors": [[[1]], [[1]]]}
    two["proof"]["packing"] = {"dims": [4], "basis": axes, "frame": axes, "blocks": [block]}
    for modulus, holds in ((["-1", "0", "1"], False), (["1", "-2", "1"], False), (["-4", "0", "1"], True)):
        two["problem"]["modulus"] = modulus
        assert bool(accepted(two)) == holds

    # The vector (t - 1, 0) is zero at one root. Over Q, its multiples have the dimension 1.
    one = document_of(hitsub.solve([[sympy.I - 1, 0]], exact=True), tmp_path)
    one["problem"]["modulus"] = ["-1", "0", "1"]
    with pytest.raises(checker.Invalid, match="reducible"):
        checker.check(one)


def test_whatever_the_checker_accepts_is_true_by_brute_force(tmp_path):
    """Any part may be altered, the problem too."""
    rng, everything, counts, known = random.Random(1), list(GF4.subspaces(3)), [0, 0], {}
    sizes = [X.shape[1] for X in everything]

    def meets(span):
        if repr(span) not in known:
            known[repr(span)] = [GF4.meet(np.array(span, dtype=int).reshape(-1, 3).T, X) for X in everything]
        return known[repr(span)]

    for seed in range(8):
        entries = np.random.default_rng(seed).integers(0, 4, (5, 3, 2)) * [[1, 1], [1, 1], [0, seed % 2]]
        spans = [span[:, : 1 + k % 2] for k, span in enumerate(entries)]
        result = hitsub.solve(spans, weights=[1, 2, 1, 3, 2], capacities="3/4", **GF4.options)
        original = document_of(result, tmp_path)
        for _ in range(150):
            document = copy.deepcopy(original)
            mutate(document, rng, rng.choice([("problem",), ("answer",), ("proof",)]))
            counts[bool(statement := accepted(document))] += 1
            if statement:
                problem, answer = document["problem"], document["answer"]
                assert "GF(4)^3" in statement and statement.endswith("t^2 + t + 1")
                table = np.array([meets(span) for span in problem["subspaces"]]).T
                c, u = ([float(Fraction(t)) for t in problem[key]] for key in ("weights", "capacities"))
                truth = -linprog(np.negative(c), A_ub=table, b_ub=sizes, bounds=[(0, cap) for cap in u]).fun
                assert Fraction(answer["lower"]) - 1e-9 <= truth <= Fraction(answer["upper"]) + 1e-9
                assert (table @ [Fraction(t) for t in answer["x"]] <= sizes).all()
    assert min(counts) > 100


@pytest.mark.parametrize(("field", "method"), [(GF9, "auto"), (GOLDEN, "auto"), (CUBIC, "subgradient")], ids=str)
def test_no_altered_proof_supports_a_bound_beyond_the_optimum(field, method, tmp_path):
    rng = random.Random(2)
    for instance in itertools.islice(extensions.suite(field, 4, 6, 2), 1, None, 2):
        original = document_of(solve_instance(instance, method=method, **field.options), tmp_path)
        assert accepted(original)
        assert_no_false_claim_is_accepted(original, instance.weights, 30, rng)


@pytest.mark.parametrize("name", GOLDEN_FILES)
def test_fuzzed_files_raise_only_value_errors(name):
    junk = [None, True, -1, 10**30, float("nan"), "", "1/0", "1/2", "9" * 5000, [], [[]], {}, "GF(t)", "Q(t)", "Q", "C"]
    rng, original, refused = random.Random(name), checker.read(golden(name)), 0
    for _ in range(100):
        document = copy.deepcopy(original)
        for _ in range(rng.randint(1, 3)):
            mutate(document, rng, rng.choice([(), ("problem",), ("problem", "modulus")]), junk)
            if not isinstance(document.get("problem"), dict) or not isinstance(
                document["problem"].get("modulus"), list
            ):
                break
        accepted(document)
        try:
            result = from_document(document)
            hitsub.verify(None, result)
            assert repr(result) and len(list(result.hitting)) <= len(document["answer"]["dims"])
        except ValueError:
            refused += 1
    assert 50 < refused < 100
