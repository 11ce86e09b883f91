# Two workers that share a Redis cache. See docs/serving.md.
services:
  app:
    build: .
    command: ["gunicorn", "--bind=0.0.0.0:8050", "--workers=2", "--threads=128", "swipt_dash.wsgi:server"]
    environment:
      SWIPT_REDIS_URL: redis://redis:6379/0
    ports:
      - "127.0.0.1:8050:8050"
    depends_on: [redis]
    restart: unless-stopped
  # No port is published: cached values are pickles, so only the app may reach this Redis.
  redis:
    image: redis:7-alpine
    command: ["redis-server", "--save", "", "--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lru"]
    restart: unless-stopped
