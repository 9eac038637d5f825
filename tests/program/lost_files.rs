//! No command removes or changes a file that it read, or that the user changed; and none believes a damaged one.

use std::fs;
use std::path::Path;

use crate::support::{Desk, Ended, repository};

/// A desk with two runs of the halibut, `a` and `b`.
fn two_runs() -> Desk {
    let desk = Desk::with(&["halibut"]);
    desk.done("run halibut", "a", &[]);
    desk.done("run halibut --seed 2", "b", &[]);
    desk
}

fn compare(desk: &Desk, runs: [&str; 2], out: &str) -> Ended {
    desk.shoal(&["compare", runs[0], runs[1], "--no-report", "--out", out])
}

fn edit_bytes(desk: &Desk, file: &str, edit: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(desk.path(file)).unwrap();
    edit(&mut bytes);
    desk.write(file, bytes);
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

#[test]
fn a_run_does_not_replace_the_prior_that_it_reads() {
    let desk = Desk::with(&["halibut", "growth"]);
    desk.done("prior growth", "made", &["prior.draws=500"]);
    let before = desk.read("made/draws.csv");

    let sets = ["priors.r=none", "priors.m=none", "priors.r_m={ file = \"made/prior.toml\" }"];
    desk.go("run halibut", "made", &sets).expect(2, &["prior.toml", "input"]);
    assert_eq!(desk.read("made/draws.csv"), before);
}

#[test]
fn simulated_tables_are_spared_when_a_config_elsewhere_reads_them() {
    let desk = Desk::with(&["halibut"]);
    desk.done("simulate halibut", "made", &["simulate.truth={ K = 800, r = 0.3 }"]);
    let sets = ["index.file=./data/../made/simulated-index-1.csv"];

    for command in ["run halibut", "fit halibut", "run halibut --prior-only"] {
        desk.go(command, "made", &sets).expect(2, &["simulated-index-1.csv"]);
    }
    assert!(desk.path("made/truth.csv").exists());
}

#[test]
#[cfg_attr(windows, ignore = "only administrators may make links on Windows")]
fn a_link_does_not_hide_an_input() {
    let desk = Desk::with(&["two-fleets"]);
    desk.done("simulate two-fleets", "made", &[]);
    desk.shell("ln -s made link").expect(0, &[]);

    desk.go("run link/config", "made", &[]).expect(2, &["config.toml"]);
    desk.go("run made/config", "link", &[]).expect(2, &["config.toml"]);
    assert!(desk.path("made/simulated-catch.csv").exists());
}

#[test]
fn an_edit_that_keeps_the_length_and_the_date_is_still_kept() {
    let desk = two_runs();
    let path = desk.path("a/summary.csv");
    let written = fs::metadata(&path).unwrap().modified().unwrap();
    desk.write("a/summary.csv", desk.read("a/summary.csv").replace("mean", "MEAN"));
    fs::File::options().write(true).open(&path).unwrap().set_modified(written).unwrap();

    desk.go("run halibut", "a", &[]).expect(2, &["summary.csv", "changed"]);
    assert!(desk.read("a/summary.csv").contains("MEAN"));
}

#[test]
fn a_retouched_plot_is_kept_until_it_is_renamed() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.shoal(&["fit", "halibut-fox.toml", "--out=out"]).expect(0, &[]);
    let plot = fs::read_dir(desk.path("out/plots")).unwrap().next().unwrap().unwrap().path();
    fs::write(&plot, "<svg>mine</svg>").unwrap();

    desk.go("fit halibut-fox", "out", &[]).expect(2, &[plot.file_name().unwrap().to_str().unwrap()]);
    fs::rename(&plot, desk.path("out/plots/mine.svg")).unwrap();
    desk.done("fit halibut-fox", "out", &[]);
    assert_eq!(desk.read("out/plots/mine.svg"), "<svg>mine</svg>");
}

#[test]
fn files_that_are_deleted_emptied_or_only_touched_hold_up_nothing() {
    let desk = two_runs();
    let [summary, fits] = ["a/summary.csv", "a/fits.csv"].map(|file| desk.read(file));
    fs::remove_file(desk.path("a/summary.csv")).unwrap();
    desk.write("a/fits.csv", "");
    desk.write("a/scores.csv", desk.read("a/scores.csv"));

    desk.done("run halibut", "a", &[]);
    assert_eq!([desk.read("a/summary.csv"), desk.read("a/fits.csv")], [summary, fits]);
}

#[test]
fn a_comparison_spares_every_one_of_its_folders_however_spelt() {
    let desk = two_runs();
    desk.done("fit halibut", "c", &["fit.method=map"]);
    compare(&desk, ["a", "b"], "a/../b/").expect(2, &["input"]);
    compare(&desk, ["a", "c"], "c").expect(2, &["input"]);
    assert!(desk.path("b/points.bin").exists() && desk.path("c/estimates.csv").exists());

    // A subfolder takes nothing from its run.
    compare(&desk, ["a", "b"], "a/against-b").expect(0, &["Pooled"]);
}

#[test]
fn draws_that_are_altered_cut_swapped_or_gone_are_refused() {
    let desk = two_runs();
    let whole = fs::read(desk.path("b/points.bin")).unwrap();
    let mut one_bit_off = whole.clone();
    one_bit_off[4000] ^= 1;
    let of_another_run = fs::read(desk.path("a/points.bin")).unwrap();

    for bytes in [&one_bit_off[..], &whole[..whole.len() - 8], &of_another_run, &[]] {
        desk.write("b/points.bin", bytes);
        compare(&desk, ["a", "b"], "both").expect(2, &["points.bin", "damaged"]);
    }
    fs::remove_file(desk.path("b/points.bin")).unwrap();
    compare(&desk, ["a", "b"], "both").expect(2, &["points.bin"]);
    assert!(!desk.path("both").exists());
}

#[test]
fn a_wiped_sector_is_found_in_a_folder_without_checksums() {
    let desk = Desk::with(&[]);
    copy_folder(&repository().join("tests/fixtures/format-1/run"), &desk.path("old"));
    compare(&desk, ["old", "old"], "both").expect(3, &["Pooled"]);

    edit_bytes(&desk, "old/points.bin", |bytes| bytes[1024..1536].fill(0));
    compare(&desk, ["old", "old"], "both").expect(2, &["points.bin", "zeros"]);
}

#[test]
fn a_summary_that_a_spreadsheet_saved_gives_the_same_comparison() {
    let desk = two_runs();
    compare(&desk, ["a", "b"], "clean").expect(0, &[]);

    let summary = desk.read("b/summary.csv");
    desk.write(
        "b/summary.csv",
        format!("\u{feff}{}", summary.replace(',', ";").replace('.', ",").replace('\n', "\r\n")),
    );
    compare(&desk, ["a", "b"], "resaved").expect(0, &["summary.csv has been changed", "from the draws"]);
    assert_eq!(desk.read("resaved/comparison.csv"), desk.read("clean/comparison.csv"));
}

#[test]
fn the_resaved_tables_of_a_fit_are_read_and_broken_ones_are_named() {
    let desk = Desk::with(&["halibut-fox"]);
    for out in ["a", "b"] {
        desk.done("fit halibut-fox", out, &[]);
    }
    compare(&desk, ["a", "b"], "clean").expect(0, &[]);

    let estimates = desk.read("b/estimates.csv");
    desk.write("b/estimates.csv", format!("sep=;\r\n{}", estimates.replace(',', ";").replace('.', ",")));
    compare(&desk, ["a", "b"], "resaved").expect(0, &["estimates.csv has been changed"]);
    assert_eq!(desk.read("resaved/comparison.csv"), desk.read("clean/comparison.csv"));

    desk.write("b/estimates.csv", estimates.replacen("estimate", "value", 1));
    compare(&desk, ["a", "b"], "both").expect(2, &["estimates.csv", "no column `estimate`"]);
    desk.write("b/estimates.csv", &estimates[..estimates.len() / 2]);
    compare(&desk, ["a", "b"], "both").expect(2, &["estimates.csv", "damaged"]);
}

#[test]
fn an_edited_model_is_refused_and_an_edited_verdict_is_named() {
    let desk = two_runs();
    desk.write("b/run.json", desk.read("b/run.json").replace("Greenland", "Atlantic"));
    compare(&desk, ["a", "b"], "both").expect(0, &["run.json has been changed"]);

    desk.write("b/model.json", desk.read("b/model.json").replacen("1961", "1962", 1));
    compare(&desk, ["a", "b"], "both").expect(2, &["model.json"]);
}

#[test]
fn a_folder_that_lost_its_hidden_list_still_compares_and_is_never_replaced() {
    let desk = two_runs();
    compare(&desk, ["a", "b"], "clean").expect(0, &[]);
    fs::remove_file(desk.path("b/.shoal-manifest.json")).unwrap();

    compare(&desk, ["a", "b"], "both").expect(0, &[]);
    assert_eq!(desk.read("both/summary.csv"), desk.read("clean/summary.csv"));
    desk.go("run halibut", "b", &[]).expect(2, &["shoal did not write it"]);
}

#[test]
fn a_pool_of_yearly_and_instantaneous_rates_gets_a_warning() {
    let desk = two_runs();
    assert!(!compare(&desk, ["a", "b"], "alike").said.contains("warning"));

    desk.done("run halibut", "f", &["model.step=continuous"]);
    compare(&desk, ["a", "f"], "unlike").expect(0, &["different measures", "in f, exploitable biomass and the inst"]);
}

#[test]
fn a_pool_says_whose_catch_it_shows() {
    let desk = two_runs();
    desk.edit_halibut(|year, catch, cpue| Some(format!("{year},{},{cpue}", if year == 2013 { "35" } else { catch })));
    desk.done("run halibut", "more", &[]);
    compare(&desk, ["a", "more"], "out").expect(0, &["the recent catches of more are not those of a"]);
    assert_eq!(desk.number("out/executive-summary.csv", "catch", "estimate"), 27.2);
}
