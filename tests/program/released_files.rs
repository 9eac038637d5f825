//! The configs, prior file and folders that the release saved open whole, and mean what they meant to it.

use std::fs;
use std::path::Path;

use crate::support::{Desk, Row, assert_near, repository};

/// A folder that holds a copy of all that the release saved.
fn released() -> Desk {
    let desk = Desk::with(&[]);
    copy(&repository().join("tests/fixtures/e40ce0c"), &desk.path(""));
    desk
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// The rows of a table, with only the named columns.
fn columns(desk: &Desk, table: &str, names: &[&str]) -> Vec<Row> {
    let pick = |row: &Row| names.iter().map(|&name| (name.to_owned(), row[name].clone())).collect();
    desk.rows(table).iter().map(pick).collect()
}

/// Each saved row must be in the table. That may have more rows and columns, and may fill a cell that was empty.
#[track_caller]
fn assert_holds(desk: &Desk, table: &str, saved_rows: &[Row], tolerance: f64) {
    let agree = |saved: &str, found: &str| match (saved.parse::<f64>(), found.parse::<f64>()) {
        (Ok(saved), Ok(found)) => (found - saved).abs() <= tolerance * saved.abs().max(1e-3),
        _ => saved.is_empty() || saved == found,
    };

    let rows = desk.rows(table);
    assert!(!saved_rows.is_empty());
    for saved in saved_rows {
        let is_same = |row: &Row| saved.iter().all(|(column, cell)| agree(cell, &row[column]));
        assert!(rows.iter().any(is_same), "{table} lacks {saved:?}");
    }
}

#[test]
fn every_config_is_understood() {
    let desk = released();
    let names = fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let configs: Vec<String> = names.filter(|name| name.ends_with(".toml")).collect();

    assert_eq!(configs.len(), 18);
    for config in configs {
        desk.shoal(&["check", &config]).expect(0, &[]);
    }
}

#[test]
fn a_config_gives_the_same_estimates() {
    let desk = released();
    desk.done("fit halibut-pella", "again", &[]);
    assert_holds(&desk, "again/estimates.csv", &columns(&desk, "fit/estimates.csv", &["variable", "estimate"]), 1e-3);
}

#[test]
fn a_life_history_gives_the_same_draws() {
    let desk = released();
    desk.done("prior growth", "again", &["prior.method=maury", "prior.draws=100"]);
    assert_holds(&desk, "again/draws.csv", &desk.rows("prior/draws.csv"), 1e-3);
}

#[test]
fn the_prior_file_gives_the_density_that_it_holds() {
    let desk = released();
    let priors = "priors={ r_m = { file = \"prior/prior.toml\" }, K = 500 }";
    desk.done("run halibut --prior-only", "drawn", &["model.curve=pella-tomlinson", priors]);

    // The file has one component. These are the means and variances of its logarithms.
    for (variable, mean, variance) in [("r", -1.919_93f64, 0.068_667f64), ("m", -0.143_22, 0.026_694)] {
        assert_near(desk.median("drawn", variable), mean.exp(), 0.02);
        let upper = desk.number("drawn/summary.csv", variable, "q97.5");
        assert_near(upper, (mean + 1.96 * variance.sqrt()).exp(), 0.04);
    }
}

#[test]
fn a_run_of_each_model_is_rebuilt_and_projected_as_the_release_did() {
    let desk = released();
    for run in ["production", "procean", "aspm"] {
        // A run pooled with itself is that run, rebuilt from its points. None of them has converged.
        desk.shoal(&["compare", run, run, "--out=pooled"]).expect(3, &["Pooled"]);

        for table in ["comparison", "summary", "trajectories", "projections", "kobe-matrix", "advice"] {
            assert_holds(&desk, &format!("pooled/{table}.csv"), &desk.rows(&format!("{run}-pooled/{table}.csv")), 1e-6);
        }
    }
}

#[test]
fn a_fit_and_the_jobs_of_a_batch_are_compared() {
    let desk = released();
    let job = "batch/jobs/model.curve=fox";
    desk.shoal(&["compare", "fit", job, "--out=both"]).expect(3, &["MSY"]);

    for variable in ["r", "K", "MSY", "B_Bmsy", "U_Umsy"] {
        let compared = |run: &str| desk.number("both/comparison.csv", &format!("{run},,{variable}"), "estimate");
        assert_near(compared("fit"), desk.estimate("fit", variable, "estimate"), 1e-12);
        assert_near(compared("model.curve=fox"), desk.median(job, variable), 1e-12);
    }
}

#[test]
fn a_batch_is_run_again_in_its_folder() {
    let desk = released();
    let job = "batch/jobs/model.curve=fox";
    let saved = desk.median(job, "MSY");

    desk.done("batch halibut-grid", "batch", &["batch.grid={ model.curve = [\"schaefer\", \"fox\"] }"])
        .expect(0, &["2 ok"]);

    // The saved median is of 40 draws.
    assert_ne!(desk.median(job, "MSY"), saved);
    assert_near(desk.median(job, "MSY"), saved, 0.1);
}
