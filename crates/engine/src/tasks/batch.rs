//! Many stocks, or a grid of scenarios. Each job is a run or a fit, and one that fails never stops the rest.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use shoal_assess::executive::{ExecutiveSummary, Presentation, RateSymbol};
use shoal_assess::{Coverage, Infeasible, Quantity};
use shoal_io::config::{Batch, Config, Estimation, Purpose};
use shoal_io::stored::fingerprint;
use shoal_io::{Faults, Frame, InputPaths, Inventory};
use shoal_report::pages;

use super::{fit, run};
use crate::error::Error;
use crate::jobs::{Finished, Jobs, do_jobs};
use crate::results::{Results, files_of};
use crate::session::Session;
use crate::task::Task;
use crate::timer::Timer;
use crate::{memory, wording};

/// The variables of `batch.csv`.
const VARIABLES: [Quantity; 14] = [
    Quantity::R,
    Quantity::K,
    Quantity::M,
    Quantity::Msy,
    Quantity::Bmsy,
    Quantity::Umsy,
    Quantity::BmsyOverK,
    Quantity::MsyOverK,
    Quantity::CurrentBiomass,
    Quantity::CurrentHarvestRate,
    Quantity::Depletion,
    Quantity::BOverBmsy,
    Quantity::UOverUmsy,
    Quantity::CatchAtUmsy,
];

/// More different warnings than this would bury the batch's own findings.
const SHOWN_WARNINGS: usize = 10;

const FIT_OUT_OF_TIME: &str = "the time limit came before the fit had finished; allow more time";

pub(super) fn read(session: &Session) -> Result<Batch, Error> {
    let mut batch = Batch::read(session.document, &session.library)?;
    if batch.save_draws && batch.purpose == Purpose::Fit {
        batch.record.warnings.push("`batch.save_draws` is not used by a batch of fits, which have no draws".to_owned());
    }
    Ok(batch)
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let batch = read(session)?;
    let mut results = Results::new(Task::Batch.command(), &batch.record, batch.seed.0);
    results.inputs.include(&inputs_at_risk(session, &batch));

    let Some(mut rows) = do_jobs(session, &BatchJobs { session, batch: &batch }, &mut results)? else {
        return Ok(results);
    };

    let mut warnings = JobWarnings::default();
    for (job, row) in batch.jobs.iter().zip(&rows) {
        warnings.add(&job.name, &row.input_warnings);
        if row.status != Status::Ok {
            results.distrust([format!("{}: {}: {}", job.name, row.status.word(), row.reason)]);
        }
    }
    results.warn(warnings.finish(&batch));

    let folders: Vec<&str> = results.jobs.iter().map(|job| job.name.as_str()).collect();
    let table = table(&batch, &folders, &rows);
    results.add_tables([(BatchJobs::TABLE, table)]);
    results.digest = tally(&rows);

    results.presentation = shared_presentation(&mut rows);
    let shown: Vec<pages::Job> = batch.jobs.iter().zip(&rows).map(|(job, row)| row.for_report(&job.name)).collect();
    results.set_report(move |context| pages::batch(context, &shown));
    Ok(results)
}

/// The coverage of the first job that converged, and the letter F if all such jobs use it. Intervals of any other
/// coverage are dropped, since one plot holds them all.
fn shared_presentation(rows: &mut [Row]) -> Presentation {
    let mut converged = rows.iter().filter(|row| row.status == Status::Ok);
    let coverage = converged.clone().find_map(|row| row.coverage);
    let rate = converged.all(|row| row.says_f).then_some(RateSymbol::F);

    for row in rows.iter_mut().filter(|row| row.coverage != coverage) {
        row.intervals.clear();
    }
    Presentation { coverage: coverage.map_or(Coverage::USUAL, Coverage), rate, limits: Vec::new() }
}

/// A table of settings may name files that the config does not. They are looked for only where they could be lost:
/// in a folder that holds the results of another command, such as the tables that `simulate` wrote.
fn inputs_at_risk(session: &Session, batch: &Batch) -> InputPaths {
    let mut inputs = InputPaths::default();
    let Some(folder) = &session.request.folder else { return inputs };
    if folder.join(BatchJobs::TABLE).exists() || Inventory::of(folder).is_empty() {
        return inputs;
    }
    for config in batch.jobs.iter().filter_map(|job| batch.config(job, &session.library).ok()) {
        inputs.include(&files_of(&config.record));
    }
    inputs
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Status {
    #[serde(rename = "ok")]
    Ok,
    #[serde(rename = "not converged")]
    NotConverged,
    #[default]
    #[serde(rename = "failed")]
    Failed,
}

impl Status {
    fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::NotConverged => "not converged",
            Self::Failed => "failed",
        }
    }
}

/// What `batch.csv` needs of one job.
#[derive(Default, Serialize, Deserialize)]
struct Row {
    status: Status,
    reason: String,
    rhat_max: Option<f64>,
    ess_min: Option<f64>,
    /// The median or the estimate of each of [`VARIABLES`].
    values: [Option<f64>; VARIABLES.len()],
    /// The limits of B/Bmsy and of U/Umsy, for the report.
    #[serde(default)]
    intervals: Vec<(String, [f64; 2])>,
    #[serde(default)]
    coverage: Option<f64>,
    /// Whether its report would call the rate of fishing F.
    #[serde(default)]
    says_f: bool,
    sampler: String,
    /// How many warnings it has in all.
    warnings: usize,
    /// Those that are about its config and its data, and not about its results.
    #[serde(default)]
    input_warnings: Vec<String>,
}

impl Row {
    fn new(
        config: &Config,
        results: &Results,
        summary: &ExecutiveSummary,
        value: impl Fn(Quantity) -> Option<f64>,
    ) -> Self {
        let manifest = &results.manifest;
        let Coverage(coverage) = summary.coverage;
        let mut intervals = Vec::new();
        for &(quantity, [_, lower, upper]) in &summary.estimates {
            if matches!(quantity, Quantity::BOverBmsy | Quantity::UOverUmsy) && lower.is_finite() && upper.is_finite() {
                intervals.push((quantity.to_string(), [lower, upper]));
            }
        }
        Self {
            intervals,
            coverage: Some(coverage),
            says_f: config.presentation.rate_in(&config.spec.model) == RateSymbol::F,
            status: if manifest.converged { Status::Ok } else { Status::NotConverged },
            reason: manifest.problems.join(" "),
            rhat_max: None,
            ess_min: None,
            values: VARIABLES.map(|quantity| finite(value(quantity))),
            sampler: manifest.sampler.as_ref().map(|facts| facts.method.clone()).unwrap_or_default(),
            warnings: manifest.warnings.len(),
            input_warnings: config.record.warnings.clone(),
        }
    }

    fn for_report(&self, name: &str) -> pages::Job {
        let known =
            VARIABLES.iter().zip(self.values).filter_map(|(quantity, value)| Some((quantity.to_string(), value?)));
        pages::Job {
            name: name.to_owned(),
            status: self.status.word().to_owned(),
            reason: self.reason.clone(),
            medians: known.collect(),
            intervals: self.intervals.clone(),
        }
    }
}

/// JSON has no other numbers.
fn finite(value: Option<f64>) -> Option<f64> {
    value.filter(|value| value.is_finite())
}

struct BatchJobs<'a> {
    session: &'a Session<'a>,
    batch: &'a Batch,
}

impl Jobs for BatchJobs<'_> {
    type Input = Result<Config, Faults>;
    type Summary = Row;

    const HAVE_RESULTS: bool = true;
    const TABLE: &'static str = "batch.csv";

    fn names(&self) -> Vec<String> {
        self.batch.jobs.iter().map(|job| job.name.clone()).collect()
    }

    fn read(&self, number: usize) -> Self::Input {
        self.batch.config(&self.batch.jobs[number], &self.session.library)
    }

    fn stamp(&self, input: &Self::Input) -> String {
        match input {
            Ok(Config { spec, estimation, peels, projection, presentation, record, .. }) => fingerprint(&(
                env!("CARGO_PKG_VERSION"),
                spec,
                peels,
                projection,
                format!("{estimation:?} {presentation:?}"),
                self.batch.save_draws,
                &record.units,
                &record.taken,
                &record.warnings,
            )),
            Err(faults) => fingerprint(&faults.to_string()),
        }
    }

    fn work(&self, input: Self::Input, at_once: usize, timer: &Timer) -> Result<Finished<Row>, Error> {
        let config = match input {
            Ok(config) => config,
            Err(faults) => return Ok(self.failed(&faults.to_string())),
        };
        // Too little memory is no result of the job, and must not be kept as one.
        memory::check_run(&config, at_once)?;
        match self.assess(&config, timer) {
            Ok(finished) => Ok(finished),
            Err(cause) => Ok(self.failed(&format!("{}; {}", cause.problem, cause.remedy))),
        }
    }
}

impl BatchJobs<'_> {
    fn assess(&self, config: &Config, timer: &Timer) -> Result<Finished<Row>, Infeasible> {
        match config.estimation {
            Estimation::Posterior(..) => {
                let (run, results) = run::assess(config, self.batch.save_draws, timer)?;
                let median = |quantity| Some(run.posterior.variable(quantity)?.summary.median());
                let (rhat_max, ess_min) = run.posterior.worst();
                let row = Row {
                    rhat_max: finite(rhat_max),
                    ess_min: finite(ess_min),
                    ..Row::new(config, &results, &run.summary, median)
                };
                Ok(Finished { summary: row, results: Some(results) })
            }
            Estimation::Fit(_) => {
                let fitted = fit::estimate(config, &timer.all_or_nothing());
                if timer.has_run_out() {
                    return Ok(self.failed(FIT_OUT_OF_TIME));
                }
                let (estimated, results) = fitted?;
                let summary = ExecutiveSummary::of_fit(&estimated.fit, config.presentation.coverage);
                let row =
                    Row::new(config, &results, &summary, |quantity| Some(estimated.fit.variable(quantity)?.value));
                Ok(Finished { summary: row, results: Some(results) })
            }
        }
    }

    /// A job that fails still has results, so that they replace any earlier ones that would mislead.
    fn failed(&self, reason: &str) -> Finished<Row> {
        let mut results = Results::new("failed", &self.batch.record, self.batch.seed.0);
        // What the batch took and warned of is about other jobs too.
        results.taken.clear();
        results.manifest.warnings.clear();
        results.distrust([reason.to_owned()]);

        let on_one_line = reason.split_whitespace().collect::<Vec<_>>().join(" ");
        Finished { summary: Row { reason: on_one_line, ..Row::default() }, results: Some(results) }
    }
}

/// The warnings about the inputs of many jobs. One that several jobs share is given once.
#[derive(Default)]
pub(super) struct JobWarnings {
    in_order: Vec<String>,
    jobs_by_warning: HashMap<String, Vec<String>>,
}

impl JobWarnings {
    pub fn add(&mut self, job: &str, warnings: &[String]) {
        for warning in warnings {
            let jobs = self.jobs_by_warning.entry(warning.clone()).or_default();
            if jobs.is_empty() {
                self.in_order.push(warning.clone());
            }
            jobs.push(job.to_owned());
        }
    }

    pub fn finish(mut self, batch: &Batch) -> Vec<String> {
        // The batch has given those about the tables, each after its stock's name.
        let is_given = |warning: &String| batch.record.warnings.iter().any(|given| given.ends_with(warning));
        self.in_order.retain(|warning| !is_given(warning));

        let mut lines = Vec::new();
        for warning in self.in_order.iter().take(SHOWN_WARNINGS) {
            let jobs = &self.jobs_by_warning[warning];
            let whose = if jobs.len() == batch.jobs.len() { "every job".to_owned() } else { wording::jobs(jobs) };
            lines.push(format!("{whose}: {warning}"));
        }
        if self.in_order.len() > SHOWN_WARNINGS {
            let more = self.in_order.len() - SHOWN_WARNINGS;
            lines.push(format!("{more} more warnings about inputs are in the run.json of their jobs"));
        }
        lines
    }
}

fn tally(rows: &[Row]) -> String {
    let count = |status| rows.iter().filter(|row| row.status == status).count();
    format!(
        "{} {}: {} ok, {} not converged, {} failed.\n",
        rows.len(),
        if rows.len() == 1 { "job" } else { "jobs" },
        count(Status::Ok),
        count(Status::NotConverged),
        count(Status::Failed)
    )
}

/// `batch.csv`.
fn table(batch: &Batch, folders: &[&str], rows: &[Row]) -> Frame {
    let numbers: Vec<usize> = (0..rows.len()).collect();
    let mut table = Frame::of(&numbers).text("job", |&job| folders[job]);

    if let Some(by) = &batch.by {
        table = table.text(by, |&job| batch.jobs[job].stock.as_deref().unwrap_or_default());
    }
    let grid_keys = batch.jobs.first().into_iter().flat_map(|job| job.variation.values());
    for (position, (key, _)) in grid_keys.enumerate() {
        let value = |&job: &usize| batch.jobs[job].variation.values().nth(position).map(|(_, value)| value);
        table = table.setting(key, |job| value(job).unwrap_or_default());
    }

    table = table
        .text("status", |&job| rows[job].status.word())
        .text("reason", |&job| &rows[job].reason)
        .optional("rhat_max", |&job| rows[job].rhat_max)
        .optional("ess_min", |&job| rows[job].ess_min);
    for (position, quantity) in VARIABLES.iter().enumerate() {
        table = table.optional(quantity.name(), |&job| rows[job].values[position]);
    }
    table.text("sampler", |&job| &rows[job].sampler).integer("warnings", |&job| rows[job].warnings as i64).finish()
}
