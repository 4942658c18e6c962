# From the repository's root: docker compose -f docker/docker-compose.yml up

name: tray-mock

services:
  tray-mock:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        PROFILE: ${TRAY_MOCK_PROFILE:-quick}
    image: tray-mock
    # The image is in no registry, so a pull could only fail.
    pull_policy: build
    ports:
      - "127.0.0.1:8729:8729"
    environment:
      TRAY_MOCK_SEED: /seed/seed.yaml
      TRAY_MOCK_WATCH: "true"
      TRAY_MOCK_STATE_FILE: /data/state.json
    volumes:
      # The folder, since a mount of one file does not follow an editor's rename.
      - ${TRAY_MOCK_SEED_FOLDER:-.}:/seed:ro
      - tray-mock-state:/data
    read_only: true

volumes:
  tray-mock-state:
