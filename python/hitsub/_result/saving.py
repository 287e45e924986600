"""Saving proof files. docs/format.md is their specification."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .. import checker
from .._input import Family
from .._numbers import to_text
from .record import Answer, Record


def to_document(record: Record, result: Answer, family: Family | None = None) -> dict[str, Any]:
    family = family or record.family

    def write(values: Any) -> Any:
        if record.exact:
            return [
                to_text(value if type(value) is int else Fraction(value))
                for value in np.asarray(values, dtype=object).tolist()
            ]
        array = np.asarray(values)
        return (array.view(float) if array.dtype == complex else array.astype(float)).tolist()

    problem: dict[str, Any] = {"field": record.field, "dimension": family.n}
    if record.prime:
        problem["prime"] = str(record.prime)
    if family.members is None:
        problem["subspaces"] = [[write(v) for v in rows] for rows in family.split(family.vectors)]
    else:
        problem["sets"] = [members.tolist() for members in family.split(family.members)]
    lower, upper = write([result.lower, result.upper])
    answer = {
        "status": str(result.status),
        "message": result.message,
        "eps": record.eps,
        "lower": lower,
        "upper": upper,
        "x": write(result.x),
        "y": write(result.y),
        "dims": record.dims,
        "multipliers": write(result.multipliers),
        "residual": result.residual,
        "history": np.minimum(result.history, np.finfo(float).max).tolist(),
    }
    return {
        "format": "hitsub-proof",
        "version": checker.VERSION,
        "problem": problem | {"weights": write(record.weights), "capacities": write(record.capacities)},
        "answer": answer,
        "proof": {
            key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in record.proof.items()
        },
    }


def _layout(value: Any, indent: str = "") -> str:
    """JSON with a line for each member and each vector."""
    inner = indent + " "
    if isinstance(value, dict):
        return (
            "{"
            + ",".join(f"\n{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items())
            + f"\n{indent}}}"
        )
    if isinstance(value, list) and value and isinstance(value[0], (list, dict)):
        return "[" + ",".join(f"\n{inner}{_layout(item, inner)}" for item in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def save(record: Record, answer: Answer, path: str | os.PathLike[str]) -> None:
    text, target = _layout(to_document(record, answer)) + "\n", Path(path).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise (IsADirectoryError if target.is_dir() else OSError)(f"{path} is not a regular file")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"the directory of {path} does not exist")
    temporary = target.with_name(f".hitsub-{secrets.token_hex(8)}")
    try:
        with temporary.open("x", encoding="ascii", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)
