"""A new version of a file replaces its rows for the months it now holds."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from foodbank.records import Batch, Doubt, StoredFile
from foodbank.words import amount


def is_new(version: StoredFile, known: Mapping[tuple[str, str], StoredFile]) -> bool:
    stored = known.get((version.kind, version.name))
    if stored is None or stored.sha256 != version.sha256:
        return True
    return stored.read_with != version.read_with and not stored.is_forgotten


def replaced_by(sha256: str, held: Collection[date | None], older: list[Batch]) -> list[Batch]:
    # The same bytes read under other settings may fall in other months, so all old rows go.
    return [batch for batch in older if batch.period in held or batch.sha256 == sha256]


def replacement_doubts(
    older: list[Batch], replaced: list[Batch], current: list[Batch]
) -> Iterator[Doubt]:
    """From a donations file's batches before and after a new version."""
    versions = {batch.file_id for batch in replaced}
    for period, batch in {batch.period: batch for batch in current}.items():
        was, now = (
            sum(b.total_lb or 0 for b in bs if b.period == period) for bs in (older, current)
        )
        said = f"{period:%Y-%m}: the new {batch.name}"
        if batch.file_id in versions:
            said += (
                f" no longer holds this month, and its {amount(now)} lb still count. If those "
                f"rows were misdated, run `foodbank forget` with --period {period:%Y-%m}."
            )
            yield Doubt(period, "month-kept", said, None, batch.batch_id)
        elif now < was - 1e-6 and any(b.period == period for b in replaced):
            said += f" lowers its total from {amount(was)} lb to {amount(now)} lb."
            yield Doubt(period, "lowered", said, None, batch.batch_id)
