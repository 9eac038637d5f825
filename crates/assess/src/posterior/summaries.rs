//! Named results: the draws of a variable, and a quantity over the years.

use rayon::prelude::*;
use shoal_sampler::statistics::{Summariser, Summary};

use crate::layout::Label;
use crate::quantity::Quantity;

/// The draws of one parameter or derived quantity.
#[derive(Clone, Debug)]
pub struct Variable {
    /// As the outputs show it, such as `K` or `q[longline]`.
    pub name: String,
    /// Chain after chain.
    pub draws: Vec<f64>,
    /// Their moments, quantiles and convergence.
    pub summary: Summary,
}

impl Variable {
    /// Summarises named columns of draws.
    pub fn summarise(columns: Vec<(String, Vec<f64>)>, chains: usize, per_chain: usize) -> Vec<Self> {
        let summariser = Summariser::new(chains, per_chain);
        let summarise = |(name, draws): (String, Vec<f64>)| Self { summary: summariser.summarise(&draws), name, draws };
        columns.into_par_iter().map(summarise).collect()
    }

    /// The largest R-hat and the least bulk or tail ESS.
    pub(crate) fn worst(variables: &[Self]) -> (Option<f64>, Option<f64>) {
        let summaries = variables.iter().map(|variable| &variable.summary);
        let largest_rhat = summaries.clone().filter_map(|summary| summary.rhat).reduce(f64::max);
        let least_ess = summaries.flat_map(|summary| [summary.ess_bulk, summary.ess_tail]).flatten().reduce(f64::min);
        (largest_rhat, least_ess)
    }
}

/// A quantity over the years.
#[derive(Clone, Debug)]
pub struct Trajectory<T> {
    /// As the outputs show it, such as `B_Bmsy`.
    pub name: String,
    /// Rising, with no gaps.
    pub years: Vec<i32>,
    /// Its summary in each year.
    pub values: Vec<T>,
}

impl<T> Trajectory<T> {
    /// Sorts labelled summaries into trajectories, in order of first appearance but starting from biomass. Whatever is
    /// not yearly is passed over.
    pub(crate) fn collect<'a>(summaries: impl IntoIterator<Item = (&'a Label, T)>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (label, value) in summaries {
            let Label::Yearly(name, year) = label else { continue };
            let at = all.iter().position(|known| known.name == name.text).unwrap_or(all.len());
            if at == all.len() {
                all.push(Self { name: name.text.clone(), years: Vec::new(), values: Vec::new() });
            }
            all[at].years.push(*year);
            all[at].values.push(value);
        }

        let biomass = all.iter().position(|known| known.name == Quantity::Biomass).unwrap_or(0);
        all.rotate_left(biomass);
        all
    }

    /// Its summary in one year.
    pub fn in_year(&self, year: i32) -> Option<&T> {
        self.years.iter().position(|&known| known == year).map(|at| &self.values[at])
    }
}
