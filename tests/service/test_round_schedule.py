from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect
from processes import serving
from support import CENSUS


@pytest.mark.slow
def test_serve_issues_a_scheduled_round_and_a_blank_setting_ends_them(bank, page, tmp_path):
    # A zone where it is about noon, so that yesterday stays the same day throughout.
    now = datetime.now(UTC)
    zone, yesterday = f"Etc/GMT{now.hour - 12:+d}", now.date() - timedelta(1)
    bank.configure(f'round_schedule = "* * * * *"\ntimezone = "{zone}"')
    bank.put("census/a.csv", CENSUS)
    bank.put("donations/week.csv", f"date,pounds\n{yesterday},60\n")
    (tmp_path / "runner_storage").touch()  # As unusable as another user's folder of that name.
    with serving(bank, TMPDIR=str(tmp_path)) as service:
        assert "Next round due: " in service.output()
        run = service.api.ended(service.api.runs("round")[0])
        assert (run["auto_scheduled"], run["state_type"]) == (True, "COMPLETED")
        shipped = "select through_date, sum(order_lb) from round_orders group by through_date"
        assert bank.pairs(shipped) == {yesterday: 60}
        page.goto(f"{service.api.ui}/runs/flow-run/{run['id']}")
        expect(page.get_by_text(run["name"]).first).to_be_visible(timeout=30_000)
        bank.configure('round_schedule = ""')
        with serving(bank, PREFECT_API_URL=service.api.url) as again:
            assert "No round is due: round_schedule is blank." in again.output()
            assert service.api.deployment("round")["schedules"] == []
            assert service.api.runs("round", "SCHEDULED") == []
            assert service.api.runs("monthly", "SCHEDULED")
            again.terminate()
            assert again.wait(60) == 0
            assert "Traceback" not in again.output()
