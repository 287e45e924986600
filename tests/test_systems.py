"""What differs between systems, as far as Linux can show it. wheels/test_wheels.py runs the real libraries."""

import os

import pytest
from support import ROOT, python, run


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_on_macos_only_a_fork_of_a_process_that_has_solved_is_refused():
    done = python("""
import os, sys, warnings, hitsub
warnings.simplefilter("ignore", DeprecationWarning)
sys.platform = "darwin"
for _ in range(2):
    if not os.fork():
        try:
            print(hitsub.solve([[1, 2]], exact=True).value, flush=True)
        except RuntimeError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()
    assert hitsub.solve([[1, 2]]).success
""")
    before, after = done.stdout.splitlines()
    assert (done.returncode, before) == (0, "1")
    assert "fork" in after and 'get_context("spawn")' in after


@pytest.mark.parametrize(
    ("system", "loaded", "linked"),
    [
        ("linux", "lib/libhitsub.so.0", "lib/libhitsub.so"),
        ("darwin", "lib/libhitsub.0.dylib", "lib/libhitsub.dylib"),
        ("windows", "bin/hitsub.dll", "lib/libhitsub.dll.a"),
    ],
)
def test_make_install_uses_the_names_of_each_system(system, loaded, linked, tmp_path):
    for name in (loaded, linked):  # make takes these for the built library
        (tmp_path / os.path.basename(name)).touch()
    prefix = tmp_path / "prefix"
    run("make", "install", f"PREFIX={prefix}", f"BUILD={tmp_path}", cwd=ROOT, GOOS=system)
    assert {str(path.relative_to(prefix)) for path in prefix.glob("[lb]i[bn]/*hitsub*")} == {loaded, linked}
    assert (prefix / linked).exists()
    assert f'/{loaded}"' in (prefix / "lib" / "cmake" / "hitsub" / "hitsubConfig.cmake").read_text()


def test_cmake_honours_versions_and_ranges(tmp_path):
    (tmp_path / "libhitsub.so.0").touch()
    run("make", "install", "VERSION=1.2.0", f"PREFIX={tmp_path}", f"BUILD={tmp_path}", cwd=ROOT, GOOS="linux")
    good = ["", "0.1", "1.2", "1.2.0 EXACT", "1.2...2", "0.1...1.2", "1...<1.3"]
    bad = ["1.3", "1.1 EXACT", "1.3...2", "0.1...1.1", "0.1...<1.2"]
    lines = ["cmake_minimum_required(VERSION 3.19)", "project(versions NONE)"]
    for wish in good + bad:
        lines += [f"find_package(hitsub {wish} QUIET)", f'message("<{wish}> ${{hitsub_FOUND}}")']
    (tmp_path / "CMakeLists.txt").write_text("\n".join(lines))
    printed = run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={tmp_path}").splitlines()
    assert [wish for wish in good + bad if f"<{wish}> 1" in printed] == good
