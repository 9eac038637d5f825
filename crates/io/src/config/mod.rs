//! Configs. A [`Document`] mirrors the TOML; a [`Config`] is checked and complete, and is all that the engine sees.
//!
//! Reading never stops at the first fault. Every key that is read is recorded with its value or its default, and a key
//! that nothing reads is refused, so no option is ever ignored.

mod advice;
mod age_table;
mod assign;
mod batch;
mod catch;
mod distribution;
mod document;
mod estimation;
mod ignored;
mod index;
mod key;
mod keys;
mod kinds;
mod library;
mod life_history;
mod model;
mod node;
mod opening;
mod parameter;
mod pass;
mod priors;
mod record;
mod rules;
mod schema;
mod section;
mod selectivity;
mod simulation;
mod syntax;
mod taken;
mod untyped;
mod variation;
mod yearly_file;

use shoal_assess::projection::Plan;
use shoal_assess::spec::{Assessment, Specification};
use shoal_priors::{JointPrior, LifeHistory};
use shoal_sampler::Progress;

use crate::Faults;
pub use batch::{Batch, Job};
pub use document::Document;
pub use ignored::{Reading, ignored_keys};
pub use library::{Library, Sources};
pub use record::{InputFile, Record, Setting};
pub use schema::json_schema;
use section::Reader;
pub use simulation::{Simulated, Simulation, Study};
pub use variation::Variation;

/// The command that a config is read for. Defaults differ between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// `shoal run`
    Run,
    /// `shoal fit`
    Fit,
}

/// How the model is estimated.
#[derive(Clone, Debug)]
pub enum Estimation {
    /// By its posterior, with the number of peels if `[diagnostics]` is there.
    Posterior(shoal_sampler::Options, Option<usize>),
    /// By a point estimate.
    Fit(shoal_assess::fit::Options),
}

/// A checked and complete assessment.
#[derive(Clone, Debug)]
pub struct Config {
    /// What was read, and every default that was used.
    pub record: Record,
    /// The data, the model and the priors.
    pub spec: Assessment,
    /// How it is estimated.
    pub estimation: Estimation,
    /// The projection.
    pub projection: Option<Plan>,
    /// The joint prior on r and m, if there is one.
    pub joint_prior: Option<JointPrior>,
    /// How many fleets each `[[catch]]` gave, and how many indices each `[[index]]`.
    table_sizes: [Vec<usize>; 2],
}

impl Config {
    /// Reads a config and its tables. `progress` follows the building of a life-history prior.
    pub fn read(
        document: &Document,
        purpose: Purpose,
        sources: Sources,
        progress: &dyn Progress,
    ) -> Result<Self, Faults> {
        let reader = Reader::new(document, sources);
        let root = reader.root();
        let choice = model::Choice::read(&root.table("model"));
        let fit = (purpose == Purpose::Fit).then(|| estimation::fit(&root, &choice));
        let setup = model::Setup { choice, fit: fit.as_ref() };
        let ages = setup.choice.is_aspm().then(|| life_history::for_aspm(&root, &setup)).flatten();
        let age_list = ages.as_ref().map(life_history::AspmBiology::ages);
        let catches = catch::read(&root, &setup, age_list);
        let indices = index::read(&root, &setup, catches.as_ref(), age_list);
        let priors = priors::read(&root, &setup, catches.as_ref(), progress);
        let span = catches.as_ref().map(|catches| catches.span);
        if let (Some(catches), Some(indices)) = (&catches, &indices) {
            reader.record.borrow_mut().taken = taken::line(catches, indices);
        }
        let projection = advice::projection(&root, span, fit.as_ref());
        let estimation = match &fit {
            Some(fit) => Estimation::Fit(fit.clone()),
            None => Estimation::Posterior(estimation::sampler(&root), advice::peels(&root, span)),
        };
        let assemble = || {
            let (catches, indices, mut priors) = (catches?, indices?, priors);
            let table_sizes = [catches.tables.iter().map(|table| table.catches.len()).collect(), indices.table_sizes];
            let indices = indices.all;
            let model = setup.choice.model(ages.map(|own| (own.structure, priors.named.extend(own.priors)).0))?;
            let mut inputs = Specification::new(catches.span.first, catches.fleets, model);
            inputs.indices = indices;
            inputs.joint = priors.mixture();
            inputs.priors = priors.named;
            inputs.status = priors.status;
            let spec = rules::checked(&root, inputs)?;
            Some(Self {
                record: Record::default(),
                spec,
                estimation,
                projection,
                joint_prior: priors.joint,
                table_sizes,
            })
        };
        let mut config = reader.is_clean().then(assemble).flatten();
        if let Some(config) = &mut config {
            estimation::check_whole(&root, &config.spec, &mut config.estimation);
        }
        let mut tables =
            vec!["catch", "index", "model", "priors", "projection", "life_history", "batch", "simulate", "study"];
        tables.extend(if purpose == Purpose::Fit { &["fit"][..] } else { &["sampler", "diagnostics"] });
        let (record, config) = reader.finish(&tables, &setup.describe(), config)?;
        Ok(Self { record, ..config })
    }
}

/// What reading a config's catches and indices alone leaves in the record. Its faults are left for [`Config::read`].
fn record_of_data(document: &Document, purpose: Purpose, sources: Sources) -> Record {
    let reader = Reader::new(document, sources);
    let root = reader.root();
    let choice = model::Choice::read(&root.table("model"));
    let fit = (purpose == Purpose::Fit).then(|| estimation::fit(&root, &choice));
    let setup = model::Setup { choice, fit: fit.as_ref() };
    reader.record.borrow_mut().warnings.clear();

    if let Some(catches) = catch::read(&root, &setup, None)
        && let Some(indices) = index::read(&root, &setup, Some(&catches), None)
    {
        reader.record.borrow_mut().taken = taken::line(&catches, &indices);
    }
    reader.record.take()
}

/// A checked and complete config of `shoal prior`.
#[derive(Clone, Debug)]
pub struct PriorConfig {
    /// What was read, and every default that was used.
    pub record: Record,
    /// The life history.
    pub life: LifeHistory,
    /// How the prior is built.
    pub options: shoal_priors::Options,
}

impl PriorConfig {
    /// Reads a config and its tables.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let (life, options) = (life_history::for_prior(&reader.root()), estimation::prior(&reader.root()));
        let (record, life) = reader.finish(&["life_history", "prior"], "this life history and method", life)?;
        Ok(Self { record, life, options })
    }

    /// Draws the prior. Failed draws become warnings in the record.
    pub fn build(&mut self, progress: &dyn Progress) -> Result<shoal_priors::PriorDraws, Faults> {
        let draws = shoal_priors::build(&self.life, &self.options, progress).map_err(|cause| {
            let remedy =
                "narrow the inputs under `[life_history]`; a lower steepness or younger selectivity gives yield a peak";
            crate::Fault::new(&self.record.file, format!("too few draws gave a prior: {cause}"), remedy)
        })?;
        let many =
            if draws.failed_share() > 0.05 { "; so many that the prior no longer follows its inputs" } else { "" };
        for (cause, count) in &draws.failures {
            self.record.warnings.push(format!(
                "{count} of {} life-history draws were left out because {cause}{many}",
                self.options.draws
            ));
        }
        Ok(draws)
    }
}
