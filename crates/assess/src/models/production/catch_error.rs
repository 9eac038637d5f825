//! The error of the total catch. Its standard deviation is the mean of the fleets', weighted by their catches.

use shoal_lanes::Number;

use crate::inputs::CatchError;
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Slot, half_normal};
use crate::quantity::{Bounds, Quantity};

/// Where an estimated error of a log catch usually lies.
const USUAL_SDLOG: Bounds = Bounds::new(0.03, 0.2);

#[derive(Clone)]
pub(super) struct CatchErrors {
    /// One latent value for each year.
    pub errors: LatentBlock,
    /// Whether the true catch is never below the reported one.
    pub is_one_sided: bool,
    /// For each year, the part of the standard deviation that is known.
    known: Vec<f64>,
    estimated: Vec<EstimatedPart>,
}

/// A fleet whose error is a parameter.
#[derive(Clone)]
struct EstimatedPart {
    sdlog: Slot,
    /// Its share of each year's catch.
    shares: Vec<f64>,
}

impl CatchErrors {
    /// `None` if every catch is exact.
    pub fn new(layout: &mut Layout) -> Option<Self> {
        let total = layout.spec.total_catch();
        let mut known = vec![0.0; total.len()];
        let mut estimated = Vec::new();
        for fleet in &layout.spec.fleets {
            let share_of = |(part, total): (&f64, &f64)| if *total > 0.0 { part / total } else { 0.0 };
            let shares: Vec<f64> = fleet.catch.iter().zip(&total).map(share_of).collect();
            match &fleet.sdlog {
                CatchError::Yearly(sdlog) => {
                    for year in 0..total.len() {
                        known[year] += shares[year] * sdlog[year];
                    }
                }
                CatchError::Constant(shared) if shared.prior.is_zero() => {}
                CatchError::Constant(shared) => {
                    let sdlog = layout.parameters.share(Quantity::CatchSd, &fleet.name, *shared, USUAL_SDLOG);
                    estimated.push(EstimatedPart { sdlog, shares });
                }
            }
        }

        if estimated.is_empty() && known.iter().all(|&sdlog| sdlog == 0.0) {
            return None;
        }
        let is_one_sided = layout.spec.is_under_reported;
        let density = if is_one_sided { Density::HalfNormal } else { Density::Standard { weight: 1.0 } };
        let errors = layout.latents.add(LatentKind::CatchError, total.len(), density);
        Some(Self { errors, is_one_sided, known, estimated })
    }

    /// The error of a log catch, in units of [`sdlog`](Self::sdlog), from its latent value.
    #[inline(always)]
    pub fn standardised<N: Number>(&self, latent: N) -> N {
        if self.is_one_sided { half_normal::error(latent) } else { latent }
    }

    /// The standard deviation of the log of one year's total catch.
    #[inline(always)]
    pub fn sdlog<N: Number>(&self, year: usize, values: &[N]) -> N {
        let mut sdlog = N::constant(self.known[year]);
        for part in &self.estimated {
            sdlog += values[part.sdlog] * part.shares[year];
        }
        sdlog
    }
}
