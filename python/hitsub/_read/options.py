"""The options that the solvers share."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._extension import from_digits
from .._outcome import Progress
from .notes import Notes

METHODS = ("auto", "refine", "subgradient")
_INFINITE = "; for Q or a number field, leave it out and give exact=True"


@dataclass
class Options:
    eps: float = 1e-6
    method: str = "auto"
    exact: bool = False
    field: int | None = None
    tol: float | None = None
    time_limit: float | None = None
    max_iter: int | None = None
    threads: int | None = None
    seed: int | None = 0
    progress: bool | None = None
    callback: Callable[[Progress], object] | None = None
    max_vertices: int | None = None
    modulus: int | None = None
    verbose: bool = False

    def __post_init__(self) -> None:
        self._refuse_common_mistakes()
        self.eps = _real("eps", self.eps, "positive and finite", lambda eps: 0 < eps < math.inf)
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise ValueError(f"method is {self.method!r}; it must be one of {', '.join(METHODS)}")
        if self.tol is not None:
            self.tol = _real("tol", self.tol, "between 1e-15 and 0.1", lambda tol: 1e-15 <= tol <= 0.1)
        if self.time_limit is not None:
            self.time_limit = _real("time_limit", self.time_limit, "at least 0", lambda seconds: seconds >= 0)
        if self.modulus is not None:  # a polynomial of galois is such an integer
            digits = int(self.modulus) if hasattr(self.modulus, "is_conway") else self.modulus
            self.modulus = _integer("modulus", digits, 1, 64)
        if hasattr(self.field, "characteristic"):
            self.field, modulus = _read_field(self.field)
            if modulus and self.modulus not in (None, modulus):
                raise ValueError(f"modulus is {self.modulus}, but field has the modulus {modulus}")
            self.modulus = modulus or self.modulus
        if self.field is not None:
            self.field = _integer("field", self.field, 2, 62)
        if self.max_iter is not None:
            self.max_iter = None if self.max_iter == math.inf else _integer("max_iter", self.max_iter, 1, 62)
        if self.threads is not None:
            self.threads = _threads(self.threads)
        if self.max_vertices is not None:
            self.max_vertices = _integer("max_vertices", self.max_vertices, 1, 62)
        self.seed = 0 if self.seed is None else _integer("seed", self.seed, 0, 64)
        for name, value in (("exact", self.exact), ("progress", self.progress or False), ("verbose", self.verbose)):
            if not isinstance(value, (bool, np.bool_)):
                raise TypeError(f"{name} is {value!r}; it must be True or False")
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback is {self.callback!r}; it must be callable")
        self.exact = bool(self.exact) or self.field is not None

    def _refuse_common_mistakes(self) -> None:
        """The general checks would refuse these too, but could not say what to write instead."""
        if type(self.eps) is not float and _is_list(self.eps):
            raise TypeError("eps must be a number, not a list; if these are the weights, write weights=")
        if isinstance(self.field, str):
            raise TypeError(f"field is {self.field!r}; it must be an integer, the order of a finite field{_INFINITE}")
        if isinstance(self.modulus, (str, list, tuple)):
            raise TypeError(
                f"modulus is {self.modulus!r:.40}; it must be an integer whose digits in base p are the "
                "coefficients, such as 7 for t^2 + t + 1 over GF(2)"
            )


_SHARED = {field.name for field in fields(Options)} - {"max_vertices"}


def read_options(function: str, given: dict[str, Any], *, without: tuple[str, ...] = (), **own: Any) -> Options:
    """The options of an application: those of solve, but for the ones that do not apply."""
    for name in given:
        if name not in _SHARED or name in without or (name == "modulus" and "field" in without):
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return Options(**given, **own)


def _read_field(field: Any) -> tuple[int | None, int | None]:
    """The order and any modulus of a finite field of galois, sympy or python-flint."""
    characteristic, degree = (getattr(field, name, 1) for name in ("characteristic", "degree"))
    characteristic, degree = (int(value() if callable(value) else value) for value in (characteristic, degree))
    modulus = None
    if hasattr(field, "irreducible_poly"):
        modulus = int(field.irreducible_poly)
    elif degree > 1 and hasattr(field, "modulus"):
        modulus = from_digits(field.modulus().coeffs(), characteristic)
    notes = Notes()
    try:
        notes.saw_field(characteristic, degree, modulus)
    except ValueError as error:
        reason = error if characteristic else f"is {field}; it must be a finite one{_INFINITE}"
        raise ValueError(f"field {reason}") from None
    return notes.order, notes.modulus


def _threads(threads: Any) -> int | None:
    """As in joblib, -1 means all the cores, and -2 all but one."""
    if not (isinstance(threads, (int, float, np.number)) and threads < 0):
        return _integer("threads", threads, 1, 62)
    spared = -1 - _integer("threads", threads, -(2**62), 62)
    if not spared:
        return None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(cores - spared, 1)


def _real(name: str, value: Any, wanted: str, holds: Callable[[float], bool]) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, numbers.Real)):
        raise TypeError(f"{name} is {value!r}; it must be a number")
    if not holds(float(value)):
        raise ValueError(f"{name} is {value!r}; it must be {wanted}")
    return float(value)


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0


def _is_whole(value: Any) -> bool:
    if isinstance(value, (float, np.floating)):
        return value.is_integer()
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _integer(name: str, value: Any, least: int, bits: int) -> int:
    if type(value) is not int and not _is_whole(value):
        raise TypeError(f"{name} is {value!r}; it must be an integer")
    if not least <= int(value) < 1 << bits:
        kind = "a prime or a power of one, " if name == "field" else ""
        raise ValueError(f"{name} is {value!r}; it must be {kind}at least {least} and below 2**{bits}")
    return int(value)
