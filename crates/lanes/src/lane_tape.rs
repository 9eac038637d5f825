//! Reverse-mode derivatives at several points at once, one in each vector lane.
//!
//! The lanes of a [`Var`](crate::Var) would fill three cache lines, and copying them would cost more than the arithmetic.
//! So here the values stay on the tape, and a number only refers to one.

use std::cell::RefCell;
use std::marker::PhantomData;

use crate::rules::{derived_operators, operator};
use crate::{BLOCK, Block, Dual, Mask, Number, Real};

/// A number whose dependence on the inputs of [`gradient_in_lanes`] is recorded: `scale × node + offset`.
///
/// So arithmetic with constants costs the tape nothing. Unless it is a constant, it means nothing outside the call that
/// made it.
#[derive(Clone, Copy, Debug)]
pub struct LaneVar<R> {
    scale: f64,
    offset: f64,
    node: u32,
    /// Whether it depends on any input.
    moves: bool,
    lanes: PhantomData<R>,
}

/// The node of a constant, which is the same in all lanes.
const CONSTANT: u32 = 0;

/// A block that lies in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line(Block);

/// `child` moves by `slope` for each unit that `parent` moves.
struct Edge {
    child: u32,
    parent: u32,
    /// `None` if the slope differs between lanes. It is then the next of the tape's slopes.
    slope: Option<f64>,
}

struct Tape {
    /// Each node's value; and in the backward sweep, its adjoint.
    nodes: Vec<Line>,
    edges: Vec<Edge>,
    slopes: Vec<Line>,
}

thread_local! {
    static TAPE: RefCell<Tape> = const { RefCell::new(Tape { nodes: Vec::new(), edges: Vec::new(), slopes: Vec::new() }) };
}

/// Evaluates `$body` with the thread's tape, in a function of its own that is compiled for the instruction set of `R`.
macro_rules! with_tape {
    (|$tape:ident| $body:expr) => {
        TAPE.with_borrow_mut(|$tape| {
            R::outlined(
                #[inline(always)]
                || $body,
            )
        })
    };
}

/// As [`gradient`](crate::gradient), at a point in each lane.
#[inline(always)]
pub fn gradient_in_lanes<R: Real>(
    point: &[R],
    slopes: &mut [R],
    function: impl FnOnce(&[LaneVar<R>]) -> LaneVar<R>,
) -> R {
    let inputs: Vec<LaneVar<R>> = with_tape!(|tape| {
        tape.edges.clear();
        tape.slopes.clear();
        tape.nodes.clear();
        tape.nodes.push(Line::default());
        point.iter().map(|&value| LaneVar { moves: true, ..tape.push(value) }).collect()
    });

    let output = function(&inputs);
    with_tape!(|tape| {
        let value = tape.value(output);
        tape.sweep_back(output);
        for i in 0..inputs.len() {
            slopes[i] = R::load(&tape.nodes[inputs[i].node as usize].0);
        }
        value
    })
}

#[inline(always)]
fn line_of<R: Real>(value: R) -> Line {
    let mut line = Line::default();
    value.store(&mut line.0);
    line
}

impl Tape {
    #[inline(always)]
    fn value<R: Real>(&self, var: LaneVar<R>) -> R {
        if var.node == CONSTANT {
            return R::splat(var.offset);
        }
        R::load(&self.nodes[var.node as usize].0).times_plus(R::splat(var.scale), R::splat(var.offset))
    }

    /// A new node, which depends on nothing until it is linked.
    #[inline(always)]
    fn push<R: Real>(&mut self, value: R) -> LaneVar<R> {
        let node = self.nodes.len() as u32;
        self.nodes.push(line_of(value));
        LaneVar { scale: 1.0, offset: 0.0, node, moves: false, lanes: PhantomData }
    }

    /// Records a slope that is the same in all lanes.
    #[inline(always)]
    fn link_all<R>(&mut self, child: &mut LaneVar<R>, parent: LaneVar<R>, slope: f64) {
        if parent.moves {
            child.moves = true;
            self.edges.push(Edge { child: child.node, parent: parent.node, slope: Some(slope * parent.scale) });
        }
    }

    #[inline(always)]
    fn link<R: Real>(&mut self, child: &mut LaneVar<R>, parent: LaneVar<R>, slope: R) {
        if parent.moves {
            child.moves = true;
            self.edges.push(Edge { child: child.node, parent: parent.node, slope: None });
            self.slopes.push(line_of(slope * parent.scale));
        }
    }

    #[inline(always)]
    fn sweep_back<R: Real>(&mut self, output: LaneVar<R>) {
        self.nodes.fill(Line::default());
        self.nodes[output.node as usize] = Line([output.scale; BLOCK]);

        let mut unused_slopes = self.slopes.len();
        for edge in self.edges.iter().rev() {
            let adjoint = R::load(&self.nodes[edge.child as usize].0);
            let share = if let Some(slope) = edge.slope {
                adjoint * slope
            } else {
                unused_slopes -= 1;
                let slope = R::load(&self.slopes[unused_slopes].0);
                // The branch that a `select` dropped may hold NaN or infinity, and must not leak through a zero.
                let is_cut = adjoint.magnitude().below(f64::MIN_POSITIVE) | slope.magnitude().below(f64::MIN_POSITIVE);
                R::select(is_cut, R::splat(0.0), adjoint * slope)
            };
            let of_parent = &mut self.nodes[edge.parent as usize].0;
            (R::load(of_parent) + share).store(of_parent);
        }
    }
}

impl<R: Real> LaneVar<R> {
    #[inline(never)]
    fn plus(self, other: Self) -> Self {
        if self.node == CONSTANT {
            return other + self.offset;
        }
        if other.node == CONSTANT {
            return self + other.offset;
        }
        with_tape!(|tape| {
            let mut sum = tape.push(tape.value(self) + tape.value(other));
            tape.link_all(&mut sum, self, 1.0);
            tape.link_all(&mut sum, other, 1.0);
            sum
        })
    }
}

operator!([R: Real] LaneVar<R>, Add::add(a, b: Self) => a.plus(b));
operator!([R: Real] LaneVar<R>, Sub::sub(a, b: Self) => a.plus(-b));
operator!([R: Real] LaneVar<R>, Mul::mul(a, b: Self) => a.times_plus(b, Self::constant(0.0)));
operator!([R: Real] LaneVar<R>, Div::div(a, b: Self) => a * b.recip());
operator!([R: Real] LaneVar<R>, Add::add(a, b: f64) => Self { offset: a.offset + b, ..a });
operator!([R: Real] LaneVar<R>, Mul::mul(a, b: f64) => Self { scale: a.scale * b, offset: a.offset * b, ..a });
derived_operators!([R: Real] LaneVar<R>);

impl<R: Real> std::ops::Neg for LaneVar<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

/// Functions of one variable, with the slopes that [`Dual`] gives them.
macro_rules! of_one_variable {
    ($($function:ident),*) => {$(
        #[inline(never)]
        fn $function(self) -> Self {
            if self.node == CONSTANT {
                return Self::constant(Number::$function(self.offset));
            }
            with_tape!(|tape| {
                let Dual { value, slopes: [slope] } = Dual::variable(tape.value(self), 0).$function();
                let mut result = tape.push(value);
                tape.link(&mut result, self, slope);
                result
            })
        }
    )*};
}

impl<R: Real> Number for LaneVar<R> {
    type Mask = R::Mask;
    type Plain = R;
    const ORDER: usize = 1;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self { scale: 0.0, offset: value, node: CONSTANT, moves: false, lanes: PhantomData }
    }

    #[inline(never)]
    fn lift(value: R) -> Self {
        with_tape!(|tape| tape.push(value))
    }

    #[inline(never)]
    fn plain(self) -> R {
        with_tape!(|tape| tape.value(self))
    }

    /// Where the lanes disagree, the result depends on both branches, each with a slope of zero in the other's lanes.
    #[inline(never)]
    fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        with_tape!(|tape| {
            if !mask.any() {
                return no;
            }
            if !(!mask).any() {
                return yes;
            }
            let share_of_yes = R::select(mask, R::splat(1.0), R::splat(0.0));
            let mut chosen = tape.push(R::select(mask, tape.value(yes), tape.value(no)));
            tape.link(&mut chosen, yes, share_of_yes);
            tape.link(&mut chosen, no, -share_of_yes + 1.0);
            chosen
        })
    }

    #[inline(always)]
    fn outlined<T>(body: impl FnOnce() -> T) -> T {
        R::outlined(body)
    }

    #[inline(never)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        if self.node == CONSTANT {
            return factor * self.offset + term;
        }
        if factor.node == CONSTANT {
            return self * factor.offset + term;
        }
        with_tape!(|tape| {
            let [first, second] = [tape.value(self), tape.value(factor)];
            let mut result = tape.push(first.times_plus(second, tape.value(term)));
            tape.link(&mut result, self, second);
            tape.link(&mut result, factor, first);
            tape.link_all(&mut result, term, 1.0);
            result
        })
    }

    #[inline(never)]
    fn dot(weights: &[f64], values: &[Self]) -> Self {
        with_tape!(|tape| {
            let mut sum = tape.push(R::splat(0.0));
            let mut total = R::splat(0.0);
            for i in 0..weights.len().min(values.len()) {
                total = tape.value(values[i]).times_plus(R::splat(weights[i]), total);
                tape.link_all(&mut sum, values[i], weights[i]);
            }
            tape.nodes[sum.node as usize] = line_of(total);
            sum
        })
    }

    of_one_variable!(exp, ln, sqrt, recip, exp_rel, ln_rel, square);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{InstructionSet, Kernel, dispatch_on, gradient};

    /// It uses every operation, and the branch that it drops below 1 is NaN there.
    #[inline(always)]
    fn function<N: Number>(x: &[N]) -> N {
        let branch = N::select(x[0].above(1.0), (x[0] - 1.0).sqrt() * x[1], N::constant(2.0).ln());
        let smooth = (x[0] * 0.3 - x[1]).exp_rel() / (x[1].square() + 2.0).ln() + x[0].ln_rel().exp();
        branch.times_plus(smooth, N::dot(&[2.0, -3.0, 0.5], &[x[0], smooth, N::constant(4.0)])) * N::lift(x[1].plain())
    }

    struct Compare;

    impl Kernel for Compare {
        type Output = ();

        #[inline(always)]
        fn run<R: Real>(self) {
            let point_of = |lane: usize| [0.2 + 0.3 * lane as f64, 1.5 - 0.4 * lane as f64];
            let point = [0, 1].map(|i| R::gather(|lane| point_of(lane)[i]));
            let mut slopes = point;
            let value = gradient_in_lanes(&point, &mut slopes, function);

            for lane in 0..R::WIDTH {
                let mut expected = [0.0; 2];
                let expected_value = gradient(&point_of(lane), &mut expected, function);
                assert!((value.lanes()[lane] - expected_value).abs() < 1e-12);
                assert!((0..2).all(|i| (slopes[i].lanes()[lane] - expected[i]).abs() < 1e-12), "lane {lane}");
            }
        }
    }

    #[test]
    fn each_lane_has_the_gradient_that_it_would_have_alone() {
        for set in InstructionSet::available() {
            dispatch_on(set, Compare);
        }
    }
}
