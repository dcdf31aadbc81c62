//! Backups, restores, and an older database on a store that has moved on.

use std::{fs, path::Path, process::Command};

use crate::harness::{Process, Server, Site, copy, csv, endless, eventually, glen, id, postgres_url, tiny};

/// Runs `glen backup` into the data directory of `to`. The error is what it printed.
fn back_up(env: &[(&str, String)], to: &Site) -> Result<(), String> {
    let output = glen().arg("backup").envs(env.iter().cloned()).arg("--out").arg(to.data_dir()).output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into_owned()) }
}

/// Backs up a busy server with `save`, and serves from the site that it returns.
fn restores(server: &Server, save: impl FnOnce() -> Site) {
    let done = server.fit(tiny());
    let (running, queued) = (server.submit(endless()), server.submit(tiny()));
    server.until(&running, "running");
    let site = save();
    let denoised = done["links"]["denoised"].as_str().unwrap();
    let before = server.record(denoised);
    server.delete(done["links"]["self"].as_str().unwrap()).expect(204);

    let restored = Server::on(site, &["--heartbeat-timeout", "1s"]);
    assert_eq!(restored.record(denoised), before);
    restored.until(&queued, "succeeded");
    eventually("the running job starts again", || (restored.record(&running)["attempts"] == 2).then_some(()));
}

#[test]
fn a_backup_of_a_running_server_is_a_data_directory() {
    let server = Server::on(Site::sqlite(), &["--workers", "1"]);
    restores(&server, || {
        let site = Site::sqlite();
        back_up(&server.site.env, &site).unwrap();
        assert!(back_up(&server.site.env, &site).unwrap_err().contains("not empty"));
        site
    });
}

/// Preloaded, this makes Linux refuse what Windows does. Folders are let through, as glen syncs them only on Unix.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const REFUSE_READ_ONLY_SYNCS: &str = r#"
    #include <errno.h>
    #include <fcntl.h>
    #include <sys/stat.h>
    int fsync(int file) {
        struct stat status;
        if (fstat(file, &status) || S_ISDIR(status.st_mode) || (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY) return 0;
        errno = EACCES;
        return -1;
    }
"#;

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_backup_syncs_only_files_that_it_can_write_as_windows_requires() {
    let (server, site) = (Server::on(Site::sqlite(), &[]), Site::sqlite());
    let done = server.fit(tiny());
    let (source, library) = (site.folder.path().join("refuse.c"), site.folder.path().join("refuse.so"));
    fs::write(&source, REFUSE_READ_ONLY_SYNCS).unwrap();
    assert!(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&library, &source]).status().unwrap().success());
    let mut env = server.site.env.clone();
    env.push(("LD_PRELOAD", library.to_str().unwrap().to_owned()));
    back_up(&env, &site).unwrap();
    Server::on(site, &[]).get(done["links"]["laplacian"].as_str().unwrap()).expect(200);
}

#[test]
#[ignore = "needs PostgreSQL at GLEN_TEST_POSTGRES, and pg_dump"]
fn a_dump_and_a_copy_of_the_store_restore_postgresql() {
    postgres_url().expect("GLEN_TEST_POSTGRES");
    let server = Server::on(Site::with_folder_store(), &["--workers", "1"]);
    restores(&server, || {
        let site = Site::with_folder_store();
        let dump = site.folder.path().join("glen.dump");
        let run = |command: &mut Command| assert!(command.arg(&dump).status().unwrap().success());
        run(Command::new("pg_dump").args(["--format=custom", "--dbname", &server.site.database_url(), "--file"]));
        fs::create_dir(site.data_dir()).unwrap();
        copy(&server.site.data_dir().join("objects"), &site.data_dir());
        run(Command::new("pg_restore").args(["--dbname", &site.database_url()]));
        site
    });
}

#[test]
fn a_backup_without_the_servers_store_fails() {
    let mut site = Site::sqlite();
    let forgetful = site.env.clone();
    site.set("GLEN_STORAGE_URL", site.folder.path().join("store").to_str().unwrap());
    let server = Server::on(site, &[]);
    server.fit(tiny());
    let backup = Site::sqlite();
    assert!(back_up(&forgetful, &backup).unwrap_err().contains("--storage-url"));
    back_up(&server.site.env, &backup).unwrap();
}

#[test]
fn a_backup_names_each_file_that_is_missing_or_damaged() {
    let server = Server::on(Site::sqlite(), &[]);
    let job = server.fit(tiny());
    for name in server.site.objects() {
        let path = server.site.data_dir().join("objects").join(&name);
        let whole = fs::read(&path).unwrap();
        let record = if name.ends_with(".table") { job["dataset"].as_str().unwrap() } else { id(&job) };
        let fails = || {
            let backup = Site::sqlite();
            let message = back_up(&server.site.env, &backup).unwrap_err();
            assert!(message.contains(&name) && message.contains(record), "{message}");
            assert!(Process::try_start(&backup, &["serve"]).is_err());
        };
        fs::write(&path, &whole[..whole.len() - 1]).unwrap();
        fails();
        fs::remove_file(&path).unwrap();
        fails();
        fs::write(&path, whole).unwrap();
    }
}

const OLDER: &str = "the database is older than its store";

/// Serves the database of `backup` on the store of `live`.
fn trial(mut backup: Site, live: &Site) -> Server {
    backup.set("GLEN_STORAGE_URL", live.data_dir().join("objects").to_str().unwrap());
    Server::on(backup, &["--workers", "0"])
}

fn until_it_declines_to_sweep(server: &Server) {
    eventually("it declines to sweep", || server.process.log().contains(OLDER).then_some(()));
}

#[test]
fn an_older_database_deletes_nothing_until_it_is_told_to() {
    let mut live = Server::on(Site::sqlite(), &["--workers", "0"]);
    let job = live.submit(tiny());
    live.restart_with(&[]);
    live.until(&job, "succeeded");
    let backup = Site::sqlite();
    back_up(&live.site.env, &backup).unwrap();
    let newer = live.upload(csv(3, 9));
    live.process.kill();
    let objects = live.site.objects();

    let mut restored = trial(backup, &live.site);
    until_it_declines_to_sweep(&restored);
    restored.delete(&job).expect(204);
    // Its own writes must not make it look up to date.
    let own = restored.upload(csv(3, 9));
    restored.restart();
    until_it_declines_to_sweep(&restored);
    assert_eq!(live.site.objects(), [objects, vec![format!("{}.table", id(&own))]].concat());

    fs::remove_file(live.site.data_dir().join("objects/glen-checkpoints")).unwrap();
    restored.restart();
    let swept = format!("{}.table", id(&newer));
    eventually("the newer table is swept", || (!live.site.objects().contains(&swept)).then_some(()));
}

#[test]
fn a_database_is_older_by_the_results_of_one_job() {
    let mut live = Server::on(Site::sqlite(), &["--workers", "0"]);
    let job = live.submit(tiny());
    let backup = Site::sqlite();
    back_up(&live.site.env, &backup).unwrap();
    live.restart_with(&[]);
    live.until(&job, "succeeded");
    eventually("the attempt is over", || live.process.log().contains("job ended").then_some(()));
    until_it_declines_to_sweep(&trial(backup, &live.site));
    live.get(&format!("{job}/edges")).expect(200);
}

#[test]
fn two_copies_that_share_a_store_spare_each_others_files() {
    let mut live = Server::on(Site::sqlite(), &[]);
    let backup = Site::sqlite();
    back_up(&live.site.env, &backup).unwrap();
    let mut restored = trial(backup, &live.site);
    restored.upload(csv(3, 9));
    live.upload(csv(3, 9));
    for server in [&mut live, &mut restored] {
        server.restart();
        until_it_declines_to_sweep(server);
    }
    assert_eq!(live.site.objects().len(), 2);
}

#[test]
fn a_database_from_before_checkpoints_spares_what_it_does_not_name() {
    let site = Site::sqlite();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/releases/0.1.0/data"), &site.data_dir());
    let newer = site.data_dir().join("objects/01700000-0000-7000-8000-000000000000.table");
    fs::write(&newer, "of a newer database").unwrap();
    let server = Server::on(site, &["--workers", "0"]);
    until_it_declines_to_sweep(&server);
    assert!(newer.exists());
}
