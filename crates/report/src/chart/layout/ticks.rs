//! Round values along an axis, as many as its length has room for.

use std::ops::Range;

use crate::chart::axis::{Kind, Scale};
use crate::chart::canvas::font::Font;
use crate::format::{exponent, fixed, scientific};

/// The height of a line of tick labels, with its spacing.
const LINE_HEIGHT: f64 = 14.0;
/// The least space between two labels on an x axis.
const WORD_GAP: f64 = 8.0;

/// A labelled place on an axis, `offset` pixels from its start.
#[derive(Clone, Debug)]
pub(super) struct Tick {
    pub offset: f64,
    pub label: String,
}

/// Which way an axis runs, and how much room its labels have.
#[derive(Clone, Copy, Debug)]
pub(super) enum Direction {
    /// Labels may stick out past the ends by `overhang`.
    Across { overhang: f64 },
    /// Category names may be `name_width` wide.
    Up { name_width: f64 },
}

/// An axis of a known length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ruler {
    pub scale: Scale,
    pub length: f64,
    pub direction: Direction,
}

/// Values with their labels.
type Candidate = Vec<(f64, String)>;

impl Ruler {
    /// Ticks whose labels do not touch. In order of preference: the finest set that is easy on the eye, three
    /// or more set closer, two, or one.
    pub fn ticks(&self, kind: &Kind) -> Vec<Tick> {
        let Scale { start, end, .. } = self.scale;
        let candidates = match kind {
            Kind::Categories(names) => return self.names(names),
            Kind::Log if end - start >= 1.0 => logarithmic(start, end),
            Kind::Log => linear(10_f64.powf(start), 10_f64.powf(end), false),
            Kind::Linear => linear(start, end, false),
            Kind::Years => linear(start, end, end.abs().max(start.abs()) < 1e6),
        };
        let sets: Vec<Vec<Tick>> = candidates.into_iter().map(|candidate| self.place(candidate)).collect();
        let ease = match self.direction {
            Direction::Across { .. } => (self.length / 7.0).clamp(34.0, 56.0),
            Direction::Up { .. } => (self.length / 6.0).clamp(20.0, 34.0),
        };
        let easy = sets.iter().find(|ticks| ticks.len() >= 3 && self.is_spaced(ticks, ease)).cloned();
        let thinned = |strides: Range<usize>, fewest: usize| {
            let every = |ticks: &[Tick], stride| ticks.iter().step_by(stride).cloned().collect::<Vec<_>>();
            let mut choices =
                sets.iter().rev().flat_map(|ticks| strides.clone().map(move |stride| every(ticks, stride)));
            choices.find(|ticks| ticks.len() >= fewest && self.is_spaced(ticks, 0.0))
        };
        easy.or_else(|| thinned(1..3, 3)).or_else(|| thinned(1..8, 2)).or_else(|| thinned(1..30, 1)).unwrap_or_default()
    }

    /// The length of axis that a label takes up.
    fn extent(&self, tick: &Tick) -> f64 {
        match self.direction {
            Direction::Across { .. } => Font::SMALL.width(&tick.label) + WORD_GAP,
            Direction::Up { .. } => LINE_HEIGHT,
        }
    }

    fn place(&self, candidate: Candidate) -> Vec<Tick> {
        let in_room = |tick: &Tick| {
            let to_nearer_end = tick.offset.min(self.length - tick.offset);
            let spill = match self.direction {
                Direction::Across { overhang } => Font::SMALL.width(&tick.label) / 2.0 - overhang,
                Direction::Up { .. } => 0.0,
            };
            to_nearer_end >= spill.max(0.0) - 1e-6
        };
        candidate.into_iter().map(|(value, label)| self.tick(value, label)).filter(in_room).collect()
    }

    fn tick(&self, value: f64, label: String) -> Tick {
        Tick { offset: self.scale.share(value) * self.length, label }
    }

    fn is_spaced(&self, ticks: &[Tick], spacing: f64) -> bool {
        let needed = |pair: &[Tick]| self.extent(&pair[0]).midpoint(self.extent(&pair[1])).max(spacing);
        ticks.windows(2).all(|pair| pair[1].offset - pair[0].offset >= needed(pair))
    }

    /// Category names, shortened to their slots, and thinned if the slots are too small to read.
    fn names(&self, names: &[String]) -> Vec<Tick> {
        let slot = self.length / names.len().max(1) as f64;
        let least = match self.direction {
            Direction::Across { .. } => {
                super::largest(names.iter().map(|name| Font::SMALL.width(name))).min(40.0) + WORD_GAP
            }
            Direction::Up { .. } => LINE_HEIGHT,
        };
        let stride = (least / slot).ceil().max(1.0);
        let room = match self.direction {
            Direction::Across { overhang } => (stride * slot - WORD_GAP).min(slot + 2.0 * overhang),
            Direction::Up { name_width } => name_width,
        };
        let shown = names.iter().enumerate().step_by(stride as usize);
        shown.map(|(index, name)| self.tick(index as f64, Font::SMALL.fit(name, room))).collect()
    }
}

/// Multiples of 1, 2 and 5 times a power of ten, from fine to coarse.
fn linear(low: f64, high: f64, years: bool) -> Vec<Candidate> {
    let finest = if years { (exponent(high - low) - 1).max(0) } else { exponent(high - low) - 1 };
    let magnitude = exponent(low.abs().max(high.abs()));
    let label = |value: f64, power: i32| match magnitude {
        _ if value == 0.0 => "0".to_owned(),
        _ if years => format!("{value:.0}"),
        -4..=6 => fixed(value, usize::try_from(-power).unwrap_or(0)),
        _ => scientific(value, usize::try_from(exponent(value) - power).unwrap_or(0)),
    };
    let steps = (finest..finest + 3).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| (digit * 10_f64.powi(power), power)));
    steps.map(|(step, power)| multiples(low, high, step).map(|value| (value, label(value, power))).collect()).collect()
}

/// Subdivided decades, then whole ones, then every few, for the axis from `10^start` to `10^end`.
fn logarithmic(start: f64, end: f64) -> Vec<Candidate> {
    let label = |value: f64| {
        if start >= -5.0 && end < 7.0 {
            fixed(value, usize::try_from(-exponent(value)).unwrap_or(0))
        } else {
            scientific(value, 0).trim_start_matches("1×").to_owned()
        }
    };
    let candidate = |digits: &[f64], stride: f64| -> Candidate {
        let decades = multiples(start.floor(), end, stride).map(|power| 10_f64.powf(power));
        let values = decades.flat_map(|decade| digits.iter().map(move |digit| digit * decade));
        values.filter(|value| value.is_normal()).map(|value| (value, label(value))).collect()
    };
    let subdivided = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(|digits| (digits, 1.0));
    let whole = [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0].map(|stride| (&[1.0][..], stride));
    let plans = subdivided.into_iter().chain(whole).filter(|(_, stride)| (end - start) / stride <= 30.0);
    plans.map(|(digits, stride)| candidate(digits, stride)).collect()
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    const MOST: usize = 101;
    let (first, last) = ((low / step - 1e-6).ceil() as i64, (high / step + 1e-6).floor() as i64);
    (first..=last).take(MOST).map(move |count| count as f64 * step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::axis::Axis;

    fn ruler(kind: &Kind, values: [f64; 2], length: f64) -> Ruler {
        let scale = Axis { kind: kind.clone(), ..Axis::default() }.scale(values.into_iter());
        Ruler { scale, length, direction: Direction::Across { overhang: 18.0 } }
    }

    fn labels(kind: Kind, values: [f64; 2]) -> Vec<String> {
        ruler(&kind, values, 300.0).ticks(&kind).into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_are_round_at_every_scale() {
        assert_eq!(labels(Kind::Linear, [0.0, 1.0]), ["0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
        assert_eq!(labels(Kind::Linear, [-1200.0, 1200.0]), ["−1,000", "−500", "0", "500", "1,000"]);
        assert_eq!(labels(Kind::Linear, [1e-9, 4e-9]), ["1×10⁻⁹", "2×10⁻⁹", "3×10⁻⁹", "4×10⁻⁹"]);
        assert_eq!(labels(Kind::Log, [1.0, 30_f64.exp()]), ["10⁰", "10³", "10⁶", "10⁹", "10¹²"]);
    }

    #[test]
    fn years_are_whole_and_ungrouped() {
        assert_eq!(labels(Kind::Years, [2020.0, 2021.0]), ["2020", "2021"]);
        assert_eq!(labels(Kind::Years, [2020.0, 2020.0]), ["2019", "2020", "2021"]);
    }

    #[test]
    fn a_short_axis_still_has_two_ticks() {
        assert_eq!(ruler(&Kind::Linear, [70_000.0, 480_000.0], 95.0).ticks(&Kind::Linear).len(), 2);
    }

    #[test]
    fn labels_never_touch_or_repeat() {
        for kind in [Kind::Linear, Kind::Log] {
            for power in (-290..290).step_by(17).chain(-9..14) {
                for ratio in [1.0, 1.000_001, 1.3, 9.0, 1e5] {
                    let low = 1.7 * 10_f64.powi(power);
                    let ruler = ruler(&kind, [low, low * ratio], 200.0);
                    let ticks = ruler.ticks(&kind);
                    assert!(!ticks.is_empty() && ruler.is_spaced(&ticks, 0.0), "{ruler:?}: {ticks:?}");
                    assert!(ticks.windows(2).all(|pair| pair[0].label != pair[1].label), "{ticks:?}");
                }
            }
        }
    }
}
