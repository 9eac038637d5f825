//! Where the sampler should look: a first guess, a ridge, and the other modes that stock assessments are known to have.

use shoal_sampler::statistics::mean;
use shoal_sampler::{Coordinate, Ridge, Transform};

use super::target::PosteriorTarget;
use crate::spec::Key;
use crate::system::{Parameter, Slot};

/// The two kinds of error that can take the blame for noise in an index.
const ERRORS: [&str; 2] = ["process_sd", "index_sd"];
/// The depletion that an index is first taken to see; and that of a stock which is taken to be depleted.
const SEEN_DEPLETION: (f64, f64) = (0.4, 0.09);

fn shapes_the_path(parameter: &Parameter) -> bool {
    parameter.key.is_some_and(|key| key <= Key::InitialDepletion)
}

fn covering(transform: Transform, (low, high): (f64, f64), defended: bool) -> Coordinate {
    let (low, high) = (transform.invert(low).max(-700.0), transform.invert(high).min(700.0));
    Coordinate { centre: 0.5 * (low + high), spread: (0.5 * (high - low)).max(1e-9), defended }
}

impl PosteriorTarget<'_> {
    fn coordinate(&self, slot: Slot) -> Option<usize> {
        self.free.iter().position(|free| free.0 == slot)
    }

    /// A guess for each free parameter.
    pub(super) fn first_guess(&self) -> Vec<Coordinate> {
        let guess = |&(slot, transform): &(Slot, Transform)| {
            let (observations, parameter) = (&self.system.observations, &self.system.parameters[slot]);
            if Some(slot) == self.anchor {
                let own = observations.series.iter().filter(|series| series.q == Some(slot));
                let logs: Vec<f64> =
                    own.flat_map(|series| &observations.data[series.range.clone()]).map(|datum| datum.y).collect();
                return Coordinate { centre: mean(&logs) - SEEN_DEPLETION.0.ln(), spread: 0.8, defended: true };
            }
            // Data often put an error far out in its prior's tail.
            let ((mut low, mut high), (least, greatest), large) =
                (parameter.likely(), parameter.support(), 1.5 * parameter.usual.1);
            if ERRORS.contains(&parameter.config_key()) && large < greatest && 0.5 * low > least {
                (low, high) = (low.max(0.01 * large).min(high), high.max(large));
            }
            covering(transform, (low, high), shapes_the_path(parameter))
        };
        self.free.iter().map(guess).collect()
    }

    /// Beside the crash, the size of the stock is nearly a function of its growth and its depletion.
    pub(super) fn ridge(&self) -> Option<Ridge> {
        let parameters = &self.system.parameters;
        let shaping = (0..parameters.len()).filter(|&slot| shapes_the_path(&parameters[slot]));
        let mut leaders: Vec<usize> = shaping.filter_map(|slot| self.coordinate(slot)).collect();
        let follower = parameters.scale().and_then(|slot| self.coordinate(slot)).or(leaders.first().copied())?;
        leaders.retain(|&leader| leader != follower);
        leaders.extend(self.anchor.and_then(|slot| self.coordinate(slot)));
        Some(Ridge { follower, leaders })
    }

    /// If one kind of error was found far above its prior, a guess in which the other kind takes its place.
    fn blame_shifted(&self, found: &[f64], blamed: &str, other: &str) -> Option<Vec<Coordinate>> {
        let of_kind = |kind| {
            self.free.iter().enumerate().filter(move |(_, free)| self.system.parameters[free.0].config_key() == kind)
        };
        let (mut guess, mut largest) = (self.first_guess(), None);
        for (at, &(slot, transform)) in of_kind(blamed) {
            let (parameter, value) = (&self.system.parameters[slot], transform.apply(found[at]).0);
            if parameter.quantile(0.95).is_some_and(|limit| value > limit) {
                guess[at] = covering(transform, parameter.likely(), false);
                largest = Some(value.max(largest.unwrap_or(0.0)));
            }
        }
        of_kind(other).next()?;
        for (at, &(_, transform)) in of_kind(other) {
            let centre = transform.invert(largest?);
            guess[at] =
                Coordinate { centre: if centre.is_finite() { centre } else { 2.0 }, spread: 0.4, defended: false };
        }
        Some(guess)
    }

    /// The same guess for a small, depleted stock, whose mode is a thin ridge beside the crash.
    fn depleted(&self, mut guess: Vec<Coordinate>) -> Option<Vec<Coordinate>> {
        let (level, scale) = (self.coordinate(self.anchor?)?, self.coordinate(self.system.parameters.scale()?)?);
        guess[level].centre += (SEEN_DEPLETION.0 / SEEN_DEPLETION.1).ln();
        guess[level].spread = 0.5;
        guess[scale].centre -= 0.3 * guess[scale].spread;
        Some(guess)
    }

    /// Where else to look, given the mean of what was found: the other error may be to blame, the stock may be depleted
    /// where it seemed lightly fished, or both.
    pub(super) fn alternatives(&self, found: &[f64]) -> Vec<Vec<Coordinate>> {
        let (first, [process, index]) = (self.first_guess(), ERRORS);
        let seen = self
            .anchor
            .and_then(|q| self.coordinate(q))
            .map_or(0.0, |at| SEEN_DEPLETION.0 * (first[at].centre - found[at]).exp());
        let mut guesses: Vec<_> = [(process, index), (index, process)]
            .into_iter()
            .filter_map(|(blamed, other)| self.blame_shifted(found, blamed, other))
            .collect();
        let bases: Vec<_> = guesses.iter().cloned().chain((seen > 0.55).then_some(first)).collect();
        guesses.extend(bases.into_iter().filter_map(|guess| self.depleted(guess)));
        guesses
    }
}
