//! Maturity and selectivity, as a form or as a column of the at-age table.

use shoal_priors::{Basis, Schedule};

use super::reader::LifeReader;
use crate::config::key::Required;
use crate::config::keys::{Shape, schedule};
use crate::config::kinds::Table;
use crate::config::section::Section;

impl LifeReader<'_> {
    /// The schedule under a key that must be there.
    pub fn required_schedule(&self, parent: &Section, key: Required<Table>) -> Option<Schedule> {
        self.schedule(&parent.demand(key)?.table(key))
    }

    /// The schedule that the at-age table gives in a column of the key's name, or else what `from_key` reads.
    pub(super) fn column_or(&self, key: &str, from_key: impl FnOnce() -> Option<Schedule>) -> Option<Schedule> {
        let Some(table) = self.table_with(key) else { return from_key() };
        if self.section.has(key) {
            return self.section.refuse(key, "the at-age table gives this too", "remove the key or the column");
        }
        self.section.accept(table.shares(key)).map(Schedule::Table)
    }

    pub fn schedule(&self, section: &Section) -> Option<Schedule> {
        if let Some(name) = section.get(schedule::COLUMN) {
            let Some(table) = &self.at_age else {
                return section.refuse(schedule::COLUMN, "there is no at-age table", "add `file` to `[life_history]`");
            };
            return section.accept(table.shares(&name)).map(Schedule::Table);
        }

        let shape = section.get(schedule::FORM)?;
        let by = section.get(schedule::BY);
        if by == Basis::Length && self.at_age.is_some() && self.table_with("length").is_none() {
            let remedy = "add a `length` column, or use `by = \"age\"`";
            return section.refuse(schedule::BY, "the at-age table has no lengths", remedy);
        }

        match shape {
            Shape::KnifeEdge => Some(Schedule::KnifeEdge { by, at: self.value(section, schedule::AT)? }),
            Shape::Logistic => self.logistic(section, by),
            Shape::Dome => {
                let peak = self.value(section, schedule::PEAK);
                let left_sd = self.value(section, schedule::LEFT_SD);
                let right_sd = self.value(section, schedule::RIGHT_SD);
                Some(Schedule::Dome { by, peak: peak?, left_sd: left_sd?, right_sd: right_sd? })
            }
        }
    }

    fn logistic(&self, section: &Section, by: Basis) -> Option<Schedule> {
        let has_width = section.one_of(&[schedule::AT_95.name, schedule::WIDTH.name]) == Some(schedule::WIDTH.name);
        let at_50 = self.value(section, schedule::AT_50);
        if has_width {
            let width = self.value(section, schedule::WIDTH)?;
            Some(Schedule::LogisticWidth { by, at_50: at_50?, width })
        } else {
            let at_95 = self.value(section, schedule::AT_95)?;
            Some(Schedule::Logistic { by, at_50: at_50?, at_95 })
        }
    }
}
