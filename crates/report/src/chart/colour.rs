//! Colours that colour-blind readers can tell apart.

/// A colour, as red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u8, pub u8, pub u8);

/// Six colours of Okabe and Ito's palette, then Paul Tol's "muted" scheme and two greys.
const SERIES: [u32; 15] = [
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x332288, 0x999933, 0x882255, 0x44AA99, 0x333333,
    0xDDCC77, 0xAA4499, 0x117733, 0x999999,
];

impl Colour {
    /// Posterior draws, estimates and fitted values.
    pub const POSTERIOR: Self = Self::hex(0x0072B2);
    /// Priors.
    pub const PRIOR: Self = Self::hex(0xD98E00);
    /// Data, and text.
    pub const OBSERVED: Self = Self::hex(0x1F2933);
    /// Reference points and other guides.
    pub const REFERENCE: Self = Self::hex(0x59636E);
    /// A check that passed. Say so in words as well.
    pub const GOOD: Self = Self::hex(0x009E73);
    /// A check that failed. Say so in words as well.
    pub const BAD: Self = Self::hex(0xD55E00);
    /// The paper.
    pub const WHITE: Self = Self::hex(0xFFFFFF);

    /// The colour of the series at `index`, counted from 0. The palette repeats after fifteen.
    pub const fn series(index: usize) -> Self {
        Self::hex(SERIES[index % SERIES.len()])
    }

    /// The colour written `0xRRGGBB`.
    pub const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self(red, green, blue)
    }
}
