//! Several posteriors as one. Everything is taken from the pooled draws; summaries are never averaged.

use rayon::prelude::*;
use shoal_sampler::Seed;
use shoal_sampler::statistics::{PROBABILITIES, Quantiles, weighted_quantiles};

use crate::checks::{leave_one_out, total};
use crate::kobe::Quadrants;
use crate::posterior::{Posterior, Trajectory};
use crate::projection::{Plan, Projection};
use crate::system::Label;

/// Runs that end in the same year, each with a weight.
pub struct Ensemble<'a> {
    runs: Vec<&'a Posterior>,
    /// Each draw weighs its run's weight over that run's number of draws.
    weights: Vec<f64>,
}

impl<'a> Ensemble<'a> {
    /// `None` unless there are runs, and they share their last year.
    pub fn new(members: &[(&'a Posterior, f64)]) -> Option<Self> {
        let (last_year, total) =
            (members.first()?.0.spec().last_year(), members.iter().map(|member| member.1).sum::<f64>());
        members.iter().all(|member| member.0.spec().last_year() == last_year).then_some(())?;
        let spread =
            |&(run, weight): &(&Posterior, f64)| vec![weight / total / run.points.count() as f64; run.points.count()];
        Some(Self {
            runs: members.iter().map(|member| member.0).collect(),
            weights: members.iter().flat_map(spread).collect(),
        })
    }

    /// The weight of each pooled draw. They sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn pooled(&self, label: &Label) -> Option<Vec<f64>> {
        self.runs.iter().map(|run| run.table.find(label)).collect::<Option<Vec<_>>>().map(|columns| columns.concat())
    }

    /// The pooled draws of a variable that every run has.
    pub fn draws(&self, name: impl AsRef<str>) -> Option<Vec<f64>> {
        self.pooled(&Label::Variable(name.as_ref().to_owned()))
    }

    /// Equally likely draws of a variable, for plots.
    pub fn resampled(&self, name: impl AsRef<str>, count: usize) -> Vec<f64> {
        let (mut carried, mut picked) = (0.5, Vec::new());
        for (draw, weight) in self.draws(name).unwrap_or_default().into_iter().zip(&self.weights) {
            carried += weight * count as f64;
            picked.extend(std::iter::repeat_n(draw, carried as usize));
            carried = carried.fract();
        }
        picked
    }

    fn summaries(&self, wanted: fn(&Label) -> bool) -> Vec<(&Label, Quantiles)> {
        let summarise = |label| Some((label, weighted_quantiles(&self.pooled(label)?, &self.weights, PROBABILITIES)));
        self.runs[0].table.labels.par_iter().filter(|label| wanted(label)).filter_map(summarise).collect()
    }

    /// The quantiles of each variable that every run has.
    pub fn variables(&self) -> Vec<(String, Quantiles)> {
        let named = |(label, quantiles): (&Label, _)| {
            if let Label::Variable(name) = label { Some((name.clone(), quantiles)) } else { None }
        };
        self.summaries(|label| matches!(label, Label::Variable(_))).into_iter().filter_map(named).collect()
    }

    /// The trajectories, over the years that every run has.
    pub fn trajectories(&self) -> Vec<Trajectory<Quantiles>> {
        Trajectory::collect(self.summaries(|label| matches!(label, Label::Yearly(..))))
    }

    /// The Kobe quadrants of the last year.
    pub fn quadrants(&self) -> Quadrants {
        let [biomass, harvest] = ["B_Bmsy", "U_Umsy"].map(|name| self.draws(name).unwrap_or_default());
        Quadrants::count(&biomass, &harvest, Some(&self.weights))
    }

    /// Projects each draw under its own run's model.
    pub fn project(&self, plan: &Plan, seed: Seed) -> Projection {
        Projection::new(
            &self.runs.iter().map(|run| (&run.system, &run.points)).collect::<Vec<_>>(),
            Some(&self.weights),
            plan,
            seed,
        )
    }

    /// For each run: its `elpd_loo`, the difference from the best run's, and the standard error of that difference.
    /// `None` unless all the runs have the same observations.
    pub fn loo_differences(&self) -> Option<Vec<[f64; 3]>> {
        let seen = |run: &Posterior| {
            let data = run.system.observations.data.iter();
            data.map(|datum| (datum.series.clone(), datum.seen.year, datum.y, datum.seen.weight)).collect::<Vec<_>>()
        };
        let first = seen(self.runs[0]);
        (!first.is_empty() && self.runs.iter().all(|run| seen(run) == first)).then_some(())?;
        let terms: Vec<Vec<f64>> =
            self.runs.iter().map(|run| leave_one_out(run).iter().map(|point| point.elpd_loo).collect()).collect();
        let best = terms.iter().max_by(|a, b| total(a).0.total_cmp(&total(b).0))?;
        let compare = |own: &Vec<f64>| {
            let (difference, se) = total(&own.iter().zip(best).map(|(own, best)| own - best).collect::<Vec<_>>());
            [total(own).0, difference, se]
        };
        Some(terms.iter().map(compare).collect())
    }
}
