//! Where the sampler should look: a first guess, a ridge, and the other modes that stock assessments are known to have.
//! Guesses affect speed and the chance of finding every mode, but never the density that is sampled.

use shoal_sampler::statistics::mean;
use shoal_sampler::{Coordinate, Ridge, Transform};

use super::coordinates::{Coordinates, Free};
use crate::inputs::Role;
use crate::layout::{Layout, Parameter, Slot};
use crate::quantity::{Bounds, Quantity};

/// An index is first taken to see this depletion on average, give or take this much on the log scale.
const SEEN_DEPLETION: f64 = 0.4;
const SEEN_DEPLETION_SPREAD: f64 = 0.8;
/// If the index was found to see a depletion above this, the stock may instead be depleted.
const LIGHTLY_FISHED: f64 = 0.55;
/// The guess of a depleted stock has the index see this depletion, give or take this much on the log scale.
const DEPLETED: f64 = 0.09;
const DEPLETED_SPREAD: f64 = 0.5;
/// That guess also lowers the size of the stock, by this share of its spread.
const DEPLETED_SIZE_SHIFT: f64 = 0.3;

/// Data often put an error far out in its prior's tail. So its guess reaches this multiple of the usual upper end, and
/// starts no lower than a share of that.
const LARGE_ERROR_FACTOR: f64 = 1.5;
const LEAST_SHARE_OF_LARGE_ERROR: f64 = 0.01;
/// An error above this quantile of its prior may have taken the blame for the other kind.
const SUSPECT_QUANTILE: f64 = 0.95;
/// The other kind is then guessed at that value, with this spread; or at this coordinate if its support ends sooner.
const BLAME_SPREAD: f64 = 0.4;
const NEAR_UPPER_BOUND: f64 = 2.0;

/// Beyond this, the exponential of a coordinate overflows.
const LARGEST_COORDINATE: f64 = 700.0;
/// Even the guess for a prior of next to no width has some spread.
const LEAST_SPREAD: f64 = 1e-9;

/// The two kinds of error that can take the blame for noise in an index.
const ERRORS: [Quantity; 2] = [Quantity::ProcessSd, Quantity::IndexSd];

fn shapes_the_path(parameter: &Parameter) -> bool {
    parameter.role().is_some_and(|role| role != Role::Noise)
}

/// A guess whose one standard deviation each way covers some values.
fn covering(transform: Transform, values: Bounds, defended: bool) -> Coordinate {
    let low = transform.invert(values.low).max(-LARGEST_COORDINATE);
    let high = transform.invert(values.high).min(LARGEST_COORDINATE);
    Coordinate { centre: 0.5 * (low + high), spread: (0.5 * (high - low)).max(LEAST_SPREAD), defended }
}

/// A guess for each free parameter.
pub(super) fn first(coordinates: &Coordinates, layout: &Layout) -> Vec<Coordinate> {
    let guess = |free: &Free| {
        if Some(free.slot) == coordinates.anchor {
            return of_anchor(free.slot, layout);
        }

        let parameter = &layout.parameters[free.slot];
        let mut likely = parameter.likely();
        let support = parameter.support();
        let large = LARGE_ERROR_FACTOR * parameter.usual.high;
        let has_room = large < support.high && 0.5 * likely.low > support.low;
        if ERRORS.contains(&parameter.quantity) && has_room {
            likely.low = likely.low.max(LEAST_SHARE_OF_LARGE_ERROR * large).min(likely.high);
            likely.high = likely.high.max(large);
        }
        covering(free.transform, likely, shapes_the_path(parameter))
    };
    coordinates.free.iter().map(guess).collect()
}

fn of_anchor(q: Slot, layout: &Layout) -> Coordinate {
    let observations = &layout.observations;
    let data = observations.sharing_q(q).flat_map(|series| &observations.data[series.range.clone()]);
    let ln_values: Vec<f64> = data.map(|datum| datum.y).collect();
    Coordinate { centre: mean(&ln_values) - SEEN_DEPLETION.ln(), spread: SEEN_DEPLETION_SPREAD, defended: true }
}

/// A guess for each latent value, where they are coordinates: no error, give or take a typical one.
pub(super) fn of_latents(layout: &Layout) -> Vec<Coordinate> {
    let mut guesses = Vec::new();
    for group in &layout.latents.groups {
        let spread = group.density.sd().map_or(1.0, |sd| layout.parameters[sd].typical());
        guesses.extend(group.range.clone().map(|_| Coordinate { centre: 0.0, spread, defended: false }));
    }
    guesses
}

/// The coordinates of the errors' sizes, and of their autocorrelation.
pub(super) fn spreads(coordinates: &Coordinates, layout: &Layout) -> Vec<usize> {
    let is_spread = |parameter: &Parameter| {
        let is_of_level = matches!(parameter.quantity, Quantity::Catchability | Quantity::CatchabilityTrend);
        !shapes_the_path(parameter) && !is_of_level
    };
    (0..coordinates.free.len()).filter(|&at| is_spread(&layout.parameters[coordinates.free[at].slot])).collect()
}

/// Beside the crash, the size of the stock is nearly a function of its growth and its depletion.
pub(super) fn ridge(coordinates: &Coordinates, layout: &Layout) -> Option<Ridge> {
    let parameters = &layout.parameters;
    let shaping = (0..parameters.len()).filter(|&slot| shapes_the_path(&parameters[slot]));
    let mut leaders: Vec<usize> = shaping.filter_map(|slot| coordinates.of(slot)).collect();

    let size = parameters.scale().and_then(|slot| coordinates.of(slot));
    let follower = size.or(leaders.first().copied())?;
    leaders.retain(|&leader| leader != follower);
    leaders.extend(coordinates.anchor.and_then(|slot| coordinates.of(slot)));
    Some(Ridge { follower, leaders })
}

/// Where else to look, given the mean of what was found: the other error may be to blame, the stock may be depleted
/// where it seemed lightly fished, or both.
pub(super) fn alternatives(coordinates: &Coordinates, layout: &Layout, found: &[f64]) -> Vec<Vec<Coordinate>> {
    let [process, index] = ERRORS;
    let mut guesses = Vec::new();
    guesses.extend(blame_shifted(coordinates, layout, found, process, index));
    guesses.extend(blame_shifted(coordinates, layout, found, index, process));

    let Some(level) = coordinates.anchor.and_then(|q| coordinates.of(q)) else { return guesses };
    let Some(size) = layout.parameters.scale().and_then(|slot| coordinates.of(slot)) else { return guesses };
    let mut depleted = guesses.clone();
    let first = first(coordinates, layout);
    let seen_depletion = SEEN_DEPLETION * (first[level].centre - found[level]).exp();
    if seen_depletion > LIGHTLY_FISHED {
        depleted.push(first);
    }

    // The mode of a small, depleted stock is a thin ridge beside the crash.
    for guess in &mut depleted {
        guess[level].centre += (SEEN_DEPLETION / DEPLETED).ln();
        guess[level].spread = DEPLETED_SPREAD;
        guess[size].centre -= DEPLETED_SIZE_SHIFT * guess[size].spread;
    }
    guesses.extend(depleted);
    guesses
}

/// If the `blamed` kind of error was found far above its prior, a guess in which the `other` kind takes its place.
fn blame_shifted(
    coordinates: &Coordinates,
    layout: &Layout,
    found: &[f64],
    blamed: Quantity,
    other: Quantity,
) -> Option<Vec<Coordinate>> {
    let of_kind = |kind: Quantity| {
        coordinates.free.iter().enumerate().filter(move |(_, free)| layout.parameters[free.slot].quantity == kind)
    };
    of_kind(other).next()?;

    let mut guess = first(coordinates, layout);
    let mut suspects = Vec::new();
    for (at, free) in of_kind(blamed) {
        let parameter = &layout.parameters[free.slot];
        let (value, _, _) = free.transform.apply(found[at]);
        if parameter.quantile(SUSPECT_QUANTILE).is_some_and(|limit| value > limit) {
            guess[at] = covering(free.transform, parameter.likely(), false);
            suspects.push(value);
        }
    }

    let largest = suspects.into_iter().reduce(f64::max)?;
    for (at, free) in of_kind(other) {
        let centre = Some(free.transform.invert(largest)).filter(|centre| centre.is_finite());
        guess[at] = Coordinate { centre: centre.unwrap_or(NEAR_UPPER_BOUND), spread: BLAME_SPREAD, defended: false };
    }
    Some(guess)
}
