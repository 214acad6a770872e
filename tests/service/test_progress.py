import re
import sys

import pytest
from processes import finished, on_a_terminal, wait_for

MONTHS = """
from foodbank.progress import show, tracked

def work(progress, fail=False):
    for month in tracked(range(1, 4), progress, lambda m: f"Writing [b]month {m}"):
        if month == 2:
            progress("A remark")
            print("A result")
            if fail:
                raise ValueError
"""
LINES = ["Writing [b]month 1", "Writing [b]month 2", "A remark", "Writing [b]month 3"]


def python(code):
    return [sys.executable, "-c", MONTHS + code]


def left_on_screen(sent):
    lines = [""]
    for part in re.findall(r"\x1b\[[\d;?]*\w|.|\n", sent):
        if part == "\n":
            lines.append("")
        elif part == "\x1b[1A":
            lines.pop()
        elif part == "\x1b[2K":
            lines[-1] = ""
        elif part[0] not in "\x1b\r":
            lines[-1] += part
    return [line for line in lines if line]


def test_a_terminal_shows_one_bar_and_keeps_other_lines_and_results():
    sent, results = on_a_terminal(python("work(show)"))
    assert re.search(r"Writing \[b\]month 3 .*━.*2/3", sent)
    assert left_on_screen(sent) == ["A remark"]
    assert results == "A result\n"


def test_a_failure_takes_the_bar_down_before_its_message():
    sent, _ = on_a_terminal(python("try: work(show, True)\nexcept ValueError: show('It failed')"))
    assert left_on_screen(sent) == ["A remark", "It failed"]
    assert sent.endswith("It failed\r\n")
    assert sent.count("\x1b[?25l") == sent.count("\x1b[?25h") == 1  # The cursor is back.


def test_a_pipe_and_a_dumb_terminal_get_plain_lines():
    piped = finished(python("work(show)"), FORCE_COLOR="1")
    assert [line for line in piped.splitlines() if line != "A result"] == LINES
    assert on_a_terminal(python("work(show)"), TERM="dumb")[0].splitlines() == LINES


def test_silent_progress_draws_no_bar():
    assert on_a_terminal(python("work(lambda line: None)"))[0] == ""


IN_A_FLOW = """
from prefect import flow, runtime
from foodbank.service.steps import say, step

@flow
def months():
    step("work")(lambda: work(say))()
    print(runtime.flow_run.id)

months()
"""


@pytest.mark.slow
@pytest.mark.xdist_group("service")
def test_under_a_flow_the_terminal_has_the_bar_and_the_log_has_the_lines(service, tmp_path):
    sent, results = on_a_terminal(
        python(IN_A_FLOW),
        PREFECT_API_URL=service.api.url,
        PREFECT_HOME=str(tmp_path),
        PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL",
    )
    assert "2/3" in sent
    assert left_on_screen(sent) == ["A remark"]
    run = {"id": results.split()[-1]}
    wait_for(lambda: set(LINES) <= {log["message"] for log in service.api.find("logs", run)}, 30)
