"""Whatever happens on the floor, and whenever its files come, the books are true to it."""

import itertools
from collections import Counter, defaultdict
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
from support import assert_same_views, some_on_postgresql
from warehouses import HEADERS, Warehouse

from foodbank.jobs import approve, forget, round
from foodbank.resources import sql_files
from foodbank.steps.stock import ledger
from foodbank.store import journal
from foodbank.store.rows import records

CENSUS = """agency_id,demand_lb,capacity_lb,frozen_capacity_lb,programs,delivery_days
A,9000,2400,,TEFAP; GRANT,"Mon, Thu"
B,4000,1500,100,,Tuesday
C,6000,3000,0,TEFAP,1st and 3rd Friday
"""
NEWCOMER = "D,5000,2000,,,Wednesday\n"
WEEKDAYS = {"A": {0, 3}, "B": {1}, "C": {4}, "D": {2}}
# Each item's category, case weight and program. All but the kale outlast any history played here.
ITEMS = {
    "RICE": ("Rice", 25, ""),
    "BEANS": ("Canned", 12.5, "TEFAP"),
    "HAM": ("Meat", 40, "GRANT"),  # The settings do not list that program at first.
    "KALE": ("Produce", 0, ""),
}
WEIGHED = ["RICE", "BEANS", "HAM"]
LASTING = st.sampled_from(WEIGHED)
ANY_ITEM = st.sampled_from(list(ITEMS))
CASES = st.integers(1, 12)
BOOKS = ("stock_movements", "stock_on_hand", "agency_balances", "stock_ledger", "delivery_lines")
FILE_HEADERS = HEADERS | {"discards": "date,item,cases,pounds"}
FIRST_DAY = date(2024, 3, 12)
SLACK_LB = 1e-4


class Row(NamedTuple):
    day: date
    item: str
    pounds: float
    agency_id: str = ""
    scale: float = 1  # A receipt's cases weigh this many times the item's usual case.

    def as_text(self, folder):
        category, case_lb, program = ITEMS[self.item]
        cells = {"date": self.day, "item": self.item, "pounds": self.pounds}
        cells |= {"agency_id": self.agency_id, "category": category, "program": program}
        cells["case_lb"] = case_lb * self.scale or ""
        if folder == "discards" and case_lb:  # It leaves its weight to the item's receipts.
            cells |= {"cases": self.pounds / case_lb, "pounds": ""}
        return ",".join(str(cells.get(name, "")) for name in FILE_HEADERS[folder].split(","))


def pounds_of(item, cases):
    return cases * (ITEMS[item][1] or 17)


def latest_receipt(row, receipts):
    return max(each for each in receipts if each.item == row.item and each.day <= row.day)


def as_weighed(discard, receipts):
    return discard._replace(pounds=discard.pounds * latest_receipt(discard, receipts).scale)


def simple_floor(rows, lines, through):
    """Return each item's pounds, by adding up the files and the lists that stand as written."""
    changes = defaultdict(list)
    for row in rows["donations"]:
        changes[row.day].append((0, row.item, row.pounds))
    discards = [as_weighed(row, rows["donations"]) for row in rows["discards"]]
    for row in rows["shipments"] + discards:
        changes[row.day].append((0 if row.pounds < 0 else 1, row.item, -row.pounds))
    for line in lines:
        if not line["is_confirmed"]:
            changes[line["delivery_date"]].append((1, line["item"], -line["pounds"]))
    floor = Counter()
    for day in (FIRST_DAY + timedelta(n) for n in range((through - FIRST_DAY).days + 1)):
        for _, item, pounds in sorted(changes[day]):
            floor[item] = max(floor[item] + pounds, 0)
        counted = [row for row in rows["counts"] if row.day == day]
        for item in {row.item for row in counted}:
            floor[item] = sum(row.pounds for row in counted if row.item == item)
    return floor


def totals(rows, column, *keys):
    found = Counter()
    for row in rows:
        found[tuple(row[key] for key in keys)] += row[column]
    return found


def without_zeros(pounds):
    return {
        key: pytest.approx(lb, abs=SLACK_LB) for key, lb in pounds.items() if abs(lb) > SLACK_LB
    }


class Week(RuleBasedStateMachine):
    """A warehouse that keeps its own record of its files and of the lists that were issued."""

    def __init__(self, house, happened):
        super().__init__()
        self.house, self.happened = house, happened
        self.today, self.numbers = FIRST_DAY + timedelta(5), itertools.count(1)
        self.files = {}  # the rows of each file that counts, by its name
        self.issued = {}  # the lines of each round in force, by its last day
        self.unreported = []  # the lines of rounds whose shipments are in no file yet
        self.stray = {}  # for each file with rows dated ahead, the last day of it to believe
        self.agencies, self.barred = "ABC", {("B", "BEANS"), ("C", "HAM"), ("D", "BEANS")}
        self.served_until = {}  # the last day that each round in force serves, by its last day
        self.withdrawn = []  # the lines of the lists that were replaced or cancelled
        self.programs, self.held, self.closed, self.declined = ["TEFAP"], set(), set(), set()
        self.months_with_newcomer = set()  # those with a round since D joined the census

    @initialize(hold_days=st.sampled_from([9, 60]), cases=st.lists(CASES, min_size=4, max_size=4))
    def open_and_issue(self, hold_days, cases):
        self.hold_days = hold_days
        self.house.open(CENSUS)
        self._configure()
        rows = [
            Row(FIRST_DAY, item, pounds_of(item, 5 * n))
            for item, n in zip(ITEMS, cases, strict=True)
        ]
        self._save("donations", rows)
        self.issue(0)

    @rule(item=ANY_ITEM, cases=CASES, days_ago=st.sampled_from([0, 2, 20]))
    def receive(self, item, cases, days_ago):
        self._save("donations", [Row(self._ago(days_ago), item, pounds_of(item, 4 * cases))])

    @rule(days=st.sampled_from([7, 7, 3, 14]))
    def issue(self, days):
        self.today += timedelta(days)
        if self.today not in self.issued:
            self._take_in(self._issue(), served_until=self.today + timedelta(7))

    @precondition(lambda self: self.issued and self.today < max(self.served_until.values()))
    @rule(days=st.sampled_from([0, 1, 2, 4]))
    def replace(self, days):
        """Lists up to today stand. So do later ones that shipments confirm, and no others."""
        until = max(self.served_until.values())
        self.today = min(self.today + timedelta(days), until - timedelta(1))
        ahead = [row for rows in self._shipped_after(self.today).values() for row in rows]
        if ahead and self.today in self.issued:
            return  # That is refused if they confirm a list, as another test shows.
        outcome = self._issue(replace=True)
        if not outcome.rounds:  # A round ends today, and the invariant checks that it is as it was.
            assert self.today in self.issued
            return
        shipped = {(row.day, row.agency_id) for row in ahead if row.pounds > 0}
        confirmed = self._rows(f"pick_lists where is_confirmed and through_date < '{self.today}'")
        stand = shipped | {(each["delivery_date"], each["agency_id"]) for each in confirmed}
        self._withdraw(
            lambda x: (
                x["delivery_date"] > self.today
                and (x["delivery_date"], x["agency_id"]) not in stand
            )
        )
        self._take_in(outcome, served_until=until)
        self.happened["replacements"] += 1

    @rule(item=ANY_ITEM, days=st.sampled_from([None, 0, 2]))
    def hold_or_release(self, item, days):
        self.held ^= {item}
        self._configure()
        self.happened["holds"] += item in self.held
        self._replace_if_served(days)

    @rule(days_ahead=st.integers(1, 9), days=st.sampled_from([None, 0]))
    def close_the_warehouse(self, days_ahead, days):
        self.closed.add(self.today + timedelta(days_ahead))
        self._configure()
        self._replace_if_served(days)

    @rule(agency_id=st.sampled_from("AB"), item=ANY_ITEM, days=st.sampled_from([None, 1]))
    def decline(self, agency_id, item, days):
        self.declined.add((agency_id, item))
        self._save_census()
        self.happened["declines"] += 1
        self._replace_if_served(days)

    @rule(item=ANY_ITEM, cases=CASES, taken=st.lists(st.sampled_from([1, 1, 0.5, 0]), min_size=1))
    def work_a_week(self, item, cases, taken):
        """Most weeks bring food, an export and a round, so that has a rule of its own."""
        self.today += timedelta(7)
        self.receive(item, cases, 1)
        if self.unreported:
            self.read_back(-1, taken)
        self.issue(0)

    @precondition(lambda self: self.unreported)
    @rule(which=st.sampled_from([0, -1]), taken=st.lists(st.sampled_from([1, 0.5, 0]), min_size=1))
    def read_back(self, which, taken):
        """Save what was collected of a round's lists, however long ago that was."""
        shares = itertools.cycle(taken)
        rows = [
            Row(x["delivery_date"], x["item"], x["pounds"] * next(shares), x["agency_id"])
            for x in self.unreported.pop(which)
        ]
        self._save("shipments", rows)

    @rule(agency_id=st.sampled_from("ABZ"), item=LASTING, cases=st.sampled_from([-2, -1, 1, 9]))
    def ship_unasked_or_take_back(self, agency_id, item, cases):
        self._save("shipments", [Row(self._ago(1), item, pounds_of(item, cases), agency_id)])

    @rule(agency_id=st.sampled_from("AB"), item=LASTING, days_ahead=st.sampled_from([4, 6, 12]))
    def mistype_a_date_and_issue(self, agency_id, item, days_ahead):
        day = self.today + timedelta(7 + days_ahead)
        self._save("shipments", [Row(day, item, pounds_of(item, 1), agency_id)])
        self.issue(7)

    @rule(item=LASTING, cases=CASES, factor=st.sampled_from([0.5, 2]))
    def correct_the_case_weight_of_a_discard(self, item, cases, factor):
        if not (discards := [row for row in self._in("discards") if row.item in WEIGHED]):
            self.discard(item, cases, 0)
            discards = [row for row in self._in("discards") if row.item in WEIGHED]
        old = latest_receipt(discards[-1], self._in("donations"))
        new = old._replace(pounds=old.pounds * factor, scale=old.scale * factor)
        (name,) = (x for x, rows in self.files.items() if x.startswith("donations") and old in rows)
        self._store(name, [new if row == old else row for row in self.files[name]])
        self.happened["case weights"] += 1

    @precondition(lambda self: "D" not in self.agencies)
    @rule()
    def add_an_agency(self):
        self.agencies += "D"
        self._save_census()
        self.happened["new agencies"] += 1

    @precondition(lambda self: ("B", "HAM") not in self.barred)
    @rule()
    def list_a_program(self):
        self.programs.append("GRANT")
        self._configure()
        self.barred |= {("B", "HAM"), ("D", "HAM")}
        self.happened["new programs"] += 1

    @rule(item=ANY_ITEM, cases=CASES, days_ago=st.sampled_from([0, 9]))
    def discard(self, item, cases, days_ago):
        self._save("discards", [Row(self._ago(days_ago), item, pounds_of(item, cases))])

    @rule(item=LASTING, cases=st.integers(0, 30), days_ago=st.sampled_from([0, 9]))
    def count(self, item, cases, days_ago):
        self._save("counts", [Row(self._ago(days_ago), item, pounds_of(item, cases))])

    @precondition(lambda self: len(self.files) > 1)
    @rule(which=st.integers(0, 30))
    def correct(self, which):
        name = self._a_later_file(which)
        first, *rest = self.files[name]
        corrected = first._replace(pounds=first.pounds * 2)
        self.happened["corrections"] += self._store(name, [corrected, *rest])

    @precondition(lambda self: len(self.files) > 1)
    @rule(which=st.integers(0, 30))
    def forget_a_file(self, which):
        name = self._a_later_file(which)
        forget.forget(self.workspace, [f"{name}.csv"])
        (self.house.home / f"inbox/{name}.csv").unlink()
        del self.files[name]
        self.stray.pop(name, None)
        self.happened["forgotten"] += 1

    @precondition(lambda self: len(self.issued) > 1)
    @rule()
    def cancel(self):
        through = max(self.issued)
        is_confirmed = any(
            x["is_confirmed"] for x in self._rows(f"pick_lists where through_date = '{through}'")
        )
        refusal = "is approved" if self._is_approved(through) else ""
        refusal = refusal or ("food from its pick lists has left" if is_confirmed else "")
        assert refusal in self.house.cli("round", "--cancel", status=int(bool(refusal))).stderr
        if not self._rows(f"delivery_rounds where through_date = '{through}'"):
            self._withdraw(lambda line: line["through_date"] == through)
            del self.issued[through], self.served_until[through]
            self.today = max(self.today, self._last_day_booked()) + timedelta(1)
            self.happened["cancels"] += 1

    @rule()
    def approve_the_closed_months(self):
        for month in self._rows("monthly_kpis where not is_approved"):
            approve.decide(self.workspace, month["period"], "approve", "director")
            self.happened["approvals"] += 1

    @invariant()
    def the_books_are_true(self):
        books = {view: self._rows(view) for view in BOOKS}
        self._check_journal(books["stock_movements"], books["stock_on_hand"])
        self._check_against_the_model(books["delivery_lines"], books["stock_on_hand"])
        self._check_balances(books)
        self._check_ledger(books["stock_ledger"])
        self._check_returns(books["stock_movements"])
        self._check_trace(books["delivery_lines"])
        closed_with_rounds = "period in (select period from delivery_rounds)"
        given = self._rows(f"current_allocations where agency_id = 'D' and {closed_with_rounds}")
        assert {row["period"] for row in given} <= self.months_with_newcomer
        lines = [line | {"is_confirmed": None} for line in books["delivery_lines"]]
        assert sorted(lines, key=str) == sorted(itertools.chain(*self.issued.values()), key=str)

    def teardown(self):
        """The journal that was mended piece by piece is the one that is written in one go."""
        if not self.issued:
            return
        if max(self.issued).month == FIRST_DAY.month:  # Every history closes a month.
            self.issue(21)
            self.the_books_are_true()
        before = self.house.views()
        with self.workspace.database.write() as connection:
            journal.clear(connection)
            ledger.refresh(connection, [FIRST_DAY.replace(day=1)])
        assert_same_views(self.house.views(), before)

    def _check_journal(self, movements, on_hand):
        lot = ("item", "last_day")
        assert totals(on_hand, "on_hand_lb", *lot) == without_zeros(
            totals(movements, "pounds", *lot)
        )
        assert all(0 <= row["reserved_lb"] <= row["on_hand_lb"] for row in on_hand)
        running = Counter()
        for (_, *key), pounds in sorted(totals(movements, "pounds", "date", *lot).items()):
            running[tuple(key)] += pounds
            assert running[tuple(key)] >= -SLACK_LB
        received = totals((x for x in movements if x["movement"] == "received"), "pounds", "item")
        given = [
            row._asdict() for row in self._in("donations") if row.day <= self._last_day_booked()
        ]
        assert received == without_zeros(totals(given, "pounds", "item"))
        self.happened["expiries"] += any(each["movement"] == "expired" for each in movements)

    def _check_against_the_model(self, lines, on_hand):
        last_days = {}  # whose shipments can be of a round's lists, for each round that has any
        with_lists = sorted({line["through_date"] for line in lines})
        for through, next_through in itertools.pairwise([*with_lists, date.max]):
            listed = (line["delivery_date"] for line in lines if line["through_date"] == through)
            last_days[through] = max(*listed, min(self.served_until[through], next_through))
        horizon = max([self._last_day_booked(), *last_days.values()])
        days = {
            row.day
            for name, rows in self._shipped_after(date.min).items()
            for row in rows
            if row.pounds >= 0 and row.day <= min(horizon, self.stray.get(name, date.max))
        }
        for through, last_day in last_days.items():
            its = [line for line in lines if line["through_date"] == through]
            first_day = min(line["delivery_date"] for line in its)
            was_read_back = any(first_day <= day <= last_day for day in days)
            for line in its:
                assert line["is_confirmed"] == (
                    was_read_back and line["delivery_date"] <= max(days)
                )
        rows = {folder: self._in(folder) for folder in HEADERS}
        model = simple_floor(rows, lines, self._last_day_booked())
        found = Counter({item: lb for (item,), lb in totals(on_hand, "on_hand_lb", "item").items()})
        assert found.pop("KALE", 0) <= model.pop("KALE", 0) + SLACK_LB  # Some has expired.
        assert dict(found) == without_zeros(model)

    def _check_balances(self, books):
        """Ham that was ordered as ordinary food can go out as the grant's, so those are summed."""
        account, last_day = ("agency_id", "kind"), self._last_day_booked()
        owed = totals(self._rows("round_orders"), "order_lb", *account)
        only_run = "current_orders where period not in (select period from round_orders)"
        owed.update(totals(self._rows(only_run), "order_lb", *account))
        shipped = (each for each in books["stock_movements"] if each["movement"] == "shipped")
        owed.update(totals(shipped, "pounds", *account))
        still_open = (line for line in books["delivery_lines"] if line["delivery_date"] > last_day)
        owed.subtract(totals(still_open, "pounds", *account))
        owed.subtract(lapsed := totals(self._rows("round_balances"), "lapsed_lb", *account))
        assert totals(books["agency_balances"], "owed_lb", *account) == without_zeros(owed)
        self.happened["lapses"] += any(lapsed.values())

    def _check_returns(self, movements):
        """A return is warned of exactly if its agency has now sent back more than it got."""
        shipped = [each for each in movements if each["movement"] == "shipped"]

        def kept_lb(returned):
            return -sum(
                x["pounds"]
                for x in shipped
                if (x["agency_id"], x["item"]) == (returned["agency_id"], returned["item"])
                and 0 <= (returned["date"] - x["date"]).days <= 90
            )

        returns = [each for each in shipped if each["pounds"] > 0]
        too_large = {f"{x['file_name']}, {x['date']}" for x in returns if kept_lb(x) < -SLACK_LB}
        warnings = self._rows("data_warnings where kind = 'return-too-large'")
        assert {row["message"].partition(":")[0] for row in warnings} == too_large
        self.happened["returns"] += bool(returns)

    def _check_ledger(self, rows):
        for row in rows:
            came = row["opening_lb"] + row["received_lb"] + row["adjusted_lb"] + row["short_lb"]
            assert came == pytest.approx(row["shipped_lb"] + row["expired_lb"] + row["closing_lb"])
        months = sorted({row["period"] for row in rows})
        for before, after in itertools.pairwise(months):
            closing = totals(
                (x for x in rows if x["period"] == before), "closing_lb", "kind", "program"
            )
            opening = totals(
                (x for x in rows if x["period"] == after), "opening_lb", "kind", "program"
            )
            assert {key: lb for key, lb in opening.items() if lb} == without_zeros(closing)

    def _check_new_round(self, lines):
        """No pound is promised twice: what a round orders is neither on a list nor owed."""
        line_of = ("kind", "program")
        on_hand = self._rows("stock_on_hand")
        reserved = totals(on_hand, "reserved_lb", "item")
        for key, pounds in totals(lines, "pounds", "item").items():
            assert pounds <= reserved[key] + SLACK_LB
        still_open = self._rows(f"delivery_lines where delivery_date > '{self.today}'")
        listed, stocked = (
            totals(still_open, "pounds", "item"),
            totals(on_hand, "on_hand_lb", "item"),
        )
        assert all(listed[x["item"],] <= stocked[x["item"],] + SLACK_LB for x in lines)
        lists = [each["order_id"] for each in self._rows("pick_lists")]
        assert len(lists) == len(set(lists))
        not_held = [row for row in on_hand if row["item"] not in self.held]
        unpromised = totals(not_held, "on_hand_lb", *line_of)
        unpromised.subtract(totals(not_held, "reserved_lb", *line_of))
        unpromised.subtract(
            totals(
                self._rows("agency_balances where agency_id <> 'Z' or owed_lb > 0"),
                "owed_lb",
                *line_of,
            )
        )
        orders = self._rows(f"round_orders where through_date = '{self.today}'")
        assert all(unpromised[key] >= -SLACK_LB for key in totals(orders, "order_lb", *line_of))
        for line in lines:
            assert line["delivery_date"] in self._days_of(line["agency_id"])
            assert self.today < line["delivery_date"] <= self.served_until[self.today]
            is_moved = line["delivery_date"].weekday() not in WEEKDAYS[line["agency_id"]]
            self.happened["moved days"] += is_moved
            assert line["pounds"] == (
                line["cases"] * line["case_lb"] if line["cases"] else line["pounds"] // 1
            )
            assert (line["agency_id"], line["item"]) not in self.barred | self.declined
            assert line["item"] not in self.held

    def _check_trace(self, lines):
        """Whoever was shipped an item, or had it on a list that was not read back, is traced."""
        with self.workspace.database.read() as connection:
            traced = records(connection, sql_files("reports")["item_recipients"])
        listed = [*self.withdrawn, *(line for line in lines if not line["is_confirmed"])]
        shipped = totals(
            map(Row._asdict, self._in("shipments")), "pounds", "agency_id", "item", "day"
        )
        may_have = {(x["agency_id"], x["item"], x["delivery_date"]) for x in listed}
        may_have |= {key for key, pounds in shipped.items() if pounds > 0}
        assert may_have <= {(row["agency_id"], row["item"], row["date"]) for row in traced}

    def _days_of(self, agency_id):
        """Return the agency's days near today, once closures have moved them."""
        days = set()
        for day in (self.today + timedelta(n) for n in range(-21, 8)):
            if day.weekday() in WEEKDAYS[agency_id]:
                while day in self.closed or day.weekday() > 4:
                    day += timedelta(1)
                days.add(day)
        return days

    def _issue(self, replace=False):
        ahead = {name for name, rows in self._shipped_after(self.today).items() if rows}
        self._note_stray_files()
        outcome = round.issue(self.workspace, self.today, replace=replace)
        if outcome.rounds:
            warned_of = self._rows("data_warnings where kind = 'dated-ahead'")
            assert {f"shipments/{x['file_name'].removesuffix('.csv')}" for x in warned_of} == ahead
        return outcome

    def _take_in(self, outcome, served_until):
        if "D" in self.agencies:
            self.months_with_newcomer.add(self.today.replace(day=1))
        lines = self._rows(f"delivery_lines where through_date = '{self.today}'")
        self.issued[self.today] = [line | {"is_confirmed": None} for line in lines]
        self.served_until[self.today] = served_until
        self.unreported += [lines] if lines else []
        self.happened["closed months"] += len(outcome.months)
        self._check_new_round(lines)

    def _replace_if_served(self, days):
        if days is not None and self.today < max(self.served_until.values()):
            self.replace(days)

    def _withdraw(self, is_withdrawn):
        for through, lines in self.issued.items():
            self.withdrawn += filter(is_withdrawn, lines)
            self.issued[through] = list(itertools.filterfalse(is_withdrawn, lines))
        standing = (list(itertools.filterfalse(is_withdrawn, lines)) for lines in self.unreported)
        self.unreported = [lines for lines in standing if lines]

    def _configure(self):
        """Without the sign, a file of returns alone could as well be one of shipments."""
        self.house.configure(
            f'deliveries = true\nsign = "positive"\nhold_days = {self.hold_days}\n'
            f"programs = {self.programs}\nheld_items = {sorted(self.held)}\n"
            f"closed_days = {sorted(map(str, self.closed))}"
        )
        self.workspace = self.house.workspace

    def _save_census(self):
        header, *rows = (CENSUS + NEWCOMER * ("D" in self.agencies)).splitlines()
        for place, row in enumerate(rows):
            rows[place] += "," + "; ".join(sorted(x for who, x in self.declined if who == row[0]))
        self.house.put("census/agencies.csv", "\n".join([f"{header},declines", *rows]))
        assert not self.house.ingest().errors

    def _note_stray_files(self):
        """Rows after today confirm nothing, unless of most agencies, or copied from a list."""
        ahead = self._shipped_after(self.today)
        if len({x.agency_id for rows in ahead.values() for x in rows}) > len(self.agencies) / 2:
            return
        lines = itertools.chain(*self.issued.values())
        listed = {(line["delivery_date"], line["item"], line["pounds"]) for line in lines}
        for name, rows in ahead.items():
            if rows and listed.isdisjoint(row[:3] for row in rows):
                self.stray.setdefault(name, self.today)
                self.happened["rows ahead"] += 1

    def _shipped_after(self, day):
        return {
            name: [row for row in rows if row.day > day]
            for name, rows in self.files.items()
            if name.startswith("shipments")
        }

    def _save(self, folder, rows):
        self.happened[folder] += self._store(f"{folder}/{next(self.numbers)}", rows)

    def _store(self, name, rows):
        """Return whether the file was stored. One that may look like a copy is not even tried."""
        folder = name.partition("/")[0]
        others = {
            (x.day, x.item)
            for other, its in self.files.items()
            if other != name and other.startswith(folder)
            for x in its
        }
        if any((row.day, row.item) in others for row in rows):
            return False
        lines = [FILE_HEADERS[folder], *(row.as_text(folder) for row in rows)]
        self.house.put(f"{name}.csv", "\n".join(lines))
        assert not self.house.ingest().errors
        self.files[name] = rows
        return True

    def _a_later_file(self, which):
        """Return any file but the first, whose receipts make every item known."""
        later = list(self.files)[1:]
        return later[which % len(later)]

    def _in(self, folder):
        return [row for name, rows in self.files.items() if name.startswith(folder) for row in rows]

    def _ago(self, days):
        return max(self.today - timedelta(days), FIRST_DAY)

    def _last_day_booked(self):
        with self.workspace.database.read() as connection:
            return journal.written_through(connection)

    def _is_approved(self, day):
        return bool(self._rows(f"monthly_kpis where is_approved and period = '{day:%Y-%m}-01'"))

    def _rows(self, view):
        with self.workspace.database.read() as connection:
            return records(connection, f"select * from {view}")


def live_through(folder, histories, new_url=lambda: None):
    """Play so many seeded histories, and return how often each thing happened in them."""
    happened, numbers = Counter(), itertools.count()
    run_state_machine_as_test(
        lambda: Week(Warehouse(folder / str(next(numbers)), new_url()), happened),
        settings=settings(max_examples=histories, stateful_step_count=25, phases=[Phase.generate]),
    )
    return happened


def play_every_event(house):
    """Play one history in which everything happens, since chance may leave any event out."""
    week = Week(house, Counter())
    for rule_name, *arguments in [
        ("open_and_issue", 9, [6, 4, 12, 3]),
        ("read_back", 0, [1, 0.5]),
        ("discard", "RICE", 2, 0),
        ("correct_the_case_weight_of_a_discard", "RICE", 2, 2),
        ("mistype_a_date_and_issue", "B", "RICE", 4),
        ("ship_unasked_or_take_back", "Z", "BEANS", -2),
        ("count", "RICE", 20, 0),
        ("correct", 3),
        ("receive", "KALE", 12, 2),
        ("issue", 14),
        ("add_an_agency",),
        ("list_a_program",),
        ("work_a_week", "HAM", 6, [1, 0]),
        ("approve_the_closed_months",),
        ("cancel",),
        ("forget_a_file", 0),
        ("work_a_week", "RICE", 12, [1]),
        ("close_the_warehouse", 3, 0),
        ("receive", "BEANS", 12, 0),
        ("hold_or_release", "RICE", 1),
        ("decline", "A", "BEANS", 1),
    ]:
        getattr(week, rule_name)(*arguments)
        week.the_books_are_true()
    week.teardown()
    return week.happened


def test_the_books_are_true_after_every_event(tmp_path):
    happened = play_every_event(Warehouse(tmp_path))
    usual = (*HEADERS, "closed months", "approvals", "lapses", "expiries")
    slips = ("corrections", "forgotten", "cancels", "rows ahead", "case weights", "returns")
    changes = ("new agencies", "new programs", "replacements", "holds", "declines", "moved days")
    assert all(happened[x] for x in (*usual, *slips, *changes)), happened


def test_the_books_are_true_after_every_step(tmp_path):
    assert live_through(tmp_path, 3)["closed months"]


@pytest.mark.slow
def test_the_books_are_true_through_more_histories_on_both_databases(tmp_path):
    with some_on_postgresql(3) as next_url:
        happened = live_through(tmp_path, 8, next_url)
    assert all(happened[what] for what in (*HEADERS, "closed months")), happened
