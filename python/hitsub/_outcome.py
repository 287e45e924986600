"""What every kind of result has: a status, a message and a short display."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import islice
from typing import NamedTuple

import numpy as np


class Status(str, Enum):
    """How a run ended. Each member equals its string."""

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    ITERATION_LIMIT = "iteration_limit"
    INTERRUPTED = "interrupted"
    STALLED = "stalled"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return repr(self.value)


class Progress(NamedTuple):
    """The best bounds after an iteration."""

    iteration: int
    seconds: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Outcome:
    status: Status
    message: str

    @property
    def success(self) -> bool:
        """Whether the status is "optimal"."""
        return self.status == Status.OPTIMAL

    def _summary(self) -> dict[str, object]:
        """The figures for repr."""
        raise NotImplementedError

    def _details(self) -> dict[str, object]:
        """The further ones for HTML."""
        return {}

    def __repr__(self) -> str:
        shown = {**self._summary(), "status": repr(self.status)}
        return f"{type(self).__name__}({', '.join(f'{key}={brief(value, 6)}' for key, value in shown.items())})"

    def _repr_html_(self) -> str:
        shown = {**self._summary(), **self._details(), "status": f"{self.status}: {self.message}"}
        left = 'style="text-align: left"'
        # The two classes keep MathJax from reading a label such as "$x$" as a formula.
        rows = (
            f"<tr><th {left}>{key}</th><td {left}>{html.escape(brief(value, 12))}</td></tr>"
            for key, value in shown.items()
        )
        caption = f"<caption {left}>{type(self).__name__}</caption>"
        return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{"".join(rows)}</table>'


def brief(value: object, most: int) -> str:
    """A value as short text, with at most so many items of any list."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        items = [f"{key!r:.40}: {brief(item, most)}" for key, item in islice(value.items(), most)]
        return "{" + ", ".join(items + ["..."] * (len(value) > most)) + "}"
    if isinstance(value, (Sequence, np.ndarray)):
        return "[" + ", ".join([brief(item, most) for item in value[:most]] + ["..."] * (len(value) > most)) + "]"
    try:
        text = str(value)
    except ValueError:  # Python refuses to print very long integers
        return "(a very long number)"
    return text if len(text) <= 60 else f"{text[:25]}...{text[-25:]}"
