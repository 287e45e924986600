"""The second stage: a solver of the library runs."""

from .call import Call

__all__ = ["Call"]
