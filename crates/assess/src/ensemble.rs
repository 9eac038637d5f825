//! Several posteriors as one. Everything is taken from the pooled draws; summaries are never averaged.

use rayon::prelude::*;
use shoal_sampler::Seed;
use shoal_sampler::statistics::{PROBABILITIES, Quantiles, weighted_quantiles};

use crate::checks::{Total, leave_one_out};
use crate::coverage::Coverage;
use crate::kobe::Quadrants;
use crate::layout::{Datum, Label};
use crate::posterior::{Posterior, Trajectory};
use crate::projection::{Plan, Projection, Source};
use crate::quantity::Quantity;

/// Runs that end in the same year, each with a weight.
pub struct Ensemble<'a> {
    /// At least one.
    runs: Vec<&'a Posterior>,
    /// Each draw weighs its run's weight over that run's number of draws.
    weights: Vec<f64>,
}

impl<'a> Ensemble<'a> {
    /// From runs and their weights. `None` unless there are runs, and they share their last year.
    pub fn new(members: &[(&'a Posterior, f64)]) -> Option<Self> {
        let runs: Vec<&Posterior> = members.iter().map(|&(run, _)| run).collect();
        let last_year = runs.first()?.spec().last_year();
        if runs.iter().any(|run| run.spec().last_year() != last_year) {
            return None;
        }

        let total: f64 = members.iter().map(|(_, weight)| weight).sum();
        let mut weights = Vec::new();
        for (run, weight) in members {
            let draws = run.points.count();
            weights.extend(std::iter::repeat_n(weight / total / draws as f64, draws));
        }
        Some(Self { runs, weights })
    }

    /// The weight of each pooled draw. They sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// `None` unless every run has a label that is wanted.
    fn pooled(&self, wanted: impl Fn(&Label) -> bool) -> Option<Vec<f64>> {
        let mut draws = Vec::with_capacity(self.weights.len());
        for run in &self.runs {
            draws.extend(run.table.find(&wanted)?);
        }
        Some(draws)
    }

    /// The pooled draws of a variable that every run has.
    pub fn draws(&self, name: impl AsRef<str>) -> Option<Vec<f64>> {
        self.pooled(|label| label.variable() == Some(name.as_ref()))
    }

    /// About `count` equally likely draws of a variable, for plots, by systematic resampling.
    pub fn resampled(&self, name: impl AsRef<str>, count: usize) -> Vec<f64> {
        let mut picked = Vec::new();
        let mut owed = 0.5;
        for (draw, weight) in self.draws(name).unwrap_or_default().into_iter().zip(&self.weights) {
            owed += weight * count as f64;
            picked.extend(std::iter::repeat_n(draw, owed as usize));
            owed = owed.fract();
        }
        picked
    }

    fn summaries(&self, wanted: fn(&Label) -> bool) -> Vec<(&Label, Quantiles)> {
        let summarise = |label| {
            let draws = self.pooled(|own| own == label)?;
            Some((label, weighted_quantiles(&draws, &self.weights, PROBABILITIES)))
        };
        self.runs[0].table.labels.par_iter().filter(|label| wanted(label)).filter_map(summarise).collect()
    }

    /// The quantiles of each variable that every run has.
    pub fn variables(&self) -> Vec<(String, Quantiles)> {
        let summaries = self.summaries(|label| label.variable().is_some()).into_iter();
        summaries.filter_map(|(label, quantiles)| Some((label.variable()?.to_owned(), quantiles))).collect()
    }

    /// The trajectories, over the years that every run has.
    pub fn trajectories(&self) -> Vec<Trajectory<Quantiles>> {
        Trajectory::collect(self.summaries(|label| matches!(label, Label::Yearly(..))))
    }

    /// The Kobe quadrants of the last year.
    pub fn quadrants(&self) -> Quadrants {
        let b_bmsy = self.draws(Quantity::BOverBmsy).unwrap_or_default();
        let u_umsy = self.draws(Quantity::UOverUmsy).unwrap_or_default();
        Quadrants::count(&b_bmsy, &u_umsy, Some(&self.weights))
    }

    /// Projects each draw under its own run's model.
    pub fn project(&self, plan: &Plan, seed: Seed) -> Projection {
        let sources: Vec<_> =
            self.runs.iter().map(|run| Source { system: run.system(), points: &run.points }).collect();
        Projection::new(&sources, Some(&self.weights), plan, seed, Coverage::USUAL)
    }

    /// For each run: its `elpd_loo`, the difference from the best run's, and the standard error of that difference.
    /// `None` unless all the runs have the same observations.
    pub fn loo_differences(&self) -> Option<Vec<[f64; 3]>> {
        let data = self.runs[0].data();
        if data.is_empty() || !self.runs.iter().all(|run| are_the_same(run.data(), data)) {
            return None;
        }

        let terms_of = |run: &&Posterior| leave_one_out(run).iter().map(|point| point.elpd_loo).collect();
        let terms: Vec<Vec<f64>> = self.runs.iter().map(terms_of).collect();
        let best = terms.iter().max_by(|a, b| Total::of(a).sum.total_cmp(&Total::of(b).sum))?;
        let compare = |own: &Vec<f64>| {
            let differences: Vec<f64> = own.iter().zip(best).map(|(own, best)| own - best).collect();
            let difference = Total::of(&differences);
            [Total::of(own).sum, difference.sum, difference.se]
        };
        Some(terms.iter().map(compare).collect())
    }
}

fn are_the_same(these: &[Datum], those: &[Datum]) -> bool {
    let is_same = |(a, b): (&Datum, &Datum)| {
        a.series == b.series && a.seen.year == b.seen.year && a.y == b.y && a.seen.weight == b.seen.weight
    };
    these.len() == those.len() && these.iter().zip(those).all(is_same)
}
