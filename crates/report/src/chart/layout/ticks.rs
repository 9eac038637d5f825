//! Chooses the ticks of an axis: as many round values as its length has room for.

use super::geometry::largest;
use super::round_values::{RoundValue, candidates};
use crate::chart::axis::{Kind, Scale};
use crate::chart::canvas::Font;

/// The height of a line of tick labels, with its spacing.
const LINE_HEIGHT: f64 = 14.0;
/// The least space between two labels on an x axis.
const WORD_GAP: f64 = 8.0;
/// A name on an x axis is shortened down to this width, about six letters, before others are left out for it.
const LEAST_NAME_WIDTH: f64 = 40.0;
/// A tick that rounding has put this far beyond the end of its axis is still on it.
const END_SLACK: f64 = 1e-6;
/// Three ticks are the fewest that show whether an axis is linear.
const WANTED_TICKS: usize = 3;

/// A way to label an axis that is too short for any set to be easy on the eye.
struct Fallback {
    /// Keeps every tick, or every second, and so on up to this.
    greatest_stride: usize,
    least_ticks: usize,
}

/// In order of preference. The fewer ticks will do, the more thinning is tried.
const FALLBACKS: [Fallback; 3] = [
    Fallback { greatest_stride: 2, least_ticks: WANTED_TICKS },
    Fallback { greatest_stride: 7, least_ticks: 2 },
    Fallback { greatest_stride: 29, least_ticks: 1 },
];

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

impl Ruler {
    /// Ticks whose labels do not touch: the finest set that is easy on the eye, or else the first fallback that fits.
    pub fn ticks(&self, kind: &Kind) -> Vec<Tick> {
        if let Kind::Categories(names) = kind {
            return self.names(names);
        }
        let sets: Vec<Vec<Tick>> = candidates(kind, self.scale).into_iter().map(|set| self.place(set)).collect();

        for ticks in &sets {
            if ticks.len() >= WANTED_TICKS && self.is_spaced(ticks, self.easy_spacing()) {
                return ticks.clone();
            }
        }
        FALLBACKS.iter().find_map(|fallback| self.thinned(&sets, fallback)).unwrap_or_default()
    }

    /// It aims at six or seven steps, but a short axis has fewer and a long one more. Labels are wider than high.
    fn easy_spacing(&self) -> f64 {
        match self.direction {
            Direction::Across { .. } => (self.length / 7.0).clamp(34.0, 56.0),
            Direction::Up { .. } => (self.length / 6.0).clamp(20.0, 34.0),
        }
    }

    /// The coarsest set that the fallback can make fit.
    fn thinned(&self, sets: &[Vec<Tick>], fallback: &Fallback) -> Option<Vec<Tick>> {
        for ticks in sets.iter().rev() {
            for stride in 1..=fallback.greatest_stride {
                let kept: Vec<Tick> = ticks.iter().step_by(stride).cloned().collect();
                if kept.len() >= fallback.least_ticks && self.is_spaced(&kept, 0.0) {
                    return Some(kept);
                }
            }
        }
        None
    }

    /// The values whose labels have room.
    fn place(&self, set: Vec<RoundValue>) -> Vec<Tick> {
        let ticks = set.into_iter().map(|round| self.tick(round.value, round.label));
        ticks.filter(|tick| self.has_room(tick)).collect()
    }

    fn tick(&self, value: f64, label: String) -> Tick {
        Tick { offset: self.scale.share(value) * self.length, label }
    }

    /// Whether a tick is on the axis, and its label sticks out no further than it may.
    fn has_room(&self, tick: &Tick) -> bool {
        let needed = match self.direction {
            Direction::Across { overhang } => (Font::SMALL.width(&tick.label) / 2.0 - overhang).max(0.0),
            Direction::Up { .. } => 0.0,
        };
        let to_nearer_end = tick.offset.min(self.length - tick.offset);
        to_nearer_end >= needed - END_SLACK
    }

    /// Whether no labels touch, and no ticks are closer than `least_spacing`.
    fn is_spaced(&self, ticks: &[Tick], least_spacing: f64) -> bool {
        ticks.iter().zip(ticks.iter().skip(1)).all(|(tick, next)| {
            let for_labels = self.extent(tick).midpoint(self.extent(next));
            next.offset - tick.offset >= for_labels.max(least_spacing)
        })
    }

    /// The length of axis that a label takes up.
    fn extent(&self, tick: &Tick) -> f64 {
        match self.direction {
            Direction::Across { .. } => Font::SMALL.width(&tick.label) + WORD_GAP,
            Direction::Up { .. } => LINE_HEIGHT,
        }
    }

    /// Category names, shortened to their slots, and thinned if the slots are too small to read.
    fn names(&self, names: &[String]) -> Vec<Tick> {
        let slot = self.length / names.len().max(1) as f64;
        let widest_name = largest(names.iter().map(|name| Font::SMALL.width(name)));
        let least_extent = match self.direction {
            Direction::Across { .. } => widest_name.min(LEAST_NAME_WIDTH) + WORD_GAP,
            Direction::Up { .. } => LINE_HEIGHT,
        };
        let stride = (least_extent / slot).ceil().max(1.0);

        let room = match self.direction {
            Direction::Across { overhang } => (stride * slot - WORD_GAP).min(slot + 2.0 * overhang),
            Direction::Up { name_width } => name_width,
        };
        let shown = names.iter().enumerate().step_by(stride as usize);
        shown.map(|(index, name)| self.tick(index as f64, Font::SMALL.fit(name, room))).collect()
    }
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
    fn ticks_stand_at_their_values() {
        let scale = Scale { log: true, start: 0.0, end: 3.0 };
        let ticks = Ruler { scale, length: 90.0, direction: Direction::Up { name_width: 0.0 } }.ticks(&Kind::Log);

        let placed: Vec<(&str, f64)> = ticks.iter().map(|tick| (tick.label.as_str(), tick.offset.round())).collect();
        assert_eq!(placed, [("1", 0.0), ("10", 30.0), ("100", 60.0), ("1,000", 90.0)]);
    }

    #[test]
    fn crowded_names_are_thinned() {
        let names = Kind::Categories((0..30).map(|number| format!("Fleet {number}")).collect());

        // Each has a slot of 10 pixels, and needs nearly five.
        assert_eq!(labels(names.clone(), [0.0; 2]).len(), 6);
        assert_eq!(labels(names, [0.0; 2])[..2], ["Fleet 0", "Fleet 5"]);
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
