//! The age-structured production model (Nishida and Shono 2005, Appendix A).
//!
//! K is the unfished spawning biomass, B is spawning biomass, and U is the fishing mortality of the most fished age.
//! Recruits arrive a year after spawning, whatever the first age is. The curve gives their median, with no correction
//! for bias. MSY is that of the last fished year's pattern of mortality over the ages.

mod cohorts;
mod detail;
mod fishery;
mod periods;
mod start;

use std::sync::Arc;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_model::age::Gear;

use super::dynamics::{Dynamics, YieldPoint};
use crate::error::Invalid;
use crate::inputs::AgeStructure;
use crate::layout::{Layout, Name, Outputs, Path, Point};
use crate::operating::{CohortBiology, Cohorts, Population, RecruitmentNoise};
use crate::quantity::Quantity;
use cohorts::CohortModel;
use detail::AspmDetail;
use periods::Period;

/// A yield curve is drawn at `F = 0.02 (exp(0.035 i) - 1)` for up to 200 values of `i`: close together where the curve
/// bends, and as far as F = 21.
const YIELD_CURVE_POINTS: u32 = 200;
const YIELD_CURVE_F_UNIT: f64 = 0.02;
const YIELD_CURVE_F_GROWTH: f64 = 0.035;

#[derive(Clone)]
pub(crate) struct Aspm {
    cohorts: CohortModel,
    /// The name of each fleet's trajectory of fishing mortality.
    f_names: Vec<Name>,
    /// Those that have an MSY of their own reported.
    periods: Vec<Period>,
}

impl Aspm {
    pub fn new(biology: AgeStructure, layout: &mut Layout) -> Result<Self, Invalid> {
        let fleets = layout.spec.fleets.iter();
        let f_names = fleets.map(|fleet| Name::of_series(Quantity::FishingMortality, &fleet.name)).collect();
        let periods = if biology.options.has_msy_by_period { Period::all(&layout.spec) } else { Vec::new() };
        Ok(Self { cohorts: CohortModel::new(biology, layout)?, f_names, periods })
    }

    /// What Umsy would have taken in the last year, for each unfished recruit.
    #[inline(always)]
    fn catch_at_umsy<N: Number>(&self, umsy: N, detail: &mut AspmDetail<N>) -> N {
        let mut catch = N::constant(0.0);
        for age in 0..detail.natural_mortality.len() {
            let fishing = umsy * detail.pattern[age];
            detail.mortality.set(age, detail.natural_mortality[age] + fishing, detail.last_year_numbers[age]);
            catch += fishing * detail.mortality.mean_numbers[age] * self.cohorts.weights.mid[age];
        }
        catch
    }

    #[inline(always)]
    fn describe_years<N: Number>(&self, detail: &AspmDetail<N>, total_at_msy: N, outputs: &mut Outputs<N>) {
        for (year, (fishing, past)) in self.cohorts.fishing.iter().zip(&detail.years).enumerate() {
            outputs.yearly(Quantity::Recruits, year, past.recruits);
            if self.cohorts.deviations.is_some() {
                outputs.yearly(Quantity::RecruitmentDeviation, year, past.deviation);
            }
            outputs.yearly(Quantity::TotalBiomass, year, past.total_biomass);
            outputs.yearly(Quantity::TotalOverMsy, year, past.total_biomass / total_at_msy);

            for (name, share) in self.f_names.iter().zip(&fishing.fleets) {
                let f = match share {
                    Some(share) => detail.f[year * detail.gears + share.gear] * share.of_f,
                    None => N::constant(0.0),
                };
                outputs.yearly(name, year, f);
            }
        }
    }
}

impl Dynamics for Aspm {
    type Detail<N: Number> = AspmDetail<N>;

    fn detail<N: Number>(&self) -> AspmDetail<N> {
        let fishing = &self.cohorts.fishing;
        let gears = fishing.iter().map(|year| year.catch.len()).max().unwrap_or(0);
        AspmDetail::new(self.cohorts.weights.start.len(), gears, fishing.len())
    }

    #[inline(always)]
    fn evaluate<N: Number>(&self, _: &Layout, point: Point<N>, path: &mut Path<N>, detail: &mut AspmDetail<N>) {
        N::outlined(
            #[inline(always)]
            || self.cohorts.run(point, path, detail),
        );
    }

    #[inline(always)]
    fn reference_points<N: Number>(&self, values: &[N], detail: &AspmDetail<N>, _: usize) -> ReferencePoints<N> {
        let stock = self.cohorts.stock(values, &detail.natural_mortality);
        let umsy = stock.f_msy(&detail.pattern);
        let at_msy = stock.equilibrium(umsy, &detail.pattern, detail.unfished_spawning);
        ReferencePoints {
            bmsy_k: at_msy.spawning / detail.unfished_spawning,
            msy_k: at_msy.catch / detail.unfished_spawning,
            umsy,
        }
    }

    #[inline(always)]
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        outputs.variable(Quantity::K, values[self.cohorts.k]);
    }

    #[inline(always)]
    fn describe<N: Number>(
        &self,
        values: &[N],
        path: &Path<N>,
        detail: &mut AspmDetail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    ) {
        let last = detail.years.len() - 1;
        let r0 = values[self.cohorts.k] / detail.unfished_spawning;
        outputs.variable(Quantity::CatchAtUmsy, self.catch_at_umsy(msy.umsy, detail) * r0);
        outputs.variable(Quantity::R0, r0);

        let stock = self.cohorts.stock(values, &detail.natural_mortality);
        let at_msy = stock.equilibrium(msy.umsy, &detail.pattern, detail.unfished_spawning);
        let at_last_f = stock.equilibrium(path.harvest[last], &detail.pattern, detail.unfished_spawning);
        outputs.variable(Quantity::Spr, at_last_f.spr);
        outputs.variable(Quantity::SprAtMsy, at_msy.spr);
        outputs.variable(Quantity::SprAtCrash, stock.recruitment.crash_spr(stock.steepness));

        let total_at_msy = at_msy.total * r0;
        outputs.variable(Quantity::TotalBiomassAtMsy, total_at_msy);
        outputs.variable(Quantity::TotalOverMsy, detail.years[last].total_biomass / total_at_msy);
        outputs.variable(Quantity::TotalOverFirst, detail.years[last].total_biomass / detail.years[0].total_biomass);
        for period in &self.periods {
            period.describe(&self.cohorts, values, detail, outputs);
        }
        self.describe_years(detail, total_at_msy, outputs);
    }

    fn yield_curve(&self, values: &[f64], detail: &AspmDetail<f64>) -> Vec<YieldPoint> {
        let stock = self.cohorts.stock(values, &detail.natural_mortality);
        let unfished = detail.unfished_spawning;
        let equilibrium = |i: u32| {
            let f = YIELD_CURVE_F_UNIT * (YIELD_CURVE_F_GROWTH * f64::from(i)).exp_m1();
            let state = stock.equilibrium(f, &detail.pattern, unfished);
            YieldPoint { biomass: state.spawning / unfished, catch: state.catch / unfished }
        };
        (0..YIELD_CURVE_POINTS).map(equilibrium).take_while(|point| point.biomass > 0.0).collect()
    }

    fn population(&self, values: &[f64], _: &Path<f64>, detail: &AspmDetail<f64>) -> Population {
        let model = &self.cohorts;
        let noise = match model.deviations {
            // A weight on their density narrows the deviations.
            Some(deviations) => RecruitmentNoise {
                sd: values[deviations.sd] / deviations.weight.sqrt(),
                rho: values[deviations.rho],
                bias: 0.0,
            },
            None => RecruitmentNoise::default(),
        };
        let stock = model.stock(values, &detail.natural_mortality);
        let biology = CohortBiology {
            weights: Arc::clone(&model.weights),
            natural_mortality: detail.natural_mortality.clone(),
            recruitment: stock.recruitment,
            steepness: stock.steepness,
            unfished_spawning: detail.unfished_spawning,
            noise,
            gear: Gear::new(&[&detail.pattern], &model.weights),
        };
        Population::Cohorts(Cohorts::new(biology, detail.numbers.clone(), Some(detail.deviation)))
    }
}
