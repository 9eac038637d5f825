//! The choice of instruction set at run time.

use std::sync::OnceLock;

use fearless_simd::Level;

use crate::{Real, vector};

/// Work that can run on any kind of lanes.
pub trait Kernel {
    /// What the work gives.
    type Output;

    /// Does the work. Mark it `#[inline(always)]`.
    fn run<R: Real>(self) -> Self::Output;
}

/// A family of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// 512-bit registers on x86-64, from Ice Lake and Zen 4 on.
    Avx512,
    /// 256-bit registers on x86-64.
    Avx2,
    /// 128-bit registers on 64-bit ARM.
    Neon,
    /// Plain `f64`.
    Scalar,
}

impl InstructionSet {
    /// Those that this CPU has, fastest first.
    pub fn available() -> Vec<Self> {
        let level = Level::new();
        let found = [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(|_| Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(|_| Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(|_| Self::Neon),
            Some(Self::Scalar),
        ];
        found.into_iter().flatten().collect()
    }

    /// The one that [`dispatch`] uses: the fastest, unless another was [pinned](Self::pin).
    pub fn current() -> Self {
        *CURRENT.get_or_init(|| Self::available()[0])
    }

    /// Makes this the instruction set of the whole process. It has no effect after the first kernel has run.
    pub fn pin(self) {
        CURRENT.get_or_init(|| self);
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        }
    }
}

static CURRENT: OnceLock<InstructionSet> = OnceLock::new();

/// Runs a kernel on the [current](InstructionSet::current) instruction set.
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    dispatch_on(InstructionSet::current(), kernel)
}

/// Runs a kernel on the given instruction set, or on plain `f64` if this CPU lacks it.
pub fn dispatch_on<K: Kernel>(set: InstructionSet, kernel: K) -> K::Output {
    let level = Level::new();
    #[cfg(target_arch = "x86_64")]
    match (set, level.as_avx512(), level.as_avx2()) {
        (InstructionSet::Avx512, Some(proof), _) => return vector::run(proof, kernel),
        (InstructionSet::Avx2, _, Some(proof)) => return vector::run(proof, kernel),
        _ => {}
    }
    #[cfg(target_arch = "aarch64")]
    if let (InstructionSet::Neon, Some(proof)) = (set, level.as_neon()) {
        return vector::run(proof, kernel);
    }
    kernel.run::<f64>()
}
