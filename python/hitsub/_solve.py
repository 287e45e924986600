"""The packing LP itself."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from ._call import Call
from ._files import from_document
from ._input import read_family, read_list
from ._numbers import Array, frozen
from ._options import Options
from ._outcome import Progress, Status
from ._result import Chain, Record, Result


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

    def floats(name: str) -> Array:
        return call.floats(prefix + name)

    def numbers(name: str) -> Array:
        array = call.vector(prefix + name) if exact else frozen(floats(name)[0])
        assert array is not None
        return array

    proof: dict[str, Any] | str
    if exact:
        proof = call.text(prefix + "proof")
    elif (order := call.fields.doubles(prefix + "order")) is not None:
        proof = {"kind": "coordinate", "order": order[0].astype(np.intp)}
    else:
        proof = {"kind": "float", "tol": floats("tol").item(), "frame": floats("frame"), "moved": floats("moved")}
        proof |= {name: floats(name)[0] for name in ("units", "scalings")}
        proof |= {name: floats(name)[0].astype(np.intp) for name in ("ranks", "jumps")}
    field = "GF" if prime else "Q" if exact else "C" if family.vectors.dtype == complex else "R"
    dims = [int(d) for d in floats("dims")[0].tolist()]
    record = Record(family, field, prime, numbers("weights"), numbers("capacities"), floats("eps").item(), dims, proof)
    return Result(
        status=Status(call.text(prefix + "status")) if prefix else call.status,
        message=call.text(prefix + "message") if prefix else call.message,
        lower=numbers("lower").item(),
        upper=numbers("upper").item(),
        x=numbers("x"),
        hitting=Chain(record, numbers("multipliers")),
        y=numbers("y"),
        residual=floats("residual").item(),
        history=tuple(Progress(int(row[0]), *row[1:]) for row in floats("history").tolist()),
        _record=record,
    )
