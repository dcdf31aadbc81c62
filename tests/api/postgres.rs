//! PostgreSQL as it is deployed: with TLS, behind PgBouncer, and with other defaults than its own.

use std::thread::scope;

use crate::harness::{Daemon, Process, Server, Site, eventually, free_port, postgres_url, run_sql, tiny};

/// Two authorities, and a certificate from the first for `localhost`.
const CERTIFICATES: &str = "key='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'
    for name in ours theirs; do openssl req -x509 $key -subj /CN=$name -keyout $name.key -out $name.crt; done
    openssl req -x509 $key -subj /CN=localhost -CA ours.crt -CAkey ours.key -keyout server.key -out server.crt \
        -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE";

#[test]
#[ignore = "needs PostgreSQL's server programs on the PATH, and openssl"]
fn tls_is_verified_when_libpq_would_verify_it() {
    let mut postgres = Daemon::new();
    let port = free_port();
    postgres.prepare(&format!("initdb -D data --username glen --auth trust --no-sync; cd data; {CERTIFICATES}"));
    postgres.start(&format!("postgres -D data -p {port} -h 127.0.0.1 -k '' -c ssl=on -c fsync=off"), port);
    let certificate = |name: &str| postgres.folder().join(format!("data/{name}.crt")).display().to_string();
    let (ours, theirs) = (certificate("ours"), certificate("theirs"));
    let mut site = Site::sqlite();
    let mut start = |host: &str, query: &str, variable: Option<(&'static str, &str)>| {
        site.env.truncate(1);
        site.set("GLEN_DATABASE_URL", format!("postgres://glen@{host}:{port}/postgres?{query}"));
        site.env.extend(variable.map(|(name, value)| (name, value.to_owned())));
        Process::try_start(&site, &["worker"]).map(|process| process.log())
    };
    eventually("it takes TLS with no certificate to check by", || start("localhost", "sslmode=require", None).ok());

    let unverified_name = "host name is not verified";
    assert!(
        !start("localhost", &format!("sslmode=require&sslrootcert={ours}"), None).unwrap().contains(unverified_name)
    );
    assert!(
        start("127.0.0.1", &format!("sslmode=require&sslrootcert={ours}"), None).unwrap().contains(unverified_name)
    );
    for query in ["sslmode=verify-full", "sslrootcert=system"] {
        start("localhost", query, Some(("SSL_CERT_FILE", &ours))).unwrap();
    }
    let refused = [
        start("localhost", &format!("sslmode=require&sslrootcert={theirs}"), None),
        start("localhost", "sslmode=require", Some(("PGSSLROOTCERT", &theirs))),
        start("localhost", "sslrootcert=system", Some(("SSL_CERT_FILE", &theirs))),
        start("127.0.0.1", &format!("sslmode=verify-full&sslrootcert={ours}"), None),
    ];
    for refusal in refused {
        assert!(refusal.unwrap_err().lines().last().unwrap().contains("invalid peer certificate"));
    }
}

#[test]
#[ignore = "needs PostgreSQL at GLEN_TEST_POSTGRES, and pgbouncer"]
fn pgbouncer_works_in_session_mode_and_is_refused_in_transaction_mode() {
    postgres_url().expect("GLEN_TEST_POSTGRES");
    let mut site = Site::with_folder_store();
    let direct = url::Url::parse(&site.database_url()).unwrap();
    let user = direct.username();
    let target = format!("host=127.0.0.1 port={} user={user} dbname={}", direct.port().unwrap(), &direct.path()[1..]);
    let mut pgbouncer = Daemon::new();
    let port = free_port();
    let settings = format!(
        "[databases]\nsession = {target} pool_mode=session\ntransaction = {target} pool_mode=transaction\n\
         [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
    );
    std::fs::write(pgbouncer.folder().join("pgbouncer.ini"), settings).unwrap();
    pgbouncer.start("pgbouncer pgbouncer.ini", port);

    site.set("GLEN_DATABASE_URL", format!("postgres://{user}@127.0.0.1:{port}/transaction"));
    // The second time, the pool has idle connections to choose from.
    for _ in 0..2 {
        assert!(Process::try_start(&site, &["serve"]).err().unwrap().contains("pool_mode=session"));
    }
    assert_eq!(run_sql(direct.as_str(), "SELECT COUNT(to_regclass('glen_jobs'))"), Some(0));

    site.set("GLEN_DATABASE_URL", format!("postgres://{user}@127.0.0.1:{port}/session"));
    Server::on(site, &[]).fit(tiny());
}

#[test]
#[ignore = "needs PostgreSQL at GLEN_TEST_POSTGRES"]
fn writers_see_each_other_whatever_the_default_isolation() {
    postgres_url().expect("GLEN_TEST_POSTGRES");
    let site = Site::with_folder_store();
    let url = site.database_url();
    let name = url.rsplit('/').next().unwrap();
    site.sql(&format!("ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'"));
    let server = Server::on(site, &["--workers", "0", "--max-queued-jobs", "1"]);
    // The first writer keeps the lock until the second has begun to wait for it.
    server.site.sql(
        "CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(1); RETURN NULL; END';
         CREATE TRIGGER slow AFTER INSERT ON glen_jobs FOR EACH ROW EXECUTE FUNCTION slow()",
    );
    let mut statuses = scope(|scope| {
        let clients = [(); 2].map(|()| scope.spawn(|| server.post_json("/v1/jobs", &tiny()).status));
        clients.map(|client| client.join().unwrap())
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [202, 429]);
}
