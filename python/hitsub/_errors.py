"""The errors and warnings of the package."""


class VerificationError(ValueError):
    """A proof does not show what its result claims."""


class TooLargeError(ValueError, MemoryError):
    """A problem is beyond a limit on size, or needs more memory than is free."""


class AmbiguousInputWarning(UserWarning):
    """The input can be read in more than one way, and the message says which was taken."""


class ConvergenceWarning(UserWarning):
    """A run ended early, for a reason that the caller did not ask for."""
