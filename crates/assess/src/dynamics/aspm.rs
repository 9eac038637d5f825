//! The age-structured production model (Nishida and Shono 2005, Appendix A).
//!
//! K is the unfished spawning biomass, B is spawning biomass, and U is the fishing mortality of the most fished age.

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_model::age::{CatchSolver, Gear, Mortality, Stock};
use shoal_model::likelihood::autoregress;

use super::Path;
use crate::spec::{AgeStructure, Assessment, Key, Timing};
use crate::system::{Latents, Law, Observations, Parameters, Sink, Slot, Stretch};

/// One year's fishery. Fleets with the same selectivity fish as one, which leaves fewer mortalities to solve for.
#[derive(Clone)]
struct Season {
    gear: Gear,
    catch: Vec<f64>,
    /// For each fleet that fishes, its gear, and its greatest mortality at age for each unit of that gear's.
    fleets: Vec<Option<(usize, f64)>>,
}

/// What one observation sees of each age.
#[derive(Clone)]
struct Sighting {
    datum: usize,
    timing: Timing,
    weights: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Aspm {
    pub(super) biology: AgeStructure,
    pub k: Slot,
    steepness: Slot,
    mortality: Option<Slot>,
    initial: Slot,
    /// The standardised innovations of recruitment, their standard deviation and their autocorrelation.
    pub(super) deviations: Option<(Stretch, Slot, Slot)>,
    seasons: Vec<Season>,
    /// The observations of each year, and of the year after the last.
    sightings: Vec<Vec<Sighting>>,
    /// The last year with a catch, whose pattern of mortality over the ages sets MSY.
    reference_year: usize,
    fleet_names: Vec<String>,
}

/// The state at age of a path.
pub(super) struct Ages<N: Number> {
    pub natural: Vec<N>,
    /// At the start of the year after the last.
    pub numbers: Vec<N>,
    /// The fishing mortality at age of the reference year, as a share of its greatest.
    pub pattern: Vec<N>,
    /// The recruitment deviation of the last year.
    pub deviation: N,
    pub unfished_spawning: N,
    last_numbers: Vec<N>,
    visible: Vec<N>,
    year: Mortality<N>,
    f: Vec<N>,
    catch: Vec<N>,
    solver: CatchSolver<N>,
}

impl<N: Number> Ages<N> {
    pub fn new(ages: usize, gears: usize) -> Self {
        let (zero, zeros) = (N::constant(0.0), |count| vec![N::constant(0.0); count]);
        Self {
            natural: zeros(ages),
            numbers: zeros(ages),
            pattern: zeros(ages),
            deviation: zero,
            unfished_spawning: zero,
            last_numbers: zeros(ages),
            visible: zeros(ages),
            year: Mortality::new(ages),
            f: zeros(gears),
            catch: zeros(gears),
            solver: CatchSolver::new(ages, gears),
        }
    }
}

// The places of the yearly series in a path. The mortality of each gear follows.
const RECRUITS: usize = 0;
const DEVIATION: usize = 1;
const TOTAL: usize = 2;
const GEARS: usize = 3;

impl Season {
    fn new(spec: &Assessment, biology: &AgeStructure, step: usize) -> Self {
        let (mut patterns, mut catch, mut gears) = (Vec::new(), Vec::new(), Vec::new());
        for fleet in &spec.fleets {
            let selectivity = fleet.selectivity.in_year(spec.first_year + step as i32);
            gears.push((fleet.catch[step] > 0.0).then(|| {
                let gear = patterns.iter().position(|&known| known == selectivity).unwrap_or(patterns.len());
                if gear == patterns.len() {
                    patterns.push(selectivity);
                    catch.push(0.0);
                }
                catch[gear] += fleet.catch[step];
                (gear, fleet.catch[step] * selectivity.iter().copied().fold(0.0, f64::max))
            }));
        }
        let fleets = gears.into_iter().map(|gear| gear.map(|(gear, part)| (gear, part / catch[gear]))).collect();
        Self { gear: Gear::new(&patterns, &biology.weights), catch, fleets }
    }
}

impl Aspm {
    pub fn new(
        spec: &Assessment,
        biology: &AgeStructure,
        parameters: &Parameters,
        observations: &Observations,
        latents: &mut Latents,
    ) -> Self {
        let slot = |key| parameters.slot(key).expect("a checked assessment has every parameter of its model");
        let seasons: Vec<Season> = (0..spec.years()).map(|step| Season::new(spec, biology, step)).collect();
        let mut sightings = vec![Vec::new(); spec.years() + 1];
        for (index, series) in spec.indices.iter().zip(&observations.series) {
            for datum in series.range.clone() {
                let seen = &observations.data[datum];
                let mass = if seen.timing == Timing::At(0.0) { &biology.weights.start } else { &biology.weights.mid };
                let selected = index.selectivity.in_year(seen.seen.year).iter().zip(mass);
                let weights = selected.map(|(share, mass)| if index.numbers { *share } else { share * mass }).collect();
                sightings[seen.step].push(Sighting { datum, timing: seen.timing, weights });
            }
        }
        let law = Law::Standard(biology.recruitment_weight);
        let deviations = parameters.active(Key::RecruitmentSd);
        Self {
            biology: biology.clone(),
            k: slot(Key::K),
            steepness: slot(Key::Steepness),
            mortality: parameters.slot(Key::NaturalMortality).or(parameters.slot(Key::MortalityScale)),
            initial: slot(Key::InitialDepletion),
            deviations: deviations
                .map(|sd| (latents.add("recruitment", spec.years() + 1, law), sd, slot(Key::RecruitmentRho))),
            reference_year: seasons.iter().rposition(|season| !season.catch.is_empty()).unwrap_or(0),
            seasons,
            sightings,
            fleet_names: spec.fleets.iter().map(|fleet| format!("F[{}]", fleet.name)).collect(),
        }
    }

    fn gears(&self) -> usize {
        self.seasons.iter().map(|season| season.catch.len()).max().unwrap_or(0)
    }

    pub fn series(&self) -> usize {
        GEARS + self.gears()
    }

    pub(super) fn room<N: Number>(&self) -> Ages<N> {
        Ages::new(self.biology.mortality_at_age.len(), self.gears())
    }

    #[inline(always)]
    pub(super) fn stock<'a, N: Number>(&'a self, values: &[N], natural_mortality: &'a [N]) -> Stock<'a, N> {
        let AgeStructure { weights, recruitment, .. } = &self.biology;
        Stock { weights, natural_mortality, recruitment: *recruitment, steepness: values[self.steepness] }
    }

    #[inline(always)]
    pub fn evaluate<N: Number>(&self, values: &[N], latents: &[N], path: &mut Path<N>) {
        N::outlined(
            #[inline(always)]
            || {
                self.start(values, path);
                let per_recruits = path.ages.unfished_spawning / values[self.k];
                let ln_recruits = -per_recruits.ln();
                for step in 0..=self.seasons.len() {
                    let ages = &mut path.ages;
                    if let Some((innovations, sd, rho)) = self.deviations {
                        let at = innovations.start + step;
                        (path.latents[at], path.innovations[at]) = (latents[at], latents[at]);
                        ages.deviation =
                            autoregress((step > 0).then_some(ages.deviation), values[rho], values[sd], latents[at]);
                        ages.numbers[0] = ages.numbers[0] * ages.deviation.exp();
                    }
                    let depletion = N::dot(&self.biology.weights.spawning, &ages.numbers) / ages.unfished_spawning;
                    path.ln_depletion[step] = depletion.ln();
                    if step < self.seasons.len() {
                        self.fish(step, per_recruits, path);
                    }
                    self.observe(step, ln_recruits, path);
                    if step < self.seasons.len() {
                        let recruits = self.biology.recruitment.recruits(values[self.steepness], depletion);
                        path.ages.year.age(&mut path.ages.numbers, recruits);
                    }
                }
            },
        );
    }

    /// The unfished age structure (equation 12), scaled by the initial depletion (equation 21).
    #[inline(always)]
    fn start<N: Number>(&self, values: &[N], path: &mut Path<N>) {
        let ages = &mut path.ages;
        let scale = if let Some(slot) = self.mortality { values[slot] } else { N::constant(1.0) };
        for age in 0..ages.natural.len() {
            ages.natural[age] = scale * self.biology.mortality_at_age[age];
        }
        let stock = self.stock(values, &ages.natural);
        stock.survivorship(N::constant(0.0), &ages.natural, &mut ages.numbers);
        ages.unfished_spawning = stock.spawning_biomass(&ages.numbers);
        for numbers in &mut ages.numbers {
            *numbers = *numbers * values[self.initial];
        }
        path.ln_k = values[self.k].ln();
    }

    #[inline(always)]
    fn fish<N: Number>(&self, step: usize, per_recruits: N, path: &mut Path<N>) {
        let (season, ages) = (&self.seasons[step], &mut path.ages);
        let gears = season.catch.len();
        for gear in 0..gears {
            ages.catch[gear] = per_recruits * season.catch[gear];
        }
        ages.solver.take(&season.gear, &ages.natural, &ages.numbers, &ages.catch, &mut ages.f[..gears], &mut ages.year);
        let mut greatest = N::constant(0.0);
        for age in 0..ages.natural.len() {
            greatest = greatest.larger(ages.year.total[age] - ages.natural[age]);
        }
        path.harvest[step] = greatest;
        if step == self.reference_year {
            for age in 0..ages.natural.len() {
                ages.pattern[age] = season.gear.fishing_at(age, &ages.f) / greatest;
            }
        }
        if step + 1 == self.seasons.len() {
            ages.last_numbers.copy_from_slice(&ages.numbers);
        }
        let (recruits, deviation) = (ages.numbers[0] / per_recruits, ages.deviation);
        let total = N::dot(&self.biology.weights.start, &ages.numbers) / per_recruits;
        for (series, value) in [(RECRUITS, recruits), (DEVIATION, deviation), (TOTAL, total)] {
            *path.series(series, step) = value;
        }
        for gear in 0..gears {
            *path.series(GEARS + gear, step) = path.ages.f[gear];
        }
    }

    /// Equation 9: an index at a fraction `f` of the year sees `Σ u N exp(-f Z)`.
    #[inline(always)]
    fn observe<N: Number>(&self, step: usize, ln_recruits: N, path: &mut Path<N>) {
        let (ages, mut ready) = (&mut path.ages, None);
        for Sighting { datum, timing, weights } in &self.sightings[step] {
            let visible = match *timing {
                Timing::At(0.0) => &ages.numbers,
                Timing::Mean => &ages.year.mean_numbers,
                Timing::At(fraction) => {
                    if ready.replace(fraction) != Some(fraction) {
                        for age in 0..ages.numbers.len() {
                            ages.visible[age] = ages.numbers[age] * (ages.year.total[age] * -fraction).exp();
                        }
                    }
                    &ages.visible
                }
            };
            path.predicted[*datum] = N::dot(weights, visible).ln() + ln_recruits;
        }
    }

    #[inline(always)]
    pub fn reference_points<N: Number>(&self, values: &[N], path: &Path<N>) -> ReferencePoints<N> {
        let (ages, stock) = (&path.ages, self.stock(values, &path.ages.natural));
        let umsy = stock.f_msy(&ages.pattern);
        let msy = stock.equilibrium(umsy, &ages.pattern, ages.unfished_spawning);
        ReferencePoints {
            bmsy_k: msy.spawning / ages.unfished_spawning,
            msy_k: msy.catch / ages.unfished_spawning,
            umsy,
        }
    }

    #[inline(always)]
    pub fn describe<N: Number>(&self, values: &[N], path: &mut Path<N>, msy: &ReferencePoints<N>, sink: &mut Sink<N>) {
        let (ages, last) = (&mut path.ages, self.seasons.len() - 1);
        let (stock, recruits) = (self.stock(values, &ages.natural), values[self.k] / ages.unfished_spawning);
        let at_msy = stock.equilibrium(msy.umsy, &ages.pattern, ages.unfished_spawning);
        let mut catch = N::constant(0.0);
        for age in 0..ages.natural.len() {
            let fishing = msy.umsy * ages.pattern[age];
            ages.year.set(age, ages.natural[age] + fishing, ages.last_numbers[age]);
            catch += fishing * ages.year.mean_numbers[age] * self.biology.weights.mid[age];
        }
        sink.variable("catch_at_Umsy", catch * recruits);
        sink.variable("R0", recruits);
        sink.variable("SPR", stock.equilibrium(path.harvest[last], &ages.pattern, ages.unfished_spawning).spr);
        sink.variable("SPR_msy", at_msy.spr);
        sink.variable("SPR_crash", stock.recruitment.crash_spr(stock.steepness));
        let total_msy = at_msy.total * recruits;
        sink.variable("Btotal_msy", total_msy);
        sink.variable("Btotal_Bmsy", *path.series(TOTAL, last) / total_msy);
        for (step, season) in self.seasons.iter().enumerate() {
            sink.yearly("recruits", step, *path.series(RECRUITS, step));
            if self.deviations.is_some() {
                sink.yearly("recruitment_deviation", step, *path.series(DEVIATION, step));
            }
            sink.yearly("Btotal", step, *path.series(TOTAL, step));
            sink.yearly("Btotal_Bmsy", step, *path.series(TOTAL, step) / total_msy);
            for (name, fleet) in self.fleet_names.iter().zip(&season.fleets) {
                let f = if let Some((gear, share)) = *fleet {
                    *path.series(GEARS + gear, step) * share
                } else {
                    N::constant(0.0)
                };
                sink.yearly(name, step, f);
            }
        }
    }

    pub fn yield_curve(&self, values: &[f64], path: &Path<f64>) -> Vec<(f64, f64)> {
        let (ages, stock) = (&path.ages, self.stock(values, &path.ages.natural));
        let states = (0..200).map(|step| {
            stock.equilibrium(0.02 * (0.035 * f64::from(step)).exp_m1(), &ages.pattern, ages.unfished_spawning)
        });
        let points =
            states.map(|state| (state.spawning / ages.unfished_spawning, state.catch / ages.unfished_spawning));
        points.take_while(|point| point.0 > 0.0).collect()
    }
}
