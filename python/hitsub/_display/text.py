"""Figures as a line of text, or as a table in HTML."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from itertools import islice

import numpy as np


def as_line(title: str, figures: dict[str, object]) -> str:
    return f"{title}({', '.join(f'{key}={brief(value, 6)}' for key, value in figures.items())})"


def as_table(title: str, figures: dict[str, object]) -> str:
    left = 'style="text-align: left"'
    rows = (
        f"<tr><th {left}>{key}</th><td {left}>{html.escape(brief(value, 12))}</td></tr>"
        for key, value in figures.items()
    )
    # The two classes keep MathJax from reading a label such as "$x$" as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption {left}>{title}</caption>{"".join(rows)}</table>'


def brief(value: object, most: int) -> str:
    """A value as short text, with at most so many items of any list."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping):
        items = [f"{key!r:.40}: {brief(item, most)}" for key, item in islice(value.items(), most)]
        return "{" + ", ".join(items + ["..."] * (len(value) > most)) + "}"
    if isinstance(value, (Sequence, np.ndarray)):
        return "[" + ", ".join([brief(item, most) for item in value[:most]] + ["..."] * (len(value) > most)) + "]"
    try:
        text = str(value)
    except ValueError:  # Python refuses to print very long integers
        return "(a very long number)"
    return text if len(text) <= 60 else f"{text[:25]}...{text[-25:]}"
