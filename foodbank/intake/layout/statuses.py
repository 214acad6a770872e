"""What a column of a few repeated words says of its rows: they count, do not, or may not."""

from foodbank.intake.layout import meanings as m
from foodbank.intake.options import Kind
from foodbank.intake.values.storage import says_nothing, yes_or_no
from foodbank.intake.values.units import spaced

_ASKED = m.Words(r"(?:is|was|has been|currently|still|agency|site|y n|yes no|flag|ind)")
_CAME_IN = m.Words(
    "received|posted|completed?|picked up|collected|delivered|accepted|valid|include"
)
_IS_OPEN = m.Words("active|open|operating|enabled|include|serving|in operation")
_ENDED_ON = m.Words(r"(?:end|exit|closing|closure|termination) date|date (?:left|of closure)")
_GIVES = m.Words(r"donors?|givers?|suppliers?|vendors?|senders?|debit|dr|rcv|recv|rx")
_TAKES = m.Words(
    r"agency|agencies|takers?|receivers?|customers?|clients?|pantry|credit|cr|shp|iss|tx|"
    r"allocations?|allocated"
)

Verdict = tuple[list[str], list[str]]  # the values whose rows are left out, and those in doubt


def verdict_on(header: str, values: list[str], kind: Kind) -> Verdict:
    by_words = _of_ledger if kind == "donations" else _of_census
    return _flags(header, values, kind) or by_words(header, values)


def _flags(header: str, values: list[str], kind: Kind) -> Verdict | None:
    """For a column whose header asks a question: Voided?, Active (Y/N), Date closed."""
    question = " ".join(
        w for w in spaced(header).split() if not _ASKED.fill(w) and w not in ("y", "n")
    )
    answers = {v: {"1": True, "-1": True, "0": False}.get(v, yes_or_no(v)) for v in values}
    given = [value for value in values if not says_nothing(value)]
    ended, going = (m.UNDONE, _CAME_IN) if kind == "donations" else (m.CLOSED, _IS_OPEN)
    if ended.fill(question) or m.Words("exclude[d]?|ignore").fill(question):
        marked = [v for v in given if answers[v] or ended.fill(v)]
        return marked, [v for v in given if answers[v] is None and v not in marked]
    when = m.Words(rf"(?:{ended.pattern}) (?:date|on|at)|date (?:{ended.pattern})")
    if when.fill(question) or (kind == "census" and _ENDED_ON.fill(question)):
        return [], [value for value in given if not value.startswith(("1753", "0000", "1900"))]
    if going.fill(question) and given and all(answers[value] is not None for value in given):
        noes = [value for value in given if not answers[value]]
        # In a column of ticks, a blank may mean No.
        blanks = [] if noes else [value for value in values if says_nothing(value)]
        return (noes, blanks) if kind == "census" else ([], noes + blanks)
    return None


def _of_ledger(header: str, values: list[str]) -> Verdict:
    given = [value for value in values if not says_nothing(value)]
    status = m.STATUS.within(header) or m.Words("state|result").fill(header)
    direction = m.DIRECTION.within(header)
    typed = direction or m.ENTRY_TYPE.within(header)
    undone = m.UNDONE if status or typed or any(map(m.DONE.fill, given)) else m.VOID
    out = [v for v in given if undone.fill(v) or (status and undone.start(v))]
    rest = [value for value in given if value not in out]
    doubted = [
        value
        for value in rest
        if (m.OUTGOING_TYPE if typed else m.OUTGOING).fill(value)
        or ((status or typed) and m.NOT_YET.fill(value))
        or m.VOID.start(value)
        or m.Words("cancell?ed").fill(value)
    ]
    splits = len({value.casefold() for value in rest}) > 1
    by_header = m.STATUS.within(header) or direction
    if any(_GIVES.fill(value) or (typed and m.Words("receipts?").fill(value)) for value in rest):
        doubted += [value for value in rest if _TAKES.fill(value) and value not in doubted]
    if splits and (by_header or any(map(m.INCOMING.fill, set(rest) - {"IN"}))):
        unknown = [v for v in rest if not (m.DONE.start(v) or m.SUPPLY.start(v))]
        doubted = list(dict.fromkeys(doubted + unknown))
    return out, doubted


def _of_census(header: str, values: list[str]) -> Verdict:
    given = [value for value in values if not says_nothing(value)]
    beside_active = any(m.Words("active|current|operating").fill(value) for value in given)
    if m.STATUS.within(header) or beside_active:
        out = [v for v in given if m.CLOSED.start(v) and not m.Words("pantry|site").within(v)]
        rest = [value for value in given if value not in out]
        splits = len({value.casefold() for value in rest}) > 1
        return out, [value for value in rest if splits and not m.OPEN.start(value)]
    # A closed pantry is also a type: one that serves only its own clients.
    a_type = m.ENTRY_TYPE.within(header) or m.Words("open closed|pantry").within(header)
    return [], [v for v in given if m.CLOSED.fill(v) and not (a_type and spaced(v) == "closed")]
