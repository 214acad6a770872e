"""Sources of files, on the local disk. test_servers.py has those that need a server."""

import zipfile

import pytest
from support import CENSUS, MARCH

from foodbank.errors import SourceError
from foodbank.sources import folder
from foodbank.sources.listing import name_in_folder, split_pattern

APRIL = "date,pounds,donor\n2024-04-04,70,Farm\n"


@pytest.fixture
def exports(bank):
    """A folder that the source "receipts" reads, with March in it."""
    bank.configure('[sources.receipts]\nkind = "donations"\nurl = "../exports/**/*.csv"')
    bank.put("census/agencies.csv", CENSUS)
    (exports := bank.home.parent / "exports").mkdir()
    (exports / "march.csv").write_text(MARCH)
    return exports


def copies(bank):
    place = bank.home / "inbox/donations/fetched/receipts"
    names = (path.relative_to(place).as_posix() for path in place.rglob("*") if path.is_file())
    return sorted(name for name in names if not name.startswith("."))


def test_files_are_fetched_when_new_or_changed_and_stay_when_they_go(bank, exports):
    (exports / "2024").mkdir()
    for name in ("2024/April 06:00.CSV", "notes.pdf", ".hidden.csv"):
        (exports / name).write_text(APRIL)
    bank.cli("ingest")
    assert copies(bank) == []
    assert 'The source "receipts" gave 2 new' in bank.cli("ingest", "--fetch").stdout
    assert copies(bank) == ["2024/April 06_00.CSV", "march.csv"]
    assert "Fetching march.csv" not in bank.cli("ingest", "--fetch").stderr

    (exports / "march.csv").write_text(MARCH.replace("600", "650"))
    (exports / "2024/April 06:00.CSV").unlink()
    bank.cli("round", "--through", "2024-03-20")
    assert bank.column("select sum(order_lb) from round_orders") == [1050]
    (exports / "march.csv").unlink()
    assert "No file matches its url any more" in bank.json("ingest", "--fetch")["warnings"][0]
    assert bank.supply() == {"2024-03": 1050, "2024-04": 70}
    assert len(copies(bank)) == 2


def test_a_deleted_copy_comes_back_unless_it_was_refused(bank, exports):
    (exports / "april.csv").write_text(APRIL.replace("70", "7O"))
    bank.cli("ingest", "--fetch", status=1)
    for name in ("march.csv", "april.csv"):
        (bank.home / "inbox/donations/fetched/receipts" / name).unlink()
    for _ in range(2):
        assert (
            "april.csv was refused and taken out" in bank.json("ingest", "--fetch")["warnings"][0]
        )
        assert copies(bank) == ["march.csv"]
    (exports / "april.csv").write_text(APRIL)
    assert "taken out" not in str(bank.json("ingest", "--fetch"))
    assert bank.supply()["2024-04"] == 70


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("../unmounted/*.csv", "is not there"),
        ("../exports/*.xlsx", "No CSV file or workbook matches"),
        ("gopher://127.0.0.1/a.csv", "Its url or its options cannot be used"),
    ],
)
def test_nothing_is_stored_or_issued_while_any_source_fails(bank, exports, url, words):
    with (bank.home / "foodbank.toml").open("a") as settings:
        settings.write(f'\n[sources.second]\nkind = "donations"\nurl = "{url}"')
    for command in (["ingest", "--fetch"], ["round", "--through", "2024-03-20"]):
        error = bank.json(*command, status=1)["errors"][0]
        assert error.startswith('The source "second" failed.')
        assert words in error
    assert (bank.supply(), bank.rows("select * from round_history")) == ({}, [])


def test_a_file_that_is_still_being_written_brings_none_of_the_others(bank, exports, monkeypatch):
    (exports / "april.csv").write_text(APRIL)
    receive = folder.SourceFolder.receive

    def while_march_grows(self, name, version, chunks):
        receive(self, name, version, chunks)
        if name == "march.csv":
            (exports / name).write_text(MARCH + "2024-03-30,5,Shop\n")

    with monkeypatch.context() as patched:
        patched.setattr(folder.SourceFolder, "receive", while_march_grows)
        assert "march.csv changed" in bank.cli("ingest", "--fetch", status=1).stderr
    assert copies(bank) == []
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-03": 1005, "2024-04": 70}


def test_a_download_stops_at_the_size_limit_whatever_was_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "MOST_BYTES", 2_000_000)
    chunks = iter([b"x" * 900_000] * 10)
    with folder.opened(tmp_path, (), 1) as place, pytest.raises(SourceError, match="than 2 MB"):
        place.receive("endless.csv", "1 byte", chunks)
    assert len(list(chunks)) == 7
    assert sum(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file()) == 0


def test_two_names_that_windows_takes_for_one_are_refused(bank, exports):
    for name in ("april 1:2.csv", "APRIL 1_2.csv"):
        (exports / name).write_text(APRIL)
    assert "would be one file" in bank.cli("ingest", "--fetch", status=1).stderr


def test_files_are_fetched_out_of_an_archive(bank, exports):
    with zipfile.ZipFile(exports / "all.zip", "w") as archive:
        archive.writestr("april.csv", APRIL)
        archive.writestr("../../outside.csv", MARCH)
    bank.configure(
        '[sources.receipts]\nkind = "donations"\nurl = "zip://**/*.csv::../exports/all.zip"'
    )
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-04": 70}
    assert list(bank.home.parent.rglob("outside.csv")) == []


@pytest.mark.parametrize(
    ("remote", "local"),
    [
        ("2024/März, final.csv", "2024/März, final.csv"),
        ("../../foodbank.csv", "_._/_._/foodbank.csv"),
        ("/etc/a.csv", "_/etc/a.csv"),
        ("..\\..\\a.csv", "_.._.._a.csv"),
        ("C:a.csv", "C_a.csv"),
        ("nul.csv", "_nul.csv"),
        ("a\nb.csv", "a_b.csv"),
    ],
)
def test_a_remote_name_stays_inside_its_folder(remote, local):
    assert name_in_folder(remote) == local


@pytest.mark.parametrize(
    ("folder", "pattern"),
    [
        ("sftp://a@host/exports/", "2024-??.csv"),
        ("sftp://a@[::1]:22/", "*/receipts.csv"),
        ("s3://bucket/one.csv", ""),
        ("https://host/export?format=csv", ""),
    ],
)
def test_an_address_is_split_before_its_first_wildcard(folder, pattern):
    assert split_pattern(folder + pattern) == (folder, pattern)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('url = "sftp://ana:hunter2@host/*.csv"', "url under [sources.a]: it holds a password"),
        ('url = "sftp://ana:hun/ter2@host/*.csv"', "it holds a password"),
        ('url = "s3://b/*"\noptions.client_kwargs.aws_secret_access_key = "hunter2"', "holds a"),
        ('url = "sftp://host/*"\npassword = "hunter2"', "password under [sources.a] is not one"),
        ('url = "sftp://host/*"\npassword_variable = "hunter2"', "and not its value"),
        ('url = "sftp://host/*"\nhost_key = "ssh-rsa AAAA"', "must be a fingerprint"),
        ('url = "a/*"\nsince = "2024-01"', "since does not go with url"),
        ('url = "a/*"\nquery = "select 1"', "either url or query"),
        ('query = "select 1"', "database_url_variable or database_url_block"),
        ('query = "delete from a"\ndatabase_url_variable = "A"', "may only read"),
        ('query = "select :first_day"\ndatabase_url_variable = "A"', "both :first_day and"),
        ('query = "select :first_day, :last_day"\ndatabase_url_variable = "A"', "since, the first"),
    ],
)
def test_a_wrong_source_is_named_and_its_password_is_not_repeated(bank, lines, words):
    bank.configure(f'[sources.a]\nkind = "donations"\n{lines}')
    said = bank.cli("status", status=2).stderr
    assert words in said
    assert "ter2" not in said
