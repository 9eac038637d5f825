//! Any bytes, as a table.
#![no_main]

use shoal_io::{Layout, ReadOptions, Table, Yearly};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(table) = Table::from_bytes("fuzz.csv", bytes, &ReadOptions::default())
        && let Ok(yearly) = Yearly::new(&table, &Layout::default())
    {
        yearly.series_names().iter().for_each(|name| _ = yearly.series(name, &[-1.0]));
    }
});
