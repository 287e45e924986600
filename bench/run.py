"""Measures the figures of docs/performance.md, and prints them as rows of its tables.

    python bench/run.py [part ...]

A part is a function that a module beside this one lists in PARTS or LONG_PARTS. With no argument,
every part but the long ones runs. Run it on an idle machine.
"""

import importlib
import os
import sys
from pathlib import Path

HERE = Path(__file__).parent
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the baseline's matrices are too small for more to help
sys.path.append(str(HERE.parent / "tests"))


def listed(kind):
    modules = [importlib.import_module(path.stem) for path in sorted(HERE.glob("*.py")) if path.stem != "run"]
    return {part.__name__: part for module in modules for part in getattr(module, kind, [])}


def main(names):
    short = listed("PARTS")
    parts = short | listed("LONG_PARTS")
    if unknown := [name for name in names if name not in parts]:
        sys.exit(f"there is no part {unknown[0]}; the parts are {', '.join(parts)}")
    print("| Work | Measured |\n|---|---|")
    for name in names or short:
        parts[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
