import runpy

import pytest
from support import EXAMPLE_CENSUS, KIND_MARCH, ROOT, Bank

import foodbank
from foodbank import cli

OCTOBER = ("plan", EXAMPLE_CENSUS, "--supply", "2838584", "--period", "2020-10")


def test_the_examples_october_has_its_known_figures(example):
    (kpis,) = example.rows("select * from monthly_kpis where period = '2020-10-01'")
    assert (kpis["supply_lb"], kpis["efficiency"], kpis["theta_upper"]) == (2_838_584, 1, 33)
    assert (round(kpis["equity"], 4), round(kpis["utiloquity"], 4)) == (0.9683, 0.8150)
    assert round(kpis["theta_lower"], 5) == 0.02078
    regimes = example.pairs("select regime, count(*) from monthly_kpis group by regime")
    assert regimes == {"constrained": 10, "utopian": 2}


def test_the_examples_donations_are_what_their_script_makes():
    script = runpy.run_path(ROOT / "scripts/make_example.py")
    for month in range(1, 13):
        name = f"inbox/donations/2020-{month:02}.csv"
        assert (script["EXAMPLE"] / name).read_text() == script["donations"](month)
    weekly = script["EXAMPLE"] / "weekly"
    assert (weekly / name).read_text() == script["with_programs"](script["donations"](12))
    assert (weekly / script["CENSUS"]).read_text() == script["census_with_limits"]()


def test_plan_says_who_gets_nothing_and_what_stays_unshipped(bank):
    efficient = bank.cli(*OCTOBER, "--policy", "efficient").stdout
    assert "gives nothing to 4 agencies with 173,167 people" in efficient
    left = bank.json(*OCTOBER, "--policy", "equitable")
    assert round(left["kpis"]["efficiency"], 3) == 0.652
    assert f"leaves {left['kpis']['leftover_lb']:,.0f}"[:-1] in left["warnings"][0]
    assert "Warning" not in bank.cli(*OCTOBER).stdout
    assert not (bank.home / "foodbank.db").exists()


def test_check_prints_what_it_read_and_stores_nothing(bank):
    path = bank.put("donations/a.csv", "Received,Weight (lbs)\n2024-03-01,5\nTotal,5\n")
    said = bank.cli("check", path, "--kind", "donations").stdout
    assert '"Weight (lbs)": used as pounds' in said
    assert "Skipped row 3: a summary" in said
    assert not (bank.home / "foodbank.db").exists()


def test_check_sorts_receipts_into_kinds_and_names_what_no_kind_lists(bank):
    receipts = f"{KIND_MARCH}2024-03-19,7,Shop,Sundries,\n"
    path = bank.with_kinds().put("donations/march.csv", receipts)
    found = bank.json("check", path, "--kind", "donations")
    assert [tuple(row.values())[1:] for row in found["kinds"]] == [
        ("dry", None, "dry", 100),
        ("dry", "TEFAP", "dry", 200),
        ("frozen", None, "frozen", 300),
        ("other", None, "dry", 7),
    ]
    assert "no kind lists Sundries (7 lb)" in found["warnings"][0]


def test_init_makes_a_workspace_and_overwrites_nothing(bank, tmp_path):
    bank.cli("init", tmp_path / "new")
    made = Bank(tmp_path / "new")
    for kind in ("donations", "census"):
        read = made.json("check", made.home / f"templates/{kind}.csv", "--kind", kind)
        assert read["months"] == []
    made.configure("theta = 1")
    assert "already" in made.cli("init").stdout
    assert made.workspace.settings.theta == 1


def test_the_demo_keeps_out_of_a_real_workspace(bank):
    assert "Give the demo a new folder" in bank.cli("demo", bank.with_march().home, status=2).stderr


def test_a_stray_folder_gets_no_database(bank, tmp_path):
    assert "foodbank init" in bank.cli("status", "--home", tmp_path, status=2).stderr
    assert not (tmp_path / "foodbank.db").exists()


def test_version(bank):
    assert bank.cli("--version").stdout == f"foodbank {foodbank.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["allocate", "--period", "March"], 2, "YYYY-MM"),
        (["allocate", "--policy", "efficient", "--theta", "1"], 2, "only one"),
        (["allocate", "--period", "2024-03"], 1, "no donations for 2024-03"),
        (["plan", "absent.csv", "--supply", "1", "--period", "2024-03"], 1, "absent.csv"),
        (["plan", EXAMPLE_CENSUS, "--supply", "-1", "--period", "2024-03"], 2, "--supply"),
        (["plan", EXAMPLE_CENSUS, "--supply", "1", "--period", "2019-12"], 1, "starts in 2020-01"),
        (["approve", "2024-03"], 1, "has not been allocated"),
        (["report", "--period", "2024-03"], 1, "2024-03 has not been allocated"),
        (["report"], 1, "No month has been allocated"),
        (["export", "--from", "2024-03", "--to", "2024-01"], 2, "Swap them"),
        (["query", "nonsense"], 2, "kpi_trend"),
        (["forget", "a.csv"], 1, "a.csv"),
        (["compare", "--period", "2024-03"], 1, "no donations for 2024-03"),
        (["study", "--supply", "1", "--out", "x"], 2, "go together"),
    ],
)
def test_a_mistake_gives_its_status_and_its_cause(bank, arguments, status, words):
    done = bank.cli(*arguments, status=status)
    assert words in done.stderr


def test_help_shows_every_summary_whole(bank):
    said = " ".join(bank.cli("--help").stdout.split())
    for command in cli.app.registered_commands:
        assert command.callback.__doc__.partition("\n")[0] in said
    assert said.index("To start:") < said.index(" init ") < said.index("Each week or month:")
