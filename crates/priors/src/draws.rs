//! Many draws of the life history, in parallel.

use std::collections::BTreeMap;

use rayon::prelude::*;
use shoal_model::{Curve, Step};
use shoal_sampler::Progress;
use shoal_sampler::statistics::{correlation, order};

use crate::biology::Biology;
use crate::density::JointPrior;
use crate::failure::Failure;
use crate::life_history::LifeHistory;
use crate::maunder::{self, PellaTomlinson};
use crate::options::{Method, Options};
use crate::{euler_lotka, maury};

/// What each draw gives, before its inputs.
const OUTPUTS: [&str; 6] = ["r", "m", "Umsy", "Bmsy_K", "MSY_K", "Fmsy"];
/// Progress is told once in so many draws, so that the threads do not queue to tell it.
const DRAWS_PER_ADVANCE: usize = 100;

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

/// The values of [`OUTPUTS`] and then of the uncertain inputs, or why there are none.
type Row = Result<Vec<f64>, Failure>;

/// Builds the prior.
///
/// It returns soon after [`Progress::should_stop`] asks it to, with an error whose cause means nothing. So a caller
/// that can stop should ask its own flag before it blames the life history.
pub fn build(life: &LifeHistory, options: &Options, progress: &dyn Progress) -> Result<PriorDraws, NoDraws> {
    progress.begin("drawing life histories", options.draws);
    let Some(rows) = draw_rows(life, options, progress) else {
        return Err(NoDraws(Failure::NoFit));
    };

    let mut failures = BTreeMap::new();
    let mut successes = Vec::new();
    for row in rows {
        match row {
            Ok(values) => successes.push(values),
            Err(cause) => *failures.entry(cause).or_insert(0) += 1,
        }
    }

    let names = OUTPUTS.into_iter().chain(life.inputs.iter().map(|input| input.name.as_str()));
    let mut columns: Vec<(String, Vec<f64>)> = Vec::new();
    for (index, name) in names.enumerate() {
        columns.push((name.to_owned(), successes.iter().map(|values| values[index]).collect()));
    }

    let (_, r) = &columns[0];
    let (_, m) = &columns[1];
    match JointPrior::fit(r, m) {
        Some(joint) => Ok(PriorDraws { columns, failures, joint }),
        None => Err(NoDraws(commonest(&failures))),
    }
}

/// `None` if the caller asked to stop.
fn draw_rows(life: &LifeHistory, options: &Options, progress: &dyn Progress) -> Option<Vec<Row>> {
    // With nothing uncertain, every draw is the same.
    if life.inputs.is_empty() {
        return Some(vec![draw_row(life, options, 0); options.draws]);
    }

    let unless_stopped = |number: usize| {
        if progress.should_stop() {
            return None;
        }
        let row = draw_row(life, options, number);
        if (number + 1).is_multiple_of(DRAWS_PER_ADVANCE) {
            progress.advance(DRAWS_PER_ADVANCE);
        }
        Some(row)
    };
    (0..options.draws).into_par_iter().map(unless_stopped).collect()
}

fn draw_row(life: &LifeHistory, options: &Options, number: usize) -> Row {
    let inputs = life.draw(&mut options.seed.part(number).generator());
    let biology = life.biology(&inputs)?;

    let f_msy = biology.f_msy()?;
    let PellaTomlinson { r, m } = equivalent_curve(&biology, life.first_age, f_msy, options)?;
    let msy = Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m));

    let outputs: [f64; OUTPUTS.len()] = [r, m, msy.umsy, msy.bmsy_k, msy.msy_k, f_msy];
    Ok([&outputs[..], &inputs].concat())
}

/// The production curve that stands in for one age-structured stock.
fn equivalent_curve(
    biology: &Biology,
    first_age: u32,
    f_msy: f64,
    options: &Options,
) -> Result<PellaTomlinson, Failure> {
    match options.method {
        Method::Maunder => maunder::curve(biology, f_msy, options.biomass),
        Method::Maury => Ok(maury::fit(biology, f_msy, options.effort)?.curve),
        Method::EulerLotka => {
            let r = euler_lotka::growth_rate(biology, first_age)?;
            let m = maunder::curve(biology, f_msy, options.biomass)?.m;
            Ok(PellaTomlinson { r, m })
        }
    }
}

fn commonest(failures: &BTreeMap<Failure, usize>) -> Failure {
    match failures.iter().max_by_key(|&(_, count)| count) {
        Some((&cause, _)) => cause,
        None => Failure::NoFit,
    }
}

impl PriorDraws {
    /// The draws of one variable.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        let (_, values) = self.columns.iter().find(|(own_name, _)| own_name == name)?;
        Some(values)
    }

    /// The share of the draws that failed.
    pub fn failed_share(&self) -> f64 {
        let failed: usize = self.failures.values().sum();
        let (_, successes) = &self.columns[0];
        failed as f64 / (failed + successes.len()) as f64
    }

    /// Each input's rank correlation (Spearman's) with a variable: which of them drives its spread.
    pub fn drivers(&self, name: &str) -> Vec<(&str, f64)> {
        let Some(variable) = self.column(name) else {
            return Vec::new();
        };
        let variable_ranks = ranks(variable);

        let mut drivers = Vec::new();
        for (input, values) in &self.columns[OUTPUTS.len()..] {
            drivers.push((input.as_str(), correlation(&ranks(values), &variable_ranks)));
        }
        drivers
    }
}

/// For each value, how many are less, with those that are equal counted as half.
fn ranks(values: &[f64]) -> Vec<f64> {
    let mut ranks = vec![0.0; values.len()];
    let mut lesser = 0.0;
    for ties in order(values).chunk_by(|&a, &b| values[a] == values[b]) {
        for &index in ties {
            ranks[index] = lesser + 0.5 * ties.len() as f64;
        }
        lesser += ties.len() as f64;
    }
    ranks
}

#[test]
fn ties_share_a_rank() {
    assert_eq!(ranks(&[7.0, 1.0, 7.0, 3.0]), [3.0, 0.5, 3.0, 1.5]);
}
