"""Install foodbank into .venv, at the versions in constraints.txt.

    python scripts/install.py             what the commands need
    python scripts/install.py postgres    that, and the named extras of pyproject.toml

It installs with uv, which is several times quicker than pip, and with pip if uv cannot be had or
fails. Any Python from 3.7 on must be able to start this file, so that it can say which one to get.
"""

from __future__ import annotations

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONSTRAINTS = ROOT / "constraints.txt"
SUPPORTED_PYTHONS = ("3.11", "3.12", "3.13", "3.14")  # ortools has no wheel for a later one.
# Windows allows a path 259 characters, and one of Prefect's files takes 164 of them in .venv.
LONGEST_FOLDER_ON_WINDOWS = 90

_DESCRIBE_PYTHON = (
    "import sys, sysconfig; print('%d.%d' % sys.version_info[:2], sysconfig.get_platform())"
)
# uv does not read pip's configuration. These variables tell it the same things.
_UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def main(extras: list[str]) -> None:
    """Make .venv if it is not there, and install the checkout into it with these extras."""
    require_short_folder()
    python = make_environment(ROOT / ".venv")
    project = f".[{','.join(extras)}]" if extras else "."
    install(python, ["--editable", project])
    print(f"Installed. The command is {python.with_name('foodbank').relative_to(ROOT)}")


def require_short_folder() -> None:
    """Exit with the cure if Windows would refuse the paths of the installed files."""
    is_long = len(str(ROOT)) > LONGEST_FOLDER_ON_WINDOWS
    if sys.platform == "win32" and is_long and not _windows_allows_long_paths():
        sys.exit(
            f"The path of this folder is too long for Windows to install into: {ROOT}\n"
            "Move it to a short one, such as C:\\foodbank, and try again."
        )


def _windows_allows_long_paths() -> bool:
    key = r"HKLM\SYSTEM\CurrentControlSet\Control\FileSystem"
    return "0x1" in _output_of(["reg", "query", key, "/v", "LongPathsEnabled"])


def make_environment(folder: Path) -> Path:
    """Return the Python of the virtual environment in `folder`, which is made if need be."""
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (is_supported([str(python)]) and _output_of([str(python), "-m", "pip", "--version"])):
        command = [*supported_python(), "-m", "venv", "--clear", str(folder)]
        if not _succeeds(f"Making {folder.name}", command):
            sys.exit(f"{folder.name} was not made. On Debian or Ubuntu, install python3-venv.")
    return python


def is_supported(python: list[str]) -> bool:
    """Return whether the command starts a Python for which every library has a wheel."""
    version, _, platform = _output_of([*python, "-c", _DESCRIBE_PYTHON]).strip().partition(" ")
    return version in SUPPORTED_PYTHONS and platform not in ("win32", "win-arm64")


def supported_python() -> list[str]:
    """Return the command for this Python if it will do, else for another that will, or exit."""
    candidates = [[sys.executable]]
    for version in reversed(SUPPORTED_PYTHONS):
        candidates.append(
            ["py", f"-{version}"] if sys.platform == "win32" else [f"python{version}"]
        )
    for candidate in candidates:
        if is_supported(candidate):
            return candidate
    oldest, newest = SUPPORTED_PYTHONS[0], SUPPORTED_PYTHONS[-1]
    sys.exit(
        f"foodbank needs Python {oldest} to {newest}, and on Windows its 64-bit (x64) build. This "
        f"is {sys.version.split()[0]}, and no other was found.\n"
        f"Install Python {newest} from python.org, and try again. To use one that is not on PATH, "
        "start this script with it, or give it to make as PYTHON=/path/to/python."
    )


def install(python: Path, requirements: list[str]) -> None:
    """Install into the environment of `python`, with uv or else with pip. Exit if both fail."""
    # For uv, one constraint on the command line replaces any that it is set up with.
    pinned = [f"--constraint={file}" for file in (CONSTRAINTS.name, *_users_constraints(python))]
    pip = [str(python), "-m", "pip", "install", "--disable-pip-version-check", *pinned]
    uv = shutil.which("uv", path=str(python.parent)) or shutil.which("uv")
    if not uv and _succeeds("Fetching the installer uv", [*pip, "--only-binary=uv", "uv"]):
        uv = shutil.which("uv", path=str(python.parent))
    if uv:
        options, variables = as_pip_is_set_up(python)
        command = [uv, "pip", "install", "--python", str(python), *options, *pinned, *requirements]
        if _succeeds("Installing with uv", command, variables):
            return
    # Python compiles each file when it is first used, and most of them never are.
    with_pip = [*pip, "--no-compile", *requirements]
    if not _succeeds("Installing with pip instead, which takes a few minutes", with_pip):
        sys.exit("Nothing could be installed. The lines above say why.")


def _users_constraints(python: Path) -> list[str]:
    """Return the files of constraints that pip's configuration or uv's variable names."""
    of_pip = _pip_settings(python).get("constraint", "")
    return [*of_pip.split(), *os.environ.get("UV_CONSTRAINT", "").split()]


def as_pip_is_set_up(python: Path) -> tuple[list[str], dict[str, str]]:
    """Return the options and the environment that send uv to the same index as pip.

    Addresses go in the environment, since they may hold a password. The user's own settings for
    uv come first.
    """
    settings = _pip_settings(python)
    variables = {"UV_SYSTEM_CERTS": "true"}  # An office's own authority is in the system's store.
    for name, variable in _UV_VARIABLES.items():
        if settings.get(name):
            variables[variable] = " ".join(settings[name].splitlines()).strip()
    if settings.get("find-links"):
        variables["UV_FIND_LINKS"] = ",".join(settings["find-links"].split())
    if settings.get("extra-index-url"):
        variables["UV_INDEX_STRATEGY"] = "unsafe-best-match"  # pip looks in every index.
    has_no_index = settings.get("no-index", "").lower() in ("1", "true", "yes", "on")
    return ["--no-index"] if has_no_index else [], {**variables, **os.environ}


def _pip_settings(python: Path) -> dict[str, str]:
    """Return what `pip install` would take from pip's files and variables, by option name."""
    lines = _output_of([str(python), "-m", "pip", "config", "list"]).splitlines()
    settings = {}
    for section in ("global.", "install.", ":env:."):  # A later one beats an earlier one.
        for line in lines:
            if line.startswith(section):
                name, _, value = line[len(section) :].partition("=")
                settings[name] = str(ast.literal_eval(value))
    return settings


def _output_of(command: list[str]) -> str:
    """Return what the command prints, or nothing if it is missing or fails."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


def _succeeds(step: str, command: list[str], variables: dict[str, str] | None = None) -> bool:
    """Announce a step, run its command with its progress in view, and return whether it worked."""
    print(f"==> {step}", flush=True)
    try:
        return subprocess.run(command, cwd=ROOT, env=variables).returncode == 0
    except OSError as error:
        print(error, file=sys.stderr)
        return False


if __name__ == "__main__":
    main(sys.argv[1:])
