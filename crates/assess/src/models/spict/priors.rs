//! The priors on what follows from the parameters. Each is a density of the quantity that it names, with no Jacobian, and
//! counts even where that quantity is fixed.

use shoal_lanes::Number;
use shoal_model::likelihood::HALF_LN_TAU;
use shoal_sampler::statistics::ln_gamma;

use super::structure::Structure;
use crate::inputs::defaults::spict::{ABSENT_SD, EFFORT_SD_FALLBACK};
use crate::inputs::{Key, LogGamma, LogNormal};
use crate::layout::Layout;

/// Their log density, less its greatest value. So it is never above zero, and draws can be thinned by it.
#[inline(always)]
pub(super) fn ln_kernel<N: Number>(structure: &Structure, values: &[N]) -> N {
    let priors = &structure.choices.priors;
    let process_sd = values[structure.process_sd];

    let mut sum = of_ratio(priors.catch_sd_ratio, values[structure.catch_sd] / values[structure.f_sd]);
    for &index_sd in &structure.index_sds {
        sum += of_ratio(priors.index_sd_ratio, values[index_sd] / process_sd);
    }
    if structure.index_sds.is_empty() {
        sum += of_ratio(priors.index_sd_ratio, process_sd.recip() * ABSENT_SD);
    }

    let stock = structure.growth.resolve(values);
    let curve = stock.production.curve;
    let points = stock.production.reference_points();
    if let Some(prior) = priors.msy {
        sum += of_ratio(prior, points.msy_k * stock.k);
    }
    if let Some(prior) = priors.r {
        sum += of_ratio(prior, curve.growth_rate());
    }
    if let Some(prior) = priors.bmsy_k {
        sum -= ((points.bmsy_k - prior.mean) * prior.sd.recip()).square() * 0.5;
    }
    if let (Some(prior), Some(m)) = (priors.shape_gamma, curve.shape()) {
        sum += gamma_kernel(prior, m.ln()) - gamma_peak(prior);
    }
    sum
}

/// A value that is unknown, as in a draw from a flat prior, adds nothing.
#[inline(always)]
fn of_ratio<N: Number>(prior: LogNormal, value: N) -> N {
    let deviate = (value.ln() - prior.median.ln()) * prior.sdlog.recip();
    deviate.square().larger(N::constant(0.0)) * -0.5
}

#[inline(always)]
fn gamma_kernel<N: Number>(prior: LogGamma, x: N) -> N {
    x.ln() * (prior.shape - 1.0) - x * prior.rate
}

fn gamma_peak(prior: LogGamma) -> f64 {
    if prior.shape > 1.0 { gamma_kernel(prior, (prior.shape - 1.0) / prior.rate) } else { 0.0 }
}

impl Structure {
    /// What [`ln_kernel`] and the priors on status lack to be log densities, and the priors of the fixed shape and the
    /// fixed or absent error of effort. They move no estimate, but SPiCT's printed objective holds them.
    pub fn ln_prior_constant(&self, layout: &Layout) -> f64 {
        let priors = &self.choices.priors;
        let height = |sd: f64| -sd.ln() - HALF_LN_TAU;
        let ln_density = |prior: LogNormal, value: f64| of_ratio(prior, value) + height(prior.sdlog);

        let mut sum = height(priors.catch_sd_ratio.sdlog);
        sum += height(priors.index_sd_ratio.sdlog) * self.index_sds.len().max(1) as f64;
        let lognormal =
            [priors.msy, priors.r].into_iter().flatten().chain(priors.status.iter().map(|status| status.prior));
        sum += lognormal.map(|prior| height(prior.sdlog)).sum::<f64>();
        sum += priors.bmsy_k.map_or(0.0, |prior| height(prior.sd));
        if let Some(prior) = priors.shape_gamma {
            sum += gamma_peak(prior) + prior.shape * prior.rate.ln() - ln_gamma(prior.shape);
        }

        let prior_of = |key| layout.parameters.slot(key).map(|slot| layout.parameters[slot].prior);
        let fixed_shape = match self.choices.curve.family() {
            shoal_model::curves::Family::FixedShape(m) => Some(m),
            _ => prior_of(Key::M).and_then(|prior| prior.fixed()),
        };
        sum += fixed_shape.map_or(0.0, |m| ln_density(priors.fixed_shape, m));
        let fixed_effort_sd = prior_of(Key::EffortSd).map_or(Some(ABSENT_SD), |prior| prior.fixed());
        sum + fixed_effort_sd.map_or(0.0, |sd| ln_density(EFFORT_SD_FALLBACK, sd))
    }
}
