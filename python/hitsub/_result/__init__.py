"""The third stage: the fields of a call, or a proof file, become a result. Pickled results name this module."""

from .collect import optional_result, read_result
from .document import from_document
from .outcome import Outcome
from .record import Chain, Record
from .result import Result
from .rounding import round_result

__all__ = ["Chain", "Outcome", "Record", "Result", "from_document", "optional_result", "read_result", "round_result"]
