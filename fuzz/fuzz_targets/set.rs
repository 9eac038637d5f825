//! Any lines, as `--set` on the halibut example. Run it from `configs/`.
#![no_main]

use shoal_io::config::{Config, Document, Library, Purpose, Sources};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut document = Document::parse("fuzz.toml", include_bytes!("../../configs/halibut-advice.toml")).unwrap();
    text.lines().for_each(|assignment| _ = document.assign(assignment));
    if let Ok(config) = Config::read(&document, Purpose::Run, Sources::new(&Library::default()), &shoal_sampler::Silent)
    {
        shoal_io::stored::nested(&config.record.settings);
    }
});
