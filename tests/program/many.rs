//! `simulate`, `study` and `batch`.

use crate::support::{Desk, is_skipped_under_emulator, repository};

const NAMES: [&str; 5] = ["a/b", "a_b", "=SUM(A1)", "it's <b>", "broken"];

fn stocks() -> Desk {
    let desk = Desk::with(&["halibut"]);
    let (table, mut long, mut settings) =
        (desk.read("data/halibut.csv"), "stock,year,catch,cpue\n".to_owned(), "stock,priors.r.median\n".to_owned());
    for (name, r) in NAMES.iter().zip(1..) {
        long.extend(table.lines().skip(1).map(|row| {
            format!("{name},{}\n", if *name == "broken" { row.replace(",33.8", ",-1") } else { row.to_owned() })
        }));
        settings += &format!("{name},0.{r}\n");
    }
    desk.write("data/halibut.csv", long);
    desk.write("settings.csv", settings);
    desk.write(
        "halibut.toml",
        desk.read("halibut.toml") + "[sampler]\ndraws = 1000\n[batch]\nby = \"stock\"\nsettings = \"settings.csv\"\n",
    );
    desk
}

#[test]
fn one_bad_stock_does_not_stop_the_rest() {
    let desk = stocks();
    desk.shoal(&["batch", "halibut.toml", "--out", "out"]).expect(3, &["4 ok", "1 failed"]);
    let rows = desk.rows("out/batch.csv");
    assert!(rows[4]["reason"].contains("negative") && rows[2]["stock"] == "'=SUM(A1)");
    assert!(rows[..4].windows(2).all(|pair| pair[0]["r"].parse::<f64>().unwrap() < pair[1]["r"].parse().unwrap()));
    assert!(rows[..4].iter().all(|row| desk.path(&format!("out/jobs/{}/summary.csv", row["job"])).exists()));
    assert!(
        std::fs::read_dir(desk.path("out/jobs")).unwrap().count() == 5
            && !desk.read("out/report.html").contains("it's <b>")
    );
}

#[test]
fn shards_threads_and_kills_change_nothing() {
    let desk = stocks();
    desk.go("batch halibut --threads 1", "whole", &[]);
    desk.done("batch halibut --shard 3/3", "parts", &[]);
    desk.done("batch halibut --shard 1/3", "parts", &[]);
    desk.go("batch halibut --merge 3", "parts", &[]).expect(2, &["shard 2/3"]);
    desk.go("batch halibut --shard 2/3", "parts", &[]);
    for wait in [20, 60, 120] {
        let mut child = desk.command(&["batch", "halibut.toml", "--out", "killed", "--quiet"]).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(wait));
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    desk.go("batch halibut --threads 3", "killed", &[]);
    ["parts", "killed"]
        .into_iter()
        .for_each(|out| assert_eq!(desk.read(&format!("{out}/batch.csv")), desk.read("whole/batch.csv")));
}

#[test]
fn only_changed_jobs_are_done_again() {
    let desk = stocks();
    desk.go("batch halibut", "out", &[]);
    let files = [0, 1].map(|job| format!("out/jobs/{}/summary.csv", desk.rows("out/batch.csv")[job]["job"]));
    let written = || files.each_ref().map(|file| std::fs::metadata(desk.path(file)).unwrap().modified().unwrap());
    let before = written();
    desk.write("settings.csv", desk.read("settings.csv").replace("0.2", "0.25"));
    desk.go("batch halibut", "out", &[]);
    assert!(written()[0] == before[0] && written()[1] != before[1]);
}

#[test]
fn a_simulated_config_carries_every_option() {
    let desk = Desk::with(&["halibut"]);
    let sets = ["index.timing=0.5", "index.fixed_sd=0.1", "catch.sdlog=0.05", "simulate.truth={ K = 800, r = 0.3 }"];
    desk.done("simulate halibut", "made", &sets);
    assert_eq!(desk.number("made/truth.csv", "K", "value"), 800.0);
    desk.done("run made/config", "out", &[]);
    let model: serde_json::Value = serde_json::from_str(&desk.read("out/model.json")).unwrap();
    let seen = &model["assessment"]["indices"][0]["observations"][0];
    assert!(
        seen["timing"]["at"] == 0.5
            && (seen["variance"].as_f64().unwrap() - 0.01).abs() < 1e-12
            && seen["value"] != 0.947
    );
}

#[test]
fn a_study_of_fits_is_held_to_their_own_coverage() {
    let desk = Desk::with(&["calibration"]);
    let config = desk.read("calibration.toml");
    let design = "[fit]\nmethod = \"map\"\ninterval = 0.8\n[study]\ncommand = \"fit\"\nreplicates = 4\n";
    desk.write("fits.toml", format!("{}process_sd = 0\n{design}", config.split_once("[sampler]").unwrap().0));
    desk.shoal(&["study", "fits.toml", "--out=out"]).expect(0, &[]);
    let report = desk.read("out/report.html");
    assert!(report.contains("It should be 80%") && report.contains("dashed line at 80%"));
}

/// Without its Jacobian, a lognormal prior moves down by its variance. The second study fits such a prior.
#[test]
fn calibration_holds_and_catches_a_dropped_jacobian() {
    let desk = Desk::with(&["calibration"]);
    desk.done("study calibration", "right", &["study.replicates=200"]);
    assert!((0.9..0.99).contains(&desk.number("right/study.csv", "all,B_Bmsy", "coverage")));
    let fault = [
        "simulate.truth.K={ dist = \"lognormal\", median = 500, sdlog = 0.8 }",
        &format!("priors.K.median={}", 500.0 * (-0.64f64).exp()),
    ];
    desk.go("study calibration", "wrong", &[&fault[..], &["study.replicates=200"]].concat())
        .expect(3, &["calibration fails"]);
}

#[test]
fn the_seven_questions_are_valid_studies() {
    let configs: Vec<_> =
        std::fs::read_dir(repository().join("configs/questions")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(configs.len(), 9);
    configs
        .iter()
        .for_each(|config| _ = Desk::with(&[]).shoal(&["check", config.to_str().unwrap()]).expect(0, &["ready"]));
}

/// A stand-in for `sbatch` runs each script at once, so the quoting of hostile paths is put to a real shell.
#[test]
#[cfg_attr(windows, ignore = "Slurm and its stand-in need a Unix shell")]
fn slurm_scripts_give_the_local_result() {
    if is_skipped_under_emulator("the scripts start the program without it") {
        return;
    }
    let (desk, out) = (stocks(), "it's $(touch hacked) %a");
    desk.write_script(
        "sbatch",
        "for last; do :; done\nfor task in 1 2; do SLURM_ARRAY_TASK_ID=$task sh \"$last\" >&2; done\necho 7\n",
    );
    assert!(
        desk.command(&["batch", "halibut.toml", "--slurm", "2", "--no-report", "--out", out])
            .env("PATH", desk.search_path())
            .output()
            .unwrap()
            .status
            .success()
    );
    desk.go("batch halibut", "local", &[]);
    assert!(desk.read(&format!("{out}/batch.csv")) == desk.read("local/batch.csv") && !desk.path("hacked").exists());
}
