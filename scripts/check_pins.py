"""Check that constraints.txt installs with no compiler on each supported Python and system."""

import subprocess
import sys
from itertools import product
from pathlib import Path

from scripts.install import CONSTRAINTS, ROOT, SUPPORTED_PYTHONS, as_pip_is_set_up

# By uv's names. ortools has no wheel for Windows on ARM.
SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Linux on ARM": "aarch64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "macOS on Intel": "x86_64-apple-darwin",
    "macOS on Apple silicon": "aarch64-apple-darwin",
}
# The tests use odfpy, which is published only as source. That is plain Python.
_WHEELS_ONLY = ["--only-binary", ":all:", "--no-binary", "odfpy"]


def faults() -> list[str]:
    """Return a message for each Python and system that lacks a wheel, or a pin for a package."""
    options, variables = as_pip_is_set_up(Path(sys.executable))
    resolve = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"]
    resolve += ["--constraint", CONSTRAINTS.name, "--no-header", "--no-annotate"]
    # uv would otherwise try to download each Python, only to read odfpy's metadata with it.
    resolve += ["--python", sys.executable, "--no-python-downloads"]
    pins = {line.partition(";")[0].strip() for line in CONSTRAINTS.read_text().splitlines()}
    found = []
    for version, (system, platform) in product(SUPPORTED_PYTHONS, SYSTEMS.items()):
        target = ["--python-version", version, "--python-platform", platform]
        command = [*resolve, *options, *_WHEELS_ONLY, *target]
        done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
        if done.returncode:
            found.append(f"Python {version} on {system}:\n{done.stderr}")
        elif unpinned := sorted(set(done.stdout.split()) - pins):
            found.append(
                f"Python {version} on {system} needs {', '.join(unpinned)}, with no pin. "
                "Run `make constraints`."
            )
    return found


if __name__ == "__main__":
    if messages := faults():
        sys.exit("\n".join(messages))
    print(f"Every pin has a wheel for Python {', '.join(SUPPORTED_PYTHONS)} on each system.")
