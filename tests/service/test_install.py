"""scripts/install.py, with small shell scripts standing in for Python, pip and uv."""

import os
import runpy
import sys
import tomllib
from pathlib import Path
from zipfile import ZipFile

import pytest
from packaging.specifiers import SpecifierSet
from support import ROOT


@pytest.fixture
def script():
    """The script's own globals, so that a test can change them."""
    return runpy.run_path(ROOT / "scripts/install.py")["main"].__globals__


@pytest.fixture
def program(tmp_path):
    """A function that puts a shell script on an otherwise empty PATH."""

    def write(name, body):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    os.environ["PATH"] = str(tmp_path)
    return write


def test_the_script_the_package_and_the_manual_promise_the_same_pythons(script):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = SpecifierSet(project["requires-python"]).filter(f"3.{n}" for n in range(7, 30))
    supported = script["SUPPORTED_PYTHONS"]
    assert tuple(allowed) == supported
    assert f"Python {supported[0]} to {supported[-1]}" in (ROOT / "docs/operations.md").read_text()


@pytest.mark.parametrize("this", ["3.10 linux-x86_64", "3.15 win-amd64", "3.13 win-arm64"])
def test_a_python_with_no_wheels_is_passed_over_or_refused(script, program, monkeypatch, this):
    monkeypatch.setattr(sys, "executable", str(program("python", f"echo {this}")))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 to 3\.14"):
        script["supported_python"]()
    program("python3.12", "echo 3.12 linux-x86_64")
    assert script["supported_python"]() == ["python3.12"]


def test_on_windows_the_launcher_is_asked_for_a_python_that_works(script, program, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(program("python", "echo 3.15 win-amd64")))
    monkeypatch.setattr(sys, "platform", "win32")
    program("py", '[ "$1" = -3.13 ] && echo 3.13 win-amd64')
    assert script["supported_python"]() == ["py", "-3.13"]


def test_a_long_folder_on_windows_is_refused_unless_long_paths_are_on(script, program, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    script["ROOT"] = Path("x" * 91)
    program("reg", "echo LongPathsEnabled REG_DWORD 0x0")
    with pytest.raises(SystemExit, match="Move it to a short one"):
        script["require_short_folder"]()
    program("reg", "echo LongPathsEnabled REG_DWORD 0x1")
    script["require_short_folder"]()


@pytest.mark.parametrize(
    ("uv_status", "steps"),
    [(0, ["uv ."]), (1, ["uv .", "pip ."]), (None, ["pip uv", "pip ."])],
    ids=["uv works", "uv cannot reach the index", "uv cannot be had"],
)
def test_pip_installs_whatever_uv_does_not(script, program, tmp_path, uv_status, steps):
    log = tmp_path / "log"
    note = f'for last; do :; done; echo "$who $last" >> {log}'
    python = program("python", f'[ "$3" = config ] && exit; who=pip; {note}; [ "$last" != uv ]')
    if uv_status is not None:
        program("uv", f"who=uv; {note}; exit {uv_status}")
    script["install"](python, ["."])
    assert log.read_text().splitlines() == steps


def test_uv_is_sent_where_pip_would_go(script, tmp_path):
    for name in [name for name in os.environ if name.startswith(("PIP_", "UV_", "SSL_"))]:
        del os.environ[name]
    (tmp_path / "pip.conf").write_text(
        "[global]\nindex-url = file:///beaten\ncert = /office.pem\n"
        "[install]\nindex-url = file:///office\nextra-index-url =\n  file:///a\n  file:///b\n"
    )
    os.environ.update(PIP_CONFIG_FILE=str(tmp_path / "pip.conf"), PIP_FIND_LINKS="/x /y")
    options, variables = script["as_pip_is_set_up"](Path(sys.executable))
    assert options == []
    assert variables["UV_INDEX_URL"] == "file:///office"
    assert variables["UV_EXTRA_INDEX_URL"] == "file:///a file:///b"
    assert (variables["UV_FIND_LINKS"], variables["SSL_CERT_FILE"]) == ("/x,/y", "/office.pem")
    os.environ["PIP_NO_INDEX"] = "1"
    assert script["as_pip_is_set_up"](Path(sys.executable))[0] == ["--no-index"]


def test_a_constraint_that_pip_is_set_up_with_holds_beside_ours(script, tmp_path, capfd):
    for version in (1, 2):
        with ZipFile(tmp_path / f"tiny-{version}-py3-none-any.whl", "w") as wheel:
            about = f"tiny-{version}.dist-info"
            wheel.writestr(
                f"{about}/METADATA", f"Metadata-Version: 2.1\nName: tiny\nVersion: {version}\n"
            )
            wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
    (tmp_path / "office.txt").write_text("tiny<2\n")
    os.environ.update(
        PIP_NO_INDEX="1", PIP_FIND_LINKS=str(tmp_path), PIP_CONSTRAINT=str(tmp_path / "office.txt")
    )
    script["install"](Path(sys.executable), ["--dry-run", "tiny"])
    assert "+ tiny==1" in capfd.readouterr().err
