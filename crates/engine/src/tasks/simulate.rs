//! One data set from an operating model, with a config that assesses it.

use shoal_assess::Quantity;
use shoal_assess::simulate::Truth;
use shoal_io::config::{Purpose, Reading, Simulated, Simulation, ignored_keys};
use shoal_io::results;
use shoal_report::pages;

use super::purpose::read_for_either;
use crate::error::Error;
use crate::results::Results;
use crate::session::Session;
use crate::task::Task;

/// A stock below this share of K gives data that no assessment is meant for.
const COLLAPSED: f64 = 1e-3;

/// An operating model, and one data set of it.
pub(super) struct Sample {
    pub simulation: Simulation,
    simulated: Simulated,
    /// How the data will be assessed.
    purpose: Purpose,
}

/// Some faults of the config that assesses the data show only once there are data, so reading includes simulating.
pub(super) fn read(session: &Session) -> Result<Sample, Error> {
    let (purpose, (mut simulation, simulated)) = read_for_either(session.document, |purpose| {
        let simulation = Simulation::read(session.document, purpose, &session.library)?;
        let simulated = simulation.simulate(simulation.seed.named("data"), &session.library)?;
        Ok((simulation, simulated))
    })?;
    simulation.record.warnings.extend(ignored_keys(session.document, Reading::Simulate));
    simulation.record.warnings.extend(collapse(&simulated.truth));
    Ok(Sample { simulation, simulated, purpose })
}

pub(crate) fn execute(session: &Session) -> Result<Results, Error> {
    let Sample { simulation, simulated, purpose } = read(session)?;
    session.start_work(&simulation.record)?;

    let mut results = Results::new(Task::Simulate.command(), &simulation.record, simulation.seed.0);
    results.next_task = Some(Task::of_purpose(purpose));
    results.add_bytes(simulation.files(&simulated)?);
    results.add_tables([("truth.csv", results::truth(&simulated.truth))]);

    let spec = &simulated.config.spec;
    results.digest =
        format!("Simulated {} to {}. The true values are in truth.csv.\n", spec.first_year, spec.last_year());
    results.set_report(move |context| pages::simulation(context, &simulated.config.spec, &simulated.truth));
    Ok(results)
}

fn collapse(truth: &Truth) -> Option<String> {
    let depletion = truth.trajectories.iter().find(|trajectory| trajectory.name == Quantity::Depletion)?;
    let first_collapsed = depletion.values.iter().position(|&share| share < COLLAPSED)?;
    let year = depletion.years[first_collapsed];
    Some(format!("the simulated stock collapses by {year}; F is `q` times effort, so lower one of them"))
}
