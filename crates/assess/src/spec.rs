//! What is to be assessed: data, model and priors, checked and complete.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
pub use shoal_model::CurveKind;
use shoal_model::Step;
use shoal_model::age::{Recruitment, Weights};
use shoal_sampler::{Distribution, Mixture};

/// One stock's data, model and priors.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assessment {
    /// The first year of catch.
    pub first_year: i32,
    /// The catches. Each fleet has a value for every year.
    pub fleets: Vec<Fleet>,
    /// The abundance indices.
    pub indices: Vec<Index>,
    /// The model.
    pub model: Model,
    /// The priors of the model's own parameters. Which keys are present picks the parameterisation.
    pub priors: BTreeMap<Key, Prior>,
    /// The density of `(ln r, ln m)`, where their priors are [`Prior::Joint`].
    pub joint: Option<Mixture>,
    /// Priors on the stock's status.
    pub status: Vec<StatusPrior>,
}

/// What is known of one parameter beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Prior {
    /// Its value.
    Fixed(f64),
    /// Nothing: flat on its logarithm.
    Flat,
    /// Its distribution.
    On(Distribution),
    /// The distribution of its square, for a standard deviation.
    OnVariance(Distribution),
    /// It shares [`Assessment::joint`].
    Joint,
    /// The virgin index follows from the data, by equation 14 of Conser and others.
    JointMean,
}

impl Prior {
    /// Whether it is fixed at zero, which switches an error off.
    pub fn is_zero(&self) -> bool {
        *self == Self::Fixed(0.0)
    }
}

macro_rules! keys {
    ($($variant:ident = $name:literal),* $(,)?) => {
        /// A parameter of a model, named as in the config.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Key {
            $(#[doc = concat!("`", $name, "`")] #[serde(rename = $name)] $variant),*
        }

        impl Key {
            /// Its name in the config.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

keys! {
    R = "r", Umsy = "umsy", MsyK = "msy_k", Msy = "msy", Resilience = "resilience", M = "m", BmsyK = "bmsy_k",
    K = "K", VirginIndex = "virgin_index", Steepness = "steepness", NaturalMortality = "natural_mortality",
    MortalityScale = "mortality_scale", InitialDepletion = "initial_depletion", ProcessSd = "process_sd",
    QWalkSd = "q_walk_sd", KWalkSd = "K_walk_sd", EffortSd = "effort_sd", RecruitmentSd = "recruitment_sd",
    RecruitmentRho = "recruitment_rho",
}

impl Key {
    /// The values that the parameter can take.
    pub fn range(self) -> (f64, f64) {
        match self {
            Self::BmsyK => (0.0, 1.0),
            Self::RecruitmentRho => (-1.0, 1.0),
            Self::Steepness => (0.2, f64::INFINITY),
            _ => (0.0, f64::INFINITY),
        }
    }

    /// Its name in the outputs.
    pub fn variable(self) -> &'static str {
        match self {
            Self::Umsy => "Umsy",
            Self::MsyK => "MSY_K",
            Self::Msy => "MSY",
            Self::BmsyK => "Bmsy_K",
            other => other.name(),
        }
    }
}

/// The dynamics of the stock.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// The state-space production model.
    Production(CurveKind, Step),
    /// The continuous production model driven by effort (Maury and Chassot 2001).
    Procean(CurveKind),
    /// The age-structured production model (Nishida and Shono 2005).
    Aspm(AgeStructure),
}

/// The fixed biology of the ASPM.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AgeStructure {
    /// The age of recruitment.
    pub first_age: u32,
    /// Weights at age.
    pub weights: Weights,
    /// Natural mortality at age, before it is multiplied by `natural_mortality` or `mortality_scale`.
    pub mortality_at_age: Vec<f64>,
    /// The stock-recruitment curve.
    pub recruitment: Recruitment,
    /// The weight of the recruitment deviations' density (λ₂ of equation 23).
    pub recruitment_weight: f64,
    /// The weight of the prior on the initial state (λ₃).
    pub initial_weight: f64,
}

/// Selectivity at age in time blocks: each block's first year, rising, and its values.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Selectivity(pub Vec<(i32, Vec<f64>)>);

impl Selectivity {
    /// The values that hold in a year.
    pub fn in_year(&self, year: i32) -> &[f64] {
        self.0.iter().rfind(|block| block.0 <= year).or(self.0.first()).map_or(&[], |block| &block.1)
    }
}

/// One fleet's catches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fleet {
    /// Its name.
    pub name: String,
    /// The catch of each year.
    pub catch: Vec<f64>,
    /// The error of its log catch.
    pub sdlog: CatchError,
    /// Its effort, in PROCEAN.
    pub effort: Option<Effort>,
    /// Its selectivity, in the ASPM.
    pub selectivity: Selectivity,
}

/// The standard deviation of a fleet's log catch.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CatchError {
    /// A known value for each year.
    Yearly(Vec<f64>),
    /// One value for all years. Fleets with the same group number share it.
    Constant(Shared),
}

/// A parameter that several series may have in common.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Shared {
    /// Series with the same number have one parameter.
    pub group: usize,
    /// Its prior.
    pub prior: Prior,
}

/// A fleet's effort.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Effort {
    /// The effort of each year; 0 where it is not known.
    pub values: Vec<f64>,
    /// The prior of its catchability in its first year.
    pub q: Prior,
    /// Multiplies the log likelihood of its catches.
    pub weight: f64,
}

/// An abundance index.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Index {
    /// Its name.
    pub name: String,
    /// Its values, in order of time.
    pub observations: Vec<Observation>,
    /// Its catchability.
    pub q: Shared,
    /// The estimated part of its error.
    pub sd: Shared,
    /// Whether errors are normal on the index itself, and not on its logarithm.
    pub normal_errors: bool,
    /// Whether it counts fish, and does not weigh them (ASPM).
    pub numbers: bool,
    /// Its selectivity (ASPM).
    pub selectivity: Selectivity,
}

/// When in its year an index sees the stock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Timing {
    /// At this fraction of the year.
    At(f64),
    /// The year's mean.
    Mean,
}

/// One value of an index.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Observation {
    /// Its year. In the year after the last catch, it counts as of that year's start.
    pub year: i32,
    /// When in the year.
    pub timing: Timing,
    /// The value.
    pub value: f64,
    /// The known part of its error variance.
    pub variance: f64,
    /// Multiplies its log likelihood.
    pub weight: f64,
}

impl Observation {
    /// Its time in decimal years. A yearly mean stands at the middle of its year.
    pub fn time(&self) -> f64 {
        f64::from(self.year) + if let Timing::At(fraction) = self.timing { fraction } else { 0.5 }
    }
}

/// A measure of the stock's status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// `B_K`
    Depletion,
    /// `B_Bmsy`
    Biomass,
    /// `U_Umsy`
    Harvest,
}

impl Status {
    /// Its name in configs and outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depletion => "B_K",
            Self::Biomass => "B_Bmsy",
            Self::Harvest => "U_Umsy",
        }
    }
}

/// A prior on the status in one year.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct StatusPrior {
    /// The year.
    pub year: i32,
    /// The measure.
    pub status: Status,
    /// Its distribution.
    pub distribution: Distribution,
}

impl Assessment {
    /// The number of years of catch.
    pub fn years(&self) -> usize {
        self.fleets.first().map_or(0, |fleet| fleet.catch.len())
    }

    /// The last year of catch.
    pub fn last_year(&self) -> i32 {
        self.first_year + self.years() as i32 - 1
    }

    /// Each year's catch by all fleets.
    pub fn total_catch(&self) -> Vec<f64> {
        (0..self.years()).map(|year| self.fleets.iter().map(|fleet| fleet.catch[year]).sum()).collect()
    }

    /// The same assessment without the data of its last `years`.
    ///
    /// A prior on the status of a year that goes keeps its distance from the last year. Were it dropped, Mohn's rho
    /// would measure the loss of that prior, and not the data.
    #[must_use]
    pub fn peeled(&self, years: i32) -> Self {
        let last_year = self.last_year() - years;
        let mut peel = self.until(last_year);
        let catch = peel.total_catch();

        for prior in self.status.iter().filter(|prior| prior.year > last_year) {
            let mut year = (prior.year - years).max(self.first_year);
            if prior.status == Status::Harvest {
                // A year with no catch has no harvest rate to speak of.
                let up_to_it = &catch[..=(year - self.first_year) as usize];
                let Some(fished) = up_to_it.iter().rposition(|&catch| catch > 0.0) else { continue };
                year = self.first_year + fished as i32;
            }
            peel.status.push(StatusPrior { year, ..*prior });
        }
        peel
    }

    /// The same assessment with no data or priors after `last_year`. An index with no data left is dropped.
    #[must_use]
    pub fn until(&self, last_year: i32) -> Self {
        let (mut short, years) = (self.clone(), (last_year - self.first_year + 1) as usize);
        for fleet in &mut short.fleets {
            fleet.catch.truncate(years);
            fleet.effort.iter_mut().for_each(|effort| effort.values.truncate(years));
            fleet.effort.take_if(|effort| !effort.values.iter().zip(&fleet.catch).any(|(e, c)| e * c > 0.0));
            if let CatchError::Yearly(values) = &mut fleet.sdlog {
                values.truncate(years);
            }
        }
        short.indices.iter_mut().for_each(|index| index.observations.retain(|seen| seen.year <= last_year));
        short.indices.retain(|index| !index.observations.is_empty());
        short.status.retain(|prior| prior.year <= last_year);
        short
    }
}
