//! Checks of a set of draws that R-hat and the effective sample size do not make.

use crate::draws::Draws;
use crate::settings::driver::{STRAY_DRAWS, TAIL_EXCESS, TAIL_SHARE};
use crate::statistics::quantiles;

/// The sample size that is left when a run of equal draws counts as one weighted draw: `n² / Σ length²`.
pub(super) fn distinct_size(draws: &Draws) -> f64 {
    let rows: Vec<&[f64]> = draws.values().chunks_exact(draws.width()).collect();

    let mut squared_lengths = 0.0;
    for copies in rows.chunk_by(|a, b| a == b) {
        squared_lengths += (copies.len() as f64).powi(2);
    }
    (rows.len() as f64).powi(2) / squared_lengths
}

/// The largest share of `reference` that lies beyond `draws` in one tail of one value, if it is more than chance.
pub(super) fn missed_share(draws: &Draws, reference: &Draws) -> Option<f64> {
    let mut most_beyond = 0;
    for column in 0..draws.width() {
        let [low, high] = quantiles(&draws.column(column), [TAIL_SHARE, 1.0 - TAIL_SHARE]);
        let values = reference.column(column);
        let below = values.iter().filter(|&&value| value < low).count();
        let above = values.iter().filter(|&&value| value > high).count();
        most_beyond = most_beyond.max(below).max(above);
    }

    let count = reference.count() as f64;
    let by_chance = STRAY_DRAWS.max(TAIL_EXCESS * TAIL_SHARE * count);
    if most_beyond as f64 > by_chance { Some(most_beyond as f64 / count) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_chain(values: Vec<f64>) -> Draws {
        Draws::from_rows(1, values.len(), 1, values).unwrap()
    }

    #[test]
    fn copies_count_as_one_weighted_draw() {
        assert_eq!(distinct_size(&one_chain(vec![1.0, 2.0, 3.0, 4.0])), 4.0);
        assert_eq!(distinct_size(&one_chain(vec![1.0, 1.0, 1.0, 4.0])), 1.6);
    }

    #[test]
    fn a_region_is_missed_only_if_more_lies_there_than_by_chance() {
        let whole = one_chain((0..=1000).map(f64::from).collect());
        let lower_part = one_chain((0..=800).map(f64::from).collect());

        // The lower part reaches 796, and 204 of the whole lie above that.
        assert_eq!(missed_share(&lower_part, &whole), Some(204.0 / 1001.0));
        assert_eq!(missed_share(&whole, &lower_part), None);
        assert_eq!(missed_share(&whole, &whole), None);
    }
}
