//! The values of one index, each with its time, its error and its weight.

use std::ops::RangeInclusive;

use shoal_assess::spec::moments::sdlog_from_cv;
use shoal_assess::spec::{Observation, Timing};

use super::options::{ErrorScale, Options};
use crate::config::catch::Span;
use crate::config::keys::{index, model, root};
use crate::config::section::WHOLE_TABLE;
use crate::config::yearly_file::YearlyFile;
use crate::fault::{gather, quoted};
use crate::{Cell, Fault, Series};

/// A time that is so many years from its row's year is a month, a day or a slip.
const FARTHEST_TIME: f64 = 2.0;

/// Up to this fraction of the year, a survey sees much the stock that the year starts with.
const EARLY_IN_THE_YEAR: f64 = 0.25;

/// The most codes for no value that a remedy lists.
const LISTED_CODES: usize = 6;

/// An index, and the columns that go with it.
pub(super) struct IndexColumns<'a> {
    pub file: &'a YearlyFile<'a>,
    pub options: &'a Options,
    pub values: &'a Series,
    /// The file that holds the errors, which may be the index's own.
    pub error_file: &'a YearlyFile<'a>,
    pub errors: Option<Series>,
    pub weights: Option<Series>,
    pub factors: Option<Series>,
    pub times: Option<Series>,
}

impl IndexColumns<'_> {
    /// The observations in the model's years, in order of time.
    pub fn observations(&self, span: Span) -> Option<Vec<Observation>> {
        let section = &self.file.section;
        let has_own_times = self.has_own_times()?;
        let years = self.admitted_years(span);

        let mut outside = 0;
        let each = self.values.observed().map(|(cell, value)| {
            let time = self.time_of(cell)?;
            let year = time.floor() as i32;
            if !years.contains(&year) {
                outside += 1;
                return Ok(None);
            }
            let timing = if has_own_times { Timing::At(time.fract()) } else { self.options.timing };
            Ok(Some(Observation {
                variance: self.variance_of(cell, value)?,
                weight: self.weight_of(cell)?,
                sd_factor: self.factor_of(cell)?,
                ..Observation::new(year, timing, value)
            }))
        });
        let mut observations: Vec<Observation> = section.accept(gather(each))?.into_iter().flatten().collect();

        if self.options.sd.prior.is_zero() && observations.iter().any(|seen| seen.variance == 0.0) {
            let problem = "with `index_sd = 0`, some values have no error at all";
            section.fail(WHOLE_TABLE, problem, "add `fixed_sd` or standard errors above 0");
        }
        observations.retain(|seen| seen.weight > 0.0);
        observations.sort_by(|a, b| a.time().total_cmp(&b.time()));

        if outside > 0 {
            let plural = if outside == 1 { "" } else { "s" };
            section.warn(format!(
                "{outside} value{plural} of {} outside the model's years, {} to {}, left out",
                self.values.name, span.first, span.last
            ));
        }
        let has_time_of_year = !self.options.sees.follows_fishing();
        if has_time_of_year && self.options.lag == 0 && !self.options.is_spict {
            self.warn_of_late_value(&observations, span);
        }
        if self.times.is_none() {
            self.file.warn_of_other_years(self.values);
        }
        if has_time_of_year && !has_own_times && !section.has(index::TIMING) {
            self.warn_of_unused_times();
        }
        Some(observations)
    }

    /// The years whose values count. Unless the user has cut the data, these include the year after the last catch,
    /// and in SPiCT's model every year before and after the catches.
    fn admitted_years(&self, span: Span) -> RangeInclusive<i32> {
        let model = self.file.section.top(root::MODEL);
        let is_spict = self.options.is_spict;

        let first = if is_spict && !model.has(model::FIRST_YEAR) { 0 } else { span.first };
        let last = if model.has(model::LAST_YEAR) {
            span.last
        } else if is_spict {
            i32::MAX
        } else {
            span.last + 1
        };
        first..=last
    }

    /// Whether each value has a time of its own, which `timing` must then not contradict.
    fn has_own_times(&self) -> Option<bool> {
        let within_year = self.values.observed().find(|(cell, _)| cell.time.fract() != 0.0);
        let Some((cell, _)) = within_year else { return Some(self.times.is_some()) };

        let yearly = &self.file.yearly;
        let fault = if self.file.section.has(index::TIMING) {
            let problem = format!("this value has a time of its own within {}", cell.year());
            self.file.fault_at(cell, problem, "remove `timing`, or use whole years")
        } else if yearly.within_year_column().is_some_and(|column| yearly.dates_in(column).is_doubtful) {
            self.file.fault_at(cell, "the dates could have their day or their month first", "write them as 1990-03-25")
        } else {
            return Some(true);
        };
        self.file.section.accept(Err(fault))
    }

    fn time_of(&self, cell: &Cell) -> Result<f64, Fault> {
        let Some(times) = &self.times else { return Ok(cell.time) };
        let time = self.beside(cell, self.file, times, "time")?;
        if (time - cell.time).abs() >= FARTHEST_TIME {
            let problem = format!("its time, {time}, is not in or next to the year {}", cell.time);
            let remedy = "give `time_column` decimal years, such as 1994.5, or dates, months or quarters";
            return Err(self.file.fault_at(cell, problem, remedy));
        }
        Ok(time)
    }

    /// The known part of a value's error variance.
    fn variance_of(&self, cell: &Cell, value: f64) -> Result<f64, Fault> {
        let error = self.errors.as_ref().map_or(Ok(0.0), |errors| self.error_of(cell, value, errors))?;
        Ok(error * error + self.options.fixed_sd * self.options.fixed_sd)
    }

    /// A value's own standard error, on the scale of the likelihood.
    fn error_of(&self, cell: &Cell, value: f64, errors: &Series) -> Result<f64, Fault> {
        let options = self.options;
        let is_missing = errors.cell_at(cell.time).is_none_or(|own| own.value.is_none());
        if is_missing && let Some(stand_in) = options.se_missing {
            return Ok(stand_in);
        }

        let given = self.beside(cell, self.error_file, errors, "standard error")?;
        Ok(match (options.error_scale, options.normal_errors) {
            (ErrorScale::Likelihood, _) | (ErrorScale::Natural, true) => given,
            (ErrorScale::Relative, true) => given * value,
            (ErrorScale::Relative, false) => sdlog_from_cv(given),
            (ErrorScale::Natural, false) => sdlog_from_cv(given / value),
        })
    }

    fn weight_of(&self, cell: &Cell) -> Result<f64, Fault> {
        let own = match &self.weights {
            Some(weights) => self.beside(cell, self.file, weights, "weight")?,
            None => 1.0,
        };
        Ok(own * self.options.weight)
    }

    fn factor_of(&self, cell: &Cell) -> Result<f64, Fault> {
        let Some(factors) = &self.factors else { return Ok(1.0) };
        let factor = self.beside(cell, self.file, factors, "factor")?;
        if factor == 0.0 {
            return Err(self.file.fault_at(
                cell,
                "this value's factor is 0, so it has no error",
                "give it one above 0",
            ));
        }
        Ok(factor)
    }

    /// The value that an `other` column of the `source` has for an index value.
    fn beside(&self, cell: &Cell, source: &YearlyFile, other: &Series, what: &str) -> Result<f64, Fault> {
        let remedy = || {
            format!(
                "give it a {what} of 0 or more, or empty the index value; columns pair up in the order of `columns`"
            )
        };
        match other.cell_at(cell.time) {
            Some(&Cell { value: Some(value), .. }) if value >= 0.0 => Ok(value),
            Some(own) => {
                Err(source.fault_at(own, format!("the index has a value in {}, but no {what}", cell.year()), remedy()))
            }
            None => {
                let problem =
                    format!("this value has no {what}: {} has no row for {}", source.table().file(), cell.time);
                Err(self.file.fault_at(cell, problem, remedy()))
            }
        }
    }

    fn warn_of_late_value(&self, observations: &[Observation], span: Span) {
        let year = span.last + 1;
        if observations.last().is_some_and(|last| last.time() > f64::from(year) + EARLY_IN_THE_YEAR) {
            self.file.warn(&format!(
                "the value of {} in {year} is fitted to the start of that year, whose catch is not given; add the \
                 catch, or leave the value out with `model.last_year = {}`",
                quoted(&self.values.name),
                span.last
            ));
        }
    }

    /// Warns of a column that says when in the year the values were taken, where the default timing is used.
    fn warn_of_unused_times(&self) {
        let Some(column) = self.file.yearly.unused_times_of_year(self.values) else { return };
        let header = self.file.yearly.header(column);
        let used = if self.options.timing == Timing::Mean { "the year's mean" } else { "the start of the year" };
        self.file.warn(&format!(
            "{} gives times of year, but the index is fitted to {used}; set `time_column` to it, or set `timing`",
            quoted(header)
        ));
    }
}

/// Refuses the first value of each index that has no logarithm, with the `missing` that would cover them all.
pub(super) fn require_positive(file: &YearlyFile, all: &[Series]) -> Option<()> {
    let mut codes: Vec<f64> =
        all.iter().flat_map(Series::observed).map(|(_, value)| value).filter(|&value| value <= 0.0).collect();
    codes.sort_by(|a, b| b.total_cmp(a));
    codes.dedup();
    let list: Vec<String> = codes.iter().take(LISTED_CODES).map(f64::to_string).collect();
    let remedy = format!("if that stands for no observation, empty the cell or add `missing = [{}]`", list.join(", "));

    for series in all {
        let mut impossible = series.observed().filter(|&(_, value)| value <= 0.0);
        let Some((cell, value)) = impossible.next() else { continue };
        let more = match impossible.count() {
            0 => String::new(),
            count => format!(" (and so in {count} more rows)"),
        };
        let problem = format!("the index is {value}, which has no logarithm{more}");
        file.section.report(file.fault_at(cell, problem, &remedy));
    }
    codes.is_empty().then_some(())
}
