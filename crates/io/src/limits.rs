//! The largest inputs that are read. Each limit lies well above real use, and bounds memory and time.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crate::Fault;
use crate::windows::{IS_OPEN, is_in_use};

/// Bytes in one input file, and in the text of one sheet.
pub const FILE_BYTES: usize = 128 << 20;
/// Bytes in a workbook once it is unpacked.
pub const UNPACKED_BYTES: usize = 256 << 20;
/// Rows in a table or sheet.
pub const ROWS: usize = 1_000_000;
/// Columns in a table or sheet.
pub const COLUMNS: usize = 4096;
/// Cells in a table or sheet, counting the empty ones among them.
pub const CELLS: usize = 8_000_000;
/// The latest year.
pub const YEAR: u32 = 3000;
/// The oldest age.
pub const AGE: u32 = 1000;

/// The refusal of a file that holds more than `limit` of `what`.
pub(crate) fn exceeded(file: &str, limit: usize, what: &str) -> Fault {
    Fault::new(
        file,
        format!("the file is past the limit of {limit} {what}"),
        "check that this is the right file; delete stray cells, or copy the data alone into a new file",
    )
}

/// Reads a whole file of at most [`FILE_BYTES`]. Folders, devices and pipes are refused unopened.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    let name = path.display().to_string();
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => {
            Fault::new(&name, "there is no such file", "check the path; one in a config starts at the config's folder")
        }
        _ if is_in_use(&error) => Fault::new(&name, format!("{IS_OPEN}, so it cannot be read"), "close it"),
        _ => Fault::new(&name, format!("the file cannot be read: {error}"), "check its path and its permissions"),
    };
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a device or a pipe" };
        return Err(Fault::new(&name, format!("this is {kind}, not a file"), "give the path of a file"));
    }
    let too_large = || exceeded(&name, FILE_BYTES >> 20, "MiB");
    let size = usize::try_from(metadata.len()).ok().filter(|&size| size <= FILE_BYTES).ok_or_else(too_large)?;
    let mut bytes = Vec::with_capacity(size);
    File::open(path).and_then(|file| file.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)).map_err(unreadable)?;
    if bytes.len() > FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The largest config, prior file or `run.json`, in bytes.
pub const CONFIG_BYTES: usize = 1 << 20;
/// The most parts of a dotted key.
pub const NESTING: usize = 16;
/// The most years of catch, and of a projection.
pub const YEARS: usize = 1000;
/// The most ages.
pub const AGES: usize = 500;
/// The most fleets, the most indices, and the most scenarios of a projection.
pub const SERIES: usize = 200;
/// The most chains.
pub const CHAINS: usize = 256;
/// The most draws, bootstrap trials or replicates in all.
pub const DRAWS: usize = 2_000_000;
/// The most draws times the values in a draw (years plus observations). It keeps a run within a few gigabytes.
pub const DRAWN_VALUES: usize = 200_000_000;
/// The most jobs of a batch, and the most conditions of a study.
pub const JOBS: usize = 100_000;
