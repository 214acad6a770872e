"""The setting `held_items`: food that stays on hand, and is never offered or picked."""

from collections.abc import Collection, Iterable

from foodbank.errors import SettingsError
from foodbank.reconcile.items import item_key, nearest_item
from foodbank.warehouse_records import ItemWords


def require_known_items(held_items: Iterable[str], known: Collection[ItemWords]) -> None:
    """Raise SettingsError for each entry that is no item, since recalled food would then ship.

    Food that came with no item is known by its category.
    """
    keys = {item_key(each.item) for each in known}
    faults = [
        f'held_items has "{entry}", and no receipt or count has that item. {_cure(entry, known)}'
        for entry in held_items
        if item_key(entry) not in keys
    ]
    if faults:
        raise SettingsError("\n".join(faults))


def _cure(entry: str, known: Collection[ItemWords]) -> str:
    """Name the item whose code or name is most like the entry, however unlike it that is."""
    by_text = {each.item_name: each for each in sorted(known) if each.item_name}
    by_text |= {each.item: each for each in sorted(known)}
    if not (text := nearest_item(entry, by_text, least_likeness=0)):
        return "Take it out until the item has come in."
    nearest = by_text[text]
    name = f" ({nearest.item_name})" if nearest.item_name not in ("", nearest.item) else ""
    return f'The nearest is "{nearest.item}"{name}. Write its code, or take the entry out.'
