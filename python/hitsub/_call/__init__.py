"""The second stage: a solver of the library runs."""

from .call import Call
from .native import write_document

__all__ = ["Call", "write_document"]
