# cp heatcrm.env .env, fill it in, then: docker compose up -d && docker compose logs web
name: heatcrm

x-heatcrm: &heatcrm
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://heatcrm:${POSTGRES_PASSWORD:?set it in .env}@postgres/heatcrm
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data # documents and the secret key

x-after-web: &after-web
  web:
    condition: service_healthy

services:
  web:
    <<: *heatcrm
    ports:
      - "127.0.0.1:8000:8000" # for a reverse proxy on the host
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_started
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://127.0.0.1:8000/health/?check=database")
      interval: 15s
      start_period: 120s

  worker:
    <<: *heatcrm
    command: celery -A heatcrm worker
    stop_grace_period: 2m
    depends_on: *after-web

  beat:
    <<: *heatcrm
    command: celery -A heatcrm beat
    depends_on: *after-web

  postgres:
    image: postgres:15
    restart: unless-stopped
    # Terse, and without statements: either could quote a customer's row.
    command: postgres -c log_error_verbosity=terse -c log_min_error_statement=panic
    environment:
      POSTGRES_USER: heatcrm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username heatcrm
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # the jobs are in the database

volumes:
  data:
  postgres:
