//! The proposal itself, and how points are drawn from it.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::shear::Shear;
use super::student::Student;
use super::warp::Warp;
use crate::mixture::{Ellipsoid, pick};
use crate::seed::Generator;
use crate::target::{Input, Layout};

/// The degrees of freedom of a guess. Its tails are heavy enough to reach a posterior that lies some spreads away.
pub(super) const GUESS_FREEDOM: f64 = 8.0;
/// A component's bulk reaches this many standard deviations above the mean squared distance of its own points, which
/// leaves out fewer than one in a hundred of them.
const BULK_DEVIATIONS: f64 = 4.0;

/// Whether the target may rely on the hints that it is given; see [`Input::careful`](crate::Input::careful).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hints {
    Trusted,
    Doubtful,
}

/// How a target is to read the points of one proposal. The fields are those of [`Input`].
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub has_hint: bool,
    careful: bool,
    direct: bool,
}

impl Reading {
    #[inline(always)]
    pub fn input<'a, N>(self, point: &'a [N], deviates: &'a [N], hint: &'a [N]) -> Input<'a, N> {
        Input { point, deviates, hint: self.has_hint.then_some(hint), careful: self.careful, direct: self.direct }
    }
}

/// A density over a target's coordinates, with the hints that go with each point.
#[derive(Clone)]
pub(crate) struct Proposal {
    /// The fitted components, and then the defensive ones. A first guess has only one.
    pub(super) components: Vec<Student>,
    /// The normal mixture behind the fitted components, from which the next fit starts. A first guess has none.
    pub(super) normal_fit: Vec<Ellipsoid>,
    /// One for each fitted component, or none if the target asks for no hints. Each has a column for each hinted value:
    /// its slopes on the component's white coordinates, and then its intercept.
    pub(super) hint_regressions: Vec<DMatrix<f64>>,
    pub(super) hints: Hints,
    pub(super) shear: Option<Shear>,
    pub(super) warps: Vec<Warp>,
    /// See [`Input::direct`](crate::Input::direct).
    pub(super) direct: bool,
}

impl Proposal {
    /// The guess in a layout, as one Student-t distribution with no correlations.
    pub fn first_guess(layout: &Layout) -> Self {
        let centres = DVector::from_iterator(layout.dimension(), layout.coordinates.iter().map(|guess| guess.centre));
        let spreads = DVector::from_iterator(layout.dimension(), layout.coordinates.iter().map(|guess| guess.spread));
        let shape = Ellipsoid::from_root(1.0, centres, DMatrix::from_diagonal(&spreads));
        Self::of_components(vec![Student::new(shape, GUESS_FREEDOM)])
    }

    /// With nothing straightened, and no hints.
    pub(super) fn of_components(components: Vec<Student>) -> Self {
        Self {
            components,
            normal_fit: Vec::new(),
            hint_regressions: Vec::new(),
            hints: Hints::Doubtful,
            shear: None,
            warps: Vec::new(),
            direct: false,
        }
    }

    /// The log density of a proposal that has one component, and straightens nothing. `scratch` is twice the point's length.
    pub fn ln_density_of_guess(&self, point: &[f64], scratch: &mut [f64]) -> f64 {
        let (offset, white) = scratch.split_at_mut(point.len());
        self.components[0].ln_density(point, offset, white)
    }

    #[inline(always)]
    pub fn reading(&self) -> Reading {
        // A target that is handed its latent values draws none, and so needs no hint.
        let has_hint = !self.direct && !self.hint_regressions.is_empty();
        Reading { has_hint, careful: self.hints == Hints::Doubtful, direct: self.direct }
    }

    /// Whether its draws are worth offering to NUTS: it is no first guess, and it makes the latent values.
    pub fn allows_jumps(&self) -> bool {
        !self.normal_fit.is_empty() && !self.direct
    }

    /// The same coordinates, with the latent values taken as they are and not made from deviates.
    pub fn with_direct_latents(&self) -> Self {
        Self { direct: true, ..self.clone() }
    }

    /// The values of the record that stand in place of the last deviates. There are none unless the proposal is direct.
    pub fn direct_latents(&self, layout: &Layout) -> Range<usize> {
        if self.direct { layout.latent.clone() } else { 0..0 }
    }

    /// Draws straightened coordinates.
    #[inline]
    pub fn draw(&self, generator: &mut Generator, straightened: &mut [f64]) {
        let chosen = pick(self.components.iter().map(|component| component.shape.weight), generator);
        self.components[chosen].draw(generator, straightened);
    }

    /// A normal step from `centre`, on the covariance of one fitted component times `size²`. The component is chosen
    /// without regard to `centre`, so the step is symmetric.
    pub fn step(&self, centre: &[f64], size: f64, generator: &mut Generator, straightened: &mut [f64]) {
        let chosen = if self.normal_fit.is_empty() {
            0
        } else {
            pick(self.normal_fit.iter().map(|shape| shape.weight), generator)
        };
        self.components[chosen].shape.draw(centre, size, generator, straightened);
    }

    /// Whether a point, in the target's coordinates, lies in the bulk of a fitted component.
    pub fn covers(&self, coordinates: &[f64]) -> bool {
        let mut straightened = coordinates.to_vec();
        self.straighten(&mut straightened);

        // The squared distance of a normal point is chi-squared, with mean `d` and variance `2 d`.
        let dimension = coordinates.len() as f64;
        let limit = dimension + BULK_DEVIATIONS * (2.0 * dimension).sqrt();

        let squared_distance =
            |shape: &Ellipsoid| shape.white(&straightened).iter().map(|white| white * white).sum::<f64>();
        self.normal_fit.iter().any(|shape| squared_distance(shape) < limit)
    }

    /// Turns a target's coordinates into straightened ones.
    pub fn straighten(&self, point: &mut [f64]) {
        if let Some(shear) = &self.shear {
            point[shear.follower] -= shear.shift(point);
        }
        for warp in &self.warps {
            point[warp.coordinate] = warp.invert(point[warp.coordinate]);
        }
    }
}
