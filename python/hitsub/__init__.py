"""Fractional subspace packing and hitting, with proved bounds."""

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
