"""Loading proof files. docs/format.md is their specification."""

from __future__ import annotations

import os

from . import checker
from ._result import Result, from_document


def load(path: str | os.PathLike[str]) -> Result:
    """Read a proof file that `Result.save` or the C library wrote.

    Parameters
    ----------
    path : str or os.PathLike
        The file. A leading ``~`` stands for your home folder.

    Returns
    -------
    Result
        The problem, the answer and the proof, as they were saved.

    Raises
    ------
    ValueError
        If the file is not a proof file, is damaged, or is from a later version of the format.
    OSError
        If the file cannot be read.

    Notes
    -----
    This checks only the form of the file. Call `verify` to check its proof.

    References
    ----------
    The page docs/format.md of the manual specifies the format.

    Examples
    --------
    >>> import hitsub
    >>> hitsub.solve([[1, 0], [2, 0], [1, 1]], exact=True).save("lines.json")
    >>> hitsub.verify(hitsub.load("lines.json")).upper
    Fraction(2, 1)
    """
    try:
        return from_document(checker.read(os.path.expanduser(path)))
    except ValueError as error:
        raise ValueError(f"cannot load {path}: {error}") from None
