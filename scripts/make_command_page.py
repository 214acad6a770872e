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

`scripts/make_command_page.py` writes this page from `--help`, and leaves out of each command the
options that nearly all have:

| Option | Meaning | Not in |
| --- | --- | --- |
"""
COMMON_OPTIONS = ("--home", "--json")


def page() -> str:
    """Return the text of the page, with a section for each command."""
    group: Any = typer.main.get_command(app)
    common_rows = [_common_row(option, group.commands) for option in COMMON_OPTIONS]
    sections = [INTRODUCTION + "".join(common_rows)]
    for name, command in group.commands.items():
        command.params = [each for each in command.params if each.opts[0] not in COMMON_OPTIONS]
        context = typer.Context(
            command, info_name=f"foodbank {name}", terminal_width=96, help_option_names=[]
        )
        sections.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```\n")
    return "\n".join(sections)


def _common_row(option: str, commands: dict[str, Any]) -> str:
    """Return the table's row for an option: its help, and the commands that lack it."""
    helps = {
        name: each.help
        for name, command in commands.items()
        for each in command.params
        if option in each.opts
    }
    (meaning,) = set(helps.values())
    lacking = ", ".join(f"`{name}`" for name in commands if name not in helps)
    return f"| `{option}` | {meaning} | {lacking} |\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
