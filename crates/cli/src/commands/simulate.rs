//! `shoal simulate`.

use shoal_io::config::{Document, Library, Simulated, Simulation};
use shoal_io::csv_out::shell_quote;
use shoal_io::{Faults, output};
use shoal_report::pages;

use crate::Ending;
use crate::args::Task;
use crate::terminal::Terminal;
use crate::workspace::Results;

/// Reads an operating model, and simulates it once.
pub fn once(document: &Document, library: &Library) -> Result<(Simulation, Simulated), Faults> {
    super::check::either_purpose(document, |purpose| {
        let simulation = Simulation::read(document, purpose, library)?;
        let simulated = simulation.simulate(simulation.seed.named("data"), library)?;
        Ok((simulation, simulated))
    })
}

pub fn execute(task: &Task, terminal: &Terminal) -> Ending {
    let (mut simulation, simulated) = once(&task.input.open()?, &Library::default())?;
    let depletion = simulated
        .truth
        .trajectories
        .iter()
        .filter(|path| path.name == "B_K")
        .flat_map(|path| path.years.iter().zip(&path.values));
    let collapse = depletion.filter(|(_, share)| **share < 1e-3).map(|(year, _)| {
        format!("the simulated stock collapses by {year}; F is `q` times effort, so lower one of them")
    });
    simulation.record.warnings.extend(collapse.take(1));
    let (out, spec) = (task.output.folder("outputs", &task.input.stem())?, &simulated.config.spec);
    let mut results = Results::new("simulate", &simulation.record, simulation.seed.0);
    results.add(simulation.files(&simulated)?);
    results.add([("truth.csv", output::truth(&simulated.truth))]);
    results.report(task.output.report(), |context| pages::simulation(context, spec, &simulated.truth));
    let place = results.write(&out)?;
    terminal.warn(&simulation.record.warnings);
    let command =
        if matches!(simulated.config.estimation, shoal_io::config::Estimation::Fit(_)) { "fit" } else { "run" };
    let config = shell_quote(&out.join("config.toml").to_string_lossy());
    terminal.say(format_args!(
        "Simulated {} to {}. The true values are in truth.csv.\n{place}\nNext: shoal {command} {config}",
        spec.first_year,
        spec.last_year()
    ));
    Ok(true)
}
