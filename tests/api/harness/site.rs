//! An installation: a data directory, a database and a store. It outlives the processes that use it.

use std::path::PathBuf;

use sqlx::{AssertSqlSafe, Connection, PgConnection, Row, SqliteConnection};
use tempfile::TempDir;

pub fn postgres_url() -> Option<String> {
    std::env::var("GLEN_TEST_POSTGRES").ok().filter(|url| !url.is_empty())
}

pub struct Site {
    pub folder: TempDir,
    /// Every process of the site gets these variables.
    pub env: Vec<(&'static str, String)>,
    database: Option<String>,
}

impl Site {
    /// On the back ends that the environment names.
    pub fn new() -> Self {
        let site = Self::with_folder_store();
        match std::env::var("GLEN_TEST_S3").ok().filter(|url| !url.is_empty()) {
            Some(endpoint) => site.on_s3(endpoint),
            None => site,
        }
    }

    /// For tests that look at the stored files.
    pub fn with_folder_store() -> Self {
        let mut site = Self::sqlite();
        if let Some(server) = postgres_url() {
            let name = format!("glen_test_{}", uuid::Uuid::new_v4().simple());
            run_sql(&server, &format!("CREATE DATABASE {name}"));
            let mut url = url::Url::parse(&server).unwrap();
            url.set_path(&name);
            site.env.push(("GLEN_DATABASE_URL", url.into()));
            site.database = Some(name);
        }
        site
    }

    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let env = vec![("GLEN_DATA_DIR", folder.path().join("data").to_str().unwrap().to_owned())];
        Self { folder, env, database: None }
    }

    /// The endpoint and the credentials are explicit, so the client never looks for a metadata service.
    pub fn on_s3(mut self, endpoint: String) -> Self {
        assert!(endpoint.starts_with("http://127.0.0.1:"), "GLEN_TEST_S3 must be on loopback");
        let bucket = format!("glen-{}", uuid::Uuid::new_v4().simple());
        super::client::client().put(format!("{endpoint}/{bucket}")).send().unwrap().error_for_status().unwrap();
        self.env.extend([("GLEN_STORAGE_URL", format!("s3://{bucket}/lab")), ("AWS_ENDPOINT", endpoint)]);
        let fixed = [
            ("AWS_ACCESS_KEY_ID", "test"),
            ("AWS_SECRET_ACCESS_KEY", "test"),
            ("AWS_REGION", "us-east-1"),
            ("AWS_ALLOW_HTTP", "true"),
        ];
        self.env.extend(fixed.map(|(name, value)| (name, value.to_owned())));
        self
    }

    pub fn data_dir(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    fn variable(&self, name: &str) -> Option<&str> {
        self.env.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_str())
    }

    pub fn database_url(&self) -> String {
        let default = || format!("sqlite:{}", self.data_dir().join("glen.db").display());
        self.variable("GLEN_DATABASE_URL").map_or_else(default, str::to_owned)
    }

    /// S3's own list of the objects in the site's bucket, as XML.
    pub fn bucket_listing(&self) -> String {
        let bucket = self.variable("GLEN_STORAGE_URL").unwrap().split('/').nth(2).unwrap();
        let url = format!("{}/{bucket}", self.variable("AWS_ENDPOINT").unwrap());
        super::client::client().get(url).send().unwrap().error_for_status().unwrap().text().unwrap()
    }

    /// Replaces a variable, or adds it.
    pub fn set(&mut self, name: &'static str, value: impl Into<String>) {
        self.env.retain(|(known, _)| *known != name);
        self.env.push((name, value.into()));
    }

    /// Takes a folder store away as `umount` does, which leaves an empty folder.
    pub fn unmount_store(&self) {
        let store = self.data_dir().join("objects");
        std::fs::rename(&store, self.data_dir().join("away")).unwrap();
        std::fs::create_dir_all(store).unwrap();
    }

    /// Brings it back. As under a real mount, whatever was written to the empty folder is out of reach.
    pub fn mount_store(&self) {
        let store = self.data_dir().join("objects");
        super::eventually("the store is back", || {
            let _ = std::fs::remove_dir_all(&store);
            std::fs::rename(self.data_dir().join("away"), &store).ok()
        });
    }

    pub fn sql(&self, statements: &str) {
        run_sql(&self.database_url(), statements);
    }

    /// Records a migration that only a later version has.
    pub fn migrate_to_later_version(&self) {
        self.sql(
            "INSERT INTO glen_migrations (version, description, success, checksum, execution_time)
            SELECT 9999, 'later', success, checksum, 0 FROM glen_migrations LIMIT 1",
        );
    }

    pub fn count(&self, select: &str) -> i64 {
        run_sql(&self.database_url(), select).unwrap()
    }

    /// The names of the objects in a folder store, without its marker and its checkpoints.
    pub fn objects(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.data_dir().join("objects")).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| !name.starts_with("glen-")).collect();
        names.sort();
        names
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        if let Some((name, server)) = self.database.as_ref().zip(postgres_url()) {
            run_sql(&server, &format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}

/// Returns the first column of the last row, if there is one and it is a number.
pub fn run_sql(url: &str, statements: &str) -> Option<i64> {
    try_sql(url, statements).unwrap()
}

/// As [`run_sql`], for statements that may be refused.
pub fn try_sql(url: &str, statements: &str) -> sqlx::Result<Option<i64>> {
    let statements = sqlx::raw_sql(AssertSqlSafe(statements.to_owned()));
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        if url.starts_with("sqlite:") {
            let mut connection = SqliteConnection::connect(url).await.unwrap();
            let rows = statements.fetch_all(&mut connection).await;
            connection.close().await.unwrap();
            Ok(rows?.last().and_then(|row| row.try_get(0).ok()))
        } else {
            let rows = statements.fetch_all(&mut PgConnection::connect(url).await.unwrap()).await?;
            Ok(rows.last().and_then(|row| row.try_get(0).ok()))
        }
    })
}
