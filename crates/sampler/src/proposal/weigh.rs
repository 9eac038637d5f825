//! The two parts of a point's importance weight. All of this is inlined into the vector kernel.

use shoal_lanes::Number;

use super::density::{Hints, Proposal};
use super::regression::TRUSTED_DEVIATIONS;
use crate::target::{Input, Layout, Target};

/// The log importance weight is `ln_target - ln_proposal`.
pub(crate) struct Weight<N> {
    /// The target's [`ln_weight`](Target::ln_weight), which is minus infinity at an impossible point.
    pub ln_target: N,
    /// The proposal's log density. It is NaN for numbers that carry derivatives, since NUTS has no use for it.
    pub ln_proposal: N,
}

/// The buffers of [`Proposal::weigh`], and what it leaves in them.
pub(crate) struct Scratch<T: Target, N: Number> {
    /// The point, in the target's own coordinates.
    pub coordinates: Vec<N>,
    /// The draw that the target made there.
    pub record: Vec<N>,
    offset: Vec<N>,
    components: Vec<ComponentAtPoint<N>>,
    hint: Vec<N>,
    of_target: T::Scratch<N>,
}

/// What one component makes of the point.
#[derive(Clone)]
struct ComponentAtPoint<N> {
    /// With the component's weight.
    ln_density: N,
    /// The inputs of its regression: the point's white coordinates, and one more place for the intercept.
    predictors: Vec<N>,
}

impl<T: Target, N: Number> Scratch<T, N> {
    pub fn new(target: &T, layout: &Layout, proposal: &Proposal) -> Self {
        let zero = N::constant(0.0);
        let component = ComponentAtPoint { ln_density: zero, predictors: vec![zero; layout.dimension() + 1] };
        Self {
            coordinates: vec![zero; layout.dimension()],
            record: vec![zero; layout.record],
            offset: vec![zero; layout.dimension()],
            components: vec![component; proposal.components.len()],
            hint: vec![zero; layout.hinted.len()],
            of_target: target.scratch(),
        }
    }
}

impl Proposal {
    /// Evaluates this proposal and the target at one point.
    #[inline(always)]
    pub fn weigh<T: Target, N: Number>(
        &self,
        target: &T,
        straightened: &[N],
        deviates: &[N],
        scratch: &mut Scratch<T, N>,
    ) -> Weight<N> {
        // A target that is handed its latent values draws none, and so needs no hint.
        let hinting_components = if self.direct { 0 } else { self.hint_regressions.len() };
        let gives_hint = hinting_components > 0;

        // Derivatives are taken of the target alone, so they need only the components that give hints.
        let needs_density = N::ORDER == 0;
        let needed_components = if needs_density { self.components.len() } else { hinting_components };
        for (component, at_point) in self.components.iter().zip(&mut scratch.components[..needed_components]) {
            at_point.ln_density = component.ln_density(straightened, &mut scratch.offset, &mut at_point.predictors);
        }
        let ln_proposal = if needs_density { ln_total_density(&scratch.components) } else { N::constant(f64::NAN) };

        if gives_hint {
            self.predict_hint(&mut scratch.components[..hinting_components], &mut scratch.hint);
        }

        scratch.coordinates.copy_from_slice(straightened);
        if let Some(shear) = &self.shear {
            scratch.coordinates[shear.follower] += shear.shift(straightened);
        }

        let input = Input {
            point: &scratch.coordinates,
            deviates,
            hint: if gives_hint { Some(&scratch.hint[..]) } else { None },
            careful: self.hints == Hints::Doubtful,
            direct: self.direct,
        };
        let ln_target = target.ln_weight(input, &mut scratch.record, &mut scratch.of_target).or_impossible();
        Weight { ln_target, ln_proposal }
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
