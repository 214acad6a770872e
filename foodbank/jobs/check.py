"""Say what one file holds, and store nothing."""

from pathlib import Path

from foodbank.intake.options import Kind
from foodbank.steps.ingest.file_summary import FileSummary, load_facts, summarise
from foodbank.workspace import Progress, Workspace


def check(
    workspace: Workspace, path: Path, file_type: Kind, skip_bad_rows: bool, progress: Progress
) -> FileSummary:
    """Return what ingesting this file alone would store, or raise the error that refuses it."""
    settings = workspace.settings
    options = settings.read_options(skip_bad_rows, progress)
    facts = load_facts(workspace, file_type)
    return summarise(path, file_type, options, settings.terms().inventory, facts)
