//! How much memory a run takes.

use shoal_assess::spec::Model;
use shoal_io::Fault;
use shoal_io::config::{Config, Estimation};

use super::supply;

/// A need below this is not worth asking the system about.
const TRIFLE_BYTES: u64 = 128 << 20;

/// The advice leaves some of the memory spare, since the estimate is rough.
const ADVISED_SHARE_OF_MEMORY: f64 = 0.8;

/// B, B/K, B/Bmsy, U, U/Umsy and the process deviation.
const COMMON_TRAJECTORIES: usize = 6;
/// A refit keeps B, U, B/Bmsy and U/Umsy.
const REFIT_TRAJECTORIES: usize = 4;
/// The parameters, reference points and measures of status that do not belong to a series.
const COMMON_VARIABLES: usize = 20;
/// A variable's draws are held in the table of all quantities, and again beside their summary. The sampler's proposals
/// and the sorting behind the summaries take as much again.
const BYTES_OF_A_VARIABLE: usize = 32;
/// A projection holds each draw's stock in the last year, and a copy for the scenario under way.
const BYTES_OF_A_PROJECTED_DRAW: usize = 450;

/// Refuses a config whose draws would not fit, when so many runs of it are under way at once.
pub(crate) fn check_run(config: &Config, at_once: usize) -> Result<(), Fault> {
    let Estimation::Posterior(options, peels) = &config.estimation else { return Ok(()) };
    let need = bytes_of_draw(config, *peels) as u64 * (options.chains * options.draws * at_once) as u64;
    if need < TRIFLE_BYTES {
        return Ok(());
    }
    let Some(available) = supply::short_of(need) else { return Ok(()) };

    let affordable_draws = ADVISED_SHARE_OF_MEMORY * options.draws as f64 * available as f64 / need as f64;
    // Whole hundreds read better.
    let advised_draws = affordable_draws as usize / 100 * 100;

    let problem = format!(
        "{} draws need about {} of memory, and {} is available",
        options.chains * options.draws,
        size(need),
        size(available)
    );
    let mut remedy = format!("ask for at most {advised_draws} draws a chain, or give the program more memory");
    if at_once > 1 {
        remedy += &format!("; or use fewer threads, since {at_once} jobs are under way at once");
    }
    Err(Fault::new(&config.record.file, problem, remedy).at("`sampler.draws`"))
}

/// What is held for each draw at the peak of a run. It errs on the high side for a model without process error.
fn bytes_of_draw(config: &Config, peels: Option<usize>) -> usize {
    let spec = &config.spec;
    let years = spec.years() + 1;
    let fleets = spec.fleets.len();
    let observations: usize = spec.indices.iter().map(|index| index.observations.len()).sum();

    // A PROCEAN fleet has a walk of q, its q and its F as trajectories, and a fitted catch.
    let (latents_a_year, trajectories) = match &spec.model {
        Model::Production(..) => (1, COMMON_TRAJECTORIES),
        Model::Procean(_) => (1 + fleets, COMMON_TRAJECTORIES + 1 + 3 * fleets),
        Model::Aspm(_) => (1, COMMON_TRAJECTORIES + 3 + fleets),
        Model::Spict(model) => (3 * model.steps_per_year, COMMON_TRAJECTORIES + 2),
    };
    let point = size_of::<f64>() * latents_a_year * years;
    let variables = BYTES_OF_A_VARIABLE * (COMMON_VARIABLES + 2 * spec.indices.len());
    let posterior = point + variables + size_of::<f32>() * (trajectories * years + observations);

    // The refits share the threads, and each is dropped once it is summarised.
    let refit = point + variables + size_of::<f32>() * REFIT_TRAJECTORIES * years;
    let refits_at_once = peels.map_or(0, |peels| (peels + spec.indices.len()).min(rayon::current_num_threads()));
    let projection = if config.projection.is_some() { BYTES_OF_A_PROJECTED_DRAW } else { 0 };
    posterior + refits_at_once * refit + projection
}

fn size(bytes: u64) -> String {
    let megabytes = bytes as f64 / 1e6;
    if megabytes < 1000.0 { format!("{megabytes:.0} MB") } else { format!("{:.1} GB", megabytes / 1000.0) }
}
