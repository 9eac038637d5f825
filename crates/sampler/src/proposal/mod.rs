//! The learnt proposal for a target's coordinates: a mixture of Student-t distributions in a straightened space.
//!
//! ```text
//! g(θ) = Σ weight[k] t(straighten(θ); mean[k], scale[k], freedom[k])
//! ```
//!
//! - **Fitted components** follow the posterior, and make nine tenths of the proposals. They are a normal mixture,
//!   fitted to weighted points by expectation-maximisation, then widened and given Student-t tails (`learn.rs`).
//! - **Two defensive components** (Hesterberg 1995) make the rest, and guard against what warm-up missed. One is wide
//!   in every direction, and one follows the first guess in the defended coordinates. A single Student-t can miss a
//!   tail and still show a healthy Pareto k.
//! - **A shear** straightens a curved ridge, if the target names one (`shear.rs`). Its Jacobian is 1.
//! - **Warps** make the margins of some other coordinates nearly normal (`warp.rs`). The density carries their Jacobian.
//! - **Hints** help the target to draw its latent values. Each fitted component carries a linear regression of the
//!   hinted values on the coordinates, and their blend is handed to the target with each point (`place.rs`).
//!
//! A point's importance weight is the target's weight over `g(θ)`. It is exact for any proposal that stays fixed while
//! draws are made, so all that is learnt here affects the efficiency and not the distribution that is sampled.
//!
//! A point's *white* coordinates for a component are `L⁻¹ (x - mean)`, where `L Lᵀ` is the component's scale matrix.
//! They are uncorrelated, and measured in standard deviations.

mod density;
mod learn;
mod place;
mod regression;
mod sample;
mod shear;
mod student;
mod warp;

pub(crate) use density::{Hints, Proposal, Reading};
pub(crate) use place::Placement;
pub(crate) use regression::ridge_regression;
pub(crate) use sample::WeightedSample;
