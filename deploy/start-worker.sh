#!/bin/sh
# Register the deployments, then work. Needs PREFECT_API_URL and FOODBANK_HOME. The work pool is the
# one in WORK_POOL, or else "foodbank" with the bank's name after it. It is made only if it is missing.
set -eu
: "${PREFECT_API_URL:?}" "${FOODBANK_HOME:?}"
cd "$(dirname "$0")/.."
export DO_NOT_TRACK=1 PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false

# Compose takes a relative path from deploy/, and not from where it was started. So unless the
# folder that it found is a workspace already, it is probably not the one that was meant.
case "${WORKSPACE_ON_HOST:-/}" in
    /* | "~"* | [A-Za-z]:* | \\*) ;;
    *)
        if [ ! -d "$FOODBANK_HOME/inbox" ]; then
            echo "WORKSPACE=$WORKSPACE_ON_HOST is taken from the folder deploy/, and no workspace is" \
                "there. Write its full path in deploy/.env." >&2
            exit 2
        fi
        ;;
esac

foodbank init "$FOODBANK_HOME" >/dev/null
foodbank status >/dev/null  # Checks the settings, and migrates the database.

pool=$(python -P -m foodbank.service.work_pools)
exec prefect worker start --pool "$pool" --type process --limit 1 "$@"
