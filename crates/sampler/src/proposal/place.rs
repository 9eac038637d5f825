//! What the proposal makes of a straightened point. All of this is inlined into a vector kernel.

use shoal_lanes::Number;

use super::density::Proposal;
use super::regression::TRUSTED_DEVIATIONS;
use crate::target::Layout;

/// So many slopes of warps are multiplied before one logarithm is taken. More could overflow.
const SLOPES_IN_A_PRODUCT: usize = 256;

/// What [`Proposal::place`] finds, and its buffers.
pub(crate) struct Placement<N> {
    /// The point, in the target's own coordinates.
    pub coordinates: Vec<N>,
    pub hint: Vec<N>,
    /// The proposal's log density in those coordinates. It is not found for numbers that carry derivatives, since NUTS
    /// has no use for it.
    pub ln_proposal: N,
    /// The log Jacobian of the map from the straightened point.
    pub ln_stretch: N,
    offset: Vec<N>,
    components: Vec<ComponentAtPoint<N>>,
}

/// What one component makes of the point.
#[derive(Clone)]
struct ComponentAtPoint<N> {
    /// With the component's weight.
    ln_density: N,
    /// The inputs of its regression: the point's white coordinates, and one more place for the intercept.
    predictors: Vec<N>,
}

impl<N: Number> Placement<N> {
    pub fn new(layout: &Layout, proposal: &Proposal) -> Self {
        let zero = N::constant(0.0);
        let component = ComponentAtPoint { ln_density: zero, predictors: vec![zero; layout.dimension() + 1] };
        Self {
            coordinates: vec![zero; layout.dimension()],
            hint: vec![zero; if proposal.reading().has_hint { layout.hinted.len() } else { 0 }],
            ln_proposal: zero,
            ln_stretch: zero,
            offset: vec![zero; layout.dimension()],
            components: vec![component; proposal.components.len()],
        }
    }
}

impl Proposal {
    #[inline(always)]
    pub fn place<N: Number>(&self, straightened: &[N], placement: &mut Placement<N>) {
        placement.ln_stretch = self.unstraighten(straightened, &mut placement.coordinates);

        // Derivatives are taken of the target alone, so they need only the components that give hints.
        let hinting_components = if self.reading().has_hint { self.hint_regressions.len() } else { 0 };
        let needs_density = N::ORDER == 0;
        let needed_components = if needs_density { self.components.len() } else { hinting_components };
        for (component, at_point) in self.components.iter().zip(&mut placement.components[..needed_components]) {
            at_point.ln_density = component.ln_density(straightened, &mut placement.offset, &mut at_point.predictors);
        }

        if needs_density {
            placement.ln_proposal = ln_total_density(&placement.components) - placement.ln_stretch;
        }
        if hinting_components > 0 {
            self.predict_hint(&mut placement.components[..hinting_components], &mut placement.hint);
        }
    }

    /// Undoes [`straighten`](Self::straighten), and gives the log Jacobian of that.
    #[inline(always)]
    fn unstraighten<N: Number>(&self, straightened: &[N], coordinates: &mut [N]) -> N {
        coordinates.copy_from_slice(straightened);

        let mut ln_stretch = N::constant(0.0);
        for warps in self.warps.chunks(SLOPES_IN_A_PRODUCT) {
            let mut stretch = N::constant(1.0);
            for warp in warps {
                let warped = warp.apply(straightened[warp.coordinate]);
                coordinates[warp.coordinate] = warped.value;
                stretch = stretch * warped.slope;
            }
            ln_stretch += stretch.ln();
        }

        if let Some(shear) = &self.shear {
            let shift = shear.shift(coordinates);
            coordinates[shear.follower] += shift;
        }
        ln_stretch
    }

    /// `hint = Σ share[k] (slopes[k] · white[k] + intercept[k])`, by each fitted component's share of their density.
    ///
    /// The hint must be one fixed function of the coordinates, whichever component drew them, or the weight would not
    /// be exact. Blending also keeps it continuous, for NUTS.
    #[inline(always)]
    fn predict_hint<N: Number>(&self, components: &mut [ComponentAtPoint<N>], hint: &mut [N]) {
        let ln_total = ln_total_density(components);
        hint.fill(N::constant(0.0));

        for (regression, component) in self.hint_regressions.iter().zip(components) {
            let share = (component.ln_density - ln_total).exp();

            // The share goes into the predictors, which are fewer than the hinted values.
            let predictors = &mut component.predictors[..];
            let dimension = predictors.len() - 1;
            for i in 0..dimension {
                predictors[i] = predictors[i].within(-TRUSTED_DEVIATIONS, TRUSTED_DEVIATIONS) * share;
            }
            predictors[dimension] = share;

            for (value, coefficients) in hint.iter_mut().zip(regression.as_slice().chunks_exact(dimension + 1)) {
                *value += N::dot(coefficients, predictors);
            }
        }
    }
}

/// `ln Σ density`, taken relative to the greatest so that the sum cannot underflow.
#[inline(always)]
fn ln_total_density<N: Number>(components: &[ComponentAtPoint<N>]) -> N {
    let mut greatest = components[0].ln_density;
    for component in components {
        greatest = greatest.larger(component.ln_density);
    }

    let mut sum = N::constant(0.0);
    for component in components {
        sum += (component.ln_density - greatest).exp();
    }
    greatest + sum.ln()
}
