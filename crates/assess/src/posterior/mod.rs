//! The posterior of an assessment: its draws, and their summaries.

mod guesses;
mod guide;
mod prior_only;
mod table;
mod target;

use rayon::prelude::*;
use shoal_sampler::statistics::{self, PROBABILITIES, Quantiles, Summariser, Summary};
use shoal_sampler::{Draws, Facts, Options, Progress, Seed, normal};

use crate::kobe::Quadrants;
use crate::spec::Assessment;
use crate::system::{Label, System};
use crate::{Datum, Infeasible, Parameter};
pub use prior_only::prior_draws;
pub(crate) use table::Table;
use target::PosteriorTarget;

/// The draws of one variable.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Its draws, chain after chain.
    pub draws: Vec<f64>,
    /// Their summary.
    pub summary: Summary,
}

impl Variable {
    /// Summarises named columns of draws.
    pub fn summarise(columns: Vec<(String, Vec<f64>)>, chains: usize, per_chain: usize) -> Vec<Self> {
        let summariser = Summariser::new(chains, per_chain);
        columns
            .into_par_iter()
            .map(|(name, draws)| Self { summary: summariser.summarise(&draws), name, draws })
            .collect()
    }
}

/// A quantity over the years.
#[derive(Clone, Debug)]
pub struct Trajectory<T> {
    /// Its name.
    pub name: String,
    /// The years.
    pub years: Vec<i32>,
    /// Its summary in each.
    pub values: Vec<T>,
}

impl<T> Trajectory<T> {
    /// Sorts labelled summaries into trajectories, in order of first appearance but with biomass first.
    pub(crate) fn collect<'a>(summaries: impl IntoIterator<Item = (&'a Label, T)>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (label, value) in summaries {
            let Label::Yearly(name, year) = label else { continue };
            let at = all.iter().position(|known| known.name == *name).unwrap_or(all.len());
            if at == all.len() {
                all.push(Self { name: name.clone(), years: Vec::new(), values: Vec::new() });
            }
            all[at].years.push(*year);
            all[at].values.push(value);
        }
        let first = all.iter().position(|known| known.name == "B").unwrap_or(0);
        all.rotate_left(first);
        all
    }

    /// Its summary in one year.
    pub fn in_year(&self, year: i32) -> Option<&T> {
        self.years.iter().position(|&known| known == year).map(|at| &self.values[at])
    }
}

/// How one observation is fitted. Values are on the scale of the observation.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// The observation.
    pub datum: Datum,
    /// Its expected value.
    pub fitted: f64,
    /// The interval of its expected value.
    pub interval: (f64, f64),
    /// The interval of a new observation.
    pub predictive: (f64, f64),
    /// Observed less fitted, on the scale of the error.
    pub residual: f64,
}

/// The posterior of an assessment.
pub struct Posterior {
    pub(crate) system: System,
    pub(crate) table: Table,
    /// Each draw's parameters and latent values. With the assessment, they determine everything else.
    pub points: Draws,
    /// The parameters and the derived quantities.
    pub variables: Vec<Variable>,
    /// Whether every variable passes and the sampler raised no alarm.
    pub converged: bool,
    /// What the sampler did.
    pub facts: Facts,
}

impl Posterior {
    /// Samples the posterior.
    pub fn sample(spec: &Assessment, options: &Options, progress: &dyn Progress) -> Result<Self, Infeasible> {
        Self::sample_keeping(spec, options, progress, |_| true)
    }

    /// Samples the posterior, and keeps only the `wanted` trajectories and fits.
    pub(crate) fn sample_keeping(
        spec: &Assessment,
        options: &Options,
        progress: &dyn Progress,
        wanted: impl Fn(&Label) -> bool,
    ) -> Result<Self, Infeasible> {
        let system = System::new(spec);
        let judge = |points: &Draws| {
            let (table, variables) = tabulate(&system, points, &wanted);
            // A variable that some draws lack, such as MSY with no peak, is reported; more draws would not mend it.
            let passes = |variable: &Variable| variable.summary.converged() || variable.summary.mean.is_nan();
            let content = variables.iter().all(passes);
            ((table, variables), content)
        };
        let outcome = shoal_sampler::sample(&PosteriorTarget::new(&system), options, progress, judge);
        let outcome = outcome.map_err(|_| system.infeasible())?;
        let ((table, variables), mut facts) = (outcome.judgement, outcome.facts);
        if let Some(undefined) = variables.iter().find(|variable| variable.summary.mean.is_nan()) {
            let count = undefined.draws.iter().filter(|draw| draw.is_nan()).count();
            facts.alarms.push(format!("{} is undefined in {count} draws, where yield has no peak", undefined.name));
        }
        let converged = outcome.converged && facts.alarms.is_empty();
        Ok(Self { system, table, points: outcome.draws, variables, converged, facts })
    }

    /// Rebuilds a posterior from its stored points. `None` if they do not belong to the assessment.
    pub fn from_points(spec: &Assessment, points: Draws, converged: bool, facts: Facts) -> Option<Self> {
        let system = System::new(spec);
        (points.width() >= system.width()).then_some(())?;
        let (table, variables) = tabulate(&system, &points, |_| true);
        Some(Self { system, table, points, variables, converged, facts })
    }

    /// What was assessed.
    pub fn spec(&self) -> &Assessment {
        &self.system.spec
    }

    /// The model's parameters.
    pub fn parameters(&self) -> &[Parameter] {
        &self.system.parameters
    }

    /// One variable.
    pub fn variable(&self, name: impl AsRef<str>) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name.as_ref())
    }

    /// The draws of one variable; none if the model lacks it.
    pub fn draws(&self, name: impl AsRef<str>) -> &[f64] {
        self.variable(name).map_or(&[], |variable| &variable.draws)
    }

    /// The draws of one year of a trajectory, to seven digits.
    pub fn yearly_draws(&self, name: impl AsRef<str>, year: i32) -> Option<Vec<f64>> {
        self.table.find(&Label::Yearly(name.as_ref().to_owned(), year))
    }

    /// The largest R-hat and the least bulk or tail ESS over the variables.
    pub fn worst(&self) -> (Option<f64>, Option<f64>) {
        let summaries = || self.variables.iter().map(|variable| &variable.summary);
        let sizes = summaries().flat_map(|summary| [summary.ess_bulk, summary.ess_tail]);
        (summaries().filter_map(|summary| summary.rhat).reduce(f64::max), sizes.flatten().reduce(f64::min))
    }

    /// The Kobe quadrants of the last year.
    pub fn quadrants(&self) -> Quadrants {
        Quadrants::count(self.draws("B_Bmsy"), self.draws("U_Umsy"), None)
    }

    /// The quantiles of every trajectory.
    pub fn trajectories(&self) -> Vec<Trajectory<Quantiles>> {
        self.trajectories_of(|label| matches!(label, Label::Yearly(..)))
    }

    pub(crate) fn trajectories_of(&self, wanted: fn(&Label) -> bool) -> Vec<Trajectory<Quantiles>> {
        let yearly = self.table.labels.par_iter().enumerate().filter(|(_, label)| wanted(label));
        let summarise =
            |(index, label)| (label, statistics::narrow_quantiles(self.table.narrow_column(index), PROBABILITIES));
        Trajectory::collect(yearly.map(summarise).collect::<Vec<_>>())
    }

    /// The draws of each observation's expected value, and of its error variance.
    pub(crate) fn observation_draws(&self, datum: usize) -> (Vec<f64>, Vec<f64>) {
        let observations = &self.system.observations;
        let (known, sd) = (observations.data[datum].seen.variance, observations.sd_of(datum));
        let variances =
            (0..self.points.count()).map(|draw| known + sd.map_or(0.0, |sd| self.points.row(draw)[sd].powi(2)));
        (self.table.find(&Label::Fitted(datum)).unwrap_or_default(), variances.collect())
    }

    /// The fit to each observation, with 95% intervals.
    pub fn fits(&self, seed: Seed) -> Vec<Fitted> {
        let (observations, mut generator) = (&self.system.observations, seed.generator());
        let noise: Vec<f32> = (0..self.points.count()).map(|_| normal(&mut generator) as f32).collect();
        let first = self.table.labels.len() - observations.data.len();
        let fit_series = |series: &crate::system::Series| {
            let estimated = series.sd.map_or_else(|| vec![0.0; noise.len()], |sd| self.points.column(sd));
            let estimated: Vec<f32> = estimated.into_iter().map(|sd| (sd * sd) as f32).collect();
            let fit = |number: usize| {
                let (datum, draws) = (&observations.data[number], self.table.narrow_column(first + number));
                let [low, middle, high] = statistics::narrow_quantiles(draws, [0.025, 0.5, 0.975]);
                let (known, errors) = (datum.seen.variance as f32, estimated.iter().zip(&noise));
                let replicates: Vec<f32> = errors
                    .zip(draws)
                    .map(|((estimated, noise), draw)| draw + (estimated + known).sqrt() * noise)
                    .collect();
                let [lowest, highest] = statistics::narrow_quantiles(&replicates, [0.025, 0.975]);
                let [fitted, low, high, lowest, highest] =
                    [middle, low, high, lowest, highest].map(|y| datum.unscale(y));
                Fitted {
                    datum: datum.clone(),
                    fitted,
                    interval: (low, high),
                    predictive: (lowest, highest),
                    residual: datum.scaled() - middle,
                }
            };
            series.range.clone().into_par_iter().map(fit).collect::<Vec<_>>()
        };
        observations.series.iter().flat_map(fit_series).collect()
    }

    /// The equilibrium biomass and yield of a typical draw: the one whose K, MSY and Bmsy lie nearest to their medians.
    pub fn median_yield_curve(&self) -> Vec<(f64, f64)> {
        let variables: Vec<&Variable> = ["K", "MSY", "Bmsy"].iter().filter_map(|name| self.variable(name)).collect();
        let distance =
            |draw: usize| variables.iter().map(|v| (v.draws[draw] / v.summary.median() - 1.0).abs()).sum::<f64>();
        let nearest =
            (0..self.points.count()).map(|draw| (distance(draw).abs(), draw)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.system.yield_curve(&self.points.row(nearest.map_or(0, |found| found.1))[..self.system.width()])
    }

    /// Equilibrium biomass and yield, in the units of the catch, for a few draws spread over the chains.
    pub fn yield_curves(&self, count: usize) -> Vec<Vec<(f64, f64)>> {
        let draws = (0..self.points.count()).step_by((self.points.count() / count).max(1));
        draws.map(|draw| self.system.yield_curve(&self.points.row(draw)[..self.system.width()])).collect()
    }
}

fn tabulate(system: &System, points: &Draws, wanted: impl Fn(&Label) -> bool) -> (Table, Vec<Variable>) {
    let table = Table::new(system, points, wanted);
    let columns = table.labels.par_iter().enumerate().filter_map(|(index, label)| match label {
        Label::Variable(name) => Some((name.clone(), table.column(index))),
        _ => None,
    });
    let variables = Variable::summarise(columns.collect(), points.chains(), points.per_chain());
    (table, variables)
}
