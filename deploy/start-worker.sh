#!/bin/sh
# Register the work pool and the deployments, then work. Needs PREFECT_API_URL and FOODBANK_HOME.
set -eu
: "${PREFECT_API_URL:?}" "${FOODBANK_HOME:?}"
cd "$(dirname "$0")/.."
export DO_NOT_TRACK=1 PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false

foodbank init "$FOODBANK_HOME" >/dev/null
foodbank status >/dev/null  # Checks the settings, and migrates the database.

prefect --no-prompt work-pool create foodbank --type process --overwrite
python -P -m foodbank.service.deployments foodbank
exec prefect worker start --pool foodbank --type process --limit 1 "$@"
