//! Hindcast cross-validation: the mean absolute scaled error, or MASE (Kell and others 2021).
//!
//! It is the mean absolute error of the peels' predictions of the log index one year on, over that of predicting no change.

use shoal_sampler::statistics::mean;

use super::peel::{Hindcast, Peel};
use crate::score::Score;

/// The adjusted MASE takes the naive error to be at least this, so that a smooth index does not fail a good model
/// (Carvalho and others 2021).
const LEAST_NAIVE_ERROR: f64 = 0.1;

/// `mase` and its parts, for each series and for all.
pub(super) fn scores(series: &[&str], peels: &[Peel]) -> Vec<Score> {
    let hindcasts = || peels.iter().flat_map(|peel| &peel.hindcasts);
    let mut scores = Vec::new();
    for &name in series {
        scores.extend(scores_of(name, hindcasts().filter(|hindcast| hindcast.datum.series == name)));
    }
    if !series.is_empty() {
        scores.extend(scores_of(Score::ALL, hindcasts()));
    }
    scores
}

fn scores_of<'a>(subject: &str, hindcasts: impl Iterator<Item = &'a Hindcast>) -> [Score; 5] {
    let mut errors = Vec::new();
    let mut naive_errors = Vec::new();
    let mut has_gaps = false;
    for Hindcast { datum, predicted, previous } in hindcasts {
        let Some(previous) = previous else { continue };
        let observed = datum.ln_of(datum.y);
        errors.push((observed - datum.ln_of(*predicted)).abs());
        naive_errors.push((observed - previous.ln_of(previous.y)).abs());
        has_gaps |= datum.seen.year > previous.seen.year + 1;
    }
    let error = mean(&errors);
    let naive_error = mean(&naive_errors);

    let score = |name, value: Result<f64, &str>| {
        let untested = Err("not tested: nothing to predict in the peeled years");
        Score::new(name, subject, if errors.is_empty() { untested } else { value })
    };
    let ratio = if naive_error > 0.0 { Ok(error / naive_error) } else { Err("undefined: the index does not change") };
    let mut mase = score("mase", ratio);
    if mase.value.is_some() && has_gaps {
        mase.note =
            "the index has gaps, so the \"no change\" forecast that it is compared with spans more than one year"
                .to_owned();
    }
    [
        mase,
        score("mase_adjusted", Ok(error / naive_error.max(LEAST_NAIVE_ERROR))),
        score("prediction_error", Ok(error)),
        score("naive_error", Ok(naive_error)),
        Score::new("predictions", subject, Ok(errors.len() as f64)),
    ]
}
