"""This module holds `foodbank study`, which runs the paper's experiments."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from foodbank.cli import flags
from foodbank.cli.output import Columns, print_json, print_table, progress, say
from foodbank.errors import SettingsError

Spread = Annotated[float, Option(min=0.0001, max=100, help="Times the nominal demands' deviation.")]


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def study(
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder for figures, numbers and verdicts.")
    ],
    census: Annotated[
        Path | None, Argument(metavar="[CENSUS]", help="Else a stored month.")
    ] = None,
    supply: Annotated[
        float | None, Option(parser=flags.parse_supply, metavar="LB", help="With CENSUS.")
    ] = None,
    period: Annotated[date | None, flags.month_option("--period", "Default: the latest.")] = None,
    draws: Annotated[int, Option(min=2, max=20_000, help="Of each variability.")] = 1000,
    seed: Annotated[int, Option(min=0, help="The same seed gives the same numbers.")] = 0,
    low_spread: Spread = 0.1,
    high_spread: Spread = 2.8,
    spread_of: Annotated[
        Literal["vector", "agency"], Option(help="One deviation for all, or scaled to each agency.")
    ] = "vector",
    workers: Annotated[
        int | None, Option(min=1, help="Local processes. Default: every core.")
    ] = None,
    dask_address: Annotated[
        str | None, Option(metavar="URL", help="Use this Dask cluster.")
    ] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Run the paper's experiments on your own data, as a Prefect flow.

    Example: foodbank study --period 2020-10 --draws 200 --out study
    """
    from foodbank.service.run_flow import run_flow
    from foodbank.service.workers import cores, task_runner
    from foodbank.workspace import Workspace

    if (census is None) != (supply is None):
        raise SettingsError(
            "CENSUS and --supply go together. Give neither to study a stored month."
        )
    if not low_spread < high_spread:
        raise SettingsError("--low-spread must be below --high-spread.")
    if workers and dask_address:
        raise SettingsError("Give --workers or --dask-address, not both.")
    workspace = Workspace.open(home) if census else flags.open_workspace(home)
    out.mkdir(parents=True, exist_ok=True)
    parameters: dict[str, Any] = {
        "out": str(out.resolve()),
        "census": census and str(census.resolve()),
        "supply_lb": supply,
        "period": period and f"{period:%Y-%m}",
        "draws": draws,
        "seed": seed,
        "low_spread": low_spread,
        "high_spread": high_spread,
        "spread_of": spread_of,
        "processes": 0 if dask_address else workers or cores(),
    }
    result = run_flow(
        workspace.home,
        "study",
        parameters,
        progress,
        lambda: {"task_runner": task_runner(parameters["processes"], dask_address, progress)},
    )
    if as_json:
        print_json(result)
    else:
        _print_verdicts(result, out)


def _print_verdicts(result: dict[str, Any], out: Path) -> None:
    columns: Columns = {
        "claim": ("Claim", str),
        "holds": ("Holds", _yes_or_no),
        "holds_against_most_equitable": ("Strictly", _yes_or_no),
        "statement": ("The paper says", str),
    }
    print_table(result["claims"], columns)
    dropped = "{low} low, {high} high".format(**result["dropped"])
    say(f"{result['source']}. Draws dropped for having no trade-off: {dropped}.")
    low, high = (spread["around_nominal"] for spread in result["measured_spread"].values())
    say(
        f"After the cut-off and the scaling, their spread is {low:.2f} (low) and {high:.2f} (high)."
    )
    say(
        "The benchmark has many optima. Holds is against the solver's choice among them, as in "
        "the paper; Strictly is against the most equitable one."
    )
    say(f"Wrote {out / 'study.html'}, with its figures, their numbers and claims.json.")
