"""The systems that get a wheel, and how to compile for each."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from cc import ZIG

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Target:
    tag: str  # of the wheel
    system: str  # GOOS
    processor: str  # GOARCH
    triple: str  # zig's name, with the oldest version of glibc or macOS

    @property
    def compiler(self) -> list[str]:
        return [sys.executable, str(ROOT / "wheels" / "cc.py"), self.triple]

    @property
    def environment(self) -> dict[str, str]:
        licences = [ZIG.with_name("LICENSE")]
        if self.system == "windows":
            licences.append(ZIG.parent / "lib" / "libc" / "mingw" / "COPYING")
        return {
            **os.environ,
            "GOOS": self.system,
            "GOARCH": self.processor,
            "GOAMD64": "v1",  # The kernels choose wider instructions as they run.
            "GOARM64": "v8.0",
            "CGO_ENABLED": "1",
            "CC": " ".join(f'"{word}"' for word in self.compiler),
            "HITSUB_LICENCES": os.pathsep.join(map(str, licences)),
        }


# Go 1.26 needs macOS 12.
TARGETS = {
    "linux-x86_64": Target("manylinux_2_17_x86_64", "linux", "amd64", "x86_64-linux-gnu.2.17"),
    "linux-aarch64": Target("manylinux_2_17_aarch64", "linux", "arm64", "aarch64-linux-gnu.2.17"),
    "macos-arm64": Target("macosx_12_0_arm64", "darwin", "arm64", "aarch64-macos.12.0"),
    "macos-x86_64": Target("macosx_12_0_x86_64", "darwin", "amd64", "x86_64-macos.12.0"),
    "windows-amd64": Target("win_amd64", "windows", "amd64", "x86_64-windows-gnu"),
}
