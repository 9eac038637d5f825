//! Random streams that belong to a piece of work, not to the thread that happens to do it.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// The one generator in use. It gives the same numbers on every platform.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The numbered part under which all names lie, so that a name and a small number never give the same seed.
const NAMED_PARTS: usize = u16::MAX as usize;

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
        let mut seed = self.part(NAMED_PARTS);
        for byte in name.bytes() {
            seed = seed.part(usize::from(byte));
        }
        seed
    }

    /// The stream of random numbers that belongs to this node.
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
