//! The age-structured operating model of Maury and Chassot (2001).

use shoal_lanes::Number;
use shoal_model::age::{Equilibrium, Gear, Mortality};
use shoal_model::likelihood::autoregress;
use shoal_priors::{Biomass, Failure, LifeHistory, Schedule};
use shoal_sampler::{Generator, Seed, normal};

use super::Truth;
use crate::Infeasible;
use crate::posterior::Trajectory;
use crate::system::Label;

/// A fleet of the operating model.
#[derive(Clone, Debug)]
pub struct SimulatedFleet {
    /// Its name.
    pub name: String,
    /// Its selectivity.
    pub selectivity: Schedule,
    /// Its effort in each year.
    pub effort: Vec<f64>,
    /// Its catchability in the first year.
    pub q: f64,
    /// The yearly rise of its catchability, such as 0.02.
    pub q_trend: f64,
    /// The standard deviation of the yearly noise on its log catchability.
    pub q_sd: f64,
    /// The standard deviation of the error of its reported log catch.
    pub catch_sd: f64,
}

/// An index of the biomass that a selectivity sees, on average through the year.
#[derive(Clone, Debug)]
pub struct SimulatedIndex {
    /// Its name.
    pub name: String,
    /// Its selectivity.
    pub selectivity: Schedule,
    /// Its first year.
    pub first_year: i32,
    /// The yearly rise of its catchability.
    pub q_trend: f64,
    /// The standard deviation of its log error.
    pub sd: f64,
}

/// A stock that starts unfished, and the fleets and indices on it.
#[derive(Clone, Debug)]
pub struct Fishery {
    /// The biology. Each simulation draws its uncertain inputs anew.
    pub life: LifeHistory,
    /// The first year.
    pub first_year: i32,
    /// The number of years.
    pub years: usize,
    /// The unfished total biomass.
    pub unfished_biomass: f64,
    /// The standard deviation of the innovations of log recruitment.
    pub recruitment_sd: f64,
    /// Their autocorrelation.
    pub recruitment_rho: f64,
    /// The biomass that the true values refer to.
    pub biomass: Biomass,
    /// Whether the true Umsy is a fishing mortality, as in the ASPM, and not MSY / Bmsy.
    pub umsy_is_f: bool,
    /// Whether the stock-recruitment curve gives the median recruitment, as in an ASPM with deviations, and not the mean.
    pub curve_is_median: bool,
    /// The fleets.
    pub fleets: Vec<SimulatedFleet>,
    /// The indices.
    pub indices: Vec<SimulatedIndex>,
}

/// What one simulation of a [`Fishery`] gives.
#[derive(Clone, Debug)]
pub struct FisheryData {
    /// Each fleet's reported catch in each year.
    pub catches: Vec<Vec<f64>>,
    /// Each index's value in each year; NaN before it starts.
    pub indices: Vec<Vec<f64>>,
    /// The selectivity at age of each fleet, then of each index.
    pub selectivities: Vec<Vec<f64>>,
    /// The truth.
    pub truth: Truth,
}

/// Lognormal noise with a mean of 1.
fn noise(sd: f64, generator: &mut Generator) -> f64 {
    (sd * (normal(generator) - 0.5 * sd)).exp()
}

impl Fishery {
    /// Simulates it once. Reference points are those of the last year's pattern of fishing over the ages.
    pub fn simulate(&self, seed: Seed) -> Result<FisheryData, Infeasible> {
        let refuse = |failure: Failure| Infeasible {
            problem: failure.to_string(),
            remedy: "check `[life_history]` and the selectivities".to_owned(),
        };
        let mut generator = seed.generator();
        let inputs = self.life.draw(&mut generator);
        let mut biology = self.life.biology(&inputs).map_err(refuse)?;
        let schedules = self
            .fleets
            .iter()
            .map(|fleet| &fleet.selectivity)
            .chain(self.indices.iter().map(|index| &index.selectivity));
        let selectivities = schedules
            .map(|schedule| self.life.shares(schedule, &inputs))
            .collect::<Result<Vec<_>, _>>()
            .map_err(refuse)?;
        let gear = Gear::new(&selectivities.iter().map(Vec::as_slice).collect::<Vec<_>>(), &biology.weights);
        let (stock, ages) = (biology.stock(), biology.maturity.len());
        let (mut numbers, mut mortality, unfished) = (vec![0.0; ages], Mortality::new(ages), stock.unfished_spawning());
        stock.survivorship(0.0, &biology.maturity, &mut numbers);
        let r0 = self.unfished_biomass / f64::dot(&biology.weights.start, &numbers);
        let (mut catches, mut indices) = (vec![Vec::new(); self.fleets.len()], vec![Vec::new(); self.indices.len()]);
        let (mut history, mut pattern, mut deviation, mut yearly) = (Vec::new(), vec![0.0; ages], None, Vec::new());
        for step in 0..self.years {
            let (year, (sd, rho)) = (self.first_year + step as i32, (self.recruitment_sd, self.recruitment_rho));
            deviation = Some(autoregress(deviation, rho, sd, normal(&mut generator)));
            let bias = if self.curve_is_median { 0.0 } else { 0.5 * sd * sd / (1.0 - rho * rho) };
            numbers[0] *= (deviation.unwrap_or(0.0) - bias).exp();
            let q: Vec<f64> =
                self.fleets.iter().map(|fleet| fleet.q * (1.0 + fleet.q_trend).powi(step as i32)).collect();
            let f: Vec<f64> = self
                .fleets
                .iter()
                .zip(&q)
                .map(|(fleet, q)| q * fleet.effort[step] * noise(fleet.q_sd, &mut generator))
                .collect();
            gear.fish(&biology.natural_mortality, &numbers, &f, &mut mortality);
            for (number, fleet) in self.fleets.iter().enumerate() {
                catches[number].push(
                    r0 * f[number] * gear.catch_per_f(number, &mortality) * noise(fleet.catch_sd, &mut generator),
                );
                yearly.push((Label::Yearly(format!("q[{}]", fleet.name), year), q[number]));
            }
            for (number, index) in self.indices.iter().enumerate() {
                let seen = r0 / self.unfished_biomass * gear.catch_per_f(self.fleets.len() + number, &mortality);
                let value =
                    seen * (1.0 + index.q_trend).powi(year - index.first_year) * noise(index.sd, &mut generator);
                indices[number].push(if year < index.first_year { f64::NAN } else { value });
            }
            let fishing: Vec<f64> = (0..ages).map(|age| gear.fishing_at(age, &f)).collect();
            let greatest = fishing.iter().copied().fold(0.0, f64::max);
            if greatest > 0.0 {
                pattern = fishing.iter().map(|f| f / greatest).collect();
            }
            yearly.push((Label::Yearly("recruits".to_owned(), year), r0 * numbers[0]));
            history.push((year, numbers.clone(), greatest));
            let recruits = stock.recruits(&numbers, unfished);
            mortality.age(&mut numbers, recruits);
        }
        biology.selectivity = pattern;
        let f_msy = biology.f_msy().map_err(refuse)?;
        let measure = |state: Equilibrium<f64>| r0 * self.biomass.of(&state);
        let (k, bmsy, msy) = (
            measure(biology.equilibrium(0.0)),
            measure(biology.equilibrium(f_msy)),
            r0 * biology.equilibrium(f_msy).catch,
        );
        let mut variables = vec![
            ("K", k),
            ("MSY", msy),
            ("Bmsy", bmsy),
            ("Umsy", if self.umsy_is_f { f_msy } else { msy / bmsy }),
            ("Bmsy_K", bmsy / k),
            ("MSY_K", msy / k),
            ("Fmsy", f_msy),
        ];
        variables.extend(biology.maunder(f_msy, self.biomass).into_iter().flat_map(|[r, m]| [("r", r), ("m", m)]));
        let weights = &biology.weights;
        let per_fish: Vec<f64> = match self.biomass {
            Biomass::Total => weights.start.clone(),
            Biomass::Spawning => weights.spawning.clone(),
            Biomass::Exploitable => weights.start.iter().zip(&biology.selectivity).map(|(w, s)| w * s).collect(),
        };
        for (number, (year, numbers, f)) in history.iter().enumerate() {
            let biomass = r0 * f64::dot(&per_fish, numbers);
            let status = [("B_K", biomass / k), ("B_Bmsy", biomass / bmsy), ("U_Umsy", f / f_msy)];
            yearly.extend(
                [("B", biomass)]
                    .into_iter()
                    .chain(status)
                    .map(|(name, value)| (Label::Yearly(name.to_owned(), *year), value)),
            );
            variables.extend([("B_current", biomass)].into_iter().chain(status).filter(|_| number + 1 == self.years));
        }
        let variables = variables.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let trajectories = Trajectory::collect(yearly.iter().map(|(label, value)| (label, *value)));
        Ok(FisheryData { catches, indices, selectivities, truth: Truth { variables, trajectories } })
    }
}
