"""A result from the JSON of a proof file. docs/format.md is its specification."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import checker
from .._extension import GAUSSIAN, Extension
from .._input import Family, from_sets
from .._numbers import Array, frozen, objects
from .._outcome import Progress, Status
from ..checker import listed, require, whole
from .record import Chain, Record
from .result import Result
from .rounding import round_result


def from_document(document: dict[str, Any]) -> Result:
    try:
        return _read(document["problem"], document["answer"], document["proof"], document["version"])
    except KeyError as error:
        raise ValueError(f"the member {error} is missing from the file") from None
    except (TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"a part of the file is missing or malformed: {error}") from None


def _floats(items: Any, length: int | None, name: str) -> Array:
    require(set(map(type, listed(items, length, name))) <= {int, float}, f"{name} must hold numbers")
    array = np.array(items, dtype=float)
    require(np.isfinite(array).all(), f"{name} must be finite")
    return array


def _rows(items: Any, count: int | None, length: int, name: str) -> Array:
    return np.array([_floats(row, length, f"a row of {name}") for row in listed(items, count, name)]).reshape(
        -1, length
    )


def _read(problem: dict[str, Any], answer: dict[str, Any], proof: dict[str, Any], version: int) -> Result:
    field = problem["field"]
    exact, [n] = field not in ("R", "C"), whole([problem["dimension"]], 1, 2**31, "the dimension")
    require(type(version) is int, "the version is not an integer")
    prime, extension = _read_field(problem, exact, version)
    m = len(listed(problem["weights"], None, "weights"))
    width = n * (extension.width if extension else 2 if field == "C" else 1)
    require(n > 0 and m > 0 and ("sets" in problem) != ("subspaces" in problem), "the problem is empty")

    def numbers(items: Any, length: int, name: str) -> Array:
        return frozen(
            objects(map(checker.number, listed(items, length, name))) if exact else _floats(items, length, name)
        )

    if "sets" in problem:
        sets = [whole(members, None, n, "a set") for members in listed(problem["sets"], m, "sets")]
        family = from_sets(n, [len(members) for members in sets], [axis for members in sets for axis in members])
    else:
        spans = [listed(span, None, "a subspace") for span in listed(problem["subspaces"], m, "subspaces")]
        vectors = np.array([numbers(v, width, "a vector of a subspace") for span in spans for v in span]).reshape(
            -1, width
        )
        family = Family(
            n,
            np.array([len(span) for span in spans], dtype=np.uintp),
            vectors.view(complex) if field == "C" else vectors,
            extension=None if prime else extension,
        )

    dims = whole(answer["dims"], None, n + 1, "dims")
    require(dims and dims[0] > 0 and dims[-1] == n and dims == sorted(set(dims)), "dims does not rise to the dimension")
    eps, residual = _floats([answer["eps"], answer["residual"]], 2, "eps and residual").tolist()
    record = Record(
        family,
        field,
        prime,
        numbers(problem["weights"], m, "weights"),
        numbers(problem["capacities"], m, "capacities"),
        eps,
        dims,
        _read_proof(proof, field, n, width, m, len(dims), version),
        version,
        extension,
    )
    lower, upper = numbers([answer["lower"], answer["upper"]], 2, "the bounds").tolist()
    require(answer["status"] in list(Status), f"the status {answer['status']!r:.40} is not one of {', '.join(Status)}")
    require(isinstance(answer["message"], str), "the message is not a string")
    result = Result(
        status=Status(answer["status"]),
        message=answer["message"],
        lower=lower,
        upper=upper,
        x=numbers(answer["x"], m, "x"),
        hitting=Chain(record, numbers(answer["multipliers"], len(dims), "multipliers").tolist()),
        y=numbers(answer["y"], m, "y"),
        residual=residual,
        history=tuple(Progress(int(row[0]), *row[1:]) for row in _rows(answer["history"], None, 4, "history").tolist()),
        _record=record,
    )
    return round_result(result) if eps > 0 and (field == "Q" or extension == GAUSSIAN) else result


def _read_field(problem: dict[str, Any], exact: bool, version: int) -> tuple[int | None, Extension | None]:
    """The prime and the extension, if there are any."""
    if not exact:
        require("prime" not in problem, "the field is unknown")
        return None, None
    require(problem["field"] in ("Q", "GF", "Q(t)", "GF(t)"), "the field is unknown")
    prime, modulus = checker.field_of(problem, version)
    if not modulus:
        return prime or None, None
    root = complex(*_floats(problem["root"], 2, "the root")) if "root" in problem and not prime else None
    return prime or None, Extension(prime or None, tuple(modulus), root)


def _read_proof(
    proof: dict[str, Any], field: str, n: int, width: int, m: int, steps: int, version: int
) -> dict[str, Any]:
    if proof["kind"] == "coordinate" and field != "Q(t)":
        require(len(set(whole(proof["order"], n, n, "the order"))) == n, "the order repeats an axis")
        return proof
    kinds = ("float",) if field in ("R", "C") else ("exact", "modular") if field in ("Q", "GF") else ("restriction",)
    require(proof["kind"] in kinds, "the kind of proof does not suit the field")
    if proof["kind"] != "float":
        checker.vectors(proof["basis"], n, width, 0, "the basis")
        listed(proof["frame"], n, "the frame")
        packing = proof["packing"] if proof["kind"] == "restriction" else proof
        listed(packing["blocks"], steps if proof["kind"] == "exact" else None, "blocks")
        return proof
    ranks = whole(proof["ranks"], m, width + 1, "ranks")
    read = {
        "kind": "float",
        "tol": _floats([proof["tol"]], 1, "tol").item(),
        "units": _floats(proof["units"], width, "units"),
        "frame": _rows(proof["frame"], width, width, "frame"),
        "moved": _rows(proof["moved"], sum(ranks), width, "moved"),
        "ranks": np.array(ranks, dtype=np.intp),
        "jumps": np.array(whole(proof["jumps"], sum(ranks), steps, "jumps"), dtype=np.intp),
        "scalings": _floats(proof["scalings"], None, "scalings"),
    }
    if version > 1 and "blow_ups" in proof:  # Version 1 ignores a member that it does not know.
        read["blow_ups"] = [_read_blow_up(item, m, steps) for item in listed(proof["blow_ups"], None, "blow_ups")]
    return read


def _read_blow_up(item: dict[str, Any], m: int, steps: int) -> dict[str, Any]:
    [block] = whole([item["block"]], 1, steps, "the block of a blow-up")
    [size] = whole([item["size"]], 1, 2**31, "the size of a blow-up")
    require(size > 0, "the size of a blow-up is 0")
    subspaces = whole(item["subspaces"], None, m, "the subspaces of a blow-up")
    vectors = listed(item["vectors"], len(subspaces), "the vectors of a blow-up")
    return {
        "block": block,
        "size": size,
        "subspaces": subspaces,
        "vectors": [_rows(rows, None, size, "the vectors of a blow-up").tolist() for rows in vectors],
    }
