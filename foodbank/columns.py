"""Each column that a file may have: what it holds, and the headers by which exports know it.

A census column is declared here and nowhere else. Its reading and checks, its place in the table
`census_rows`, and its part in a month's inputs all follow from `CENSUS_COLUMNS`.
"""

import re
from dataclasses import dataclass, replace
from typing import Literal

STORAGES = ("dry", "chilled", "frozen")

Holds = Literal[
    "day",
    "month",
    "year",
    "weight",
    "count",
    "text",
    "agency id",
    "item",
    "storage",
    "last day",
    "cases",
    "case weight",
    "limit",
    "programs",
    "delivery days",
    "closed days",
]


@dataclass(frozen=True)
class ColumnSpec:
    """One of our columns. Its spellings are headers without case, spaces or punctuation."""

    name: str
    holds: Holds
    description: str
    spellings: tuple[str, ...] = ()
    # Of several headers that fit, the first in this list wins. Otherwise the user must choose.
    ranked: tuple[str, ...] = ()
    # A regular expression for spellings that are too many to list.
    pattern: str = ""
    # Words that name this column when a unit stands beside them, as in "Lbs Received".
    with_a_unit: tuple[str, ...] = ()
    # An optional column is matched after the table is found, so it changes no other reading.
    is_optional: bool = False
    # Inference still looks at it for signs about the other columns, as at any unknown column.
    is_evidence: bool = False
    # A helper changes how another column is read, and is no column of the rows.
    is_helper: bool = False
    may_be_negative: bool = False
    # While this setting is off, the column never refuses a file or changes a result.
    setting: Literal["by_kind", "deliveries"] | None = None
    # A value that cannot be read counts as a blank.
    never_refuses: bool = False
    # Of a census column: when it is in the digest by which a month is found to be due. "If given"
    # leaves the digest of a month without it as it was, so it is right for any new column that
    # bears on the allocation. "Always" is for those that released digests hold, even when blank.
    digested: Literal["if given", "always", "never"] = "if given"
    # Of a census column: it holds pounds for a whole month, of which a round gets its days' part.
    is_monthly: bool = False

    @property
    def is_number(self) -> bool:
        """Say whether the column's values are numbers."""
        return self.holds in ("weight", "count", "limit", "cases", "case weight")

    def is_spelled(self, spelling: str) -> bool:
        """Say whether a header, without case, spaces or punctuation, is one of this column's."""
        return spelling in self.spellings or bool(
            self.pattern and re.fullmatch(self.pattern, spelling)
        )

    def counts_with(self, by_kind: bool, deliveries: bool) -> bool:
        """Say whether the column can change a result while the two settings are so."""
        return {None: True, "by_kind": by_kind, "deliveries": deliveries}[self.setting]


def _ranked(name: str, holds: Holds, description: str, spellings: tuple[str, ...]) -> ColumnSpec:
    return ColumnSpec(name, holds, description, spellings, ranked=spellings)


def _evidence(spec: ColumnSpec) -> ColumnSpec:
    return replace(spec, is_optional=True, is_evidence=True)


def pounds(*verbs: str, may_be_negative: bool = False) -> ColumnSpec:
    """Return the weight column of a type whose headers use these verbs, as in Weight Shipped."""
    spellings = (
        *("weight", "wt", "totalweight", "totalwt", "weighttotal"),
        *("grossweight", "grosswt", "netweight", "netwt", f"weight{verbs[0]}"),
    )
    return ColumnSpec(
        "pounds",
        "weight",
        "The weight of the whole row.",
        spellings,
        with_a_unit=("", "total", "gross", "net", "amount", "quantity", *verbs),
        may_be_negative=may_be_negative,
    )


# Dates
_ANY_DATE = ("postingdate", "date", "transactiondate", "datetime", "timestamp")
DATE_RECEIVED = ColumnSpec(
    "date",
    "day",
    "The day on which the food came in.",
    (
        *_ANY_DATE,
        *("datereceived", "received", "receiveddate", "receivedon", "receiptdate"),
        *("donationdate", "datedonated", "pickupdate", "deliverydate"),
    ),
)
DATE_SHIPPED = _ranked(
    "date",
    "day",
    "The day on which the food left.",
    (
        *("pickupdeliverydate", "dateshipped", "shippeddate", "shipmentdate", "shipdate"),
        *("distributiondate", "datedistributed", "datedelivered", "deliverydate", "pickupdate"),
        *_ANY_DATE,
        "confirmeddate",
    ),
)
DATE_DISCARDED = _ranked(
    "date",
    "day",
    "The day on which the food was thrown away.",
    ("discarddate", "datediscarded", "disposaldate", "datedisposed", "wastedate", *_ANY_DATE),
)
DATE_COUNTED = _ranked(
    "date",
    "day",
    "The day at whose end the food was counted.",
    ("countdate", "datecounted", "countedon", "inventorydate", "asof", "asofdate", *_ANY_DATE),
)
PERIOD = ColumnSpec(
    "period",
    "month",
    "The month that the row is for.",
    (
        *("period", "month", "yearmonth", "monthyear"),
        *("reportingmonth", "reportmonth", "reportingperiod"),
    ),
    digested="never",  # It chooses the census, whose other columns are digested.
)
YEAR = ColumnSpec("year", "text", "The year of the month.", ("year",), is_helper=True)

# Weights
MULTIPLY_BY = ColumnSpec(
    "multiply_by", "count", "How many there are of what the weight column weighs.", is_helper=True
)
TARE = ColumnSpec("tare", "weight", "Packaging, to be taken off the weight.", is_helper=True)

# Who gave the food, and on which document it moved
DONOR = ColumnSpec("donor", "text", "Who gave the food.", ("donor", "donorname", "donatedby"))
# A bare "Id" is as often a row number, which would make a copy of a receipt look like a new one.
RECEIPT_ID = ColumnSpec(
    "receipt_id",
    "text",
    "The receipt's number.",
    ("receiptid", "receiptno", "receiptnumber", "receiptref", "donationid", "donationno"),
)
ORDER_ID = _ranked(
    "order_id",
    "text",
    "The order's number.",
    (
        *("orderref", "orderno", "ordernumber", "orderid", "order", "documentno"),
        *("documentnumber", "shipmentno", "shipmentid", "invoiceno", "invoicenumber"),
    ),
)
REASON = _ranked(
    "reason",
    "text",
    "Why the food was thrown away.",
    ("reason", "discardreason", "wastereason", "disposalreason", "reasoncode", "cause", "why"),
)

# The food
CATEGORY = ColumnSpec(
    "category",
    "text",
    "The food's category.",
    ("category", "foodcategory", "productcategory", "itemcategory"),
)
STORAGE = ColumnSpec(
    "storage",
    "storage",
    "How the food is kept: dry, chilled or frozen.",
    pattern="(unc|food|item|product)?storage(requirements?|type|class|zone|conditions?)?(code)?"
    "|temp(erature)?(zone|class)",
    is_optional=True,
)
PROGRAM = ColumnSpec(
    "program",
    "text",
    "The program that the food belongs to, such as TEFAP.",
    pattern="(food|usda|funding)?program(me)?(name|code)?|fbcproductcategory(code)?",
    is_optional=True,
)
BEST_BEFORE = ColumnSpec(
    "best_before",
    "last day",
    "The date on the food.",
    pattern="(best(before|by|ifusedby)(end)?|(use|sell)by|exp|expir(y|es|ation))(date|on)?"
    "|dateofexpir(y|ation)|bbd",
    is_optional=True,
)
_ITEM_CODES = (
    *("productref", "itemref", "itemno", "itemnumber", "itemcode", "productno", "productnumber"),
    *("productcode", "sku", "itemid", "productid", "item", "product"),
)
ITEM = _evidence(_ranked("item", "item", "The item's number or code.", _ITEM_CODES))
_ITEM_NAMES = (
    *("itemname", "productname", "itemdescription", "productdescription", "description"),
    *("item", "product"),
)
ITEM_NAME = _evidence(_ranked("item_name", "text", "The item's name.", _ITEM_NAMES))
_CASE_COUNTS = (
    *("cases", "casecount", "caseqty", "noofcases", "numberofcases", "totalcases"),
    *("casesreceived", "casesshipped", "casespicked", "casescounted", "casesonhand"),
    *("quantity", "qty"),
)
CASES = _evidence(_ranked("cases", "cases", "How many cases the row holds.", _CASE_COUNTS))
_CASE_WEIGHTS = (
    *("caselb", "caselbs", "caseweight", "casewt", "weightpercase", "lbpercase", "lbspercase"),
    *("poundspercase", "lbscase", "casekg", "kgpercase", "unitweight", "unitwt"),
)
CASE_LB = replace(
    _evidence(_ranked("case_lb", "case weight", "What one case weighs.", _CASE_WEIGHTS)),
    pattern="((case|unit)(weight|wt)|(weight|wt)percase)(in)?(lbs?|pounds|kgs?|oz)",
)

# Agencies
_AGENCY_IDS = (
    *("agencyref", "agencyno", "agencynumber", "agencycode", "agencyid"),
    *("programno", "programid", "programnumber", "siteid", "siteno"),
)
# In a list of shipments a bare "Id" or "Name" is more likely the row's or the item's.
RECEIVER_ID = _ranked(
    "agency_id",
    "agency id",
    "The id of the agency that got the food.",
    (*_AGENCY_IDS, "customerno", "customerid", "selltocustomerno", "partnerid", "partnerno"),
)
RECEIVER_NAME = _ranked(
    "agency_name",
    "text",
    "The name of the agency that got the food.",
    (
        *("agencyname", "agency", "partneragency", "recipientname", "recipient", "customername"),
        *("customer", "shiptoname", "shipto", "shippedto", "deliveredto", "partnername"),
        *("partner", "pantry", "sitename", "site", "locality"),
        # Ceres. The agency that is billed may be a parent of the one that got the food.
        *(
            f"{role}to{party}"
            for role in ("sell", "ship", "bill")
            for party in ("agencyno", "agency", "agencyname", "customerno", "customername", "name")
            if f"{role}to{party}" not in ("shiptoname", "selltocustomerno")
        ),
    ),
)
_AGENCYS_COUNTY = (
    *("county", "countyname", "agencycounty", "agencycountyname", "countyserved"),
    *("countiesserved", "shiptocounty", "fbccounty", "fbccountycode", "countycode", "parish"),
)
RECEIVER_COUNTY = replace(
    _evidence(_ranked("county", "text", "The county of the agency.", _AGENCYS_COUNTY)),
    never_refuses=True,
)

# Need, with the headers of SAIPE, the ERS's poverty table, table S1701 and Map the Meal Gap
PEOPLE_IN_NEED = ColumnSpec(
    "people",
    "count",
    "How many people in the county are in need.",
    (
        *("people", "peopleinneed", "personsinneed", "peopleinpoverty", "personsinpoverty"),
        *("numberinpoverty", "povertycount", "povertypopulation", "populationinpoverty"),
        *("povertyestimateallages", "saepovallpt", "s1701c02001e", "b17001002e"),
        "estimatebelowpovertylevelpopulationforwhompovertystatusisdetermined",
    ),
    pattern=r"(\d{4})?(povall|people|(people|persons)in(need|poverty)"
    r"|((no|number)of)?foodinsecure(persons|people|individuals)(overall)?(1year)?)((in)?\d{4})?",
)
NEED_COLUMNS = (
    _ranked(
        "fips",
        "text",
        "The county's FIPS code.",
        (
            *("geoid", "fips", "fipscode", "fipstxt", "stcofips", "countyfips", "countyfipscode"),
            "geography",
        ),
    ),
    _ranked(
        "county",
        "text",
        "The county's name.",
        (
            *("county", "countyname", "countystate", "parish", "areaname", "geographicareaname"),
            *("name", "locality", "area", "municipality", "district", "region"),
        ),
    ),
    _ranked(
        "state",
        "text",
        "The county's state.",
        ("state", "stabr", "stateabbreviation", "statecode", "statename", "province"),
    ),
    ColumnSpec("year", "year", "The year that the figure is for.", ("year",)),
    PEOPLE_IN_NEED,
    ColumnSpec(
        "demand_lb",
        "weight",
        "The pounds that the county needs in a month.",
        ("demand", "monthlydemand"),
    ),
    ColumnSpec(
        "state_fips",
        "text",
        "The state's part of the FIPS code, where that stands apart.",
        ("statefips", "statefipscode", "statefp"),
        is_helper=True,
    ),
    ColumnSpec(
        "measure", "text", "What the row counts, if a county has a row for each.", is_helper=True
    ),
)

# The census
AGENCY_ID = ColumnSpec(
    "agency_id", "agency id", "The agency's id.", (*_AGENCY_IDS, "id"), digested="always"
)
AGENCY_NAME = ColumnSpec(
    "agency_name",
    "text",
    "The agency's name, which serves as its id if it has none.",
    ("agencyname", "agency", "sitename", "site", "locality", "programname", "name"),
    digested="always",
)
COUNTY = ColumnSpec(
    "county", "text", "The agency's county.", ("county", "countyname"), digested="always"
)
PEOPLE = ColumnSpec(
    "people",
    "count",
    "How many people the agency serves in a month.",
    (
        *("people", "peopleserved", "individuals", "individualsserved", "totalindividuals"),
        *("totalclients", "clients", "clientsserved", "totalpeople"),
    ),
    digested="always",
)
DEMAND_LB = ColumnSpec(
    "demand_lb",
    "weight",
    "The pounds that it needs in a month.",
    ("demand", "monthlydemand"),
    digested="always",
    is_monthly=True,
)
_CALENDARS = (
    *("deliverydays", "deliveryday", "deliveryschedule"),
    *("pickupdays", "pickupday", "pickupschedule"),
)
_CLOSURES = ("closeddays", "closeddates", "daysclosed", "datesclosed", "closures", "closed")


def _calendar(name: str, holds: Holds, description: str, spellings: tuple[str, ...]) -> ColumnSpec:
    """Return a column of days, which shapes the pick lists and not the month's pounds."""
    spec = _evidence(_ranked(name, holds, description, spellings))
    return replace(spec, setting="deliveries", digested="never")


# A new column goes at the end, with `is_optional`, so that stored layouts take it up.
CENSUS_COLUMNS = (
    PERIOD,
    AGENCY_ID,
    AGENCY_NAME,
    COUNTY,
    PEOPLE,
    DEMAND_LB,
    ColumnSpec(
        "capacity_lb",
        "weight",
        "The most pounds that it can take in a month.",
        ("capacity", "monthlycapacity"),
        digested="always",
        is_monthly=True,
    ),
    ColumnSpec(
        "distributed_lb",
        "weight",
        "The pounds that it really handed out in the month.",
        ("distributed", "fooddistributed", "totaldistributed"),
        digested="never",  # It counts through the capacity that is estimated from it.
    ),
    YEAR,
    *(
        ColumnSpec(
            f"{storage}_capacity_lb",
            "limit",
            f"The most pounds of {storage} food that it can take in a month.",
            is_optional=True,
            setting="by_kind",
            digested="always",
            is_monthly=True,
        )
        for storage in STORAGES
    ),
    ColumnSpec(
        "programs",
        "programs",
        "The programs whose food it may get.",
        pattern="(food|usda|eligible|approved)?program(me)?s?(eligibility|enrolled|list)?",
        is_optional=True,
        setting="by_kind",
        digested="always",
    ),
    _calendar("delivery_days", "delivery days", "The days on which it gets food.", _CALENDARS),
    _calendar("closed", "closed days", "The days on which it takes no delivery.", _CLOSURES),
    ColumnSpec(
        "declines",
        "text",
        "The items, or words of their names or categories, that it never takes.",
        ("declines",),
        is_optional=True,
        setting="deliveries",
        digested="never",
    ),
    ColumnSpec(
        "minimum_lb",
        "weight",
        "The pounds that it is promised in a month.",
        ("minimumlb",),
        is_optional=True,
        is_monthly=True,
    ),
)

# What a census says of each agency. The month is kept with the batch, and not with the row.
AGENCY_COLUMNS = tuple(spec for spec in CENSUS_COLUMNS if not (spec.is_helper or spec is PERIOD))
# The figures by which a census is found in a file, summed up, and told from another.
CENSUS_FIGURES = [spec.name for spec in AGENCY_COLUMNS if spec.is_number and not spec.is_optional]
STORAGE_COLUMNS = [spec.name for spec in AGENCY_COLUMNS if spec.holds == "limit"]
