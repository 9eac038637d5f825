//! What people meet on Windows. All but the open files and the reserved names can be tried on any system.

use std::collections::HashSet;
use std::fs;

use crate::support::Desk;

fn stocks(names: &[&str]) -> Desk {
    let desk = Desk::with(&["halibut-fox"]);
    desk.write_stocks(names);
    desk
}

#[test]
fn reserved_names_and_names_alike_but_for_case_get_folders_of_their_own() {
    let names = ["CON", "aux", "nul.txt", "Com1.a.b", "prn .x", "cod", "Cod", "cod.", "Ål", "ål"];
    let desk = stocks(&names);
    desk.done("batch stocks", "out", &[]);

    let rows = desk.rows("out/batch.csv");
    let folders: HashSet<String> = rows.iter().map(|row| row["job"].to_lowercase()).collect();
    assert_eq!(folders.len(), names.len());
    assert_eq!(fs::read_dir(desk.path("out/jobs")).unwrap().count(), names.len());
    for row in &rows {
        assert!(row["job"].is_ascii() && row["job"].contains('~') && !row["job"].contains(['.', ' ']), "{row:?}");
        assert!(desk.path(&format!("out/jobs/{}/estimates.csv", row["job"])).exists());
    }
}

#[test]
fn paths_may_be_longer_than_260_characters() {
    let desk = Desk::with(&[]);
    let deep = ["working-group-on-the-stocks-of-the-north-east-atlantic"; 6].join("/");
    desk.shoal(&["init", "halibut-fox", &deep]).expect(0, &[]);

    let out = format!("{deep}/out");
    for _first_and_replacement in 0..2 {
        desk.shoal(&["fit", &format!("{deep}/halibut-fox.toml"), "--out", &out]).expect(0, &[]);
    }
    desk.shoal(&["compare", &out, "--no-report"]).expect(0, &["MSY"]);
}

#[test]
fn a_value_whose_quotes_powershell_stripped_means_the_same() {
    let desk = Desk::with(&["halibut"]);
    let sets = [
        r#"priors.r = { dist = "log-uniform", min = 0.1, max = 1 }"#,
        r#"index = { file = "data/halibut.csv", columns = ["cpue"] }"#,
        r#"projection = { catches = [10, 20], rules = ["ices"], goal = { probability = 0.6 } }"#,
    ];
    let understood = |sets: [String; 3]| {
        let flags = sets.map(|set| format!("--set={set}"));
        let ended = desk.shoal(&["check", "halibut.toml", "--json", &flags[0], &flags[1], &flags[2]]);
        serde_json::from_str::<serde_json::Value>(&ended.expect(0, &["log-uniform"]).said).unwrap()["config"].clone()
    };

    let quoted = understood(sets.map(str::to_owned));
    assert_eq!(quoted["priors"]["r"]["dist"], "log-uniform");
    assert_eq!(understood(sets.map(|set| set.replace('"', ""))), quoted);
}

#[test]
fn printed_json_is_ascii_and_so_survives_any_code_page() {
    let desk = Desk::with(&["halibut"]);
    assert!(desk.shoal(&["generate", "schema"]).expect(0, &["\\u03bb"]).said.is_ascii());

    let said = desk.shoal(&["check", "halibut.toml", "--json", "--set", "title=Blåkveite 鱈"]).said;
    assert!(said.is_ascii());
    assert_eq!(serde_json::from_str::<serde_json::Value>(&said).unwrap()["config"]["title"], "Blåkveite 鱈");
}

#[cfg(windows)]
mod only_there {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    /// Excel lets others read a file that it has open, but not move it. Some programs share nothing.
    const SHARE_READING: u32 = 1;
    const SHARE_NOTHING: u32 = 0;

    fn hold_open(desk: &Desk, file: &str, share_mode: u32) -> File {
        File::options().read(true).share_mode(share_mode).open(desk.path(file)).unwrap()
    }

    #[test]
    fn an_open_result_is_named_and_both_results_are_kept() {
        for share_mode in [SHARE_READING, SHARE_NOTHING] {
            let desk = Desk::with(&["halibut-fox"]);
            let changed = ["model.curve=schaefer"];
            desk.done("fit halibut-fox", "out", &[]);
            desk.done("fit halibut-fox", "expected", &changed);
            let before = desk.read("out/estimates.csv");

            let excel = hold_open(&desk, "out/fits.csv", share_mode);
            let ended = desk.go("fit halibut-fox", "out", &changed).expect(2, &[r"out\fits.csv", "close", "out-new"]);
            assert!(!ended.said.contains(r"\\?\"));
            assert_eq!(desk.read("out/estimates.csv"), before);
            assert_eq!(desk.read("out-new/estimates.csv"), desk.read("expected/estimates.csv"));

            drop(excel);
            desk.done("fit halibut-fox", "out", &changed);
        }
    }

    #[test]
    fn an_open_table_stops_a_batch_before_any_job_is_done() {
        let desk = stocks(&["north", "south"]);
        desk.done("batch stocks", "out", &[]);
        let before = desk.read("out/jobs/north/estimates.csv");

        let _excel = hold_open(&desk, "out/batch.csv", SHARE_READING);
        desk.go("batch stocks", "out", &["model.curve=schaefer"]).expect(2, &["batch.csv", "close"]);
        assert_eq!(desk.read("out/jobs/north/estimates.csv"), before);
        assert!(desk.path("out/run.json").exists());
    }

    #[test]
    fn an_open_input_is_read_if_it_can_be_and_is_named_if_not() {
        let desk = Desk::with(&["halibut"]);
        let excel = hold_open(&desk, "data/halibut.csv", SHARE_READING);
        desk.shoal(&["check", "halibut.toml"]).expect(0, &[]);
        drop(excel);

        let _other = hold_open(&desk, "data/halibut.csv", SHARE_NOTHING);
        desk.shoal(&["check", "halibut.toml"]).expect(2, &["halibut.csv", "close it"]);
    }

    #[test]
    fn a_reserved_name_is_refused_as_a_folder() {
        let desk = Desk::with(&["halibut-fox"]);
        for out in ["con", "outputs/AUX", "nul.2024/cod"] {
            desk.go("fit halibut-fox", out, &[]).expect(2, &["Windows reserves"]);
            desk.shoal(&["init", "halibut", out]).expect(2, &["Windows reserves"]);
        }
    }
}
