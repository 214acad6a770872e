# PostgreSQL, Prefect's server and a worker. Copy .env.example to .env and fill it in first.
name: foodbank

x-foodbank: &foodbank
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped

services:
  postgres:
    image: postgres:15
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${ADMIN_DB_PASSWORD:?set it in deploy/.env}
      APP_DB_PASSWORD: ${APP_DB_PASSWORD:?set it in deploy/.env}
      PREFECT_DB_PASSWORD: ${PREFECT_DB_PASSWORD:?set it in deploy/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    ports:
      - 127.0.0.1:5432:5432
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1]
      interval: 10s
      start_period: 30s

  server:
    <<: *foodbank
    command: [prefect, server, start, --host, 0.0.0.0, --port, "4200"]
    environment:
      DO_NOT_TRACK: "1"
      PREFECT_SERVER_ANALYTICS_ENABLED: "false"
      PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT: "false"
      PREFECT_SERVER_API_AUTH_STRING: ${PREFECT_LOGIN:?set it in deploy/.env}
      PREFECT_SERVER_CORS_ALLOWED_ORIGINS: http://127.0.0.1:4200
      PREFECT_SERVER_DATABASE_CONNECTION_URL: postgresql+asyncpg://prefect:${PREFECT_DB_PASSWORD:?}@postgres/prefect
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /tmp/prefect-ui
    ports:
      - 127.0.0.1:4200:4200
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:4200/api/health')"]
      interval: 10s
      start_period: 120s

  worker:
    <<: *foodbank
    environment:
      FOODBANK_DATABASE_URL: postgresql://foodbank:${APP_DB_PASSWORD:?}@postgres/foodbank
      PREFECT_API_URL: http://server:4200/api
      PREFECT_API_AUTH_STRING: ${PREFECT_LOGIN:?}
      PREFECT_UI_URL: http://127.0.0.1:4200/v2
      PREFECT_WORKER_WEBSERVER_HOST: 127.0.0.1
      WORKSPACE_ON_HOST: ${WORKSPACE:?}
    volumes:
      # In the short form, a bare name would be a volume, and a missing folder would be made empty.
      - type: bind
        source: ${WORKSPACE:?set it in deploy/.env}
        target: /workspace
        bind:
          create_host_path: false
    depends_on:
      server:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/health')"]
      interval: 30s
      start_period: 120s

volumes:
  postgres:
