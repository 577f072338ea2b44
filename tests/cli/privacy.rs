//! No one may read an output who cannot read all that went into it.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::Sandbox;

#[test]
fn an_archive_is_as_private_as_the_most_private_thing_in_it() {
    let sandbox = Sandbox::with(&["d/e/a"]);
    for (change, mode) in [
        ("chmod 755 d d/e; chmod 644 d/e/a", 0o644),
        ("chmod 604 d/e/a", 0o604),
        ("chmod 644 d/e/a; chmod 750 d/e", 0o640),
        ("chmod 600 d/e/a", 0o600),
    ] {
        sandbox.ok(&format!("{change}; dcd compress -f d"));
        assert_eq!(sandbox.mode("d.dcd"), mode, "{change}");
    }
}

/// Only root can make files that belong to someone else.
#[test]
fn other_owners_and_groups_narrow_the_readers() {
    if !nix::unistd::geteuid().is_root() {
        return eprintln!("skipped: it needs root");
    }
    let sandbox = Sandbox::with(&["d/a"]);
    for (owners, mode, expected) in [
        ("12:34", "600", (12, 0o600)),
        ("0:0", "644", (12, 0o644)),
        ("0:0", "600", (0, 0o600)),
        ("0:34", "640", (0, 0o640)),
        ("12:56", "640", (12, 0o600)),
        // The members of group 56 are others to the archive.
        ("12:56", "604", (12, 0o600)),
    ] {
        sandbox.ok(&format!("chown 12:34 d; chown {owners} d/a; chmod {mode} d/a; dcd -f d"));
        let found = (sandbox.metadata("d.dcd").uid(), sandbox.mode("d.dcd"));
        assert_eq!(found, expected, "{owners} {mode}");
    }
}

#[cfg(target_os = "linux")]
mod access_control_lists {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    use super::*;

    const ACCESS: &str = "system.posix_acl_access";

    /// Gives the owner all rights, and these to one named user, the group, the mask and others.
    /// False if the file system has no lists.
    fn set(sandbox: &Sandbox, name: &str, attribute: &str, rights: [u8; 4]) -> bool {
        let entry = |(tag, rights)| [tag, 0, rights, 0, 77, 0, 0, 0];
        let entries =
            [(0x01, 7)].into_iter().chain([0x02, 0x04, 0x10, 0x20].into_iter().zip(rights));
        let list: Vec<u8> = [2, 0, 0, 0].into_iter().chain(entries.flat_map(entry)).collect();
        let set = setxattr(sandbox.path(name), attribute, &list, XattrFlags::empty());
        set.inspect_err(|error| eprintln!("skipped: {error}")).is_ok()
    }

    #[test]
    fn a_mask_is_not_the_groups_rights() {
        // A list that lets one user in, one that shuts one out, and one that changes nothing.
        for (rights, shared) in [([4, 0, 4, 0], 0), ([0, 4, 4, 4], 0), ([4, 4, 4, 4], 0o044)] {
            let sandbox = Sandbox::with(&["d/a"]);
            if !set(&sandbox, "d/a", ACCESS, rights) {
                return;
            }
            sandbox.ok("dcd d; dcd d/a -o a.dcd; dcd -d d.dcd -o e");
            let found = ["d.dcd", "a.dcd", "e/a"].map(|name| sandbox.mode(name) & 0o077);
            assert_eq!(found, [shared; 3], "{rights:?}");
        }
    }

    #[test]
    fn the_destinations_default_list_lets_no_one_in() {
        let sandbox = Sandbox::with(&["a", "d/b", "out/c"]);
        if set(&sandbox, "out", "system.posix_acl_default", [7, 7, 7, 0]) {
            sandbox.ok("chmod 640 a d/b; dcd --output-dir out a d; dcd -o out/piped < a");
            let has_list = |name| getxattr(sandbox.path(name), ACCESS, &mut [0; 99]).is_ok();
            assert_eq!(["out/a.dcd", "out/d.dcd", "out/piped"].map(has_list), [false, false, true]);
        }
    }
}
