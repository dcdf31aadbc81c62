# One server for this machine: docker compose up
#
# Docker before 28 (see `docker version`) lets other machines on the local network reach a port that is published on
# 127.0.0.1. With no keys they could read and delete everything. On a shared network, upgrade Docker or set a key:
#
#     echo "GLEN_API_KEYS=default:$(openssl rand -hex 24)" >> .env
#
# To open it to a lab, see docs/deployment.md.
services:
  glen:
    build: .
    ports:
      - "127.0.0.1:${GLEN_PORT:-8080}:8080"
    environment:
      GLEN_API_KEYS: "${GLEN_API_KEYS:-}"
      GLEN_ALLOWED_ORIGINS: "${GLEN_ALLOWED_ORIGINS:-}"
      GLEN_ALLOWED_HOSTS: "${GLEN_ALLOWED_HOSTS:-}"
      GLEN_MAX_MEMORY: "${GLEN_MAX_MEMORY:-}"
      GLEN_EXPIRE_AFTER: "${GLEN_EXPIRE_AFTER:-}"
      # The container listens on all of its own addresses, and the 127.0.0.1 above is what keeps others out.
      # Remove this line if you change that. Keys, once set, are required either way.
      GLEN_ALLOW_ANONYMOUS: "true"
    volumes:
      - data:/data
    healthcheck:
      test: ["CMD", "curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:8080/readyz"]
      interval: 15s
      timeout: 5s
      start_period: 10s
    restart: unless-stopped
    stop_grace_period: 10s
    read_only: true
    # `glen fit -` copies its standard input here.
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
