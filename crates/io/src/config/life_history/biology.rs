//! Growth, maturity, natural mortality and recruitment.

use shoal_priors::{Growth, LifeHistory, Schedule, Size, Value};

use super::large_fish;
use super::reader::LifeReader;
use crate::config::age_table::Ages;
use crate::config::key::Required;
use crate::config::keys::life_history as keys;
use crate::config::kinds::{List, Number};
use crate::config::node;
use crate::config::parameter::Parameter;
use crate::config::range::Range;
use crate::config::section::WHOLE_TABLE;

/// A stock in which no age is this mature has its schedule in the wrong unit.
const LEAST_MATURITY: f64 = 0.1;

/// The key for natural mortality where it is one value for all ages.
pub(super) fn constant_mortality() -> Required<Parameter> {
    keys::NATURAL_MORTALITY.taking(Parameter::POSITIVE)
}

/// A life history but for its fleets, its level of natural mortality and its steepness, which are read as inputs of a
/// prior or as parameters of the ASPM.
pub(super) struct Outline {
    /// With 1 in place of those two.
    pub life: LifeHistory,
    /// Whether natural mortality is given by age, so that `mortality_scale` sets its level.
    pub has_mortality_by_age: bool,
    /// The key for steepness, within the range of the stock-recruitment curve.
    pub steepness: Required<Parameter>,
}

impl LifeReader<'_> {
    /// The whole life history. `fleets` has each one's share and selectivity, or is `None` if they have faults.
    pub fn life(&self, fleets: Option<Vec<(Value, Schedule)>>) -> Option<LifeHistory> {
        let section = &self.section;
        let Outline { life, has_mortality_by_age, steepness } = self.outline()?;
        let mortality = if has_mortality_by_age {
            self.value(section, keys::MORTALITY_SCALE)
        } else {
            self.value(section, constant_mortality())
        };
        let steepness = self.value(section, steepness)?;

        let life =
            LifeHistory { mortality: mortality?, steepness, fleets: fleets?, inputs: self.inputs.take(), ..life };
        self.require_possible(&life)?;
        Some(life)
    }

    pub(super) fn outline(&self) -> Option<Outline> {
        let section = &self.section;
        let sizes = self.sizes();
        let maturity = self.column_or(keys::MATURITY.name, || self.required_schedule(section, keys::MATURITY));
        let fecundity = self.optional_column("fecundity");

        let recruitment = section.get(keys::RECRUITMENT);
        let (low, high) = recruitment.steepness_range();
        let steepness_range = Range { low, high, allows: high.is_finite().then_some(high) };

        let (ages, size) = sizes?;
        let mortality_by_age = self.mortality_by_age(ages)?;
        Some(Outline {
            has_mortality_by_age: mortality_by_age.is_some(),
            steepness: keys::STEEPNESS.taking(Parameter { range: steepness_range }),
            life: LifeHistory {
                first_age: ages.first,
                size,
                fecundity: fecundity?,
                maturity: maturity?,
                fleets: Vec::new(),
                mortality_at_age: mortality_by_age.unwrap_or_else(|| vec![1.0; ages.count]),
                mortality: Value::Fixed(1.0),
                steepness: Value::Fixed(1.0),
                recruitment,
                inputs: Vec::new(),
            },
        })
    }

    /// Refuses a life history that is impossible at the medians of its inputs.
    pub(super) fn require_possible(&self, life: &LifeHistory) -> Option<()> {
        match life.biology(&life.medians()) {
            Ok(biology) if biology.maturity.iter().all(|&share| share < LEAST_MATURITY) => {
                let problem = "the stock never matures: less than a tenth is mature at any age";
                let remedy = "check `ages`, and add `by = \"length\"` if the schedule is in lengths";
                self.section.refuse(keys::MATURITY, problem, remedy)
            }
            Ok(_) => Some(()),
            Err(failure) => {
                let remedy =
                    "check `maturity`, `selectivity` and the weights against the ages; `at_95` must lie above `at_50`";
                self.section.refuse(WHOLE_TABLE, failure.to_string(), remedy)
            }
        }
    }

    /// A column that the at-age table may lack. The outer `None` is a fault.
    fn optional_column(&self, name: &str) -> Option<Option<Vec<f64>>> {
        let values = self.table_with(name).map(|table| table.values(name, Number::NotNegative));
        self.section.accept(values.transpose())
    }

    /// The ages and their sizes, from the at-age table or else from a growth curve.
    fn sizes(&self) -> Option<(Ages, Size)> {
        let section = &self.section;
        if let Some(table) = &self.at_age {
            let weight = section.accept(table.values("weight", Number::NotNegative));
            let weight_mid = self.optional_column("weight_mid");
            let length = self.optional_column("length");
            return Some((table.ages, Size::Table { weight: weight?, weight_mid: weight_mid?, length: length? }));
        }

        let l_inf = self.value(section, keys::L_INF);
        let k = self.value(section, keys::K);
        let t0 = self.value(section, keys::T0);
        let a = self.value(section, keys::WEIGHT_A);
        let b = self.value(section, keys::WEIGHT_B);
        let ages = match section.get(keys::AGES)?[..] {
            [first, last] if first < last => Ages { first: first as u32, count: last - first + 1 },
            _ => {
                let problem = "this must be the first age and a later last one";
                return section.refuse(keys::AGES, problem, "write it as `ages = [0, 20]`");
            }
        };
        let growth = Growth { l_inf: l_inf?, k: k?, t0: t0?, a: a?, b: b? };
        let has_two_parts = section.has(keys::LARGE_FISH);
        Some((ages, if has_two_parts { large_fish::sizes(section, growth, ages)? } else { Size::Growth(growth) }))
    }

    /// Natural mortality at each age, if the table or a list gives it. The outer `None` is a fault.
    fn mortality_by_age(&self, ages: Ages) -> Option<Option<Vec<f64>>> {
        let section = &self.section;
        let key = keys::NATURAL_MORTALITY;
        let is_list = section.peek(key).is_some_and(|node| matches!(node.value, node::Value::List(_)));

        let by_age = match self.table_with(key.name) {
            Some(_) if section.has(key) => {
                let remedy = "remove it; to make the table's values uncertain, use `mortality_scale`";
                return section.refuse(key, "the at-age table gives this too", remedy);
            }
            Some(table) => section.accept(table.values(key.name, Number::Positive))?,
            None if is_list => section.get(key.taking(List(Number::Positive)))?,
            None => return section.demand(key).map(|_| None),
        };
        if by_age.len() != ages.count {
            let problem = format!("there are {} values for {} ages", by_age.len(), ages.count);
            return section.refuse(key, problem, "give one for each age");
        }
        Some(Some(by_age))
    }
}
