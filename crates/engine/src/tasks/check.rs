//! Reads a config and its tables, and says what was understood.

use serde_json::{Map, Value as Json, json};
use shoal_assess::spec::{Assessment, Index};
use shoal_io::config::{Batch, Config, Purpose, Record, Sources};
use shoal_report::number;

use super::purpose::read_for_either;
use super::{batch, prior, simulate, study};
use crate::digest::Digest;
use crate::error::Error;
use crate::results::{Layout, Results};
use crate::session::Session;
use crate::task::Task;

/// What a config is for, and what it holds.
struct Understood {
    task: Task,
    record: Record,
    /// For a run or a fit.
    spec: Option<Assessment>,
    note: Option<String>,
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let understood = understand(session)?;
    session.watch.may_go_on()?;

    let mut results = Results::new(Task::Check.command(), &understood.record, 0);
    results.layout = Layout::Description(description(&understood, &results));
    results.next_task = Some(understood.task);
    results.digest = digest(&understood);
    Ok(results)
}

/// The tables of a config tell which task it is for.
fn understand(session: &Session) -> Result<Understood, Error> {
    let document = session.document;
    let without_spec = |task, record, note| Ok(Understood { task, record, spec: None, note });

    if document.has("batch") {
        let batch = batch::read(session)?;
        let note = format!("There are {} jobs.", batch.jobs.len());
        return without_spec(Task::Batch, with_every_job_read(session, batch)?, Some(note));
    }
    if document.has("study") {
        let study = study::Design::read(session)?.study;
        let note = format!("There are {} conditions of {} replicates.", study.conditions.len(), study.replicates);
        return without_spec(Task::Study, study.record, Some(note));
    }
    if document.has("simulate") {
        return without_spec(Task::Simulate, simulate::read(session)?.simulation.record, None);
    }
    if document.has("life_history") && !document.has("catch") {
        return without_spec(Task::Prior, prior::read(session)?.record, None);
    }

    let read = |purpose| Config::read(document, purpose, Sources::new(&session.library), session.watch);
    let (purpose, config) = read_for_either(document, read)?;
    let note =
        (purpose == Purpose::Fit).then(|| "The defaults above are those of `fit`; `run` needs priors.".to_owned());
    Ok(Understood { task: Task::of_purpose(purpose), record: config.record, spec: Some(config.spec), note })
}

/// The record of a batch, with a warning for each job that will fail. If all will, the fault is the config's.
fn with_every_job_read(session: &Session, batch: Batch) -> Result<Record, Error> {
    let mut failures = Vec::new();
    let mut warnings = batch::JobWarnings::default();
    for job in &batch.jobs {
        session.watch.may_go_on()?;
        match batch.config(job, &session.library) {
            Ok(config) => warnings.add(&job.name, &config.record.warnings),
            Err(faults) => failures.push((&job.name, faults)),
        }
    }
    if failures.len() == batch.jobs.len()
        && let Some((_, faults)) = failures.first()
    {
        return Err(faults.clone().into());
    }

    let mut record = batch.record.clone();
    record.warnings.extend(failures.iter().map(|(job, faults)| format!("job {job} will fail: {faults}")));
    record.warnings.extend(warnings.finish(&batch));
    Ok(record)
}

/// What `check --json` prints.
fn description(understood: &Understood, results: &Results) -> Json {
    let manifest = &results.manifest;
    let mut description = understood.spec.as_ref().map_or(json!({}), describe_data);
    description["command"] = json!(understood.task.command());
    description["taken"] = json!(results.taken);
    description["warnings"] = json!(manifest.warnings);
    description["inputs"] = json!(manifest.inputs);
    description["config"] = json!(manifest.config);
    description["defaults"] = json!(manifest.defaults);
    description
}

fn describe_data(spec: &Assessment) -> Json {
    let mut fleets = Map::new();
    for fleet in &spec.fleets {
        fleets.insert(fleet.name.clone(), json!(fleet.catch.iter().sum::<f64>()));
    }

    let mut indices = Map::new();
    for index in &spec.indices {
        let count = index.observations.len();
        let mean_time = index.observations.iter().map(|seen| seen.time()).sum::<f64>() / count as f64;
        indices.insert(index.name.clone(), json!({ "observations": count, "sum": sum(index), "mean_time": mean_time }));
    }

    json!({
        "first_year": spec.first_year,
        "last_year": spec.last_year(),
        "total_catch": spec.total_catch().iter().sum::<f64>(),
        "fleets": fleets,
        "indices": indices,
    })
}

fn sum(index: &Index) -> f64 {
    index.observations.iter().map(|seen| seen.value).sum()
}

fn digest(understood: &Understood) -> String {
    let record = &understood.record;
    let mut digest = Digest::default();
    digest.heading(&record.title);
    if !record.taken.is_empty() {
        digest.heading(format_args!("Taken: {}", record.taken));
    }

    digest.line("Files");
    for input in &record.inputs {
        digest.line(format_args!("  {}: {}", input.file, input.read_as));
    }
    digest.line("");
    if let Some(spec) = &understood.spec {
        list_data(&mut digest, spec);
    }

    digest.line("Settings");
    for setting in &record.settings {
        let mark = match setting.is_default {
            true if record.set_by_preset().any(|set| set.key == setting.key) => "  (preset)",
            true => "  (default)",
            false => "",
        };
        digest.line(format_args!("  {} = {}{mark}", setting.key, setting.value));
    }
    digest.line("");

    if let Some(note) = &understood.note {
        digest.line(note);
    }
    digest.line(format_args!("The config is ready for `shoal {}`.", understood.task.command()));
    digest.finish()
}

fn list_data(digest: &mut Digest, spec: &Assessment) {
    digest.line(format_args!("Catch, {} to {}", spec.first_year, spec.last_year()));
    let fleets = spec.fleets.iter().map(|fleet| {
        let total = fleet.catch.iter().sum();
        let largest = fleet.catch.iter().copied().fold(0.0, f64::max);
        vec![fleet.name.clone(), number(total), number(largest), number(fleet.catch[spec.years() - 1])]
    });
    digest.table(&["fleet", "total", "largest", "last"], fleets);

    if spec.indices.is_empty() {
        return;
    }
    digest.line("Indices");
    let indices = spec.indices.iter().map(|index| {
        let count = index.observations.len();
        let [first, last] = [0, count - 1].map(|position| index.observations[position].year.to_string());
        vec![index.name.clone(), count.to_string(), first, last, number(sum(index) / count as f64)]
    });
    digest.table(&["index", "values", "from", "to", "mean"], indices);
}
