//! Where the sampler should look: a first guess, a ridge, and the other modes that stock assessments are known to have.

use shoal_sampler::statistics::mean;
use shoal_sampler::{Coordinate, Ridge, Transform};

use super::target::PosteriorTarget;
use crate::spec::Key;
use crate::system::{Parameter, Slot};

/// The two kinds of error that can take the blame for noise in an index.
pub(super) const ERRORS: [&str; 2] = ["process_sd", "index_sd"];
/// The depletion that an index is first taken to see; and that of a stock which is taken to be depleted.
const SEEN_DEPLETION: (f64, f64) = (0.4, 0.2);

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
    pub(super) fn blame_shifted(&self, found: &[f64], blamed: &str, other: &str) -> Option<Vec<Coordinate>> {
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

    /// If the stock was found to be lightly fished, a guess in which it is small and depleted.
    pub(super) fn depleted(&self, found: &[f64]) -> Option<Vec<Coordinate>> {
        let (level, scale) = (self.coordinate(self.anchor?)?, self.coordinate(self.system.parameters.scale()?)?);
        let mut guess = self.first_guess();
        let mean_index = guess[level].centre + SEEN_DEPLETION.0.ln();
        guess[level] = Coordinate { centre: mean_index - SEEN_DEPLETION.1.ln(), spread: 0.4, defended: true };
        guess[scale].centre -= 0.5 * guess[scale].spread;
        ((mean_index - found[level]).exp() > 0.65).then_some(guess)
    }
}
