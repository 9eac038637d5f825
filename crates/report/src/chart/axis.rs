//! An axis as it is asked for, and the scale that it becomes once the data are known.

/// Magnitudes beyond this are not shown, so that no difference of two values overflows.
const LARGEST: f64 = 1e300;
/// The room left beyond the data at each end, as a share of their span.
const PADDING: f64 = 0.04;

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
    pub range: Option<(f64, f64)>,
    pub hide_ticks: bool,
}

impl Axis {
    /// Whether the axis has a place for `value`.
    pub fn admits(&self, value: f64) -> bool {
        value.abs() <= LARGEST && (self.kind != Kind::Log || value >= 1.0 / LARGEST)
    }

    /// The scale that shows `values`, or the fixed range if there is a usable one.
    pub fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        let log = self.kind == Kind::Log;
        if let Kind::Categories(names) = &self.kind {
            return Scale { log, start: -0.5, end: names.len().max(1) as f64 - 0.5 };
        }
        let position = |value: f64| if log { value.log10() } else { value };
        let fixed = self.range.filter(|&(low, high)| self.admits(low) && self.admits(high) && low < high);
        if let Some((start, end)) = fixed.map(|(low, high)| (position(low), position(high)))
            && is_resolvable(start, end)
        {
            return Scale { log, start, end };
        }

        let anchored = self.from_zero && !log;
        let (low, high) = values
            .filter(|&value| self.admits(value))
            .chain(anchored.then_some(0.0))
            .fold(None, |range, value| {
                range.map_or(Some((value, value)), |(low, high): (f64, f64)| Some((low.min(value), high.max(value))))
            })
            .map_or((0.0, 1.0), |(low, high)| (position(low), position(high)));
        let padding = self.padding(low, high);
        Scale { log, start: if anchored && low == 0.0 { 0.0 } else { low - padding }, end: high + padding }
    }

    fn padding(&self, low: f64, high: f64) -> f64 {
        match self.kind {
            Kind::Years if is_resolvable(low, high) => (0.5 * PADDING * (high - low)).max(0.5),
            _ if is_resolvable(low, high) => PADDING * (high - low),
            Kind::Years => (1e-6 * high.abs()).max(1.5),
            Kind::Log => 0.5,
            _ if high.abs() < 1e-280 => 1.0,
            _ => 0.1 * high.abs(),
        }
    }
}

/// Whether ticks between two positions could be told apart.
fn is_resolvable(low: f64, high: f64) -> bool {
    high - low > (1e-9 * low.abs().max(high.abs())).max(1e-290)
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
        let position = match self.log {
            true if value <= 0.0 => f64::NEG_INFINITY,
            true => value.log10(),
            false => value,
        };
        ((position - self.start) / (self.end - self.start)).clamp(-1e6, 1e6)
    }

    /// The same scale, running the other way.
    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, ..self }
    }
}
