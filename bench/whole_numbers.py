"""What whole numbers cost beside floats: in a default call, which confirms its answer, and in exact arithmetic."""

import math
import re
import subprocess
import time
import warnings
from statistics import geometric_mean, median

import flint
import numpy as np
import structured
from support import exactly
from timing import ROOT, SEEDS, as_floats, cpu_timed, row, suite

import hitsub

PRIME = 2**31 - 1
FIELDS = {"Q": {"exact": True}, "GF(2³¹ − 1)": {"field": PRIME}, "GF(2)": {"field": 2}}
TIME_LIMIT = 120


def seconds(case, repeats=1, **options):
    """The CPU time of a call that must prove the planted optimum, and warn of nothing."""
    lists = {"weights": case.weights, "capacities": exactly(case.capacities) if options else case.capacities}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        times, results = zip(
            *(cpu_timed(hitsub.solve, case.subspaces, **lists, **options) for _ in range(repeats)), strict=True
        )
    slack = 1e-9 * case.optimum
    if not all(result.success and result.lower - slack <= case.optimum <= result.upper + slack for result in results):
        raise RuntimeError(f"{case.name}: {results[0]}")
    return median(times)


def confirming():
    for n in (20, 40, 80, 200):
        repeats, cases = (3, suite(n)) if n < 80 else (1, suite(n, [1]))
        ratios = [seconds(case, repeats) / seconds(as_floats(case), repeats) for case in cases]
        figure = f"{geometric_mean(ratios):.2f} times the float solve; at most {max(ratios):.1f} times"
        row(f"A default call on the suite, n = {n}", figure)


def exact():
    for n in (20, 40):
        ratio = geometric_mean(seconds(case, exact=True) / seconds(as_floats(case)) for case in suite(n))
        row(f"The suite over Q, n = {n}", f"{ratio:.1f} times the float solve")


def large_exact():
    times = [seconds(case, exact=True) for case in suite(200, [1])]
    row("The suite over Q, n = 200", f"all optimal, in {min(times):.1f} to {max(times):.1f} s")


def structured_at(n):
    cases = [case for seed in SEEDS for case in structured.suite(n, seed)]

    def solve(case, factor=1, **options):
        spans = [factor * span for span in case.subspaces]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return *cpu_timed(hitsub.solve, spans, weights=case.weights, time_limit=TIME_LIMIT, **options), caught

    floats = [solve(case, math.pi)[0] for case in cases]
    for name, options in {"a default call": {}, **FIELDS}.items():
        times, ratios, checks = [], [], []
        for case, float_time in zip(cases, floats, strict=True):
            spent, result, caught = solve(case, **options)
            began = time.process_time()
            hitsub.verify(result)
            if result.success and not caught:
                checks.append(time.process_time() - began)
                times.append(spent)
                ratios.append(spent / float_time)
        figure = f"{len(times)} of {len(cases)}, in at most {max(times):.1f} s"
        figure += f"; {geometric_mean(ratios):.2f} times the float solve; at most {max(checks):.1f} s to check"
        row(f"Structured, n = {n}, {name}", figure)


def structured_exact():
    structured_at(60)


def large_structured_exact():
    structured_at(120)


def modular_rank():
    order, ours, theirs = 2000, [], []
    command = ["go", "test", "-run=none", "-bench=Rank/31bits", "-benchtime=1x", "-cpu=1", "./core/internal/field"]
    matrix = flint.nmod_mat(np.random.default_rng(1).integers(0, PRIME, (order, order)).tolist(), PRIME)
    for _ in range(3):  # the two take turns, as the speed of the machine drifts, and each keeps its best
        ours.append(float(re.search(r"(\d+) ns/op", subprocess.check_output(command, cwd=ROOT, text=True))[1]) / 1e9)
        began = time.perf_counter()
        matrix.rank()
        theirs.append(time.perf_counter() - began)
    figure = f"{min(ours):.2f} s, against {min(theirs):.2f} s for python-flint {flint.__version__}"
    row("Rank modulo 2³¹ − 1, order 2,000", figure)


PARTS, LONG_PARTS = [confirming, exact, structured_exact, modular_rank], [large_exact, large_structured_exact]
