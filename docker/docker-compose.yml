# From the repository's root: docker compose -f docker/docker-compose.yml up

name: tray-mock

services:
  tray-mock:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        PROFILE: ${TRAY_MOCK_PROFILE:-dev}
    image: tray-mock
    ports:
      - "127.0.0.1:8729:8729"
    environment:
      TRAY_MOCK_LOCAL_TRIGGERS: "true"
      TRAY_MOCK_SEED: /seed.yaml
      TRAY_MOCK_STATE_FILE: /data/state.json
    volumes:
      - ./seed.yaml:/seed.yaml:ro
      - tray-mock-state:/data
    read_only: true

volumes:
  tray-mock-state:
