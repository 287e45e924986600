"""Brascamp-Lieb polytopes and constants."""

import itertools
import math
from functools import partial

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


PARTS = [polytopes]
