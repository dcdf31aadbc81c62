-- 1 if the data set goes with its last job, or after a day with none.
ALTER TABLE glen_datasets ADD COLUMN is_temporary BIGINT NOT NULL DEFAULT 0;
CREATE INDEX glen_datasets_temporary ON glen_datasets (created_at) WHERE is_temporary = 1;

-- The description less its long lists, or '' if it has none. Rows of earlier releases get theirs at the next start.
ALTER TABLE glen_datasets ADD COLUMN brief TEXT;
ALTER TABLE glen_jobs ADD COLUMN brief TEXT;
CREATE INDEX glen_datasets_no_brief ON glen_datasets (id) WHERE brief IS NULL;
CREATE INDEX glen_jobs_no_brief ON glen_jobs (id) WHERE brief IS NULL;

-- Whoever changes a job's status must change this copy too. Releases up to 0.2.0 do not, so a worker of theirs that
-- outlives the upgrade can neither start nor fail a job, and logs the constraint's name. It may finish what it runs.
ALTER TABLE glen_jobs ADD COLUMN status_copy TEXT
    CONSTRAINT "glen was upgraded, so this older process must be replaced"
    CHECK (status_copy IS NULL OR status_copy = status);
UPDATE glen_jobs SET status_copy = status WHERE status = 'queued';
