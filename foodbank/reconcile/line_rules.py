"""What makes two rows the same row, for each dated type of file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LineRules:
    """How the rows of one type of file are compared with those of another file.

    Fields are named as in `lines.Line`. A field counts only if both files give it.
    """

    noun: str  # what a row is called in a message
    # Fields that tell equal rows apart, and that a corrected file may also have changed.
    labels: tuple[str, ...] = ()
    # Fields that say what a row is about. Rows that differ in one are never the same row.
    subjects: tuple[str, ...] = ()
    reference_column: str | None = None  # the id that a row carries
    reference_noun: str = ""
    # Whether that id follows a row to another day. An order's id does not, since an order has
    # many lines and may leave in parts.
    reference_names_a_row: bool = False
    # Whether a row says how much there is, and not how much moved. Two never add up by accident,
    # so the same food on the same day is the same row, and any other is not.
    states_stock: bool = False


_FOOD = ("item", "category", "program", "storage")

LINE_RULES = {
    "donations": LineRules(
        "receipt",
        labels=("donor", "category", "item"),
        reference_column="receipt_id",
        reference_noun="receipt",
        reference_names_a_row=True,
    ),
    "shipments": LineRules(
        "line", subjects=("agency_id", *_FOOD), reference_column="order_id", reference_noun="order"
    ),
    "discards": LineRules("discard", labels=("reason",), subjects=_FOOD),
    "counts": LineRules("line", subjects=(*_FOOD, "best_before"), states_stock=True),
}
