"""Brascamp-Lieb polytopes and constants."""

import itertools
import math
import warnings
from functools import partial
from statistics import geometric_mean

import numpy as np
from timing import row, timed

from hitsub import bl


def _count_bases(lines):
    subsets = itertools.combinations(range(len(lines)), lines.shape[1])
    return sum(abs(np.linalg.det(lines[list(subset)])) > 0.5 for subset in subsets)


def _polytope_times(maps, count, repeats):
    """For whole numbers, and for the same maps in floats."""
    times = []
    for given in (maps, math.pi * maps):
        seconds, answer = timed(partial(bl.polytope, given), repeats)
        if not answer.success or len(answer.vertices) != count:
            raise RuntimeError(f"{answer} should have {count} vertices")
        times.append(seconds)
    return times


def polytopes():
    lines = np.random.default_rng(1).integers(-1, 2, (16, 5))
    listing, count = timed(partial(_count_bases, lines), 5)
    exact, floats = _polytope_times(lines, count, 5)
    figure = f"{1e3 * exact:.0f} ms, and {1e3 * floats:.0f} ms in floats"
    figure += f"; a loop over numpy's determinants lists the bases in {1e3 * listing:.0f} ms"
    row(f"`bl.polytope`, 16 lines in R⁵, {count:,} vertices", figure)
    exact, floats = _polytope_times(np.random.default_rng(1).integers(-1, 2, (10, 3, 8)), 5479, 3)
    row("`bl.polytope`, 10 maps of rank 3 on R⁸, 5,479 vertices", f"{exact:.2f} s, and {floats:.2f} s in floats")


def _jordan_data(rng):
    """Four whole maps that hide a Jordan block, and their constant at the exponents 1/2."""
    k, eigenvalue = rng.integers(2, 4), rng.integers(0, 4)
    one, zero = np.eye(k, dtype=int), np.zeros((k, k), dtype=int)
    jordan = eigenvalue * one + np.eye(k, k, 1, dtype=int)
    while not (volume := round(abs(np.linalg.det(change := rng.integers(-3, 4, (2 * k, 2 * k)))))):
        pass
    maps = np.array([np.hstack(pair) for pair in ((one, zero), (zero, one), (one, one), (one, jordan))]) @ change
    return maps, max(eigenvalue, 1) ** (-k / 2) / volume


def decimal_constants():
    rng, times, right = np.random.default_rng(1), [], 0
    for _ in range(1000):
        maps, truth = _jordan_data(rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            seconds, answer = timed(partial(bl.constant, maps / 10, 0.5))
        times.append(seconds)
        right += answer.success and math.isclose(answer.value, truth * 10.0 ** maps.shape[2], rel_tol=1e-9)
    figure = f"{right:,} of {len(times):,} right, in {1e3 * geometric_mean(times):.0f} ms"
    row("`bl.constant`, maps with one decimal that hide a Jordan block, n = 4 and 6", figure)


PARTS = [polytopes, decimal_constants]
