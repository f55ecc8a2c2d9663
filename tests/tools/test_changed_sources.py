"""Which sources clang-tidy must see, in a small repository."""

import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "tools" / "changed-sources"
FILES = {".clang-tidy": "", "README.md": "", "include/inner.h": "",
         "include/outer.h": "#include <inner.h>\n", "source/a.cc": "#include <vector>\n",
         "source/b.cc": "#include <outer.h>\n", "tests/c.cc": '#include "local.h"\n',
         "tests/local.h": "#include <inner.h>\n"}
ALL = ["source/a.cc", "source/b.cc", "tests/c.cc"]


@pytest.mark.parametrize("changed, commit, expected", [
    (["README.md"], "HEAD", []),
    (["source/a.cc", "source/new.cc"], "HEAD", ["source/a.cc", "source/new.cc"]),
    (["include/inner.h"], "HEAD", ["source/b.cc"]),
    (["include/inner.h", "tests/c.cc"], "HEAD", ["tests/c.cc"]),
    (["tests/local.h"], "HEAD", ["tests/c.cc"]),
    ([".clang-tidy"], "HEAD", ALL),
    ([], "0" * 40, ALL)])
def test_every_change_is_seen(tmp_path, changed, commit, expected):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)

    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    run("git", "init")
    run("git", "add", ".")
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "first")
    for name in changed:
        (tmp_path / name).write_text(FILES.get(name, "") + "// changed\n")
    assert run(SCRIPT, commit).stdout.split() == expected
