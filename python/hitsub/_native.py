"""The C library, through ctypes: loading it, its handles and its errors. See include/hitsub.h."""

from __future__ import annotations

import ctypes
import os
import platform
import sys
import tempfile
import threading
from collections.abc import Callable
from ctypes import byref, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_ssize_t, c_uint64, c_void_p
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import TooLargeError
from ._numbers import Array, to_text
from ._options import METHODS, Options
from ._outcome import Progress, Status

if TYPE_CHECKING:
    from ._input import Family

VERSION = "0.1.0"
LISTS = ("weights", "capacities", "exponents")
_STATUSES = tuple(Status)
_ARGUMENT, _TOO_LARGE, _NO_FIELD, _BUFFER = 1, 3, 4, 5


class _Progress(ctypes.Structure):
    _fields_ = (("iteration", c_int64), ("seconds", c_double), ("lower", c_double), ("upper", c_double))


_Callback = ctypes.CFUNCTYPE(c_int, ctypes.POINTER(_Progress), c_void_p)


class _Options(ctypes.Structure):
    _fields_ = (
        ("size", c_size_t),
        *((name, c_double) for name in ("eps", "tol", "precision", "time_limit")),
        *((name, c_int64) for name in ("max_iter", "max_vertices")),
        *((name, c_uint64) for name in ("field", "seed")),
        *((name, c_int32) for name in ("exact", "method")),
        ("threads", c_int64),
        ("callback", _Callback),
        ("user_data", c_void_p),
        ("cancel", c_void_p),
    )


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


_library = _Loader()


def _check(code: int) -> None:
    if code:
        kind = {_ARGUMENT: ValueError, _TOO_LARGE: TooLargeError}.get(code, RuntimeError)
        raise kind(_library().hitsub_last_error().decode(errors="replace"))


def check_size(n: int, subspaces: int, vectors: int) -> None:
    _check(_library().hitsub_check_size(*(min(size, sys.maxsize) for size in (n, subspaces, vectors))))


class _Handle:
    """Freed with its last reference, so a run that was left behind keeps what it needs."""

    def __init__(self, free: str) -> None:
        self.library, self.pointer = _library(), c_void_p()
        self.free = getattr(self.library, free)  # in a forked child, this refuses and does no harm

    def __del__(self) -> None:
        if hasattr(self, "free"):
            self.free(self.pointer)


class Cancel(_Handle):
    def __init__(self) -> None:
        super().__init__("hitsub_cancel_free")
        _check(self.library.hitsub_cancel_new(byref(self.pointer)))

    def request(self) -> None:
        _check(self.library.hitsub_cancel_request(self.pointer))


def _text(values: Array) -> bytes:
    return " ".join(map(to_text, values.flat)).encode()


def _read_only(array: Array) -> bytes | int:
    """An argument that the library only reads. A short array is quicker to copy than to ask for its address."""
    return array.tobytes() if array.nbytes < 2**15 else array.ctypes.data


class Problem(_Handle):
    def __init__(self, family: Family, lists: dict[str, Array | None]) -> None:
        super().__init__("hitsub_problem_free")
        library, n, vectors = self.library, family.n, family.vectors
        _check(library.hitsub_problem_new(n, byref(self.pointer)))
        widths = (_read_only(family.widths), len(family.widths))
        if family.members is not None:
            _check(library.hitsub_problem_add_sets(self.pointer, _read_only(family.members), *widths))
        elif vectors.dtype == object:
            _check(library.hitsub_problem_add_text(self.pointer, _text(vectors), *widths))
        else:
            add = library.hitsub_problem_add_complex if vectors.dtype == complex else library.hitsub_problem_add
            _check(add(self.pointer, _read_only(vectors), n, len(vectors), 1, n, *widths))
        for name, values in lists.items():
            if values is not None and values.dtype == object:
                _check(library.hitsub_problem_set_text(self.pointer, LISTS.index(name), _text(values)))
            elif values is not None:
                _check(library.hitsub_problem_set(self.pointer, LISTS.index(name), _read_only(values), len(values)))


class Fields(_Handle):
    """The result of a solver, which runs on this thread. A field that is absent reads as None."""

    def __init__(
        self,
        solver: str,
        subject: Problem | tuple[bytes, bytes],
        options: Options,
        precision: float,
        seconds: float | None,
        cancel: Cancel | None = None,
        report: Callable[[Progress], bool] | None = None,
    ) -> None:
        super().__init__("hitsub_result_free")
        o = options
        limit = 0.0 if seconds is None else max(seconds, 1e-9)
        packed = _Options(
            ctypes.sizeof(_Options), o.eps, o.tol or 0, precision, limit, o.max_iter or 0, o.max_vertices or 0,
            o.field or 0, o.seed, o.exact, METHODS.index(o.method), o.threads or 0,
        )  # fmt: skip
        if cancel:
            packed.cancel = cancel.pointer
        if report:
            packed.callback = _Callback(
                lambda p, _: report(Progress(p[0].iteration, p[0].seconds, p[0].lower, p[0].upper))
            )
        first = subject if isinstance(subject, tuple) else (subject.pointer,)
        _check(getattr(self.library, f"hitsub_{solver}")(*first, byref(packed), byref(self.pointer)))
        # Most fields fit here, which saves a call for their size.
        self.scratch = np.empty(2048)
        self.address = self.scratch.ctypes.data
        self.rows, self.cols = c_size_t(), c_size_t()
        self.shape = (byref(self.rows), byref(self.cols))

    def status(self) -> Status:
        status = c_int()
        _check(self.library.hitsub_result_status(self.pointer, byref(status)))
        return _STATUSES[status.value]

    def doubles(self, name: str) -> Array | None:
        read, key = self.library.hitsub_result_doubles, name.encode()
        code = read(self.pointer, key, self.address, self.scratch.size, *self.shape)
        if code == _NO_FIELD:
            return None
        rows, cols = self.rows.value, self.cols.value
        if code != _BUFFER:
            _check(code)
            return self.scratch[: rows * cols].reshape(rows, cols).copy()
        out = np.empty((rows, cols))
        _check(read(self.pointer, key, out.ctypes.data, out.size, None, None))
        return out

    def gather(self, names: tuple[str, ...], prefix: str) -> dict[str, Array]:
        """Flat, read-only fields. One that is absent is empty."""
        read, key = self.library.hitsub_result_gather, (prefix + f" {prefix}".join(names)).encode()
        sizes = (c_size_t * len(names))()
        code = read(self.pointer, key, self.address, self.scratch.size, sizes)
        ends = list(accumulate(sizes[:], initial=0))
        if code == _BUFFER:
            out: Array = np.empty(ends[-1])
            _check(read(self.pointer, key, out.ctypes.data, out.size, sizes))
        else:
            _check(code)
            out = self.scratch[: ends[-1]].copy()
        out.flags.writeable = False
        return {name: out[ends[i] : ends[i + 1]] for i, name in enumerate(names)}

    def text(self, name: str) -> str | None:
        read, key, out = self.library.hitsub_result_text, name.encode(), self.scratch
        code = read(self.pointer, key, self.address, out.nbytes, self.shape[0])
        if code == _NO_FIELD:
            return None
        if code == _BUFFER:
            out = np.empty(self.rows.value, dtype=np.uint8)
            code = read(self.pointer, key, out.ctypes.data, out.nbytes, None)
        _check(code)
        return str(out.data.cast("B")[: self.rows.value - 1], errors="replace")
