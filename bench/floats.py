"""The float engine on the suite of planted families."""

import os
import re
import subprocess
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import geometric_mean

import baseline
import families
import numpy as np
from timing import ROOT, SEEDS, in_new_process, megabytes, row, solve, suite, timed


def run_baseline(instance, repeats=1):
    return timed(lambda: baseline.solve(instance.subspaces, 1e-6, instance.weights, instance.capacities), repeats)[0]


def against_baseline():
    times = {}
    for n in (8, 20, 40, 80):
        repeats = (15, 3) if n == 8 else (3, 1)
        times[n] = np.array(
            [(solve(case, repeats[0], threads=1)[0], run_baseline(case, repeats[1])) for case in suite(n)]
        )
        ratios = times[n][:, 1] / times[n][:, 0]
        figure = f"{1e3 * geometric_mean(times[n][:, 0]):.2g} ms, {geometric_mean(ratios):.0f} times the baseline"
        row(f"Suite, n = {n}", f"{figure}; least {min(ratios):.0f}")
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
    row("Suite, n = 200", f"all optimal; at most {seconds:.1f} s and {memory:.0f} MB")


def _many(family, m):
    instance = family(20, m, 1)
    return solve(instance, 3)[0], megabytes()


def many():
    for family in (families.generic, families.lines):
        (fast, small), (slow, big) = (in_new_process(_many, family, m) for m in (10_000, 100_000))
        figure = f"{fast:.3f} s and {slow:.2f} s ({slow / fast:.1f} times); {small:.0f} MB and {big:.0f} MB"
        work = f"`{family.__name__}`, n = 20, m = 10,000 and 100,000"
        row(work, figure)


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
    row("Matrix kernel, n = 50 to 200", figure)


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
    row("Two threads against one, n = 200", f"{one / two:.2f} times; the same results")
    row("Two solves side by side, n = 200", f"{2 * one / pair:.2f} times the rate of one")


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


PARTS = [against_baseline, large, many, kernel, threads, subgradient]
LONG_PARTS = [reach]
