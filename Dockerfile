# The dependencies are built around an empty crate, so that their layer outlasts a change to glen's source.
FROM rust:1.95-bookworm AS dependencies
WORKDIR /src
COPY Cargo.toml Cargo.lock ./
COPY patches patches
RUN mkdir src && touch src/lib.rs && echo 'fn main() {}' > src/main.rs \
    && cargo build --release --locked --bin glen

FROM dependencies AS build
COPY . .
# Cargo goes by the files' times. Those of src must be later than the build above, and those of patches earlier.
RUN touch src/lib.rs src/main.rs && find patches -exec touch --date 2000-01-01 {} + \
    && cargo build --release --locked --bin glen

FROM debian:bookworm-slim
# The certificates are for S3 and PostgreSQL, curl is for the health check, and the font is for Chinese, Japanese and
# Korean names in figures.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl fonts-wqy-microhei \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin glen \
    && install --directory --owner glen --group glen /data /store /backups
COPY --from=build /src/target/release/glen /usr/local/bin/glen
USER 10001:10001
WORKDIR /data
VOLUME /data
# On this address the server starts only with GLEN_API_KEYS or GLEN_ALLOW_ANONYMOUS.
ENV GLEN_DATA_DIR=/data GLEN_BIND=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s \
    CMD ["curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["glen"]
CMD ["serve"]
