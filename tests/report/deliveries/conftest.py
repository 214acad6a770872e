import pytest

# North comes each Tuesday and takes TEFAP. South comes on a month's third Friday.
CENSUS = """agency_id,agency_name,demand_lb,programs,delivery_days
N,North,9000,TEFAP,Tuesday
S,South,9000,,3rd Friday
"""
# The yogurt is past its date before anyone comes for it.
RECEIPTS = """date,item,item_name,category,program,cases,case_lb,pounds,best_before
2024-03-01,R1,Rice,Rice,Donated,40,10,400,
2024-03-01,B1,Beans,Rice,TEFAP,5,20,100,
2024-03-01,M1,Chicken,Meat,Donated,20,10,200,2024-09-30
2024-03-02,A1,Apples,Produce,Donated,,,60,
2024-03-01,Y1,Yogurt,Dairy,Donated,3,5,15,2024-03-02
"""


def stocked(bank):
    bank.configure('deliveries = true\nprograms = ["TEFAP"]\n')
    for folder in ("shipments", "discards", "counts"):
        (bank.home / "inbox" / folder).mkdir(exist_ok=True)
    bank.put("census/agencies.csv", CENSUS)
    bank.put("donations/march.csv", RECEIPTS)
    return bank


@pytest.fixture
def warehouse(bank):
    """A workspace with deliveries on and March's first receipts, before any round."""
    return stocked(bank)


@pytest.fixture
def any_warehouse(any_bank):
    """The same on each database in turn."""
    return stocked(any_bank)
