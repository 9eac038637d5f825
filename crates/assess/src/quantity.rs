//! Every quantity that is reported, with its name, its dimension and the values that it can take.

use std::fmt;

/// What a quantity is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// The units of the catch: a biomass, or a year's yield.
    Mass,
    /// A rate, per year.
    PerYear,
    /// A number of fish, in the units of the catch over those of the weights at age.
    Fish,
    /// Units that follow from those of one series.
    OfSeries,
    /// A share, a ratio or a spread on the log scale.
    None,
}

/// The values that a quantity can take. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Bounds {
    /// The whole real line.
    pub const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// Above zero.
    pub const POSITIVE: Self = Self { low: 0.0, high: f64::INFINITY };
    /// From zero to one.
    pub const SHARE: Self = Self { low: 0.0, high: 1.0 };
    /// From minus one to one.
    pub const CORRELATION: Self = Self { low: -1.0, high: 1.0 };
    const ABOVE_ONE: Self = Self { low: 1.0, high: f64::INFINITY };
    /// Nothing falls by more than all of itself.
    const CHANGE: Self = Self { low: -1.0, high: f64::INFINITY };
    /// At a steepness of 0.2 a stock only replaces itself.
    const STEEPNESS: Self = Self { low: 0.2, high: f64::INFINITY };

    /// From the two ends.
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// Both ends multiplied by a positive factor.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self::new(self.low * factor, self.high * factor)
    }

    /// Whether a value lies strictly between the ends.
    pub fn contains(self, value: f64) -> bool {
        self.low < value && value < self.high
    }
}

impl From<(f64, f64)> for Bounds {
    fn from((low, high): (f64, f64)) -> Self {
        Self { low, high }
    }
}

impl From<Bounds> for (f64, f64) {
    fn from(bounds: Bounds) -> Self {
        (bounds.low, bounds.high)
    }
}

/// Makes [`Quantity`] from one row for each.
macro_rules! quantities {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $dimension:ident, $bounds:ident;)*) => {
        /// A parameter, a derived variable or a trajectory.
        ///
        /// Whatever looks a result up by name takes one of these, so that a slip does not compile. Some belong to a
        /// series, and their full names add it in brackets: see [`of_series`](Self::of_series).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Quantity {
            $($(#[$doc])* $variant,)*
        }

        impl Quantity {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in the outputs.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What it is measured in.
            pub const fn dimension(self) -> Dimension {
                match self {
                    $(Self::$variant => Dimension::$dimension,)*
                }
            }

            /// The values that it can take in any model. A model may narrow them.
            pub const fn bounds(self) -> Bounds {
                match self {
                    $(Self::$variant => Bounds::$bounds,)*
                }
            }
        }
    };
}

quantities! {
    /// `r`, the intrinsic growth rate.
    R = "r", PerYear, POSITIVE;
    /// `K`, the unfished biomass.
    K = "K", Mass, POSITIVE;
    /// `m`, Pella and Tomlinson's shape.
    M = "m", None, POSITIVE;
    /// Shepherd's α.
    Resilience = "resilience", None, POSITIVE;
    /// Natural mortality.
    NaturalMortality = "natural_mortality", PerYear, POSITIVE;
    /// The multiplier of a natural mortality that is given by age.
    MortalityScale = "mortality_scale", None, POSITIVE;
    /// The share of unfished recruitment at a fifth of the unfished spawning biomass.
    Steepness = "steepness", None, STEEPNESS;
    /// `q K` of the first index.
    VirginIndex = "virgin_index", OfSeries, POSITIVE;
    /// B/K in the first year, before process error.
    InitialDepletion = "initial_depletion", None, POSITIVE;

    /// The standard deviation of the process error.
    ProcessSd = "process_sd", None, POSITIVE;
    /// The same, before the first value of an index of biomass.
    EarlyProcessSd = "early_process_sd", None, POSITIVE;
    /// The correlation of the process error from one year to the next.
    ProcessRho = "process_rho", None, CORRELATION;
    /// The yearly step of a fleet's `ln q`.
    QWalkSd = "q_walk_sd", None, POSITIVE;
    /// The yearly step of `ln K`.
    KWalkSd = "K_walk_sd", None, POSITIVE;
    /// The error of log effort.
    EffortSd = "effort_sd", None, POSITIVE;
    /// The innovations of log recruitment.
    RecruitmentSd = "recruitment_sd", None, POSITIVE;
    /// Their autocorrelation.
    RecruitmentRho = "recruitment_rho", None, CORRELATION;

    /// The standard deviation of a year of the walk of `ln F`.
    FSd = "F_sd", None, POSITIVE;
    /// That of the noise of log productivity.
    ProductivitySd = "productivity_sd", None, POSITIVE;
    /// The rate at which productivity returns to its mean.
    ProductivityReversion = "productivity_reversion", PerYear, POSITIVE;
    /// What one unit of a covariate adds to log productivity.
    CovariateEffect = "covariate_effect", OfSeries, ANY;
    /// A coefficient of the seasonal pattern of `ln F`, for one of the first three quarters against the fourth.
    Season = "season", None, ANY;
    /// The share of robust errors that are no outliers.
    RobustShare = "robust_share", None, SHARE;
    /// How many times wider an outlier's spread is.
    RobustFactor = "robust_factor", None, ABOVE_ONE;

    /// The catchability of a series.
    Catchability = "q", OfSeries, POSITIVE;
    /// The yearly rise of an index's catchability, such as 0.02.
    CatchabilityTrend = "q_trend", PerYear, CHANGE;
    /// The estimated error of an index.
    IndexSd = "index_sd", None, POSITIVE;
    /// The error of a fleet's log catch.
    CatchSd = "catch_sd", None, POSITIVE;

    /// The maximum sustainable yield.
    Msy = "MSY", Mass, POSITIVE;
    /// The biomass that gives it.
    Bmsy = "Bmsy", Mass, POSITIVE;
    /// The harvest rate that takes it.
    Umsy = "Umsy", PerYear, POSITIVE;
    /// The fishing mortality that takes it, in an age-structured stock.
    Fmsy = "Fmsy", PerYear, POSITIVE;
    /// Bmsy / K.
    BmsyOverK = "Bmsy_K", None, SHARE;
    /// MSY / K.
    MsyOverK = "MSY_K", PerYear, POSITIVE;

    /// The trajectory of biomass.
    Biomass = "B", Mass, POSITIVE;
    /// The trajectory of the harvest rate.
    HarvestRate = "U", PerYear, POSITIVE;
    /// Biomass in the last year.
    CurrentBiomass = "B_current", Mass, POSITIVE;
    /// The harvest rate in the last year.
    CurrentHarvestRate = "U_current", PerYear, POSITIVE;
    /// K in the last year, where K walks.
    CurrentK = "K_current", Mass, POSITIVE;
    /// B / K, in the last year or as a trajectory.
    Depletion = "B_K", None, POSITIVE;
    /// B / Bmsy, likewise.
    BOverBmsy = "B_Bmsy", None, POSITIVE;
    /// U / Umsy, likewise.
    UOverUmsy = "U_Umsy", None, POSITIVE;
    /// What Umsy would have taken in the last year.
    CatchAtUmsy = "catch_at_Umsy", Mass, POSITIVE;
    /// A projected catch.
    Catch = "catch", Mass, POSITIVE;
    /// The trajectory of a fleet's fishing mortality.
    FishingMortality = "F", PerYear, POSITIVE;
    /// The trajectory of log biomass less what the dynamics expected.
    ProcessDeviation = "process_deviation", None, ANY;

    /// Unfished recruitment.
    R0 = "R0", Fish, POSITIVE;
    /// The trajectory of recruitment.
    Recruits = "recruits", Fish, POSITIVE;
    /// The trajectory of log recruitment less the curve's.
    RecruitmentDeviation = "recruitment_deviation", None, ANY;
    /// The spawning potential ratio of the last year's fishing.
    Spr = "SPR", None, SHARE;
    /// That at MSY.
    SprAtMsy = "SPR_msy", None, SHARE;
    /// That below which the stock cannot replace itself.
    SprAtCrash = "SPR_crash", None, SHARE;
    /// The trajectory of the biomass of all ages.
    TotalBiomass = "Btotal", Mass, POSITIVE;
    /// The biomass of all ages at MSY.
    TotalBiomassAtMsy = "Btotal_msy", Mass, POSITIVE;
    /// The first over the second, in the last year or as a trajectory.
    TotalOverMsy = "Btotal_Bmsy", None, POSITIVE;
    /// The biomass of all ages in the last year, over that in the first.
    TotalOverFirst = "Btotal_B1", None, POSITIVE;

    /// The trajectory of the catch of all fleets, where the reported one has an error.
    TrueCatch = "true_catch", Mass, POSITIVE;
    /// The trajectory of a simulated fleet's catch per effort, over the year's mean biomass of all ages.
    PopulationCatchability = "q_population", OfSeries, POSITIVE;
    /// That times its effort.
    EffectiveEffort = "effective_effort", PerYear, POSITIVE;
}

impl Quantity {
    /// The quantity behind a name in the outputs, with or without a series in brackets.
    pub fn named(name: &str) -> Option<Self> {
        let stem = name.split_once('[').map_or(name, |(stem, _)| stem);
        Self::ALL.iter().copied().find(|quantity| quantity.name() == stem)
    }

    /// Whether it is the standard deviation of some error.
    pub(crate) fn is_error(self) -> bool {
        use Quantity::{
            CatchSd, EarlyProcessSd, EffortSd, FSd, IndexSd, KWalkSd, ProcessSd, ProductivitySd, QWalkSd, RecruitmentSd,
        };
        let is_of_series = matches!(self, IndexSd | CatchSd | EffortSd);
        let is_of_process =
            matches!(self, ProcessSd | EarlyProcessSd | QWalkSd | KWalkSd | RecruitmentSd | FSd | ProductivitySd);
        is_of_series || is_of_process
    }

    /// Its name for one series, such as `q[longline]`.
    pub fn of_series(self, series: &str) -> String {
        format!("{self}[{series}]")
    }
}

impl AsRef<str> for Quantity {
    fn as_ref(&self) -> &str {
        self.name()
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl PartialEq<Quantity> for String {
    fn eq(&self, quantity: &Quantity) -> bool {
        self == quantity.name()
    }
}

#[cfg(test)]
mod tests {
    use super::Quantity;

    #[test]
    fn every_name_leads_back_to_its_own_quantity() {
        for &quantity in Quantity::ALL {
            assert_eq!(Quantity::named(quantity.name()), Some(quantity));
            assert_eq!(Quantity::named(&quantity.of_series("long[line]")), Some(quantity));
        }
        assert_eq!(Quantity::named("B_bmsy"), None);
    }
}
