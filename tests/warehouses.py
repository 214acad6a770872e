"""A workspace with deliveries on, and short ways to ask what its warehouse holds."""

from support import Bank

DELIVERIES = 'deliveries = true\nprograms = ["TEFAP"]\n'
# The rounds of these tests run through Sundays: 3, 10, 17, 24 and 31 March 2024.
TWO_AGENCIES = """agency_id,agency_name,demand_lb,capacity_lb,programs,delivery_days,closed
A,Ash Pantry,100000,100000,,Tuesday,
B,Birch Kitchen,100000,100000,TEFAP,Thursday,
"""
NOBODY_COMES = TWO_AGENCIES.replace("Tuesday", "4th Tuesday").replace("Thursday", "4th Thursday")
HEADERS = {
    "donations": "date,item,category,cases,case_lb,pounds,program,best_before",
    "shipments": "date,agency_id,item,category,pounds",
    "discards": "date,item,category,pounds,reason",
    "counts": "date,item,category,pounds,best_before",
}
RICE = "2024-03-01,RICE,Rice,40,25,1000"


class Warehouse(Bank):
    def open(self, census=TWO_AGENCIES, settings=""):
        self.cli("init")
        self.configure(DELIVERIES + settings)
        self.put("census/agencies.csv", census)
        return self

    def save(self, name, *rows):
        """Save a file, such as "counts/march", under its folder's header."""
        header = HEADERS[name.partition("/")[0]]
        padded = [row + "," * (header.count(",") - row.count(",")) for row in rows]
        return self.put(f"{name}.csv", "\n".join([header, *padded, ""]))

    def round(self, day, *flags, status=0):
        return self.json("round", "--through", f"2024-{day}", *flags, status=status)

    def lists(self, through):
        """Return a round's pounds by day and agency, as {"03-05 A": 500}."""
        rows = self.rows(f"select * from pick_lists where through_date = '2024-{through}'")
        return {f"{row['delivery_date']:%m-%d} {row['agency_id']}": row["pounds"] for row in rows}

    def owed(self):
        return self.pairs("select agency_id, sum(owed_lb) from agency_balances group by agency_id")

    def on_hand(self):
        return self.pairs("select item, sum(on_hand_lb) from stock_on_hand group by item")

    def moved(self):
        return self.pairs("select movement, sum(pounds) from stock_movements group by movement")

    def ordered(self, through):
        query = f"select order_lb from round_history where through_date = '2024-{through}'"
        return self.column(f"{query} and is_in_force")[0]

    def ledger(self, month):
        """Return a month's totals, leaving out those that are 0."""
        rows = [
            row for row in self.rows("select * from stock_ledger") if row["period"].month == month
        ]
        names = [name for name in rows[0] if name.endswith("_lb")]
        totals = {name.removesuffix("_lb"): sum(row[name] for row in rows) for name in names}
        return {name: pounds for name, pounds in totals.items() if pounds}

    def warnings(self, topic):
        return self.column(f"select message from data_warnings where kind = '{topic}'")
