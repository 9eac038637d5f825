//! Does a study, and sums up each of its conditions.

use shoal_assess::Quantity;
use shoal_assess::study::{Performance, Replicate, miscalibrated, performance};
use shoal_report::pages::{self, Condition};
use shoal_report::percent;

use super::design::{Design, OUT_OF_TIME};
use super::tables;
use crate::digest::{Digest, decimals};
use crate::error::Error;
use crate::jobs::{Jobs, do_jobs};
use crate::results::{Results, files_of};
use crate::session::Session;
use crate::task::Task;

/// The variables of the digest.
const SHOWN: [Quantity; 5] = [Quantity::R, Quantity::K, Quantity::Msy, Quantity::BOverBmsy, Quantity::UOverUmsy];

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let design = Design::read(session)?;
    let study = &design.study;
    let (_, first_simulation) = &study.conditions[0];

    let mut results = Results::new(Task::Study.command(), &study.record, first_simulation.seed.0);
    for (_, simulation) in &study.conditions {
        results.inputs.include(&files_of(&simulation.record));
    }
    let Some(parts) = do_jobs(session, &design, &mut results)? else { return Ok(results) };

    let replicates: Vec<Vec<Replicate>> = parts.chunks(design.jobs_in_a_condition()).map(<[_]>::concat).collect();
    let conditions: Vec<Condition> =
        replicates.iter().enumerate().map(|(number, replicates)| sum_up(&design, number, replicates)).collect();

    let is_calibration = study.calibration;
    results.distrust(lack_of_time(&parts));
    results.distrust(conditions.iter().filter_map(|condition| problem(condition, is_calibration)));
    results.add_tables([
        (Design::TABLE, tables::performance(study, &conditions)),
        ("replicates.csv", tables::replicates(&conditions, &replicates)),
    ]);
    results.digest = digest(&conditions, is_calibration);
    results.set_report(move |context| pages::study(context, &conditions, is_calibration));
    Ok(results)
}

fn sum_up(design: &Design, number: usize, replicates: &[Replicate]) -> Condition {
    let (variation, _) = &design.study.conditions[number];
    let name = variation.short_name();
    Condition {
        name: if name.is_empty() { "all".to_owned() } else { name },
        replicates: replicates.len(),
        failed: replicates.iter().filter(|replicate| replicate.failure.is_some()).count(),
        nominal_coverage: design.nominal_coverage(number),
        performance: performance(replicates),
    }
}

/// Slow replicates are no random sample of all, so a study that lacks them is biased.
fn lack_of_time(parts: &[Vec<Replicate>]) -> Option<String> {
    let is_cut_short = |replicate: &&Replicate| replicate.failure.as_deref() == Some(OUT_OF_TIME);
    let count = parts.iter().flatten().filter(is_cut_short).count();
    (count > 0).then(|| {
        format!(
            "the time limit came before {count} replicates had finished, so the study's numbers must not be used; run \
             it again with a longer time limit, or with none"
        )
    })
}

fn problem(condition: &Condition, is_calibration: bool) -> Option<String> {
    let name = &condition.name;
    let uneven = miscalibrated(&condition.performance);
    if is_calibration && !uneven.is_empty() {
        return Some(format!("calibration fails for {name}: the ranks of {} are not uniform", uneven.join(", ")));
    }
    (condition.failed == condition.replicates)
        .then(|| format!("every replicate of condition `{name}` failed; replicates.csv gives the reasons"))
}

fn digest(conditions: &[Condition], is_calibration: bool) -> String {
    let is_shown =
        |variable: &&Performance| variable.replicates > 0 && SHOWN.iter().any(|shown| variable.name == *shown);
    let row = |variable: &Performance| {
        let (bias, _) = variable.bias;
        let (rmse, _) = variable.rmse;
        let (coverage, _) = variable.coverage;
        vec![
            variable.name.clone(),
            shoal_report::change(bias),
            // A true value of zero has no relative error.
            if rmse.is_finite() { format!("{:.1}%", 100.0 * rmse) } else { String::new() },
            if coverage.is_finite() { percent(coverage) } else { String::new() },
            decimals(variable.uniformity_p.filter(|_| is_calibration).unwrap_or(f64::NAN), 3),
        ]
    };

    let header = ["", "bias", "RMSE", "coverage", if is_calibration { "p of ranks" } else { "" }];
    let mut digest = Digest::default();
    for Condition { name, failed, replicates, performance, .. } in conditions {
        digest.line(format_args!("{name}: {failed} of {replicates} replicates failed"));
        digest.table(&header, performance.iter().filter(is_shown).map(row));
    }
    digest.finish()
}
