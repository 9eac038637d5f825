//! Tells whether a file is still as it was written.
//!
//! The guard is against accidents and edits, not against forgery. So it is a CRC-32, which processors compute about as
//! fast as they copy, and which misses one change in four billion among those that keep the length.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// Large enough that system calls cost little, and small enough to stay in the processor's cache.
const READ_BUFFER_BYTES: usize = 128 << 10;

/// A file's length and CRC-32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Checksum {
    pub bytes: u64,
    crc32: u32,
}

impl Checksum {
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self { bytes: bytes.len() as u64, crc32: crc32fast::hash(bytes) }
    }

    pub fn of_file(path: &Path) -> io::Result<Self> {
        let mut summed = Summing::new(io::sink());
        io::copy(&mut BufReader::with_capacity(READ_BUFFER_BYTES, File::open(path)?), &mut summed)?;
        Ok(summed.checksum())
    }
}

/// A writer that keeps the checksum of all that passes through it.
pub(super) struct Summing<W> {
    inner: W,
    hasher: crc32fast::Hasher,
    bytes: u64,
}

impl<W> Summing<W> {
    pub fn new(inner: W) -> Self {
        Self { inner, hasher: crc32fast::Hasher::new(), bytes: 0 }
    }

    pub fn checksum(self) -> Checksum {
        Checksum { bytes: self.bytes, crc32: self.hasher.finalize() }
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standards_check_value_comes_out_whole_or_in_parts() {
        let expected = Checksum { bytes: 9, crc32: 0xCBF4_3926 };
        assert_eq!(Checksum::of_bytes(b"123456789"), expected);

        let mut summed = Summing::new(Vec::new());
        summed.write_all(b"1234").unwrap();
        summed.write_all(b"56789").unwrap();
        assert_eq!(summed.checksum(), expected);
    }
}
