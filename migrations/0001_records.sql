-- One schema for SQLite and PostgreSQL. Times are milliseconds since 1970.
-- A released migration is never edited: its checksum is in every user's database.

CREATE TABLE glen_meta (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE glen_datasets (
    id TEXT PRIMARY KEY,
    owner TEXT NOT NULL,
    bytes BIGINT NOT NULL,
    -- 1 if it was sent as part of a job, so that it expires with the last job that uses it.
    with_job BIGINT NOT NULL,
    idempotency_key TEXT,
    fingerprint TEXT,
    created_at BIGINT NOT NULL,
    description TEXT NOT NULL
);
CREATE INDEX glen_datasets_owner ON glen_datasets (owner, id, bytes);
CREATE UNIQUE INDEX glen_datasets_idempotency ON glen_datasets (owner, idempotency_key)
    WHERE idempotency_key IS NOT NULL;

CREATE TABLE glen_jobs (
    id TEXT PRIMARY KEY,
    owner TEXT NOT NULL,
    dataset TEXT NOT NULL,
    status TEXT NOT NULL,
    -- The round of the queue in which the job is served. An owner has one job in a round.
    turn BIGINT NOT NULL,
    memory BIGINT NOT NULL,
    -- The size of the results: reserved until the job ends, then exact.
    bytes BIGINT NOT NULL,
    attempts BIGINT NOT NULL DEFAULT 0,
    crashes BIGINT NOT NULL DEFAULT 0,
    -- The one attempt that may publish, and afterwards the name of the stored results.
    run TEXT,
    idempotency_key TEXT,
    fingerprint TEXT,
    created_at BIGINT NOT NULL,
    started_at BIGINT,
    finished_at BIGINT,
    progress TEXT,
    outcome TEXT,
    description TEXT NOT NULL
);
CREATE INDEX glen_jobs_owner ON glen_jobs (owner, id, bytes);
CREATE INDEX glen_jobs_status ON glen_jobs (status, turn);
CREATE INDEX glen_jobs_owner_status ON glen_jobs (owner, status, turn);
CREATE INDEX glen_jobs_dataset ON glen_jobs (dataset);
CREATE INDEX glen_jobs_run ON glen_jobs (run);
CREATE UNIQUE INDEX glen_jobs_idempotency ON glen_jobs (owner, idempotency_key)
    WHERE idempotency_key IS NOT NULL;

-- The data sets and jobs that a job reads. They cannot be deleted until it ends.
CREATE TABLE glen_needs (
    job TEXT NOT NULL REFERENCES glen_jobs (id) ON DELETE CASCADE,
    needs TEXT NOT NULL,
    PRIMARY KEY (job, needs)
);
CREATE INDEX glen_needs_needs ON glen_needs (needs);
