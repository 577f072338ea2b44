//! How much of the machine this process may use.

use rustix::process::{Resource, getrlimit};

/// The address space that glibc reserves for each thread's allocations.
const ARENA: u64 = 64 << 20;
/// A thread's stack, with room for its guard and its signal stack.
const STACK: u64 = 3 << 20;

/// How many files may be open at once.
pub fn descriptor_limit() -> Option<u64> {
    getrlimit(Resource::Nofile).current
}

/// How many threads fit into half of what `ulimit -v` and `ulimit -d` allow. These count memory
/// that is only reserved, and the other half is for blocks.
pub fn thread_limit() -> Option<u64> {
    let stack = if cfg!(target_env = "gnu") { STACK + ARENA } else { STACK };
    let limits = [(Resource::As, stack), (Resource::Data, STACK)].into_iter();
    // Restoring a folder may pair each thread that decodes with one that creates files.
    let threads = |(resource, each)| Some(getrlimit(resource).current? / 2 / (2 * each));
    limits.filter_map(threads).min().map(|threads: u64| threads.max(1))
}

/// Whether an allocation can fail. Otherwise Linux grants it, and kills a process when it runs out.
pub(super) fn memory_can_be_refused() -> bool {
    let is_strict = || std::fs::read("/proc/sys/vm/overcommit_memory").is_ok_and(|it| it == b"2\n");
    let is_limited =
        [Resource::As, Resource::Data].iter().any(|&it| getrlimit(it).current.is_some());
    cfg!(target_os = "linux") && (is_limited || is_strict())
}

/// Runs `start` with too little address space for an arena, which spares a thread that it starts
/// and that hardly allocates from taking one for good.
#[cfg(target_os = "linux")]
pub(super) fn without_new_arenas<T>(start: impl FnOnce() -> T) -> T {
    use rustix::process::{Rlimit, setrlimit};
    let limit = getrlimit(Resource::As);
    let _ =
        setrlimit(Resource::As, Rlimit { current: limit.current.map(|it| it.min(ARENA)), ..limit });
    let started = start();
    let _ = setrlimit(Resource::As, limit);
    started
}

/// The bytes of memory that the machine, the container and `ulimit` all allow.
#[cfg(target_os = "linux")]
pub fn memory_limit() -> Option<u64> {
    let machine = rustix::system::sysinfo();
    let machine = u128::from(machine.totalram) * u128::from(machine.mem_unit);
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let container = cgroup_limit("/sys/fs/cgroup".as_ref(), &membership);
    let [address_space, data] = [Resource::As, Resource::Data].map(|it| getrlimit(it).current);
    [machine.try_into().ok(), container, address_space, data].into_iter().flatten().min()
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
    // Above `memory.high` a process is not killed, but slowed to a crawl.
    let (mount, group, files) = match group_of("memory") {
        Some(group) => (mount.join("memory"), group, &["memory.limit_in_bytes"][..]),
        None => (mount.to_owned(), group_of("")?, &["memory.max", "memory.high"][..]),
    };
    let groups = std::path::Path::new(group).ancestors().map(|group| mount.join(group));
    let paths = groups.flat_map(|group| files.iter().map(move |file| group.join(file)));
    let limits = paths.filter_map(|path| std::fs::read_to_string(path).ok());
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
            ("a/c/memory.high", "2000\n"),
            ("memory.max", "5000\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_limit(mount.path(), "0::/a/b\n"), Some(3000));
        assert_eq!(cgroup_limit(mount.path(), "0::/a/c\n"), Some(2000));
        assert_eq!(cgroup_limit(mount.path(), "0::/\n"), Some(5000));
        assert_eq!(cgroup_limit(mount.path(), "4:cpu,memory:/not/mounted\n0::/a\n"), Some(7000));
        assert_eq!(cgroup_limit(mount.path(), ""), None);
    }
}
