//! The `shoal` program: flags in, folders and a few lines out. It knows no mathematics.
#![allow(deprecated)]

mod args;
mod commands;
mod examples;
mod jobs;
mod slurm;
mod terminal;
mod wording;
mod workspace;

use std::process::ExitCode;

use clap::Parser;
use shoal_io::{Fault, Faults, FolderError};

use args::{Arguments, Command};

/// Why a command stopped.
#[derive(Debug, thiserror::Error)]
enum Failure {
    /// The user can mend it.
    #[error(transparent)]
    Input(#[from] Faults),
    /// Anything else.
    #[error("{0}")]
    System(String),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Input(fault.into())
    }
}

impl From<FolderError> for Failure {
    fn from(error: FolderError) -> Self {
        match error {
            FolderError::Refused(fault) => fault.into(),
            other => Self::System(other.to_string()),
        }
    }
}

/// Whether the outputs may be used, or why there are none.
type Ending = Result<bool, Failure>;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match execute(&arguments) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(3),
        Err(failure) => {
            terminal::error(&failure);
            ExitCode::from(if matches!(failure, Failure::Input(_)) { 2 } else { 1 })
        }
    }
}

fn execute(arguments: &Arguments) -> Ending {
    arguments.pin_instruction_set()?;
    let terminal = terminal::Terminal::new(arguments.quiet);
    jobs::pool(arguments.threads.map_or(0, usize::from))?.install(|| match &arguments.command {
        Command::Run(run) => commands::run::execute(run, &terminal),
        Command::Fit(fit) => commands::fit::execute(fit, &terminal),
        Command::Prior(prior) => commands::prior::execute(prior, &terminal),
        Command::Check(check) => commands::check::execute(check, &terminal),
        Command::Init(init) => commands::files::init(init, &terminal),
        Command::Import(import) => commands::files::import(import, &terminal),
        Command::Simulate(simulate) => commands::simulate::execute(simulate, &terminal),
        Command::Study(study) => commands::study::execute(study, &terminal),
        Command::Batch(batch) => commands::batch::execute(batch, &terminal),
        Command::Compare(compare) => commands::compare::execute(compare, &terminal),
        Command::Generate(what) => commands::files::generate(what),
    })
}
