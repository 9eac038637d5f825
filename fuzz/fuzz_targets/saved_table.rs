//! Any bytes, as a table in a folder of results.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = shoal_io::stored::read_table("fuzz.csv", bytes);
});
