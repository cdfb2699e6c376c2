# The market with its PostgreSQL and RabbitMQ. docs/bus.md says how to make the two passwords, which have no default.
name: marketops

services:
  market:
    build:
      context: .
      dockerfile: infra/Dockerfile
    command: [serve, --urls, "http://0.0.0.0:5080"]
    environment:
      MARKETOPS_CONNECTION: "Host=postgres;Database=marketops;Username=marketops;Password=${POSTGRES_PASSWORD:?set it in .env}"
      MARKETOPS_BROKER: "amqp://marketops:${RABBITMQ_PASSWORD:?set it in .env}@rabbitmq:5672"
      MARKETOPS_BROKER_MANAGEMENT: http://rabbitmq:15672
      MARKETOPS_SEALS: /var/lib/marketops/seals
    volumes:
      - seals:/var/lib/marketops/seals
    ports:
      - 127.0.0.1:5080:5080
    depends_on:
      postgres:
        condition: service_healthy
      rabbitmq:
        condition: service_healthy
    restart: unless-stopped

  postgres:
    image: postgres:17-alpine
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: marketops
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set it in .env}"
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, marketops]
      interval: 5s
      retries: 24
    restart: unless-stopped

  rabbitmq:
    image: rabbitmq:4.1-management
    # The broker finds its data by its host's name.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: marketops
      RABBITMQ_DEFAULT_PASS: "${RABBITMQ_PASSWORD:?set it in .env}"
    ports:
      - 127.0.0.1:5672:5672
    volumes:
      - rabbitmq:/var/lib/rabbitmq
      - ./infra/rabbitmq.conf:/etc/rabbitmq/conf.d/50-marketops.conf:ro
    healthcheck:
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, -q, check_port_listener, "15672"]
      interval: 10s
      timeout: 10s
      retries: 12
    restart: unless-stopped

volumes:
  postgres:
  rabbitmq:
  seals:
