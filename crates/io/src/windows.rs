//! What Windows does otherwise: it holds open files in place, reserves some names, and has two spellings of each path.
//!
//! The source is Microsoft's manual, under "Naming Files, Paths, and Namespaces" and "CreateFileW".

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::Fault;
use crate::names::is_device;

/// Virus scanners and search indexes open each new file for a moment. A person keeps one open for longer than this.
const PATIENCE: Duration = Duration::from_secs(1);
const RETRY: Duration = Duration::from_millis(20);

/// `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
const IN_USE_CODES: [i32; 2] = [32, 33];

pub(crate) const IS_OPEN: &str = "this is open in another program, such as Excel";

/// Whether a file could not be used because another program has it open.
pub(crate) fn is_in_use(error: &io::Error) -> bool {
    cfg!(windows) && error.raw_os_error().is_some_and(|code| IN_USE_CODES.contains(&code))
}

/// Repeats a step for as long as a passing visitor could be what blocks it. Access is denied to a folder with an open
/// file in it, and to a file that has been deleted but is still open.
pub(crate) fn patiently<T>(mut step: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let may_pass = |error: &io::Error| is_in_use(error) || cfg!(windows) && error.kind() == ErrorKind::PermissionDenied;
    let deadline = Instant::now() + PATIENCE;
    loop {
        match step() {
            Err(error) if may_pass(&error) && Instant::now() < deadline => std::thread::sleep(RETRY),
            ending => return ending,
        }
    }
}

/// Whether another program keeps a file from being moved or removed. Asking for the right to do so changes nothing.
#[cfg(windows)]
pub(crate) fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE: u32 = 0x0001_0000;

    let ask = || match std::fs::File::options().access_mode(DELETE).open(path) {
        Err(error) if is_in_use(&error) => Err(error),
        _ => Ok(()),
    };
    patiently(ask).is_err()
}

/// Other systems move a file from under the program that has it open.
#[cfg(not(windows))]
pub(crate) fn is_held_open(_path: &Path) -> bool {
    false
}

pub(crate) fn open_file_fault(path: &Path) -> Fault {
    Fault::new(as_typed(path), format!("{IS_OPEN}, so it cannot be replaced"), "close it, and try again")
}

/// On Windows, refuses a path that leads to a device, or to a folder that Explorer could neither open nor delete.
pub(crate) fn check_not_reserved(path: &Path) -> Result<(), Fault> {
    match reserved_part(path) {
        Some(name) if cfg!(windows) => {
            Err(Fault::new(as_typed(path), format!("Windows reserves the name `{name}`"), "choose another name"))
        }
        _ => Ok(()),
    }
}

fn reserved_part(path: &Path) -> Option<&str> {
    path.iter().filter_map(|part| part.to_str()).find(|part| is_device(part))
}

/// A file in a folder that exists, spelt so that it may be longer than 260 characters. The standard library sees to
/// that in its own functions, but other crates do not.
pub(crate) fn long_form(folder: &Path, path: &Path) -> io::Result<PathBuf> {
    match path.file_name() {
        Some(name) if cfg!(windows) => Ok(real_path(folder)?.join(name)),
        _ => Ok(path.to_owned()),
    }
}

/// A path that exists, with its links followed. Windows cannot tell that on some virtual drives, nor Wine for a long path.
/// They are then followed as far as they can be.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize();
    if real.is_ok() || !cfg!(windows) || !path.exists() {
        return real;
    }

    let absolute = std::path::absolute(path)?;
    match (absolute.parent(), absolute.file_name()) {
        (Some(parent), Some(name)) => Ok(real_path(parent)?.join(name)),
        _ => Ok(absolute),
    }
}

/// A path for a message, without the `\\?\` that starts its long form.
pub(crate) fn as_typed(path: &Path) -> String {
    let text = path.to_string_lossy();
    match text.strip_prefix(r"\\?\UNC\") {
        Some(share) => format!(r"\\{share}"),
        None => text.strip_prefix(r"\\?\").unwrap_or(&text).to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserved_name_is_found_anywhere_in_a_path() {
        assert_eq!(reserved_part(Path::new("outputs/Aux/run")), Some("Aux"));
        assert_eq!(reserved_part(Path::new("outputs/nul.html")), Some("nul.html"));
        assert_eq!(reserved_part(Path::new("../conger/auxis.con")), None);
    }

    #[test]
    fn messages_spell_paths_as_people_do() {
        assert_eq!(as_typed(Path::new(r"\\?\C:\cod\summary.csv")), r"C:\cod\summary.csv");
        assert_eq!(as_typed(Path::new(r"\\?\UNC\server\share\cod")), r"\\server\share\cod");
        assert_eq!(as_typed(Path::new("outputs/cod")), "outputs/cod");
    }
}
