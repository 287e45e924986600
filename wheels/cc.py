"""A C compiler for any target: python cc.py TARGET ARGUMENTS...

It is zig's, without two libraries that Go asks for on macOS. Only Apple's SDK has them, and hitsub uses neither.
"""

import os
import sys
from pathlib import Path

import ziglang

ZIG = Path(ziglang.__file__).with_name("zig")


def without_sdk(arguments: list[str]) -> list[str]:
    kept: list[str] = []
    for argument in arguments:
        if argument == "CoreFoundation" and kept[-1:] == ["-framework"]:
            kept.pop()
        elif argument != "-lresolv":
            kept.append(argument)
    return kept


if __name__ == "__main__":
    os.execv(ZIG, [str(ZIG), "cc", "-target", sys.argv[1], *without_sdk(sys.argv[2:])])
