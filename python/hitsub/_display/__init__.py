"""The last stage: figures become text and pictures. It takes plain data, and knows no kind of answer."""

from .plot import plot_polytope, plot_result
from .text import as_line, as_table, brief

__all__ = ["as_line", "as_table", "brief", "plot_polytope", "plot_result"]
