//! The proposal for a target's coordinates: a mixture of Student-t distributions in a straightened space.
//!
//! Most components follow the posterior, and each of those carries a regression of the target's hinted values on the
//! coordinates. Two more defend against what warm-up missed: one is wide in every direction, and one follows the
//! first guess in the defended coordinates. A single Student-t can miss a tail and still show a healthy Pareto k.

mod bend;
mod learn;

use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand_distr::ChiSquared;
use shoal_lanes::Number;
use statrs::function::gamma::ln_gamma;

use crate::mixture::{Ellipsoid, pick};
use crate::{Generator, Input, Layout, Target};
use bend::Bend;
pub(crate) use learn::Lesson;

/// Regressions are trusted this many standard deviations from a component's centre.
const REACH: f64 = 3.5;

#[derive(Clone)]
struct Student {
    shape: Ellipsoid,
    freedom: f64,
    chi_squared: ChiSquared<f64>,
    /// The log density at the centre, with the component's weight.
    ln_peak: f64,
    /// One column for each hinted value: its slopes on the white coordinates, then its intercept.
    regression: Option<DMatrix<f64>>,
}

impl Student {
    fn new(shape: Ellipsoid, freedom: f64, regression: Option<DMatrix<f64>>) -> Self {
        let size = shape.mean.len() as f64;
        let ln_peak = shape.ln_height + ln_gamma(0.5 * (freedom + size))
            - ln_gamma(0.5 * freedom)
            - 0.5 * size * (std::f64::consts::PI * freedom).ln();
        let chi_squared = ChiSquared::new(freedom).expect("degrees of freedom are positive constants");
        Self { shape, freedom, chi_squared, ln_peak, regression }
    }

    #[inline(always)]
    fn ln_density<N: Number>(&self, straight: &[N], offset: &mut [N], white: &mut [N]) -> N {
        let distance = self.shape.whiten(straight, offset, white);
        (distance * self.freedom.recip() + 1.0).ln() * (-0.5 * (self.freedom + straight.len() as f64)) + self.ln_peak
    }
}

#[derive(Clone)]
pub(crate) struct Proposal {
    /// Those that follow the posterior come first.
    components: Vec<Student>,
    /// The normal mixture behind those, from which the next fit starts.
    fitted: Vec<Ellipsoid>,
    bend: Option<Bend>,
    careful: bool,
    /// See [`Input::direct`].
    pub direct: bool,
}

/// The buffers of [`Proposal::weigh`], and what it leaves in them.
pub(crate) struct Bench<T: Target, N: Number> {
    pub point: Vec<N>,
    pub record: Vec<N>,
    offset: Vec<N>,
    /// For each component, the white coordinates and then the log density.
    terms: Vec<Vec<N>>,
    hint: Vec<N>,
    scratch: T::Scratch<N>,
}

impl<T: Target, N: Number> Bench<T, N> {
    pub fn new(target: &T, layout: &Layout, proposal: &Proposal) -> Self {
        let (size, zeros) = (layout.coordinates.len(), |count| vec![N::constant(0.0); count]);
        Self {
            point: zeros(size),
            record: zeros(layout.record),
            offset: zeros(size),
            terms: vec![zeros(size + 1); proposal.components.len()],
            hint: zeros(layout.hinted.len()),
            scratch: target.scratch(),
        }
    }
}

impl Proposal {
    /// The target's own first guess.
    pub fn first_guess(layout: &Layout) -> Self {
        let size = layout.coordinates.len();
        let centres = DVector::from_iterator(size, layout.coordinates.iter().map(|c| c.centre));
        let spreads = DVector::from_iterator(size, layout.coordinates.iter().map(|c| c.spread));
        let shape = Ellipsoid::from_root(1.0, centres, DMatrix::from_diagonal(&spreads));
        Self {
            components: vec![Student::new(shape, 8.0, None)],
            fitted: Vec::new(),
            bend: None,
            careful: true,
            direct: false,
        }
    }

    /// The same coordinates, with the latent values taken as they are.
    pub fn made_direct(&self) -> Self {
        Self { direct: true, ..self.clone() }
    }

    /// The log density of an unbent proposal with one component, such as the first guess.
    pub fn ln_simple_density(&self, point: &[f64], room: &mut [f64]) -> f64 {
        let (offset, white) = room.split_at_mut(point.len());
        self.components[0].ln_density(point, offset, white)
    }

    /// Draws straightened coordinates.
    #[inline]
    pub fn draw(&self, generator: &mut Generator, straight: &mut [f64]) {
        let component = &self.components[pick(self.components.iter().map(|c| c.shape.weight), generator)];
        let scale = (component.freedom / generator.sample(component.chi_squared)).sqrt();
        component.shape.draw(component.shape.mean.as_slice(), scale, generator, straight);
    }

    /// A symmetric random step from `centre`, on the learnt covariance of one component.
    pub fn step(&self, centre: &[f64], scale: f64, generator: &mut Generator, straight: &mut [f64]) {
        let choice = if self.fitted.is_empty() { 0 } else { pick(self.fitted.iter().map(|s| s.weight), generator) };
        self.components[choice].shape.draw(centre, scale, generator, straight);
    }

    /// Whether a point, in the target's coordinates, lies in the bulk of a component that follows the posterior.
    pub fn covers(&self, point: &[f64]) -> bool {
        let (size, mut straight) = (point.len() as f64, point.to_vec());
        self.straighten(&mut straight);
        let (mut offset, mut white) = (straight.clone(), straight.clone());
        self.fitted
            .iter()
            .any(|shape| shape.whiten(&straight, &mut offset, &mut white) < size + 4.0 * (2.0 * size).sqrt())
    }

    /// Turns a target's coordinates into straightened ones.
    pub fn straighten(&self, point: &mut [f64]) {
        if let Some(bend) = &self.bend {
            point[bend.follower] -= bend.shift(point);
        }
    }

    /// The target's log weight and this proposal's log density, at straightened coordinates.
    #[inline(always)]
    pub fn weigh<T: Target, N: Number>(
        &self,
        target: &T,
        straight: &[N],
        deviates: &[N],
        bench: &mut Bench<T, N>,
    ) -> (N, N) {
        let hinted = self.components[0].regression.is_some() && !self.direct;
        // Only gradients are taken of the target alone, and they need no more components than give hints.
        let needed = if N::ORDER == 0 { self.components.len() } else { usize::from(hinted) * self.fitted.len() };
        for (component, terms) in self.components.iter().zip(&mut bench.terms).take(needed) {
            terms[straight.len()] = component.ln_density(straight, &mut bench.offset, terms);
        }
        let ln_proposal = if N::ORDER == 0 { ln_sum_of_last(&bench.terms) } else { N::constant(f64::NAN) };
        if hinted {
            self.predict(&mut bench.terms[..self.fitted.len()], &mut bench.hint);
        }
        bench.point.copy_from_slice(straight);
        if let Some(bend) = &self.bend {
            bench.point[bend.follower] += bend.shift(straight);
        }
        let hint = hinted.then_some(&bench.hint[..]);
        let input = Input { point: &bench.point, deviates, hint, careful: self.careful, direct: self.direct };
        (target.ln_weight(input, &mut bench.record, &mut bench.scratch).or_impossible(), ln_proposal)
    }

    /// Blends the components' regressions by their shares of the density, so that the hint is one fixed, smooth
    /// function of the coordinates.
    #[inline(always)]
    fn predict<N: Number>(&self, terms: &mut [Vec<N>], hint: &mut [N]) {
        let ln_total = ln_sum_of_last(terms);
        hint.fill(N::constant(0.0));
        for (component, terms) in self.components.iter().zip(terms) {
            let (size, Some(regression)) = (terms.len() - 1, &component.regression) else { continue };
            let share = (terms[size] - ln_total).exp();
            for i in 0..size {
                terms[i] = terms[i].within(-REACH, REACH) * share;
            }
            terms[size] = share;
            for (value, coefficients) in hint.iter_mut().zip(regression.as_slice().chunks_exact(size + 1)) {
                *value += N::dot(coefficients, terms);
            }
        }
    }
}

/// `ln Σ exp(x)` over the last value of each list.
#[inline(always)]
fn ln_sum_of_last<N: Number>(lists: &[Vec<N>]) -> N {
    let last = lists[0].len() - 1;
    let (mut top, mut sum) = (lists[0][last], N::constant(0.0));
    for list in lists {
        top = top.larger(list[last]);
    }
    for list in lists {
        sum += (list[last] - top).exp();
    }
    top + sum.ln()
}
