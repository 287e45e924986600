"""The C library: its functions, and its errors. See include/hitsub.h."""

from __future__ import annotations

import ctypes
import sys
from ctypes import c_char_p, c_int, c_size_t, c_ssize_t, c_void_p
from typing import Any

from ._errors import TooLargeError
from ._loader import PATH, Loader

VERSION = "0.2.0"
_ARGUMENT, _TOO_LARGE = 1, 3

_P, _N = c_void_p, c_size_t
_SOLVERS = (
    "solve",
    "bl_membership",
    "bl_find_exponents",
    "bl_polytope",
    "bl_constant",
    "matroid_parity",
    "pack",
    "loop_bound",
)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    **dict.fromkeys(("cancel_new", "cancel_request", "cancel_free", "problem_free", "result_free"), (_P,)),
    **dict.fromkeys(("problem_add", "problem_add_complex"), (_P, _P, _N, _N, c_ssize_t, c_ssize_t, _P, _N)),
    **dict.fromkeys(("problem_add_text", "problem_add_sets"), (_P, _P, _P, _N)),
    **dict.fromkeys(_SOLVERS, (_P, _P, _P)),
    "problem_add_algebraic": (_P, _P, _P, _P, _N),
    "check_size": (_N, _N, _N),
    "problem_new": (_N, _P),
    "problem_set": (_P, c_int, _P, _N),
    "problem_set_text": (_P, c_int, _P),
    **dict.fromkeys(("loop_bound_text", "private_document"), (_P, _P, _P, _P)),
    "result_status": (_P, _P),
    "result_doubles": (_P, c_char_p, _P, _N, _P, _P),
    **dict.fromkeys(("result_text", "result_gather"), (_P, c_char_p, _P, _N, _P)),
}


def _declare(library: ctypes.CDLL) -> None:
    library.hitsub_version.restype = library.hitsub_last_error.restype = c_char_p
    if (version := library.hitsub_version().decode()) != VERSION:
        raise ImportError(f"{PATH} has version {version}, not {VERSION}; install hitsub again")
    for name, arguments in _SIGNATURES.items():
        getattr(library, f"hitsub_{name}").argtypes = arguments
    library.hitsub_cancel_free(None)  # This waits until the Go runtime has started, and has taken its memory.


get_library = Loader(_declare)


def check(code: int) -> None:
    if code:
        kind = {_ARGUMENT: ValueError, _TOO_LARGE: TooLargeError}.get(code, RuntimeError)
        raise kind(get_library().hitsub_last_error().decode(errors="replace"))


def check_size(n: int, subspaces: int, vectors: int) -> None:
    check(get_library().hitsub_check_size(*(min(size, sys.maxsize) for size in (n, subspaces, vectors))))
