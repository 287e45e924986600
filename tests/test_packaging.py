"""Each way to install gives a package that works outside the checkout."""

import shutil
import sys
import zipfile

import pytest
from support import ROOT, run

pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The working tree, without what git ignores, as a repository."""
    folder = tmp_path_factory.mktemp("clone")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "commit",
        "--quiet",
        "-m",
        "All",
        cwd=folder,
    )
    return folder


@pytest.fixture(scope="module")
def dist(clone, tmp_path_factory):
    """The wheel is built from the sdist."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, clone)
    return folder


def test_the_wheel(dist, tmp_path):
    [wheel] = dist.glob("hitsub-*-py3-none-linux_*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {"hitsub/libhitsub.so", "hitsub/NOTICES", "hitsub/py.typed"} < set(names)
    assert any(name.endswith("LICENSE") for name in names)
    run(sys.executable, "-m", "auditwheel", "repair", "--wheel-dir", tmp_path, wheel)
    assert list(tmp_path.glob("hitsub-*-py3-none-manylinux*.whl"))


@pytest.mark.parametrize("source", ["clone", "wheel", "sdist", "git"])
def test_installing(source, clone, dist, tmp_path):
    what = {
        "clone": clone,
        "wheel": next(dist.glob("*.whl")),
        "sdist": next(dist.glob("*.tar.gz")),
        "git": f"git+file://{clone}",
    }
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-cache-dir", "--target", tmp_path, what[source])
    program = "import hitsub; print(hitsub.__file__, hitsub.solve([[1, 2], [3, 4], [5, 6]], exact=True).value)"
    assert run(sys.executable, "-c", program, cwd=tmp_path, PYTHONPATH="") == f"{tmp_path}/hitsub/__init__.py 2\n"
