//! `shoal check`.

use serde_json::{Map, Value, json};
use shoal_assess::spec::{Assessment, Index};
use shoal_io::Faults;
use shoal_io::config::{Batch, Config, Document, Library, PriorConfig, Purpose, Record, Sources, Study};
use shoal_io::stored::nested;
use shoal_report::number;

use crate::Ending;
use crate::args::Check;
use crate::terminal::{self, Terminal};

/// What a config is for, and what it holds.
struct Understood {
    command: &'static str,
    record: Record,
    spec: Option<Assessment>,
    note: Option<String>,
}

pub fn execute(check: &Check, terminal: &Terminal) -> Ending {
    let Understood { command, record, spec, note } = understand(&check.input.open()?, terminal)?;
    if check.json {
        let defaults: Vec<&str> =
            record.settings.iter().filter(|setting| setting.is_default).map(|setting| &setting.key[..]).collect();
        let mut json = spec.as_ref().map_or(json!({}), describe);
        let rest = json!({ "command": command, "warnings": record.warnings, "inputs": record.inputs, "config": nested(&record.settings), "defaults": defaults });
        json.as_object_mut().into_iter().zip(rest.as_object()).for_each(|(json, rest)| json.extend(rest.clone()));
        terminal::print(format!("{json:#}\n"));
        return Ok(true);
    }
    terminal.say(format_args!("{}\n\nFiles", record.title));
    record.inputs.iter().for_each(|input| terminal.say(format_args!("  {}: {}", input.file, input.read_as)));
    if let Some(spec) = &spec {
        terminal.say(format_args!("\nCatch, {} to {}", spec.first_year, spec.last_year()));
        let fleet = |fleet: &shoal_assess::spec::Fleet| {
            vec![
                fleet.name.clone(),
                number(fleet.catch.iter().sum()),
                number(fleet.catch.iter().copied().fold(0.0, f64::max)),
                number(fleet.catch[spec.years() - 1]),
            ]
        };
        terminal.table(&["fleet", "total", "largest", "last"], spec.fleets.iter().map(fleet));
        let index = |index: &Index| {
            let (seen, (count, sum, _)) = (&index.observations, totals(index));
            vec![
                index.name.clone(),
                count.to_string(),
                seen[0].year.to_string(),
                seen[count - 1].year.to_string(),
                number(sum / count as f64),
            ]
        };
        if !spec.indices.is_empty() {
            terminal.say("Indices");
            terminal.table(&["index", "values", "from", "to", "mean"], spec.indices.iter().map(index));
        }
    }
    terminal.say("Settings");
    for setting in &record.settings {
        terminal.say(format_args!(
            "  {} = {}{}",
            setting.key,
            setting.value,
            if setting.is_default { "  (default)" } else { "" }
        ));
    }
    terminal.say("");
    terminal.warn(&record.warnings);
    note.into_iter().for_each(|note| terminal.say(note));
    terminal.say(format_args!("The config is ready for `shoal {command}`."));
    Ok(true)
}

/// The number of an index's values, their sum and their mean time.
fn totals(index: &Index) -> (usize, f64, f64) {
    let seen = &index.observations;
    (
        seen.len(),
        seen.iter().map(|seen| seen.value).sum(),
        seen.iter().map(|seen| seen.time()).sum::<f64>() / seen.len() as f64,
    )
}

fn describe(spec: &Assessment) -> Value {
    let index = |index: &Index| {
        let (observations, sum, mean_time) = totals(index);
        (index.name.clone(), json!({ "observations": observations, "sum": sum, "mean_time": mean_time }))
    };
    json!({
        "first_year": spec.first_year,
        "last_year": spec.last_year(),
        "total_catch": spec.total_catch().iter().sum::<f64>(),
        "fleets": spec.fleets.iter().map(|fleet| (fleet.name.clone(), json!(fleet.catch.iter().sum::<f64>()))).collect::<Map<_, _>>(),
        "indices": spec.indices.iter().map(index).collect::<Map<_, _>>(),
    })
}

fn understand(document: &Document, terminal: &Terminal) -> Result<Understood, Faults> {
    let library = &Library::default();
    let plain = |command, record, note| Understood { command, record, spec: None, note };
    if document.has("batch") {
        let mut batch = Batch::read(document, library)?;
        let faults: Vec<_> =
            batch.jobs.iter().filter_map(|job| Some((job, batch.config(job, library).err()?))).collect();
        if let Some((_, first)) = faults.first().filter(|_| faults.len() == batch.jobs.len()) {
            return Err(first.clone());
        }
        let warnings: Vec<String> =
            faults.iter().map(|(job, faults)| format!("job {} will fail: {faults}", job.name)).collect();
        batch.record.warnings.extend(warnings);
        return Ok(plain("batch", batch.record, Some(format!("There are {} jobs.", batch.jobs.len()))));
    }
    if document.has("study") {
        let study = Study::read(document, library)?;
        super::study::try_each_condition(&study, library)?;
        return Ok(plain(
            "study",
            study.record,
            Some(format!("There are {} conditions of {} replicates.", study.conditions.len(), study.replicates)),
        ));
    }
    if document.has("simulate") {
        return super::simulate::once(document, library)
            .map(|(simulation, _)| plain("simulate", simulation.record, None));
    }
    if document.has("life_history") && !document.has("catch") {
        return Ok(plain("prior", PriorConfig::read(document, library)?.record, None));
    }
    let config = either_purpose(document, |purpose| {
        Config::read(document, purpose, Sources::new(library), terminal).map(|config| (purpose, config))
    })?;
    let (command, note) = if config.0 == Purpose::Run {
        ("run", None)
    } else {
        ("fit", Some("The defaults above are those of `fit`; `run` needs priors.".to_owned()))
    };
    Ok(Understood { command, record: config.1.record, spec: Some(config.1.spec), note })
}

/// Reads a config for the command that it seems to be meant for, or else for the other.
pub fn either_purpose<T>(document: &Document, read: impl Fn(Purpose) -> Result<T, Faults>) -> Result<T, Faults> {
    if document.has("fit") {
        let fit = read(Purpose::Fit);
        let meant_for_run =
            document.has("diagnostics") || document.has("sampler.draws") || document.has("sampler.method");
        return if meant_for_run { fit.and(read(Purpose::Run)) } else { fit };
    }
    read(Purpose::Run)
        .or_else(|faults| if document.has_distributions() { Err(faults) } else { read(Purpose::Fit).or(Err(faults)) })
}
