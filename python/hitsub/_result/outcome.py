"""What every kind of answer has: a status, a message and a short display."""

from __future__ import annotations

from dataclasses import dataclass

from .._display import as_line, as_table
from .._outcome import Status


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
        """The further ones for HTML. Any that is None is left out."""
        return {}

    def _is_negative(self) -> bool:
        """Whether the answer is a no, such as an infinite constant. The repr then has the reason."""
        return False

    def __repr__(self) -> str:
        reason = {"message": repr(self.message)} if self._is_negative() else {}
        return as_line(type(self).__name__, {**self._summary(), "status": repr(self.status), **reason})

    def _repr_html_(self) -> str:
        details = {name: value for name, value in self._details().items() if value is not None}
        if self._is_negative():
            shown = {**self._summary(), "reason": self.message, **details, "status": str(self.status)}
        else:
            shown = {**self._summary(), **details, "status": f"{self.status}: {self.message}"}
        return as_table(type(self).__name__, shown)
