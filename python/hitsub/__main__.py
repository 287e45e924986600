"""python -m hitsub verify proof.json"""

from __future__ import annotations

import argparse
import os
import sys

from . import __version__, checker, verify
from ._result import from_document


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m hitsub")
    parser.add_argument("--version", action="version", version=__version__)
    command = parser.add_subparsers(required=True, dest="command").add_parser("verify", help="check a proof file")
    command.add_argument("file")
    path = os.path.expanduser(parser.parse_args().file)
    try:
        document = checker.read(path)
        result = from_document(document)
        print("Proved:", checker.check(document) if result._record.exact else verify(None, result))
    except (ValueError, OSError) as reason:
        print("Not proved:", reason, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
