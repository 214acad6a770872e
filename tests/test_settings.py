import re

import pytest

from foodbank.jobs import init
from foodbank.settings import Settings

PLAN = ("--supply", "1,000", "--period", "2024-03")


def test_a_flag_beats_a_variable_which_beats_the_file(bank, monkeypatch):
    plan = ("plan", bank.with_march().home / "inbox/census/agencies.csv", *PLAN)
    assert bank.json(*plan)["kpis"]["policy"] == "no-waste"
    bank.configure("policy = 0.35")
    assert bank.json(*plan)["kpis"]["policy"] == "0.35"
    monkeypatch.setenv("FOODBANK_THETA", "2.5")
    assert bank.json(*plan)["kpis"]["policy"] == "theta=2.5"
    assert bank.json(*plan, "--min-efficiency", "0.9")["kpis"]["policy"] == "min_efficiency=0.9"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('polcy = "efficient"', "polcy in foodbank.toml is not a setting. Did you mean policy?"),
        ('policy = "efficient"\ntheta = 1', "policy and theta"),
        ("policy = efficient", "Text needs quotes"),
        ("policy = true", "policy must be"),
        ("lb_per_meal = 0", "lb_per_meal in foodbank.toml"),
        ("round_to_lb = true", "round_to_lb in foodbank.toml"),
        ('schedule = "monthly"', "five fields"),
        ('schedule = "0 6 LW * *"', "that Prefect can run"),
        ('schedule = ""', "five fields"),
        ('round_schedule = "0 6 * * 5L"', "round_schedule in foodbank.toml"),
        ('timezone = "Eastern"', "America/New_York"),
        ('notify_block = "alerts"', "slack-webhook/alerts"),
        ('[columns]\n"Net Lbs" = "pounds"', "Write our name first"),
        ('[columns]\ndate = "A"\npounds = "a"', "mapped to two columns"),
    ],
)
def test_a_wrong_setting_is_named(bank, text, words):
    bank.configure(text)
    assert words in bank.cli("status", status=2).stderr


def test_a_mistyped_variable_is_named(bank, monkeypatch):
    monkeypatch.setenv("FOODBANK_DATABASE_URI", "postgresql://x")
    assert "Did you mean FOODBANK_DATABASE_URL?" in bank.cli("status", status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(bank, encoding):
    (bank.home / "foodbank.toml").write_text("theta = 2\r\n", encoding)
    assert bank.workspace.settings.theta == 2


def test_each_setting_in_a_new_workspace_works_once_uncommented(tmp_path):
    init.init(tmp_path)
    path = tmp_path / "foodbank.toml"
    lines = re.findall(r"^# (\w+ = .+)$", path.read_text().partition("[columns]")[0], re.M)
    assert len(lines) > 10
    for line in lines:
        path.write_text(line)
        assert Settings.load(path).model_fields_set == {line.split()[0]}


def test_deliveries_bring_kinds_and_stock_and_refuse_to_go_without(bank):
    bank.configure("deliveries = true")
    assert bank.workspace.settings.by_kind and bank.workspace.settings.carry_over
    bank.configure("deliveries = true\ncarry_over = false")
    assert "Take carry_over out" in bank.cli("status", status=2).stderr
