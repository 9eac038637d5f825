//! Any bytes, as a config of each command.
#![no_main]

use shoal_io::config::{Batch, Config, Document, Library, PriorConfig, Purpose, Sources, Study};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut document) = Document::parse("fuzz.toml", bytes) else { return };
    // Building a prior is slow, and is no part of parsing.
    document.remove("priors.r_m.life_history");
    document.remove("study.grid");
    let library = Library::default();
    for purpose in [Purpose::Run, Purpose::Fit] {
        _ = Config::read(&document, purpose, Sources::new(&library), &shoal_sampler::Silent);
    }
    _ = (PriorConfig::read(&document, &library), Batch::read(&document, &library), Study::read(&document, &library));
});
