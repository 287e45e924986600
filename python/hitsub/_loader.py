"""Brings the Go runtime into this process, or says why that would hang or kill it."""

from __future__ import annotations

import ctypes
import mmap
import os
import platform
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from ._errors import TooLargeError

PATH = Path(__file__).with_name({"darwin": "libhitsub.dylib", "win32": "hitsub.dll"}.get(sys.platform, "libhitsub.so"))

# What the Go runtime takes as it starts. It ends the process if it cannot have all of it.
MB = 2**20
RUNTIME_ADDRESSES = 1250 * MB  # mostly tables that cover the whole address space, and are never touched
RUNTIME_DATA = 64 * MB  # the part of that which is writable
FIRST_THREADS = 8  # It starts about five, and each has a stack.
MALLOC_ARENA = 64 * MB  # the address space that glibc takes for each thread, besides its stack
USUAL_STACK = 32 * MB  # the most that glibc gives a thread if ulimit -s is unlimited


class Loader:
    """Loads the library at first use. A forked child lacks the threads of its parent's Go runtime, so loads a copy."""

    def __init__(self, declare: Callable[[ctypes.CDLL], None]) -> None:
        self.declare = declare
        self.library: ctypes.CDLL | None = None
        self.inherited = False
        self.lock = threading.Lock()
        if sys.platform != "win32":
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
        if sys.platform == "linux":
            _require_room()
        elif self.inherited:
            # On macOS, for one, all Go runtimes of a process keep their state in the same thread-local slot.
            raise RuntimeError(
                "on this system, hitsub cannot run in a fork of a process that has used it; "
                'start the workers with multiprocessing.get_context("spawn")'
            )
        try:
            library = _load_copy() if self.inherited else ctypes.CDLL(str(PATH))
        except OSError as error:
            musl = sys.platform == "linux" and platform.libc_ver()[0] != "glibc"
            cause = (
                "a Go library cannot be loaded under musl; use a system with glibc" if musl else "install hitsub again"
            )
            raise ImportError(f"cannot load {PATH}: {error}; {cause}") from error
        self.declare(library)
        return library


def _require_room() -> None:
    """Maps as much as the runtime will, for a moment, under each limit that is set."""
    import resource

    stack = resource.getrlimit(resource.RLIMIT_STACK)[0]
    stacks = FIRST_THREADS * (USUAL_STACK if stack == resource.RLIM_INFINITY else stack)
    for option, kind, protection, need in (
        ("-v", resource.RLIMIT_AS, 0, RUNTIME_ADDRESSES + stacks + FIRST_THREADS * MALLOC_ARENA),
        ("-d", resource.RLIMIT_DATA, mmap.PROT_READ | mmap.PROT_WRITE, RUNTIME_DATA + stacks),
    ):
        limit = resource.getrlimit(kind)[0]
        if limit == resource.RLIM_INFINITY:
            continue
        try:
            mmap.mmap(-1, need, flags=mmap.MAP_PRIVATE, prot=protection).close()
        except OSError:
            raise TooLargeError(
                f"hitsub must reserve {need // MB} MB to start, and ulimit {option} leaves less of its "
                f"{limit // MB} MB; raise that limit"
            ) from None


def _load_copy() -> ctypes.CDLL:
    try:
        # The descriptor stays open, and the path has the pid: dlopen would take a name that it knows for the old copy.
        with open(os.memfd_create("hitsub"), "wb", closefd=False) as copy:
            copy.write(PATH.read_bytes())
            name = f"/proc/{os.getpid()}/fd/{copy.fileno()}"
        return ctypes.CDLL(name)
    except (AttributeError, OSError):
        with tempfile.NamedTemporaryFile(prefix="hitsub", suffix=".so") as file:
            file.write(PATH.read_bytes())
            file.flush()
            return ctypes.CDLL(file.name)
