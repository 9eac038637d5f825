//! The config of `shoal prior`.

use shoal_priors::{LifeHistory, PriorDraws};
use shoal_sampler::Progress;

use super::document::Document;
use super::keys::root;
use super::library::{Library, Sources};
use super::record::Record;
use super::section::Reader;
use super::{estimation, life_history};
use crate::{Fault, Faults};

/// The draws that fail lie in the inputs' tails. Above this share, leaving them out cuts into the inputs' 95% ranges.
const MANY_FAILURES: f64 = 0.05;

/// A checked and complete config of `shoal prior`.
#[derive(Clone, Debug)]
pub struct PriorConfig {
    /// What was read, and every default that was used.
    pub record: Record,
    /// The biology and the fleets, with the distribution of each uncertain input.
    pub life: LifeHistory,
    /// How the prior is built.
    pub options: shoal_priors::Options,
}

impl PriorConfig {
    /// Reads a config and its tables.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let life = life_history::for_prior(&reader.root());
        let options = estimation::prior(&reader.root());

        let tables = [root::LIFE_HISTORY.name, root::PRIOR.name];
        let (record, life) = reader.finish(&tables, "this life history and method", life)?;
        Ok(Self { record, life, options })
    }

    /// Draws the prior. Failed draws become warnings in the record.
    pub fn build(&mut self, progress: &dyn Progress) -> Result<PriorDraws, Faults> {
        let draws = shoal_priors::build(&self.life, &self.options, progress).map_err(|cause| {
            let remedy =
                "narrow the inputs under `[life_history]`; a lower steepness or younger selectivity gives yield a peak";
            Fault::new(&self.record.file, format!("too few draws gave a prior: {cause}"), remedy)
        })?;

        let are_many = draws.failed_share() > MANY_FAILURES;
        let consequence = if are_many { "; so many that the prior no longer follows its inputs" } else { "" };
        let asked = self.options.draws;
        for (cause, count) in &draws.failures {
            let warning = format!("{count} of {asked} life-history draws were left out because {cause}{consequence}");
            self.record.warnings.push(warning);
        }
        Ok(draws)
    }
}
