"""The vocabulary of exports: what the words of a header, a sheet's name or a cell point to."""

import re
from dataclasses import dataclass

from foodbank.intake.values.units import PACKAGES, spaced


@dataclass(frozen=True)
class Words:
    """A list of alternatives, as a pattern over lower-case words with one space between them."""

    pattern: str

    def within(self, words: str) -> bool:
        """Say whether one of the alternatives stands anywhere in the words."""
        return bool(re.search(rf"\b(?:{self.pattern})\b", spaced(words)))

    def start(self, words: str) -> bool:
        """Say whether the words begin with one of the alternatives."""
        return bool(re.match(rf"(?:{self.pattern})\b", spaced(words)))

    def fill(self, words: str) -> bool:
        """Say whether the words are one of the alternatives, and nothing more."""
        return bool(re.fullmatch(self.pattern, spaced(words)))


def any_of(*lists: Words) -> Words:
    """Return the alternatives of all these lists."""
    return Words("|".join(each.pattern for each in lists))


NOTHING = Words("(?!)")

# Figures
WEIGHT = Words(r"weights?|wt|wgt|lbs?|pounds?|poundage|kgs?|kilos?|kilograms?")
COUNT = Words(rf"{PACKAGES}|qty|quantity|count|units|items|number")
EACH = Words(
    rf"per|(?:{PACKAGES}|unit) (?:gross |net )?(?:weight|wt|lbs?|kgs?)|each|ea|"
    rf"(?:lbs?|kgs?) (?:{PACKAGES}|unit)"
)
PACK = Words("pack|case (?:size|pack)")
LINE_TOTAL = Words(r"ext|extended|extn|line|total")
MONEY = Words(
    r"value|valuation|price|cost|fee|fees|dollars?|usd|rate|fmv|tax|paid|cash|check|credit"
)
DERIVED = Words(
    r"meals?|servings?|co|ghg|carbon|water|calories|kcal|percent|pct|share|avg|average|points|"
    r"miles|hours|factor|temp|temperature|goal|target|budget|variance|diff|difference|change"
)
IDENTIFIER = Words(r"id|no|num|ref|code|zip|postal|postcode|phone|fax|sku|upc|lot|year|fips")
NO_AMOUNT = Words(
    r"vouchers?|tickets?|invoices?|receipts?|orders?|documents?|doc|po|bol|reference|account|acct|"
    r"serial|batch|barcode|key|index|row|route|stop|truck|dock|door|aisle|ein|tel|telephone|mobile|"
    r"lat|latitude|lon|lng|long|longitude|gps|coordinates?|easting|northing|x|y|tract|district|"
    r"ward|odometer|mileage|week|day|month|time|age|rating|score|rank|cents?|eur|euros?|gbp|cad|"
    r"charges?|worth|revenue|margin|payment|spent|funds?|money"
)
NUMBERING = Words(rf"(?:{NO_AMOUNT.pattern}|line|seq)(?: no| number)?")
PEOPLE = Words(r"people|persons|individuals|clients|neighbou?rs|guests|participants|residents")
TARE = Words(
    r"tare|packaging|container|(?:pallet|bin|crate|tote|box|empty) (?:weight|wt|lbs?|kgs?)"
)
NET, GROSS = Words("net|nett"), Words("gross")
UNIT_HEADER = Words(r"units?|uom|u m|um|measure|measurement")
STOCK = Words(r"remaining|remainder|balance|on hand|left|stock|inventory|available")
NO_CATEGORY = Words(
    r"gross|net|tare|in|out|ytd|mtd|to date|today|running|cumulative|total|subtotal|ordered|"
    r"expected|estimated|actual|last|prior|previous|per|each|unit"
)
# A figure of what was planned, or of other rows and months. It is never what the row itself holds.
NOT_THE_ROWS_OWN = Words(
    r"ytd|mtd|to date|running|cumulative|ordered|requested|expected|pledged|last|prior|previous"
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

# The other columns of Primarius and Ceres. They describe a row, and never say whether it counts.
OF_KNOWN_SYSTEMS = Words(
    r"agency (?:activity|group|type|city|state|county|postal code|address)|is non food|"
    r"service fee(?: name)?|total purchased|gross margin|(?:shipping|shipment) method(?: code)?|"
    r"warehouse (?:name|ref)|(?:unc|fbc) .+|(?:bill|sell|ship) to .+|(?:document|source) type|"
    r"(?:location|bin|item category|unit of measure|global dimension|product group) code|"
    r"(?:remaining|invoiced) quantity|quantity base"
)

# Dates
ARRIVAL = Words(
    r"received|recd|rcvd|receipt|receiving|pick ?up|picked up|donation|donated|delivery|delivered|"
    r"collection|collected|rescued?|arrival|arrived|drop ?off|dropped off|harvest(?:ed)?|gleaned|"
    r"weighed|intake|gift"
)
DEPARTURE = Words(
    r"ship|shipped|shipments?|shipping|sent|dispatch(?:ed)?|distribution|distributed|delivery|"
    r"delivered|pick ?up|picked(?: up)?|collected|loaded|issued"
)
COUNTED = Words(r"counts?|counted|stock ?take|as of")
TYPED_IN = Words(r"time ?stamp|^date ?time$|created|entered|submitted|submission|recorded|logged")
EDITED = Words(rf"{TYPED_IN.pattern}|updated|modified")
NO_DAY_OF_THE_ROW = Words(
    r"exp|expir\w+|best|bbd|(?:use|sell) by|due|birth|printed|exported|run|modified|updated|"
    r"pack(?:ed)?|production|mfg|manufactur\w+|thank\w*|since|joined|next|expected|promised|dob"
)
OTHER_EVENT = Words(
    rf"{NO_DAY_OF_THE_ROW.pattern}|changed|edited|report|paid|payment|invoice|order(?:ed)?|"
    r"document|acknowledg\w+|letter|sent|first|last|scheduled|requested|approved|distribut\w+|"
    r"ship\w*|out|week|month|period|posted|posting|closed|void\w*|cancel\w+|start|end"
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
CAME_IN = Words("received|posted|completed?|picked up|collected|delivered|accepted|valid|include")
WENT_OUT = Words("shipped|sent|posted|completed?|picked up|collected|delivered|valid|include")
IS_OPEN = Words("active|open|operating|enabled|include|serving|in operation")
# Food may be thrown away because it was rejected or refused, so such words strike out no discard.
STRUCK_OUT = Words(rf"{VOID.pattern}|cancell?ed|reversed|duplicate")
# An order that is approved, confirmed or picked has not left yet.
HAS_LEFT = Words(
    r"shipped|sent|dispatched|distributed|delivered|picked up|collected|issued|received|posted|"
    r"complete(?:d)?|done|closed|final(?:ized)?|fulfilled|invoiced|paid|reconciled"
)
RETURN = Words(r"returns?|returned|credit(?:ed)?")
RECEIPT_TYPE = Words(rf"{INCOMING.pattern}|receipts?|receiving|donations?|purchases?")
SHIPMENT_TYPE = Words(r"shipments?|shipped|sales?|distributions?|distributed")
WASTE = Words(r"waste[d]?|spoilage|discards?|discarded|disposals?|disposed|dump(?:ed)?|write off")
NO_MOVEMENT = Words(rf"{UNDONE.pattern}|{NOT_YET.pattern}|inventory|on hand|forecast|budget")
PLACE = Words("cent(?:er|re)|warehouse|hub|branch|site|dock")
# A food rescue picks food up from donors, and delivers it to agencies.
PICKUP = Words(r"pick ?ups?|picked up|collections?|rescues?")
DELIVERY = Words(r"delivery|deliveries|delivered|drop ?offs?|dropped off")
