//! A command says what it took, and warns of the keys that it passes over. `none` removes a key.

use serde_json::Value as Json;

use crate::support::Desk;

#[test]
fn each_command_names_the_keys_that_it_passes_over() {
    let desk = Desk::with(&["halibut", "halibut-fox", "growth", "two-fleets"]);
    let of_a_study = ["study.command=fit", "study.replicates=2", "fit.method=map", "priors.process_sd=0"];

    for (line, base, key) in [
        ("run halibut", &[][..], "fit.interval=0.8"),
        ("run halibut", &[], "prior.draws=500"),
        ("run halibut --prior-only", &[], "diagnostics.peels=2"),
        ("fit halibut-fox", &[], "sampler.chains=2"),
        ("fit halibut-fox", &[], "diagnostics.peels=2"),
        ("prior growth", &["prior.draws=2000"], "sampler.draws=500"),
        ("simulate two-fleets", &[], "study.replicates=5"),
        ("study two-fleets", &of_a_study, "sampler.draws=500"),
        ("study two-fleets", &of_a_study, "fit.profile=K"),
    ] {
        assert!(!desk.done(line, "out", base).said.contains("not used"), "{line}");
        let table = key.split('.').next().unwrap();
        let ended = desk.done(line, "out", &[base, &[key]].concat()).expect(0, &["not used", table]);
        assert_eq!(ended.said.matches("not used").count(), 1, "{}", ended.said);
    }
}

#[test]
fn none_removes_a_key_or_a_table_and_refuses_a_slip() {
    let desk = Desk::with(&["halibut-advice"]);
    let check = |set: &str| desk.shoal(&["check", "halibut-advice.toml", "--json", "--set", set]);
    let config = |set: &str| serde_json::from_str::<Json>(&check(set).expect(0, &[]).said).unwrap()["config"].clone();

    assert!(config("title=Halibut")["projection"].is_object());
    assert!(config("projection=none")["projection"].is_null());
    assert_eq!(config("title=none")["title"], "halibut-advice");
    check("priors.k=none").expect(2, &["no such key"]);
}

#[test]
fn each_command_says_once_what_it_took_from_the_tables() {
    let desk = Desk::with(&["halibut", "halibut-fox"]);
    let of_fits = ["batch.command=fit", "batch.grid={ \"index.timing\" = [0, 0.5] }"];

    let ended = [
        desk.shoal(&["check", "halibut.toml"]),
        desk.done("run halibut", "run", &[]),
        desk.done("fit halibut-fox", "fit", &[]),
        desk.done("batch halibut-fox", "batch", &of_fits),
        desk.done("simulate halibut", "made", &[]),
        desk.done("study halibut", "study", &["study.replicates=2"]),
    ];
    for said in ended.map(|ended| ended.said) {
        let taken: Vec<&str> = said.lines().filter(|line| line.starts_with("Taken: ")).collect();
        assert!(taken.len() == 1 && taken[0].contains("`cpue`, 1986 to 2013"), "{said}");
    }
}
