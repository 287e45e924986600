"""The progress bar."""

from __future__ import annotations

import math
import sys
import time
import warnings
from importlib.util import find_spec
from typing import Any

from .._outcome import Progress

DELAY = 2.0  # seconds for which a run counts as short


def _interactive() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (hasattr(sys.stderr, "isatty") and not sys.stderr.closed and sys.stderr.isatty())


class Bar:
    """Fills as the digits of the gap go, or, if counting, as the pending share of the vertices falls."""

    def __init__(self, delay: float, eps: float, counting: bool) -> None:
        self.began, self.delay, self.eps, self.counting = time.monotonic(), delay, eps, counting
        self.latest: Progress | None = None
        self.bar: Any = None

    @classmethod
    def wanted(cls, progress: bool | None, eps: float, *, counting: bool) -> Bar | None:
        if progress is None:
            return cls(DELAY, eps, counting) if _interactive() and find_spec("tqdm") else None
        if progress and not find_spec("tqdm"):
            raise ImportError("progress=True needs tqdm, which comes with the extra hitsub[progress]")
        return cls(0.0, eps, counting) if progress else None

    def show(self) -> None:
        if time.monotonic() - self.began < self.delay:
            return
        if self.bar is None:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # without ipywidgets, tqdm warns and uses text
                from tqdm.auto import tqdm
            self.bar = tqdm(total=1, bar_format="hitsub |{bar}| {desc}", leave=not self.delay)
        state = ""
        if self.latest and self.counting:
            vertices, pending = self.latest.lower, self.latest.gap
            state, self.bar.n = f"{vertices:.0f} vertices, {pending:.0f} pending, ", 1 - pending / max(vertices, 1)
        elif self.latest:
            lower, upper = self.latest.lower, self.latest.upper
            state, top = f"{lower:.9g} <= optimum <= {upper:.9g}, ", max(upper, 2 * self.eps)
            self.bar.n = (
                math.log(top / max(upper - lower, self.eps)) / math.log(top / self.eps) if top < math.inf else 0
            )
        self.bar.set_description_str(f"{state}{time.monotonic() - self.began:.0f} s")

    def close(self) -> None:
        self.show()
        if self.bar is not None:
            self.bar.close()
