//! The tables of a study.

use shoal_assess::study::{Performance, Recovered, Replicate};
use shoal_io::Frame;
use shoal_io::config::{Study, Variation};
use shoal_report::pages::Condition;

/// `study.csv`: a row for each variable of each condition.
pub(super) fn performance(study: &Study, conditions: &[Condition]) -> Frame {
    struct Row<'a> {
        condition: &'a Condition,
        variation: &'a Variation,
        variable: &'a Performance,
    }

    let mut rows = Vec::new();
    for (condition, (variation, _)) in conditions.iter().zip(&study.conditions) {
        rows.extend(condition.performance.iter().map(|variable| Row { condition, variation, variable }));
    }

    let mut table = Frame::of(&rows).text("condition", |row| &row.condition.name);
    let (first_variation, _) = &study.conditions[0];
    for (position, (key, _)) in first_variation.values().enumerate() {
        table =
            table.setting(key, |row| row.variation.values().nth(position).map(|(_, value)| value).unwrap_or_default());
    }
    table
        .text("variable", |row| &row.variable.name)
        .integer("replicates", |row| row.condition.replicates as i64)
        .integer("failed", |row| row.condition.failed as i64)
        .numbers(["bias", "bias_mcse"], |row| row.variable.bias.into())
        .number("median_error", |row| row.variable.median_error)
        .numbers(["rmse", "rmse_mcse"], |row| row.variable.rmse.into())
        .numbers(["coverage", "coverage_mcse"], |row| row.variable.coverage.into())
        .optional("uniformity_p", |row| row.variable.uniformity_p.filter(|_| study.calibration))
        .finish()
}

/// `replicates.csv`: a row for each variable of each replicate, or a single one for a replicate that gave none.
pub(super) fn replicates(conditions: &[Condition], replicates: &[Vec<Replicate>]) -> Frame {
    #[derive(Clone, Copy)]
    struct Row<'a> {
        condition: &'a str,
        number: i64,
        failure: &'a str,
        variable: Option<&'a Recovered>,
    }

    let mut rows = Vec::new();
    for (condition, replicates) in conditions.iter().zip(replicates) {
        for (number, replicate) in (1..).zip(replicates) {
            let failure = replicate.failure.as_deref().unwrap_or_default();
            let bare = Row { condition: &condition.name, number, failure, variable: None };
            if replicate.variables.is_empty() {
                rows.push(bare);
            }
            rows.extend(replicate.variables.iter().map(|variable| Row { variable: Some(variable), ..bare }));
        }
    }

    Frame::of(&rows)
        .text("condition", |row| row.condition)
        .integer("replicate", |row| row.number)
        .text("failure", |row| row.failure)
        .text("variable", |row| row.variable.map_or("", |variable| &variable.name))
        .optional("truth", |row| Some(row.variable?.truth))
        .optional("estimate", |row| Some(row.variable?.estimate))
        .numbers(["lower", "upper"], |row| {
            row.variable.and_then(|variable| variable.interval).map_or([f64::NAN; 2], Into::into)
        })
        .integer("rank", |row| row.variable?.rank.map(|rank| rank as i64))
        .finish()
}
