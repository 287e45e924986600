"""What `make wheels` left in dist/ is fit for its systems, and works on those that can be emulated."""

import functools
import os
import re
import sys
import tarfile
import zipfile
from pathlib import Path

import lief
import pytest
from machines import MACHINES, Machine, run
from targets import ROOT, TARGETS

DIST = ROOT / "dist"
FUNCTIONS = set(re.findall(r"^\w[\w *]*\b(hitsub_\w+)\(", (ROOT / "include" / "hitsub.h").read_text(), re.MULTILINE))
FUNCTIONS.add("hitsub_private_document")  # Only the Python package calls it, so the header leaves it out.


@functools.cache
def machine(name: str) -> Machine:
    folder = ROOT / os.environ.get("MACHINES", "build/machines") / name
    folder.mkdir(parents=True, exist_ok=True)
    return MACHINES[name](folder)


def wheel(name: str) -> Path:
    [path] = DIST.glob(f"hitsub-*-py3-none-{TARGETS[name].tag}.whl")
    return path


def library(name: str, file: str, folder: Path) -> Path:
    with zipfile.ZipFile(wheel(name)) as archive:
        return Path(archive.extract(f"hitsub/{file}", folder))


def assert_exports_the_header(binary) -> None:
    names = {function.name.removeprefix("_") for function in binary.exported_functions}
    assert {name for name in names if name.startswith("hitsub_")} == FUNCTIONS


@pytest.mark.parametrize("name", ["linux-x86_64", "linux-aarch64"])
def test_a_linux_wheel_earns_its_tag(name, tmp_path):
    report = " ".join(run(sys.executable, "-m", "auditwheel", "show", wheel(name)).split())
    minor, processor = re.search(r'platform tag: "manylinux_2_(\d+)_(\w+)"', report).groups()
    assert int(minor) <= 17 and name == f"linux-{processor}"
    assert_exports_the_header(lief.parse(library(name, "libhitsub.so", tmp_path)))


@pytest.mark.parametrize("name", ["macos-arm64", "macos-x86_64"])
def test_a_macos_wheel_needs_only_the_system_library_of_macos_12(name, tmp_path):
    binary = lief.parse(library(name, "libhitsub.dylib", tmp_path))
    assert name == f"macos-{binary.header.cpu_type.name.lower()}"
    assert binary.build_version.minos == [12, 0, 0]
    assert {binding.library.name for binding in binary.bindings} == {"/usr/lib/libSystem.B.dylib"}
    assert binary.has_code_signature or name == "macos-x86_64"  # Apple's own processors load nothing unsigned.
    assert_exports_the_header(binary)


def test_the_windows_wheel_needs_only_the_libraries_of_windows(tmp_path):
    binary = lief.parse(library("windows-amd64", "hitsub.dll", tmp_path))
    assert {name for name in binary.libraries if not name.startswith("api-ms-win-crt-")} == {"KERNEL32.dll"}
    assert_exports_the_header(binary)


@pytest.mark.parametrize("name", MACHINES)
def test_a_wheel_installs_and_solves_with_no_compiler(name, tmp_path):
    bare, site = machine(name), tmp_path / "site"
    [pip] = bare.packages.glob("pip-*.whl")
    install = ["install", "--no-index", "--no-compile", "--no-cache-dir", "--only-binary=:all:", "--target", site]
    bare.run(*bare.python, pip / "pip", *install, "-f", DIST, "-f", bare.packages, "hitsub", cwd=tmp_path)
    # qemu 7.2 aborts when the fork of any program with threads starts a thread, also without hitsub.
    methods = ["spawn"] if name == "linux-aarch64" else []
    printed = bare.run(*bare.python, ROOT / "wheels" / "smoke.py", *methods, cwd=tmp_path, PYTHONPATH=str(site))
    assert tmp_path.name in printed and "All checks passed." in printed


@pytest.mark.parametrize("name", ["linux-aarch64", "windows-amd64"])
def test_the_c_client_of_an_installed_library(name, tmp_path):
    target, bare, prefix = TARGETS[name], machine(name), tmp_path / "prefix"
    run("make", "install", f"PREFIX={prefix}", f"BUILD={tmp_path}", cwd=ROOT, env=target.environment)
    client = prefix / "bin" / "client.exe"  # Windows looks for a library beside the program.
    client.parent.mkdir(exist_ok=True)
    # Unlike the gcc of MinGW, zig does not look for an import library by this name.
    linked = prefix / "lib" / "libhitsub.dll.a" if name == "windows-amd64" else "-lhitsub"
    flags = ["-O2", "-s", f"-I{prefix}/include", f"-L{prefix}/lib", linked, "-lm"]
    run(*target.compiler, ROOT / "tests" / "c" / "client.c", *flags, "-o", client)
    assert bare.run(*bare.emulator, client, cwd=tmp_path, LD_LIBRARY_PATH=str(prefix / "lib")) == ""


@pytest.mark.parametrize(("name", "package"), [("linux-aarch64", "dense"), ("windows-amd64", "memory")])
def test_the_go_code_that_differs_between_systems(name, package, tmp_path):
    bare, tests = machine(name), tmp_path / "tests.exe"
    environment = {**TARGETS[name].environment, "CGO_ENABLED": "0"}
    run("go", "test", "-trimpath", "-c", "-o", tests, f"./core/internal/{package}", cwd=ROOT, env=environment)
    assert bare.run(*bare.emulator, tests, cwd=tmp_path).strip() == "PASS"


def test_the_sdist_has_all_that_its_tests_need():
    with tarfile.open(next(DIST.glob("hitsub-*.tar.gz"))) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {name for name in run("git", "ls-files", cwd=ROOT).splitlines() if not name.startswith(".")} <= names
