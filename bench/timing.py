"""What every part of the benchmark needs: clocks, checked solves, and rows of the table."""

import math
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from statistics import median

import families

import hitsub

ROOT = Path(__file__).parent.parent
SEEDS = (1, 2, 3)


def row(work, figure):
    print(f"| {work} | {figure} |", flush=True)


def timed(work, repeats=1):
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return median(times), result


def cpu_timed(function, *arguments, **options):
    """The CPU time of one call of hitsub on one thread, and its result."""
    began = time.process_time()
    result = function(*arguments, **options, threads=1)
    return time.process_time() - began, result


def solve(instance, repeats=1, **options):
    """The time of a solve that must prove the planted optimum."""
    capacities = [Fraction(u) for u in instance.capacities] if options.get("exact") else instance.capacities
    seconds, result = timed(
        lambda: hitsub.solve(instance.subspaces, weights=instance.weights, capacities=capacities, **options), repeats
    )
    slack = 1e-9 * instance.optimum
    if not (result.success and result.lower - slack <= instance.optimum <= result.upper + slack):
        raise RuntimeError(f"{instance.name}: {result}")
    return seconds, result


def as_floats(instance):
    """The same subspaces in numbers that are not whole, so that only the float engine runs."""
    return replace(instance, subspaces=[math.pi * span for span in instance.subspaces])


def suite(n, seeds=SEEDS):
    return [instance for seed in seeds for instance in families.suite(n, 3 * n, seed)]


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def megabytes():
    """The peak of this process. getrusage would count its parent's."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000
