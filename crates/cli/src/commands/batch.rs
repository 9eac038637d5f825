//! `shoal batch`.

use std::path::Path;

use serde::{Deserialize, Serialize};
use shoal_assess::Infeasible;
use shoal_io::config::{Batch, Config, Estimation, Library};
use shoal_io::csv_out::CsvWriter;
use shoal_io::stored::fingerprint;
use shoal_report::pages;
use shoal_sampler::Silent;

use super::run::Keep;
use crate::args::Many;
use crate::terminal::Terminal;
use crate::workspace::Results;
use crate::{Ending, jobs};

/// The variables of `batch.csv`.
const COLUMNS: [&str; 14] = [
    "r",
    "K",
    "m",
    "MSY",
    "Bmsy",
    "Umsy",
    "Bmsy_K",
    "MSY_K",
    "B_current",
    "U_current",
    "B_K",
    "B_Bmsy",
    "U_Umsy",
    "catch_at_Umsy",
];

/// What is kept of one job.
#[derive(Default, Serialize, Deserialize)]
struct Row {
    status: String,
    reason: String,
    rhat_max: Option<f64>,
    ess_min: Option<f64>,
    values: [Option<f64>; COLUMNS.len()],
    sampler: String,
    warnings: usize,
}

impl Row {
    fn failed(reason: &str) -> Self {
        Self {
            status: "failed".to_owned(),
            reason: reason.split_whitespace().collect::<Vec<_>>().join(" "),
            ..Self::default()
        }
    }

    fn new(results: &Results, value: impl Fn(&str) -> Option<f64>) -> Self {
        let manifest = &results.manifest;
        Self {
            status: if manifest.converged { "ok" } else { "not converged" }.to_owned(),
            reason: manifest.problems.join(" "),
            values: COLUMNS.map(|name| value(name).filter(|value| value.is_finite())),
            sampler: manifest.sampler.as_ref().map(|facts| facts.method.clone()).unwrap_or_default(),
            warnings: manifest.warnings.len(),
            ..Self::default()
        }
    }
}

fn assess(config: &Config, draws: bool) -> Result<(Row, Results), Infeasible> {
    match &config.estimation {
        Estimation::Posterior(options, peels) => {
            let run =
                super::run::assess(config, (options, *peels), Keep { draws, states: false, report: None }, &Silent)?;
            let (row, worst) = (
                Row::new(&run.results, |name| Some(run.posterior.variable(name)?.summary.median())),
                run.posterior.worst(),
            );
            let [rhat_max, ess_min] = [worst.0, worst.1].map(|value| value.filter(|value| value.is_finite()));
            Ok((Row { rhat_max, ess_min, ..row }, run.results))
        }
        Estimation::Fit(options) => {
            let done = super::fit::estimate(config, options, None, &Silent)?;
            Ok((Row::new(&done.results, |name| Some(done.fit.variable(name)?.value)), done.results))
        }
    }
}

pub fn execute(many: &Many, terminal: &Terminal) -> Ending {
    let (input, library) = (&many.task.input, &Library::default());
    let batch = Batch::read(&input.open()?, library)?;
    let out = many.task.output.out.clone().unwrap_or_else(|| Path::new("outputs").join(input.stem()));
    terminal.warn(&batch.record.warnings);
    let names: Vec<String> = batch.jobs.iter().map(|job| job.name.clone()).collect();
    let rows = jobs::run_all(("batch", many, &out), &names, terminal, |number, slot| {
        let config = batch.config(&batch.jobs[number], library);
        let stamp = match &config {
            Ok(Config { spec, estimation, projection, record, .. }) => fingerprint(&(
                env!("CARGO_PKG_VERSION"),
                spec,
                projection,
                format!("{estimation:?}"),
                batch.save_draws,
                &record.units,
                &record.warnings,
            )),
            Err(faults) => fingerprint(&faults.to_string()),
        };
        slot.result(&stamp, |file| {
            let attempt = config.map_err(|faults| faults.to_string());
            let attempt = attempt.and_then(|config| {
                assess(&config, batch.save_draws).map_err(|error| format!("{}; {}", error.problem, error.remedy))
            });
            // A job that fails still replaces its folder, so that no earlier result is left to mislead.
            let (row, mut results) = attempt.unwrap_or_else(|reason| {
                let mut results = Results::new("failed", &batch.record, batch.seed.0);
                results.distrust(vec![reason.clone()]);
                (Row::failed(&reason), results)
            });
            results.add([file(&row)]);
            results.write(slot.folder)?;
            Ok(row)
        })
    })?;
    let Some(rows) = rows else { return Ok(true) };
    let count = |status: &str| rows.iter().filter(|row| row.status == status).count();
    let tally = format!(
        "{} jobs: {} ok, {} not converged, {} failed.",
        rows.len(),
        count("ok"),
        count("not converged"),
        count("failed")
    );
    let troubled: Vec<String> = names
        .iter()
        .zip(&rows)
        .filter(|(_, row)| row.status != "ok")
        .map(|(name, row)| format!("{name}: {}: {}", row.status, row.reason))
        .collect();
    let mut results = Results::new("batch", &batch.record, batch.seed.0);
    results.distrust(troubled.clone());
    results.add([("batch.csv", table(&batch, &rows))]);
    results.report(many.task.output.report(), |context| {
        let job = |(name, row): (&String, &Row)| pages::Job {
            name: name.clone(),
            status: row.status.clone(),
            reason: row.reason.clone(),
            medians: COLUMNS
                .iter()
                .zip(row.values)
                .filter_map(|(&name, value)| Some((name.to_owned(), value?)))
                .collect(),
        };
        pages::batch(context, &names.iter().zip(&rows).map(job).collect::<Vec<_>>())
    });
    let place = results.write(&out)?;
    terminal.warn(&troubled[..troubled.len().min(10)]);
    terminal.say(format_args!("{tally}\n{place}"));
    Ok(troubled.is_empty())
}

fn table(batch: &Batch, rows: &[Row]) -> Vec<u8> {
    let keys = batch.jobs.first().into_iter().flat_map(|job| job.variation.values().map(|(key, _)| key));
    let header =
        ["job"].into_iter().chain(batch.by.as_deref()).chain(keys).chain(["status", "reason", "rhat_max", "ess_min"]);
    let mut csv = CsvWriter::new(header.chain(COLUMNS).chain(["sampler", "warnings"]));
    let folders = shoal_io::csv_out::file_stems(&batch.jobs.iter().map(|job| job.name.clone()).collect::<Vec<_>>());
    for ((job, row), folder) in batch.jobs.iter().zip(rows).zip(folders) {
        job.stock.iter().fold(csv.text(&folder), |csv, stock| csv.text(stock));
        job.variation.values().fold(&mut csv, |csv, (_, value)| csv.value(&value)).text(&row.status).text(&row.reason);
        [row.rhat_max, row.ess_min]
            .into_iter()
            .chain(row.values)
            .fold(&mut csv, CsvWriter::optional)
            .text(&row.sampler)
            .integer(row.warnings as i64)
            .end_row();
    }
    csv.finish()
}
