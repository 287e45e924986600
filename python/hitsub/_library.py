"""The C library: loading it, and its errors. See include/hitsub.h."""

from __future__ import annotations

import ctypes
import os
import platform
import sys
import tempfile
import threading
from ctypes import c_char_p, c_int, c_size_t, c_ssize_t, c_void_p
from pathlib import Path
from typing import Any

from ._errors import TooLargeError

VERSION = "0.1.0"
_ARGUMENT, _TOO_LARGE = 1, 3

_P, _N = c_void_p, c_size_t
_SOLVERS = ("solve", "bl_membership", "bl_find_exponents", "bl_polytope", "bl_constant", "matroid_parity", "loop_bound")
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    **dict.fromkeys(("cancel_new", "cancel_request", "cancel_free", "problem_free", "result_free"), (_P,)),
    **dict.fromkeys(("problem_add", "problem_add_complex"), (_P, _P, _N, _N, c_ssize_t, c_ssize_t, _P, _N)),
    **dict.fromkeys(("problem_add_text", "problem_add_sets"), (_P, _P, _P, _N)),
    **dict.fromkeys(_SOLVERS, (_P, _P, _P)),
    "check_size": (_N, _N, _N),
    "problem_new": (_N, _P),
    "problem_set": (_P, c_int, _P, _N),
    "problem_set_text": (_P, c_int, _P),
    "loop_bound_text": (_P, _P, _P, _P),
    "result_status": (_P, _P),
    "result_doubles": (_P, c_char_p, _P, _N, _P, _P),
    **dict.fromkeys(("result_text", "result_gather"), (_P, c_char_p, _P, _N, _P)),
}


class _Loader:
    """Loads the library at first use. A forked child lacks the threads of its parent's Go runtime, so loads a copy."""

    def __init__(self) -> None:
        self.library: ctypes.CDLL | None = None
        self.inherited = False
        self.lock = threading.Lock()
        os.register_at_fork(after_in_child=self.forget)

    def forget(self) -> None:
        self.inherited = self.inherited or self.library is not None or self.lock.locked()
        self.library, self.lock = None, threading.Lock()

    def __call__(self) -> ctypes.CDLL:
        if self.library is None:
            with self.lock:
                self.library = self.library or self.load()
        return self.library

    def load(self) -> ctypes.CDLL:
        path = Path(__file__).with_name("libhitsub.so")
        try:
            library = _load_copy(path) if self.inherited else ctypes.CDLL(str(path))
        except OSError as error:
            musl = sys.platform == "linux" and platform.libc_ver()[0] != "glibc"
            cause = (
                "a Go library cannot be loaded under musl; use a system with glibc" if musl else "install hitsub again"
            )
            raise ImportError(f"cannot load {path}: {error}; {cause}") from error
        library.hitsub_version.restype = library.hitsub_last_error.restype = c_char_p
        if (version := library.hitsub_version().decode()) != VERSION:
            raise ImportError(f"{path} has version {version}, not {VERSION}; install hitsub again")
        for name, arguments in _SIGNATURES.items():
            getattr(library, f"hitsub_{name}").argtypes = arguments
        return library


def _load_copy(path: Path) -> ctypes.CDLL:
    try:
        # The descriptor stays open, and the path has the pid: dlopen would take a name that it knows for the old copy.
        with open(os.memfd_create("hitsub"), "wb", closefd=False) as copy:
            copy.write(path.read_bytes())
            name = f"/proc/{os.getpid()}/fd/{copy.fileno()}"
        return ctypes.CDLL(name)
    except (AttributeError, OSError):
        with tempfile.NamedTemporaryFile(prefix="hitsub", suffix=".so") as file:
            file.write(path.read_bytes())
            file.flush()
            return ctypes.CDLL(file.name)


get_library = _Loader()


def check(code: int) -> None:
    if code:
        kind = {_ARGUMENT: ValueError, _TOO_LARGE: TooLargeError}.get(code, RuntimeError)
        raise kind(get_library().hitsub_last_error().decode(errors="replace"))


def check_size(n: int, subspaces: int, vectors: int) -> None:
    check(get_library().hitsub_check_size(*(min(size, sys.maxsize) for size in (n, subspaces, vectors))))
