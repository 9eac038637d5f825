//! An operating model, and the config that assesses the data it makes.

use shoal_assess::simulate::{self, Fishery, Truth};
use shoal_assess::spec::{self, Assessment, Prior};
use shoal_sampler::{Seed, Silent};

use super::draft::Draft;
use super::{fishery, from_assessment, from_fishery};
use crate::config::assessment::Config;
use crate::config::document::Document;
use crate::config::estimation;
use crate::config::ignored::ignored_keys;
use crate::config::keys::{self, ModelType, model, root};
use crate::config::library::{Frames, Library, Sources};
use crate::config::purpose::Purpose;
use crate::config::record::{Record, Setting};
use crate::config::section::{Reader, Section};
use crate::{Fault, Faults};

enum OperatingModel {
    AgeStructured {
        fishery: Box<Fishery>,
        /// The model that assesses it, which decides the tables that are made.
        assessed_by: ModelType,
    },
    /// The config's own model, with the priors that the truth is drawn from.
    Own { template: Box<Config>, truth: Box<Assessment> },
}

/// A checked operating model.
pub struct Simulation {
    /// What was read of it.
    pub record: Record,
    /// The config's seed, from which each replicate's is derived.
    pub seed: Seed,
    model: OperatingModel,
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
    /// The values that made it.
    pub truth: Truth,
    /// The config and the tables behind it, where they were made on the way.
    draft: Option<Draft>,
}

impl Simulation {
    /// Reads an operating model whose data will be assessed for the given purpose.
    pub fn read(document: &Document, purpose: Purpose, library: &Library) -> Result<Self, Faults> {
        let mut assessor = document.clone();
        assessor.remove(root::SIMULATE.name);
        assessor.remove(root::STUDY.name);

        let reader = Reader::new(document, Sources::new(library));
        let seed = estimation::seed(&reader.root());
        let (record, model) = if reader.root().table(root::SIMULATE).has(keys::simulate::FLEET) {
            age_structured(reader, &assessor, purpose)?
        } else {
            own_model(reader, &assessor, purpose)?
        };
        Ok(Self { record, seed, model, assessor, purpose, frames: library.frames().clone() })
    }

    /// Simulates once.
    pub fn simulate(&self, seed: Seed, library: &Library) -> Result<Simulated, Faults> {
        let refuse = |error: shoal_assess::Infeasible| Fault::new(&self.record.file, error.problem, error.remedy);
        match &self.model {
            OperatingModel::Own { template, truth } => {
                let (spec, truth) = simulate::from_model(truth, &template.spec, seed).map_err(refuse)?;
                Ok(Simulated { config: Config { spec, ..Config::clone(template) }, truth, draft: None })
            }
            OperatingModel::AgeStructured { fishery, assessed_by } => {
                let data = fishery.simulate(seed).map_err(refuse)?;
                let draft = from_fishery::draft(&self.assessor, *assessed_by, fishery, &data)?;
                let sources = Sources { generated: &draft.tables, ..Sources::new(library) };
                let config = Config::read(&draft.document, self.purpose, sources, &Silent)?;
                Ok(Simulated { config, truth: data.truth, draft: Some(draft) })
            }
        }
    }

    /// The files of a simulated data set: `config.toml`, and everything that it names.
    pub fn files(&self, simulated: &Simulated) -> Result<Vec<(String, Vec<u8>)>, Fault> {
        let draft = match &simulated.draft {
            Some(draft) => draft.clone(),
            None => from_assessment::draft(&self.assessor, &simulated.config)?,
        };
        draft.into_files(&simulated.config, &self.frames)
    }
}

fn age_structured(reader: Reader, assessor: &Document, purpose: Purpose) -> Result<(Record, OperatingModel), Faults> {
    let top = reader.root();
    let assessed_by = top.table(root::MODEL).get(model::TYPE);
    let fishery = fishery::read(&top, assessed_by);
    for warning in ignored_keys(assessor, purpose.into()) {
        top.warn(warning);
    }

    let tables = [root::SIMULATE.name, root::LIFE_HISTORY.name];
    let (record, fishery) = reader.finish(&tables, "an age-structured operating model", fishery)?;
    Ok((record, OperatingModel::AgeStructured { fishery: Box::new(fishery), assessed_by }))
}

fn own_model(reader: Reader, assessor: &Document, purpose: Purpose) -> Result<(Record, OperatingModel), Faults> {
    let sources = reader.sources;
    let mut true_config = with_true_values(&reader.root().table(root::SIMULATE), assessor);
    let (own, ()) = reader.finish(&[root::SIMULATE.name], "a simulation with no `[[simulate.fleet]]`", Some(()))?;
    let template = Config::read(assessor, purpose, sources, &Silent)?;

    // The truth is read as `run` would read it, whose default is to have process error. That of `fit` is not.
    let states_error = true_config.has("priors.process_sd") || true_config.has("priors.process_variance");
    if !states_error && template.spec.priors.get(&spec::Key::ProcessSd).is_some_and(Prior::is_zero) {
        true_config.assign("priors.process_sd=0")?;
    }
    // Their default reference points differ too, and an estimate must be judged against a truth of its own kind.
    if matches!(&template.spec.model, spec::Model::Spict(model) if model.has_stochastic_points) {
        true_config.assign("model.reference_points=stochastic")?;
    }
    let truth = Config::read(&true_config, Purpose::Run, sources, &Silent)?;

    let mut record = template.record.clone();
    record.settings.extend(own.settings.into_iter().filter(|setting| setting.key.starts_with(root::SIMULATE.name)));
    record.settings.extend(defaults_of_the_truth(&truth.record, &template.record));
    Ok((record, OperatingModel::Own { template: Box::new(template), truth: Box::new(truth.spec) }))
}

/// The assessor's config, with the values under `truth` in place of its priors.
fn with_true_values(section: &Section, assessor: &Document) -> Document {
    let mut document = assessor.clone();
    let Some(truth) = section.take(keys::simulate::TRUTH) else { return document };

    for (key, node) in truth.entries() {
        // A standard deviation replaces a variance, and the other way round.
        let twin = if key.ends_with("_sd") { key.replace("_sd", "_variance") } else { key.replace("_variance", "_sd") };
        document.remove(&format!("priors.{twin}"));

        let table = if document.has(&format!("life_history.{key}")) { root::LIFE_HISTORY } else { root::PRIORS };
        section.accept(document.set(&format!("{}.{key}", table.name), node.clone()));
    }
    document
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
