"""A result from the fields of a call."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import numpy as np

from .._call import Call
from .._extension import Extension
from .._outcome import Progress, Status
from .document import from_document
from .record import Chain, Record
from .result import Result
from .rounding import round_result

_ALWAYS = ("version", "dims", "eps", "residual", "history")
_NUMBERS = ("lower", "upper", "x", "y", "multipliers", "weights", "capacities")
_FLOAT_PROOF = ("order", "tol", "units", "frame", "moved", "ranks", "jumps", "scalings")


def optional_result(call: Call, prefix: str = "result.") -> Result | None:
    """The packing LP behind an application's answer, if it solved one."""
    x = call.fields.doubles(prefix + "x")
    if x is None:
        return None
    if call.family and x.size == len(call.family.widths) and call.solver != "loop_bound":
        return read_result(call, prefix)
    return _from_its_document(call, prefix)  # its subspaces are not the given ones


def _from_its_document(call: Call, prefix: str) -> Result:
    return from_document(json.loads(call.text(prefix + "document")))


def read_result(call: Call, prefix: str) -> Result:
    """The result whose subspaces are the call's."""
    family, o = call.family, call.options
    assert family
    exact, prime, extension = o.exact, o.field, family.extension
    if o.field and o.modulus:
        extension = Extension.finite(o.field, o.modulus)
        prime = extension.prime

    numbers = call.fields.gather(_ALWAYS if exact else _ALWAYS + _NUMBERS + _FLOAT_PROOF, prefix)
    proof: dict[str, Any] | str
    rounded = not (exact or numbers["order"].size or numbers["frame"].size)  # the library solved exactly, unasked
    if rounded and (extension or family.vectors.dtype == complex):  # only the file has its number field
        return _from_its_document(call, prefix)
    if exact or rounded:
        exact, source = True, prefix + "exact_" * rounded
        numbers |= {name: call.fractions(source + name) for name in _NUMBERS}
        proof = call.text(prefix + "proof")
    elif numbers["order"].size:
        proof = {"kind": "coordinate", "order": numbers["order"].astype(np.intp)}
    else:
        width = numbers["units"].size
        proof = {
            "kind": "float",
            "tol": numbers["tol"].item(),
            "units": numbers["units"],
            "frame": numbers["frame"].reshape(-1, width),
            "moved": numbers["moved"].reshape(-1, width),
            "ranks": numbers["ranks"].astype(np.intp),
            "jumps": numbers["jumps"].astype(np.intp),
            "scalings": numbers["scalings"],
        }
        if numbers["version"].item() > 1:
            proof["blow_ups"] = json.loads(call.text(prefix + "blow_ups"))
    field = "GF" if prime else "Q" if exact else "C" if family.vectors.dtype == complex else "R"
    if extension:
        field += "(t)"
    if not exact:
        family = family.in_floats()
    if family.labels is not None:  # they need not pickle, and a proof file has none
        family = replace(family, labels=None)
    dims = [int(d) for d in numbers["dims"].tolist()]
    eps, version = numbers["eps"].item(), int(numbers["version"].item())
    weights, capacities = numbers["weights"], numbers["capacities"]
    record = Record(family, field, prime, weights, capacities, eps, dims, proof, version, extension)
    result = Result(
        status=Status(call.text(prefix + "status")) if prefix else call.status,
        message=call.text(prefix + "message") if prefix else call.message,
        lower=numbers["lower"].item(),
        upper=numbers["upper"].item(),
        x=numbers["x"],
        hitting=Chain(record, numbers["multipliers"].tolist()),
        y=numbers["y"],
        residual=numbers["residual"].item(),
        history=tuple(Progress(int(row[0]), *row[1:]) for row in numbers["history"].reshape(-1, 4).tolist()),
        _record=record,
    )
    return round_result(result) if rounded else result
