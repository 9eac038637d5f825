//! Mohn's (1999) rho: the mean over the peels of `peel / full - 1`, for the medians in each peel's last year.

use shoal_sampler::statistics::mean;

use super::peel::Peel;
use super::refit::{FOLLOWED, Refit, median_of};
use crate::quantity::Quantity;
use crate::score::Score;

/// One peel's relative error, or why it has none.
type Term = Result<f64, &'static str>;

fn term(peeled: f64, full: f64) -> Term {
    if full == 0.0 {
        Err("undefined: the full run's median is 0 in a year with no catch")
    } else {
        Ok(peeled / full - 1.0)
    }
}

/// `mohn_rho`, each peel's `rho_term`, and `forecast_rho`, which compares the year after each peel's last.
pub(super) fn scores(full: &Refit, peels: &[Peel]) -> Vec<Score> {
    let mut scores = Vec::new();
    for (i, quantity) in FOLLOWED.into_iter().enumerate() {
        let median_in = |refit: &Refit, year: i32| median_of(refit.quantiles_in(quantity, year));
        let in_last_year = |peel: &Peel| term(median_in(&peel.refit, peel.last_year), median_in(full, peel.last_year));
        let one_year_on = |peel: &Peel| term(peel.forecast[i], median_in(full, peel.last_year + 1));
        scores.extend(mohn_rho(quantity, peels, in_last_year));
        scores.push(mean_term("forecast_rho", quantity, peels, one_year_on));
    }

    let msy = |refit: &Refit| median_of(refit.quantiles(Quantity::Msy));
    scores.extend(mohn_rho(Quantity::Msy, peels, |peel| term(msy(&peel.refit), msy(full))));
    scores
}

fn mohn_rho(quantity: Quantity, peels: &[Peel], term_of: impl Fn(&Peel) -> Term) -> Vec<Score> {
    let mut scores = vec![mean_term("mohn_rho", quantity, peels, &term_of)];
    for peel in peels {
        scores.push(Score::new("rho_term", format!("{quantity}[{}]", peel.last_year), term_of(peel)));
    }
    scores
}

fn mean_term(name: &'static str, quantity: Quantity, peels: &[Peel], term_of: impl Fn(&Peel) -> Term) -> Score {
    let terms: Result<Vec<f64>, _> = peels.iter().map(term_of).collect();
    let mut score = Score::new(name, quantity, terms.map(|terms| mean(&terms)));

    let unconverged = peels.iter().filter(|peel| !peel.refit.converged);
    let years: Vec<String> = unconverged.map(|peel| peel.last_year.to_string()).collect();
    if score.value.is_some() && !years.is_empty() {
        score.note = format!("unreliable: the peels to {} did not converge", years.join(", "));
    }
    score
}
