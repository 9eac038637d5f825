//! A posterior over its prior.

use super::view::View;
use crate::chart::{Colour, Mark, Panel};
use crate::smooth::{Density, Extent, Sample};

/// A curve is drawn in so many straight pieces, which is about one for every pixel or two.
const CURVE_PIECES: u16 = 160;
/// The view holds the posterior but for this share in each tail.
const POSTERIOR_TAIL: f64 = 0.002;
/// It reaches towards the prior's quantiles that leave this share, but by no more than the posterior's own width.
const PRIOR_TAIL: f64 = 0.01;
/// It has a margin of this share of that width at each end.
const MARGIN: f64 = 0.1;
/// A prior that spikes is cut off at this many times the posterior's peak, so that it cannot flatten the posterior.
const HIGHEST_PRIOR: f64 = 2.0;
/// The y axis ends this many times above the higher peak.
const HEADROOM: f64 = 1.08;

/// What is known of a prior. Densities are normalised, and per unit of the parameter itself.
#[derive(Clone, Copy)]
pub enum Prior<'a> {
    /// There is none to show.
    None,
    /// Draws from it.
    Draws(&'a [f64]),
    /// Draws from it, less the stocks that could not have supplied the catches.
    Surviving(&'a [f64]),
    /// Its density at ascending values; zero beyond them.
    Curve {
        /// The values.
        x: &'a [f64],
        /// The density at each.
        density: &'a [f64],
    },
    /// Its density at any value.
    Function(&'a dyn Fn(f64) -> f64),
}

impl Prior<'_> {
    fn label(self) -> &'static str {
        if matches!(self, Self::Surviving(_)) { "Surviving prior" } else { "Prior" }
    }

    fn sample(self) -> Option<Sample> {
        match self {
            Self::Draws(draws) | Self::Surviving(draws) => Sample::new(draws),
            Self::None | Self::Curve { .. } | Self::Function(_) => None,
        }
    }

    /// `sample` is its own, which is costly to sort twice.
    fn heights(self, sample: Option<&Sample>, grid: &Grid) -> Option<Vec<f64>> {
        match self {
            Self::None => None,
            Self::Draws(_) | Self::Surviving(_) => {
                let density = Density::new(sample?)?;
                Some(grid.heights(|value| density.at(value)))
            }
            Self::Curve { x, density } => Some(grid.heights(|value| interpolate(x, density, value))),
            Self::Function(density) => Some(grid.heights(density)),
        }
    }
}

/// The density of posterior draws over that of the prior.
///
/// The view follows the posterior and widens only a little towards the prior, so a vague prior shows as a low,
/// flat curve. Draws of either with a long right tail get a log axis, on which the curves are densities of the
/// logarithm: areas still show probability.
pub fn densities(name: &str, posterior: &[f64], prior: Prior) -> Panel {
    over_prior(name, posterior, Look { label: "Posterior", colour: Colour::POSTERIOR }, prior)
}

/// The density of draws from a prior, alone.
pub fn prior_density(name: &str, draws: &[f64]) -> Panel {
    over_prior(name, draws, Look { label: "", colour: Colour::PRIOR }, Prior::None)
}

/// What tells one curve from another.
#[derive(Clone, Copy)]
struct Look {
    label: &'static str,
    colour: Colour,
}

impl Look {
    fn area(self, x: &[f64], heights: &[f64]) -> Mark {
        Mark::band(x, &vec![0.0; x.len()], heights).colour(self.colour).label(self.label)
    }

    fn edge(self, x: &[f64], heights: &[f64]) -> Mark {
        Mark::line(x, heights).colour(self.colour).size(1.5).label(self.label)
    }
}

fn over_prior(name: &str, draws: &[f64], look: Look, prior: Prior) -> Panel {
    let mut panel = Panel::new(name, "Density").from_zero().hide_y_ticks();
    let Some(sample) = Sample::new(draws) else {
        return panel;
    };
    let Some(density) = Density::new(&sample) else {
        let spike = Mark::line(&[sample.median(); 2], &[0.0, 1.0]);
        return panel.mark(spike.colour(look.colour).label(look.label));
    };

    let prior_sample = prior.sample();
    let grid = Grid::new(&sample, prior_sample.as_ref());
    let x = &grid.values;
    let heights = grid.heights(|value| density.at(value));
    let mut top = peak(&heights);

    if let Some(prior_heights) = prior.heights(prior_sample.as_ref(), &grid) {
        top *= (peak(&prior_heights) / top).clamp(1.0, HIGHEST_PRIOR);
        let prior_look = Look { label: prior.label(), colour: Colour::PRIOR };
        panel = panel.mark(prior_look.area(x, &prior_heights)).mark(prior_look.edge(x, &prior_heights).dashed());
    }

    grid.view
        .set_x_axis(panel)
        .x_label(grid.view.label(name))
        .y_range(0.0, HEADROOM * top)
        .mark(look.area(x, &heights).opacity(0.3))
        .mark(look.edge(x, &heights))
}

/// The view, and values that lie evenly across it.
struct Grid {
    view: View,
    values: Vec<f64>,
}

impl Grid {
    fn new(posterior: &Sample, prior: Option<&Sample>) -> Self {
        let log = posterior.has_long_right_tail()
            || (posterior.is_positive() && prior.is_some_and(Sample::has_long_right_tail));

        // Positions along the axis are logarithms if the axis is.
        let positions_of = |extent: Extent| if log { extent.ln() } else { extent };
        let value_at = |position: f64| if log { position.exp() } else { position };

        let own = positions_of(posterior.central(POSTERIOR_TAIL));
        let wanted = prior.map_or(own, |prior| positions_of(prior.central(PRIOR_TAIL)));
        let width = own.width();
        let mut start = wanted.low.max(own.low - width).min(own.low) - MARGIN * width;
        let end = wanted.high.min(own.high + width).max(own.high) + MARGIN * width;

        if !log && posterior.is_positive() && prior.is_none_or(Sample::is_positive) {
            start = start.max(0.0);
        }

        let step = (end - start) / f64::from(CURVE_PIECES);
        let values = (0..=CURVE_PIECES).map(|index| value_at(start + step * f64::from(index))).collect();
        Self { view: View { log, low: value_at(start), high: value_at(end) }, values }
    }

    /// The density of `ln x` is `x` times that of `x`.
    fn heights(&self, density: impl Fn(f64) -> f64) -> Vec<f64> {
        self.values.iter().map(|&value| if self.view.log { value * density(value) } else { density(value) }).collect()
    }
}

/// The greatest height, kept positive and finite so that it can be divided by.
fn peak(heights: &[f64]) -> f64 {
    heights.iter().copied().fold(f64::MIN_POSITIVE, f64::max).min(f64::MAX)
}

/// Linear interpolation, with zero beyond the ends.
fn interpolate(x: &[f64], y: &[f64], value: f64) -> f64 {
    let after = x.partition_point(|&x| x < value).max(1);
    let before = after - 1;
    if after < x.len().min(y.len()) && x[before] <= value {
        y[before] + (y[after] - y[before]) * (value - x[before]) / (x[after] - x[before])
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::normal_draws;

    fn lognormal(sdlog: f64) -> Sample {
        let draws: Vec<f64> = normal_draws(4000, 1).iter().map(|z| (sdlog * z).exp()).collect();
        Sample::new(&draws).unwrap()
    }

    #[test]
    fn a_vague_prior_leaves_the_posterior_in_view() {
        let view = Grid::new(&lognormal(0.2), Some(&lognormal(20.0))).view;
        assert!(view.log && view.low.ln() > -2.5 && view.high.ln() < 2.5);
    }

    #[test]
    fn only_a_long_tail_makes_the_axis_logarithmic() {
        assert!(!Grid::new(&lognormal(0.2), Some(&lognormal(0.4))).view.log);
        assert!(Grid::new(&lognormal(2.0), None).view.log);
    }

    #[test]
    fn a_curve_is_zero_beyond_its_ends() {
        let at = |value| interpolate(&[1.0, 3.0], &[2.0, 4.0], value);
        assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0].map(at), [0.0, 2.0, 3.0, 4.0, 0.0]);
    }
}
