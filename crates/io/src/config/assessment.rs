//! The config of `run` and `fit`: it calls the reader of each table, and puts their results together.

use shoal_assess::executive::Presentation;
use shoal_assess::projection::Plan;
use shoal_assess::spec::defaults::jabba;
use shoal_assess::spec::{Assessment, Observation, Specification, Spict};
use shoal_model::Step;
use shoal_priors::JointPrior;
use shoal_sampler::Progress;

use super::catch::{self, Catches};
use super::document::Document;
use super::estimation::{self, Estimation};
use super::ignored::ignored_keys;
use super::index::{self, Indices};
use super::keys::{model, root};
use super::library::Sources;
use super::life_history::{self, AspmBiology};
use super::priors::{self, Priors};
use super::purpose::Purpose;
use super::record::{Record, SeriesTable};
use super::section::{Reader, Section};
use super::setup::Setup;
use super::spict::SpictChoices;
use super::{advice, presentation, rules, taken, vpa};
use crate::Faults;

/// A checked and complete assessment.
#[derive(Clone, Debug)]
pub struct Config {
    /// What was read, and every default that was used.
    pub record: Record,
    /// The data, the model and the priors.
    pub spec: Assessment,
    /// The options of the sampler or of the estimator.
    pub estimation: Estimation,
    /// The number of retrospective peels, if `[diagnostics]` is there and is read: by `run`, or by a fit of SPiCT's model.
    pub peels: Option<usize>,
    /// The scenarios and the goal, if `[projection]` is there.
    pub projection: Option<Plan>,
    /// The terms of the report, and the user's limits.
    pub presentation: Presentation,
    /// The joint prior on r and m, if there is one.
    pub joint_prior: Option<JointPrior>,
    /// How many fleets each `[[catch]]` gave.
    pub(super) fleets_per_table: Vec<usize>,
    /// The tables that gave the indices.
    pub(super) index_tables: Vec<SeriesTable>,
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
        let top = reader.root();
        for warning in ignored_keys(document, purpose.into()) {
            top.warn(warning);
        }

        let setup = Setup::read(&top, purpose);
        let config = Self::read_tables(&top, &setup, progress);
        let (record, config) = reader.finish(&own_tables(purpose, &setup), &setup.describe(), config)?;
        Ok(Self { record, ..config })
    }

    /// The config without its record. Every table is read before any fault ends the reading.
    fn read_tables(top: &Section, setup: &Setup, progress: &dyn Progress) -> Option<Self> {
        let biology = if setup.model.has_ages() { life_history::for_aspm(top, setup) } else { None };
        let ages = biology.as_ref().map(|biology| &biology.at_age);
        let catches = catch::read(top, setup, ages);
        if let (Some(ages), Some(catches)) = (ages, &catches) {
            vpa::require_fleets(top, &ages.estimated, &catches.fleets);
        }
        let indices = index::read(top, setup, catches.as_ref(), ages);
        let all_indices = indices.as_ref().map_or(&[][..], |indices| &indices.all);
        let spict = setup.model.is_spict().then(|| SpictChoices::read(&top.table(root::MODEL), setup));
        let priors = match &spict {
            Some(choices) => priors::for_spict(top, setup, choices, catches.as_ref(), all_indices),
            None => priors::read(top, setup, catches.as_ref(), progress),
        };

        let low_biomass = LowBiomass::read(&top.table(root::MODEL), setup);

        let span = catches.as_ref().map(|catches| catches.span);
        let last_survey =
            all_indices.iter().flat_map(|index| &index.observations).map(Observation::time).reduce(f64::max);
        let presentation = presentation::read(top, setup.fit.as_ref());
        let projection = advice::projection(top, span, setup, &presentation.limits, last_survey);
        let peels = if !setup.is_fit() || setup.model.is_spict() { advice::peels(top, span) } else { None };
        let mut estimation = match &setup.fit {
            Some(fit) => Estimation::Fit(fit.clone()),
            None => Estimation::Posterior(estimation::sampler(top), peels),
        };
        if !top.reader.is_clean() {
            return None;
        }

        let catches = catches?;
        let indices = indices?;
        top.reader.record.borrow_mut().taken = taken::line(&catches, &indices);
        let fleets_per_table = catches.tables.iter().map(|table| table.catches.len()).collect();
        let index_tables = indices.tables.clone();
        let joint_prior = priors.joint.clone();

        let mut inputs = match spict {
            Some(choices) => spict_specification(setup, catches, indices, priors, choices)?,
            None => specification(setup, catches, indices, priors, biology)?,
        };
        inputs.crash_floor = low_biomass.crash_floor;
        inputs.limit_depletion = low_biomass.limit_depletion;
        let spec = rules::checked(top, inputs, &index_tables)?;
        estimation::check_whole(top, &spec, &mut estimation);
        let record = Record::default();
        Some(Self {
            record,
            spec,
            estimation,
            peels,
            projection,
            presentation,
            joint_prior,
            fleets_per_table,
            index_tables,
        })
    }
}

/// What `[model]` says of a stock that is nearly gone.
struct LowBiomass {
    crash_floor: Option<f64>,
    limit_depletion: Option<f64>,
}

impl LowBiomass {
    fn read(section: &Section, setup: &Setup) -> Self {
        // The continuous step can have no floor.
        let preset_floor = if setup.model.step() == Step::Continuous { None } else { setup.jabbas(jabba::CRASH_FLOOR) };
        Self {
            crash_floor: section.get_or_preset(model::CRASH_FLOOR, preset_floor),
            limit_depletion: section.get(model::LIMIT_DEPLETION),
        }
    }
}

fn specification(
    setup: &Setup,
    catches: Catches,
    indices: Indices,
    mut priors: Priors,
    biology: Option<AspmBiology>,
) -> Option<Specification> {
    let mut structure = None;
    if let Some(biology) = biology {
        priors.named.extend(biology.priors);
        structure = Some(biology.structure);
    }

    let mut inputs = Specification::new(catches.span.first, catches.fleets, setup.model.with_ages(structure)?);
    inputs.indices = indices.all;
    inputs.joint = priors.mixture();
    inputs.priors = priors.named;
    inputs.status = priors.status;
    inputs.soft_bounds = priors.soft_bounds;
    inputs.is_under_reported = catches.is_under_reported;
    Some(inputs)
}

fn spict_specification(
    setup: &Setup,
    catches: Catches,
    indices: Indices,
    priors: Priors,
    choices: SpictChoices,
) -> Option<Specification> {
    let fishing = catches.by_interval?;
    let mut model = Spict::new(fishing.catch);
    model.curve = setup.model.curve()?;
    model.catch_sd = fishing.catch_sd;
    if let Some(effort) = fishing.effort {
        model.effort = Some(effort.series);
        model.effort_q = effort.q;
    }
    model.priors = priors.spict;
    choices.apply_to(&mut model);

    let mut inputs = Specification::spict(model, indices.all);
    inputs.priors = priors.named;
    Some(inputs)
}

/// The tables in which an unread key is a fault. Those of other commands may stay, so that one config serves several.
/// But a batch, a simulation or a study that is run as one assessment would give other results than were meant.
fn own_tables(purpose: Purpose, setup: &Setup) -> Vec<&'static str> {
    let mut tables = vec![
        root::CATCH.name,
        root::INDEX.name,
        root::EFFORT.name,
        root::MODEL.name,
        root::PRIORS.name,
        root::PROJECTION.name,
        root::LIMIT.name,
        root::REPORT.name,
        root::LIFE_HISTORY.name,
        root::BATCH.name,
        root::SIMULATE.name,
        root::STUDY.name,
    ];
    match purpose {
        Purpose::Run => tables.extend([root::SAMPLER.name, root::DIAGNOSTICS.name]),
        Purpose::Fit if setup.model.is_spict() => tables.extend([root::FIT.name, root::DIAGNOSTICS.name]),
        Purpose::Fit => tables.push(root::FIT.name),
    }
    tables
}

/// What reading a config's catches and indices alone leaves in the record. Its faults are left for [`Config::read`].
pub(super) fn record_of_data(document: &Document, purpose: Purpose, sources: Sources) -> Record {
    let reader = Reader::new(document, sources);
    let top = reader.root();
    let setup = Setup::read(&top, purpose);

    if let Some(catches) = catch::read(&top, &setup, None)
        && let Some(indices) = index::read(&top, &setup, Some(&catches), None)
    {
        reader.record.borrow_mut().taken = taken::line(&catches, &indices);
    }
    reader.record.take()
}
