//! The tables of `[diagnostics]`.

use shoal_assess::checks::{Checks, Item};

use super::shared::{QUANTILES, year_rows};
use crate::Frame;

/// The tables of the checks.
pub fn check_tables(checks: &Checks) -> Vec<(&'static str, Frame)> {
    vec![
        ("checklist.csv", checklist(&checks.checklist)),
        ("refits.csv", refits(checks)),
        ("hindcasts.csv", hindcasts(checks)),
        // A posterior is judged by leaving observations out, and a fit by predicting each from those before.
        if checks.one_step.is_empty() {
            ("loo.csv", leave_one_out(checks))
        } else {
            ("one-step-residuals.csv", super::spict::one_step_residuals(&checks.one_step))
        },
    ]
}

fn checklist(items: &[Item]) -> Frame {
    Frame::of(items)
        .text("check", |item| item.name)
        .text("result", |item| match item.passed {
            Some(true) => "passed",
            Some(false) => "failed",
            None => "not tested",
        })
        .text("finding", |item| &item.finding)
        .text("next_step", |item| if item.has_failed() { item.next_step } else { "" })
        .text("meaning", |item| if item.has_failed() { item.meaning } else { "" })
        .finish()
}

/// The trajectories of the peels, and then of the refits without each index.
fn refits(checks: &Checks) -> Frame {
    let mut rows = Vec::new();
    for refit in checks.peels.iter().map(|peel| &peel.refit).chain(&checks.without_index) {
        rows.extend(year_rows(&refit.trajectories).into_iter().map(|row| (refit, row)));
    }
    Frame::of(&rows)
        .text("refit", |(refit, _)| &refit.name)
        .switch("converged", |(refit, _)| refit.converged)
        .text("variable", |(_, row)| row.variable)
        .integer("year", |(_, row)| row.year)
        .numbers(QUANTILES, |(_, row)| *row.value)
        .finish()
}

/// From the earliest year, which the shortest peel predicts.
fn hindcasts(checks: &Checks) -> Frame {
    let hindcasts: Vec<_> = checks.peels.iter().rev().flat_map(|peel| &peel.hindcasts).collect();
    Frame::of(&hindcasts)
        .text("index", |hindcast| &hindcast.datum.series)
        .number("time", |hindcast| hindcast.datum.seen.time())
        .number("observed", |hindcast| hindcast.datum.seen.value)
        .number("predicted", |hindcast| hindcast.datum.unscale(hindcast.predicted))
        .optional("naive", |hindcast| hindcast.previous.as_ref().map(|previous| previous.seen.value))
        .finish()
}

fn leave_one_out(checks: &Checks) -> Frame {
    Frame::of(&checks.pointwise)
        .text("index", |point| &point.datum.series)
        .number("time", |point| point.datum.seen.time())
        .number("lpd", |point| point.lpd)
        .number("elpd_loo", |point| point.elpd_loo)
        .optional("pareto_k", |point| point.pareto_k)
        .number("p_waic", |point| point.p_waic)
        .finish()
}
