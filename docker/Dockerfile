# Build from the repository's root: docker build -f docker/Dockerfile -t tray-mock .

ARG RUST_IMAGE=rust:1.95-slim-bookworm

FROM ${RUST_IMAGE} AS dependencies
# `quick` builds sooner and serves more slowly. `dev` works too.
ARG PROFILE=release
WORKDIR /build
# With --target, RUSTFLAGS reach the binary but not the proc macros, which cannot be static.
ENV RUSTFLAGS="-C target-feature=+crt-static" CARGO_PROFILE_DEV_STRIP=true
COPY Cargo.toml Cargo.lock ./
# Empty sources, so that this layer is cached until a dependency changes.
RUN mkdir -p src && echo '//! Empty.' > src/lib.rs && printf '//! Empty.\nfn main() {}' > src/main.rs \
    && cargo build --profile "$PROFILE" --locked --target host-tuple

FROM dependencies AS build
ARG PROFILE=release
COPY askama.toml schema.graphql ./
COPY src src
# Cargo goes by modification times, and the real sources can be older than the empty ones.
RUN touch src/lib.rs src/main.rs \
    && cargo build --profile "$PROFILE" --locked --target host-tuple \
    && mkdir -p /out/data && cp target/*/*/tray-mock /out/

FROM scratch
COPY --from=build /out/tray-mock /tray-mock
# For `seed pull`, `compare` and an HTTPS webhook.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
# A new named volume takes its owner from the directory that it covers.
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
# Engines keep /dev/shm writable even under a read-only root.
ENV TRAY_MOCK_HOST=0.0.0.0 TMPDIR=/dev/shm
EXPOSE 8729
# Retries give a large seed time to load. With --start-period, Docker 25 and later would probe by
# --start-interval instead, first after 5 s, and older engines refuse that option.
HEALTHCHECK --interval=2s --timeout=5s --retries=15 CMD ["/tray-mock", "health"]
ENTRYPOINT ["/tray-mock"]
