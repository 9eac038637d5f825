//! Life history as people have it, and the schedules at age that one draw of it gives.

use shoal_model::age::schedules::{self, Ogive};
use shoal_model::age::{Recruitment, Stock, Weights};
use shoal_sampler::{Distribution, Generator, statistics, uniform};

use crate::Failure;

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
    /// Maturity.
    pub maturity: Schedule,
    /// Each fleet's share of fishing mortality, and its selectivity.
    pub fleets: Vec<(Value, Schedule)>,
    /// Natural mortality at age, before it is multiplied by `mortality`.
    pub mortality_at_age: Vec<f64>,
    /// Natural mortality, or its multiplier.
    pub mortality: Value,
    /// Steepness.
    pub steepness: Value,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
    /// What is uncertain.
    pub inputs: Vec<Input>,
}

/// The schedules at age of one draw.
#[derive(Clone, Debug)]
pub struct Biology {
    /// Weights and spawning output.
    pub weights: Weights,
    /// Maturity.
    pub maturity: Vec<f64>,
    /// The fleets' selectivities, mixed by their shares.
    pub selectivity: Vec<f64>,
    /// Natural mortality.
    pub natural_mortality: Vec<f64>,
    /// Steepness.
    pub steepness: f64,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
}

impl Biology {
    /// The view that the age-structured equations take.
    pub fn stock(&self) -> Stock<'_, f64> {
        let Self { weights, natural_mortality, recruitment, steepness, .. } = self;
        Stock { weights, natural_mortality, recruitment: *recruitment, steepness: *steepness }
    }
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
        let row = uniform(generator);
        let draw = |input: &Input| match &input.source {
            Source::Distribution(distribution) => distribution.draw(generator),
            Source::Column(values) => values[(row * values.len() as f64) as usize],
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

    fn lengths(&self, inputs: &[f64], delay: f64) -> Option<Vec<f64>> {
        match &self.size {
            Size::Table { length, .. } => length.clone(),
            Size::Growth(Growth { l_inf, k, t0, .. }) => {
                let length = |age| schedules::length(age + delay, l_inf.at(inputs), k.at(inputs), t0.at(inputs));
                Some(self.ages().into_iter().map(length).collect())
            }
        }
    }

    /// A schedule's share at each age, given the uncertain inputs.
    pub fn shares(&self, schedule: &Schedule, inputs: &[f64]) -> Result<Vec<f64>, Failure> {
        let positive = |value: f64| if value > 0.0 { Ok(value) } else { Err(Failure::Schedule) };
        let at = |value: &Value| value.at(inputs);
        let (by, ogive) = match schedule {
            Schedule::Table(shares) => return Ok(shares.clone()),
            Schedule::KnifeEdge { by, at: edge } => (by, Ogive::KnifeEdge { at: at(edge) }),
            Schedule::Logistic { by, at_50, at_95 } => {
                (by, Ogive::Logistic { at_50: at(at_50), width: positive(at(at_95) - at(at_50))? })
            }
            Schedule::LogisticWidth { by, at_50, width } => {
                (by, Ogive::Logistic { at_50: at(at_50), width: positive(at(width))? })
            }
            Schedule::Dome { by, peak, left_sd, right_sd } => {
                (by, Ogive::Dome { peak: at(peak), left_sd: positive(at(left_sd))?, right_sd: positive(at(right_sd))? })
            }
        };
        let basis = if *by == Basis::Age { self.ages() } else { self.lengths(inputs, 0.0).ok_or(Failure::Schedule)? };
        Ok(basis.into_iter().map(|x| ogive.share(x)).collect())
    }

    /// The schedules at age, given the uncertain inputs.
    pub fn biology(&self, inputs: &[f64]) -> Result<Biology, Failure> {
        let [start, mid] = match &self.size {
            Size::Table { weight, weight_mid, .. } => [weight, weight_mid.as_ref().unwrap_or(weight)].map(Vec::clone),
            Size::Growth(Growth { a, b, .. }) => [0.0, 0.5].map(|delay| {
                let lengths = self.lengths(inputs, delay).unwrap_or_default();
                lengths.into_iter().map(|length| schedules::weight(length, a.at(inputs), b.at(inputs))).collect()
            }),
        };
        let maturity = self.shares(&self.maturity, inputs)?;
        let spawning: Vec<f64> =
            maturity.iter().zip(self.fecundity.as_ref().unwrap_or(&start)).map(|(m, f)| m * f).collect();
        let mut selectivity = vec![0.0; start.len()];
        let total: f64 = self.fleets.iter().map(|(share, _)| share.at(inputs)).sum();
        for (share, schedule) in &self.fleets {
            let share = share.at(inputs) / total;
            selectivity.iter_mut().zip(self.shares(schedule, inputs)?).for_each(|(sum, s)| *sum += share * s);
        }
        let natural_mortality: Vec<f64> = self.mortality_at_age.iter().map(|m| m * self.mortality.at(inputs)).collect();
        let (steepness, (least, greatest)) = (self.steepness.at(inputs), self.recruitment.steepness_range());
        let faults = [
            (!(steepness > least && steepness <= greatest), Failure::Steepness),
            (!natural_mortality.iter().all(|&m| m > 0.0), Failure::Mortality),
            (!spawning.iter().any(|&s| s > 0.0), Failure::NeverMatures),
            (!self.fleets.is_empty() && !selectivity.iter().zip(&mid).any(|(s, w)| s * w > 0.0), Failure::NeverCaught),
        ];
        if let Some((_, failure)) = faults.into_iter().find(|fault| fault.0) {
            return Err(failure);
        }
        let weights = Weights { start, mid, spawning };
        Ok(Biology { weights, maturity, selectivity, natural_mortality, steepness, recruitment: self.recruitment })
    }
}
