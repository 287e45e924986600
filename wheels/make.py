"""Builds the sdist, and from it a wheel for each target, into dist/. `make wheels` runs this with its tools.

Arguments name the targets to build; the default is all.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from targets import ROOT, TARGETS

DIST = ROOT / "dist"
BUILD = [sys.executable, "-m", "build", "--quiet", "--no-isolation", "--outdir", str(DIST)]


def main(names: list[str]) -> None:
    if unknown := set(names) - TARGETS.keys():
        sys.exit(f"there is no target {min(unknown)}; the targets are {', '.join(TARGETS)}")
    for old in DIST.glob("hitsub-*"):
        old.unlink()
    subprocess.run([*BUILD, "--sdist", ROOT], check=True)
    [sdist] = DIST.glob("hitsub-*.tar.gz")
    for name in names or TARGETS:
        target = TARGETS[name]
        with tempfile.TemporaryDirectory() as folder:
            shutil.unpack_archive(sdist, folder)
            [source] = Path(folder).iterdir()
            tag = f"--config-setting=--build-option=--plat-name={target.tag}"
            subprocess.run([*BUILD, "--wheel", tag, source], env=target.environment, check=True)
    subprocess.run([sys.executable, "-m", "twine", "check", "--strict", *sorted(DIST.glob("hitsub-*"))], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
