"""What a column of a few repeated words says of its rows: they count, do not, or may not."""

from itertools import filterfalse
from typing import NamedTuple

from foodbank.intake import meanings
from foodbank.intake.file_types import FileType
from foodbank.intake.meanings import Words
from foodbank.intake.values.dates import is_placeholder
from foodbank.intake.values.storage import says_nothing, yes_or_no
from foodbank.intake.values.units import spaced
from foodbank.records import MOST_WORDS

_AROUND_A_QUESTION = Words("is|was|currently|still|agency|site|y|n|flag|ind")
_EXCLUDE = Words("exclude[d]?|ignore")
_ENDED_ON = Words(r"(?:end|exit|closing|closure|termination) date|date (?:left|of closure)")
_GIVES = Words(r"donors?|givers?|suppliers?|vendors?|senders?|debit|dr|rcv|recv|rx")
_TAKES = Words(
    r"agency|agencies|takers?|receivers?|customers?|clients?|pantry|credit|cr|shp|iss|tx|"
    r"allocations?|allocated"
)
_CANCELLED = Words("cancell?ed")
# The type of a ledger's entry, and not that of a product, which may well be Purchase or Donation.
_TYPE_OF_ENTRY = Words(
    r"(?:(?:entry|transaction|txn|record|movement|line|document|doc) )?type|action|activity|"
    r"transaction|operation"
)


class Verdict(NamedTuple):
    """The values whose rows are left out, and those whose rows are in doubt."""

    left_out: list[str]
    doubted: list[str]


def verdict_on(header: str, values: list[str], file_type: FileType, has_donors: bool) -> Verdict:
    """Return what the values of one column say about their rows."""
    if by_question := _of_a_question(header, values, file_type):
        return by_question
    given = [value for value in values if not says_nothing(value)]
    if file_type.lists_agencies:
        return _of_agencies(header, given)
    if _are_many_steps(given, file_type):
        left_out = list(filter(file_type.words.ended.start, given))
        return Verdict(left_out, _unknown([v for v in given if v not in left_out], file_type))
    if file_type.is_supply:
        return _of_receipts(header, given, file_type, has_donors)
    return _of_other_movements(header, given, file_type)


def _are_many_steps(values: list[str], file_type: FileType) -> bool:
    """Say whether values run from Draft to Delivered, in too many words for a layout's warning."""
    done = file_type.words.done or meanings.NOTHING
    are_steps = any(map(done.fill, values)) and any(map(meanings.NOT_YET.fill, values))
    return are_steps and len(values) > MOST_WORDS


def _of_a_question(header: str, values: list[str], file_type: FileType) -> Verdict | None:
    """Judge a column whose header asks a question, such as Voided?, Active (Y/N) or Date closed."""
    question = " ".join(filterfalse(_AROUND_A_QUESTION.fill, spaced(header).split()))
    ended, given = file_type.words.ended, list(filterfalse(says_nothing, values))
    if ended.fill(question) or _EXCLUDE.fill(question):
        marked = [value for value in given if _answer(value) or ended.fill(value)]
        return Verdict(marked, [v for v in given if _answer(v) is None and v not in marked])
    if _asks_when_it_ended(question, file_type):
        return Verdict([], list(filterfalse(is_placeholder, given)))
    if file_type.words.going.fill(question):
        return _of_yes_and_no(values, given, file_type)
    return None


def _asks_when_it_ended(question: str, file_type: FileType) -> bool:
    ended = file_type.words.ended.pattern
    ended_on = Words(rf"(?:{ended}) (?:date|on|at)|date (?:{ended})")
    return ended_on.fill(question) or (file_type.lists_agencies and _ENDED_ON.fill(question))


def _answer(value: str) -> bool | None:
    return {"1": True, "-1": True, "0": False}.get(value, yes_or_no(value))


def _of_yes_and_no(values: list[str], given: list[str], file_type: FileType) -> Verdict | None:
    if not given or any(_answer(value) is None for value in given):
        return None
    noes = [value for value in given if not _answer(value)]
    # In a column of ticks, a blank may mean No.
    blanks = [] if noes else list(filter(says_nothing, values))
    # Food that is not marked as received may only not be marked yet.
    return Verdict(noes, blanks) if file_type.lists_agencies else Verdict([], noes + blanks)


def _is_status(header: str) -> bool:
    return meanings.STATUS.within(header) or Words("state|result").fill(header)


def _differ(values: list[str]) -> bool:
    return len({value.casefold() for value in values}) > 1


def _ended(header: str, given: list[str], ended: Words) -> list[str]:
    """Return the values that end a row. Under another header, Rejected may be a reason."""
    is_typed = meanings.any_of(meanings.DIRECTION, meanings.ENTRY_TYPE).within(header)
    if _is_status(header):
        return list(filter(ended.start, given))
    if is_typed or any(map(meanings.DONE.fill, given)):
        return list(filter(ended.fill, given))
    return list(filter(meanings.VOID.fill, given))


def _unknown(values: list[str], file_type: FileType) -> list[str]:
    """Return the statuses that are not known to count, where they split the rows."""
    done = file_type.words.done
    return [value for value in values if not done.start(value)] if done and _differ(values) else []


def _of_receipts(header: str, given: list[str], file_type: FileType, has_donors: bool) -> Verdict:
    left_out = _ended(header, given, file_type.words.ended)
    rest = [value for value in given if value not in left_out]
    doubt = _doubts_among_receipts(header, rest, has_donors)
    doubted = [value for value in rest if doubt.fill(value) or meanings.VOID.start(value)]
    says_incoming = any(map(meanings.INCOMING.fill, set(rest) - {"IN"}))  # IN may be Indiana.
    if meanings.STATUS.within(header) or meanings.DIRECTION.within(header) or says_incoming:
        doubted += _unknown(rest, file_type)
    return Verdict(left_out, list(dict.fromkeys(doubted)))


def _doubts_among_receipts(header: str, values: list[str], has_donors: bool) -> Words:
    """Return the words that, under this header and beside these values, may mark no receipt."""
    is_typed = meanings.any_of(meanings.DIRECTION, meanings.ENTRY_TYPE).within(header)
    doubts = [meanings.OUTGOING_TYPE if is_typed else meanings.OUTGOING, _CANCELLED]
    if is_typed or _is_status(header):
        doubts.append(meanings.NOT_YET)
    if any(map(_GIVES.fill, values)) or (is_typed and any(map(Words("receipts?").fill, values))):
        doubts.append(_TAKES)
    # Beside a column of donors, or under Pickup Type, Pickup and Delivery say how a gift came.
    if any(map(meanings.PICKUP.fill, values)) and _TYPE_OF_ENTRY.fill(header) and not has_donors:
        doubts.append(meanings.DELIVERY)
    return meanings.any_of(*doubts)


def _of_other_movements(header: str, given: list[str], file_type: FileType) -> Verdict:
    words = file_type.words
    left_out = _ended(header, given, words.ended)
    rest = [value for value in given if value not in left_out]
    doubted = list(filter(meanings.VOID.start, rest))
    if meanings.STATUS.within(header):
        doubted += [*filter(meanings.NOT_YET.fill, rest), *_unknown(rest, file_type)]
    is_a_ledger = meanings.DIRECTION.fill(header) or (
        _TYPE_OF_ENTRY.fill(header)
        and (spaced(header) != "type" or any(map(meanings.OUTGOING_TYPE.fill, rest)))
    )
    if is_a_ledger:
        doubted += [v for v in rest if words.foreign.fill(v) and not words.own.fill(v)]
    return Verdict(left_out, list(dict.fromkeys(doubted)))


def _of_agencies(header: str, given: list[str]) -> Verdict:
    if meanings.STATUS.within(header) or any(map(Words("active|current|operating").fill, given)):
        # A closed pantry is also a type of agency: one that serves only its own clients.
        closed = [
            v for v in given if meanings.CLOSED.start(v) and not Words("pantry|site").within(v)
        ]
        rest = [value for value in given if value not in closed]
        unknown = [value for value in rest if not meanings.OPEN.start(value)]
        return Verdict(closed, unknown if _differ(rest) else [])
    doubted = list(filter(meanings.CLOSED.fill, given))
    if meanings.ENTRY_TYPE.within(header) or Words("open closed|pantry").within(header):
        doubted = [value for value in doubted if spaced(value) != "closed"]
    return Verdict([], doubted)
