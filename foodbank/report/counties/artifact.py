"""The scorecard as Prefect's UI shows it."""

from foodbank.report.artifacts import MOST_ROWS, Artifact, bullets, escape_markdown
from foodbank.report.counties import findings
from foodbank.report.counties.scorecard import Scorecard
from foodbank.words import whole


def scorecard_artifact(card: Scorecard) -> Artifact:
    """Return the page's findings and each county's figures, as Markdown."""
    lines = [
        bullets(findings.findings(card)),
        "",
        f"| County | Pounds | Per {card.unit} | Of the mean | Short by (lb) | It needs |",
        "| --- | ---: | ---: | ---: | ---: | --- |",
    ]
    for county in card.counties[:MOST_ROWS]:
        cells = [
            escape_markdown(county.name),
            whole(county.pounds),
            findings.rate(county.rate, card.mean),
            f"{county.against_mean:.0%}",
            whole(county.short_lb),
            findings.CURES[county.cure] if county.is_behind else "",
        ]
        lines.append(f"| {' | '.join(cells)} |")
    return Artifact("counties", f"Pounds by county, {findings.span(card)}", "\n".join(lines))
