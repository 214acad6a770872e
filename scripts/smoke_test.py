"""Install the built wheel, then the git repository, and run one of the README's demos from each.

Both must install the same files, so what runs from one is there in the other.
Everything happens in an empty folder outside the checkout. The git URL gives the last commit.
"""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.install import ROOT, install, make_environment

SECOND_DEMO = "--warehouse"
_OF_THIS_SHELL = ("FOODBANK_", "PREFECT_", "PYTHONPATH")
_OCTOBER = """
    select round(efficiency, 9), round(equity, 4), round(utiloquity, 4), round(theta_lower, 5),
        round(theta_upper, 9)
    from monthly_kpis where period = '2020-10-01'"""


def run(*command: object, folder: Path) -> None:
    """Run a command in `folder` as a new user would. Exit if it fails or prints a traceback."""
    variables = {
        name: value for name, value in os.environ.items() if not name.startswith(_OF_THIS_SHELL)
    }
    done = subprocess.run(
        [*map(str, command)], cwd=folder, env=variables, capture_output=True, text=True
    )
    if done.returncode or "Traceback" in done.stdout + done.stderr:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")


def expect(database: Path, query: str, rows: list[tuple[object, ...]]) -> None:
    """Exit unless the query gives exactly these rows."""
    with closing(sqlite3.connect(database)) as connection:
        if (found := connection.execute(query).fetchall()) != rows:
            sys.exit(f"{query}\ngave {found}, not {rows}")


def monthly_demo(foodbank: Path, folder: Path) -> None:
    """Run `foodbank demo`, and check its figures and Prefect's record of it."""
    run(foodbank, "demo", folder=folder)
    home = folder / "foodbank-demo"
    expect(home / "foodbank.db", _OCTOBER, [(1, 0.9683, 0.8150, 0.02078, 33)])
    # Each month is allocated and stored; migrate, validate, ingest, prepare-months, publish.
    tasks = "select state_type, count(*) from task_run group by state_type"
    expect(home / ".prefect/prefect.db", tasks, [("COMPLETED", 12 * 2 + 5)])
    run(foodbank, "query", "kpi_trend", folder=home)


def second_demo(foodbank: Path, folder: Path) -> None:
    """Run the warehouse's quarter, and check that it has its rounds, clean books and pick lists."""
    run(foodbank, "demo", SECOND_DEMO, folder=folder)
    home = folder / "warehouse-demo"
    months_of_rounds = "select count(*) from monthly_kpis where rounds >= 4 and allocated_lb > 0"
    expect(home / "foodbank.db", months_of_rounds, [(3,)])
    expect(home / "foodbank.db", "select message from data_warnings", [])
    for page in ("index.html", "deliveries/2023-12-31/pick-lists.html"):
        if not (home / "reports" / page).exists():
            sys.exit(f"foodbank demo {SECOND_DEMO} did not write reports/{page}.")
    run(foodbank, "status", folder=home)
    run(foodbank, "stock", folder=home)


def installed_files(python: Path) -> set[str]:
    """Return the paths of the package's files in the environment of `python`."""
    (record,) = python.parents[1].rglob("foodbank-*.dist-info/RECORD")
    paths = (line.partition(",")[0] for line in record.read_text().splitlines())
    return {path for path in paths if path.startswith("foodbank/") and "__pycache__" not in path}


def main() -> None:
    """Build the wheel by way of the sdist, as an index would have it, and try both installs."""
    with TemporaryDirectory() as name:
        work = Path(name)
        run(sys.executable, "-m", "build", "--outdir", work, ROOT, folder=work)
        python = make_environment(work / "venv")
        foodbank = python.with_name("foodbank")
        install(python, [str(next(work.glob("*.whl")))])
        from_wheel = installed_files(python)
        monthly_demo(foodbank, work)

        git_url = f"git+{ROOT.as_uri()}"
        run(python, "-m", "pip", "install", "--force-reinstall", "--no-deps", git_url, folder=work)
        if in_only_one := from_wheel ^ installed_files(python):
            sys.exit(f"The wheel and the last commit differ in {', '.join(sorted(in_only_one))}.")
        second_demo(foodbank, work)
    print(f"`demo` runs from the wheel, and `demo {SECOND_DEMO}` from the git URL.")


if __name__ == "__main__":
    main()
