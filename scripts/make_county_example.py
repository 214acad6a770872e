"""Write the files of `foodbank demo --counties`. Only the counties and their poverty are real."""

import itertools
import random
from pathlib import Path
from typing import NamedTuple

from foodbank.us_counties import poverty_counts

EXAMPLE = Path(__file__).parents[1] / "foodbank/example/counties"
SHIPPED_MONTHS = range(1, 10)
DONATED_LB = {10: 1_480_000, 11: 1_620_000, 12: 1_710_000}


class Habit(NamedTuple):
    """How a county has been served."""

    agencies: int
    lb_per_person: float  # a month
    swing: float  # how far its agencies' months stray from their usual, as a share


# An agency's capacity is taken to be its best month, so a wide swing leaves it room to spare.
HABITS = {
    "Beaufort": Habit(5, 10.5, 0.3),
    "Bertie": Habit(2, 6.0, 0.35),
    "Craven": Habit(7, 15.5, 0.25),
    "Edgecombe": Habit(5, 8.8, 0.4),
    "Greene": Habit(2, 4.2, 0.0),
    "Halifax": Habit(6, 6.6, 0.9),
    "Jones": Habit(0, 0.0, 0.0),
    "Lenoir": Habit(6, 11.5, 0.3),
    "Martin": Habit(2, 8.0, 0.3),
    "Nash": Habit(6, 9.2, 0.35),
    "Pamlico": Habit(2, 19.0, 0.3),
    "Pitt": Habit(12, 13.5, 0.25),
    "Wayne": Habit(8, 6.3, 0.6),
    "Wilson": Habit(6, 9.8, 0.3),
}
_PLACES = (
    *("Alder", "Bayberry", "Cattail", "Dogwood", "Egret", "Foxglove", "Gumtree", "Heron"),
    *("Inkberry", "Juniper", "Kingfisher", "Longleaf", "Myrtle", "Nuthatch", "Osprey", "Pecan"),
    *("Quail", "Redbud"),
)
_KINDS = ("Lane Pantry", "Creek Kitchen", "Hill Food Closet", "Road Mission")


class Agency(NamedTuple):
    """An invented agency."""

    agency_id: str
    name: str
    county: str
    usual_lb: float
    swing: float


def agencies(draw: random.Random) -> list[Agency]:
    """Return the agencies, among which each county's pounds are split unevenly."""
    table = poverty_counts()
    people = table[table.state == "NC"].set_index("county").people
    names = [f"{place} {kind}" for place, kind in itertools.product(_PLACES, _KINDS)]
    draw.shuffle(names)
    made: list[Agency] = []
    for county, habit in HABITS.items():
        sizes = [draw.lognormvariate(0, 0.6) for _ in range(habit.agencies)]
        for size in sizes:
            usual_lb = people[f"{county} County"] * habit.lb_per_person * size / sum(sizes)
            made.append(Agency(f"A{101 + len(made)}", names.pop(), county, usual_lb, habit.swing))
    mobile = Agency(f"A{101 + len(made)}", "Mobile Pantry", "Martin 60%; Bertie 40%", 14_000, 0.3)
    return [*made, mobile]


def files() -> dict[str, str]:
    """Return the text of each file, by its path in the example."""
    draw = random.Random(2024)
    everyone = agencies(draw)
    shipments = []
    for month, agency in itertools.product(SHIPPED_MONTHS, everyone):
        pounds = round(agency.usual_lb * draw.uniform(1 - agency.swing, 1 + agency.swing))
        day = f"2024-{month:02}-{draw.randint(1, 28):02}"
        shipments.append(f"{day},{agency.agency_id},{agency.name},{agency.county},{pounds}")
    census = [f"{agency.agency_id},{agency.name},{agency.county}" for agency in everyone]
    tables = {
        "shipments/january-to-september.csv": [
            "date,agency_id,agency_name,county,pounds",
            *sorted(shipments),
        ],
        "census/2024-10.csv": ["agency_id,agency_name,county", *census],
    }
    for month, total_lb in DONATED_LB.items():
        cuts = [0, *sorted(draw.sample(range(1, total_lb), 27)), total_lb]
        tables[f"donations/2024-{month}.csv"] = ["date,pounds"] + [
            f"2024-{month}-{day:02},{end - start}"
            for day, (start, end) in enumerate(itertools.pairwise(cuts), start=1)
        ]
    return {f"inbox/{name}": "\n".join(lines) + "\n" for name, lines in tables.items()}


if __name__ == "__main__":
    for name, text in files().items():
        (EXAMPLE / name).parent.mkdir(parents=True, exist_ok=True)
        (EXAMPLE / name).write_text(text, newline="\n")
