"""What the words of a header, a sheet's name or a cell point to."""

import re
from dataclasses import dataclass

from foodbank.intake.values.units import PACKAGES, spaced


@dataclass(frozen=True)
class Words:
    """Alternatives, written as a pattern over lower-case words with one space between."""

    pattern: str

    def within(self, words: str) -> bool:
        return bool(re.search(rf"\b(?:{self.pattern})\b", spaced(words)))

    def start(self, words: str) -> bool:
        return bool(re.match(rf"(?:{self.pattern})\b", spaced(words)))

    def fill(self, words: str) -> bool:
        return bool(re.fullmatch(self.pattern, spaced(words)))


# Figures
WEIGHT = Words(r"weights?|wt|wgt|lbs?|pounds?|poundage|kgs?|kilos?|kilograms?")
COUNT = Words(rf"{PACKAGES}|qty|quantity|count|units|items|number")
EACH = Words(
    rf"per|(?:{PACKAGES}|unit) (?:gross |net )?(?:weight|wt|lbs?|kgs?)|each|ea|"
    rf"(?:lbs?|kgs?) (?:{PACKAGES}|unit)"
)
LINE_TOTAL = Words(r"ext|extended|extn|line|total")
MONEY = Words(
    r"value|valuation|price|cost|fee|fees|dollars?|usd|rate|fmv|tax|paid|cash|check|credit"
)
DERIVED = Words(
    r"meals?|servings?|co|ghg|carbon|water|calories|kcal|percent|pct|share|avg|average|points|"
    r"miles|hours|factor|temp|temperature|goal|target|budget|variance|diff|difference|change"
)
IDENTIFIER = Words(r"id|no|num|ref|code|zip|postal|postcode|phone|fax|sku|upc|lot|year|fips")
TARE = Words(
    r"tare|packaging|container|(?:pallet|bin|crate|tote|box|empty) (?:weight|wt|lbs?|kgs?)"
)
NET, GROSS = Words("net|nett"), Words("gross")
STOCK = Words(r"remaining|remainder|balance|on hand|left|stock|inventory|available")
NO_CATEGORY = Words(
    r"gross|net|tare|in|out|ytd|mtd|to date|today|running|cumulative|total|subtotal|ordered|"
    r"expected|estimated|actual|last|prior|previous|per|each|unit"
)
FOOD = Words(
    r"produce|fruits?|veg|veggies|vegetables?|dairy|milk|eggs?|cheese|meats?|proteins?|poultry|"
    r"fish|seafood|deli|bakery|baked|breads?|pastry|pastries|grains?|cereals?|rice|pasta|dry|"
    r"canned|cans|tinned|tins|grocery|groceries|(?:non ?)?perishables?|shelf stable|ambient|"
    r"frozen|chilled|refrigerated|cooler|fresh|prepared|beverages?|drinks|juice|snacks?|sweets|"
    r"desserts?|mixed|assorted|baby food|usda|tefap|csfp"
)
NON_FOOD = Words(
    r"non ?foods?|not food|household|hygiene|toiletries|diapers?|nappies|personal care|"
    r"health (?:and )?beauty|hba|hbc|cleaning|cleaners?|detergents?|paper|pets?|(?:dog|cat) food|"
    r"animal feed|clothing|clothes|toys|books|supplies|equipment|furniture|flowers|floral|"
    r"trash|garbage|compost|waste|spoiled|spoilage|recycling|cardboard"
)

# Dates
ARRIVAL = Words(
    r"received|recd|rcvd|receipt|receiving|pick ?up|picked up|donation|donated|delivery|delivered|"
    r"collection|collected|rescued?|arrival|arrived|drop ?off|dropped off|harvest(?:ed)?|gleaned|"
    r"weighed|intake|gift"
)
TYPED_IN = Words(r"time ?stamp|^date ?time$|created|entered|submitted|submission|recorded|logged")
OTHER_EVENT = Words(
    r"exp|expir\w+|best|bbd|(?:use|sell) by|due|modified|updated|changed|edited|printed|exported|"
    r"report|run|paid|payment|invoice|order(?:ed)?|document|birth|pack(?:ed)?|production|mfg|"
    r"manufactur\w+|thank\w*|acknowledg\w+|letter|sent|since|first|last|next|scheduled|expected|"
    r"requested|promised|approved|distribut\w+|ship\w*|out|week|month|period|posted|posting|"
    r"closed|void\w*|cancel\w+|start|end|joined"
)
WHEN = Words(r"date|day|week|weekly|wk|visit|shift|session|time|quarter")

# Rows
STATUS = Words(r"status|stage|standing|disposition|outcome|(?:receipt|entry|record|row) state")
DIRECTION = Words(r"direction|dir|flow|movement|in (?:or )?out|i o|io")
ENTRY_TYPE = Words(r"type|kind|action|activity|transaction|txn|operation|event")
ABOUT_ANOTHER_THING = Words(
    r"donor|tax|thank\w*|letter|acknowledg\w+|e ?mail|payment|invoice|billing|volunteer|driver|"
    r"storage|temp|temperature|reason|sync|export|inspection|monitoring|training|audit|reports?|"
    r"usda|tefap|csfp|snap|insurance|freezer|cooler|fridge|refrigerat\w+|profit|exempt|legal|"
    r"access|public|model|hours|days?|condition|quality|source|origin|method|channel|via|"
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
)
VOID = Words(r"void(?:ed)?|deleted")
UNDONE = Words(
    rf"{VOID.pattern}|cancell?ed|cancel|cxl|reversed|rejected|declined|refused|duplicate|"
    r"no show|missed|not (?:received|collected|picked up|delivered)|annulled|superseded|failed"
)
NOT_YET = Words(r"pending|scheduled|draft|expected|planned|pledged|in transit|on order|unposted")
DONE = Words(
    r"posted|received|recd|rcvd|complete(?:d)?|done|closed|final(?:ized)?|approved|accepted|"
    r"confirmed|verified|ok|okay|valid|active|delivered|picked up|collected|processed|recorded|"
    r"entered|logged|reconciled|receipted|stocked|shelved|stored|sorted|put away|weighed|"
    r"checked(?: in)?|paid|invoiced|acknowledged|good|normal|yes|y|true|success(?:ful)?|fulfilled"
)
INCOMING = Words(r"in|inbound|incoming|inward|inwards|inflow|intake|(?:goods|food|stock) in")
SUPPLY = Words(
    rf"{INCOMING.pattern}|{ARRIVAL.pattern}|donors?|donations|receipts|receive|purchased?|"
    r"purchases|supplier|vendor|food drive|transfer in"
)
OUTGOING = Words(
    r"recipients?|beneficiary|out|outbound|outgoing|outwards?|outflow|shipments?|shipped|"
    r"distributions?|distributed|dispatch(?:ed|es)?|disburse(?:d|ments?)|"
    r"(?:given|handed|sent|goods|food|stock|transfer|check|checked) ?out|given away"
)
ONLY_OUTGOING = Words(r"recipients?|outbound|outgoing")
OUTGOING_TYPE = Words(
    rf"{OUTGOING.pattern}|sales?|sold|(?:sales|agency)? ?(?:shipment|order)s?|issued?|sent|ship|"
    r"withdrawal|consumption|disposal|disposed|discarded|write off|spoilage"
)
RECEIVER = Words(
    r"(?:recipient|agency|beneficiary|customer|client|pantry|consignee|destination)"
    r"(?: name| no| id)?|"
    r"(?:partner|receiving|recipient) agency|"
    r"(?:ship|shipped|sent|delivered|given|distributed) to|to"
)
CLOSED = Words(
    r"closed|inactive|not active|suspended|terminated|former|on hold|paused|dormant|discontinued|"
    r"withdrawn|deactivated|defunct|ended|lapsed|archived|deleted|cancell?ed|removed|disabled|"
    r"(?:temp|temporarily|permanently) closed"
)
OPEN = Words(
    r"active|open|current|approved|operating|operational|enrolled|enabled|new|member|partner|"
    r"(?:in )?good standing|good|ok|compliant|probation(?:ary)?|live|reopened|yes|y|true|"
    r"final|complete(?:d)?|submitted|reported|actual|estimated?|verified"
)
