//! Seeded property tests of configs and `--set`: no text panics, and a refusal always says why.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_io::config::{Config, Document, Library, Purpose, Sources, json_schema};
use shoal_sampler::Silent;

const CONFIG: &str =
    "[catch]\nfile = 'DATA'\n[index]\nfile = 'DATA'\n[priors]\nr = { dist = 'gamma', shape = 4, rate = 10 }\n";

/// Every dotted key of the schema.
fn keys(schema: &serde_json::Value, path: &str) -> Vec<String> {
    let tables = [schema, &schema["anyOf"][0]].into_iter().filter_map(|schema| schema["properties"].as_object());
    tables
        .flatten()
        .flat_map(|(key, inner)| [keys(inner, &format!("{path}{key}.")), vec![format!("{path}{key}")]].concat())
        .collect()
}

fn value() -> impl Strategy<Value = String> {
    let odd = [
        "0", "-1", "1e308", "nan", "2000", "0.5", "[]", "{}", "[[]]", "[1, 'a']", "true", "mean", "cpue", "aspm",
        "procean", "shepherd",
    ];
    let family = prop::sample::select(vec![
        "uniform",
        "log-uniform",
        "beta', alpha = 1e-9, beta = 1e9, dist2 = '",
        "half-normal",
        "lognormal",
    ]);
    prop_oneof![
        4 => prop::sample::select(odd.to_vec()).prop_map(str::to_owned),
        1 => (family, any::<f64>(), any::<f64>()).prop_map(|(family, min, max)| format!("{{ dist = '{family}', min = {min:e}, max = {max:e} }}")),
        1 => ".{0,12}",
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_values_under_known_keys_are_read_or_refused(
        changes in prop::collection::vec((prop::sample::select(keys(&serde_json::from_str(&json_schema()).unwrap(), "")), value()), 1..4),
        fit: bool,
    ) {
        let text = CONFIG.replace("DATA", concat!(env!("CARGO_MANIFEST_DIR"), "/../../configs/data/halibut.csv"));
        let mut document = Document::parse("config.toml", text.as_bytes()).unwrap();
        changes.iter().for_each(|(key, value)| _ = document.assign(&format!("{key}={value}")));
        let purpose = if fit { Purpose::Fit } else { Purpose::Run };
        match Config::read(&document, purpose, Sources::new(&Library::default()), &Silent) {
            Ok(config) => prop_assert!(config.spec.years() >= 2 && shoal_io::stored::nested(&config.record.settings).is_object()),
            Err(faults) => prop_assert!(!faults.0.is_empty() && faults.0.iter().all(|fault| !fault.remedy.is_empty())),
        }
    }

    #[test]
    fn a_damaged_config_is_parsed_or_refused_at_a_line(at in 0..CONFIG.len(), cut in 0..4usize, noise in "[\\[\\]{}=,.'\"\\\\\n a-z0-9“é]{0,5}") {
        let text = format!("{}{noise}{}", &CONFIG[..at], &CONFIG[(at + cut).min(CONFIG.len())..]);
        if let Err(faults) = Document::parse("config.toml", text.as_bytes()) {
            prop_assert!(faults.0.iter().all(|fault| fault.place.as_ref().is_some_and(|place| place.starts_with("line"))));
        }
    }
}
