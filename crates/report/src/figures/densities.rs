//! A posterior over its prior.

use crate::chart::{Colour, Mark, Panel};
use crate::smooth::{Density, Sample};

const CURVE_POINTS: u16 = 160;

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

/// The density of posterior draws over that of the prior.
///
/// The view follows the posterior and widens only a little towards the prior, so a vague prior shows as a low,
/// flat curve. Draws of either with a long right tail get a log axis, on which the curves are densities of the
/// logarithm: areas still show probability.
pub fn densities(name: &str, posterior: &[f64], prior: Prior) -> Panel {
    over_prior(name, posterior, ("Posterior", Colour::POSTERIOR), prior)
}

/// The density of draws from a prior, alone.
pub fn prior_density(name: &str, draws: &[f64]) -> Panel {
    over_prior(name, draws, ("", Colour::PRIOR), Prior::None)
}

fn over_prior(name: &str, posterior: &[f64], (label, colour): (&str, Colour), prior: Prior) -> Panel {
    let panel = Panel::new(name, "Density").from_zero().hide_y_ticks();
    let Some(sample) = Sample::new(posterior) else { return panel };
    let Some(density) = Density::new(&sample) else {
        let spike = Mark::line(&[sample.quantile(0.5); 2], &[0.0, 1.0]);
        return panel.mark(spike.colour(colour).label(label));
    };
    let prior_label = if matches!(prior, Prior::Surviving(_)) { "Surviving prior" } else { "Prior" };
    let prior_sample =
        if let Prior::Draws(draws) | Prior::Surviving(draws) = prior { Sample::new(draws) } else { None };
    let view = View::new(&sample, prior_sample.as_ref());
    let x = view.grid();

    let posterior = view.heights(&x, |value| density.at(value));
    let prior = match prior {
        Prior::None => None,
        Prior::Draws(_) | Prior::Surviving(_) => {
            prior_sample.as_ref().and_then(Density::new).map(|prior| view.heights(&x, |value| prior.at(value)))
        }
        Prior::Curve { x: values, density } => Some(view.heights(&x, |value| interpolate(values, density, value))),
        Prior::Function(density) => Some(view.heights(&x, density)),
    };
    // A prior that spikes is cut off, so that it cannot flatten the posterior.
    let top = peak(&posterior) * prior.as_ref().map_or(1.0, |prior| (peak(prior) / peak(&posterior)).clamp(1.0, 2.0));

    let floor = vec![0.0; x.len()];
    let area = |heights: &[f64], colour, name| Mark::band(&x, &floor, heights).colour(colour).label(name);
    let edge = |heights: &[f64], colour, name| Mark::line(&x, heights).colour(colour).size(1.5).label(name);
    let prior =
        prior.iter().flat_map(|y| [area(y, Colour::PRIOR, prior_label), edge(y, Colour::PRIOR, prior_label).dashed()]);
    let panel = panel
        .x_range(view.value(view.start), view.value(view.end))
        .y_range(0.0, 1.08 * top)
        .marks(prior)
        .mark(area(&posterior, colour, label).opacity(0.3))
        .mark(edge(&posterior, colour, label));
    if view.log { panel.log_x().x_label(format!("{name}, log scale")) } else { panel }
}

/// The stretch of values that is shown; on a log axis, of their logarithms.
struct View {
    log: bool,
    start: f64,
    end: f64,
}

impl View {
    fn new(posterior: &Sample, prior: Option<&Sample>) -> Self {
        let log = posterior.wants_log() || (posterior.is_positive() && prior.is_some_and(Sample::wants_log));
        let position = |(low, high): (f64, f64)| if log { (low.ln(), high.ln()) } else { (low, high) };
        let (low, high) = position(posterior.central(0.002));
        let width = high - low;
        let (prior_low, prior_high) = prior.map_or((low, high), |prior| position(prior.central(0.01)));
        let start = prior_low.max(low - width).min(low) - 0.1 * width;
        let end = prior_high.min(high + width).max(high) + 0.1 * width;
        let positive = !log && posterior.is_positive() && prior.is_none_or(Sample::is_positive);
        Self { log, start: if positive { start.max(0.0) } else { start }, end }
    }

    fn value(&self, position: f64) -> f64 {
        if self.log { position.exp() } else { position }
    }

    fn grid(&self) -> Vec<f64> {
        let step = (self.end - self.start) / f64::from(CURVE_POINTS);
        (0..=CURVE_POINTS).map(|index| self.value(self.start + step * f64::from(index))).collect()
    }

    fn heights(&self, x: &[f64], density: impl Fn(f64) -> f64) -> Vec<f64> {
        x.iter().map(|&value| if self.log { value * density(value) } else { density(value) }).collect()
    }
}

fn peak(heights: &[f64]) -> f64 {
    heights.iter().copied().fold(f64::MIN_POSITIVE, f64::max).min(f64::MAX)
}

fn interpolate(x: &[f64], y: &[f64], value: f64) -> f64 {
    let after = x.partition_point(|&x| x < value).max(1);
    match (x.get(after - 1..=after), y.get(after - 1..=after)) {
        (Some(&[x0, x1]), Some(&[y0, y1])) if x0 <= value => y0 + (y1 - y0) * (value - x0) / (x1 - x0),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::normal_draws;

    #[test]
    fn a_vague_prior_leaves_the_posterior_in_view() {
        let lognormal =
            |sd: f64| Sample::new(&normal_draws(4000, 1).iter().map(|z| (sd * z).exp()).collect::<Vec<_>>());
        let view = View::new(&lognormal(0.2).unwrap(), lognormal(20.0).as_ref());
        assert!(view.log && view.start > -2.5 && view.end < 2.5);
        assert!(!View::new(&lognormal(0.2).unwrap(), lognormal(0.4).as_ref()).log);
        assert!(View::new(&lognormal(2.0).unwrap(), None).log);
    }

    #[test]
    fn a_curve_is_zero_beyond_its_ends() {
        let at = |value| interpolate(&[1.0, 3.0], &[2.0, 4.0], value);
        assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0].map(at), [0.0, 2.0, 3.0, 4.0, 0.0]);
    }
}
