-- The latest round of the queue in which each owner had a job started. It outlives the job, which may be deleted.
CREATE TABLE glen_turns (
    owner TEXT PRIMARY KEY,
    turn BIGINT NOT NULL
);
INSERT INTO glen_turns (owner, turn)
    SELECT owner, MIN(turn) FROM glen_jobs WHERE status IN ('queued', 'running') GROUP BY owner;

-- How many commits of each process have named new objects. The store has a copy, which shows an older database up.
CREATE TABLE glen_checkpoints (
    process TEXT PRIMARY KEY,
    commits BIGINT NOT NULL
);
