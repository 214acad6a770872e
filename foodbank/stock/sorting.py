"""The one rule that says which kind of food a row of any file is, and under which program.

Food that comes in is what its row's words say. Food that goes out is what came in of its item.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Protocol, TypeVar

from foodbank.stock.kinds import OTHER, FoodKind, InventorySettings, squashed


@dataclass(frozen=True)
class Food:
    """A kind of food under a program, which is empty for ordinary food."""

    kind: FoodKind
    program: str

    def last_day(self, received_on: date, best_before: date | None) -> date:
        """Return the last day on which it is in date: the stated one, or else by its shelf life."""
        return best_before or received_on + timedelta(self.kind.shelf_life_days)


class Sorter:
    """Sorts rows under one month's settings. A blank cell may be None or empty."""

    def __init__(self, inventory: InventorySettings) -> None:
        # Files have thousands of rows, and few different words.
        self._kind_of, self._program_of = cache(inventory.kind_of), cache(inventory.program_of)

    def kind_of(self, category: str | None, storage: str | None) -> FoodKind:
        """Return the kind that a category and a storage give, which may be `other`."""
        return self._kind_of(category or None, storage or None)

    def named_kind(self, category: str | None, storage: str | None) -> FoodKind | None:
        """Return the same kind, or None if it is `other` only because the words name none."""
        kind = self.kind_of(category, storage)
        if kind in OTHER.values() and squashed(category or "") != squashed(kind.name):
            return None
        return kind

    def named_program(self, program: str | None) -> str | None:
        """Return the listed program, an empty text for ordinary food, or None for a blank cell."""
        return self._program_of(program) if program else None

    def coming_in(
        self,
        category: str | None,
        storage: str | None,
        program: str | None,
        known: Food | None = None,
    ) -> Food:
        """Return the food that a row's words name. What they leave unsaid is its `known` item's."""
        kind, named_program = self.kind_of(category, storage), self.named_program(program)
        if known is None:
            return Food(kind, named_program or "")
        return Food(
            kind if self.named_kind(category, storage) else known.kind,
            known.program if named_program is None else named_program,
        )

    def going_out(
        self,
        category: str | None,
        storage: str | None,
        program: str | None,
        received: Sequence[Food],
    ) -> Food:
        """Return the first of the foods that a row's item was `received` as which it can be.

        A row whose item never came in goes by its own words.
        """
        if not received:
            return self.coming_in(category, storage, program)
        return ordinary_first(of_program(received, self.named_program(program)))[0]


@cache
def sorter_for(inventory: InventorySettings) -> Sorter:
    """Return the sorter of a month with these settings."""
    return Sorter(inventory)


class _UnderProgram(Protocol):
    @property
    def program(self) -> str: ...


_Received = TypeVar("_Received", bound=_UnderProgram)


def of_program(received: Sequence[_Received], program: str | None) -> list[_Received]:
    """Return those of an item's foods or lots that a row which names this program can be of.

    That is all of them if it names none, or one under which the item never came in.
    """
    return [each for each in received if program in (None, each.program)] or list(received)


def ordinary_first(possible: Sequence[_Received]) -> list[_Received]:
    """Return the ordinary food among these. Only if there is none is a row a program's."""
    return [each for each in possible if not each.program] or list(possible)
