# export POSTGRES_PASSWORD=...
# docker compose up --detach --scale worker=4
# docker compose exec api manyways keys create NAME

x-manyways: &manyways
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s # longer than MANYWAYS_DRAIN_SECONDS
  environment:
    MANYWAYS_DATABASE_URL: postgresql://manyways@postgres/manyways
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: manyways
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, manyways]
      interval: 5s
      start_period: 1m

  api:
    <<: *manyways
    command: [manyways, serve]
    ports:
      - 127.0.0.1:8000:8000 # put a proxy that speaks TLS in front

  worker:
    <<: *manyways
    command: [manyways, worker, --workers, "1", --alive-file, alive]
    healthcheck:
      test: [CMD-SHELL, "find alive -mmin -1 | grep -q ."]
      interval: 10s
      start_period: 1m

volumes:
  database:
