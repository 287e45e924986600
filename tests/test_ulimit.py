"""Under a low ulimit -v or -d, a call raises MemoryError. The Go runtime would end the process."""

import sys

import pytest
from support import python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the limits are read only on Linux")

# Each limit is tried in a fork of one interpreter, which has not loaded the library. It prints how each ended.
SWEEP = """
import mmap, os, re, resource, sys, numpy as np, hitsub
option, when, *spares = sys.argv[1:]
kind, label = {"-v": (resource.RLIMIT_AS, "VmSize"), "-d": (resource.RLIMIT_DATA, "VmData")}[option]
os.environ["GOMAXPROCS"] = "64"
planes = np.random.default_rng(0).normal(size=(20, 10, 2))

def leave(megabytes):
    used = int(re.search(label + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
    resource.setrlimit(kind, (used + (megabytes << 20), resource.getrlimit(kind)[1]))

def solves():
    try:
        return hitsub.solve(planes).success and hitsub.solve(planes, callback=lambda progress: False).success
    except MemoryError as error:
        assert "ulimit" in str(error), error
        return False

def attempt(spare):
    if when == "in use":
        leave(4000)
    if when != "at load":
        assert solves()
    leave(spare)
    solved = solves()
    if not solved:
        leave(4000)
        assert solves()
    return "solved" if solved else "refused"

for spare in spares:
    if not os.fork():
        print(attempt(int(spare)), flush=True)
        os._exit(0)
    assert os.wait()[1] == 0, spare
"""


@pytest.mark.parametrize(
    ("option", "when", "spares"),
    [
        ("-v", "at load", [5, 400, 600, 1300, *range(1500, 2100, 75), 2600]),
        ("-d", "at load", [*range(5, 330, 40), 600]),
        ("-v", "after load", [*range(5, 400, 50), 900]),
        ("-d", "after load", [*range(5, 250, 30), 600]),
        ("-v", "in use", [*range(5, 200, 35), 500]),
        ("-d", "in use", [*range(5, 200, 35), 500]),
    ],
)
def test_a_call_solves_or_is_refused_and_works_once_there_is_room(option, when, spares):
    done = python(SWEEP, option, when, *spares)
    assert (done.returncode, done.stderr) == (0, "")
    endings = done.stdout.split()
    assert (len(endings), endings[0], endings[-1]) == (len(spares), "refused", "solved")
