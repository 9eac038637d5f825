//! Nothing is lost, and text stays text.

use std::process::{Child, Stdio};

use crate::support::Desk;

#[test]
fn the_users_files_stay_and_stale_results_go() {
    let desk = Desk::with(&["halibut"]);
    desk.shoal(&["run", "halibut.toml", "--out", "out", "--save-states"]).expect(0, &[]);
    desk.write("out/notes.txt", "mine");
    desk.done("run halibut", "out", &[]);
    assert!(
        desk.read("out/notes.txt") == "mine"
            && !desk.path("out/states.csv").exists()
            && !desk.path("out/report.html").exists()
    );
    desk.write("data/summary.csv", "mine");
    desk.go("run halibut", "data", &[]).expect(2, &["summary.csv"]);
    desk.write("halibut.toml", "mine");
    desk.shoal(&["init", "halibut"]).expect(2, &["halibut.toml"]);
    assert_eq!([desk.read("data/summary.csv"), desk.read("halibut.toml")], ["mine", "mine"]);
}

fn start_run(desk: &Desk, seed: u64) -> Child {
    let seed = format!("--seed={seed}");
    desk.command(&["run", "halibut.toml", "--out=out", "--no-report", "--quiet", &seed]).spawn().unwrap()
}

#[track_caller]
fn assert_one_whole_run(desk: &Desk) {
    let manifest: serde_json::Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    desk.done(&format!("run halibut --seed {}", manifest["seed"]), "alone", &[]);
    for table in ["draws", "summary", "fits"] {
        assert!(desk.read(&format!("out/{table}.csv")) == desk.read(&format!("alone/{table}.csv")), "{table}");
    }
}

#[test]
fn a_race_leaves_one_whole_run() {
    let desk = Desk::with(&["halibut"]);
    for mut child in [start_run(&desk, 1), start_run(&desk, 2)] {
        assert!(child.wait().unwrap().success());
    }
    assert_one_whole_run(&desk);
}

#[test]
#[cfg_attr(windows, ignore = "Windows cannot swap two folders, so only the next run undoes a move that was killed")]
fn a_kill_leaves_one_whole_run() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut", "out", &[]);
    for wait in (30..200).step_by(25) {
        let mut child = start_run(&desk, wait);
        std::thread::sleep(std::time::Duration::from_millis(wait));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_one_whole_run(&desk);
    }
}

/// A limit on file size makes writes fail as a full disk does.
#[test]
#[cfg_attr(windows, ignore = "Windows has no `ulimit`")]
fn a_failed_write_leaves_the_last_good_run() {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut", "out", &[]);
    let before = desk.read("out/summary.csv");

    let line = "trap '' XFSZ; ulimit -f 200; exec \"$@\" run halibut.toml --out out --seed 2";
    desk.shell(line).expect(1, &["cannot write"]);
    assert_eq!(desk.read("out/summary.csv"), before);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let desk = Desk::with(&["halibut"]);
    let mut child = desk
        .command(&["run", "halibut.toml", "--no-report"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    assert!(child.wait().unwrap().success());
}

#[test]
fn hostile_text_stays_text() {
    let (desk, text) = (Desk::with(&["halibut"]), r#""=<script>alert(1)</script>\"'\n../x""#);
    let sets = ["title", "units", "index.names", "catch.names"].map(|key| format!("--set={key}={text}"));
    desk.shoal(&[&["run", "halibut.toml", "--out=out"][..], &sets.each_ref().map(String::as_str)].concat())
        .expect(0, &[]);
    let plots = std::fs::read_dir(desk.path("out/plots"))
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    assert!(
        plots
            .chain([desk.read("out/report.html")])
            .all(|page| !page.contains("<script") && !page.contains("src=") && !page.contains("href=\"http"))
    );
    assert_eq!(desk.rows("out/fits.csv")[0]["index"], "'=<script>alert(1)</script>\"'\n../x");
}
