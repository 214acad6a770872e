"""Sources on real servers: OpenSSH's SFTP, an S3 server and PostgreSQL, reached through a relay."""

import os
import uuid
from contextlib import closing
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
import sqlalchemy as sa
from file_servers import PASSPHRASE, Relay, s3_server, sftp_server
from processes import FOODBANK, started
from support import MARCH, as_admin, changed_url

from foodbank.errors import TransientSourceError
from foodbank.jobs.fetch import fetch
from foodbank.sources import files
from foodbank.store.migrate import migrate

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("sources")]

# About 300 kB, and 3,000 lb.
LONG = "date,pounds,receipt_id\n" + "".join(f"2024-04-02,1,R{n:085}\n" for n in range(3000))
HALFWAY = len(LONG) // 2


@pytest.fixture(scope="module")
def sshd(tmp_path_factory):
    with sftp_server(tmp_path_factory.mktemp("sshd")) as server:
        yield server


@pytest.fixture(scope="module")
def moto():
    with s3_server() as server:
        yield server


@pytest.fixture
def sftp(sshd, bank, tmp_path):
    """A relay to the SFTP server, with `put`. It is the bank's source "far"."""
    (exports := tmp_path / "exports").mkdir()
    with closing(Relay(sshd.port)) as relay:

        def configure(host_key=sshd.host_key):
            bank.configure(
                f'[sources.far]\nkind = "donations"\npassword_variable = "FAR_SECRET"\n'
                f'url = "sftp://{sshd.user}@127.0.0.1:{relay.port}{exports}/*.csv"\n'
                f'options.key_filename = "{sshd.key_file}"\n'
                + (f'host_key = "{host_key}"' if host_key else "")
            )

        def put(name, text):
            (exports / name).write_text(text)
            relay.clock += 1  # SFTP gives times in whole seconds.
            os.utime(exports / name, (relay.clock, relay.clock))

        os.environ["FAR_SECRET"] = PASSPHRASE
        relay.put, relay.configure, relay.clock = put, configure, 1_700_000_000
        relay.remove = lambda name: (exports / name).unlink()
        configure()
        yield relay


@pytest.fixture
def s3(moto, bank):
    """A relay to the S3 server, with `put`. It is the bank's source "far"."""
    bucket = moto.storage.create_bucket(uuid.uuid4().hex, "us-east-1").name
    with closing(Relay(moto.port)) as relay:
        bank.configure(
            f'[sources.far]\nkind = "donations"\npassword_variable = "FAR_SECRET"\n'
            f'url = "s3://{bucket}/exports/**/*.csv"\n'
            f'options = {{ key = "dummy", endpoint_url = "http://127.0.0.1:{relay.port}" }}'
        )
        os.environ["FAR_SECRET"] = "hunter2"
        relay.put = lambda name, text: moto.storage.put_object(
            bucket, f"exports/{name}", text.encode()
        )
        relay.remove = lambda name: moto.storage.delete_object(bucket, f"exports/{name}")
        yield relay


@pytest.fixture(params=["sftp", "s3"])
def far(request):
    return request.getfixturevalue(request.param)


def copies(bank):
    return sorted(path.name for path in bank.home.glob("inbox/donations/fetched/far/[!.]*"))


def fetched(bank):
    migrate(bank.workspace.database)
    return fetch(bank.workspace, "far", read_block=None)


def test_a_corrected_row_is_fetched_and_an_unchanged_file_is_not(bank, far):
    far.put("march.csv", MARCH)
    far.put("april.csv", LONG)
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-03": 1000, "2024-04": 3000}
    far.put("march.csv", MARCH.replace("600", "650"))
    far.sent = 0
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-03": 1050, "2024-04": 3000}
    assert far.sent < len(LONG) / 10
    far.remove("march.csv")
    far.remove("april.csv")
    assert "Those that it gave earlier stay" in fetched(bank).warnings[0]
    assert copies(bank) == ["april.csv", "march.csv"]


def test_a_cut_connection_leaves_no_file_and_the_next_try_goes_on_from_there(bank, far):
    far.put("a.csv", LONG)
    far.put("b.csv", LONG.replace("-04-", "-05-").replace(",R", ",S"))
    far.cut_after = len(LONG) + HALFWAY
    with pytest.raises(TransientSourceError, match='The source "far" failed') as failure:
        fetched(bank)
    assert "hunter2" not in str(failure.value)
    assert copies(bank) == []
    far.cut_after, far.sent = None, 0
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-04": 3000, "2024-05": 3000}
    assert far.sent < len(LONG) + HALFWAY


def test_a_kill_during_a_download_leaves_the_old_file_whole_and_no_lock(bank, far):
    far.put("april.csv", LONG)
    fetched(bank)
    far.put("april.csv", LONG.replace(",1,", ",2,"))
    far.sent, far.stall_after = 0, HALFWAY
    with started([*FOODBANK, "ingest", "--fetch"], **bank.variables) as command:
        assert far.has_stalled.wait(120)
        command.kill()
        command.wait()
    assert (bank.home / "inbox/donations/fetched/far/april.csv").read_text() == LONG
    far.stall_after = None
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-04": 6000}
    assert not (bank.home / "inbox/donations/fetched/far/.arriving").exists()


def test_a_server_that_is_down_is_named_and_worth_another_try(bank, far):
    far.close()
    with pytest.raises(TransientSourceError, match=r'"far" failed\. It does not answer'):
        fetched(bank)


def test_an_sftp_server_that_falls_silent_is_given_up(bank, sftp, monkeypatch):
    monkeypatch.setattr(files, "SILENCE_SECONDS", 3)
    sftp.put("april.csv", LONG)
    sftp.stall_after = HALFWAY
    with pytest.raises(TransientSourceError, match="does not answer"):
        fetched(bank)
    assert sftp.has_stalled.is_set()


def test_sftp_gives_over_a_thousand_files_and_a_listing_cut_short_gives_none(bank, sftp):
    for number in range(1100):
        sftp.put(f"{number:04}.csv", MARCH)
    sftp.cut_after = 60_000  # The listing takes about 110 kB.
    with pytest.raises(TransientSourceError):
        fetched(bank)
    assert list(bank.home.glob("inbox/donations/fetched/far/.arriving/*")) == []
    sftp.cut_after = None
    fetched(bank)
    assert len(copies(bank)) == 1100


def test_s3_is_listed_past_its_first_thousand_keys_and_no_key_leads_outside(bank, s3, tmp_path):
    for number in range(1100):
        s3.put(f"{number:04}.{'csv' if number % 100 == 99 else 'pdf'}", MARCH)
    for key in ("../../../../../outside.csv", "..\\..\\outside.csv", "a\\..\\..\\outside.csv"):
        s3.put(key, MARCH)
    fetched(bank)
    assert copies(bank) == [*(f"{n:02}99.csv" for n in range(11)), "a_.._.._outside.csv"]
    assert len(list(tmp_path.rglob("*outside.csv"))) == 1


def test_no_login_is_tried_at_a_host_with_a_wrong_or_unknown_key(bank, sftp, sshd, tmp_path):
    sftp.put("march.csv", MARCH)
    logins = sshd.log().count("publickey for")
    for host_key, words in ((sshd.other_key, "is not the one expected"), (None, "is not known")):
        sftp.configure(host_key)
        said = bank.cli("ingest", "--fetch", status=1).stderr
        assert words in said
        assert sshd.host_key in said
    assert (sshd.log().count("publickey for"), copies(bank)) == (logins, [])
    (tmp_path / ".ssh").mkdir()
    (tmp_path / ".ssh/known_hosts").write_text(f"[127.0.0.1]:{sftp.port} {sshd.public_host_key}")
    fetched(bank)
    assert (sshd.log().count("publickey for"), copies(bank)) == (logins + 1, ["march.csv"])


def test_a_wrong_password_is_explained_and_not_repeated(bank, sftp):
    os.environ["FAR_SECRET"] = "hunter3"
    said = bank.cli("ingest", "--fetch", status=1).stderr
    assert "refused the login" in said
    assert "hunter3" not in said


def test_a_query_whose_connection_is_cut_leaves_no_file(bank, postgres_url):
    rows = "select date '2024-04-02' as date, 1 as pounds, n as receipt_id from generate_series"
    as_admin(f"create view gifts as {rows}(1, 12000) n", url=postgres_url)
    bank.configure(
        '[sources.far]\nkind = "donations"\ndatabase_url_variable = "FAR_URL"\n'
        'query = "select * from gifts"'
    )
    with closing(Relay(sa.make_url(postgres_url).port or 5432)) as relay:
        os.environ["FAR_URL"] = changed_url(postgres_url, host="127.0.0.1", port=relay.port)
        relay.cut_after = 250_000  # after the first 5,000 rows
        with pytest.raises(TransientSourceError, match="broke off the query"):
            fetched(bank)
        assert copies(bank) == []
        relay.cut_after = None
        bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-04": 12000}


def test_a_web_address_gives_one_file_and_its_key_is_never_shown(bank, tmp_path):
    (tmp_path / "export").write_text(MARCH)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/export?key=hunter2"
        bank.configure(f'[sources.far]\nkind = "donations"\nurl = "{url}"')
        bank.cli("ingest", "--fetch")
        server.shutdown()
    assert bank.supply() == {"2024-03": 1000}
    with pytest.raises(TransientSourceError) as failure:
        fetched(bank)
    assert "hunter2" not in str(failure.value)
