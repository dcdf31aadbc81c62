# A server, PostgreSQL and any number of workers. POSTGRES_PASSWORD and GLEN_API_KEYS go in .env (see docs/deployment.md).
#
#     docker compose -f docker-compose.cluster.yml up --scale worker=3
x-settings: &settings
  GLEN_DATABASE_URL: postgres://glen@postgres/glen
  PGPASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}"
  GLEN_STORAGE_URL: /store
  GLEN_MAX_MEMORY: "${GLEN_MAX_MEMORY:-4GB}"

x-glen: &glen
  build: .
  depends_on:
    postgres:
      condition: service_healthy
  volumes:
    - store:/store
  restart: unless-stopped
  stop_grace_period: 10s
  read_only: true
  # `glen fit -` copies its standard input here.
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  server:
    <<: *glen
    ports:
      - "${GLEN_LISTEN:-127.0.0.1}:${GLEN_PORT:-8080}:8080"
    environment:
      <<: *settings
      GLEN_WORKERS: "0"
      GLEN_API_KEYS: "${GLEN_API_KEYS:?set GLEN_API_KEYS in .env, as name:secret,name:secret}"
      GLEN_ALLOWED_ORIGINS: "${GLEN_ALLOWED_ORIGINS:-}"
      GLEN_EXPIRE_AFTER: "${GLEN_EXPIRE_AFTER:-}"

  worker:
    <<: *glen
    command: worker
    environment:
      <<: *settings
      GLEN_WORKERS: "1"
    # A worker has no port to check. Its heartbeat is in the database.
    healthcheck:
      disable: true

  postgres:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: glen
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}"
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start answers on its socket before it is ready.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "glen"]
      interval: 5s
      retries: 20
    restart: unless-stopped

volumes:
  postgres:
  store:
