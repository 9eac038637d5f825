//! Any bytes, as CMSY's two tables with a zero byte between them. What is imported must be valid TOML.
#![no_main]

use shoal_io::{ReadOptions, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(cut) = bytes.iter().position(|&byte| byte == 0) else { return };
    let options = ReadOptions::default();
    let Ok(catches) = Table::from_bytes("catch.csv", &bytes[..cut], &options) else { return };
    let Ok(settings) = Table::from_bytes("id.csv", &bytes[cut + 1..], &options) else { return };

    for (name, text) in shoal_io::cmsy::import(&catches, &settings).map(|imported| imported.files).unwrap_or_default() {
        assert!(name != "config.toml" || shoal_io::config::Document::parse(&name, &text).is_ok());
    }
});
