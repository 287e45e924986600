"""Saving a proof file. The library writes its text, from the parts that a result keeps."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np

from .._call import write_document
from .._numbers import objects, to_words
from .record import Answer, Record


def save(record: Record, answer: Answer, path: str | os.PathLike[str]) -> None:
    text, target = write_document(_parts(record, answer)), Path(path).expanduser().resolve()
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


def _parts(record: Record, answer: Answer) -> dict[str, bytes]:
    """Each is text or doubles, under the name by which capi/document.go asks for it."""
    family = record.family
    texts = {
        "field": record.field,
        "prime": str(record.prime or ""),
        "status": str(answer.status),
        "message": answer.message,
        "proof": json.dumps(record.proof, separators=(",", ":"), allow_nan=False, default=np.ndarray.tolist),
    }
    floats: dict[str, Any] = {
        "version": record.version,
        "dimension": family.n,
        "start": np.r_[0, np.cumsum(family.widths)],
        "eps": record.eps,
        "residual": answer.residual,
        "dims": record.dims,
        "history": np.minimum(answer.history, sys.float_info.max),
    }
    lists: dict[str, Any] = {
        "weights": record.weights,
        "capacities": record.capacities,
        "bounds": [answer.lower, answer.upper],
        "x": answer.x,
        "y": answer.y,
        "multipliers": answer.multipliers,
    }
    if family.members is None:
        lists["vectors"] = family.vectors.view(float) if record.field == "C" else family.vectors
    else:
        floats["members"] = family.members
    if record.extension:
        lists["modulus"] = objects(record.extension.modulus)
        if (root := record.extension.root) is not None:
            floats["root"] = [root.real, root.imag]
    if record.exact:
        texts |= {name: " ".join(to_words(values)) for name, values in lists.items()}
    else:
        floats |= lists
    parts = {name: text.encode(errors="replace") for name, text in texts.items()}
    return parts | {name: _doubles(name, values) for name, values in floats.items()}


def _doubles(name: str, values: Any) -> bytes:
    array = np.asarray(values, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError(f"a proof file holds only finite numbers, and {name} has another")
    return array.tobytes()
