# The monthly deployment, for a process work pool. start-worker.sh sets the variables and registers it.
name: foodbank

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $CHECKOUT_DIR }}"

deployments:
  - name: monthly
    entrypoint: flows/monthly.py:monthly
    work_pool:
      name: foodbank
    schedules:
      - slug: monthly
        cron: "{{ $SCHEDULE }}"
        timezone: "{{ $TIMEZONE }}"
