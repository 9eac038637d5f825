//! Any bytes, as an ASPIC file. What is imported must be valid TOML.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (name, text) in shoal_io::aspic::import("fuzz.inp", bytes).map(|imported| imported.files).unwrap_or_default() {
        assert!(name != "config.toml" || shoal_io::config::Document::parse(&name, &text).is_ok());
    }
});
