//! The `[priors.r_m]` table: a joint prior on r and m, from one of four sources.

use std::path::Path;

use shoal_priors::JointPrior;
use shoal_sampler::{Component, Mixture, Progress};

use crate::config::document::Document;
use crate::config::key::Required;
use crate::config::keys::{file, joint, root};
use crate::config::kinds::{List, Number};
use crate::config::library::BuiltPrior;
use crate::config::prior_config::PriorConfig;
use crate::config::record::InputFile;
use crate::config::section::{Section, WHOLE_TABLE};
use crate::fault::gather;
use crate::{Faults, Table, prior_file};

pub(super) fn read(section: &Section, progress: &dyn Progress) -> Option<JointPrior> {
    let sources = [joint::LIFE_HISTORY.name, file::FILE.name, file::DATA.name, joint::DIST.name];
    let Some(source) = section.one_of(&sources) else {
        return section.refuse(WHOLE_TABLE, "this names no source", "give one of `life_history`, `file` and `dist`");
    };

    if source == joint::LIFE_HISTORY.name {
        return from_life_history(section, progress);
    }
    if source == joint::DIST.name {
        return bivariate_lognormal(section);
    }
    let is_toml = |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
    match section.get(file::FILE) {
        Some(path) if is_toml(&path) => from_prior_file(section, &path),
        _ => from_draws(section),
    }
}

fn from_prior_file(section: &Section, path: &Path) -> Option<JointPrior> {
    let (prior, sha256) = section.accept(prior_file::read(path))?;
    section.note_file(InputFile { file: path.display().to_string(), read_as: "joint prior".to_owned(), sha256 });
    Some(prior)
}

/// A density that is fitted to a table of draws.
fn from_draws(section: &Section) -> Option<JointPrior> {
    let table = section.open()?;
    let r = section.accept(positive_column(&table, "r"));
    let m = section.accept(positive_column(&table, "m"));
    JointPrior::fit(&r?, &m?).or_else(|| {
        let problem = format!("{} draws are too few to fit a density", table.rows());
        section.refuse(file::FILE, problem, "give at least 50; thousands are better")
    })
}

fn positive_column(table: &Table, name: &str) -> Result<Vec<f64>, Faults> {
    let column = table.column(name)?;
    gather((0..table.rows()).map(|row| {
        let value = table.number(row, column, &[])?.filter(|&value| value > 0.0);
        value.ok_or_else(|| table.fault_at(row, column, "this is not a number above 0", "mend or remove the row"))
    }))
}

fn bivariate_lognormal(section: &Section) -> Option<JointPrior> {
    let pair = |key: Required<List<Number>>| match section.get(key)?[..] {
        [r, m] => Some([r, m]),
        _ => section.refuse(key, "this must be two numbers", "give that of r, then that of m"),
    };
    section.get(joint::DIST);
    let medians = pair(joint::MEDIAN);
    let sdlogs = pair(joint::SDLOG);
    let correlation = section.get(joint::CORRELATION);

    let [sd_r, sd_m] = sdlogs?;
    let off_diagonal = correlation * sd_r * sd_m;
    let covariance = vec![vec![sd_r * sd_r, off_diagonal], vec![off_diagonal, sd_m * sd_m]];
    let mean = medians?.map(f64::ln).to_vec();
    let mixture = Mixture { components: vec![Component { weight: 1.0, mean, covariance }] };
    if mixture.density().is_none() {
        return section.refuse(joint::SDLOG, "this is too extreme to be a density", "give values from about 0.01 to 3");
    }
    Some(JointPrior::Density(mixture, None))
}

/// Runs `shoal prior` on another config, or on this one if it holds its own life history and names itself.
fn from_life_history(section: &Section, progress: &dyn Progress) -> Option<JointPrior> {
    let path = section.get(joint::LIFE_HISTORY)?;
    let library = section.reader.sources.library;
    let own = section.reader.document;
    let is_own = own.has(root::LIFE_HISTORY.name) && same_file::is_same_file(&path, own.name()).unwrap_or(false);

    // The jobs of a batch share a prior, unless they change the tables that it is built from.
    let mut identity = format!("{path:?}");
    if is_own {
        for table in [root::LIFE_HISTORY, root::PRIOR] {
            let given = section.reader.root().take(table).map(|node| node.to_toml().to_string());
            identity += &format!(" {given:?}");
        }
    }

    let BuiltPrior { prior, record } = library.prior(identity, || {
        let mut document = if is_own { own.clone() } else { section.accept(Document::open(&path))? };
        if is_own {
            // Another seed for the assessment must not change its prior.
            document.remove(root::SAMPLER.name);
        }
        let mut config = section.accept(PriorConfig::read(&document, library))?;
        let prior = section.accept(config.build(progress))?.joint;
        Some(BuiltPrior { prior, record: config.record })
    })?;

    for input in record.inputs {
        section.note_file(input);
    }
    for warning in record.warnings {
        section.warn(warning);
    }
    Some(prior)
}
