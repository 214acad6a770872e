"""Write the example's donations. Only October's total is real; see foodbank/example/README.md."""

import calendar
import random
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "foodbank/example/inbox/donations"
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


if __name__ == "__main__":
    for month in range(1, 13):
        (FOLDER / f"2020-{month:02}.csv").write_text(donations(month), newline="\n")
