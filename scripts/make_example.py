"""Write the examples' assumed files. The README in foodbank/example says what is real."""

import calendar
import math
import random
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "foodbank/example"
CENSUS = "inbox/census/census-2020-01.csv"
MONTH_TOTALS_LB = (
    *(2_214_300, 1_612_800, 2_493_100, 3_388_900, 3_702_400, 3_151_700),
    *(2_604_200, 1_781_500, 2_377_600, 2_838_584, 3_915_300, 4_460_800),
)
# Invented donors: what each gives, and its share of the receipts.
DONORS = {
    ("Example Grocery Chain", "Dairy"): 3,
    ("Example Grocery Chain", "Bakery"): 2,
    ("Example Growers Co-op", "Produce"): 6,
    ("Example Poultry Plant", "Protein"): 2,
    ("Example Wholesale Depot", "Dry goods"): 3,
    ("Example Commodity Program", "Dry goods"): 4,
    ("Example Food Drive", "Canned goods"): 1,
}


def donations(month: int) -> str:
    """Return a month of 2020's invented receipts as CSV. They sum to the month's total."""
    draw = random.Random(202000 + month)
    total = MONTH_TOTALS_LB[month - 1]
    sizes = [0.15 + draw.random() for _ in range(total // 25_000)]
    pounds = [round(total * size / sum(sizes)) for size in sizes]
    pounds[-1] += total - sum(pounds)
    days = sorted(1 + int(draw.random() * calendar.monthrange(2020, month)[1]) for _ in pounds)
    givers = draw.choices(list(DONORS), list(DONORS.values()), k=len(pounds))
    rows = [
        f"2020-{month:02}-{day:02},{lb},{donor},{category},R{month:02}-{number:03}\n"
        for number, (day, lb, (donor, category)) in enumerate(
            zip(days, pounds, givers, strict=True), 1
        )
    ]
    return "".join(["date,pounds,donor,category,receipt_id\n", *rows])


def with_programs(receipts: str) -> str:
    """Return the receipts with a `program` column, in which commodities are TEFAP."""
    header, *rows = receipts.splitlines()
    marked = [f"{row},{'TEFAP' if 'Commodity Program' in row else 'Donated'}\n" for row in rows]
    return "".join([f"{header},program\n", *marked])


def census_with_limits() -> str:
    """Return the example's census with invented cold storage limits and TEFAP agreements."""
    draw = random.Random(2020)
    header, *rows = (EXAMPLE / CENSUS).read_text().splitlines()
    no_freezer, no_tefap = draw.sample(rows, 6), draw.sample(rows, 5)
    lines = [f"{header},chilled_capacity_lb,frozen_capacity_lb,programs\n"]
    for row in rows:
        capacity_lb = int(row.rpartition(",")[2])
        chilled, frozen = (
            int(round(capacity_lb * draw.lognormvariate(math.log(share), 0.5), -2))
            for share in (0.3, 0.1)
        )
        if row in no_freezer:
            frozen = 0
        programs = "" if row in no_tefap else "TEFAP"
        lines.append(f"{row},{chilled},{frozen},{programs}\n")
    return "".join(lines)


if __name__ == "__main__":
    files = {f"weekly/{CENSUS}": census_with_limits()}
    for month in range(1, 13):
        name = f"inbox/donations/2020-{month:02}.csv"
        files[name] = donations(month)
        if month >= 10:
            files[f"weekly/{name}"] = with_programs(files[name])
    for name, text in files.items():
        (EXAMPLE / name).parent.mkdir(parents=True, exist_ok=True)
        (EXAMPLE / name).write_text(text, newline="\n")
