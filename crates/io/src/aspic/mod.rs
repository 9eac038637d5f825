//! Turns an input file of ASPIC 5 or 7 into a config and tables.
//!
//! The layout of version 5 follows its manual. That of version 7 follows the programs that write it, and whatever they
//! leave unclear is refused or named.

mod config;
mod input;
mod lines;
mod options;
mod series;
mod tables;
mod version_5;
mod version_7;

use std::path::Path;

pub use self::config::Imported;
use self::lines::Lines;
use crate::Fault;
use crate::limits::read_bytes;
use crate::text::decode_text;

/// Imports the contents of a file. `name` serves in messages and in the config's first comment.
pub fn import(name: &str, bytes: &[u8]) -> Result<Imported, Fault> {
    let text = decode_text(name, bytes, None)?.text;
    let mut lines = Lines::new(name, &text);
    let first_line = lines.next("the mode (FIT, BOT, IRF) or ASPIC-V7")?;
    let is_version_7 = first_line.peek().eq_ignore_ascii_case(version_7::MARK);
    lines.has_comments = is_version_7;

    let mut input = if is_version_7 { version_7::read(&mut lines)? } else { version_5::read(first_line, &mut lines)? };
    if lines.next("more").is_ok_and(|line| line.has_number()) {
        input.not_carried.push("rows after the stated number of years, which ASPIC ignores too".to_owned());
    }
    Ok(config::convert(name, &input))
}

/// Imports a file.
pub fn import_file(path: &Path) -> Result<Imported, Fault> {
    import(&path.display().to_string(), &read_bytes(path)?)
}
