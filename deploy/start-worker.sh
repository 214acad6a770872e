#!/bin/sh
# Register the work pool and the deployment, then work. Needs PREFECT_API_URL and FOODBANK_HOME.
set -eu
: "${PREFECT_API_URL:?}" "${FOODBANK_HOME:?}"
cd "$(dirname "$0")/.."
export CHECKOUT_DIR="$PWD" DO_NOT_TRACK=1 PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false

foodbank init "$FOODBANK_HOME" >/dev/null
foodbank status >/dev/null  # Checks the settings, and migrates the database.
setting() {
    python -c "from foodbank.workspace import Workspace; print(Workspace.open().settings.$1)"
}
SCHEDULE=$(setting schedule)
TIMEZONE=$(setting timezone)
export SCHEDULE TIMEZONE

prefect --no-prompt work-pool create foodbank --type process --overwrite
prefect --no-prompt deploy --prefect-file deploy/prefect.yaml --all
exec prefect worker start --pool foodbank --type process --limit 1 "$@"
