"""The errors and warnings of the package."""

import sys
import warnings


class VerificationError(ValueError):
    """A proof does not show what its result claims."""


class TooLargeError(ValueError, MemoryError):
    """A problem is beyond a limit on size, or needs more memory than is free."""


class AmbiguousInputWarning(UserWarning):
    """The input can be read in more than one way, and the message says which was taken."""


class ConvergenceWarning(UserWarning):
    """A run ended early, for a reason that the caller did not ask for."""


def warn(text: str, category: type[Warning]) -> None:
    """Issue a warning in the name of the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)
