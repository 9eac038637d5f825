//! The production curve that stands in for one age-structured stock.

use serde::{Deserialize, Serialize};
use shoal_model::age::Equilibrium;
use shoal_model::{Curve, shape_from_peak};

use crate::{Biology, Options, maury};

/// How `r` and `m` are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The curve has the stock's Bmsy/B0 and MSY/Bmsy (Maunder 2003).
    Maunder,
    /// The curve is fitted to a simulated history of rising effort (Maury and Chassot 2001).
    Maury,
    /// `r` is the stock's growth rate when it is small (McAllister and others 2001); `m` is Maunder's.
    EulerLotka,
}

/// The biomass that the production model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Biomass {
    /// What the fishery selects.
    Exploitable,
    /// All ages.
    Total,
    /// The spawners.
    Spawning,
}

/// The effort that drives Maury's fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Effort {
    /// Yield over the year's mean total biomass.
    Effective,
    /// The fishing mortality that was applied.
    Nominal,
}

/// Why a draw gave no `r` and `m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Failure {
    #[error("steepness is outside its range")]
    Steepness,
    #[error("natural mortality is not above 0")]
    Mortality,
    #[error("a maturity or selectivity curve has no positive width")]
    Schedule,
    #[error("the stock never matures")]
    NeverMatures,
    #[error("the stock is never caught")]
    NeverCaught,
    #[error("yield has no peak: it keeps rising with fishing mortality")]
    NoPeak,
    #[error("biomass at MSY is not between zero and the unfished biomass")]
    NoShape,
    #[error("the growth rate is unbounded at a steepness of 1")]
    NoGrowthRate,
    #[error("Maury's fit did not converge")]
    NoFit,
}

impl Biomass {
    /// Picks this biomass from an equilibrium.
    pub fn of(self, state: &Equilibrium<f64>) -> f64 {
        match self {
            Self::Exploitable => state.exploitable,
            Self::Total => state.total,
            Self::Spawning => state.spawning,
        }
    }
}

impl Effort {
    /// The biomass that the fitted curve comes to stand for.
    pub fn biomass(self) -> Biomass {
        if self == Self::Effective { Biomass::Total } else { Biomass::Exploitable }
    }
}

impl Biology {
    /// The equilibrium under a fishing mortality.
    pub fn equilibrium(&self, f: f64) -> Equilibrium<f64> {
        self.stock().equilibrium(f, &self.selectivity, self.stock().unfished_spawning())
    }

    /// The fishing mortality at MSY.
    pub fn f_msy(&self) -> Result<f64, Failure> {
        Some(self.stock().f_msy(&self.selectivity)).filter(|f| f.is_finite()).ok_or(Failure::NoPeak)
    }

    /// `r`, `m` and Fmsy, of a stock whose schedules start at `first_age`.
    pub(crate) fn productivity(&self, first_age: u32, options: &Options) -> Result<[f64; 3], Failure> {
        let f_msy = self.f_msy()?;
        let [r, m] = match options.method {
            Method::Maunder => self.maunder(f_msy, options.biomass)?,
            Method::EulerLotka => [self.euler_lotka(first_age)?, self.maunder(f_msy, options.biomass)?[1]],
            Method::Maury => {
                let [r, m, ..] = maury::fit(self, f_msy, options.effort)?;
                [r, m]
            }
        };
        Ok([r, m, f_msy])
    }

    /// Maunder's `r` and `m`, given Fmsy.
    pub fn maunder(&self, f_msy: f64, biomass: Biomass) -> Result<[f64; 2], Failure> {
        let at_msy = self.equilibrium(f_msy);
        let peak = biomass.of(&at_msy) / biomass.of(&self.equilibrium(0.0));
        let m = shape_from_peak(peak);
        if peak > 0.0 && m.is_finite() {
            Ok([m * at_msy.catch / biomass.of(&at_msy), m])
        } else {
            Err(Failure::NoShape)
        }
    }

    /// Solves `Σ l(a) maturity fecundity α exp(-r (a - a₀ + max(a₀, 1))) = 1`, where `a₀` is the first age.
    ///
    /// Discounting by `exp(-r (a - a₀))` is the same as adding `r` to every natural mortality, so the sum, with its
    /// endless plus group, is spawning biomass per recruit under a fishing mortality `r` on all ages.
    fn euler_lotka(&self, first_age: u32) -> Result<f64, Failure> {
        let stock = self.stock();
        let all_ages = vec![1.0; self.selectivity.len()];
        let unfished = stock.unfished_spawning();
        let crash = self.recruitment.crash_spr(self.steepness);

        // Recruits were born as many years ago as they are old. Those of age 0 enter in the year after spawning.
        let years_to_recruit = f64::from(first_age.max(1));
        let grows = |r: f64| stock.equilibrium(r, &all_ages, unfished).spr * (-r * years_to_recruit).exp() > crash;
        let (mut low, mut high) = (0.0, 16.0);
        if grows(high) {
            return Err(Failure::NoGrowthRate);
        }
        while high - low > 1e-9 * high && high > 1e-12 {
            let middle = 0.5 * (low + high);
            *(if grows(middle) { &mut low } else { &mut high }) = middle;
        }
        Ok(0.5 * (low + high))
    }
}

/// The equilibrium yield of an age-structured stock beside the curves that stand in for it.
///
/// Each curve is a list of points (biomass, yield), both as shares of unfished biomass.
#[derive(Clone, Debug)]
pub struct YieldCurves {
    /// The biomass that they are drawn against.
    pub biomass: Biomass,
    /// The stock's own.
    pub age_structured: Vec<(f64, f64)>,
    /// Maunder's; empty if that method fails.
    pub maunder: Vec<(f64, f64)>,
    /// Maury's; empty if that method fails, or does not stand for this biomass.
    pub maury: Vec<(f64, f64)>,
}

impl YieldCurves {
    /// The curves against one kind of biomass.
    pub fn new(biology: &Biology, biomass: Biomass) -> Result<Self, Failure> {
        let (f_msy, unfished) = (biology.f_msy()?, biomass.of(&biology.equilibrium(0.0)));
        let states = (0..300).map(|step| biology.equilibrium(f_msy * 0.2 * (0.02 * f64::from(step)).exp_m1()));
        let points = states.map(|state| (biomass.of(&state) / unfished, state.catch / unfished));
        let production = |r: f64, m: f64, scale: f64| {
            let point = |p: f64| (p * scale, p * scale * Curve::pella_tomlinson(r, m).per_capita(p, p.ln()));
            (1..=200).map(|step| point(f64::from(step) / 200.0)).collect::<Vec<_>>()
        };
        let effort = [Effort::Effective, Effort::Nominal].into_iter().find(|effort| effort.biomass() == biomass);
        let maury = effort.and_then(|effort| maury::fit(biology, f_msy, effort).ok());
        Ok(Self {
            biomass,
            age_structured: points.take_while(|point| point.0 > 0.0).collect(),
            maunder: biology.maunder(f_msy, biomass).map(|[r, m]| production(r, m, 1.0)).unwrap_or_default(),
            maury: maury.map(|[r, m, k, _]| production(r, m, k / unfished)).unwrap_or_default(),
        })
    }
}
