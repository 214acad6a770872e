"""Set a study up from a file or a stored month, and write what it found."""

import base64
import json
from datetime import date
from pathlib import Path
from typing import Any

from foodbank.errors import DataError, FoodbankError
from foodbank.intake.read import read_path
from foodbank.model.month import Month
from foodbank.planning.agencies import agencies_in
from foodbank.planning.terms import Request
from foodbank.report.drawing.study import study_png
from foodbank.report.files import Written
from foodbank.report.rendering import render
from foodbank.steps.allocate.month_inputs import load_month
from foodbank.store import runs
from foodbank.study.claims import verdicts
from foodbank.study.design import SPREADS, Design
from foodbank.study.estimates import Sample
from foodbank.study.figures import figures
from foodbank.study.sweep import Sweeps
from foodbank.workspace import Workspace


def nominal_month(
    workspace: Workspace, census: Path | None, supply_lb: float | None, period: date | None
) -> tuple[Month, str]:
    """Return the month to study, and a few words on where it came from.

    With neither a census file nor a period, it is the latest allocated month.
    """
    if census and supply_lb is not None:
        reading = read_path(census, "census", workspace.settings.read_options())
        agencies = agencies_in(reading.rows, str(census), period, workspace.settings.terms())
        if agencies.demand_lb.isna().any():
            raise DataError(
                f"{census} leaves need to its counties. Give --period, to study a stored month."
            )
        source = census.name + (f", for {period:%B %Y}" if period else "")
    else:
        with workspace.database.read() as connection:
            period = period or max(runs.current(connection), default=None)
        if period is None:
            raise DataError("No month has been allocated. Give --period, or a census and --supply.")
        with workspace.database.read() as connection:
            stored = load_month(connection, workspace.settings.terms(), Request(), period)
        supply_lb, agencies = stored.supply_lb, stored.needs
        source = f"{period:%B %Y}, as stored"
    return Month.of(supply_lb, agencies.demand_lb, agencies.capacity_lb), source


def write_study(
    out: Path, design: Design, source: str, sweeps: dict[str, Sweeps]
) -> dict[str, Any]:
    """Write the figures, their numbers and the verdicts to `out`, and return a summary."""
    sample = Sample(sweeps, design.seed)
    result = {
        "source": source,
        "agencies": design.nominal.n,
        "supply_lb": design.nominal.supply_lb,
        "draws": design.draws,
        "seed": design.seed,
        "low_spread": design.low_spread,
        "high_spread": design.high_spread,
        "spread_of": design.spread_of,
        "measured_spread": {
            level: dict(zip(SPREADS, means.spreads.tolist(), strict=True))
            for level, means in sample.means.items()
        },
        "dropped": {level: design.draws - len(drawn.price) for level, drawn in sweeps.items()},
        "points_checked_with_glop": int(sum(drawn.checked.sum() for drawn in sweeps.values())),
        "claims": verdicts(sample),
    }
    files, shown = {"claims.json": json.dumps(result["claims"], indent=2).encode()}, []
    for figure in figures(design, sample):
        png = study_png(figure.numbers, figure.x, figure.y, figure.x_label, figure.title)
        files[f"{figure.name}.png"] = png
        files[f"{figure.name}.csv"] = figure.numbers.to_csv(
            index=False, float_format="%.10g"
        ).encode()
        shown.append((figure, base64.b64encode(png).decode()))
    files["study.html"] = render("study.html", figures=shown, **result)
    written = Written()
    if not written.write(out, files):
        raise FoodbankError("\n".join(written.warnings))
    return result
