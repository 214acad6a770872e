import pytest
from processes import serving
from support import Bank


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `foodbank serve`, with its `bank` and its `api`."""
    bank = Bank(tmp_path_factory.mktemp("served"))
    with serving(bank) as process:
        process.bank = bank
        yield process
