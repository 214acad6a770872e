"""What a run must say where a minimum is not kept as it was given."""

import pandas as pd

from foodbank.words import LEAST_SHOWN_LB, amount, count, percent, some, whole

MINIMUM_WARNING = "minimum"
# A need of 466.67 lb so far allows an order of only 466, and that is not worth a warning.
_LEAST_ROUNDING_LB = 1.0
NO_HISTORY = (
    "keep_share has nothing to go by, so it protects no agency: none has usual pounds. Put the "
    "shipments of earlier months in inbox/shipments, or give the census a column distributed_lb."
)


def minimum_warnings(table: pd.DataFrame) -> list[str]:
    """Return a sentence or two for each way in which a solved round's minimums fall short.

    The table may have a `place` for each agency: its file and row.
    """
    minimum_lb = table.minimum_lb.astype(float).fillna(0.0)
    is_cut = table.stated_minimum_lb.astype(float) - minimum_lb >= LEAST_SHOWN_LB
    lacks_food = minimum_lb - table.allocated_lb >= LEAST_SHOWN_LB
    is_rounded_down = (minimum_lb - table.order_lb >= _LEAST_ROUNDING_LB) & ~lacks_food
    cases = ((_cut, is_cut), (_lacking_food, lacks_food), (_rounded_down, is_rounded_down))
    return [describe(table[who]) for describe, who in cases if who.any()]


def _cut(agencies: pd.DataFrame) -> str:
    places = agencies.get("place", [""] * len(agencies))
    cuts = [
        f"{name} from {whole(stated_lb)} to {whole(kept_lb)} lb{f' ({place})' if place else ''}"
        for name, stated_lb, kept_lb, place in zip(
            agencies.agency_name,
            agencies.stated_minimum_lb,
            agencies.minimum_lb.fillna(0.0),
            places,
            strict=True,
        )
    ]
    return (
        f"minimum_lb is cut to the need or the capacity of {_agencies(agencies)}: {some(cuts)}. "
        "Lower the minimum, or raise that figure in the census."
    )


def _lacking_food(agencies: pd.DataFrame) -> str:
    shares = agencies.allocated_lb / agencies.minimum_lb
    least, most = percent(shares.min()), percent(shares.max())
    lacking_lb = (agencies.minimum_lb - agencies.allocated_lb).sum()
    return (
        f"The food that they can take does not cover the minimums of {_agencies(agencies)}, which "
        f"are cut to {least if least == most else f'between {least} and {most}'} and lack "
        f"{whole(lacking_lb)} lb: {some(agencies.agency_name.tolist())}."
    )


def _rounded_down(agencies: pd.DataFrame) -> str:
    lacking_lb = (agencies.minimum_lb - agencies.order_lb).sum()
    return (
        f"Rounding leaves {_agencies(agencies)} {amount(lacking_lb)} lb under the minimum: "
        f"{some(agencies.agency_name.tolist())}. A smaller round_to_lb would come closer."
    )


def _agencies(agencies: pd.DataFrame) -> str:
    return count(len(agencies), "agency", "agencies")
