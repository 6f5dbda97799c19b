//! The cache on disk saves work between processes, and whatever is wrong with it costs only time.

use std::fs::{self, File};
use std::path::PathBuf;

use walkdir::WalkDir;

use crate::java::racy;
use crate::sandbox::{Sandbox, run};

fn stores(project: &Sandbox) -> Vec<PathBuf> {
    let entries = fs::read_dir(project.path(".git/lockcheck")).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect()
}

#[test]
fn it_is_shared_by_lone_commands_and_the_daemon() {
    let project = Sandbox::committed();
    assert_eq!(project.check("").stat("files_parsed"), 2);
    project.lockcheck("daemon stop").expect(0);
    let alone = project.check("--no-daemon");
    assert_eq!(["files_parsed", "fields_solved", "sat_calls"].map(|name| alone.stat(name)), [0; 3]);
    assert_eq!(project.check("").stat("files_parsed"), 0);
}

#[test]
fn no_cache_neither_writes_nor_reads_it() {
    let project = Sandbox::committed();
    project.check("--no-cache");
    assert!(!project.path(".git/lockcheck").exists());
    project.check("--no-daemon");
    assert_eq!(project.check("--no-cache").stat("files_parsed"), 2);
}

#[test]
fn while_the_daemon_has_it_a_lone_command_leaves_it_alone() {
    let project = Sandbox::committed();
    project.check("");
    assert_eq!(project.check("--no-daemon").stat("files_parsed"), 2);
    project.lockcheck("daemon stop").expect(0);
    assert_eq!(project.check("--no-daemon").stat("files_parsed"), 0);
}

#[test]
fn another_build_starts_it_afresh() {
    let project = Sandbox::committed();
    project.check("--no-daemon");
    let mut other = project.command(project.another_build());
    assert_eq!(
        run(other.args(["check", "--no-daemon", "--format", "json"])).report().stat("files_parsed"),
        2
    );
    assert_eq!(stores(&project).len(), 1);
}

#[test]
fn damage_changes_no_answer_and_heals() {
    let cut: fn(&PathBuf) = |path| {
        let file = File::options().write(true).open(path).unwrap();
        file.set_len(file.metadata().unwrap().len().min(400) / 2).unwrap();
    };
    let garble: fn(&PathBuf) = |path| {
        let bytes = fs::read(path).unwrap();
        fs::write(path, bytes.iter().map(|byte| byte ^ 0x5a).collect::<Vec<_>>()).unwrap();
    };
    for damage in [cut, garble] {
        let project = Sandbox::committed();
        project.write("A.java", racy("A"));
        let sound = project.check("--no-daemon");
        let files = WalkDir::new(&stores(&project)[0]).into_iter().map(|entry| entry.unwrap().into_path());
        files.filter(|path| path.is_file()).for_each(|path| damage(&path));

        let after = project.lockcheck("check --no-daemon --format json");
        assert_eq!(after.stderr, "");
        let after = after.report();
        assert_eq!((after.findings(), after.stat("files_parsed")), (sound.findings(), 2));
        project.check("--no-daemon");
        assert_eq!(project.check("--no-daemon").stat("files_parsed"), 0);
    }
}
