//! The keys of `[model]` that only SPiCT's model has.

use shoal_assess::spec::{CovariateValue, Spict};

use super::keys::{ReferencePoints, covariate, spict};
use super::opening::TableKeys;
use super::section::Section;
use super::setup::Setup;
use super::yearly_file::YearlyFile;
use crate::fault::listed;

pub(super) struct SpictChoices {
    steps_per_year: usize,
    spin_up: f64,
    reference_points: ReferencePoints,
    regimes: Vec<f64>,
    pub has_varying_productivity: bool,
    /// `None` if there is none, and empty if it has faults.
    covariate: Option<Vec<CovariateValue>>,
}

impl SpictChoices {
    pub fn read(section: &Section, setup: &Setup) -> Self {
        // The correction can turn a draw's reference points negative.
        let usual_points = if setup.is_fit() { ReferencePoints::Stochastic } else { ReferencePoints::Deterministic };
        let covariate_table = section.table(spict::COVARIATE);
        Self {
            steps_per_year: section.get(spict::STEPS_PER_YEAR),
            spin_up: section.get(spict::SPIN_UP),
            reference_points: section.get_or(spict::REFERENCE_POINTS, usual_points),
            regimes: section.get(spict::REGIMES).unwrap_or_default(),
            has_varying_productivity: section.get(spict::VARYING_PRODUCTIVITY),
            covariate: covariate_table.exists().then(|| read_covariate(&covariate_table).unwrap_or_default()),
        }
    }

    pub fn has_regimes(&self) -> bool {
        !self.regimes.is_empty()
    }

    pub fn has_covariate(&self) -> bool {
        self.covariate.is_some()
    }

    pub fn apply_to(self, model: &mut Spict) {
        model.steps_per_year = self.steps_per_year;
        model.spin_up = self.spin_up;
        model.has_stochastic_points = self.reference_points == ReferencePoints::Stochastic;
        model.regimes = self.regimes;
        model.covariate = self.covariate.unwrap_or_default();
    }
}

fn read_covariate(section: &Section) -> Option<Vec<CovariateValue>> {
    let time_column = section.get(covariate::TIME_COLUMN);
    let given = section.get(covariate::COLUMN).map(|name| vec![name]);
    let file = YearlyFile::along(section, section.open_as(TableKeys::MAIN), given.as_deref(), time_column)?;

    let columns = given.unwrap_or_else(|| file.other_series(&[]));
    let [column] = &columns[..] else {
        let problem =
            format!("it is not clear which is the covariate, of {}", listed(columns.iter().map(String::as_str)));
        return section.refuse(covariate::COLUMN, problem, "name it, such as `column = \"temperature\"`");
    };
    let series = file.series(&section.default(covariate::COLUMN, column.clone()))?;

    let values: Vec<CovariateValue> =
        series.observed().map(|(cell, value)| CovariateValue { time: cell.time, value }).collect();
    if values.is_empty() {
        return section.refuse(covariate::COLUMN, "this column has no values", "check its name");
    }
    Some(values)
}
