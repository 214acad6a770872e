"""Say what one file holds, and store nothing."""

from pathlib import Path

from foodbank.errors import FoodbankError, StoreError
from foodbank.intake.options import Kind
from foodbank.reconcile.items import item_key
from foodbank.steps.ingest.file_summary import DeclinedEntry, FileSummary, load_facts, summarise
from foodbank.steps.stock.current_books import load_current_books
from foodbank.steps.stock.floor_rules import load_catalogue
from foodbank.store.migrate import is_up_to_date
from foodbank.workspace import Progress, Workspace


def check(
    workspace: Workspace, path: Path, file_type: Kind, skip_bad_rows: bool, progress: Progress
) -> FileSummary:
    """Return what ingesting this file alone would store, or raise the error that refuses it."""
    settings = workspace.settings
    options = settings.read_options(skip_bad_rows, progress)
    facts = load_facts(workspace, file_type)
    summary = summarise(path, file_type, options, settings.terms().inventory, facts)
    if summary.declines:
        try:
            _add_declined_items(workspace, summary.declines)
        except FoodbankError as error:
            summary.notices.append(f"The stock was not read, so `declines` match nothing. {error}")
    return summary


def _add_declined_items(workspace: Workspace, declines: list[DeclinedEntry]) -> None:
    """Give each entry the items in stock that it matches. No database is made or migrated."""
    database = workspace.database
    if database.file and not database.file.exists():
        raise StoreError("Run `foodbank ingest` first.")
    with database.read() as connection:
        if not is_up_to_date(connection):
            raise StoreError("Run `foodbank ingest` first.")
        books, _ = load_current_books(connection, workspace.settings)
        catalogue = load_catalogue(connection, books.on_hand_lb)
    names = {
        item_key(lot.item): lot.item
        if lot.item_name == lot.item
        else f"{lot.item} ({lot.item_name})"
        for lot in sorted(books.on_hand_lb)
    }
    for each in declines:
        each["items"] = sorted(names[key] for key in catalogue.matching(each["entry"]))
