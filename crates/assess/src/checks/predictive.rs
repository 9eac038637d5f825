//! The posterior predictive distribution, and its p-values (Gelman, Meng and Stern 1996).

use rayon::prelude::*;
use shoal_sampler::Seed;

use crate::layout::Datum;
use crate::posterior::Posterior;
use crate::score::Score;

/// One observation's value in each draw.
#[derive(Clone, Debug)]
pub struct ObservationDraws {
    /// The observation.
    pub datum: Datum,
    /// Chain after chain.
    pub draws: Vec<f64>,
}

/// One observation's weighted log likelihood in each draw.
pub(super) fn ln_likelihoods(posterior: &Posterior, observation: usize) -> Vec<f64> {
    let datum = &posterior.data()[observation];
    let expected = posterior.expectations(observation);
    (0..posterior.points.count()).map(|draw| datum.seen.weight * expected.ln_density(draw, datum.y)).collect()
}

/// Each observation's weighted log likelihood in each draw, on the scale of its error. LOO and WAIC are made of these.
pub fn pointwise_ln_likelihood(posterior: &Posterior) -> Vec<ObservationDraws> {
    let of_observation = |(number, datum): (usize, &Datum)| ObservationDraws {
        datum: datum.clone(),
        draws: ln_likelihoods(posterior, number),
    };
    posterior.data().par_iter().enumerate().map(of_observation).collect()
}

/// A new value of each observation from each draw, with an error of its own: the posterior predictive distribution.
pub fn predictive_draws(posterior: &Posterior, seed: Seed) -> Vec<ObservationDraws> {
    let replicate = |(number, datum): (usize, &Datum)| {
        let expected = posterior.expectations(number);
        let mut generator = seed.part(number).generator();
        let observe = |draw: usize| {
            let error = expected.variances[draw].sqrt() * expected.draw_deviate(draw, &mut generator);
            datum.unscale(expected.means[draw] + error)
        };
        let draws = (0..posterior.points.count()).map(observe).collect();
        ObservationDraws { datum: datum.clone(), draws }
    };
    posterior.data().par_iter().enumerate().map(replicate).collect()
}

/// `ppp` of each series and of all: the share of the draws in which a replicate scatters more than the data do. Scatter
/// is the sum of squared standardised errors.
pub(super) fn scores(posterior: &Posterior, seed: Seed) -> Vec<Score> {
    let observations = &posterior.system().layout.observations;
    let count = posterior.points.count();
    let share_above_zero = |excess: &[f64]| excess.iter().filter(|&&excess| excess > 0.0).count() as f64 / count as f64;

    let mut scores = Vec::new();
    let mut joint_excess = vec![0.0; count];
    for (number, series) in observations.series.iter().enumerate() {
        // For each draw, the replicate's scatter less that of the data.
        let mut excess = vec![0.0; count];
        let mut generator = seed.part(number).generator();
        for i in series.range.clone() {
            let expected = posterior.expectations(i);
            for draw in 0..count {
                let scatter = (observations.data[i].y - expected.means[draw]).powi(2) / expected.variances[draw];
                excess[draw] += expected.draw_deviate(draw, &mut generator).powi(2) - scatter;
            }
        }

        scores.push(Score::new("ppp", &series.name, Ok(share_above_zero(&excess))));
        for (sum, excess) in joint_excess.iter_mut().zip(excess) {
            *sum += excess;
        }
    }
    if !scores.is_empty() {
        scores.push(Score::of_all("ppp", share_above_zero(&joint_excess)));
    }
    scores
}
