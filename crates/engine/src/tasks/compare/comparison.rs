//! Does a comparison, and makes its table and its digest.

use shoal_assess::executive::RateSymbol;
use shoal_assess::{Quantity, Score};
use shoal_io::config::Record;
use shoal_io::{Fault, Folder, Frame};
use shoal_report::number;
use shoal_report::pages::{self, Compared, Pool};
use shoal_sampler::Seed;

use super::member::Member;
use super::{likeness, pool};
use crate::digest::{Digest, MAIN_VARIABLES, MEDIAN};
use crate::error::Error;
use crate::outcome::Outcome;
use crate::request::Request;
use crate::results::Results;
use crate::task::Task;
use crate::watch::Watch;
use crate::wording;

pub(crate) fn execute(request: &Request, given: &[(String, Outcome)], watch: &Watch) -> Result<Results, Error> {
    let Unpacked { runs, failed_jobs } = unpack_batches(given)?;
    let Some((_, first)) = runs.first() else {
        return Err(Fault::new("compare", "there is nothing to compare", "name at least one run or fit").into());
    };
    let weights = checked_weights(&request.weights, runs.len())?;
    let seed = Seed(request.pool_seed.unwrap_or(first.manifest().seed));

    let title = format!("Comparison of {} assessments", runs.len());
    let record = Record { title, units: first.manifest().units.clone(), ..Record::default() };
    let mut results = Results::new("compare", &record, seed.0);
    results.warn(failed_jobs.iter().map(|job| format!("the job {job} failed, and is left out")));
    for (_, outcome) in given.iter().chain(&runs) {
        results.inputs.include(&outcome.inputs());
    }
    if let Some(folder) = &request.folder {
        Folder::begin_sparing(folder, &results.inputs)?;
    }

    let mut members = Vec::new();
    for ((name, outcome), weight) in runs.iter().zip(weights) {
        watch.may_go_on()?;
        let member = Member::new(name, outcome, weight)?;
        results.warn(member.warnings.iter().cloned());
        if !outcome.converged() {
            results.distrust([format!("{name} has not converged or is not identified")]);
        }
        members.push(member);
    }
    likeness::check_units(&members)?;

    let says_f = members.iter().all(|member| member.rate == RateSymbol::F);
    results.presentation.rate = Some(if says_f { RateSymbol::F } else { RateSymbol::U });

    let pool = pool::pool(&mut members, seed, &mut results);
    if pool.is_none() && !request.weights.is_empty() {
        let remedy = "pool two or more folders of `shoal run` that end in the same year, or leave out --weights";
        return Err(Fault::new("--weights", "these folders make no pool", remedy).into());
    }

    let compared: Vec<Compared> = members.into_iter().map(|member| member.compared).collect();
    results.add_tables([("comparison.csv", table(&compared))]);
    results.digest = digest(&compared, pool.as_ref(), &record.units);
    results.set_report(move |context| pages::compare(context, &compared, pool.as_ref()));
    Ok(results)
}

#[derive(Default)]
struct Unpacked {
    runs: Vec<(String, Outcome)>,
    failed_jobs: Vec<String>,
}

/// Puts the jobs of each batch in its place. They take its name before their own, unless it is all that was given.
fn unpack_batches(given: &[(String, Outcome)]) -> Result<Unpacked, Error> {
    let mut unpacked = Unpacked::default();
    for (name, outcome) in given {
        if outcome.command() != Task::Batch.command() {
            unpacked.runs.push((name.clone(), outcome.clone()));
            continue;
        }
        for job in outcome.jobs()? {
            let job_name = if given.len() == 1 { job.name().to_owned() } else { format!("{name}/{}", job.name()) };
            match job.outcome()?.filter(Outcome::has_model) {
                Some(outcome) => unpacked.runs.push((job_name, outcome)),
                None => unpacked.failed_jobs.push(job_name),
            }
        }
    }
    Ok(unpacked)
}

fn checked_weights(given: &[f64], runs: usize) -> Result<Vec<f64>, Fault> {
    if given.is_empty() {
        return Ok(vec![1.0; runs]);
    }
    if given.len() == runs && given.iter().all(|&weight| weight.is_normal() && weight > 0.0) {
        return Ok(given.to_vec());
    }
    let remedy = "give one for each folder or job of a batch, in their order, with commas between; a fit's is not used";
    Err(Fault::new("--weights", format!("this must be {runs} numbers above 0"), remedy))
}

/// `comparison.csv`: each run's variables, and then the scores that concern all of its data.
fn table(runs: &[Compared]) -> Frame {
    struct Row<'a> {
        run: &'a Compared,
        variable: &'a str,
        figures: [f64; 3],
    }

    let mut rows = Vec::new();
    for run in runs {
        rows.extend(run.variables.iter().map(|(variable, figures)| Row { run, variable, figures: *figures }));
        for (score, _, value) in run.scores.iter().filter(|(_, subject, _)| subject == Score::ALL) {
            rows.push(Row { run, variable: score, figures: [*value, f64::NAN, f64::NAN] });
        }
    }
    Frame::of(&rows)
        .text("run", |row| &row.run.name)
        .optional("weight", |row| row.run.weight)
        .text("variable", |row| row.variable)
        .numbers(["estimate", "lower", "upper"], |row| row.figures)
        .finish()
}

fn digest(runs: &[Compared], pool: Option<&Pool>, units: &str) -> String {
    let mut header = vec![""];
    header.extend(runs.iter().map(|run| run.name.as_str()));
    header.extend(pool.map(|_| "pool"));

    let mut rows = Vec::new();
    for quantity in MAIN_VARIABLES {
        let mut values = Vec::new();
        values.extend(runs.iter().map(|run| find(&run.variables, quantity).map(|[estimate, _, _]| estimate)));
        values.extend(pool.map(|pool| find(&pool.variables, quantity).map(|quantiles| quantiles[MEDIAN])));
        if values.iter().any(Option::is_some) {
            let mut row = vec![quantity.to_string()];
            row.extend(values.into_iter().map(|value| value.map(number).unwrap_or_default()));
            rows.push(row);
        }
    }

    let mut digest = Digest::default();
    digest.table(&header, rows);
    if let Some(pool) = pool {
        if let Some(projection) = &pool.projection {
            digest.projection(projection, units);
        }
        // The pooled runs share their last year.
        let date = runs.iter().find(|run| run.weight.is_some()).map(|run| run.spec.status_date()).unwrap_or_default();
        digest.line(format_args!("Pooled: {}", wording::status(&pool.quadrants, &date)));
        digest.limits(&pool.summary);
    }
    digest.finish()
}

fn find<T: Copy>(variables: &[(String, T)], quantity: Quantity) -> Option<T> {
    variables.iter().find(|(name, _)| *name == quantity).map(|&(_, value)| value)
}
