//! What was saved with format 1 still opens, and every command, flag and column is still there.

use crate::support::{Desk, assert_near, repository};

fn fixture(name: &str) -> String {
    repository().join("tests/fixtures/format-1").join(name).display().to_string()
}

#[test]
fn saved_folders_open_whole() {
    let desk = Desk::with(&[]);
    for run in ["run", "run-procean", "run-aspm"] {
        // The fixtures are too short to have converged. A run pooled with itself is that run, rebuilt from its points.
        desk.shoal(&["compare", &fixture(run), &fixture(run), "--out", "pool"]).expect(3, &["Pooled"]);
        let mut saved: Vec<f64> =
            desk.rows(&fixture(&format!("{run}/draws.csv"))).iter().map(|row| row["U_Umsy"].parse().unwrap()).collect();
        saved.sort_by(f64::total_cmp);
        assert_near(desk.median("pool", "U_Umsy"), saved[saved.len() / 2], 1e-9);
    }
    desk.shoal(&["compare", &fixture("fit"), &fixture("run"), "--out", "both"]).expect(3, &["MSY"]);
}

#[test]
fn the_saved_config_and_prior_give_every_saved_file_and_column() {
    let desk = Desk::with(&[]);
    desk.shoal(&["run", &fixture("config.toml"), "--out", "run", "--no-report", "--save-states"]).expect(0, &[]);
    desk.shoal(&["fit", &fixture("config.toml"), "--out", "fit", "--no-report"]).expect(0, &[]);
    desk.shoal(&[
        "batch",
        &fixture("config.toml"),
        "--out",
        "batch",
        "--set=batch.grid.sampler.seed=[1]",
        "--no-report",
    ])
    .expect(0, &[]);
    desk.shoal(&["study", &fixture("config.toml"), "--out", "study", "--set=study.replicates=2", "--no-report"])
        .expect(0, &[]);
    for folder in ["run", "fit", "batch", "study"] {
        for file in
            std::fs::read_dir(fixture(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap())
        {
            let name = format!("{folder}/{file}");
            assert!(desk.path(&name).exists(), "{name}");
            if file.ends_with(".csv") {
                let (saved, new) = (desk.rows(&fixture(&name)), desk.rows(&name));
                assert!(saved[0].keys().all(|column| new[0].contains_key(column)), "{name}");
            }
        }
    }
}

#[test]
fn every_command_and_flag_is_still_there() {
    let desk = Desk::with(&[]);
    for line in desk.read(&fixture("flags.txt")).lines() {
        let words: Vec<&str> = line.split(' ').collect();
        desk.shoal(&[words[0], "--help"]).expect(0, &words[1..]);
    }
    desk.shoal(&["generate", "completions", "bash"]).expect(0, &["--prior-only"]);
    desk.shoal(&["generate", "man"]).expect(0, &[".TH shoal"]);
}

#[test]
fn a_newer_format_is_refused() {
    let desk = Desk::with(&["halibut"]);
    desk.done("fit halibut", "out", &[]);
    desk.write("out/run.json", desk.read("out/run.json").replace("\"format_version\": 1", "\"format_version\": 2"));
    desk.shoal(&["compare", "out"]).expect(2, &["format_version is 2", "newer shoal"]);
    desk.write("prior.toml", "format_version = 2\nsomething = 1\n");
    desk.go("run halibut", "out", &["priors={ r_m = { file = \"prior.toml\" } }"]).expect(2, &["newer shoal"]);
    desk.go("run halibut", "out", &["format_version=2"]).expect(2, &["newer shoal"]);
}
