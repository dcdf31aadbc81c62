//! Connecting to PostgreSQL: TLS as libpq reads its options, sessions that are our own, and calls that end.

use std::{env, str::FromStr, time::Duration};

use sqlx::{
    ConnectOptions, Connection, Executor, PgConnection, PgPool, Row,
    postgres::{PgConnectOptions, PgPoolOptions, PgSslMode},
};

/// A writer takes the lock and then reads. At a stricter level it would see the database as it was before the lock.
const ISOLATION: &str = "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ COMMITTED";

/// Gives up on a call to PostgreSQL whose answer never comes, as when the network drops a connection without a word.
pub(super) async fn with_timeout<T, E: From<sqlx::Error>>(call: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    let silent = |_| Err(sqlx::Error::Io(std::io::ErrorKind::TimedOut.into()).into());
    tokio::time::timeout(Duration::from_secs(15), call).await.unwrap_or_else(silent)
}

/// The options that `url` gives, once they have been seen to work. A pool would report only that it timed out.
pub(super) async fn checked_options(url: &str) -> sqlx::Result<PgConnectOptions> {
    // PgBouncer refuses a client that sets this, and glen stores no floats.
    let options = verifying(PgConnectOptions::from_str(url)?, url).extra_float_digits(None);
    let options = with_host_check_if_it_passes(options).await;
    with_timeout(refuse_transaction_pooling(&options)).await?;
    Ok(options)
}

pub(super) fn pool(options: &PgConnectOptions, size: u32, acquire_timeout: Duration) -> PgPool {
    PgPoolOptions::new()
        .max_connections(size)
        .acquire_timeout(acquire_timeout)
        .after_connect(|connection, _| Box::pin(async { connection.execute(ISOLATION).await.map(drop) }))
        .connect_lazy_with(options.clone())
}

/// Under `sslmode=require` libpq verifies the server if it has a root certificate, and sqlx by itself never does.
fn verifying(options: PgConnectOptions, url: &str) -> PgConnectOptions {
    let query = url.split_once('?').map_or("", |(_, query)| query);
    let in_url = url::form_urlencoded::parse(query.as_bytes())
        .filter(|(name, _)| matches!(&**name, "sslrootcert" | "ssl-root-cert" | "ssl-ca"))
        .last();
    let given = in_url.map(|(_, root)| root.into_owned()).or_else(|| env::var("PGSSLROOTCERT").ok());
    let default = env::home_dir().map(|home| home.join(".postgresql/root.crt")).filter(|path| path.is_file());
    let (options, has_root) = match (given.as_deref(), default) {
        (Some("system"), _) => return options.ssl_root_cert_from_pem(Vec::new()).ssl_mode(PgSslMode::VerifyFull),
        (None | Some(""), None) => (options.ssl_root_cert_from_pem(Vec::new()), false),
        (None | Some(""), Some(default)) => (options.ssl_root_cert(default), true),
        (Some(_), _) => (options, true),
    };
    match options.get_ssl_mode() {
        PgSslMode::Require if has_root => options.ssl_mode(PgSslMode::VerifyCa),
        _ => options,
    }
}

/// sqlx trusts the system's roots beside the one that was given, and they sign for anyone. So the host's name counts.
async fn with_host_check_if_it_passes(options: PgConnectOptions) -> PgConnectOptions {
    if !matches!(options.get_ssl_mode(), PgSslMode::VerifyCa) {
        return options;
    }
    let strict = options.clone().ssl_mode(PgSslMode::VerifyFull);
    match with_timeout(async { strict.connect().await?.close().await }).await {
        Ok(()) => strict,
        Err(error) => {
            tracing::warn!(
                %error,
                "the database's host name is not verified, so any certificate that the system's roots have signed would \
                 pass. Set SSL_CERT_FILE to the file of sslrootcert to trust that alone"
            );
            options
        }
    }
}

/// Prepared statements, `LISTEN` and the lock on migrations all belong to a session. Two clients have sessions of
/// their own if each keeps its server process, and never gets the other's.
async fn refuse_transaction_pooling(options: &PgConnectOptions) -> sqlx::Result<()> {
    let mut one = options.connect().await?;
    let mut other = options.connect().await?;
    let own = server_process(&mut one).await?;
    let mut shared = false;
    for _ in 0..4 {
        shared |= server_process(&mut other).await? == own;
        shared |= server_process(&mut one).await? != own || server_process(&mut one).await? != own;
    }
    one.close().await?;
    other.close().await?;
    if shared {
        let message = "--database-url leads to a pooler, such as PgBouncer, that shares sessions between its clients. \
                       glen needs its own: connect to PostgreSQL directly, or set pool_mode=session for this database.";
        return Err(sqlx::Error::Configuration(message.into()));
    }
    Ok(())
}

/// Asked without a prepared statement, which is what such a pooler breaks.
async fn server_process(connection: &mut PgConnection) -> sqlx::Result<i32> {
    connection.fetch_one("SELECT pg_backend_pid()").await?.try_get(0)
}
