//! `shoal study`.

use std::path::Path;

use rayon::prelude::*;
use shoal_assess::study::{Estimator, Replicate, miscalibrated, performance};
use shoal_io::config::{Estimation, Library, Simulation, Study};
use shoal_io::csv_out::CsvWriter;
use shoal_io::stored::fingerprint;
use shoal_io::{Faults, Folder};
use shoal_report::pages::{self, Condition};
use shoal_report::percent;

use crate::args::Many;
use crate::terminal::Terminal;
use crate::workspace::Results;
use crate::{Ending, jobs};

/// The replicates of one job.
const JOB: usize = 20;

/// A condition that fails on its first few data sets is at fault itself. Gives each condition's fingerprint, and the
/// coverage that its intervals claim.
pub fn try_each_condition(study: &Study, library: &Library) -> Result<(Vec<String>, Vec<f64>), Faults> {
    let stamp = |(_, simulation): &(_, Simulation)| {
        let attempt = |number| simulation.simulate(simulation.seed.named("trial").part(number), library);
        let simulated = (1..5).fold(attempt(0), |result, number| result.or_else(|_| attempt(number)))?;
        let config = &simulated.config;
        let coverage = match &config.estimation {
            Estimation::Posterior(..) => 0.95,
            Estimation::Fit(options) => options.interval,
        };
        let stamp = fingerprint(&(
            env!("CARGO_PKG_VERSION"),
            &config.spec,
            format!("{:?} {:?} {:?}", config.estimation, simulated.truth, simulation.record.settings),
        ));
        Ok((stamp, coverage))
    };
    study.conditions.iter().map(stamp).collect()
}

/// Conditions share their random numbers, so that their differences are not noise.
fn replicate(simulation: &Simulation, number: usize, library: &Library) -> Replicate {
    let seed = simulation.seed.part(number);
    match simulation.simulate(seed.named("data"), library) {
        Ok(simulated) => {
            let estimator = match simulated.config.estimation {
                Estimation::Posterior(options, _) => Estimator::Posterior(shoal_sampler::Options { seed, ..options }),
                Estimation::Fit(options) => Estimator::Fit(shoal_assess::fit::Options { seed, ..options }),
            };
            Replicate::new(&simulated.config.spec, &simulated.truth, &estimator)
        }
        Err(faults) => Replicate::failed(&faults),
    }
}

pub fn execute(many: &Many, terminal: &Terminal) -> Ending {
    let (input, library) = (&many.task.input, &Library::default());
    let study = Study::read(&input.open()?, library)?;
    let ((stamps, coverages), out) = (
        try_each_condition(&study, library)?,
        many.task.output.out.clone().unwrap_or_else(|| Path::new("outputs").join(input.stem())),
    );
    terminal.warn(&study.record.warnings);
    let each = study.replicates.div_ceil(JOB);
    let names: Vec<String> =
        (0..each * stamps.len()).map(|job| format!("condition-{}-part-{}", job / each + 1, job % each + 1)).collect();
    let done = jobs::run_all(("study", many, &out), &names, terminal, |job, slot| {
        let (condition, numbers) = (job / each, job % each * JOB..study.replicates.min((job % each + 1) * JOB));
        slot.result(&format!("{} {numbers:?}", stamps[condition]), |file| {
            let replicates: Vec<Replicate> = numbers
                .clone()
                .into_par_iter()
                .map(|number| replicate(&study.conditions[condition].1, number, library))
                .collect();
            let (folder, (name, bytes)) = (Folder::begin(slot.folder)?, file(&replicates));
            folder.write(name, &bytes)?;
            folder.commit()?;
            Ok(replicates)
        })
    })?;
    let Some(done) = done else { return Ok(true) };
    let replicates: Vec<Vec<Replicate>> = done.chunks(each).map(<[_]>::concat).collect();
    let summarise = |(at, replicates): (usize, &Vec<Replicate>)| Condition {
        name: Some(study.conditions[at].0.short_name()).filter(|name| !name.is_empty()).unwrap_or("all".to_owned()),
        replicates: replicates.len(),
        failed: replicates.iter().filter(|replicate| replicate.failure.is_some()).count(),
        nominal_coverage: coverages[at],
        performance: performance(replicates),
    };
    let conditions: Vec<Condition> = replicates.iter().enumerate().map(summarise).collect();
    let problem = |condition: &Condition| {
        let bent = miscalibrated(&condition.performance);
        let uneven = (study.calibration && !bent.is_empty()).then(|| {
            format!("calibration fails for {}: the ranks of {} are not uniform", condition.name, bent.join(", "))
        });
        uneven.or((condition.failed == condition.replicates).then(|| {
            format!("every replicate of condition `{}` failed; replicates.csv gives the reasons", condition.name)
        }))
    };
    let problems: Vec<String> = conditions.iter().filter_map(problem).collect();
    let mut results = Results::new("study", &study.record, study.conditions[0].1.seed.0);
    results.distrust(problems.clone());
    results.add(tables(&study, &conditions, &replicates));
    results.report(many.task.output.report(), |context| pages::study(context, &conditions, study.calibration));
    let place = results.write(&out)?;
    for condition in &conditions {
        terminal.say(format_args!(
            "{}: {} of {} replicates failed",
            condition.name, condition.failed, condition.replicates
        ));
        let shown = condition.performance.iter().filter(|variable| {
            variable.replicates > 0 && ["r", "K", "MSY", "B_Bmsy", "U_Umsy"].contains(&&variable.name[..])
        });
        let row = |variable: &shoal_assess::study::Performance| {
            let coverage = if variable.coverage.0.is_finite() { percent(variable.coverage.0) } else { String::new() };
            let p = variable.uniformity_p.filter(|_| study.calibration).map(|p| format!("{p:.3}"));
            vec![
                variable.name.clone(),
                format!("{:+.1}%", 100.0 * variable.bias.0),
                format!("{:.1}%", 100.0 * variable.rmse.0),
                coverage,
                p.unwrap_or_default(),
            ]
        };
        terminal.table(
            &["", "bias", "RMSE", "coverage", if study.calibration { "p of ranks" } else { "" }],
            shown.map(row),
        );
    }
    terminal.say(place);
    terminal.warn(&problems);
    Ok(problems.is_empty())
}

fn tables(study: &Study, conditions: &[Condition], replicates: &[Vec<Replicate>]) -> [(&'static str, Vec<u8>); 2] {
    let keys: Vec<&str> = study.conditions[0].0.values().map(|(key, _)| key).collect();
    let figures = [
        "variable",
        "replicates",
        "failed",
        "bias",
        "bias_mcse",
        "median_error",
        "rmse",
        "rmse_mcse",
        "coverage",
        "coverage_mcse",
        "uniformity_p",
    ];
    let mut summary = CsvWriter::new([&["condition"][..], &keys, &figures].concat());
    let mut all = CsvWriter::new([
        "condition",
        "replicate",
        "failure",
        "variable",
        "truth",
        "estimate",
        "lower",
        "upper",
        "rank",
    ]);
    for ((condition, (variation, _)), replicates) in conditions.iter().zip(&study.conditions).zip(replicates) {
        for found in &condition.performance {
            variation
                .values()
                .fold(summary.text(&condition.name), |csv, (_, value)| csv.value(&value))
                .text(&found.name);
            summary.numbers([
                condition.replicates as f64,
                condition.failed as f64,
                found.bias.0,
                found.bias.1,
                found.median_error,
                found.rmse.0,
                found.rmse.1,
            ]);
            summary
                .numbers([found.coverage.0, found.coverage.1])
                .optional(found.uniformity_p.filter(|_| study.calibration))
                .end_row();
        }
        for (number, replicate) in (1..).zip(replicates) {
            for found in replicate.variables.iter().map(Some).chain(replicate.variables.is_empty().then_some(None)) {
                all.text(&condition.name)
                    .integer(number)
                    .text(replicate.failure.as_deref().unwrap_or_default())
                    .text(found.map_or("", |found| &found.name));
                let numbers = found.map(|found| {
                    let (lower, upper) = found.interval.unwrap_or((f64::NAN, f64::NAN));
                    [found.truth, found.estimate, lower, upper, found.rank.map_or(f64::NAN, |rank| rank as f64)]
                });
                all.numbers(numbers.unwrap_or([f64::NAN; 5])).end_row();
            }
        }
    }
    [("study.csv", summary.finish()), ("replicates.csv", all.finish())]
}
