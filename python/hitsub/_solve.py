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
    verbose: bool = False,
) -> Result:
    """Solve the fractional subspace packing LP and its dual, with a proof of both bounds.

    The LP gives each subspace S_k a share x_k, so that no subspace X holds more than its dimension::

        maximise    sum c_k x_k
        subject to  sum x_k dim(S_k ∩ X) <= dim X  for every subspace X,    0 <= x <= u.

    Its dual, the fractional hitting subspace problem, asks for the cheapest weighted list of subspaces
    that meets each S_k in at least c_k dimensions. Both have the same optimum.

    Parameters
    ----------
    S_list : sequence of array_like
        The subspaces, each an n x r matrix whose columns span it. The columns may be dependent. A vector
        stands for its line, so a 2-D array has one line in each row. Matrices of scipy.sparse, pandas,
        sympy, mpmath, python-flint and galois serve too.
    eps : float, optional
        A run in floats stops once its bounds differ by at most this much.
    weights : array_like or number, optional
        The c_k, each at least 0. The default is 1.
    capacities : array_like or number, optional
        The u_k, each between 0 and 1. The default is 1. A zero subspace is an error unless this is given.
    method : {"auto", "refine", "subgradient"}, optional
        "auto" picks the best engine for the field. "refine" is the same, but is an error over a finite
        field. "subgradient" is the method of [1]_, which is far slower.
    exact : bool, optional
        If True, work in exact arithmetic and return Fractions. The entries may then be integers, Fractions,
        strings such as "2/3", or whole floats, and none is ever rounded. With algebraic numbers of sympy, or
        complex numbers whose parts are whole, the field is the one that they generate, of degree up to 16.
    field : int, optional
        Work over the finite field with so many elements: a prime p or a power p**k, below 2**62.
        Entries that belong to such a field, as those of a galois array do, need no `field`.
    modulus : int, optional
        For a power p**k, the irreducible polynomial of degree k, as the integer that has its coefficients as
        digits in base p: 19 is t**4 + t + 1 over GF(2). Each entry is an integer below p**k, read likewise.
    tol : float, optional
        An angle whose sine is below this counts as zero. Set it a hundred times above the noise in your
        data. The default is 1e-9, or 1e-4 for float32. If it is given, even integers are taken to be noisy.
    time_limit : float, optional
        End the run after so many seconds, with the bounds so far.
    max_iter : int, optional
        End the run after so many iterations, with the bounds so far.
    threads : int, optional
        The most cores to use. None and -1 mean all. The result does not depend on it.
    seed : int, optional
        Seeds the random choices of exact solving. The value does not depend on it, but the proof may. None means 0.
    progress : bool, optional
        Whether to show a progress bar. By default, long interactive runs show one if tqdm is installed.
    callback : callable, optional
        It is called with a `Progress` after each iteration, on another thread. Return True to stop the run.
    verbose : bool, optional
        If True, print a line for each scaling of the float engine: its inverse temperature T, its blocks and work,
        and the flag that it led to. The lines may change between releases.

    Returns
    -------
    Result
        The optimum is `value`, the packing is `x`, and the dual solution is `hitting`. Whatever the `status`,
        the optimum lies between `lower` and `upper`.

    Raises
    ------
    ValueError, TypeError
        If an argument is malformed. The message names it, and the entry at fault.
    TooLargeError
        If the problem is beyond a limit on size, or needs more memory than is free.

    Warns
    -----
    AmbiguousInputWarning
        If the input can be read in more than one way. The message says which was taken.
    ConvergenceWarning
        If the run ended early for a reason that you did not ask for.

    See Also
    --------
    verify : Check the proof of a result.
    pack : Choose whole subspaces whose sum is direct.

    Notes
    -----
    The optimum jumps when subspaces move: two equal lines give 1, and any two different lines give 2.
    Integers, Fractions, strings and whole floats mean what they say, so unless you give `tol` the bounds hold
    for that very input. Other floats are taken to be rounded, and the bounds then hold for one family of
    subspaces within `residual` of yours.

    References
    ----------
    .. [1] H. Hirai, "Horospherically convex optimization for fractional subspace packing and its applications".

    Examples
    --------
    Any two of these three planes of R^3 share a line, so only one can be chosen whole. But half of each fits.

    >>> import hitsub
    >>> planes = [[[1, 0], [0, 1], [0, 0]], [[1, 0], [0, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
    >>> result = hitsub.solve(planes)
    >>> round(result.value, 6), result.x.round(6).tolist()
    (1.5, [0.5, 0.5, 0.5])
    >>> hitsub.solve(planes, weights=[1, 1, 3], exact=True).value
    Fraction(3, 1)
    """
    options = Options(
        eps, method, exact, field, tol, time_limit, max_iter, threads, seed, progress, callback,
        modulus=modulus, verbose=verbose,
    )  # fmt: skip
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
