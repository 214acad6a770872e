"""The settings of the reports."""

from pydantic import BaseModel, field_validator

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)


class ReportSettings(BaseModel):
    """How the reports divide time."""

    fiscal_year_start: int = 1  # the number of the year's first month

    @field_validator("fiscal_year_start", mode="before")
    @classmethod
    def _month_number(cls, month: object) -> int:
        text = str(month).strip().lower()
        for number, name in enumerate(_MONTHS, start=1):
            if text in (str(number), f"{number:02}", name, name[:3]):
                return number
        raise ValueError('it must be a month, such as 7 or "July"')
