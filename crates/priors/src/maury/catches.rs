//! The catches that the continuous production model gives for a series of efforts, with the years in vector lanes.
//!
//! Each year starts where the last one ended, which would keep them from running side by side. But in the variable `w`
//! of [`ExactYear`] that link is one product and one sum. So of three steps, only the cheap one takes the years in turn:
//!
//! 1. In lanes, what each year keeps and adds.
//! 2. In turn, where each year starts: `w[t+1] = kept[t] w[t] + added[t]`.
//! 3. In lanes, each year's mean depletion, and so its catch.

use shoal_lanes::{BLOCK, Dual, Kernel, Number, Real};
use shoal_model::curves::{Carryover, ExactYear};

use crate::maunder::PellaTomlinson;

/// A number with its slopes along the three coordinates of the fit.
pub(super) type Sloped<R = f64> = Dual<R, 3>;

/// The logarithm of each year's catch as a share of K, from a stock that starts unfished and meets `F = q E`.
pub(super) struct LnCatches<'a> {
    pub curve: PellaTomlinson<Sloped>,
    pub catchability: Sloped,
    pub efforts: &'a [f64],
}

impl Kernel for LnCatches<'_> {
    type Output = Vec<Sloped>;

    #[inline(always)]
    fn run<R: Real>(self) -> Vec<Sloped> {
        let r: Sloped<R> = gather(&[self.curve.r; BLOCK]);
        let m: Sloped<R> = gather(&[self.curve.m; BLOCK]);
        let catchability: Sloped<R> = gather(&[self.catchability; BLOCK]);

        let mut ln_catches = Vec::with_capacity(self.efforts.len());
        let mut w = Sloped::fixed(0.0);
        let mut starts = [w; BLOCK];
        for efforts in self.efforts.chunks(R::WIDTH) {
            let f = catchability * Sloped::fixed(R::load_padded(efforts));
            let years = ExactYear::new(r, m, f);
            let Carryover { kept, added } = years.carryover();

            for year in 0..efforts.len() {
                starts[year] = w;
                w = lane(&kept, year) * w + lane(&added, year);
            }

            let ln_catch = (f * years.mean_depletion(gather(&starts))).ln();
            for year in 0..efforts.len() {
                ln_catches.push(lane(&ln_catch, year));
            }
        }
        ln_catches
    }
}

#[inline(always)]
fn gather<R: Real>(numbers: &[Sloped; BLOCK]) -> Sloped<R> {
    let mut lanes = Sloped::fixed(R::gather(|lane| numbers[lane].value));
    for direction in 0..lanes.slopes.len() {
        lanes.slopes[direction] = R::gather(|lane| numbers[lane].slopes[direction]);
    }
    lanes
}

#[inline(always)]
fn lane<R: Real>(lanes: &Sloped<R>, lane: usize) -> Sloped {
    let mut number = Sloped::fixed(lanes.value.lanes()[lane]);
    for direction in 0..number.slopes.len() {
        number.slopes[direction] = lanes.slopes[direction].lanes()[lane];
    }
    number
}

#[test]
fn the_catches_and_their_slopes_are_those_of_one_year_after_another() {
    use shoal_lanes::{InstructionSet, dispatch_on};
    use shoal_model::{Curve, continuous};

    // They do not fill the last block, and the greatest need the year cut into pieces.
    let efforts: Vec<f64> = (1..=21).map(|year| 0.1 * f64::from(year)).collect();
    let catchability = Sloped::variable(0.8, 2);

    for shape in [0.4, 1.0, 1.0001, 2.0, 6.0] {
        let curve = PellaTomlinson { r: Sloped::variable(1.2, 0), m: Sloped::variable(shape, 1) };
        for set in InstructionSet::available() {
            let ln_catches = dispatch_on(set, LnCatches { curve, catchability, efforts: &efforts });
            assert_eq!(ln_catches.len(), efforts.len());

            let mut ln_depletion = Sloped::fixed(0.0);
            for (&effort, ln_catch) in efforts.iter().zip(ln_catches) {
                let f = catchability * effort;
                let flow = continuous::flow(&Curve::pella_tomlinson(curve.r, curve.m), ln_depletion, f);
                ln_depletion = flow.ln_end;

                let error = ln_catch - (f * flow.mean).ln();
                assert!(error.value.abs() < 1e-10, "m = {shape}, {set:?}");
                assert!(error.slopes.iter().all(|slope| slope.abs() < 1e-8), "m = {shape}, {set:?}");
            }
        }
    }
}
