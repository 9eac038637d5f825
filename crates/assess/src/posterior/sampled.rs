//! A sampled posterior, and what can be asked of it.

use rayon::prelude::*;
use shoal_model::likelihood::ln_normal;
use shoal_sampler::statistics::{self, Quantiles};
use shoal_sampler::{Draws, Facts, Generator, Options, Progress, Seed, normal};

use super::fits::{self, Fitted};
use super::summaries::{Trajectory, Variable};
use super::table::Table;
use super::target::{FullFit, PosteriorTarget};
use crate::assessment::Assessment;
use crate::coverage::Coverage;
use crate::error::Infeasible;
use crate::kobe::Quadrants;
use crate::layout::{Datum, Label, Outliers, Parameter};
use crate::quantity::Quantity;
use crate::system::System;

/// The posterior of an assessment.
pub struct Posterior {
    assessment: Assessment,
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

/// The draws of one observation's distribution, on the scale of its error.
pub(crate) struct Expectations {
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    /// Empty unless its error is robust.
    outliers: Vec<Outliers<f64>>,
}

impl Expectations {
    /// The log density of a value, in one draw.
    pub fn ln_density(&self, draw: usize, y: f64) -> f64 {
        let residual = y - self.means[draw];
        let variance = self.variances[draw];
        match self.outliers.get(draw) {
            Some(outliers) => outliers.ln_kernel(residual * residual / variance) + ln_normal(0.0, variance),
            None => ln_normal(residual, variance),
        }
    }

    /// A random error, in units of the root of one draw's variance.
    pub fn draw_deviate(&self, draw: usize, generator: &mut Generator) -> f64 {
        normal(generator) * self.outliers.get(draw).map_or(1.0, |outliers| outliers.draw_factor(generator))
    }
}

impl Posterior {
    /// Samples the posterior.
    pub fn sample(spec: &Assessment, options: &Options, progress: &dyn Progress) -> Result<Self, Infeasible> {
        Self::sample_keeping(spec, None, options, progress, |_| true)
    }

    /// Samples the posterior, and keeps only the `wanted` trajectories and fits. Warm-up starts from the draws of `full`,
    /// which has the same model and more data.
    pub(crate) fn sample_keeping(
        assessment: &Assessment,
        full: Option<&Self>,
        options: &Options,
        progress: &dyn Progress,
        wanted: impl Fn(&Label) -> bool,
    ) -> Result<Self, Infeasible> {
        let system = assessment.system();

        // The sampler tries harder until what is reported has converged, and not only its own coordinates.
        let judge = |points: &Draws| {
            let table = Table::new(system, points, &wanted);
            let variables = table.summarise_variables(points);
            // A variable that some draws lack, such as MSY with no peak, is reported; more draws would not mend it.
            let passes = |variable: &Variable| variable.summary.converged() || variable.summary.mean.is_nan();
            let all_pass = variables.iter().all(passes);
            ((table, variables), all_pass)
        };
        let full_fit = full.map(|full| FullFit { layout: &full.system().layout, points: &full.points });
        let outcome = shoal_sampler::sample(&PosteriorTarget::new(system, full_fit), options, progress, judge);
        Infeasible::unless_stopped(progress)?;
        let outcome = outcome.map_err(|_| system.infeasible())?;

        let (table, variables) = outcome.judgement;
        let mut facts = outcome.facts;
        if let Some(undefined) = variables.iter().find(|variable| variable.summary.mean.is_nan()) {
            let count = undefined.draws.iter().filter(|draw| draw.is_nan()).count();
            facts.alarms.push(format!("{} is undefined in {count} draws, where yield has no peak", undefined.name));
        }
        facts.alarms.extend(negative_reference_points(&variables));
        let converged = outcome.converged && facts.alarms.is_empty();
        Ok(Self { assessment: assessment.clone(), table, points: outcome.draws, variables, converged, facts })
    }

    /// Rebuilds a posterior from its stored points. `None` if they do not belong to the assessment.
    pub fn from_points(spec: &Assessment, points: Draws, converged: bool, facts: Facts) -> Option<Self> {
        if points.width() < spec.system().layout.width() {
            return None;
        }
        let table = Table::new(spec.system(), &points, |_| true);
        let variables = table.summarise_variables(&points);
        Some(Self { assessment: spec.clone(), table, points, variables, converged, facts })
    }

    /// What was assessed.
    pub fn spec(&self) -> &Assessment {
        &self.assessment
    }

    pub(crate) fn system(&self) -> &System {
        self.assessment.system()
    }

    pub(crate) fn data(&self) -> &[Datum] {
        &self.system().layout.observations.data
    }

    /// The parameters, in the order of the first columns of [`points`](Self::points).
    pub fn parameters(&self) -> &[Parameter] {
        &self.system().layout.parameters
    }

    /// The variable with a name, or of a [`Quantity`].
    pub fn variable(&self, name: impl AsRef<str>) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name.as_ref())
    }

    /// The draws of one variable; none if the model lacks it.
    pub fn draws(&self, name: impl AsRef<str>) -> &[f64] {
        self.variable(name).map_or(&[], |variable| &variable.draws)
    }

    /// The draws of one year of a trajectory, to seven digits.
    pub fn yearly_draws(&self, name: impl AsRef<str>, year: i32) -> Option<Vec<f64>> {
        self.table.find(|label| matches!(label, Label::Yearly(own, when) if *when == year && own.text == name.as_ref()))
    }

    /// The largest R-hat and the least bulk or tail ESS over the variables.
    pub fn worst(&self) -> (Option<f64>, Option<f64>) {
        Variable::worst(&self.variables)
    }

    /// The Kobe quadrants of the last year.
    pub fn quadrants(&self) -> Quadrants {
        Quadrants::count(self.draws(Quantity::BOverBmsy), self.draws(Quantity::UOverUmsy), None)
    }

    /// The quantiles of every trajectory.
    pub fn trajectories(&self) -> Vec<Trajectory<Quantiles>> {
        self.trajectories_covering(Coverage::USUAL)
    }

    /// The same, at the probabilities of a coverage.
    pub fn trajectories_covering(&self, coverage: Coverage) -> Vec<Trajectory<Quantiles>> {
        self.trajectories_of(|label| matches!(label, Label::Yearly(..)), coverage)
    }

    pub(crate) fn trajectories_of(&self, wanted: fn(&Label) -> bool, coverage: Coverage) -> Vec<Trajectory<Quantiles>> {
        let labels = self.table.labels.par_iter().enumerate().filter(|(_, label)| wanted(label));
        let summarise =
            |(at, label)| (label, statistics::narrow_quantiles(self.table.narrow_column(at), coverage.probabilities()));
        Trajectory::collect(labels.map(summarise).collect::<Vec<_>>())
    }

    pub(crate) fn expectations(&self, observation: usize) -> Expectations {
        let observations = &self.system().layout.observations;
        let seen = &observations.data[observation].seen;
        let sd = observations.estimated_sd(observation);
        let rows = || (0..self.points.count()).map(|draw| self.points.row(draw));
        let outliers = observations.outliers_of(observation);
        Expectations {
            means: self.table.find(|label| *label == Label::Fitted(observation)).unwrap_or_default(),
            variances: rows().map(|row| seen.variance_with(sd.map_or(0.0, |sd| row[sd].powi(2)))).collect(),
            outliers: outliers.map_or_else(Vec::new, |slots| rows().map(|row| slots.at(row)).collect()),
        }
    }

    /// The fit to each observation, with 95% intervals.
    pub fn fits(&self, seed: Seed) -> Vec<Fitted> {
        self.fits_covering(seed, Coverage::USUAL)
    }

    /// The same, with intervals of any coverage.
    pub fn fits_covering(&self, seed: Seed, coverage: Coverage) -> Vec<Fitted> {
        fits::summarise(&self.system().layout.observations, &self.table, &self.points, seed, coverage)
    }

    /// The equilibrium biomass and yield of a typical draw: the one whose K, MSY and Bmsy lie nearest to their medians.
    pub fn median_yield_curve(&self) -> Vec<(f64, f64)> {
        let landmarks = [Quantity::K, Quantity::Msy, Quantity::Bmsy];
        let landmarks: Vec<&Variable> = landmarks.iter().filter_map(|name| self.variable(name)).collect();
        let distance = |draw: usize| -> f64 {
            let gaps = landmarks.iter().map(|variable| (variable.draws[draw] / variable.summary.median() - 1.0).abs());
            // NaN loses its sign here, and so sorts last.
            gaps.sum::<f64>().abs()
        };

        let distances = (0..self.points.count()).map(distance).enumerate();
        let nearest = distances.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(draw, _)| draw);
        self.system().yield_curve(self.points.row(nearest))
    }

    /// Equilibrium biomass and yield, in the units of the catch, for about `count` draws spread over the chains.
    pub fn yield_curves(&self, count: usize) -> Vec<Vec<(f64, f64)>> {
        let draws = (0..self.points.count()).step_by((self.points.count() / count.max(1)).max(1));
        draws.map(|draw| self.system().yield_curve(self.points.row(draw))).collect()
    }
}

/// The stochastic correction can take a reference point below zero. Any fishing would then count as less than Umsy.
fn negative_reference_points(variables: &[Variable]) -> Option<String> {
    let points = [Quantity::Umsy, Quantity::Bmsy, Quantity::Msy];
    let mut of_points = variables.iter().filter(|variable| points.iter().any(|&point| variable.name == point));
    of_points.find_map(|variable| {
        let count = variable.draws.iter().filter(|&&draw| draw < 0.0).count();
        let remedy = "set `model.reference_points = \"deterministic\"`";
        (count > 0).then(|| format!("{} is negative in {count} draws, so {remedy}", variable.name))
    })
}
