"""Figures as a line of text, or as a table in HTML."""

from __future__ import annotations

import html
import numbers
import sys
from collections.abc import Mapping, Sequence, Sized
from itertools import islice

import numpy as np

from .relations import MOST_LINES, Relation, System

MOST_IN_LINE, MOST_IN_CELL = 6, 12  # items of a list
_IN_ASCII = str.maketrans({"Ω": "Omega", "τ": "tau", "≤": "<=", "≥": ">="})
_CELL = 'style="text-align: left; vertical-align: top"'


class Lines(list[object]):
    """A list whose items have a line each in a table."""


def as_line(title: str, figures: dict[str, object]) -> str:
    return _printable(f"{title}({', '.join(f'{key}={brief(value, MOST_IN_LINE)}' for key, value in figures.items())})")


def _printable(text: str) -> str:
    """On Windows, output to a file or a pipe has a code page without Greek letters, and print would raise."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_IN_ASCII).encode(encoding, "backslashreplace").decode(encoding)
    return text


def as_table(title: str, figures: dict[str, object]) -> str:
    """It sets no colours, so that it suits light and dark pages."""
    rows = (
        f"<tr><th {_CELL}>{html.escape(key)}</th><td {_CELL}>{_cell(value)}</td></tr>" for key, value in figures.items()
    )
    caption = f'<caption style="caption-side: top; text-align: left; color: inherit"><b>{title}</b></caption>'
    # The two classes keep MathJax from reading a label such as "$x$" as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{"".join(rows)}</table>'


def _cell(value: object) -> str:
    if isinstance(value, (Lines, System)):
        return "<br>".join([*map(_cell, value[:MOST_LINES]), *_rest(value, MOST_LINES)]) or "none"
    if isinstance(value, Relation):
        return value.html()
    return html.escape(brief(value, MOST_IN_CELL, 10 if isinstance(value, float) else 6))


def brief(value: object, most: int, digits: int = 10) -> str:
    """A value as short text, with at most so many items of any list."""
    if isinstance(value, (float, complex)):
        return f"{value:.{digits}g}"
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        items = [f"{shorten(repr(key), 40)}: {brief(item, most, digits)}" for key, item in islice(value.items(), most)]
        return "{" + ", ".join(items + _rest(value, most)) + "}"
    if isinstance(value, (Sequence, np.ndarray)):
        listed = ", ".join([brief(item, most, digits) for item in value[:most]] + _rest(value, most))
        return f"({listed})" if isinstance(value, tuple) else f"[{listed}]"
    try:
        text = str(value)
    except ValueError:  # Python refuses to print very long integers
        return "(a very long number)"
    if len(text) > 60 and isinstance(value, numbers.Rational):
        return "/".join(map(_short_digits, text.split("/")))
    return shorten(text, 60)


def _rest(items: Sized, most: int) -> list[str]:
    return [f"... {len(items) - most:,} more"] if len(items) > most else []


def _short_digits(text: str) -> str:
    """Each side of a fraction is shortened alone, and keeps its length, so that its size can still be read."""
    return text if len(text) <= 30 else f"{text[:10]}...{text[-10:]} ({len(text.lstrip('-'))} digits)"


def shorten(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
