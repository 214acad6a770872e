"""Fill the templates. Every value is escaped, so users' text is never markup."""

import re
from functools import cache
from typing import Any

import jinja2

from foodbank import words

LINKABLE = re.compile("\x01([^\x02]*)\x02([^\x03]*)\x03")


def linkable(agency_id: str, agency_name: str) -> str:
    """Return a name for a sentence, between control characters that `with_links` makes a link."""
    return f"\x01{agency_id}\x02{agency_name}\x03"


def render(template: str, **values: Any) -> bytes:
    """Return the page that a file of `templates/` gives with these values, in UTF-8."""
    return _environment().get_template(template).render(**values).encode()


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("foodbank.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        amount=words.amount,
        whole=words.whole,
        signed=words.signed,
        percent=words.percent,
        score=words.score,
        food=words.food,
        counted=words.count,
        some=words.some,
        linkable=lambda agency: linkable(agency.agency_id, agency.agency_name),
        long_day=words.long_day,
        short_day=words.short_day,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
