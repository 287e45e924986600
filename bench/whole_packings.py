"""Whole packings against an integer programming solver, and matroid parity on large sparse graphs."""

import itertools
import time

import numpy as np
import structured
from packings import hidden_sets, is_direct, rotated, set_milp, whole_parity_value
from scipy.sparse import csc_array
from timing import SEEDS, cpu_timed, in_new_process, megabytes, row

import hitsub

FIELDS = {
    "whole numbers": {},
    "rounded floats": None,
    "over Q": {"exact": True},
    "over GF(2)": {"field": 2},
    "over GF(2^31 - 1)": {"field": 2**31 - 1},
}


def _set_systems(n, m):
    """Sets of several sizes, with equal weights, with random ones, and with weights close to their sizes."""
    for seed, sizes in itertools.product(SEEDS, ((2, 2), (2, 4), (3, 3), (4, 4), (3, 6), (1, 8))):
        rng = np.random.default_rng([seed, *sizes])
        sets, spans = hidden_sets(n, m, sizes, rng)
        close = [100 * len(members) + int(rng.integers(5)) for members in sets]
        for weights in ([1] * m, rng.integers(1, 100, m).tolist(), close):
            yield spans, rotated(spans, rng), weights, set_milp(sets, n, weights)


def pack():
    cases = list(_set_systems(40, 80))
    for name, options in FIELDS.items():
        times = []
        for spans, floats, weights, optimum in cases:
            given = floats if options is None else spans
            seconds, answer = cpu_timed(hitsub.pack, given, weights, **options or {})
            prime = (options or {}).get("field")
            if not (answer.success and answer.value == optimum and is_direct(spans, answer.chosen, prime)):
                raise RuntimeError(f"{name}: {answer}, and the optimum is {optimum}")
            times.append(seconds)
        figure = f"median {np.median(times):.2f} s, at most {max(times):.1f} s"
        row(f"`pack`, {len(cases)} hidden set systems, n = 40, m = 80, {name}", figure)


def _on_planes(function, planes, options, optimum):
    seconds, answer = cpu_timed(function, planes, **options)
    if not (answer.success and answer.value == optimum):
        raise RuntimeError(f"{answer}, and the optimum is {optimum}")
    return f"{seconds:.1f} s, {megabytes():.0f} MB"


def _cactus(n, fields):
    case = structured.cactus(n, 1)
    planes = [csc_array(plane) for plane in case.subspaces]
    optima = {hitsub.matroid_parity: case.optimum, hitsub.pack: whole_parity_value(case.subspaces)}
    for (function, optimum), name in itertools.product(optima.items(), fields):
        given = planes if FIELDS[name] is not None else [np.pi * plane for plane in planes]
        figure = in_new_process(_on_planes, function, given, FIELDS[name] or {}, optimum)
        row(f"`{function.__name__}`, {len(planes)} triangles on {n} vertices, {name}", figure)


def cactus():
    _cactus(1000, [name for name, options in FIELDS.items() if options is not None])
    _cactus(300, ["whole numbers", "rounded floats"])


def checked_cactus():
    planes = [csc_array(plane) for plane in structured.cactus(1000, 1).subspaces]
    answer = hitsub.matroid_parity(planes)
    began = time.process_time()
    hitsub.verify(planes, answer.result)
    row("`verify`, the LP of `matroid_parity` on 1000 vertices", f"{time.process_time() - began:.0f} s")


PARTS, LONG_PARTS = [pack, cactus], [checked_cactus]
