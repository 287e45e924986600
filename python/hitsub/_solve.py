"""The packing LP itself."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from ._call import Call
from ._files import from_document
from ._input import read_family, read_list
from ._options import Options
from ._outcome import Progress, Status
from ._result import Chain, Record, Result

_ALWAYS = ("dims", "eps", "residual", "history")
_NUMBERS = ("lower", "upper", "x", "y", "multipliers", "weights", "capacities")
_FLOAT_PROOF = ("order", "tol", "units", "frame", "moved", "ranks", "jumps", "scalings")


def solve(
    S_list: Any,
    eps: float = 1e-6,
    *,
    weights: Any = None,
    capacities: Any = None,
    method: str = "auto",
    exact: bool = False,
    field: int | None = None,
    tol: float | None = None,
    time_limit: float | None = None,
    max_iter: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: bool | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Result:
    """Solve the fractional subspace packing LP, and its dual, the fractional hitting subspace problem.

    ::

        maximise    sum c_k x_k
        subject to  sum x_k dim(S_k & X) <= dim X  for every subspace X,    0 <= x <= u

    Parameters
    ----------
    S_list
        The subspaces, each an n x r matrix whose columns span it. A vector is a line.
    eps
        The additive gap at which a run in floats stops.
    weights, capacities
        c >= 0, and u in [0, 1]. Both default to 1.
    method
        "auto", "refine", or "subgradient" for the paper's method.
    exact
        Work over Q, on ints, Fractions, strings such as "2/3", sympy matrices and whole floats.
    field
        Work over GF(p), for a prime p below 2**62.
    tol
        The sine that counts as zero in floats. The default is 1e-9, or 1e-4 for float32.
    time_limit, max_iter
        End the run early, in seconds or iterations, with the bounds so far.
    threads
        The most cores to use. The result does not depend on it.
    seed
        Of the random choices in exact arithmetic.
    progress
        Show a progress bar. By default, long interactive runs do if tqdm is installed.
    callback
        Called with a `Progress` after each iteration, on another thread. Return True to stop.

    Examples
    --------
    >>> import hitsub
    >>> planes = [[[1, 0], [0, 1], [0, 0]], [[1, 0], [0, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
    >>> hitsub.solve(planes, exact=True).value
    Fraction(3, 2)
    """
    options = Options(eps, method, exact, field, tol, time_limit, max_iter, threads, seed, progress, callback)
    family = read_family(S_list, "S_list", exact=options.exact, signs_only=field is not None)
    m = len(family.widths)
    call = Call(
        "solve",
        family,
        "S_list",
        options,
        weights=read_list(weights, "weights", m, exact=options.exact),
        capacities=read_list(capacities, "capacities", m, exact=options.exact),
    )
    return read_result(call, "")


def optional_result(call: Call, prefix: str = "result.") -> Result | None:
    """The packing LP behind an application's answer, if it solved one."""
    x = call.fields.doubles(prefix + "x")
    if x is None:
        return None
    if call.family and x.size == len(call.family.widths) and call.solver != "loop_bound":
        return read_result(call, prefix)
    return from_document(json.loads(call.text(prefix + "document")))  # its subspaces are not the given ones


def read_result(call: Call, prefix: str) -> Result:
    """The result whose subspaces are the call's."""
    family, exact, prime = call.family, call.options.exact, call.options.field
    assert family

    numbers = call.fields.gather(_ALWAYS if exact else _ALWAYS + _NUMBERS + _FLOAT_PROOF, prefix)
    proof: dict[str, Any] | str
    if exact:
        numbers |= {name: call.fractions(prefix + name) for name in _NUMBERS}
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
    field = "GF" if prime else "Q" if exact else "C" if family.vectors.dtype == complex else "R"
    dims = [int(d) for d in numbers["dims"].tolist()]
    record = Record(family, field, prime, numbers["weights"], numbers["capacities"], numbers["eps"].item(), dims, proof)
    return Result(
        status=Status(call.text(prefix + "status")) if prefix else call.status,
        message=call.text(prefix + "message") if prefix else call.message,
        lower=numbers["lower"].item(),
        upper=numbers["upper"].item(),
        x=numbers["x"],
        hitting=Chain(record, numbers["multipliers"]),
        y=numbers["y"],
        residual=numbers["residual"].item(),
        history=tuple(Progress(int(row[0]), *row[1:]) for row in numbers["history"].reshape(-1, 4).tolist()),
        _record=record,
    )
