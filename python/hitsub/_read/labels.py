"""The labels of pandas, by which two arguments are put in the same order."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from .._input import Labels


def is_pandas(item: Any) -> bool:
    return hasattr(item, "iloc") and hasattr(item, "axes")


def are_positions(labels: Labels) -> bool:
    """Whether the labels are those that pandas gives to data without any."""
    return all(type(label) is int and label == position for position, label in enumerate(labels))


def positions_of(wanted: Labels, labels: Labels) -> list[int] | None:
    """Where each wanted label stands among the labels, or None if one is absent or some label is repeated."""
    positions = {label: position for position, label in enumerate(labels)}
    if len(positions) < len(labels) or not all(label in positions for label in wanted):
        return None
    return [positions[label] for label in wanted]


def align_coordinates(rows: list[Any], labels: dict[int, Labels], name: str) -> list[str]:
    """Puts the columns of each array in rows in the order of the first that has the same labels. Returns any doubts."""
    orders: dict[frozenset[Hashable], int] = {}  # the first array with each set of labels
    first_named = None
    doubts: list[str] = []
    for k, own in labels.items():
        first = orders.setdefault(frozenset(own), k)
        order = labels[first]
        if own != order and (positions := positions_of(order, own)) is not None and len(order) == len(own):
            rows[k], own = rows[k][:, positions], order
        if are_positions(own):
            continue
        if first_named is None:
            first_named = k
        elif own != labels[first_named] and not doubts:
            doubts.append(
                f"the labels of the coordinates in {name}[{first_named}] and {name}[{k}] do not match one to one, "
                "so the coordinates were taken in the order given; reindex them, or use .to_numpy()"
            )
    return doubts
