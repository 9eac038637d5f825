//! Proposals from the curvature of a target, where it has too many coordinates for tempering.
//!
//! A target with many *latent* coordinates `z` after a few *leading* ones `θ` is sampled as a target of `θ` alone, whose
//! deviates `u` make the latent values. Given `θ`, those are taken to be nearly normal, as in Laplace's approximation:
//!
//! ```text
//! z = mode(θ) + root(θ) (u + shift(θ))
//! ```
//!
//! The weight holds the true density and the Jacobian of this *map*, so a poor map costs only speed. To find a mode and
//! a Hessian for every proposal would cost hundreds of gradients each. They are found at some hundred and at some ten
//! values of `θ` in warm-up, and interpolated.
//!
//! | File | Holds |
//! | --- | --- |
//! | `slopes` | Gradients at many points, in lanes |
//! | `peak` | The joint mode and its Hessian, from which the rest starts |
//! | `surface` | `mode(θ)` |
//! | `spread` | `root(θ)` and `shift(θ)` |
//! | `map` | The two together, and the search for the mode at one `θ` |
//! | `mapped` | The target of `θ` and `u` |
//! | `learn` | Fits the map over the region where `θ` lies, and tests that it holds there |

mod learn;
mod map;
mod mapped;
mod peak;
mod slopes;
mod spread;
mod surface;

pub(crate) use learn::{Learnt, learn_map};
pub(crate) use peak::Peak;
pub(crate) use slopes::Slopes;
