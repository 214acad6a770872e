"""Importing this plays one round, so that processes forked afterwards start at full speed.

Most of a short command's time goes on imports, fonts, and compiling SQL and templates.
"""

import tempfile
from pathlib import Path

import pytest
import shortcuts
from support import BY_KIND, Bank

shortcuts.speed_up_connections()
shortcuts.leave_out_what_nobody_reads(pytest.MonkeyPatch())
with tempfile.TemporaryDirectory() as folder:
    bank = Bank(Path(folder)).with_kinds()
    bank.configure(f"{BY_KIND}deliveries = true")
    for day in ("2024-03-10", "2024-04-07"):
        bank.cli("round", "--through", day)
