"""Living inside a Python process."""

import multiprocessing
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import families
import joblib
import pytest
from support import python, solve_instance

import hitsub

INSTANCES = list(families.suite(8, 24, 1))


def value(k):
    return solve_instance(INSTANCES[k % len(INSTANCES)]).value


def assert_runs(code):
    done = python(code)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize(
    "call",
    [
        "hitsub.solve(hard.subspaces, weights=hard.weights, method='subgradient')",
        "hitsub.solve(rng.normal(size=(1500, 700, 3)), weights=rng.uniform(1, 9, 1500))",
        "hitsub.solve(hard.subspaces, weights=hard.weights, field=101)",
        "hitsub.solve((few := shapes.instance(shapes.few, 40, 4))[0], weights=few[1], exact=True)",
        "hitsub.bl.polytope(rng.integers(-99, 99, (16, 3, 11)), max_vertices=10**7)",
        "hitsub.set_packing(rng.integers(0, 12000, (30000, 4)).tolist())",
    ],
)
def test_ctrl_c_stops_a_call_and_its_thread_and_the_next_call_works(call):
    assert_runs(f"""
import os, signal, threading, time, numpy as np, pytest, families, shapes, hitsub
hard, rng = families.cover(120, 360, 1, weighted=True), np.random.default_rng(0)
def press():
    while not any(thread.name == "hitsub" for thread in threading.enumerate()):
        time.sleep(0.01)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=press, daemon=True).start()
with pytest.raises(KeyboardInterrupt):
    {call}
assert hitsub.solve([[1, 2], [3, 4]]).success
for thread in threading.enumerate():
    if thread.name == "hitsub":
        thread.join()
""")


SLOW = "hitsub.solve(hard.subspaces, 1e-12, weights=hard.weights, method='subgradient', time_limit=limit)"


def test_signals_reach_a_call_in_place_which_never_starts_over():
    assert_runs(f"""
import signal, pytest, families, hitsub
hitsub._call.call.SMALL = float("inf")
hard, limit, rings = families.cover(120, 360, 1, weighted=True), 0.6, []
signal.signal(signal.SIGALRM, lambda *_: rings.append(1))
signal.setitimer(signal.ITIMER_REAL, 0.1)
result = {SLOW}
assert rings == [1] and result.status == "time_limit" and result.history[-1].seconds >= limit

limit = None
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.3)
with pytest.raises(KeyboardInterrupt):
    {SLOW}
assert hitsub.solve([[1, 2], [3, 4]]).success
""")


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_in_a_callback_reaches_the_caller(error):
    def fail(progress):
        raise error

    with pytest.raises(error):
        solve_instance(INSTANCES[4], callback=fail)
    assert solve_instance(INSTANCES[4], callback=lambda progress: value(0) < 0).success


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_multiprocessing_after_the_parent_has_solved(method):
    expected = [value(k) for k in range(18)]
    for _ in range(3 if method == "fork" else 1):
        with multiprocessing.get_context(method).Pool(3) as pool:
            assert pool.map_async(value, range(18)).get(120) == expected


def test_generations_of_forks_and_a_fork_during_a_solve():
    assert_runs("""
import os, threading, warnings, families, hitsub
warnings.simplefilter("ignore", DeprecationWarning)
def descend(depth):
    assert hitsub.solve([[1, 2], [3, 4]], exact=True).value == 2
    if depth and not os.fork():
        descend(depth - 1)
        os._exit(0)
    assert not depth or os.wait()[1] == 0
descend(4)
hitsub.solve(families.cover(8, 24, 1).subspaces, callback=lambda progress: descend(1))
""")


def test_threads_solve_side_by_side():
    both_inside = threading.Barrier(2, timeout=60)

    def solve(_):
        return solve_instance(INSTANCES[4], callback=lambda progress: both_inside.wait() < 0)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, range(2))) == [solve_instance(INSTANCES[4])] * 2
        assert list(pool.map(value, range(200))) == [value(k) for k in range(200)]


def test_joblib():
    results = joblib.Parallel(2)(joblib.delayed(hitsub.solve)(instance.subspaces) for instance in INSTANCES)
    assert results == [hitsub.solve(instance.subspaces) for instance in INSTANCES]
    with pytest.raises(ValueError, match="S_list is empty"):
        joblib.Parallel(2)([joblib.delayed(hitsub.solve)([])] * 2)


def test_dask():
    from dask.distributed import Client, LocalCluster

    options = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        for exact in (False, True):
            result = client.submit(hitsub.solve, INSTANCES[0].subspaces, exact=exact).result(120)
            assert result == hitsub.solve(INSTANCES[0].subspaces, exact=exact)
        with pytest.raises(hitsub.VerificationError, match="subspaces"):
            client.submit(hitsub.verify, [[1]], result).result(120)


def test_answers_and_errors_pickle():
    young = [[[1, 0]], [[1, -1]], [[0, 1]]]
    for answer in (
        hitsub.bl.membership(young, [1.5, 0.25, 0.25]),
        hitsub.bl.find_exponents(young, exact=True),
        hitsub.bl.polytope(young),
        hitsub.bl.constant(young, [2 / 3] * 3),
        hitsub.matroid_parity(INSTANCES[6].subspaces),
        hitsub.set_packing(["ab", "bc"]),
        hitsub.loop_bound("y[i] += x[j]"),
        hitsub.TooLargeError("too large"),
        hitsub.VerificationError("false"),
    ):
        back = pickle.loads(pickle.dumps(answer))
        assert type(back) is type(answer) and repr(back) == repr(answer)


def test_memory_stays_flat_over_100000_solves():
    assert_runs("""
import contextlib, resource, numpy as np, hitsub
planes = np.random.default_rng(0).integers(-9, 9, (3, 3, 2))
def peak_after(count):
    for i in range(count):
        hitsub.solve(planes, exact=i % 50 == 0, callback=None if i % 100 else lambda progress: False)
        if i % 10 == 0:
            with contextlib.suppress(ValueError):
                hitsub.solve(planes, weights=[1, 1, -1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
warm = peak_after(15_000)
assert peak_after(85_000) < warm + 8_000
""")


def test_importing_loads_nothing_optional():
    assert_runs("""
import sys, hitsub
hitsub.solve([[1, 2]])
assert not {"scipy", "sympy", "pandas", "networkx", "matplotlib", "tqdm"} & set(sys.modules)
""")
