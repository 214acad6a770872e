"""Install the built wheel, then the git repository, and run the demo from an empty folder."""

import os
import sqlite3
import subprocess
import sys
import sysconfig
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
PLAIN = {
    k: v for k, v in os.environ.items() if not k.startswith(("FOODBANK_", "PREFECT_", "PYTHONPATH"))
}
OCTOBER = """
    select round(efficiency, 9), round(equity, 4), round(utiloquity, 4), round(theta_lower, 5),
        round(theta_upper, 9)
    from monthly_kpis where period = '2020-10-01'"""


def run(*command: object, folder: Path) -> str:
    """Run a command in `folder` and return its output. Exit if it fails or prints a traceback."""
    done = subprocess.run(
        [*map(str, command)], cwd=folder, env=PLAIN, capture_output=True, text=True
    )
    if done.returncode or "Traceback" in done.stdout + done.stderr:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def expect(database: Path, query: str, rows: list[tuple[object, ...]]) -> None:
    """Exit unless the query gives exactly these rows."""
    with closing(sqlite3.connect(database)) as connection:
        if (found := connection.execute(query).fetchall()) != rows:
            sys.exit(f"{query}\ngave {found}, not {rows}")


def demo(foodbank: Path, folder: Path) -> None:
    """Run the monthly demo in a new folder, and check its figures and Prefect's record of it."""
    folder.mkdir()
    run(foodbank, "demo", folder=folder)
    home = folder / "foodbank-demo"
    expect(home / "foodbank.db", OCTOBER, [(1, 0.9683, 0.8150, 0.02078, 33)])
    # Each month is allocated and stored; migrate, validate, ingest, find-due-months, publish.
    tasks = "select state_type, count(*) from task_run group by state_type"
    expect(home / ".prefect/prefect.db", tasks, [("COMPLETED", 12 * 2 + 5)])
    run(foodbank, "query", "kpi_trend", folder=home)


def weekly_demo(foodbank: Path, folder: Path) -> None:
    """Run the weekly demo, and check that each month has its rounds."""
    run(foodbank, "demo", "--weekly", "weekly-demo", folder=folder)
    # October has 4 Sundays, November 5 and December 4, and a last round closes each.
    rounds = "select rounds from monthly_kpis order by period"
    expect(folder / "weekly-demo/foodbank.db", rounds, [(5,), (6,), (5,)])


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        work = Path(name)
        run(sys.executable, "-m", "build", "--outdir", work, ROOT, folder=work)
        run(sys.executable, "-m", "venv", "venv", folder=work)
        scripts = Path(sysconfig.get_path("scripts", "venv", {"base": str(work / "venv")}))
        install = (scripts / "pip", "install", "-c", ROOT / "constraints.txt")
        run(*install, next(work.glob("*.whl")), folder=work)
        demo(scripts / "foodbank", work / "from-wheel")
        weekly_demo(scripts / "foodbank", work / "from-wheel")
        run(*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}", folder=work)
        demo(scripts / "foodbank", work / "from-git")
    print("The demo runs from the wheel and from the git URL.")
