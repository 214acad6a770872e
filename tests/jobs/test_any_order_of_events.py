"""Whatever happens in a warehouse, in whatever order, the books hold."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta

import pytest
from support import BY_KIND

from foodbank.errors import DataError
from foodbank.jobs import allocate, approve, round
from foodbank.periods import add_months
from foodbank.planning.terms import Request

CATEGORIES = {"Rice": "dry", "Bread": "bakery", "Dairy": "chilled", "Meat": "frozen"}
STEPS = 45


class Warehouse:
    """Keeps its own record of what was received, issued and approved."""

    def __init__(self, bank, seed):
        self.bank, self.draw, self.today = bank, random.Random(seed), date(2024, 1, 20)
        self.files, self.count, self.issued, self.approved = {}, 0, {}, {}
        self.ever_received = Counter()
        bank.configure(f"{BY_KIND}carry_over = true\nround_to_lb = {self.draw.choice([1, 5, 0.1])}")
        self.new_census()
        self.receive()

    def new_census(self):
        pick = self.draw.choice
        choices = [[300, 900, 2000], ["", 150, 600], ["", 0, 40], ["", "TEFAP"]]
        rows = [
            ",".join([name, *(str(pick(each)) for each in choices)])
            for name in self.draw.sample("ABCD", 3)
        ]
        header = "agency,demand_lb,capacity_lb,frozen_capacity_lb,programs"
        self.bank.put("census/a.csv", "\n".join([header, *rows]))
        assert not self.bank.ingest().errors

    def _give(self, receipts):
        self.count += 1
        name = f"{self.count}.csv"
        rows = [f"{','.join(map(str, row))},{self.count}-{n}" for n, row in enumerate(receipts)]
        path = self.bank.put(
            f"donations/{name}", "\n".join(["date,pounds,category,program,receipt_id", *rows])
        )
        if self.bank.ingest().errors:  # A return may not take its month below zero.
            assert receipts[0][1] < 0
            path.unlink()
            return
        self.files[name] = receipts
        for _, pounds, category, program in receipts:
            self.ever_received[CATEGORIES[category], program or None] += max(pounds, 0)

    def receive(self, days_back=5):
        pick = self.draw.choice
        self._give(
            [
                (
                    self.today - timedelta(self.draw.randrange(days_back)),
                    self.draw.randrange(50, 4000) / 10,
                    pick([*CATEGORIES]),
                    pick(["", "", "TEFAP"]),
                )
                for _ in range(3)
            ]
        )

    def receive_late(self):
        self.receive(45)

    def take_a_return(self):
        if given := [row for rows in self.files.values() for row in rows if row[1] > 0]:
            day, pounds, category, program = self.draw.choice(given[-6:])
            self._give(
                [(day + timedelta(self.draw.randrange(9)), -(pounds // 2) - 1, category, program)]
            )

    def forget(self):
        name = self.draw.choice([*self.files] or [None])
        left = Counter()
        for day, pounds, *_ in (row for n, rows in self.files.items() if n != name for row in rows):
            left[day.replace(day=1)] += pounds
        if name and min(left.values(), default=0) >= 0:
            self.bank.cli("forget", name)
            del self.files[name]

    def issue(self):
        self.today += timedelta(self.draw.randrange(1, 12))
        try:
            for issued in round.issue(self.bank.workspace, self.today).rounds:
                self.issued[issued["run_id"]] = self._round(issued["run_id"])
        except DataError as error:
            assert "no round can end on" in str(error)

    def cancel(self):
        with suppress(DataError):
            round.cancel(self.bank.workspace)
            del self.issued[max(self.issued)]

    def monthly_run(self):
        period = add_months(self.today, -self.draw.choice([1, 1, 1, 2]))
        errors = allocate.allocate(self.bank.workspace, Request(period)).errors
        assert all("There are no donations" in error for error in errors)

    def approve_or_reopen(self):
        if months := self.bank.column("select period from monthly_kpis order by period"):
            period = self.draw.choice(months)
            action = "reopen" if self.approved.pop(period, None) is not None else "approve"
            approve.decide(self.bank.workspace, period, action, "director")
            if action == "approve":
                self.approved[period] = self._month(period)

    def _round(self, run_id):
        return sorted(
            map(str, self.bank.rows(f"select * from round_orders where run_id = {run_id}"))
        )

    def _month(self, period):
        return sorted(
            map(str, self.bank.rows(f"select * from current_orders where period = '{period}'"))
        )

    def shipped(self):
        closed = self.bank.rows("select * from current_orders")
        months = set(self.bank.column("select period from monthly_kpis"))
        rounds = self.bank.rows("select * from round_orders")
        with_rounds = set(self.bank.column("select period from round_history where is_in_force"))
        both = [
            [row for row in rows if row["period"] in months & with_rounds]
            for rows in (closed, rounds)
        ]
        assert totals(both[0], "order_lb") == pytest.approx(totals(both[1], "order_lb"))
        assert all(row["order_lb"] > 0 for row in rounds)
        return totals(closed + [row for row in rounds if row["period"] not in months], "order_lb")

    def check(self):
        ledger = self.bank.rows("select * from stock_ledger")
        months = {row["period"] for row in ledger}
        for row in ledger:
            came = row["opening_lb"] + row["received_lb"] + row["short_lb"]
            assert came == pytest.approx(
                row["shipped_lb"] + row["expired_lb"] + row["closing_lb"], abs=1e-5
            )
            assert (
                min(row[f"{name}_lb"] for name in ("short", "shipped", "expired", "closing")) >= 0
            )
        closing = [row | {"period": add_months(row["period"], 1)} for row in ledger]
        closing = [row for row in closing if row["period"] <= max(months)]
        assert totals(ledger, "opening_lb") == pytest.approx(totals(closing, "closing_lb"))
        received = [
            {
                "period": day.replace(day=1),
                "kind": CATEGORIES[category],
                "program": program or None,
                "lb": lb,
            }
            for rows in self.files.values()
            for day, lb, category, program in rows
            if day.replace(day=1) in months
        ]
        assert totals(ledger, "received_lb") == pytest.approx(totals(received, "lb"))
        assert totals(ledger, "shipped_lb") == pytest.approx(self.shipped())
        assert {run_id: self._round(run_id) for run_id in self.issued} == self.issued
        assert {period: self._month(period) for period in self.approved} == self.approved
        for line, lb in self.ever_received.items():
            shipped = sum(r["shipped_lb"] for r in ledger if (r["kind"], r["program"]) == line)
            assert shipped <= lb + 1e-6
        return Counter(totals(ledger, "short_lb"))


def totals(rows, column):
    found = Counter()
    for row in rows:
        found[row["period"], row["kind"], row["program"]] += row[column]
    return {line: lb for line, lb in found.items() if abs(lb) > 1e-6}


EVENTS = {
    Warehouse.receive: 5,
    Warehouse.receive_late: 2,
    Warehouse.take_a_return: 2,
    Warehouse.forget: 1,
    Warehouse.new_census: 2,
    Warehouse.issue: 7,
    Warehouse.cancel: 2,
    Warehouse.monthly_run: 3,
    Warehouse.approve_or_reopen: 2,
}


def live_through(bank, seed):
    warehouse, short = Warehouse(bank, seed), Counter()
    for event in warehouse.draw.choices(list(EVENTS), list(EVENTS.values()), k=STEPS):
        print(event.__name__, warehouse.today)
        event(warehouse)
        before, short = short, warehouse.check()
        # A pound shipped twice would show as short. Only taking food off the books may do that.
        if event in (Warehouse.issue, Warehouse.monthly_run, Warehouse.cancel):
            returned = {
                (CATEGORIES[c], p or None)
                for rows in warehouse.files.values()
                for _, lb, c, p in rows
                if lb < 0
            }
            assert all(lb < 1e-5 or line[1:] in returned for line, lb in (short - before).items())
    assert warehouse.issued


@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (0, 2))])
def test_the_books_hold_after_every_step(bank, seed):
    live_through(bank, seed)


@pytest.mark.slow
@pytest.mark.parametrize("any_bank", ["postgresql"], indirect=True)
def test_the_books_hold_on_postgresql(any_bank):
    live_through(any_bank, 3)
