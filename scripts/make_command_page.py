"""Write docs/commands.md from the commands' own --help."""

from pathlib import Path
from typing import Any

import typer

from foodbank.cli import app

PAGE = Path(__file__).parents[1] / "docs/commands.md"
INTRODUCTION = """# Commands

Results go to standard output, and progress and errors to standard error. The exit status is 0 when
done, 1 for bad data or a failed run, and 2 for a wrong call or setting. `foodbank --version` prints
the version. The examples run inside the folder that `foodbank demo` makes.

`scripts/make_command_page.py` writes this page from `--help`.
"""


def page() -> str:
    """Return the text of the page, with a section for each command."""
    group: Any = typer.main.get_command(app)
    sections = [INTRODUCTION]
    for name, command in group.commands.items():
        context = typer.Context(command, info_name=f"foodbank {name}", terminal_width=96)
        sections.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
