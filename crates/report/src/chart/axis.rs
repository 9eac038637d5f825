//! An axis as it is asked for, and the scale that it becomes once the data are known.

/// Magnitudes beyond this are not shown, so that no difference of two values overflows.
const LARGEST: f64 = 1e300;
/// A value further beyond an axis than this many times its length is drawn as if there, so that its pixel is finite.
const FURTHEST_SHARE: f64 = 1e6;

/// The room left beyond the data at each end, as a share of their span.
const PADDING: f64 = 0.04;
/// Years are exact, and need less.
const YEARS_PADDING: f64 = 0.5 * PADDING;
/// But they need this many years, for half of a bar.
const LEAST_YEARS_PADDING: f64 = 0.5;

/// Ends that differ by less than this share of their size are one value: the labels between them would be too long.
const LEAST_RELATIVE_SPAN: f64 = 1e-9;
/// So are ends that differ by less than this, since the steps between their ticks would underflow.
const LEAST_SPAN: f64 = 1e-290;
/// A single value that is smaller than this is as good as zero, since a share of it would be near that limit.
const LEAST_MAGNITUDE: f64 = 1e-280;

/// What an axis measures.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Linear,
    Log,
    Years,
    /// Named slots at 0, 1, 2 and so on.
    Categories(Vec<String>),
}

/// One axis of a panel.
#[derive(Clone, Debug, Default)]
pub(super) struct Axis {
    pub label: String,
    pub kind: Kind,
    pub from_zero: bool,
    /// The least and the greatest value, if the caller has fixed them.
    pub range: Option<(f64, f64)>,
    pub hide_ticks: bool,
}

impl Axis {
    /// Whether the axis has a place for `value`.
    pub fn admits(&self, value: f64) -> bool {
        value.abs() <= LARGEST && (!self.is_log() || value >= 1.0 / LARGEST)
    }

    /// The scale that shows `values`, or the fixed range if there is a usable one.
    pub fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        if let Kind::Categories(names) = &self.kind {
            return Scale { log: false, start: -0.5, end: names.len().max(1) as f64 - 0.5 };
        }
        self.fixed_scale().unwrap_or_else(|| self.scale_that_holds(values))
    }

    fn is_log(&self) -> bool {
        self.kind == Kind::Log
    }

    fn scale_between(&self, low: f64, high: f64) -> Scale {
        let log = self.is_log();
        if log { Scale { log, start: low.log10(), end: high.log10() } } else { Scale { log, start: low, end: high } }
    }

    fn fixed_scale(&self) -> Option<Scale> {
        let (low, high) = self.range?;
        let scale = self.scale_between(low, high);
        let is_usable = self.admits(low) && self.admits(high) && scale.is_resolvable();
        is_usable.then_some(scale)
    }

    fn scale_that_holds(&self, values: impl Iterator<Item = f64>) -> Scale {
        let holds_zero = self.from_zero && !self.is_log();
        let mut low = if holds_zero { 0.0 } else { f64::INFINITY };
        let mut high = if holds_zero { 0.0 } else { f64::NEG_INFINITY };
        for value in values.filter(|&value| self.admits(value)) {
            low = low.min(value);
            high = high.max(value);
        }

        let has_values = low <= high;
        let tight =
            if has_values { self.scale_between(low, high) } else { Scale { log: self.is_log(), start: 0.0, end: 1.0 } };

        let padding = if tight.is_resolvable() { self.padding(tight) } else { self.room_around_one_value(tight.end) };
        let start = if holds_zero && tight.start == 0.0 { 0.0 } else { tight.start - padding };
        Scale { start, end: tight.end + padding, ..tight }
    }

    fn padding(&self, tight: Scale) -> f64 {
        let span = tight.end - tight.start;
        if self.kind == Kind::Years { (YEARS_PADDING * span).max(LEAST_YEARS_PADDING) } else { PADDING * span }
    }

    fn room_around_one_value(&self, position: f64) -> f64 {
        match self.kind {
            // A whole year on each side, or more for a number so large that a year would be lost in rounding.
            Kind::Years => (1e-6 * position.abs()).max(1.5),
            // One power of ten in all.
            Kind::Log => 0.5,
            _ if position.abs() < LEAST_MAGNITUDE => 1.0,
            _ => 0.1 * position.abs(),
        }
    }
}

/// A map from values to shares of an axis' length. On a log scale the ends are powers of ten.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub log: bool,
    pub start: f64,
    pub end: f64,
}

impl Scale {
    /// How far along `value` lies: 0 at the start, 1 at the end, and finite unless `value` is NaN.
    pub fn share(&self, value: f64) -> f64 {
        let position = if !self.log {
            value
        } else if value <= 0.0 {
            f64::NEG_INFINITY
        } else {
            value.log10()
        };
        ((position - self.start) / (self.end - self.start)).clamp(-FURTHEST_SHARE, FURTHEST_SHARE)
    }

    /// The same scale, running the other way.
    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, ..self }
    }

    /// Whether it rises, and by enough for ticks to be told apart.
    fn is_resolvable(self) -> bool {
        let size = self.start.abs().max(self.end.abs());
        self.end - self.start > (LEAST_RELATIVE_SPAN * size).max(LEAST_SPAN)
    }
}

/// The scales of one panel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub x: Scale,
    pub y: Scale,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends(axis: &Axis, values: &[f64]) -> [f64; 2] {
        let scale = axis.scale(values.iter().copied());
        [scale.start, scale.end]
    }

    #[test]
    fn data_are_padded_but_zero_is_not() {
        let from_zero = Axis { from_zero: true, ..Axis::default() };

        assert_eq!(ends(&Axis::default(), &[50.0, f64::NAN, 100.0]), [48.0, 102.0]);
        assert_eq!(ends(&from_zero, &[50.0, 100.0]), [0.0, 104.0]);
        assert_eq!(ends(&from_zero, &[-50.0, 50.0]), [-54.0, 54.0]);
    }

    #[test]
    fn a_single_value_stands_in_the_middle() {
        let log = Axis { kind: Kind::Log, ..Axis::default() };

        assert_eq!(ends(&Axis::default(), &[20.0]), [18.0, 22.0]);
        assert_eq!(ends(&Axis::default(), &[0.0]), [-1.0, 1.0]);
        assert_eq!(ends(&log, &[100.0, 0.0, -1.0]), [1.5, 2.5]);
    }

    #[test]
    fn a_fixed_range_holds_unless_it_is_unusable() {
        let fixed = |low, high| Axis { range: Some((low, high)), ..Axis::default() };

        assert_eq!(ends(&fixed(1.0, 2.0), &[50.0, 100.0]), [1.0, 2.0]);
        for unusable in [fixed(2.0, 1.0), fixed(1.0, 1.0), fixed(0.0, f64::NAN), fixed(0.0, f64::INFINITY)] {
            assert_eq!(ends(&unusable, &[50.0, 100.0]), [48.0, 102.0]);
        }
    }
}
