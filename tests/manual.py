"""Follow a page of the manual as its reader does: save its files, and run its commands."""

import re
import shlex
from contextlib import chdir

from support import Bank

_STEP = re.compile(r"(?:Save as `([^`]+)`:\n\n```\w+|```console)\n(.*?)```", re.S)
_LEFT_OUT = "..."
_REFUSAL = "Nothing from this file was stored."


def _squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def assert_shows(shown, printed):
    """The page has the very lines that were printed, but for spacing and those it leaves out."""
    pattern = "".join(
        r"(?:.*\n)*" if line == _LEFT_OUT else re.escape(f"{line}\n") for line in _squeezed(shown)
    )
    lines = "".join(f"{line}\n" for line in _squeezed(printed))
    assert re.fullmatch(pattern, lines), f"The page shows:\n{shown}\nIt printed:\n{printed}"


def follow(page, folder):
    """Take the page's steps in `folder`, and return the workspace that they end in."""
    bank = Bank(folder)
    for file_name, text in _STEP.findall(page):
        if file_name:
            (bank.home / file_name).write_text(text, "utf-8")
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*?)(?=^\$|\Z)", text, re.M):
            program, *arguments = shlex.split(command)
            if program == "cd":
                bank = Bank(bank.home / arguments[0])
                continue
            assert program == "foodbank"
            with chdir(bank.home):
                if _REFUSAL in shown:
                    assert_shows(shown, bank.cli(*arguments, status=1).stderr)
                else:
                    assert_shows(shown, bank.cli(*arguments).stdout)
    return bank
