"""Checks an installed hitsub against known answers, with nothing but numpy. Run it in an empty folder.

Arguments name the start methods of multiprocessing to try. The default is spawn, and fork where there is one.
"""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np

import hitsub

YOUNG = [[[1, 0]], [[1, -1]], [[0, 1]]]


def hidden_cycle(n: int) -> list[np.ndarray]:
    """The edges of an n-cycle, each twice, as planes in a random basis. The optimum is n/2."""
    basis = np.random.default_rng(n).normal(size=(n, n))
    return [basis[:, [i % n, (i + 1) % n]] for i in range(2 * n)]


def solve_cycle(n: int) -> None:
    planes = hidden_cycle(n)
    result = hitsub.solve(planes)
    assert result.success and abs(result.value - n / 2) < 1e-5 * n, result
    hitsub.verify(planes, result)


def floats() -> None:
    for n in (3, 8, 13, 30):
        solve_cycle(n)
    # Three lines in a plane, and one outside it, need a flag of two steps.
    lines = (1 + 2j) * np.random.default_rng(0).normal(size=(3, 3)) @ [[1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]]
    result = hitsub.solve(list(lines.T), weights=[5, 4, 3, 1])
    assert abs(result.value - 10) < 1e-4, result
    print(result, hitsub.verify(list(lines.T), result))


def exact_proofs() -> None:
    basis = np.triu(np.ones((5, 5), dtype=int))
    planes = [basis[:, [i, (i + 1) % 5]] for i in range(5)]
    for options in ({"exact": True}, {"field": 2}, {"field": 2**31 - 1}):
        result = hitsub.solve(planes, **options)
        assert result.value == Fraction(5, 2), result
        result.save("τ.json")
        assert hitsub.load("τ.json").value == result.value
    done = subprocess.run([sys.executable, "-m", "hitsub", "verify", "τ.json"], capture_output=True, check=True)
    assert done.stdout.startswith(b"Proved"), done


def applications() -> None:
    member = hitsub.bl.membership(YOUNG, [1.5, 0.25, 0.25])
    exponents = hitsub.bl.find_exponents(YOUNG, exact=True)
    polytope = hitsub.bl.polytope(YOUNG)
    constant = hitsub.bl.constant(YOUNG, [2 / 3] * 3)
    parity = hitsub.matroid_parity(hidden_cycle(5))
    sets = hitsub.set_packing(["ab", "bc", "ca"])
    loops = hitsub.loop_bound("C[i,j] += A[i,k] * B[k,j]")
    assert not member
    assert sum(exponents.exponents) == 2
    assert len(polytope.vertices) == 3
    assert abs(constant.value - 3**0.5 / 2) < 1e-8
    assert abs(parity.value - 2.5) < 1e-5
    assert abs(sets.value - 1.5) < 1e-5
    assert loops.exponent == Fraction(3, 2)
    print(member, exponents, polytope, polytope.inequalities, constant, parity, sets, loops, sep="\n")


def threads_and_callbacks() -> None:
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(solve_cycle, range(3, 12)))
    planes, weights = hidden_cycle(20), np.arange(1, 41)
    assert hitsub.solve(planes, weights=weights, callback=lambda _: True).status == "interrupted"


def processes() -> None:
    for method in set(sys.argv[1:] or ["spawn", "fork"]) & set(multiprocessing.get_all_start_methods()):
        with multiprocessing.get_context(method).Pool(1) as pool:
            try:
                pool.apply_async(solve_cycle, [5]).get(300)
            except RuntimeError as error:
                assert (sys.platform, method) == ("darwin", "fork") and "spawn" in str(error), error


if __name__ == "__main__":
    print(Path(hitsub.__file__).parent)
    for check in (floats, exact_proofs, applications, threads_and_callbacks, processes):
        check()
    print("All checks passed.")
