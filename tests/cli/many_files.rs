//! Several inputs, and `-r`.

use crate::sandbox::{Sandbox, content_of, prose};

#[test]
fn one_failure_does_not_stop_the_rest() {
    let sandbox = Sandbox::with(&["a", "b", "b.dcd", "c"]);
    let stderr = sandbox.exits(1, "dcd compress --rm a missing b c").stderr;
    assert!(stderr.contains("missing: No such file") && stderr.contains("b.dcd: already exists"));
    assert_eq!(sandbox.names(), ["a.dcd", "b", "b.dcd", "c.dcd"]);
    let printed = sandbox.exits(1, "dcd decompress -c a.dcd b.dcd c.dcd");
    assert_eq!(printed.stdout, [content_of("a"), content_of("c")].concat());
}

#[test]
fn recursion_handles_each_file_and_follows_no_link() {
    let sandbox = Sandbox::with(&["d/a", "d/e/.b", "outside/c"]);
    sandbox.ok("dcd compress outside/c -o d/old.dcd; ln -s ../outside d/link; mkfifo d/pipe");
    let stderr = sandbox.exits(0, "dcd compress -r --rm d").stderr;
    for skipped in ["d/link: skipped", "d/old.dcd: skipped", "d/pipe: skipped"] {
        assert!(stderr.contains(skipped), "{stderr}");
    }
    let files = || sandbox.ok("find . -type f | LC_ALL=C sort | xargs").text().to_owned();
    assert_eq!(files(), "./d/a.dcd ./d/e/.b.dcd ./d/old.dcd ./outside/c\n");
    sandbox.ok("echo plain > d/plain; dcd decompress -r --rm d");
    assert_eq!(files(), "./d/a ./d/e/.b ./d/old ./d/plain ./outside/c\n");
    assert_eq!(sandbox.read("d/e/.b"), content_of("d/e/.b"));
}

#[test]
fn an_unreadable_folder_fails_alone() {
    let sandbox = Sandbox::with(&["d/a/x", "d/b/x"]).unprivileged();
    sandbox.says(1, "chmod 0 d/a; dcd compress -r d", "d/a: Permission denied");
    assert!(sandbox.path("d/b/x.dcd").exists());
}

#[test]
fn many_threads_report_in_order_and_live_within_few_descriptors() {
    let names: Vec<_> = (0..300).map(|number| format!("d/{number:03}")).collect();
    let sandbox = Sandbox::with(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let before = sandbox.tree("d").split_off(std::path::Path::new("0"));
    for limit in [10, 48] {
        let stderr = sandbox
            .exits(0, &format!("ulimit -n {limit}; rm -f d/*.dcd; dcd compress -rv -T64 d"))
            .stderr;
        assert!(stderr.lines().map(|line| line.split_once(':').unwrap().0).eq(&names), "{stderr}");
        sandbox.ok(&format!("rm d/???; ulimit -n {limit}; dcd decompress -r -T64 --memory 64M d"));
    }
    sandbox.ok("rm d/*.dcd");
    assert_eq!(sandbox.tree("d").split_off(std::path::Path::new("0")), before);
}

#[test]
fn running_out_of_descriptors_is_an_error_that_leaves_nothing() {
    let sandbox = Sandbox::with(&["a", "d/e/b"]);
    sandbox.ok("dcd compress d -o folder.dcd");
    for arguments in ["compress a", "compress d", "decompress folder.dcd"] {
        sandbox.refuses(&format!("ulimit -n 4; dcd {arguments}"), "Too many open files");
    }
}

#[test]
fn small_files_are_in_work_side_by_side_unless_memory_is_short() {
    let sandbox = Sandbox::new();
    (0..4).for_each(|number| sandbox.write(number.to_string(), prose(200_000)));
    let most_at_once = |flags: &str| {
        let mut child = sandbox.spawn(&format!("exec dcd compress -f -T2 -a adaptive {flags} ?"));
        let mut most = 0;
        while child.try_wait().unwrap().is_none() {
            let exists = |name: &&String| name.starts_with(".dcd-") && sandbox.path(name).exists();
            most = most.max(sandbox.names().iter().filter(exists).count());
        }
        most
    };
    crate::sandbox::eventually(|| (most_at_once("") == 2).then_some(()));
    assert!(most_at_once("--memory 1M") <= 1);
}

#[test]
fn outputs_that_wait_for_the_disk_together_are_as_safe_as_any() {
    let sandbox = Sandbox::new();
    (0..1100).for_each(|number| sandbox.write(format!("d/{number:04}"), number.to_string()));
    // The second `d/1099` finds the name taken, at the latest when it is to get it.
    sandbox.says(1, "dcd d/* d/1099", "d/1099.dcd: already exists");
    assert_eq!(sandbox.tree("d").len(), 1 + 2200);
    let before = sandbox.contents("d");
    // `d/0000.dcd` has to be there by the time that it is read.
    sandbox.ok("rm d/????; mv d/0000.dcd first; dcd first -o d/0000.dcd.dcd");
    sandbox.ok("dcd -d d/0000.dcd.dcd d/0000.dcd d/????.dcd; rm d/0000.dcd.dcd");
    assert!(sandbox.contents("d") == before);
}
