//! The hook, run by real commits.

use std::fs;

use crate::java::{counter, edited, racy, safe};
use crate::sandbox::{Sandbox, run};

const HOOK: &str = ".git/hooks/pre-commit";

fn hooked() -> Sandbox {
    let project = Sandbox::committed();
    project.lockcheck("hook install").expect(0);
    project
}

#[test]
fn a_racy_commit_is_refused_with_the_ways_out_and_each_of_them_works() {
    let project = hooked();
    project.stage("A.java", racy("A"));
    let refused = project.try_git("commit -m racy").expect(1).says("error[race]: `count`");
    refused.says("//# no_warn race").says(r#"@SuppressWarnings("lockcheck:race")"#).says("--no-verify");

    for way_out in [
        "public synchronized int peek() { return count; }",
        "public int peek() { return count; } //# no_warn race",
        r#"@SuppressWarnings("lockcheck:race") public int look() { return count; }"#,
    ] {
        project.stage("A.java", counter("A", way_out));
        project.git("commit -m mended").says("no new findings");
    }
    project.stage("B.java", racy("B"));
    project.git("commit --no-verify -m skipped");
}

#[test]
fn what_is_judged_is_what_is_being_committed() {
    let project = hooked();
    project.write("A.java", racy("A"));
    project.write("B.java", edited("B"));
    project.try_git("commit -am all").expect(1).says("A.java");
    project.try_git("commit -m one A.java").expect(1).says("A.java");
    project.git("add A.java");
    project.git("commit -m other B.java").says("no new findings");
}

#[test]
fn a_linked_worktree_is_checked_on_its_own() {
    let project = hooked();
    project.git("worktree add ../linked");
    project.write("../linked/A.java", edited("A"));
    project.git("-C ../linked commit -am safe").says("no new findings (2 files");
    assert!(project.path(".git/worktrees/linked/lockcheck/daemon.log").exists());
    project.write("../linked/A.java", racy("A"));
    project.try_git("-C ../linked commit -am racy").expect(1).says("error[race]");
}

#[test]
fn a_hook_installed_for_a_project_in_a_subfolder_checks_that_project() {
    let project = Sandbox::committed();
    project.stage("it's here/C.java", safe("C"));
    project.stage("A.java", racy("A"));
    run(project.lockcheck_command("hook install --root").arg("it's here")).expect(0);
    project.git("commit -m one").says("(1 file checked)");
}

#[test]
fn installing_twice_is_installing_once_and_uninstalling_undoes_it() {
    let project = Sandbox::committed();
    let hooks = || fs::read_dir(project.path(".git/hooks")).unwrap().count();
    let before = hooks();
    project.lockcheck("hook install").expect(0);
    let script = project.read(HOOK);
    project.lockcheck("hook install").expect(0);
    assert_eq!((project.read(HOOK), hooks()), (script, before + 1));
    project.lockcheck("hook uninstall").expect(0);
    assert_eq!(hooks(), before);
    project.lockcheck("hook uninstall").expect(0).says("not installed");
}

#[test]
fn an_earlier_hook_keeps_its_say_and_is_put_back() {
    let project = Sandbox::committed();
    let earlier = "#!/bin/sh\necho ran >> ran.txt\n[ ! -e veto ]\n";
    project.write_script(HOOK, earlier);
    project.lockcheck("hook uninstall").expect(0).says("not installed");
    project.lockcheck("hook install").expect(0).says("runs first");
    project.lockcheck("hook install").expect(0);
    project.stage("A.java", edited("A"));
    project.git("commit -m both").says("no new findings");
    project.write("veto", "");
    project.try_git("commit --allow-empty -m vetoed").expect(1);
    assert_eq!(project.read("ran.txt"), "ran\nran\n");
    project.lockcheck("hook uninstall").expect(0);
    assert_eq!(project.read(HOOK), earlier);
}

#[test]
fn earlier_hooks_that_look_at_their_own_name_still_work() {
    for earlier in [
        "#!/usr/bin/env sh\n[ \"$(basename \"$0\")\" = pre-commit ] && echo ran >> ran.txt\n",
        "#!/bin/sh -e\n[ -n \"$AGAIN\" ] || AGAIN=1 exec bash \"$0\"\n[[ -n $BASH ]] && echo ran >> ran.txt\n",
        "#!/usr/bin/env bash\nif [[ ${BASH_SOURCE[0]} == \"$0\" ]]; then echo ran >> ran.txt; fi\n",
        "#!/usr/bin/env -S awk -f\nBEGIN { print \"ran\" > \"ran.txt\" }\n",
        "echo ran >> ran.txt\n",
    ] {
        let project = Sandbox::repository();
        project.write_script(HOOK, earlier);
        project.lockcheck("hook install").expect(0);
        let said = project.git("commit --allow-empty -m empty").stderr;
        assert_eq!(
            (&*project.read("ran.txt"), said.matches("lockcheck:").count()),
            ("ran\n", 1),
            "{earlier}"
        );
    }
}

#[test]
fn a_kept_hook_is_never_overwritten() {
    let project = Sandbox::repository();
    project.write_script(HOOK, "#!/bin/sh\necho first\n");
    project.lockcheck("hook install").expect(0);
    project.write_script(HOOK, "#!/bin/sh\necho second\n");
    project.lockcheck("hook install").expect(2).says("merge the two");
    assert!(project.read(HOOK).contains("second"));
    assert!(project.read(".git/hooks/pre-commit.before-lockcheck").contains("first"));
}

#[test]
fn core_hooks_path_is_respected_from_any_folder() {
    let project = Sandbox::committed();
    project.git("config core.hooksPath tools/hooks");
    project.stage("sub/C.java", safe("C"));
    run(project.lockcheck_command("hook install").current_dir(project.path("sub"))).expect(0);
    assert!(project.path("tools/hooks/pre-commit").exists() && !project.path(HOOK).exists());
    project.git("commit -m checked").says("no new findings");
}

#[test]
fn the_binary_may_have_any_path_and_the_commit_passes_when_it_is_gone() {
    let project = Sandbox::committed();
    let binary = project.copy_binary("it's a \"$(odd)\" `place` @ROOT@/lockcheck");
    run(project.command(&binary).args(["hook", "install"])).expect(0);
    project.stage("A.java", edited("A"));
    project.git("commit -m checked").says("no new findings");

    fs::remove_file(binary).unwrap();
    project.stage("A.java", racy("A"));
    // Only git's own programs are on the PATH, in case lockcheck is installed on this machine.
    let programs = project.git("--exec-path").stdout;
    run(project.git_command("commit -m unchecked").env("PATH", programs.trim()))
        .expect(0)
        .says("NOT checked");
}

#[test]
fn a_check_that_cannot_run_lets_the_commit_through_and_says_why() {
    let project = Sandbox::committed();
    project.write("app/C.java", safe("C"));
    project.lockcheck("hook install --root app").expect(0);
    fs::remove_dir_all(project.path("app")).unwrap();
    project.stage("A.java", racy("A"));
    project.git("commit -m unchecked").says("cannot find `app`").says("NOT checked");
}
