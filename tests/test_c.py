"""C and C++ clients of an installed library."""

import re

from support import ROOT, run

import hitsub

SOURCES = ROOT / "tests" / "c"


def test_a_c_client_and_the_files_that_it_saves(compile_c, tmp_path):
    assert run(compile_c(SOURCES / "client.c"), cwd=tmp_path) == ""
    files = sorted(tmp_path.glob("*.json"))
    assert len(files) == 5
    for path in files:
        assert hitsub.verify(None, hitsub.load(path)).upper > 0


def test_a_cpp_client_through_cmake(prefix, tmp_path):
    run("cmake", "-S", SOURCES, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    assert run(tmp_path / "client") == ""


def test_random_calls_neither_crash_nor_hang(compile_c):
    assert run(compile_c(SOURCES / "fuzz.c"), 0, 30000) == ""


def test_the_installation_has_its_notices_and_one_version(prefix):
    notices = (prefix / "share" / "doc" / "hitsub" / "NOTICES").read_text()
    assert all(name in notices for name in ("Gonum Authors", "Go Authors", "Matsumoto"))
    version = run("pkg-config", "--modversion", "hitsub", PKG_CONFIG_PATH=str(prefix / "lib" / "pkgconfig")).strip()
    assert version == hitsub.__version__ == re.search(r'\nversion = "(.*)"', (ROOT / "pyproject.toml").read_text())[1]
