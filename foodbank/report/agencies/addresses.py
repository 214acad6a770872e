"""Where each agency's page is. An id may be any text, and a file's name may not."""

import hashlib
import re
from collections import Counter
from collections.abc import Collection

FOLDER = "agencies"
_LONGEST_NAME = 60
# Windows keeps these for devices, in any letter case and whatever follows the first dot.
_DEVICE_NAME = re.compile("con|prn|aux|nul|com[0-9]|lpt[0-9]", re.IGNORECASE)


def file_name(agency_id: str) -> str:
    """Return a name that is safe on any file system: the id itself, wherever that will do."""
    if _safe_part(agency_id) == agency_id and not _DEVICE_NAME.fullmatch(agency_id):
        return f"{agency_id}.html"
    return _name_with_digest(agency_id)


def file_names(agency_ids: Collection[str]) -> dict[str, str]:
    """Return a file name for each id. No two differ only in case, which Windows ignores."""
    names = {agency_id: file_name(agency_id) for agency_id in agency_ids}
    uses = Counter(name.lower() for name in names.values())
    return {
        agency_id: name if uses[name.lower()] == 1 else _name_with_digest(agency_id)
        for agency_id, name in names.items()
    }


def _safe_part(agency_id: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", agency_id).strip("-")[:_LONGEST_NAME] or "agency"


def _name_with_digest(agency_id: str) -> str:
    return f"{_safe_part(agency_id)}-{hashlib.sha256(agency_id.encode()).hexdigest()[:8]}.html"
