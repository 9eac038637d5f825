//! How much memory this process can still have.
//!
//! Most systems refuse an allocation that they cannot honour, so it is enough to try one. Linux grants nearly any, and
//! kills the process that then uses too much. There the limits are read: the machine's, and those of the control groups
//! in which containers and Slurm run their jobs.

use std::fs;
use std::path::Path;

/// Where a version of control groups keeps its limit on memory.
struct Hierarchy {
    /// Its name in `/proc/self/cgroup`.
    controller: &'static str,
    root: &'static str,
    limit_file: &'static str,
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy { controller: "", root: "sys/fs/cgroup", limit_file: "memory.max" },
    Hierarchy { controller: "memory", root: "sys/fs/cgroup/memory", limit_file: "memory.limit_in_bytes" },
];

/// The bytes that are available, if they are fewer than `need`.
pub(super) fn short_of(need: u64) -> Option<u64> {
    let mut available = limit_under(Path::new("/")).unwrap_or(u64::MAX).min(need);
    // Steps of an eighth are fine enough for advice on the number of draws.
    while available > 0 && !can_allocate(available) {
        available = available / 8 * 7;
    }
    (available < need).then_some(available)
}

/// The pages are never touched, so the trial costs nothing.
fn can_allocate(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // The compiler may otherwise remove an allocation that is never used, and take it to have succeeded.
    std::hint::black_box(&mut trial);
    is_granted
}

/// The least of Linux's limits, from the file system at `root`.
fn limit_under(root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let mut limits = Vec::from_iter(free_in_machine(root));

    for line in groups.lines() {
        let [_, controller, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let Some(hierarchy) = HIERARCHIES.iter().find(|hierarchy| hierarchy.controller == controller) else { continue };
        // The limit of each group above this one binds too. One that has no limit says `max`.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = fs::read_to_string(root.join(hierarchy.root).join(group).join(hierarchy.limit_file));
            limits.extend(limit.ok().and_then(|limit| limit.trim().parse::<u64>().ok()));
        }
    }
    limits.into_iter().min()
}

fn free_in_machine(root: &Path) -> Option<u64> {
    let report = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let kibibytes = |key: &str| {
        let line = report.lines().find_map(|line| line.strip_prefix(key))?;
        line.split_whitespace().next()?.parse::<u64>().ok()
    };
    Some(1024 * (kibibytes("MemAvailable:")? + kibibytes("SwapFree:").unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_of_the_machine_and_of_every_group_above_the_process_holds() {
        let root = tempfile::tempdir().unwrap();
        let write = |file: &str, text: &str| {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        assert_eq!(limit_under(root.path()), None);

        write("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:   700 kB\nSwapFree:  100 kB\n");
        assert_eq!(limit_under(root.path()), Some(800 * 1024));

        write("proc/self/cgroup", "4:memory:/old\n0::/slurm/job_7/step_0\n");
        write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
        write("sys/fs/cgroup/slurm/job_7/memory.max", "500000\n");
        assert_eq!(limit_under(root.path()), Some(500_000));

        write("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "400000\n");
        assert_eq!(limit_under(root.path()), Some(400_000));
    }
}
