//! Many draws of the life history, in parallel.

use std::collections::BTreeMap;

use rayon::prelude::*;
use shoal_model::{Curve, Step};
use shoal_sampler::statistics::{correlation, order};
use shoal_sampler::{Progress, Seed};

use crate::{Biomass, Effort, Failure, JointPrior, LifeHistory, Method};

/// What each draw gives, before its inputs.
const OUTPUTS: [&str; 6] = ["r", "m", "Umsy", "Bmsy_K", "MSY_K", "Fmsy"];

/// How the prior is built.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The biomass, for Maunder's `r` and `m`.
    pub biomass: Biomass,
    /// The effort, for Maury's method.
    pub effort: Effort,
    /// The number of draws.
    pub draws: usize,
    /// The seed. With it, the draws are the same at any thread count.
    pub seed: Seed,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Maunder,
            biomass: Biomass::Exploitable,
            effort: Effort::Effective,
            draws: 10_000,
            seed: Seed(1),
        }
    }
}

/// The draws that succeeded, and the count of those that did not.
#[derive(Clone, Debug)]
pub struct PriorDraws {
    /// `r`, `m`, `Umsy`, `Bmsy_K`, `MSY_K`, `Fmsy`, then each uncertain input.
    pub columns: Vec<(String, Vec<f64>)>,
    /// How many draws failed, by cause.
    pub failures: BTreeMap<Failure, usize>,
    /// The density fitted to the draws.
    pub joint: JointPrior,
}

/// Too few draws succeeded to give a prior.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoDraws(
    /// The commonest cause.
    pub Failure,
);

/// Builds the prior.
pub fn build(life: &LifeHistory, options: &Options, progress: &dyn Progress) -> Result<PriorDraws, NoDraws> {
    let one = |number: usize| {
        let inputs = life.draw(&mut options.seed.part(number).generator());
        let found = life.biology(&inputs).and_then(|biology| biology.productivity(life.first_age, options));
        if number % 100 == 99 {
            progress.advance(100);
        }
        let [r, m, f_msy] = found?;
        let msy = Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m));
        Ok([&[r, m, msy.umsy, msy.bmsy_k, msy.msy_k, f_msy][..], &inputs].concat())
    };
    progress.begin("drawing life histories", options.draws);
    let results: Vec<Result<Vec<f64>, Failure>> = if life.inputs.is_empty() {
        vec![one(0); options.draws]
    } else {
        (0..options.draws).into_par_iter().map(one).collect()
    };
    let mut failures = BTreeMap::new();
    results
        .iter()
        .filter_map(|result| result.as_ref().err())
        .for_each(|&cause| *failures.entry(cause).or_insert(0) += 1);
    let names = OUTPUTS.into_iter().chain(life.inputs.iter().map(|input| input.name.as_str()));
    let column =
        |(index, name): (usize, &str)| (name.to_owned(), results.iter().flatten().map(|row| row[index]).collect());
    let columns: Vec<(String, Vec<f64>)> = names.enumerate().map(column).collect();
    match JointPrior::fit(&columns[0].1, &columns[1].1) {
        Some(joint) => Ok(PriorDraws { columns, failures, joint }),
        None => Err(NoDraws(failures.into_iter().max_by_key(|count| count.1).map_or(Failure::NoFit, |count| count.0))),
    }
}

impl PriorDraws {
    /// The draws of one variable.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.0 == name).map(|column| &column.1[..])
    }

    /// The share of the draws that failed.
    pub fn failed_share(&self) -> f64 {
        let failed: usize = self.failures.values().sum();
        failed as f64 / (failed + self.columns[0].1.len()) as f64
    }

    /// Each input's rank correlation with a variable: which of them drives its spread.
    pub fn drivers(&self, name: &str) -> Vec<(&str, f64)> {
        let ranks = |values: &[f64]| {
            let (order, mut ranks, mut passed) = (order(values), vec![0.0; values.len()], 0.0);
            for ties in order.chunk_by(|&a, &b| values[a] == values[b]) {
                ties.iter().for_each(|&index| ranks[index] = passed + 0.5 * ties.len() as f64);
                passed += ties.len() as f64;
            }
            ranks
        };
        let Some(target) = self.column(name).map(ranks) else { return Vec::new() };
        self.columns[OUTPUTS.len()..]
            .iter()
            .map(|(name, values)| (&name[..], correlation(&ranks(values), &target)))
            .collect()
    }
}
