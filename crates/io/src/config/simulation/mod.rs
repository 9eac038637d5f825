//! The `[simulate]` and `[study]` tables.

mod export;
mod fishery;

use shoal_assess::simulate::{self, Fishery, Truth};
use shoal_assess::spec::{Assessment, Key, Prior};
use shoal_sampler::{Seed, Silent};

use super::library::Frames;
use super::record::{Record, Setting};
use super::section::Reader;
use super::untyped::Limit;
use super::{Config, Document, Library, Purpose, Reading, Sources, Variation, estimation, ignored_keys};
use crate::{Fault, Faults, limits};

enum World {
    /// An age-structured operating model, and the config that assesses its tables.
    Ages(Box<Fishery>),
    /// The config's own model, with the priors that the truth is drawn from.
    Model(Box<Config>, Box<Assessment>),
}

/// A checked operating model.
pub struct Simulation {
    /// What was read of it.
    pub record: Record,
    /// The seed.
    pub seed: Seed,
    world: World,
    /// The config that assesses the simulated data.
    assessor: Document,
    purpose: Purpose,
    /// The data frames that the config may name.
    frames: Frames,
}

/// One simulated data set.
pub struct Simulated {
    /// The assessment of it.
    pub config: Config,
    /// The truth.
    pub truth: Truth,
    /// The config and the tables behind it, where they were made on the way.
    made: Option<(Document, export::Tables)>,
}

impl Simulation {
    /// Reads an operating model whose data will be assessed for the given purpose.
    pub fn read(document: &Document, purpose: Purpose, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let (root, mut assessor) = (reader.root(), document.clone());
        ["simulate", "study"].into_iter().for_each(|key| assessor.remove(key));
        let (seed, section) = (estimation::seed(&root), root.table("simulate"));
        let frames = library.frames().clone();
        if section.has("fleet") {
            let fishery = fishery::read(&root);
            let reading = if purpose == Purpose::Run { Reading::Run } else { Reading::Fit };
            for warning in ignored_keys(&assessor, reading) {
                root.warn(warning);
            }
            let (record, fishery) =
                reader.finish(&["simulate", "life_history"], "an age-structured operating model", fishery)?;
            return Ok(Self { record, seed, world: World::Ages(Box::new(fishery)), assessor, purpose, frames });
        }
        let mut world = assessor.clone();
        for (key, node) in section.take("truth").map_or(&[][..], |truth| truth.entries()) {
            let twin =
                if key.ends_with("_sd") { key.replace("_sd", "_variance") } else { key.replace("_variance", "_sd") };
            world.remove(&format!("priors.{twin}"));
            let table = if world.has(&format!("life_history.{key}")) { "life_history" } else { "priors" };
            section.accept(world.set(&format!("{table}.{key}"), node.clone()));
        }
        let (own, ()) = reader.finish(&["simulate"], "a simulation with no `[[simulate.fleet]]`", Some(()))?;
        let template = Config::read(&assessor, purpose, Sources::new(library), &Silent)?;
        // The truth is read as `run` would read it, whose default is to have process error. That of `fit` is not.
        let truth_says = world.has("priors.process_sd") || world.has("priors.process_variance");
        if !truth_says && template.spec.priors.get(&Key::ProcessSd).is_some_and(Prior::is_zero) {
            world.assign("priors.process_sd=0")?;
        }
        let truth = Config::read(&world, Purpose::Run, Sources::new(library), &Silent)?;
        let mut record = template.record.clone();
        record.settings.extend(own.settings.into_iter().filter(|setting| setting.key.starts_with("simulate")));
        record.settings.extend(defaults_of_the_truth(&truth.record, &template.record));
        Ok(Self {
            record,
            seed,
            world: World::Model(Box::new(template), Box::new(truth.spec)),
            assessor,
            purpose,
            frames,
        })
    }

    /// Simulates once.
    pub fn simulate(&self, seed: Seed, library: &Library) -> Result<Simulated, Faults> {
        let refuse = |error: shoal_assess::Infeasible| Fault::new(&self.record.file, error.problem, error.remedy);
        match &self.world {
            World::Model(template, world) => {
                let (spec, truth) = simulate::from_model(world, &template.spec, seed).map_err(refuse)?;
                Ok(Simulated { config: Config { spec, ..(**template).clone() }, truth, made: None })
            }
            World::Ages(fishery) => {
                let data = fishery.simulate(seed).map_err(refuse)?;
                let (document, tables) = export::from_fishery(&self.assessor, fishery, &data)?;
                let config = Config::read(
                    &document,
                    self.purpose,
                    Sources { generated: &tables, ..Sources::new(library) },
                    &Silent,
                )?;
                Ok(Simulated { config, truth: data.truth, made: Some((document, tables)) })
            }
        }
    }

    /// The files of a simulated data set: `config.toml`, and everything that it names.
    pub fn files(&self, simulated: &Simulated) -> Result<Vec<(String, Vec<u8>)>, Fault> {
        let (document, tables) =
            simulated.made.clone().map_or_else(|| export::from_assessment(&self.assessor, &simulated.config), Ok)?;
        export::self_contained(document, tables, &simulated.config, &self.frames)
    }
}

/// The default priors that the truth is drawn from and the assessment does not have, as keys of `[simulate.truth]`.
fn defaults_of_the_truth(truth: &Record, assessor: &Record) -> Vec<Setting> {
    let mut defaults = Vec::new();
    for setting in truth.settings.iter().filter(|setting| setting.is_default) {
        let is_shared = assessor.settings.iter().any(|own| own.key == setting.key && own.value == setting.value);
        if !is_shared && let Some(key) = setting.key.strip_prefix("priors.") {
            defaults.push(Setting { key: format!("simulate.truth.{key}"), ..setting.clone() });
        }
    }
    defaults
}

/// A checked simulation study.
pub struct Study {
    /// What was read of `[study]`, and of the first condition.
    pub record: Record,
    /// Whether ranks are tested.
    pub calibration: bool,
    /// Replicates of each condition.
    pub replicates: usize,
    /// The conditions.
    pub conditions: Vec<(Variation, Simulation)>,
}

impl Study {
    /// Reads every condition.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let section = reader.root().table("study");
        let (calibration, purpose, grid) = (
            section.word("kind") == "calibration",
            section.choice("command"),
            Variation::grid(&section, super::keys::study::GRID),
        );
        let replicates =
            section.number_or("replicates", Limit::count(2, limits::DRAWS / grid.len().max(1)), 100.0) as usize;
        if calibration && (purpose == Purpose::Fit || document.has("simulate.fleet")) {
            section.fail(
                "kind",
                "calibration draws from the very model that `run` fits",
                "remove `command` and `[[simulate.fleet]]`, or use `kind = \"recovery\"`",
            );
        }
        let (own, ()) = reader.finish(&["study"], "this study", Some(()))?;
        let read = |variation: Variation| {
            Ok((variation.clone(), Simulation::read(&variation.apply(document)?, purpose, library)?))
        };
        let conditions: Vec<(Variation, Simulation)> = grid.into_iter().map(read).collect::<Result<_, Faults>>()?;
        let mut record = conditions[0].1.record.clone();
        record.settings.extend(own.settings.into_iter().filter(|setting| setting.key.starts_with("study")));
        Ok(Self { record, calibration, replicates, conditions })
    }
}
