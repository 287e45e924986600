"""Set packing beside HiGHS, on public data and on large random families, whose Cholesky factors fill in."""

import time

import numpy as np
import support
from scipy.optimize import linprog
from scipy.sparse import csc_array
from timing import row, timed

import hitsub


def sets():
    if not (support.PUBLIC / "real.py").exists():
        return row("`set_packing` on public data", "not measured: the data are not here")
    for name in ("scp41", "scpe1", "stein81"):
        spans = support.public(name).subspaces
        members, matrix = (
            [np.nonzero(s)[0].tolist() for s in spans],
            csc_array(np.array([s.sum(axis=1) for s in spans]).T),
        )
        ours, answer = timed(lambda members=members: hitsub.set_packing(members), 15)
        theirs, lp = timed(lambda a=matrix: linprog(-np.ones(a.shape[1]), A_ub=a, b_ub=np.ones(a.shape[0])), 15)
        if not (answer.success and abs(answer.value + lp.fun) < 1e-6):
            raise RuntimeError(f"{name}: {answer}, but HiGHS finds {-lp.fun}")
        figure = f"{1e3 * ours:.1f} ms, {ours / theirs:.2f} times the time of HiGHS"
        row(f"`set_packing`, {name}", figure)


def distinct_sets(elements, count, size, rng):
    """Distinct sets of distinct elements, one in each row."""
    drawn = np.unique(np.sort(rng.integers(elements, size=(2 * count, size)), axis=1), axis=0)
    return rng.permutation(drawn[np.diff(drawn, axis=1).all(axis=1)])[:count]


def against_highs(elements, count, size, heaviest, methods=("highs-ipm", "highs-ds")):
    """Compares the CPU time on one thread with that of the fastest of these methods of HiGHS."""
    rng = np.random.default_rng(1)
    members, weights = distinct_sets(elements, count, size, rng), rng.integers(1, heaviest + 1, count)
    starts = np.arange(0, members.size + 1, size)
    listed, matrix = members.tolist(), csc_array((np.ones(members.size), members.ravel(), starts), (elements, count))
    began = time.process_time()
    answer = hitsub.set_packing(listed, weights, threads=1)
    ours, theirs = time.process_time() - began, np.inf
    for method in methods:
        began = time.process_time()
        lp = linprog(-weights, A_ub=matrix, b_ub=np.ones(elements), method=method, options={"time_limit": 2 * theirs})
        if lp.success:
            theirs = min(theirs, time.process_time() - began)
            if not (answer.success and abs(answer.value + lp.fun) <= 1e-7 * answer.value):
                raise RuntimeError(f"{answer}, but HiGHS finds {-lp.fun}")
    weighted = f"weights up to {heaviest}" if heaviest > 1 else "no weights"
    work = f"`set_packing`, {count:,} random sets of {size} among {elements:,} elements, {weighted}"
    row(work, f"{ours:.2g} s, {ours / theirs:.2g} times the time of HiGHS")


def random_sets():
    against_highs(20_000, 100_000, 2, 100)
    against_highs(3_000, 15_000, 3, 100)
    against_highs(3_000, 15_000, 3, 1)


def large_random_sets():
    against_highs(20_000, 100_000, 3, 100, methods=("highs-ipm",))


PARTS = [sets, random_sets]
LONG_PARTS = [large_random_sets]
