"""The flows that have deployments, and what those are called for each food bank."""

from dataclasses import dataclass

from prefect.client.schemas.schedules import CronSchedule

from foodbank.settings import Settings


def with_slug(name: str, slug: str) -> str:
    """Return one of Prefect's names as a food bank has it. With no slug it stays as released."""
    return f"{name}-{slug}" if slug else name


@dataclass(frozen=True)
class ServedFlow:
    """A flow that has a deployment, and so can be started from the UI or by a schedule."""

    name: str  # of the file in flows/, of its function, and of the deployment and its schedule
    flow_name: str
    setting: str | None = None  # the setting that holds its cron schedule, if it can have one
    noun: str = "run"  # what messages call one run of it

    def schedule_in(self, settings: Settings) -> CronSchedule | None:
        """Return the schedule that the settings give this flow, or None if they give it none."""
        cron = getattr(settings, self.setting) if self.setting else None
        return CronSchedule(cron=cron, timezone=settings.timezone) if cron else None

    def deployment_name(self, slug: str) -> str:
        """Return the name of a food bank's deployment of this flow, such as "monthly-north"."""
        return with_slug(self.name, slug)


MONTHLY = ServedFlow("monthly", "foodbank", "schedule")
SERVED = (
    MONTHLY,
    ServedFlow("round", "foodbank-round", "round_schedule", noun="round"),
    ServedFlow("approval", "foodbank-approval"),
)
