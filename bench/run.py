"""Measures the figures of docs/performance.md, and prints them as its table.

    python bench/run.py [part ...]

With no argument it runs every part but "reach", which takes half an hour or more. Run it on an idle machine.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the baseline's matrices are too small for more to help

import multiprocessing
import re
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import baseline
import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array

import hitsub

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests"))

import families  # noqa: E402
import support  # noqa: E402

SEEDS = (1, 2, 3)


def row(work, figure, target="", met=True):
    print(f"| {work} | {figure}{'' if met else ' (missed)'} | {target} |", flush=True)


def timed(work, repeats=1):
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return median(times), result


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


def run_baseline(instance, repeats=1):
    return timed(lambda: baseline.solve(instance.subspaces, 1e-6, instance.weights, instance.capacities), repeats)[0]


def suite(n, seeds=SEEDS):
    return [instance for seed in seeds for instance in families.suite(n, 3 * n, seed)]


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def megabytes():
    """The peak of this process. getrusage would count its parent's."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def against_baseline():
    times = {}
    for n in (8, 20, 40, 80):
        repeats = (15, 3) if n == 8 else (3, 1)
        times[n] = np.array(
            [(solve(case, repeats[0], threads=1)[0], run_baseline(case, repeats[1])) for case in suite(n)]
        )
        ratios, least = times[n][:, 1] / times[n][:, 0], 100 if n == 8 else 30
        figure = f"{1e3 * geometric_mean(times[n][:, 0]):.2g} ms, {geometric_mean(ratios):.0f} times the baseline"
        met = geometric_mean(ratios) >= least and min(ratios) >= 5
        row(f"Suite, n = {n}", f"{figure}; least {min(ratios):.0f}", f"{least} times; least 5", met)
    times[200] = np.array([(solve(case, threads=1)[0], np.nan) for case in suite(200, [1])])
    plot(times)


def plot(times):
    from matplotlib import pyplot

    _, axes = pyplot.subplots(figsize=(6, 3.8), layout="constrained")
    for column, name in enumerate(("hitsub", "NumPy baseline")):
        sizes = [n for n in times if np.isfinite(times[n][0, column])]
        low, mean, high = ([f(times[n][:, column]) for n in sizes] for f in (min, geometric_mean, max))
        axes.loglog(sizes, mean, "o-", label=name)
        axes.fill_between(sizes, low, high, alpha=0.15)
    axes.set(xlabel="dimension n, with 3n subspaces", ylabel="seconds", title="Geometric mean and range, on one thread")
    axes.set_xticks(list(times), [str(n) for n in times])
    axes.set_xticks([], minor=True)
    axes.legend()
    pyplot.savefig(ROOT / "docs" / "time.png", dpi=100)


def _large(seed):
    return max(solve(instance)[0] for instance in families.suite(200, 600, seed)), megabytes()


def large():
    seconds, memory = np.max([in_new_process(_large, seed) for seed in SEEDS], axis=0)
    limit = run_baseline(families.cover(80, 240, 1, weighted=True))
    target = f"under the baseline's {limit:.0f} s on `cover-w` at n = 80, and 500 MB"
    row(
        "Suite, n = 200",
        f"all optimal; at most {seconds:.1f} s and {memory:.0f} MB",
        target,
        seconds < limit and memory < 500,
    )


def _many(family, m):
    instance = family(20, m, 1)
    return solve(instance, 3)[0], megabytes()


def many():
    for family in (families.generic, families.lines):
        (fast, small), (slow, big) = (in_new_process(_many, family, m) for m in (10_000, 100_000))
        figure = f"{fast:.3f} s and {slow:.2f} s ({slow / fast:.1f} times); {small:.0f} MB and {big:.0f} MB"
        work = f"`{family.__name__}`, n = 20, m = 10,000 and 100,000"
        row(work, figure, "15 times the time, 10 times the memory", slow < 15 * fast and big < 10 * small)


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
        agree = answer.success and abs(answer.value + lp.fun) < 1e-6
        figure = f"{1e3 * ours:.1f} ms, {ours / theirs:.2f} times the time of HiGHS"
        row(f"`set_packing`, {name}", figure, "at most 2 times", agree and ours < 2 * theirs)


def _openblas():
    from threadpoolctl import threadpool_info

    assert {library["architecture"] for library in threadpool_info()} == {"Haswell"}, (
        "OpenBLAS is not on its AVX2 kernel"
    )
    rates = {}
    for n in (50, 100, 200):
        tall, other, square = np.ones((9 * n, n)), np.ones((9 * n, n)), np.ones((n, n))
        for name, factors, out in (("apply", (tall, square), other.copy()), ("gram", (tall.T, other), square.copy())):
            seconds = timed(lambda f=factors, o=out: np.matmul(*f, out=o), 8_000_000 // n**3 * 40)[0]
            rates[f"{name}/{n}"] = 18 * n**3 / seconds / 1e9
    return rates


def kernel():
    command = ["go", "test", "-run=none", "-bench=Product", "-benchtime=0.3s", "./core/internal/dense"]
    ours, theirs = {}, {}
    os.environ["OPENBLAS_CORETYPE"] = "Haswell"
    for _ in range(7):  # the two take turns, as the speed of the machine drifts, and each keeps its best
        output = subprocess.check_output(command, cwd=ROOT, text=True)
        for name, rate in re.findall(r"Product/(\w+/\d+).*?([\d.]+) GFlop", output):
            ours[name] = max(ours.get(name, 0), float(rate))
        for name, rate in in_new_process(_openblas).items():
            theirs[name] = max(theirs.get(name, 0), rate)
    del os.environ["OPENBLAS_CORETYPE"]
    shares = [ours[name] / rate for name, rate in theirs.items()]
    figure = f"{min(ours.values()):.0f} to {max(ours.values()):.0f} GFlop/s"
    figure += f", {min(shares):.0%} to {max(shares):.0%} of OpenBLAS"
    row("Matrix kernel, n = 50 to 200", figure, "70%", min(shares) >= 0.7)


def threads():
    times = []
    for instance in suite(200, [1]):
        turns = []  # the three take turns, as the speed of the machine drifts
        for _ in range(5):
            (one, first), (two, second) = (solve(instance, threads=count) for count in (1, 2))
            if first != second:
                raise RuntimeError(f"{instance.name}: the result depends on the threads")
            with ThreadPoolExecutor(2) as pool:
                pair = max(seconds for seconds, _ in pool.map(partial(solve, threads=1), [instance] * 2))
            turns.append((one, two, pair))
        times.append(np.median(turns, axis=0))
    one, two, pair = np.sum(times, axis=0)
    row("Two threads against one, n = 200", f"{one / two:.2f} times; the same results", "1.5 times", one >= 1.5 * two)
    row("Two solves side by side, n = 200", f"{2 * one / pair:.2f} times the rate of one")


def exact():
    for n in (20, 40):
        ratio = geometric_mean(solve(case, 3, exact=True)[0] / solve(case, 3)[0] for case in suite(n))
        row(f"`exact=True`, n = {n}", f"{ratio:.1f} times the float solve", "at most 5 times", ratio <= 5)


def subgradient():
    for n in (8, 20, 40):
        default, paper, cases = [], [], suite(n, [1])
        for instance in cases:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                try:
                    paper.append(solve(instance, eps=1e-2, method="subgradient", time_limit=10)[0])
                except RuntimeError:
                    continue
            default.append(solve(instance, 3, eps=1e-2)[0])
        figure = f"{len(paper)} of {len(cases)} within 10 s, in {1e3 * geometric_mean(paper):.1f} ms"
        row(
            f'`method="subgradient"` to a gap of 1e-2, n = {n}',
            f"{figure}; the default takes {1e3 * geometric_mean(default):.1f} ms on those",
        )


def reach():
    for n in map(int, os.environ.get("SIZES", "600 700 800 900 1000").split()):
        for instance in families.suite(n, 3 * n, 1):
            try:
                seconds = solve(instance, time_limit=600)[0]
            except RuntimeError as error:
                return row(instance.name, f"not within ten minutes: {error}")
            row(instance.name, f"optimal in {seconds:.0f} s; {megabytes():.0f} MB so far")


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (against_baseline, large, many, sets, kernel, threads, exact, subgradient, reach)
    }
    print("| Work | Measured | Target |\n|---|---|---|")
    for name in sys.argv[1:] or list(parts)[:-1]:
        parts[name]()
