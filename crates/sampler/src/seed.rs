//! Random streams that belong to a piece of work, not to the thread that happens to do it.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The one generator in use. It gives the same numbers on every platform.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// A node in a tree of independent random streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed(pub u64);

impl Seed {
    /// The seed of the numbered part of this work.
    pub fn part(self, number: usize) -> Self {
        let hash = |value: u64| Generator::seed_from_u64(value).random::<u64>();
        Self(hash(hash(self.0) ^ number as u64))
    }

    /// The seed of the named part of this work.
    pub fn named(self, name: &str) -> Self {
        name.bytes().fold(self.part(usize::from(u16::MAX)), |seed, byte| seed.part(usize::from(byte)))
    }

    /// The stream itself.
    pub fn generator(self) -> Generator {
        Generator::seed_from_u64(self.0)
    }
}

/// A standard normal deviate.
#[inline]
pub fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

/// A uniform deviate strictly between 0 and 1.
#[inline]
pub fn uniform(generator: &mut Generator) -> f64 {
    generator.sample(rand_distr::Open01)
}
