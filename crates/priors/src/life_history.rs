//! Life history as people have it, and the schedules at age that one draw of it gives.

use shoal_model::age::schedules::{self, Ogive};
use shoal_model::age::{Recruitment, Weights};
use shoal_sampler::{Distribution, Generator, statistics, uniform};

use crate::biology::Biology;
use crate::failure::Failure;

/// How long after the start of a year the catch is weighed, in years.
const MID_YEAR: f64 = 0.5;

/// A parameter of the life history.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// A known number.
    Fixed(f64),
    /// The uncertain input with this index.
    Uncertain(usize),
}

/// Where an uncertain input comes from.
#[derive(Clone, Debug)]
pub enum Source {
    /// A distribution of its own.
    Distribution(Distribution),
    /// A column of a table of draws. All such inputs take the same row, which keeps their correlations.
    Column(Vec<f64>),
}

/// An uncertain input.
#[derive(Clone, Debug)]
pub struct Input {
    /// Its name in the outputs.
    pub name: String,
    /// Where it comes from.
    pub source: Source,
}

/// Von Bertalanffy growth, and weight `a L^b`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields bear the usual names")]
pub struct Growth {
    pub l_inf: Value,
    pub k: Value,
    pub t0: Value,
    pub a: Value,
    pub b: Value,
}

/// Size at age.
#[derive(Clone, Debug)]
pub enum Size {
    /// From a table.
    Table {
        /// Weight at the start of the year.
        weight: Vec<f64>,
        /// Weight in the middle of the year, if it differs.
        weight_mid: Option<Vec<f64>>,
        /// Length, which schedules by length need.
        length: Option<Vec<f64>>,
    },
    /// From a growth curve. Mid-year weight is that of half a year later.
    Growth(Growth),
}

/// What a schedule is a function of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Age in years.
    Age,
    /// Length at the start of the year.
    Length,
}

/// Maturity or selectivity. The forms are those of [`Ogive`].
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are those of `Ogive`")]
pub enum Schedule {
    /// One share for each age.
    Table(Vec<f64>),
    /// All or nothing.
    KnifeEdge { by: Basis, at: Value },
    /// A logistic rise, given the point of 95%.
    Logistic { by: Basis, at_50: Value, at_95: Value },
    /// A logistic rise, given the distance from 50% to 95%.
    LogisticWidth { by: Basis, at_50: Value, width: Value },
    /// A rise and a fall.
    Dome { by: Basis, peak: Value, left_sd: Value, right_sd: Value },
}

/// A stock's biology and fishery, with their uncertainty. Every list by age has the same length.
#[derive(Clone, Debug)]
pub struct LifeHistory {
    /// The age of recruitment.
    pub first_age: u32,
    /// Size at age.
    pub size: Size,
    /// Fecundity at age, if it is not the weight.
    pub fecundity: Option<Vec<f64>>,
    /// The share that is mature at each age or length.
    pub maturity: Schedule,
    /// Each fleet's share of fishing mortality, and its selectivity.
    pub fleets: Vec<(Value, Schedule)>,
    /// Natural mortality at age, before it is multiplied by `mortality`.
    pub mortality_at_age: Vec<f64>,
    /// Natural mortality, or its multiplier.
    pub mortality: Value,
    /// The share of unfished recruitment that a fifth of the unfished spawners give.
    pub steepness: Value,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
    /// What is uncertain.
    pub inputs: Vec<Input>,
}

impl Value {
    fn at(self, inputs: &[f64]) -> f64 {
        match self {
            Self::Fixed(value) => value,
            Self::Uncertain(index) => inputs[index],
        }
    }
}

impl LifeHistory {
    /// The ages, in years.
    pub fn ages(&self) -> Vec<f64> {
        (0..self.mortality_at_age.len()).map(|index| f64::from(self.first_age) + index as f64).collect()
    }

    /// One random value of each uncertain input.
    pub fn draw(&self, generator: &mut Generator) -> Vec<f64> {
        // How far down the table of draws the row lies. All columns share it.
        let depth = uniform(generator);
        let draw = |input: &Input| match &input.source {
            Source::Distribution(distribution) => distribution.draw(generator),
            Source::Column(values) => values[(depth * values.len() as f64) as usize],
        };
        self.inputs.iter().map(draw).collect()
    }

    /// The median of each uncertain input.
    pub fn medians(&self) -> Vec<f64> {
        let median = |input: &Input| match &input.source {
            Source::Distribution(distribution) => distribution.quantile(0.5),
            Source::Column(values) => statistics::median(values),
        };
        self.inputs.iter().map(median).collect()
    }

    /// Length at each age, `delay` years after the start of the year. `None` for a table that has no lengths.
    fn lengths(&self, inputs: &[f64], delay: f64) -> Option<Vec<f64>> {
        match &self.size {
            Size::Table { length, .. } => length.clone(),
            Size::Growth(Growth { l_inf, k, t0, .. }) => {
                let length = |age| schedules::length(age + delay, l_inf.at(inputs), k.at(inputs), t0.at(inputs));
                Some(self.ages().into_iter().map(length).collect())
            }
        }
    }

    /// Weight at each age, `delay` years after the start of the year.
    fn grown_weights(&self, growth: &Growth, inputs: &[f64], delay: f64) -> Vec<f64> {
        let lengths = self.lengths(inputs, delay).unwrap_or_default();
        let a = growth.a.at(inputs);
        let b = growth.b.at(inputs);
        lengths.into_iter().map(|length| schedules::weight(length, a, b)).collect()
    }

    /// A schedule's share at each age, given the uncertain inputs.
    pub fn shares(&self, schedule: &Schedule, inputs: &[f64]) -> Result<Vec<f64>, Failure> {
        match schedule {
            Schedule::Table(shares) => Ok(shares.clone()),
            Schedule::KnifeEdge { by, at } => self.ogive_shares(Ogive::KnifeEdge { at: at.at(inputs) }, *by, inputs),
            Schedule::Logistic { by, at_50, at_95 } => {
                let at_50 = at_50.at(inputs);
                let width = positive_width(at_95.at(inputs) - at_50)?;
                self.ogive_shares(Ogive::Logistic { at_50, width }, *by, inputs)
            }
            Schedule::LogisticWidth { by, at_50, width } => {
                let width = positive_width(width.at(inputs))?;
                self.ogive_shares(Ogive::Logistic { at_50: at_50.at(inputs), width }, *by, inputs)
            }
            Schedule::Dome { by, peak, left_sd, right_sd } => {
                let left_sd = positive_width(left_sd.at(inputs))?;
                let right_sd = positive_width(right_sd.at(inputs))?;
                self.ogive_shares(Ogive::Dome { peak: peak.at(inputs), left_sd, right_sd }, *by, inputs)
            }
        }
    }

    fn ogive_shares(&self, ogive: Ogive, by: Basis, inputs: &[f64]) -> Result<Vec<f64>, Failure> {
        let ages_or_lengths = match by {
            Basis::Age => self.ages(),
            Basis::Length => self.lengths(inputs, 0.0).ok_or(Failure::Schedule)?,
        };
        Ok(ages_or_lengths.into_iter().map(|x| ogive.share(x)).collect())
    }

    /// The schedules at age, given the uncertain inputs.
    pub fn biology(&self, inputs: &[f64]) -> Result<Biology, Failure> {
        let maturity = self.shares(&self.maturity, inputs)?;
        let weights = self.weights(&maturity, inputs);
        let selectivity = self.mixed_selectivity(weights.start.len(), inputs)?;
        let multiplier = self.mortality.at(inputs);

        let biology = Biology {
            weights,
            maturity,
            selectivity,
            natural_mortality: self.mortality_at_age.iter().map(|mortality| mortality * multiplier).collect(),
            steepness: self.steepness.at(inputs),
            recruitment: self.recruitment,
        };

        biology.check_viable()?;
        if !self.fleets.is_empty() && !biology.is_ever_caught() {
            return Err(Failure::NeverCaught);
        }
        Ok(biology)
    }

    fn weights(&self, maturity: &[f64], inputs: &[f64]) -> Weights {
        let start = match &self.size {
            Size::Table { weight, .. } => weight.clone(),
            Size::Growth(growth) => self.grown_weights(growth, inputs, 0.0),
        };
        let mid = match &self.size {
            Size::Table { weight, weight_mid, .. } => weight_mid.as_ref().unwrap_or(weight).clone(),
            Size::Growth(growth) => self.grown_weights(growth, inputs, MID_YEAR),
        };

        let fecundity = self.fecundity.as_ref().unwrap_or(&start);
        let spawning = maturity.iter().zip(fecundity).map(|(mature, fecundity)| mature * fecundity).collect();
        Weights { start, mid, spawning }
    }

    /// The mean of the fleets' selectivities, weighted by their shares of fishing mortality.
    fn mixed_selectivity(&self, ages: usize, inputs: &[f64]) -> Result<Vec<f64>, Failure> {
        let total_share: f64 = self.fleets.iter().map(|(share, _)| share.at(inputs)).sum();

        let mut mixed = vec![0.0; ages];
        for (share, schedule) in &self.fleets {
            let share = share.at(inputs) / total_share;
            for (sum, selected) in mixed.iter_mut().zip(self.shares(schedule, inputs)?) {
                *sum += share * selected;
            }
        }
        Ok(mixed)
    }
}

fn positive_width(width: f64) -> Result<f64, Failure> {
    if width > 0.0 { Ok(width) } else { Err(Failure::Schedule) }
}
