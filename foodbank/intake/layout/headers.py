"""Which of a file's headers is which of our columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from foodbank.intake.options import Kind, toml
from foodbank.intake.values.units import unit_in, without_units
from foodbank.words import some

# Spellings with case, spaces and punctuation removed. A bare "Id" is no receipt_id: it is as often
# a row number, which would make a copy of a receipt look like a new one.
_SPELLINGS: dict[Kind, dict[str, str]] = {
    "donations": {
        "date": "date postingdate datereceived received receiveddate receivedon receiptdate "
        "donationdate datedonated pickupdate deliverydate transactiondate datetime timestamp",
        "pounds": "weight wt totalweight totalwt weighttotal grossweight grosswt netweight netwt "
        "weightreceived",
        "donor": "donor donorname donatedby",
        "category": "category foodcategory productcategory itemcategory",
        "receipt_id": "receiptid receiptno receiptnumber receiptref donationid donationno",
        "multiply_by": "",
        "tare": "",
    },
    "census": {
        "agency_id": "agencyid agencyno agencynumber agencyref agencycode programno programid "
        "programnumber siteid siteno id",
        "agency_name": "agencyname agency sitename site locality programname name",
        "people": "people peopleserved individuals individualsserved totalindividuals "
        "totalclients clients clientsserved totalpeople",
        "demand_lb": "demand monthlydemand",
        "capacity_lb": "capacity monthlycapacity",
        "distributed_lb": "distributed fooddistributed totaldistributed",
        "period": "period month yearmonth monthyear reportingmonth reportmonth reportingperiod",
        "year": "year",
        "county": "county countyname",
    },
}
_NAMES = {
    kind: {spelling: name for name, known in columns.items() for spelling in known.split()}
    for kind, columns in _SPELLINGS.items()
}
COLUMNS = {kind: tuple(columns) for kind, columns in _SPELLINGS.items()}
REQUIRED: dict[Kind, tuple[tuple[str, ...], ...]] = {
    "donations": (("date",), ("pounds",)),
    "census": (("agency_id", "agency_name"), ("people", "demand_lb")),
}
WEIGHTS = ("pounds", "demand_lb", "capacity_lb", "distributed_lb")

_WEIGHT_WITH_A_UNIT = ("", "total", "gross", "net", "received", "donated", "amount", "quantity")
_UNIT = "(?:kilogram(?:me)?s?|kilos?|kgs?|pounds?|lbs?)"


def squash(header: str) -> str:
    plain = unicodedata.normalize("NFKD", header).casefold().replace("#", "no")
    return "".join(filter(str.isalnum, plain))


def column_for(header: str, kind: Kind) -> str | None:
    key = re.sub(r"(ddmm|mmdd)y{2,4}$|y{4}mm(dd)?$", "", squash(header))
    if key in _NAMES[kind]:
        return _NAMES[kind][key]
    bare, units = re.subn(f"^{_UNIT}(?:of)?|(?:in)?{_UNIT}$", "", key)
    if units and kind == "donations" and bare in _WEIGHT_WITH_A_UNIT:
        return "pounds"
    name = _NAMES[kind].get(bare)
    if not name and (plain := without_units(header)) != header and unit_in(header):
        name = _NAMES[kind].get(squash(plain))
    return name if name in WEIGHTS else None


def names_a_weight(header: str) -> bool:
    """Weight (g), Tonnes or Net oz: the weight in any unit, or with none."""
    rest = squash(without_units(header))
    return rest != squash(header) and rest in _WEIGHT_WITH_A_UNIT


def candidates(
    headers: Sequence[str], kind: Kind, mapped: Mapping[str, Sequence[str]]
) -> dict[str, list[int]]:
    """The positions that could be each column. A header named in the settings beats the rest."""
    wanted = {squash(h): name for name in COLUMNS[kind] for h in mapped.get(name, ())}
    named: dict[str, list[int]] = {}
    recognised: dict[str, list[int]] = {}
    for position, header in enumerate(headers):
        if not 0 < len(header) < 200:
            continue
        if name := wanted.get(squash(header)):
            named.setdefault(name, []).append(position)
        elif name := column_for(header, kind):
            recognised.setdefault(name, []).append(position)
    return recognised | named


def either(headers: Sequence[str], name: str) -> str:
    both = some([f'"{header}"' for header in headers])
    return (
        f"{both} could each be {name}. Rename one, or choose in foodbank.toml: under "
        f"[columns], {name} = {toml(headers[0])}."
    )


def missing(found: Mapping[str, object], kind: Kind) -> list[tuple[str, ...]]:
    return [names for names in REQUIRED[kind] if not any(name in found for name in names)]
