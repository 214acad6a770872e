# Deployments for a Prefect server and a process work pool that are already there. Run this where
# the pool's workers run, with PREFECT_API_URL set, once for each food bank:
#
#     FOODBANK_HOME=/srv/north WORK_POOL=analytics prefect deploy --all
#
# Names and schedules come from the workspace's foodbank.toml. See docs/platform.md.
name: foodbank

build:
  # It stops the command before another workspace's deployments are replaced.
  - foodbank.service.work_pools.describe_workspace:
      id: workspace

# foodbank is installed where the workers run, so there is no code to pull.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ workspace.home }}"

definitions:
  work_pool: &work_pool
    name: "{{ $WORK_POOL }}"
    job_variables:
      # Everyone who can open Prefect's UI can read these, so put no password here.
      env:
        FOODBANK_HOME: "{{ workspace.home }}"
        FOODBANK_WORKSPACE_ID: "{{ workspace.id }}"

deployments:
  - name: "{{ workspace.monthly }}"
    entrypoint: foodbank.entrypoints.monthly
    version: "{{ workspace.version }}"
    work_pool: *work_pool
    schedules:
      - slug: monthly
        cron: "{{ workspace.schedule }}"
        timezone: "{{ workspace.timezone }}"

  - name: "{{ workspace.round }}"
    entrypoint: foodbank.entrypoints.round
    version: "{{ workspace.version }}"
    work_pool: *work_pool
    schedules:
      - slug: round
        cron: "{{ workspace.round_schedule }}"
        timezone: "{{ workspace.timezone }}"
        active: "{{ workspace.has_rounds }}"

  - name: "{{ workspace.approval }}"
    entrypoint: foodbank.entrypoints.approval
    version: "{{ workspace.version }}"
    work_pool: *work_pool
