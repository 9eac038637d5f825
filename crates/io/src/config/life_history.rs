//! The `[life_history]` table, for priors, operating models and the ASPM.

use std::cell::RefCell;

use shoal_assess::spec::{AgeStructure, Key, Prior};
use shoal_model::age::Recruitment;
use shoal_priors::{Basis, Growth, Input, LifeHistory, Schedule, Size, Source, Value};

use super::distribution::Range;
use super::document;
use super::model::Setup;
use super::opening::TableKeys;
use super::section::{Limit, Section};
use super::selectivity::AgeRows;
use crate::{Table, limits};

/// Reads the parts of a life history, and collects its uncertain inputs.
pub(super) struct LifeReader<'a> {
    section: &'a Section<'a>,
    rows: Option<AgeRows<'a>>,
    draws: Option<Table>,
    inputs: RefCell<Vec<Input>>,
}

/// Calls `body` with a reader, unless the tables cannot be opened.
pub(super) fn with_reader<T>(root: &Section, body: impl FnOnce(&LifeReader) -> Option<T>) -> Option<T> {
    let section = root.table("life_history");
    if !section.exists() {
        return root.refuse(
            "life_history",
            "there is no life history",
            "add a `[life_history]` table; `shoal init` has examples",
        );
    }
    let table = if section.names_table(TableKeys::MAIN) { Some(section.open()?) } else { None };
    let rows = if let Some(table) = &table { Some(AgeRows::new(&section, table, 0..table.rows())?) } else { None };
    let draws = if section.has("draws") { Some(section.table("draws").open()?) } else { None };
    body(&LifeReader { section: &section, rows, draws, inputs: RefCell::default() })
}

impl LifeReader<'_> {
    fn has_column(&self, name: &str) -> bool {
        self.rows.as_ref().is_some_and(|rows| rows.table.find(name).is_some())
    }

    /// A column that may be absent. The outer `None` is a fault.
    fn optional_column(&self, name: &str) -> Option<Option<Vec<f64>>> {
        if self.has_column(name) {
            self.rows.as_ref()?.column(name, Limit::NotNegative, f64::INFINITY).map(Some)
        } else {
            Some(None)
        }
    }

    /// A number, a distribution, or a column of the table of draws.
    fn value(&self, section: &Section, key: &str, range: Range, default: Option<f64>) -> Option<Value> {
        if let Some(default) = default.filter(|_| !section.has(key)) {
            return Some(Value::Fixed(section.default(key, default)));
        }
        let source = if section.require(key, "1")?.peek(key)?.get("column").is_some() {
            let column = section.table(key);
            let Some(draws) = &self.draws else {
                return column.refuse(
                    "column",
                    "there is no table of draws",
                    "add `draws = { file = \"draws.csv\" }` to `[life_history]`",
                );
            };
            let (index, log) = (column.accept(draws.column(&column.text("column")?))?, column.switch("log"));
            let read = |row: usize| {
                let value = draws.number(row, index, &[])?.map(|value| if log { value.exp() } else { value });
                let possible = value.filter(|&x| range.low < x && x < range.high || Some(x) == range.allows);
                possible.ok_or_else(|| {
                    draws.fault_at(
                        row,
                        index,
                        format!("this is no possible value of `{key}`"),
                        "mend or remove the row; add `log = true` if the column holds logarithms",
                    )
                })
            };
            Source::Column(
                column
                    .accept((0..draws.rows()).map(read).collect::<Result<Vec<f64>, _>>())
                    .filter(|values| !values.is_empty())?,
            )
        } else {
            match section.prior(key, range)? {
                Prior::Fixed(value) => return Some(Value::Fixed(value)),
                Prior::On(distribution) => Source::Distribution(distribution),
                _ => return None,
            }
        };
        let path = super::schema::join(&section.path, key);
        let mut inputs = self.inputs.borrow_mut();
        inputs.push(Input { name: path.trim_start_matches("life_history.").replace('.', "_"), source });
        Some(Value::Uncertain(inputs.len() - 1))
    }

    /// Maturity or selectivity under a key: a form, or a column of the at-age table.
    pub fn schedule(&self, parent: &Section, key: &str) -> Option<Schedule> {
        let section = parent.require(key, "{ form = \"logistic\", at_50 = 3, at_95 = 5 }")?.table(key);
        if let Some(name) = section.text("column") {
            let rows = self
                .rows
                .as_ref()
                .or_else(|| section.refuse("column", "there is no at-age table", "add `file` to `[life_history]`"))?;
            return rows.column(&name, Limit::NotNegative, 1.0).map(Schedule::Table);
        }
        let (form, by) = (
            section.require("form", "\"logistic\"")?.word("form"),
            if section.word("by") == "age" { Basis::Age } else { Basis::Length },
        );
        if by == Basis::Length && self.rows.is_some() && !self.has_column("length") {
            return section.refuse(
                "by",
                "the at-age table has no lengths",
                "add a `length` column, or use `by = \"age\"`",
            );
        }
        let [place, spread] = [Range::ANY, Range::POSITIVE].map(|range| {
            let section = &section;
            move |key| self.value(section, key, range, None)
        });
        match form {
            "knife-edge" => Some(Schedule::KnifeEdge { by, at: place("at")? }),
            "logistic" if section.one_of(&["at_95", "width"]) == Some("width") => {
                place("at_50").zip(spread("width")).map(|(at_50, width)| Schedule::LogisticWidth { by, at_50, width })
            }
            "logistic" => {
                place("at_50").zip(place("at_95")).map(|(at_50, at_95)| Schedule::Logistic { by, at_50, at_95 })
            }
            _ => place("peak")
                .zip(spread("left_sd"))
                .zip(spread("right_sd"))
                .map(|((peak, left_sd), right_sd)| Schedule::Dome { by, peak, left_sd, right_sd }),
        }
    }

    /// A schedule that the table or a key gives, but not both.
    fn column_or_schedule(&self, name: &str) -> Option<Schedule> {
        match (self.has_column(name), self.section.has(name)) {
            (true, true) => {
                self.section.refuse(name, "the at-age table gives this too", "remove the key or the column")
            }
            (true, false) => self.rows.as_ref()?.column(name, Limit::NotNegative, 1.0).map(Schedule::Table),
            (false, _) => self.schedule(self.section, name),
        }
    }

    /// The first age, the number of ages, and their sizes.
    fn size(&self) -> Option<(u32, usize, Size)> {
        let section = self.section;
        if let Some(rows) = &self.rows {
            let (weight, mid, length) = (
                rows.column("weight", Limit::NotNegative, f64::INFINITY),
                self.optional_column("weight_mid"),
                self.optional_column("length"),
            );
            return Some((
                rows.first_age,
                rows.ages().1,
                Size::Table { weight: weight?, weight_mid: mid?, length: length? },
            ));
        }
        let keys = [
            ("l_inf", Range::POSITIVE, None),
            ("k", Range::POSITIVE, None),
            ("t0", Range::ANY, Some(0.0)),
            ("weight_a", Range::POSITIVE, Some(1.0)),
            ("weight_b", Range::POSITIVE, Some(3.0)),
        ];
        let [l_inf, k, t0, a, b] = keys.map(|(key, range, default)| self.value(section, key, range, default));
        let (first, last) =
            match section.require("ages", "[0, 20]")?.numbers("ages", Limit::count(0, limits::AGES - 1))?[..] {
                [first, last] if first < last => (first, last),
                _ => {
                    return section.refuse(
                        "ages",
                        "this must be the first age and a later last one",
                        "write it as `ages = [0, 20]`",
                    );
                }
            };
        Some((
            first as u32,
            (last - first) as usize + 1,
            Size::Growth(Growth { l_inf: l_inf?, k: k?, t0: t0?, a: a?, b: b? }),
        ))
    }

    /// Natural mortality by age, and the key of its multiplier with that key's default.
    fn mortality(&self, count: usize) -> Option<(Vec<f64>, Key, Option<f64>)> {
        let (section, key) = (self.section, "natural_mortality");
        let by_age = match (self.has_column(key), section.peek(key).map(|node| &node.value)) {
            (true, Some(_)) => {
                return section.refuse(
                    key,
                    "the at-age table gives this too",
                    "remove it; to make the table's values uncertain, use `mortality_scale`",
                );
            }
            (true, None) => self.rows.as_ref()?.column(key, Limit::Positive, f64::INFINITY)?,
            (false, Some(document::Value::List(_))) => section.numbers(key, Limit::Positive)?,
            (false, _) => return section.require(key, "0.2").map(|_| (vec![1.0; count], Key::NaturalMortality, None)),
        };
        if by_age.len() != count {
            return section.refuse(
                key,
                format!("there are {} values for {count} ages", by_age.len()),
                "give one for each age",
            );
        }
        Some((by_age, Key::MortalityScale, Some(1.0)))
    }

    fn steepness_range(&self) -> (Recruitment, Range) {
        let recruitment: Recruitment = self.section.choice("recruitment");
        let (low, high) = recruitment.steepness_range();
        (recruitment, Range { low, high, allows: high.is_finite().then_some(high) })
    }

    /// Everything but the fleets. `vital` reads the multiplier of natural mortality, and the steepness.
    fn biology(&self, vital: impl Fn(Key, Range, Option<f64>) -> Option<Value>) -> Option<LifeHistory> {
        let (size, maturity, fecundity, (recruitment, range)) = (
            self.size(),
            self.column_or_schedule("maturity"),
            self.optional_column("fecundity"),
            self.steepness_range(),
        );
        let by_age = size.as_ref().and_then(|size| self.mortality(size.1));
        let mortality = by_age.as_ref().and_then(|&(_, key, default)| vital(key, Range::POSITIVE, default));
        let (steepness, (first_age, _, size)) = (vital(Key::Steepness, range, None)?, size?);
        let (mortality_at_age, fleets, inputs) = (by_age?.0, Vec::new(), Vec::new());
        Some(LifeHistory {
            first_age,
            size,
            fecundity: fecundity?,
            maturity: maturity?,
            fleets,
            mortality_at_age,
            mortality: mortality?,
            steepness,
            recruitment,
            inputs,
        })
    }

    /// The whole life history, which must be possible at the medians of its inputs.
    pub fn life(&self, fleets: Option<Vec<(Value, Schedule)>>) -> Option<LifeHistory> {
        let life = self.biology(|key, range, default| self.value(self.section, key.name(), range, default))?;
        self.checked(LifeHistory { fleets: fleets?, inputs: self.inputs.take(), ..life })
    }

    fn checked(&self, life: LifeHistory) -> Option<LifeHistory> {
        match life.biology(&life.medians()) {
            Ok(biology) if biology.maturity.iter().all(|&share| share < 0.1) => self.section.refuse(
                "maturity",
                "the stock never matures: less than a tenth is mature at any age",
                "check `ages`, and add `by = \"length\"` if the schedule is in lengths",
            ),
            Ok(_) => Some(life),
            Err(failure) => self.section.refuse(
                "",
                failure.to_string(),
                "check `maturity`, `selectivity` and the weights against the ages; `at_95` must lie above `at_50`",
            ),
        }
    }
}

pub(super) fn for_prior(root: &Section) -> Option<LifeHistory> {
    with_reader(root, |reader| {
        let section = reader.section;
        let fleet = |fleet: &Section| {
            reader.value(fleet, "share", Range::SPREAD, Some(1.0)).zip(reader.schedule(fleet, "selectivity"))
        };
        let fleets = if section.one_of(&["fleet", "selectivity"]) == Some("fleet") {
            section.tables("fleet").iter().map(fleet).collect::<Vec<_>>().into_iter().collect()
        } else if section.has("selectivity") || reader.has_column("selectivity") {
            reader.column_or_schedule("selectivity").map(|schedule| vec![(Value::Fixed(1.0), schedule)])
        } else {
            section.default("selectivity", "the same as maturity");
            Some(Vec::new())
        };
        let mut life = reader.life(fleets)?;
        if life.fleets.is_empty() {
            life.fleets.push((Value::Fixed(1.0), life.maturity.clone()));
        }
        Some(life)
    })
}

/// The ASPM's fixed biology, and the priors of its natural mortality and steepness.
pub(super) fn age_structure(root: &Section, setup: &Setup) -> Option<(AgeStructure, Vec<(Key, Prior)>)> {
    with_reader(root, |reader| {
        let (section, priors) = (reader.section, RefCell::new(Vec::new()));
        let life = reader.biology(|key, range, default| {
            let prior = match (section.prior(key.name(), range), default) {
                (Some(prior), _) => Some(prior),
                (None, Some(_)) => None,
                (None, None) if setup.fit.is_some() => Some(section.default_flat(key.name())),
                (None, None) => section.require(key.name(), "0.8").and(None)?,
            };
            priors.borrow_mut().extend(prior.map(|prior| (key, prior)));
            Some(Value::Fixed(1.0))
        })?;
        if let Some(input) = reader.inputs.borrow().first() {
            return section.refuse(
                "",
                format!("the ASPM cannot estimate `{}`", input.name),
                "give it as a number; only natural mortality and steepness may be distributions here",
            );
        }
        let biology = reader.checked(life.clone())?.biology(&[]).ok()?;
        let (model, given) = (root.table("model"), root.table("priors"));
        let weight = |key, applies: bool| if applies { model.number_or(key, Limit::Positive, 1.0) } else { 1.0 };
        let ages = AgeStructure {
            first_age: life.first_age,
            weights: biology.weights,
            mortality_at_age: life.mortality_at_age,
            recruitment: life.recruitment,
            recruitment_weight: weight(
                "recruitment_weight",
                given.peek("recruitment_sd").is_some_and(|sd| sd.number() > Some(0.0)),
            ),
            initial_weight: weight(
                "initial_weight",
                setup.uses_priors() && given.peek("initial_depletion").is_some_and(|prior| prior.number().is_none()),
            ),
        };
        Some((ages, priors.take()))
    })
}
