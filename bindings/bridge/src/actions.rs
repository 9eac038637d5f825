//! All that the packages can ask for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use shoal_engine::{Control, Error, Fault, Frame, Outcome, Report, Request, execute};
use shoal_io::write_atomically;

use crate::archive::{Archive, Opened, remember};
use crate::config::Frames;
use crate::export::{CONFIG_FILE, write_config};
use crate::recipe::Recipe;
use crate::result::{self, Origin};
use crate::value::{Value, bad_argument};

/// More than any machine has cores, and few enough that a slip does not exhaust the memory.
const MOST_THREADS: u64 = 1024;

/// The largest whole number that R holds exactly.
const LARGEST_SEED: u64 = 1 << 53;

pub(crate) fn perform(action: &str, arguments: &Value, control: Control) -> Result<Value, Error> {
    let control = control.threads(arguments.count("threads", MOST_THREADS)?.unwrap_or(0) as usize);
    let here = std::env::current_dir().map_err(|error| Error::System(format!("no working folder: {error}")))?;
    let archive = || Archive::new(arguments.get("x"), "x");

    match action {
        "read" => read(&arguments.path("dir")?, &here),
        "write" => write(archive()?, arguments, &control),
        "report" => report(archive()?, &arguments.path("path")?, &control),
        "log_likelihood" => of_observations(archive()?.open()?.outcome.log_likelihood()?),
        "replicates" => of_observations(archive()?.open()?.outcome.replicates()?),
        "write_config" => Ok(path_value(&write_config(arguments.get("config"), &arguments.path("dir")?, &here)?)),
        "import" => import(arguments, &control),
        command => carry_out(command, arguments, &here, control),
    }
}

fn carry_out(command: &str, arguments: &Value, here: &Path, mut control: Control) -> Result<Value, Error> {
    if let Some(limit) = time_limit(arguments)? {
        control = control.time_limit(limit);
    }
    let dir = if *arguments.get("dir") == Value::Null { None } else { Some(arguments.path("dir")?) };

    let (mut recipe, _members) = prepare(command, arguments, here)?;
    if let Some(dir) = &dir {
        recipe.request = recipe.request.folder(dir);
    }
    let outcome = execute(&recipe.request, &control)?;
    if let Some(dir) = &dir {
        outcome.write(dir, Report::HTML)?;
    }

    let origin = Origin {
        id: Some(remember(&outcome)),
        given: recipe.given.as_ref(),
        frames: &recipe.frames,
        config_folder: &recipe.folder,
        working_folder: here,
    };
    result::to_value(&outcome, &origin)
}

fn time_limit(arguments: &Value) -> Result<Option<Duration>, Fault> {
    let value = arguments.get("time_limit");
    if *value == Value::Null {
        return Ok(None);
    }
    match value.as_number() {
        // More seconds than a clock can count are no limit.
        Some(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).ok()),
        _ => Err(bad_argument("time_limit", "this must be a number of seconds above 0", "or leave it out")),
    }
}

/// A comparison also gives its members, whose folders must last until it is done.
fn prepare(command: &str, arguments: &Value, here: &Path) -> Result<(Recipe, Vec<Opened>), Error> {
    if command != "compare" {
        return Ok((Recipe::read(command, arguments, here)?, Vec::new()));
    }

    let mut members = Vec::new();
    let mut named = Vec::new();
    for (name, run) in arguments.get("runs").entries() {
        let member = match run {
            Value::Text(dir) => Outcome::read(here.join(dir))?.into(),
            _ => Archive::new(run, name)?.open()?,
        };
        named.push((name, member.outcome.clone()));
        members.push(member);
    }

    let weights: Option<Vec<f64>> = arguments.get("weights").items().iter().map(Value::as_number).collect();
    let are_valid = |weights: &Vec<f64>| {
        weights.is_empty() || (weights.len() == named.len() && weights.iter().all(|&weight| weight > 0.0))
    };
    let weights = weights.filter(are_valid).ok_or_else(|| {
        bad_argument("weights", format!("this must be {} numbers above 0", named.len()), "give one for each result")
    })?;

    let mut request = Request::compare(named).weights(weights);
    if let Some(seed) = arguments.count("seed", LARGEST_SEED)? {
        request = request.pool_seed(seed);
    }
    Ok((Recipe { request, given: None, frames: Frames::default(), folder: here.to_owned() }, members))
}

fn read(dir: &Path, here: &Path) -> Result<Value, Error> {
    let outcome = Outcome::read(dir)?;

    // The record names the config as the program was given it, and the config's paths start beside it.
    let record = outcome.record();
    let first_input = &record["inputs"][0];
    let config_file = first_input["file"].as_str().filter(|_| first_input["read_as"] == "config");
    let config_folder = config_file.and_then(|file| Path::new(file).parent()).map_or_else(PathBuf::new, Path::to_owned);

    let origin = Origin {
        id: None,
        given: None,
        frames: &Frames::default(),
        config_folder: &config_folder,
        working_folder: here,
    };
    result::to_value(&outcome, &origin)
}

fn write(archive: Archive, arguments: &Value, control: &Control) -> Result<Value, Error> {
    let dir = arguments.path("dir")?;
    let html = if arguments.switch("report")? { Report::HTML } else { Report::NONE };
    let wants_docx = arguments.switch("docx")?;
    let report = html.docx(wants_docx);

    let opened = if report == Report::NONE { archive.open()? } else { with_report(archive, control)? };
    if wants_docx && archive.request().is_none() && opened.outcome.docx()?.is_none() {
        return Err(no_report().into());
    }
    opened.outcome.write(&dir, report)?;
    Ok(path_value(&dir))
}

fn report(archive: Archive, path: &Path, control: &Control) -> Result<Value, Error> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let bytes = match ending.as_str() {
        "html" | "htm" => with_report(archive, control)?.outcome.report()?.map(String::into_bytes),
        "docx" => with_report(archive, control)?.outcome.docx()?,
        _ => return Err(bad_argument("path", "this names no kind of report", "end it in .html or .docx").into()),
    };
    write_atomically(path, &bytes.ok_or_else(no_report)?)?;
    Ok(path_value(path))
}

/// An outcome that has a report, if the result can have one.
fn with_report(archive: Archive, control: &Control) -> Result<Opened, Error> {
    if let Some(outcome) = archive.recent() {
        return Ok(outcome.into());
    }
    let Some((command, arguments)) = archive.request() else { return archive.open() };

    let (recipe, _members) = prepare(command, arguments, archive.working_folder())?;
    let outcome = execute(&recipe.request, control)?;
    if !archive.matches(&outcome)? {
        let problem = "its report needs the work to be done again, and that gives other numbers: \
                       a file or shoal's version has changed, or the time ran out";
        return Err(bad_argument("x", problem, "run it again, or write its tables without the report").into());
    }
    Ok(outcome.into())
}

fn no_report() -> Fault {
    bad_argument("x", "this came from a folder or a batch that has no such report", "run its config again")
}

fn of_observations(table: Option<Frame>) -> Result<Value, Error> {
    let remedy = "give the result of a run that kept its draws";
    Ok(Value::Frame(table.ok_or_else(|| bad_argument("x", "this has no posterior draws", remedy))?))
}

fn import(arguments: &Value, control: &Control) -> Result<Value, Error> {
    let dir = arguments.path("dir")?;
    let outcome = execute(&Request::import(arguments.path("file")?), control)?;
    outcome.write(&dir, Report::NONE)?;

    let config = outcome.file_names().into_iter().find(|name| name.ends_with(".toml")).unwrap_or(CONFIG_FILE);
    Ok(Value::table([("path", path_value(&dir.join(config))), ("warnings", Value::texts(outcome.warnings()))]))
}

fn path_value(path: &Path) -> Value {
    Value::Text(path.display().to_string())
}
