"""The packing LP itself."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._call import Call
from ._outcome import Progress
from ._read import Options, read_family, read_list
from ._result import Result, read_result


def solve(
    S_list: Any,
    eps: float = 1e-6,
    *,
    weights: Any = None,
    capacities: Any = None,
    method: str = "auto",
    exact: bool = False,
    field: int | None = None,
    modulus: int | None = None,
    tol: float | None = None,
    time_limit: float | None = None,
    max_iter: int | None = None,
    threads: int | None = None,
    seed: int | None = 0,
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
        Work over Q, on ints, Fractions, strings such as "2/3", sympy matrices and whole floats. With
        algebraic numbers of sympy, or complex numbers whose parts are whole, work over the field that they
        generate, whose degree may be up to 16.
    field
        Work over the finite field with so many elements: a prime p or a power p**k, below 2**62.
        Entries that belong to such a field, as those of a galois array do, need no `field`.
    modulus
        For a power p**k, the irreducible polynomial of degree k, as the integer that has its coefficients as
        digits in base p: 19 is t**4 + t + 1 over GF(2). Each entry is an integer below p**k, read likewise.
    tol
        The sine that counts as zero in floats. The default is 1e-9, or 1e-4 for float32.
    time_limit, max_iter
        End the run early, in seconds or iterations, with the bounds so far.
    threads
        The most cores to use. None and -1 mean all. The result does not depend on it.
    seed
        Seeds the random choices of exact solving. The value does not depend on it, but the proof may. None means 0.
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
    options = Options(
        eps, method, exact, field, tol, time_limit, max_iter, threads, seed, progress, callback, modulus=modulus
    )
    family = read_family(S_list, "S_list", options)
    call = Call(
        "solve",
        family,
        "S_list",
        options,
        weights=read_list(weights, "weights", family, options),
        capacities=read_list(capacities, "capacities", family, options),
    )
    return read_result(call, "")
