//! The `shoal` program: flags in, folders and a few lines out. All the work is the engine's.

mod args;
mod commands;
mod ending;
mod examples;
mod handouts;
mod many;
mod slurm;
mod terminal;

use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use shoal_engine::{Control, Error, Task};

use args::{Arguments, Command};
use commands::Program;
use ending::Ending;
use terminal::Terminal;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let terminal = Arc::new(Terminal::new(arguments.quiet));

    let ending = execute(&arguments, &terminal).and_then(|ending| terminal.finish().map(|()| ending));
    if let Err(error) = &ending {
        terminal.error(error);
    }
    ending::exit_status(&ending)
}

fn execute(arguments: &Arguments, terminal: &Arc<Terminal>) -> Result<Ending, Error> {
    arguments.pin_instruction_set()?;
    let mut control = Control::default().threads(arguments.threads.map_or(0, usize::from)).listener(terminal.clone());
    if let Some(limit) = arguments.command.time_limit() {
        control = control.time_limit(limit);
    }
    let program = Program { control, terminal };

    match &arguments.command {
        Command::Run(run) => program.run(run),
        Command::Fit(files) => program.fit(files),
        Command::Prior(files) => program.prior(files),
        Command::Check(check) => program.check(check),
        Command::Import(import) => program.import(import),
        Command::Simulate(files) => program.simulate(files),
        Command::Compare(compare) => program.compare(compare),
        Command::Study(flags) => many::execute(&program, Task::Study, flags, arguments),
        Command::Batch(flags) => many::execute(&program, Task::Batch, flags, arguments),
        Command::Init(init) => handouts::init(init, terminal),
        Command::Generate(what) => handouts::generate(what, terminal),
    }
}
