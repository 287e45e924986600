"""Fractional subspace packing and hitting, with proved bounds.

Given some subspaces, how many can be chosen so that their bases together are independent? hitsub bounds that
number by a linear program in which a subspace may be taken in part, and proves the optimum from both sides.

Getting started
---------------
Give each subspace as a matrix whose columns span it. A vector stands for its line. Of three lines in the
plane, two fit, and the heavier two are the best:

>>> import hitsub
>>> lines = [[1, 0], [0, 1], [1, 1]]
>>> result = hitsub.solve(lines, weights=[1, 2, 3], exact=True)
>>> print(result.status, result.value, *result.x)
optimal 5 0 1 1
>>> print(hitsub.verify(lines, result))
tau* = 5, for these 3 subspaces of Q^2 with their weights and capacities

What to call
------------
solve
    Find the best fractional packing, and the hitting subspace that proves it best.
pack
    Choose whole subspaces whose sum is direct.
verify, load
    Check the proof of a result, or read one that `Result.save` wrote.
bl.membership, bl.find_exponents, bl.polytope, bl.constant
    Find the exponents for which a Brascamp-Lieb inequality holds, its constant, and the Forster transform.
matroid_parity
    Find a half-integral matching of planes.
set_packing
    Find a fractional packing and cover of sets, or of the edges of a graph.
loop_bound
    Bound the memory traffic of a loop nest, and find tiles that attain the bound.

Reading an answer
-----------------
Look at `status` first. "optimal" means that the run finished. Otherwise `message` says why it did not, and
any bounds are still valid. Every solver takes a `time_limit` in seconds, and stops at Ctrl-C.

Integers, Fractions, strings and whole floats mean what they say. Other floats are taken to be rounded, and an
angle whose sine is below `tol` then counts as zero. Where that reading is in doubt, you get an
`AmbiguousInputWarning`. Pass `exact=True` for an answer in Fractions, or `field=p` to work modulo a prime.
"""

from . import bl
from ._errors import AmbiguousInputWarning, ConvergenceWarning, TooLargeError, VerificationError
from ._files import load
from ._library import VERSION as __version__
from ._loops import LoopBound, loop_bound
from ._outcome import Progress, Status
from ._pack import Packing, pack
from ._parity import MatroidParity, matroid_parity
from ._result import Result
from ._sets import SetPacking, set_packing
from ._solve import solve
from ._verify import Report, verify

__all__ = [
    "AmbiguousInputWarning",
    "ConvergenceWarning",
    "LoopBound",
    "MatroidParity",
    "Packing",
    "Progress",
    "Report",
    "Result",
    "SetPacking",
    "Status",
    "TooLargeError",
    "VerificationError",
    "__version__",
    "bl",
    "load",
    "loop_bound",
    "matroid_parity",
    "pack",
    "set_packing",
    "solve",
    "verify",
]
