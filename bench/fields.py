"""Exact solves over GF(p^k) and number fields, on planted instances in a hidden basis."""

import time

import extensions
from extensions import GAUSSIAN, GF4, GF9, GF256, GOLDEN, QUARTIC
from support import exactly
from timing import cpu_timed, row

import hitsub


def measure(field, n):
    solves, checks = [], []
    for case in extensions.suite(field, n, 3 * n, 1):
        lists = {"weights": case.weights, "capacities": exactly(case.capacities)}
        seconds, result = cpu_timed(hitsub.solve, case.subspaces, **lists, **field.options)
        if not (result.success and abs(result.value - case.optimum) <= 1e-9 * case.optimum):
            raise RuntimeError(f"{case.name}: {result}")
        began = time.process_time()
        hitsub.verify(result)
        checks.append(time.process_time() - began)
        solves.append(seconds)
    figure = f"{min(solves):.2g} to {max(solves):.2g} s, and up to {max(checks):.2g} s to check"
    row(f"Six planted instances over {field}, n = {n}", figure)


def fields():
    for field, n in ((GF4, 20), (GF9, 20), (GF256, 10), (GOLDEN, 20), (GAUSSIAN, 20), (QUARTIC, 10)):
        measure(field, n)


def larger_fields():
    for field, n in ((GF4, 60), (GF256, 30), (GOLDEN, 40), (GAUSSIAN, 40)):
        measure(field, n)


PARTS, LONG_PARTS = [fields], [larger_fields]
