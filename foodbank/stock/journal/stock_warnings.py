"""The journal's warnings. Findings of one sort, day and file make one warning together."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from foodbank.reconcile.items import nearest_item
from foodbank.warehouse_records import StockLot, StockRow, StockWarning
from foodbank.words import amount, food, some

_MOST_NAMED = 5
_SENTENCES = {
    "never-received": (
        "more left than the books had, by {found}. Stock stops at 0. Add the missing receipts, "
        "or enter a count."
    ),
    "unknown-item": (
        "no receipt has {found}. Correct the item. If it is new, its receipt or a count with its "
        "category brings it in."
    ),
    "unknown-kind": (
        "no kind lists {found}, so that was left out. Correct the category, or list it under "
        "[kinds] in foodbank.toml."
    ),
    "count-differs": (
        "the count is far from the books for {found}. The count stands. If it is wrong, correct "
        "the file."
    ),
    "discard-of-expired": (
        "{found} were taken to be food that had already expired, so the food in date stays on the "
        "books. If that is what was thrown away, add a row for the expired food, or count the item."
    ),
    "relabelled": (
        "the receipts and programs now make program food of {found}. Check that each of these "
        "agencies may have it."
    ),
    "return-too-large": (
        "more came back than had lately been sent: {found}. The stock has grown by all of it. "
        "Correct the return, or add the shipment that it is of."
    ),
}


class Findings:
    """Gathers what the journal meets, and words it at the end."""

    def __init__(self) -> None:
        self._found: dict[tuple[date, str, str], list[str]] = defaultdict(list)
        self._unreceived: dict[tuple[date, str], dict[str, tuple[float, StockRow]]] = {}
        self._of_unknown_items: set[tuple[int | None, int | None]] = set()  # by batch and row

    def never_received(self, row: StockRow, lot: StockLot, pounds: float) -> None:
        """Note food that left the warehouse and was not on its books."""
        if row.item and (row.batch_id, row.row_number) in self._of_unknown_items:
            return  # Its item is the likelier fault, and has its own warning.
        items = self._unreceived.setdefault((row.day, row.file_name), {})
        earlier_lb, first_row = items.get(lot.item, (0.0, row))
        items[lot.item] = (earlier_lb + pounds, first_row)

    def unknown_item(self, row: StockRow, known: Iterable[StockLot], outcome: str) -> None:
        """Note an item that never came in, with the known one that is most like it."""
        self._of_unknown_items.add((row.batch_id, row.row_number))
        found = self._found[row.day, "unknown-item", row.file_name]
        nearest = _nearest(row, known) if len(found) < _MOST_NAMED else ""
        found.append(f'"{row.item}" (row {row.row_number}, {outcome}{nearest})')

    def unknown_kind(self, row: StockRow) -> None:
        """Note a row whose category says nothing of which food it is."""
        self._note("unknown-kind", row, f'"{row.category}"{_place(row)}')

    def count_differs(self, row: StockRow, name: str, booked_lb: float, counted_lb: float) -> None:
        """Note a count that is far from what the books had."""
        figures = f"{amount(counted_lb)} lb counted, {amount(booked_lb)} lb on the books"
        self._note("count-differs", row, f"{name} (row {row.row_number}: {figures})")

    def could_be_in_date(self, row: StockRow, pounds: float) -> None:
        """Note a discard that explains an item's expired food, though it has newer food too."""
        self._note("discard-of-expired", row, f"{amount(pounds)} lb of {row.item}{_place(row)}")

    def relabelled(self, row: StockRow, lot: StockLot, pounds: float) -> None:
        """Note food that went out as ordinary food, or another program's, and is a program's."""
        what = f"{amount(pounds)} lb of {food(lot.item, lot.program)} sent to {row.agency_id}"
        self._note("relabelled", row, what)

    def returned_too_much(self, row: StockRow, name: str, had_lb: float) -> None:
        """Note a return of more than its agency had been sent."""
        returned = f"{row.agency_id} returned {amount(-row.pounds)} lb of {name}"
        self._note(
            "return-too-large", row, f"{returned} and had got {amount(had_lb)} lb{_place(row)}"
        )

    def warnings(self) -> list[StockWarning]:
        """Return the warnings, in order of day."""
        found = dict(self._found)
        for (day, file_name), items in self._unreceived.items():
            found[day, "never-received", file_name] = [
                f"{amount(pounds)} lb of {item}{_place(row)}"
                for item, (pounds, row) in items.items()
            ]
        warnings = []
        for (day, topic, file_name), texts in sorted(found.items()):
            sentence = _SENTENCES[topic].format(found=some(texts, _MOST_NAMED))
            where = file_name or "The pick lists"
            warnings.append(StockWarning(day, topic, f"{where}, {day}: {sentence}"))
        return warnings

    def _note(self, topic: str, row: StockRow, text: str) -> None:
        self._found[row.day, topic, row.file_name].append(text)


def _place(row: StockRow) -> str:
    return f" (row {row.row_number})" if row.row_number else ""


def _nearest(row: StockRow, known: Iterable[StockLot]) -> str:
    """People mistype an item's number, or give its name in place of it."""
    lots = {text: lot for lot in sorted(known) for text in (lot.item_name, lot.item)}
    if (text := nearest_item(row.item, lots, least_likeness=0)) is None:
        return ""
    lot = lots[text]
    name = "" if lot.item_name == lot.item else f", {lot.item_name}"
    return f'; the nearest known item is "{lot.item}"{name}'
