"""Whatever happens in a warehouse, in whatever order, the books hold."""

import itertools
from collections import Counter
from contextlib import contextmanager
from datetime import date, timedelta
from typing import NamedTuple

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from support import BY_KIND, Bank, some_on_postgresql

from foodbank.errors import DataError
from foodbank.jobs import allocate, approve, round
from foodbank.periods import add_months
from foodbank.planning.terms import Request
from foodbank.store.rows import records

KINDS = {"Rice": "dry", "Bread": "bakery", "Dairy": "chilled", "Meat": "frozen"}


class Receipt(NamedTuple):
    day: date
    pounds: float
    category: str
    program: str

    @property
    def line(self):
        return KINDS[self.category], self.program or None


CATEGORIES = st.sampled_from(list(KINDS))
PROGRAMS = st.sampled_from(["", "", "TEFAP"])
# An agency's demand, capacity, freezer and programs.
AGENCIES = st.tuples(
    *map(
        st.sampled_from,
        (["300", "900", "2000"], ["", "150", "600"], ["", "0", "40"], ["", "TEFAP"]),
    )
)
CENSUSES = st.dictionaries(st.sampled_from("ABCD"), AGENCIES, min_size=3, max_size=3)


def deliveries(most_days_back):
    """Return a strategy for three receipts, each with how many days ago it came."""
    pounds = st.integers(50, 4000).map(lambda tenths: tenths / 10)
    receipt = st.tuples(st.integers(0, most_days_back), pounds, CATEGORIES, PROGRAMS)
    return st.lists(receipt, min_size=3, max_size=3)


def totals(rows, column):
    found = Counter()
    for row in rows:
        found[row["period"], row["kind"], row["program"]] += row[column]
    return {line: pounds for line, pounds in found.items() if abs(pounds) > 1e-6}


class Warehouse(RuleBasedStateMachine):
    """A food bank that keeps its own record of what was received, issued and approved."""

    def __init__(self, bank, happened):
        super().__init__()
        self.bank, self.happened = bank, happened
        self.today = date(2024, 1, 20)
        self.file_numbers = itertools.count(1)
        self.files = {}  # the receipts of each file that counts
        self.issued = {}  # the orders of each round in force, by run id
        self.approved = {}  # the orders of each approved month
        self.ever_received = Counter()  # by line, under every label that a receipt has had
        self.ever_received_lb = 0
        self.corrected_lines = set()

    @initialize(round_to_lb=st.sampled_from([1, 5, 0.1]), census=CENSUSES, first=deliveries(4))
    def open_and_ship(self, round_to_lb, census, first):
        self.bank.configure(f"{BY_KIND}carry_over = true\nround_to_lb = {round_to_lb}")
        self.database = self.bank.workspace.database
        self.take_a_census(census)
        self.receive(first)
        self.issue(1)

    @rule(census=CENSUSES)
    def take_a_census(self, census):
        rows = [",".join([name, *figures]) for name, figures in census.items()]
        header = "agency,demand_lb,capacity_lb,frozen_capacity_lb,programs"
        self.bank.put("census/a.csv", "\n".join([header, *rows]))
        assert not self.bank.ingest().errors

    @rule(delivery=deliveries(4))
    def receive(self, delivery):
        self._give([Receipt(self.today - timedelta(back), *rest) for back, *rest in delivery])

    @rule(delivery=deliveries(44))
    def receive_late(self, delivery):
        self.receive(delivery)

    @rule(delivery=deliveries(4), days=st.integers(1, 11))
    def work_a_week(self, delivery, days):
        """Most weeks bring food and a round, so that has a rule of its own."""
        self.receive(delivery)
        self.issue(days)

    @precondition(lambda self: self._gifts())
    @rule(data=st.data(), days_later=st.integers(0, 8))
    def take_a_return(self, data, days_later):
        gift = data.draw(st.sampled_from(self._gifts()[-6:]))
        day, pounds = gift.day + timedelta(days_later), -(gift.pounds // 2) - 1
        self._give([gift._replace(day=day, pounds=pounds)])

    @precondition(lambda self: self._gifts())
    @rule(data=st.data(), category=CATEGORIES, program=PROGRAMS)
    def correct_a_label(self, data, category, program):
        names = [name for name, receipts in self.files.items() if receipts[0].pounds > 0]
        name = data.draw(st.sampled_from(names))
        old, *others = self.files[name]
        new = old._replace(category=category, program=program)
        self._save(name, [new, *others])
        assert not self.bank.ingest().errors
        self.files[name] = [new, *others]
        if new.line != old.line:
            self.ever_received[new.line] += new.pounds
            self.corrected_lines |= {old.line, new.line}

    @precondition(lambda self: self.files)
    @rule(data=st.data())
    def forget(self, data):
        name = data.draw(st.sampled_from(list(self.files)))
        left = Counter()
        for other, receipts in self.files.items():
            for receipt in receipts if other != name else []:
                left[receipt.day.replace(day=1)] += receipt.pounds
        if min(left.values(), default=0) >= 0:
            self.bank.cli("forget", name)
            del self.files[name]

    @rule(days=st.integers(1, 11))
    def issue(self, days):
        self.today += timedelta(days)
        with self._shipping_nothing_twice():
            try:
                for issued in round.issue(self.bank.workspace, self.today).rounds:
                    self.issued[issued["run_id"]] = self._round(issued["run_id"])
                    self.happened["rounds"] += 1
            except DataError as error:
                assert "no round can end on" in str(error)

    @rule()
    def cancel(self):
        in_force = self._rows("select period from round_history where is_in_force")
        month = max((row["period"] for row in in_force), default=None)
        if month is None or month in self.approved:
            refusal = "is approved, so its rounds stay" if month else "No round has been issued"
            with pytest.raises(DataError, match=refusal):
                round.cancel(self.bank.workspace)
            return
        with self._shipping_nothing_twice():
            round.cancel(self.bank.workspace)
        del self.issued[max(self.issued)]
        self.happened["cancels"] += 1

    @rule(months_back=st.sampled_from([1, 1, 1, 2]))
    def run_a_month(self, months_back):
        request = Request(add_months(self.today, -months_back))
        with self._shipping_nothing_twice():
            errors = allocate.allocate(self.bank.workspace, request).errors
        assert all("There are no donations" in error for error in errors)

    @precondition(lambda self: self._allocated_months())
    @rule(data=st.data())
    def approve_or_reopen(self, data):
        period = data.draw(st.sampled_from(self._allocated_months()))
        action = "reopen" if self.approved.pop(period, None) is not None else "approve"
        approve.decide(self.bank.workspace, period, action, "director")
        if action == "approve":
            self.approved[period] = self._month(period)
            self.happened["approvals"] += 1

    @invariant()
    def every_line_balances(self):
        self.happened["steps"] += 1
        for row in self._ledger():
            came = row["opening_lb"] + row["received_lb"] + row["short_lb"]
            went = row["shipped_lb"] + row["expired_lb"] + row["closing_lb"]
            assert came == pytest.approx(went, abs=1e-5)
            assert all(
                row[f"{name}_lb"] >= 0 for name in ("short", "shipped", "expired", "closing")
            )

    @invariant()
    def a_month_opens_with_what_the_last_one_closed_with(self):
        ledger = self._ledger()
        last = max((row["period"] for row in ledger), default=None)
        passed_on = [
            row | {"period": add_months(row["period"], 1)} for row in ledger if row["period"] < last
        ]
        assert totals(ledger, "opening_lb") == pytest.approx(totals(passed_on, "closing_lb"))

    @invariant()
    def the_ledger_received_what_the_files_hold(self):
        ledger = self._ledger()
        months = {row["period"] for row in ledger}
        given = [
            {"period": period, "kind": kind, "program": program, "pounds": receipt.pounds}
            for receipt in self._receipts()
            for period, (kind, program) in [(receipt.day.replace(day=1), receipt.line)]
            if period in months
        ]
        assert totals(ledger, "received_lb") == pytest.approx(totals(given, "pounds"))

    @invariant()
    def the_ledger_shipped_what_was_ordered(self):
        """Pounds follow a corrected label and orders do not, so such lines count together."""

        def by_line(rows, column):
            corrected = {"kind": "corrected", "program": None}
            pooled = [
                row | corrected if (row["kind"], row["program"]) in self.corrected_lines else row
                for row in rows
            ]
            return totals(pooled, column)

        closed = self._rows("select * from current_orders")
        months = self._allocated_months()
        rounds = self._rows("select * from round_orders")
        orders = closed + [row for row in rounds if row["period"] not in months]
        assert by_line(self._ledger(), "shipped_lb") == pytest.approx(by_line(orders, "order_lb"))

    @invariant()
    def a_month_is_the_sum_of_its_rounds(self):
        with_rounds = self.bank.column("select period from round_history where is_in_force")
        months = set(with_rounds) & set(self._allocated_months())
        rounds = self._rows("select * from round_orders")
        closed = self._rows("select * from current_orders")
        in_rounds = totals([row for row in rounds if row["period"] in months], "order_lb")
        in_months = totals([row for row in closed if row["period"] in months], "order_lb")
        assert in_months == pytest.approx(in_rounds)
        assert all(row["order_lb"] > 0 for row in rounds)

    @invariant()
    def issued_rounds_and_approved_months_never_change(self):
        assert {run_id: self._round(run_id) for run_id in self.issued} == self.issued
        assert {period: self._month(period) for period in self.approved} == self.approved

    @invariant()
    def no_more_ships_than_ever_came(self):
        shipped = Counter()
        for row in self._ledger():
            shipped[row["kind"], row["program"]] += row["shipped_lb"]
        for line, pounds in shipped.items():
            assert pounds <= self.ever_received[line] + 1e-6
        assert shipped.total() <= self.ever_received_lb + 1e-6

    @contextmanager
    def _shipping_nothing_twice(self):
        """A pound shipped twice would show as short. Only taking food off the books may do that."""
        before = Counter(totals(self._ledger(), "short_lb"))
        yield
        after = Counter(totals(self._ledger(), "short_lb"))
        returned = {receipt.line for receipt in self._receipts() if receipt.pounds < 0}
        assert all(lb < 1e-5 or line[1:] in returned for line, lb in (after - before).items())

    def _give(self, receipts):
        name = f"{next(self.file_numbers)}.csv"
        path = self._save(name, receipts)
        if errors := self.bank.ingest().errors:  # A return may not pass what earlier food covers.
            month = receipts[0].day.replace(day=1)
            others = [x.pounds for x in self._receipts() if x.day.replace(day=1) == month]
            assert receipts[0].pounds < min(-sum(others), 0), errors
            assert all(f"{month:%Y-%m} sums to" in e and "below zero" in e for e in errors), errors
            path.unlink()
            return
        self.files[name] = receipts
        for receipt in receipts:
            self.ever_received[receipt.line] += max(receipt.pounds, 0)
            self.ever_received_lb += max(receipt.pounds, 0)

    def _save(self, name, receipts):
        rows = [
            ",".join(map(str, [*receipt, f"{name}-{number}"]))
            for number, receipt in enumerate(receipts)
        ]
        header = "date,pounds,category,program,receipt_id"
        return self.bank.put(f"donations/{name}", "\n".join([header, *rows]))

    def _receipts(self):
        return [receipt for receipts in self.files.values() for receipt in receipts]

    def _gifts(self):
        return [receipt for receipt in self._receipts() if receipt.pounds > 0]

    def _rows(self, query):
        """Like `Bank.rows`, but on one engine, since the invariants ask thousands of times."""
        with self.database.read() as connection:
            return records(connection, query)

    def _ledger(self):
        return self._rows("select * from stock_ledger")

    def _allocated_months(self):
        return sorted(row["period"] for row in self._rows("select period from monthly_kpis"))

    def _round(self, run_id):
        query = f"select * from round_orders where run_id = {run_id}"
        return sorted(map(str, self._rows(query)))

    def _month(self, period):
        query = f"select * from current_orders where period = '{period}'"
        return sorted(map(str, self._rows(query)))


def live_through(folder, histories, new_database_url=lambda: None):
    """Play so many histories, each in a workspace of its own, and return what happened in them."""
    happened, numbers = Counter(), itertools.count()

    def new_warehouse():
        return Warehouse(Bank(folder / str(next(numbers)), new_database_url()), happened)

    # A history takes seconds to replay, so one that fails is printed as it is, without shrinking.
    limits = settings(max_examples=histories, stateful_step_count=45, phases=[Phase.generate])
    run_state_machine_as_test(new_warehouse, settings=limits)
    print(happened)
    assert happened["rounds"] > 2 * histories
    return happened


def test_the_books_hold_after_every_step(tmp_path):
    live_through(tmp_path, 3)


@pytest.mark.slow
def test_the_books_hold_through_more_histories_on_both_databases(tmp_path):
    with some_on_postgresql(3) as next_url:
        assert live_through(tmp_path, 8, next_url)["approvals"]
