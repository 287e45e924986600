"""Loading proof files. docs/format.md is their specification."""

from __future__ import annotations

import os

from . import checker
from ._result import Result, from_document


def load(path: str | os.PathLike[str]) -> Result:
    """Read a file that `Result.save` or the C library wrote. This checks its form; `verify` checks its proof."""
    try:
        return from_document(checker.read(os.path.expanduser(path)))
    except ValueError as error:
        raise ValueError(f"cannot load {path}: {error}") from None
