# An app with Tray's URLs in its source. Put yours in place of `app`.
# From the repository's root: docker compose -f docker/intercept.yml run app

name: tray-mock-intercept

services:
  app:
    image: node:22-slim
    command:
      - node
      - --eval
      - fetch("https://tray.io/_mock/health").then((it) => it.text()).then(console.log)
    environment:
      # Python's requests reads REQUESTS_CA_BUNDLE instead, and most other clients SSL_CERT_FILE.
      NODE_EXTRA_CA_CERTS: /ca/ca.pem
    volumes:
      - certificate:/ca:ro
    depends_on:
      fetch-ca:
        condition: service_completed_successfully

  # Copies the certificate to a volume of its own, so that the key stays with the mock.
  fetch-ca:
    image: busybox
    command: [wget, -O, /ca/ca.pem, "http://tray-mock:443/_mock/ca.pem"]
    volumes:
      - certificate:/ca
    depends_on:
      tray-mock:
        condition: service_healthy

  tray-mock:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        PROFILE: ${TRAY_MOCK_PROFILE:-quick}
    image: tray-mock
    # The image is in no registry, so a pull could only fail.
    pull_policy: build
    environment:
      TRAY_MOCK_PORT: "443"
      TRAY_MOCK_SEED: /seed/seed.yaml
      TRAY_MOCK_WATCH: "true"
      TRAY_MOCK_TLS_DIR: /data/tls
      # Trigger URLs get this name, so that none is on a host of Tray's.
      TRAY_MOCK_TLS_NAME: tray-mock
    sysctls:
      net.ipv4.ip_unprivileged_port_start: "0"
    volumes:
      # The folder, since a mount of one file does not follow an editor's rename.
      - ${TRAY_MOCK_SEED_FOLDER:-.}:/seed:ro
      - data:/data
    networks:
      default:
        aliases:
          - tray.io
          - eu1.tray.io
          - ap1.tray.io
          - api.tray.io
          - api.eu1.tray.io
          - api.ap1.tray.io
          - embedded.tray.io
          - embedded.eu1.tray.io
          - embedded.ap1.tray.io
          - app.tray.io
          - staging.tray.io
          - frontend-staging.tray.io
          - embedded.staging.tray.io
          - embedded.frontend-staging.tray.io
          - app-staging.tray.io
          - app.staging.tray.io

volumes:
  certificate:
  data:
