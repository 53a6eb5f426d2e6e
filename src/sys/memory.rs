//! How much memory this process has, and how much more it may take.

use std::fs::read_to_string;
use std::path::Path;

use crate::{Error, Result};

pub const MIB: u64 = 1 << 20;

/// Reads a size such as `96M` or `3G`, in powers of 1024, for [`Builder::max_memory`](crate::Builder::max_memory).
pub fn parse_size(text: &str) -> Result<u64> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) = upper.split_at(
        upper
            .find(|letter: char| letter.is_ascii_alphabetic())
            .unwrap_or(upper.len()),
    );
    let unit = unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B'))
        .unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&known| known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => {
            Ok((number * (1u64 << (10 * power)) as f64) as u64)
        }
        _ => Err(Error::usage(
            "expected a size such as 96M or 3G, in powers of 1024",
        )),
    }
}

/// A size as `parse_size` reads it, rounded up.
pub fn show(bytes: u64) -> String {
    format!("{}M", bytes.div_ceil(MIB))
}

/// The number after `key` in a table such as `/proc/meminfo`.
fn field(table: &str, key: &str) -> Option<u64> {
    let rest = table.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn kibibytes(file: &str, key: &str) -> Option<u64> {
    Some(field(&read_to_string(file).ok()?, key)? * 1024)
}

/// Resident bytes now; 0 where the system does not tell.
pub fn resident() -> u64 {
    kibibytes("/proc/self/status", "VmRSS:").unwrap_or(0)
}

/// Something that bounds this process's memory.
#[derive(Clone, Copy)]
pub struct Limit {
    pub name: &'static str,
    /// The bytes that may still be taken.
    pub room: u64,
    /// What a thread counts against it before it has used any.
    pub per_thread: u64,
    /// Whether mapped files count.
    pub counts_files: bool,
}

impl Limit {
    pub fn room_for(&self, threads: usize) -> u64 {
        self.room.saturating_sub(self.per_thread * threads as u64)
    }
}

/// Those that the system tells of.
pub fn limits() -> Vec<Limit> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let resident_limit = |name, room| Limit {
        name,
        room,
        per_thread: 0,
        counts_files: false,
    };
    let mut limits = process_limits();
    if let Some(room) = kibibytes("/proc/meminfo", "MemAvailable:") {
        limits.push(resident_limit("free memory", room));
    }
    if let Some(room) = cgroup_room(Path::new("/sys/fs/cgroup"), &groups) {
        limits.push(resident_limit("the cgroup limit", room));
    }
    limits
}

/// `ulimit -v` and `ulimit -d`.
#[cfg(target_os = "linux")]
fn process_limits() -> Vec<Limit> {
    use rustix::process::{Resource, getrlimit};
    let room = |resource, used| {
        let limit = getrlimit(resource).current?;
        Some(limit.saturating_sub(kibibytes("/proc/self/status", used)?))
    };
    let mut limits = Vec::new();
    if let Some(room) = room(Resource::As, "VmSize:") {
        // glibc reserves 64 MiB of addresses for each thread that allocates, beside its stack.
        limits.push(Limit {
            name: "the address-space limit",
            room,
            per_thread: 68 * MIB,
            counts_files: true,
        });
    }
    if let Some(room) = room(Resource::Data, "VmData:") {
        limits.push(Limit {
            name: "the data-size limit",
            room,
            per_thread: 3 * MIB,
            counts_files: false,
        });
    }
    limits
}

#[cfg(not(target_os = "linux"))]
fn process_limits() -> Vec<Limit> {
    Vec::new()
}

/// The least room in this process's groups and their ancestors, of either cgroup version.
/// The page cache is reclaimable, so only anonymous memory and files on tmpfs count as used.
fn cgroup_room(root: &Path, groups: &str) -> Option<u64> {
    let mut rooms = Vec::new();
    for line in groups.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (mount, limit_files, used_keys): (_, &[&str], _) = match controllers {
            "" => (
                root.to_owned(),
                &["memory.max", "memory.high"],
                ["anon ", "shmem "],
            ),
            _ if controllers.split(',').any(|name| name == "memory") => (
                root.join("memory"),
                &["memory.limit_in_bytes"],
                ["total_rss ", "total_shmem "],
            ),
            _ => continue,
        };
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let read = |name: &str| read_to_string(mount.join(ancestor).join(name)).ok();
            let stat = read("memory.stat").unwrap_or_default();
            let used: u64 = used_keys.iter().filter_map(|key| field(&stat, key)).sum();
            let limits = limit_files
                .iter()
                .filter_map(|name| read(name)?.trim().parse::<u64>().ok());
            rooms.extend(limits.map(|limit| limit.saturating_sub(used)));
        }
    }
    rooms.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_ancestor_of_either_cgroup_version_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("slurm/job/step/memory.max", "max\n"),
            ("slurm/job/memory.max", "5000\n"),
            (
                "slurm/job/memory.stat",
                "anon_thp 7\nanon 600\nfile 3000\nshmem 400\n",
            ),
            ("slurm/memory.max", "9000\n"),
            ("memory/old/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_room(root.path(), "0::/slurm/job/step\n"), Some(4000));
        assert_eq!(
            cgroup_room(root.path(), "3:cpu:/x\n4:memory:/old\n"),
            Some(700)
        );
        assert_eq!(cgroup_room(root.path(), "0::/\n"), None);
    }
}
