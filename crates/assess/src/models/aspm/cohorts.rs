//! The ASPM's run through the years. Equation numbers are those of Nishida and Shono (2005).

use std::sync::Arc;

use shoal_lanes::Number;
use shoal_model::age::{Recruitment, Stock, Weights};
use shoal_model::likelihood::autoregress;

use super::detail::{AspmDetail, PastYear};
use super::fishery::{FishingYear, ObservationAtAge};
use super::start;
use crate::error::Invalid;
use crate::inputs::{AgeStructure, Key, Start, Timing};
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Path, Point, Slot};

#[derive(Clone)]
pub(super) struct CohortModel {
    /// Those of the last year, which set the reference points and hold in projections.
    pub weights: Arc<Weights>,
    recruitment: Recruitment,
    mortality_at_age: Vec<f64>,

    pub k: Slot,
    steepness: Slot,
    /// What multiplies `mortality_at_age`, if anything does.
    mortality_factor: Option<Slot>,
    initial_depletion: Slot,
    /// For a start at equilibrium, the first year with a catch, whose fishing is taken to have gone on before.
    equilibrium_year: Option<usize>,
    pub deviations: Option<Deviations>,

    pub fishing: Vec<FishingYear>,
    observations: Vec<Vec<ObservationAtAge>>,
    /// The last year with a catch, whose pattern of mortality over the ages sets MSY.
    reference_year: usize,
}

/// The AR(1) deviations of log recruitment (equation 16).
#[derive(Clone, Copy)]
pub(super) struct Deviations {
    /// One standardised innovation for each year, and for the year after the last.
    innovations: LatentBlock,
    pub sd: Slot,
    pub rho: Slot,
    /// Multiplies their log density.
    pub weight: f64,
}

impl CohortModel {
    pub fn new(biology: AgeStructure, layout: &mut Layout) -> Result<Self, Invalid> {
        let parameters = &mut layout.parameters;
        let steepness = parameters.required(Key::Steepness)?;
        parameters[steepness].confine(biology.recruitment.steepness_range().into());
        // The penalty on the initial state is on its logarithm (equation 22).
        let initial_depletion = parameters.required(Key::InitialDepletion)?;
        parameters[initial_depletion].log_prior_weight = Some(biology.initial_weight);

        let years = layout.grid.years();
        let mut deviations = None;
        if let Some(sd) = parameters.active(Key::RecruitmentSd) {
            let weight = biology.recruitment_weight;
            let innovations = layout.latents.add(LatentKind::Recruitment, years + 1, Density::Standard { weight });
            deviations = Some(Deviations { innovations, sd, rho: parameters.required(Key::RecruitmentRho)?, weight });
        }

        let fishing: Vec<_> = (0..years).map(|year| FishingYear::new(&layout.spec, &biology, year)).collect();
        let first_fished = fishing.iter().position(|year| !year.catch.is_empty());
        Ok(Self {
            k: parameters.required(Key::K)?,
            steepness,
            mortality_factor: parameters.slot(Key::NaturalMortality).or(parameters.slot(Key::MortalityScale)),
            initial_depletion,
            equilibrium_year: first_fished.filter(|_| biology.options.start == Start::Equilibrium),
            deviations,
            observations: ObservationAtAge::by_year(layout, &biology),
            reference_year: fishing.iter().rposition(|year| !year.catch.is_empty()).unwrap_or(0),
            fishing,
            weights: Arc::new(biology.weights_in(layout.spec.last_year())),
            recruitment: biology.recruitment,
            mortality_at_age: biology.mortality_at_age,
        })
    }

    #[inline(always)]
    pub fn stock<'a, N: Number>(&'a self, values: &[N], natural_mortality: &'a [N]) -> Stock<'a, N> {
        Stock {
            weights: &self.weights,
            natural_mortality,
            recruitment: self.recruitment,
            steepness: values[self.steepness],
        }
    }

    #[inline(always)]
    pub fn run<N: Number>(&self, point: Point<N>, path: &mut Path<N>, detail: &mut AspmDetail<N>) {
        let values = point.values;
        self.start(values, detail);
        path.ln_k = values[self.k].ln();
        let per_r0 = detail.unfished_spawning / values[self.k];
        let ln_r0 = -per_r0.ln();

        // The year after the last has a start, which an index may see, but no fishing.
        let years = self.fishing.len();
        for year in 0..=years {
            self.vary_recruits(year, point, path, detail);
            let depletion = N::dot(&self.weights.spawning, &detail.numbers) / detail.unfished_spawning;
            path.ln_depletion[year] = depletion.ln();

            if year < years {
                path.harvest[year] = self.fish(year, per_r0, detail);
            }
            self.observe(year, ln_r0, path, detail);
            if year < years {
                let recruits = self.recruitment.recruits(values[self.steepness], depletion);
                detail.mortality.age(&mut detail.numbers, recruits);
            }
        }
    }

    /// The unfished age structure (equation 12), scaled by the initial depletion (equation 21) or fished down to it.
    #[inline(always)]
    fn start<N: Number>(&self, values: &[N], detail: &mut AspmDetail<N>) {
        let factor = if let Some(slot) = self.mortality_factor { values[slot] } else { N::constant(1.0) };
        for age in 0..detail.natural_mortality.len() {
            detail.natural_mortality[age] = factor * self.mortality_at_age[age];
        }

        // With no fishing, any selectivity will do.
        let stock = self.stock(values, &detail.natural_mortality);
        stock.survivorship(N::constant(0.0), &detail.natural_mortality, &mut detail.numbers);
        detail.unfished_spawning = stock.spawning_biomass(&detail.numbers);

        let depletion = values[self.initial_depletion];
        if let Some(year) = self.equilibrium_year {
            start::at_equilibrium(&self.fishing[year], self.recruitment, values[self.steepness], depletion, detail);
        } else {
            for numbers in &mut detail.numbers {
                *numbers = *numbers * depletion;
            }
        }
    }

    #[inline(always)]
    fn vary_recruits<N: Number>(&self, year: usize, point: Point<N>, path: &mut Path<N>, detail: &mut AspmDetail<N>) {
        let Some(Deviations { innovations, sd, rho, .. }) = self.deviations else { return };
        let place = innovations.place(year);
        let innovation = point.latents[place];
        path.record_latent(place, innovation, innovation);

        let last = (year > 0).then_some(detail.deviation);
        detail.deviation = autoregress(last, point.values[rho], point.values[sd], innovation);
        detail.numbers[0] = detail.numbers[0] * detail.deviation.exp();
    }

    /// Finds the mortality that takes a year's catches. Gives the fishing mortality of the most fished age.
    #[inline(always)]
    fn fish<N: Number>(&self, year: usize, per_r0: N, detail: &mut AspmDetail<N>) -> N {
        let AspmDetail { natural_mortality, numbers, mortality, .. } = detail;
        let fishing = &self.fishing[year];
        for (gear, &catch) in fishing.catch.iter().enumerate() {
            detail.catch[gear] = per_r0 * catch;
        }
        let f = &mut detail.f[year * detail.gears..][..fishing.catch.len()];
        detail.solver.take(&fishing.gear, natural_mortality, numbers, &detail.catch, f, mortality);

        let mut greatest = N::constant(0.0);
        for age in 0..numbers.len() {
            greatest = greatest.larger(mortality.total[age] - natural_mortality[age]);
        }

        if year == self.reference_year {
            for age in 0..numbers.len() {
                detail.pattern[age] = fishing.gear.fishing_at(age, f) / greatest;
            }
        }
        if year + 1 == self.fishing.len() {
            detail.last_year_numbers.copy_from_slice(numbers);
        }
        detail.years[year] = PastYear {
            recruits: numbers[0] / per_r0,
            deviation: detail.deviation,
            total_biomass: N::dot(&fishing.weights.start, numbers) / per_r0,
        };
        greatest
    }

    /// Equation 9: an index at a fraction `f` of the year sees `Σ u N exp(-f Z)`.
    #[inline(always)]
    fn observe<N: Number>(&self, year: usize, ln_r0: N, path: &mut Path<N>, detail: &mut AspmDetail<N>) {
        // Indices at the same time share their survivors.
        let mut survivors_time = None;
        for observation in &self.observations[year] {
            let numbers = match observation.timing {
                Timing::At(0.0) => &detail.numbers,
                Timing::Mean => &detail.mortality.mean_numbers,
                Timing::At(fraction) => {
                    if survivors_time != Some(fraction) {
                        for age in 0..detail.numbers.len() {
                            let survival = (detail.mortality.total[age] * -fraction).exp();
                            detail.survivors[age] = detail.numbers[age] * survival;
                        }
                        survivors_time = Some(fraction);
                    }
                    &detail.survivors
                }
            };
            path.predicted[observation.place] = N::dot(&observation.per_fish, numbers).ln() + ln_r0;
        }
    }
}
