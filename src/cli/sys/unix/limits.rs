//! How much of the machine this process may use.

use rustix::process::{Resource, getrlimit};

/// How many files may be open at once.
pub fn descriptor_limit() -> Option<u64> {
    getrlimit(Resource::Nofile).current
}

/// The bytes of memory that the machine, the container and `ulimit` all allow.
#[cfg(target_os = "linux")]
pub fn memory_limit() -> Option<u64> {
    let machine = rustix::system::sysinfo();
    let machine = u128::from(machine.totalram) * u128::from(machine.mem_unit);
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let container = cgroup_limit("/sys/fs/cgroup".as_ref(), &membership);
    [machine.try_into().ok(), container, getrlimit(Resource::As).current]
        .into_iter()
        .flatten()
        .min()
}

/// The lowest limit on the process's control group and those above it, in version 1 or 2.
#[cfg(target_os = "linux")]
fn cgroup_limit(mount: &std::path::Path, membership: &str) -> Option<u64> {
    let group_of = |controller: &str| {
        membership.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|it| it == controller).then_some(group)
        })
    };
    let (mount, group, file) = match group_of("memory") {
        Some(group) => (mount.join("memory"), group, "memory.limit_in_bytes"),
        None => (mount.to_owned(), group_of("")?, "memory.max"),
    };
    let limit = |group| std::fs::read_to_string(mount.join(group).join(file)).ok();
    let limits = std::path::Path::new(group).ancestors().filter_map(limit);
    limits.filter_map(|limit| limit.trim().parse().ok()).min()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::fs;

    use super::cgroup_limit;

    #[test]
    fn the_lowest_limit_above_the_process_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/b/memory.max", "max\n"),
            ("a/memory.max", "3000\n"),
            ("memory.max", "5000\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_limit(mount.path(), "0::/a/b\n"), Some(3000));
        assert_eq!(cgroup_limit(mount.path(), "0::/\n"), Some(5000));
        assert_eq!(cgroup_limit(mount.path(), "4:cpu,memory:/not/mounted\n0::/a\n"), Some(7000));
        assert_eq!(cgroup_limit(mount.path(), ""), None);
    }
}
