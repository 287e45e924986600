"""The last stage: plain data become text and pictures."""

from .packing import PackingData, plot_packing
from .polytope import plot_polytope
from .relations import Relation, System
from .text import Lines, as_line, as_table, brief

__all__ = [
    "Lines",
    "PackingData",
    "Relation",
    "System",
    "as_line",
    "as_table",
    "brief",
    "plot_packing",
    "plot_polytope",
]
