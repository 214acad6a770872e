"""The command `stock`."""

from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

from foodbank import words
from foodbank.cli import flags
from foodbank.cli.output import Columns, print_json, print_remarks, print_table, say
from foodbank.cli.week import net_of_advances
from foodbank.periods import parse_day
from foodbank.pounds import total_lb
from foodbank.warehouse_records import NEVER_EXPIRES


def _last_day(day: date) -> str:
    return "never" if day == NEVER_EXPIRES else str(day)


_KINDS: Columns = {
    "kind": ("Kind", str),
    "program": ("Program", str),
    "on_hand_lb": ("On hand lb", words.whole),
    "reserved_lb": ("On lists lb", words.whole),
    "owed_lb": ("Owed lb", words.whole),
    "free_lb": ("Free lb", words.whole),
    "last_day": ("Next to expire", _last_day),
    "expiring_lb": ("Expires then lb", words.whole),
}
_ITEMS: Columns = {
    "item": ("Item", str),
    "item_name": ("Name", str),
    "kind": ("Kind", str),
    "program": ("Program", str),
    "cases": ("Cases", words.amount),
    "on_hand_lb": ("On hand lb", words.whole),
    "reserved_lb": ("On lists lb", words.whole),
    "last_day": ("Next to expire", _last_day),
}


def stock(
    by: Annotated[Literal["kind", "item"], Option(help="With item, list the items too.")] = "kind",
    through: Annotated[
        date | None,
        Option(
            parser=parse_day,
            metavar="YYYY-MM-DD",
            help="At the end of this day. Default: the last day in any round or stored file.",
        ),
    ] = None,
    count_sheet: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a blank sheet to count on, as .xlsx or .csv."),
    ] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Show what is on hand, owed and free, and what expires next.

    It needs deliveries = true, and goes by the files that `ingest` or a round has read. A count
    sheet is dated --through, or else today.

    Example: foodbank stock --by item --count-sheet count.xlsx
    """
    from foodbank.jobs import stock as job

    workspace = flags.open_workspace(home)
    found = job.stock(workspace, through)
    result: dict[str, Any] = asdict(found) | {"reports": []}
    if count_sheet:
        day = through or workspace.settings.today()
        result["reports"] = job.write_count_sheet(found, count_sheet, day).reports
    if as_json:
        print_json(result)
        return
    say(f"{'The' if found.kinds else 'There is no'} stock at the end of {found.through_date}.\n")
    if by == "item":
        print_table(result["items"], _ITEMS)
    print_table(result["kinds"], _KINDS)
    if found.kinds:
        rest = ", less the reserve" if found.reserve_lb else ""
        say(
            "Food that is on no pick list and owed to nobody is free: the next round shares it "
            f"out{rest}."
        )
    if held := [f"{x.item} ({words.whole(x.on_hand_lb)} lb)" for x in found.items if x.is_held]:
        say(f"Held, and so neither free nor picked: {words.some(held, most=len(held))}.")
    if advanced_lb := total_lb(kind.advanced_lb for kind in found.kinds):
        owed_lb = total_lb(kind.owed_lb for kind in found.kinds) + advanced_lb
        say(net_of_advances(owed_lb, advanced_lb))
    print_remarks(result)
    if count_sheet:
        say(
            f"Wrote {count_sheet}. Fill in cases or pounds, delete the rows that were not counted, "
            "and save it in inbox/counts."
        )
