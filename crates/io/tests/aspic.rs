//! ASPIC files of both versions, whole and damaged.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_io::aspic::import;

const FIVE: &str = include_str!("fixtures/version-5.inp");
const SEVEN: &str = include_str!("fixtures/version-7.a7inp");

/// The text of each file written. The config must be valid TOML.
fn files(text: &str) -> Vec<String> {
    let files = import("a.inp", text.as_bytes()).unwrap().files;
    let files: Vec<_> = files.into_iter().map(|(_, bytes)| String::from_utf8(bytes).unwrap()).collect();
    files[0].parse::<toml::Table>().unwrap();
    files
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part} in\n{text}");
    }
}

#[test]
fn version_5_gives_a_config_and_tables() {
    let files = files(FIVE);
    let expected = toml::toml! {
        title = "A 'small' stock"
        catch = { file = "catch.csv", columns = ["Long_line"] }
        index = [
            { file = "index.csv", columns = ["Long_line"], timing = "mean", weight = 1, q = 0.01 },
            { file = "index.csv", columns = ["Survey"], timing = 1, weight = 2, q = 1 },
        ]
        model = { curve = "schaefer", step = "continuous" }
        fit = { method = "least-squares", initial_penalty = 1, bootstrap = 500, interval = 0.8 }
        sampler = { seed = 1234 }
        [priors]
        msy = { dist = "lognormal", median = 100, sdlog = 1, min = 10, max = 500 }
        K = { dist = "lognormal", median = 1000, sdlog = 1, min = 200, max = 9000 }
        initial_depletion = 0.9
    };
    assert_eq!(files[0].parse(), Ok(expected));
    assert_says(&files[0], &["# - the largest F of 8", "# - the index of `Unused`: its weight is 0"]);
    assert_eq!(files[1], "year,Long_line\n2001,50\n2002,0\n2003,60\n");
    assert_eq!(files[2], "year,Long_line,Survey\n2001,5,\n2002,,800\n2003,3,700\n");
}

#[test]
fn version_7_gives_umsy_a_shape_and_cvs() {
    let files = files(SEVEN);
    let shape = "bmsy_k = { dist = \"lognormal\", median = 0.4, sdlog = 1, min = 0.25, max = 0.75 }";
    assert_says(&files[0], &["umsy = 0.2\n", shape, "method = \"ml\"", "cv_columns", "factor of 8"]);
    assert_eq!(files[2], "year,series_1_Year,series_1_Year_cv\n2001,1.5,0.2\n2002,,\n");
}

#[test]
fn a_likelihood_takes_no_penalty_on_the_first_biomass() {
    let weighted = |line: &str| match line.split_once("penalty") {
        Some((start, _)) if !line.starts_with('#') => format!("{start}penalty 2\n"),
        _ => format!("{line}\n"),
    };
    let config = files(&SEVEN.lines().map(weighted).collect::<String>()).remove(0);
    assert_says(&config, &["# - the penalty of 2 on B1 > K"]);
    assert!(!config.contains("initial_penalty"));
}

#[test]
fn conditioning_on_effort_gives_procean() {
    let files = files(&FIVE.replace("YLD", "EFT"));
    assert_says(&files[0], &["[[catch]]", "effort = \"Long_line_effort\"", "type = \"procean\""]);
    assert!(!files[0].contains("step ="));
    assert_eq!(files[1], "year,Long_line,Long_line_effort\n2001,50,10\n2002,0,0\n2003,60,20\n");
}

#[test]
fn grids_and_row_weights_are_carried_or_named() {
    let with_model = |line| files(&FIVE.replace("LOGISTIC YLD SSE", line)).remove(0);
    assert_says(&with_model("GENGRID YLD LAV 40 40 0 0"), &["bmsy_k = 0.4\n", "least-absolute"]);
    assert_says(&with_model("GENGRID YLD SSE 30 60 5 0"), &["min = 0.3, max = 0.6", "GENGRID grid"]);
    let weighted = FIVE.replace("SSE", "WTDSSE").lines().map(|line| format!("{line} 3\n")).collect::<String>();
    let files = files(&weighted);
    assert_says(&files[0], &["weight_columns = [\"Survey_weight\"]"]);
    assert_says(&files[2], &["2003,3,3,700,3"]);
}

#[test]
fn a_malformed_file_gets_its_line_and_what_was_expected() {
    for (from, to, says) in [
        ("LOGISTIC", "LOGGRID", "line 3: LOGGRID"),
        ("0.9", "0,9", "line 14: expected the starting guess of B1/K"),
        ("10 500", "200 500", "line 19: the bounds of MSY"),
        ("2003 20", "2004 20", "line 27: expected the year 2003"),
        ("20 60", "20 -1", "line 27: the catch is missing"),
        ("20 60", "0 60", "line 27: one of effort and catch is 0"),
        ("2002 800", "2002 0", "line 31: the index is 0"),
        ("2003 3", "", "expected row 3 of 3 in series 3, but the file ends"),
    ] {
        assert_says(&import("a.inp", FIVE.replace(from, to).as_bytes()).unwrap_err().to_string(), &[says]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_gives_valid_toml(
        text in prop::sample::select(&[FIVE, SEVEN][..]),
        at in any::<prop::sample::Index>(),
        cut in 0..8_usize,
        inserted in "([-0-9.deé\"'#\\\\ \n\u{1b}]|1e308|9223372036854775807){0,4}",
    ) {
        let at = at.index(text.len());
        let damaged = [&text[..at], &inserted, text.get(at + cut..).unwrap_or_default()].concat();
        if import("a.inp", damaged.as_bytes()).is_ok() {
            files(&damaged);
        }
    }
}
