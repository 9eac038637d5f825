//! Turns the flags of a command into a request, and its outcome into a folder and a few lines.

use std::path::{Path, PathBuf};

use shoal_engine::{Control, Error, Outcome, Report, Request, Task, execute};
use shoal_io::console::{ascii_json, path_word};

use crate::args::{Check, Compare, Import, InputAndOutput, Output, Run};
use crate::ending::Ending;
use crate::terminal::Terminal;

/// A batch may have a problem for each of thousands of jobs, and its table lists them all.
const SHOWN_PROBLEMS: usize = 10;

pub struct Program<'a> {
    pub control: Control,
    pub terminal: &'a Terminal,
}

impl Program<'_> {
    pub fn run(&self, run: &Run) -> Result<Ending, Error> {
        let InputAndOutput { input, output } = &run.files;
        let task = if run.prior_only { Task::PriorOnly } else { Task::Run };
        let request = Request::new(task, input.config()?).save_states(run.save_states);
        let folder = output.folder("outputs", &input.stem());

        let outcome = self.produce(request, output, &folder)?;
        Ok(self.conclude(&outcome, output, &folder))
    }

    pub fn fit(&self, InputAndOutput { input, output }: &InputAndOutput) -> Result<Ending, Error> {
        let folder = output.folder("outputs", &format!("{}-fit", input.stem()));
        let outcome = self.produce(Request::new(Task::Fit, input.config()?), output, &folder)?;
        Ok(self.conclude(&outcome, output, &folder))
    }

    pub fn prior(&self, InputAndOutput { input, output }: &InputAndOutput) -> Result<Ending, Error> {
        let folder = output.folder("priors", &input.stem());
        let outcome = self.produce(Request::new(Task::Prior, input.config()?), output, &folder)?;

        // A backslash would start an escape in TOML.
        let path = folder.join("prior.toml").display().to_string().replace('\\', "/");
        self.terminal.say(format_args!(
            "Use it under [priors] as r_m = {{ file = {path:?} }}, with the path taken from the config's folder."
        ));
        Ok(self.conclude(&outcome, output, &folder))
    }

    pub fn simulate(&self, InputAndOutput { input, output }: &InputAndOutput) -> Result<Ending, Error> {
        let folder = output.folder("outputs", &input.stem());
        let outcome = self.produce(Request::new(Task::Simulate, input.config()?), output, &folder)?;
        let ending = self.conclude(&outcome, output, &folder);
        self.say_next_step(&outcome, &folder);
        Ok(ending)
    }

    pub fn compare(&self, compare: &Compare) -> Result<Ending, Error> {
        let mut runs = Vec::new();
        for path in &compare.runs {
            runs.push((name_among(path, &compare.runs), Outcome::read(path)?));
        }
        let mut request = Request::compare(runs).weights(compare.weights.clone());
        if let Some(seed) = compare.seed {
            request = request.pool_seed(seed);
        }

        let folder = compare.output.folder("outputs", "compare");
        let outcome = self.produce(request, &compare.output, &folder)?;
        Ok(self.conclude(&outcome, &compare.output, &folder))
    }

    pub fn check(&self, check: &Check) -> Result<Ending, Error> {
        let outcome = execute(&Request::new(Task::Check, check.input.config()?), &self.control)?;
        if check.json {
            self.terminal.print(ascii_json(&format!("{:#}\n", outcome.record())));
        } else {
            self.terminal.show(&outcome);
            self.terminal.warn(outcome.warnings());
        }
        Ok(Ending::Done)
    }

    pub fn import(&self, import: &Import) -> Result<Ending, Error> {
        let request = match &import.id_file {
            Some(id_file) => Request::import_cmsy(&import.file, id_file),
            None => Request::import(&import.file),
        };
        let outcome = execute(&request, &self.control)?;
        let folder = import.out.clone().unwrap_or_else(|| import.file.file_stem().unwrap_or_default().into());
        outcome.write(&folder, Report::NONE)?;

        self.terminal.warn(outcome.warnings());
        self.terminal.say(format_args!("Wrote {}.", folder.display()));
        self.say_next_step(&outcome, &folder);
        Ok(Ending::Done)
    }

    /// Does the work, and writes and shows its results.
    fn produce(&self, request: Request, output: &Output, folder: &Path) -> Result<Outcome, Error> {
        let outcome = execute(&request.folder(folder), &self.control)?;
        self.publish(&outcome, output, folder)?;
        Ok(outcome)
    }

    /// Nothing is shown of results that could not be written.
    pub fn publish(&self, outcome: &Outcome, output: &Output, folder: &Path) -> Result<(), Error> {
        outcome.write(folder, output.report())?;
        self.terminal.warn(outcome.warnings());
        self.terminal.show(outcome);
        Ok(())
    }

    /// Says where the results are and, last of all, why they must not be used.
    pub fn conclude(&self, outcome: &Outcome, output: &Output, folder: &Path) -> Ending {
        if output.report() == Report::NONE {
            self.terminal.say(format_args!("Tables: {}", folder.display()));
        } else {
            self.terminal.say(format_args!("Report: {}", folder.join("report.html").display()));
        }
        if output.docx {
            self.terminal.say(format_args!("For Word: {}", folder.join("report.docx").display()));
        }

        let problems = outcome.problems();
        let (shown, others) = problems.split_at(problems.len().min(SHOWN_PROBLEMS));
        self.terminal.warn(shown);
        if !others.is_empty() {
            self.terminal.warn(&[format!("{} more problems are listed in run.json", others.len())]);
        }
        if outcome.converged() { Ending::Done } else { Ending::NotConverged }
    }

    fn say_next_step(&self, outcome: &Outcome, folder: &Path) {
        if let Some(task) = outcome.next_task() {
            let config = path_word(&folder.join("config.toml"));
            self.terminal.say(format_args!("Next: shoal {} {config}", task.command()));
        }
    }
}

/// A folder's own name, or its whole path if another has that name too.
fn name_among(folder: &Path, all: &[PathBuf]) -> String {
    let namesakes = all.iter().filter(|other| other.file_name() == folder.file_name()).count();
    match folder.file_name() {
        Some(name) if namesakes == 1 => name.to_string_lossy().into_owned(),
        _ => folder.display().to_string(),
    }
}
