"""The handles of the C library, through ctypes. See include/hitsub.h."""

from __future__ import annotations

import contextlib
import ctypes
from collections.abc import Callable
from ctypes import byref, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._input import Family
from .._library import check, get_library
from .._numbers import Array, objects, to_text
from .._outcome import Progress, Status
from .._read.options import METHODS, Options

LISTS = ("weights", "capacities", "exponents")
_STATUSES = tuple(Status)
_NO_FIELD, _BUFFER = 4, 5


class _Progress(ctypes.Structure):
    _fields_ = (("iteration", c_int64), ("seconds", c_double), ("lower", c_double), ("upper", c_double))


_Callback = ctypes.CFUNCTYPE(c_int, ctypes.POINTER(_Progress), c_void_p)
_Poll = ctypes.CFUNCTYPE(c_int, ctypes.POINTER(_Progress))  # in C, a function may ignore its last argument
_Log = ctypes.CFUNCTYPE(None, c_char_p)
Poll = Any  # the argument of a poll, for read_progress


def read_progress(pointer: Poll) -> Progress:
    progress = pointer[0]
    return Progress(progress.iteration, progress.seconds, progress.lower, progress.upper)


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
        ("poll", _Poll),
        ("modulus", c_uint64),
        ("log", _Log),
    )


class _Handle:
    """Freed with its last reference, so a run that was left behind keeps what it needs."""

    def __init__(self, free: str) -> None:
        self.library, self.pointer = get_library(), c_void_p()
        self.free = getattr(self.library, free)  # in a forked child, this refuses and does no harm

    def __del__(self) -> None:
        if hasattr(self, "free"):
            self.free(self.pointer)


class Cancel(_Handle):
    def __init__(self) -> None:
        super().__init__("hitsub_cancel_free")
        check(self.library.hitsub_cancel_new(byref(self.pointer)))

    def request(self) -> None:
        check(self.library.hitsub_cancel_request(self.pointer))


def _text(values: Array) -> bytes:
    return " ".join(map(to_text, values.flat)).encode()


def _read_only(array: Array) -> bytes | int:
    """An argument that the library only reads. A short array is quicker to copy than to ask for its address."""
    return array.tobytes() if array.nbytes < 2**15 else array.ctypes.data


class Problem(_Handle):
    def __init__(self, family: Family, lists: dict[str, Array | None]) -> None:
        super().__init__("hitsub_problem_free")
        library, n, vectors = self.library, family.n, family.vectors
        check(library.hitsub_problem_new(n, byref(self.pointer)))
        widths = (_read_only(family.widths), len(family.widths))
        if family.members is not None:
            check(library.hitsub_problem_add_sets(self.pointer, _read_only(family.members), *widths))
        elif family.extension:
            modulus = _text(objects(family.extension.modulus))
            check(library.hitsub_problem_add_algebraic(self.pointer, modulus, _text(vectors), *widths))
        elif vectors.dtype == object:
            check(library.hitsub_problem_add_text(self.pointer, _text(vectors), *widths))
        else:
            add = library.hitsub_problem_add_complex if vectors.dtype == complex else library.hitsub_problem_add
            check(add(self.pointer, _read_only(vectors), n, len(vectors), 1, n, *widths))
        for name, values in lists.items():
            if values is not None and values.dtype == object:
                check(library.hitsub_problem_set_text(self.pointer, LISTS.index(name), _text(values)))
            elif values is not None:
                check(library.hitsub_problem_set(self.pointer, LISTS.index(name), _read_only(values), len(values)))


class Hooks(NamedTuple):
    """The ways to reach a run. See the options cancel, callback and poll in include/hitsub.h."""

    cancel: Cancel | None = None
    report: Callable[[Progress], bool] | None = None
    poll: Any = None  # from as_poll


def as_poll(function: Callable[[Poll], bool]) -> Any:
    return _Poll(function)


def _print_line(line: bytes) -> None:
    with contextlib.suppress(OSError, ValueError):  # The output is closed, and the solver cannot pass an exception on.
        print(line.decode(), flush=True)


def run_solver(
    solver: str, subject: Problem | tuple[bytes, bytes], options: Options, precision: float, hooks: Hooks
) -> Fields:
    """The solver runs on this thread."""
    o, (cancel, report, poll) = options, hooks
    limit = 0.0 if o.time_limit is None else max(o.time_limit, 1e-9)
    packed = _Options(
        ctypes.sizeof(_Options), o.eps, o.tol or 0, precision, limit, o.max_iter or 0, o.max_vertices or 0,
        o.field or 0, o.seed, o.exact, METHODS.index(o.method), o.threads or 0,
    )  # fmt: skip
    if o.modulus:
        packed.modulus = o.modulus
    if o.verbose:
        packed.log = _Log(_print_line)
    if cancel:
        packed.cancel = cancel.pointer
    if report:
        packed.callback = _Callback(lambda pointer, _: report(read_progress(pointer)))
    if poll:
        packed.poll = poll
    first = subject if isinstance(subject, tuple) else (subject.pointer,)
    return Fields(solver, *first, byref(packed))


def write_document(parts: dict[str, bytes]) -> str:
    """The text of a proof file."""
    values = (c_char_p * len(parts))(*parts.values())
    sizes = (c_size_t * len(parts))(*map(len, parts.values()))
    return Fields("private_document", " ".join(parts).encode(), values, sizes).text("document") or ""


class Fields(_Handle):
    """The result of a function of the library. A field that is absent reads as None."""

    def __init__(self, function: str, *arguments: Any) -> None:
        super().__init__("hitsub_result_free")
        check(getattr(self.library, f"hitsub_{function}")(*arguments, byref(self.pointer)))
        # Most fields fit here, which saves a call for their size.
        self.scratch = np.empty(2048)
        self.address = self.scratch.ctypes.data
        self.rows, self.cols = c_size_t(), c_size_t()
        self.shape = (byref(self.rows), byref(self.cols))

    def status(self) -> Status:
        status = c_int()
        check(self.library.hitsub_result_status(self.pointer, byref(status)))
        return _STATUSES[status.value]

    def doubles(self, name: str) -> Array | None:
        read, key = self.library.hitsub_result_doubles, name.encode()
        code = read(self.pointer, key, self.address, self.scratch.size, *self.shape)
        if code == _NO_FIELD:
            return None
        rows, cols = self.rows.value, self.cols.value
        if code != _BUFFER:
            check(code)
            return self.scratch[: rows * cols].reshape(rows, cols).copy()
        out = np.empty((rows, cols))
        check(read(self.pointer, key, out.ctypes.data, out.size, None, None))
        return out

    def gather(self, names: tuple[str, ...], prefix: str) -> dict[str, Array]:
        """Flat, read-only fields. One that is absent is empty."""
        read, key = self.library.hitsub_result_gather, (prefix + f" {prefix}".join(names)).encode()
        sizes = (c_size_t * len(names))()
        code = read(self.pointer, key, self.address, self.scratch.size, sizes)
        ends = list(accumulate(sizes[:], initial=0))
        if code == _BUFFER:
            out: Array = np.empty(ends[-1])
            check(read(self.pointer, key, out.ctypes.data, out.size, sizes))
        else:
            check(code)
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
        check(code)
        return str(out.data.cast("B")[: self.rows.value - 1], errors="replace")
