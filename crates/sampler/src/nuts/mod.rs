//! The No-U-Turn sampler (Hoffman and Gelman 2014), on the coordinates and deviates together, with a chain in each lane.
//!
//! Each draw follows Hamilton's equations by leapfrog steps from a random momentum, doubles the trajectory until its
//! ends turn towards each other, and picks one of its points by their densities (Betancourt 2017).
//!
//! | File | Holds |
//! | --- | --- |
//! | `lanes` | Runs eight chains side by side. Each is written as if it were alone, and waits for its gradients |
//! | `metric` | The linear map under which the posterior is nearest to a standard normal |
//! | `leapfrog` | One step, which is halved where the density is steep, so that a trajectory can enter a funnel |
//! | `trajectory` | The doubling, and the choice of a point |
//! | `jumps` | Independent proposals between trajectories, which carry a chain from one mode to another |
//! | `walker` | One chain |
//! | `ensemble` | All chains: their common warm-up, and their draws |

mod ensemble;
mod facts;
mod jumps;
mod lanes;
mod leapfrog;
mod metric;
mod trajectory;
mod walker;

pub(crate) use ensemble::{Ensemble, Failure, WALKERS_PER_CHAIN};
pub use facts::NutsFacts;
