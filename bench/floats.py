"""The float engine on planted and on structured families. SIZES and SEEDS, if set, replace those of the long parts."""

import math
import os
import re
import subprocess
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import geometric_mean

import baseline
import families
import numpy as np
import structured
from timing import ROOT, as_floats, in_new_process, megabytes, row, solve, suite, timed

import hitsub


def chosen(name, default):
    return [int(word) for word in os.environ.get(name, default).split()]


def cpu_seconds(work, repeats=1):
    """The mean CPU time, and the last result."""
    began = time.process_time()
    for _ in range(repeats):
        result = work()
    return (time.process_time() - began) / repeats, result


def in_floats(instance, repeats=1, **options):
    """The CPU time in which the float engine alone, on one thread, proves a planted optimum."""
    return cpu_seconds(partial(solve, as_floats(instance), threads=1, **options), repeats)[0]


def run_baseline(instance):
    return cpu_seconds(lambda: baseline.solve(instance.subspaces, 1e-6, instance.weights, instance.capacities))[0]


def against_baseline():
    times = {}
    for n in (8, 20, 40, 80, 200):
        repeats = max(1, 120 // n)
        times[n] = np.array(
            [(in_floats(case, repeats), run_baseline(case) if n <= 40 else np.nan) for case in suite(n)]
        )
        ours, ratios = times[n][:, 0], times[n][:, 1] / times[n][:, 0]
        figure = f"{1e3 * geometric_mean(ours):.1f} ms, at most {1e3 * max(ours):.1f} ms"
        row(
            f"Suite, n = {n}",
            figure + (f"; the baseline takes {geometric_mean(ratios):.0f} times as long" if n <= 40 else ""),
        )
    plot(times)


def plot(times):
    from matplotlib import pyplot

    _, axes = pyplot.subplots(figsize=(6, 3.8), layout="constrained")
    for column, name in enumerate(("hitsub", "NumPy baseline")):
        sizes = [n for n in times if np.isfinite(times[n][0, column])]
        low, mean, high = ([f(times[n][:, column]) for n in sizes] for f in (min, geometric_mean, max))
        axes.loglog(sizes, mean, "o-", label=name)
        axes.fill_between(sizes, low, high, alpha=0.15)
    axes.set(
        xlabel="dimension n, with 3n subspaces", ylabel="CPU seconds", title="Geometric mean and range, on one thread"
    )
    axes.set_xticks(list(times), [str(n) for n in times])
    axes.set_xticks([], minor=True)
    axes.legend()
    pyplot.savefig(ROOT / "docs" / "time.png", dpi=100)


def _many(family, m):
    instance = family(20, m, 1)
    return in_floats(instance, 3), megabytes()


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


def _reach(instance):
    return in_floats(instance, callback=stop_after(600)), megabytes()


def stop_after(seconds):
    """A callback that ends a run after so much CPU time."""
    began = time.process_time()
    return lambda _: time.process_time() - began > seconds


def reach():
    """FAMILIES, if set, lists the first words of the names to run."""
    for n in chosen("SIZES", "500 1000"):
        for seed in chosen("SEEDS", "1"):
            for instance in families.suite(n, 3 * n, seed):
                if instance.name.split()[0] not in os.environ.get("FAMILIES", instance.name).split():
                    continue
                try:
                    figure = "optimal in {:.0f} s and {:.0f} MB".format(*in_new_process(_reach, instance))
                except RuntimeError as error:
                    figure = f"not within ten minutes: {error}"
                row(f"{instance.name}, seed {seed}", figure)


def checked(case, seconds, **options):
    """The CPU time and the verified result of the float engine alone, however it ended, and whether it warned."""
    spans = [math.pi * span for span in case.subspaces]
    options = {
        "weights": case.weights,
        "threads": 1,
        "time_limit": 2 * seconds,
        "callback": stop_after(seconds),
    } | options
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hitsub.AmbiguousInputWarning)
        warnings.simplefilter("ignore", hitsub.ConvergenceWarning)
        spent, result = cpu_seconds(lambda: hitsub.solve(spans, **options))
    hitsub.verify(spans, result)
    return spent, result, bool(caught)


def structured_suite():
    for n in chosen("SIZES", "60 120 300"):
        times, count = [], 0
        for seed in chosen("SEEDS", "1 2 3 4 5"):
            for given in structured.suite(n, seed):
                bounds = [] if given.optimum is None else [(float(given.optimum),) * 2]
                for case in (given, structured.hidden(given, seed)):
                    spent, result, warned = checked(case, 60)
                    bounds.append((result.lower, result.upper))
                    count += 1
                    if result.success and spent < 60:
                        times.append(spent)
                    if warned or not result.success or spent > 10:
                        figure = f"{result.status} in {spent:.0f} s, gap {result.gap:.1e}{', with a warning' * warned}"
                        row(f"{case.name}, seed {seed}", figure)
                lowers, uppers = zip(*bounds, strict=True)
                if max(lowers) > min(uppers) * (1 + 1e-9):
                    row(f"{given.name}, seed {seed}", f"the bounds contradict each other: {bounds}")
            if n > 120:
                row(f"Structured, n = {n}, up to seed {seed}", summary(times, count))
        row(f"Structured, n = {n}", summary(times, count))


def summary(times, count):
    mean = geometric_mean(times)
    return f"{len(times)} of {count} optimal within a minute; mean {mean:.2g} s, at most {max(times):.2g} s"


def delicate():
    """Capacities just off an optimal packing, and weights that span 1e12, at eps = 1e-11 times the optimum."""
    outcomes = {}
    for seed in chosen("SEEDS", "11 12 13 14 15 16 17 18 19 20"):
        rng = np.random.default_rng(seed)
        for case in (*families.suite(20, 60, seed), *structured.suite(20, seed)):
            if not (m := len(case.subspaces)):
                continue
            x, distance = checked(case, 5, eps=1e-9)[1].x, 10.0 ** -rng.integers(6, 10)
            x = np.where(abs(60 * x - np.round(60 * x)) < 1e-5, np.round(60 * x) / 60, x)
            for name, options in {
                "Capacities above an optimal packing": {"capacities": np.clip(x + distance, 0, 1)},
                "Capacities below it": {"capacities": np.clip(x - distance, 0, 1)},
                "Capacities on either side": {"capacities": np.clip(x + distance * rng.choice([-1, 1], m), 0, 1)},
                "Weights that span 1e12": {"weights": 10 ** rng.uniform(0, 12, m)},
            }.items():
                optimum = checked(case, 5, eps=1e-3 * max(options.get("weights", case.weights)), **options)[1].upper
                gap = checked(case, 5, eps=1e-11 * optimum, **options)[1].gap
                outcomes.setdefault(name, []).append(gap / optimum)
    for name, gaps in outcomes.items():
        row(name, f"{sum(gap <= 1e-11 for gap in gaps)} of {len(gaps)} optimal; relative gap at most {max(gaps):.0e}")


PARTS = [against_baseline, many, kernel, threads, subgradient, delicate]
LONG_PARTS = [structured_suite, reach]
