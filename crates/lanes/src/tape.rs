//! Reverse-mode derivatives: a whole gradient for the price of a few evaluations.

use std::cell::RefCell;

use crate::Number;
use crate::rules::{derived_operators, elementary_by_chain_rule, operator};

/// A number whose dependence on the inputs of [`gradient`] is recorded.
///
/// It is a scaled reference to a node of the tape. A function of one variable only changes the scale, so the tape
/// grows only where two variables meet. A `Var` means nothing outside the call of `gradient` that made it.
#[derive(Clone, Copy, Debug)]
pub struct Var {
    value: f64,
    scale: f64,
    node: u32,
}

/// The node of a number that depends on no input.
const CONSTANT: u32 = 0;

/// `child` moves by `slope` for each unit that `parent` moves.
struct Edge {
    child: u32,
    parent: u32,
    slope: f64,
}

struct Tape {
    nodes: u32,
    edges: Vec<Edge>,
    adjoints: Vec<f64>,
}

thread_local! {
    static TAPE: RefCell<Tape> = const { RefCell::new(Tape { nodes: 0, edges: Vec::new(), adjoints: Vec::new() }) };
}

/// Evaluates `function` at `point`, and writes its gradient into `slopes`.
///
/// Each thread has one tape, so `function` must not call `gradient` or wait on parallel work.
///
/// ```
/// use shoal_lanes::{Number, gradient};
///
/// let mut slopes = [0.0; 2];
/// let value = gradient(&[2.0, 5.0], &mut slopes, |x| x[0].square() * x[1]);
/// assert_eq!((value, slopes), (20.0, [20.0, 4.0]));
/// ```
pub fn gradient(point: &[f64], slopes: &mut [f64], function: impl FnOnce(&[Var]) -> Var) -> f64 {
    let inputs: Vec<Var> = point.iter().zip(1..).map(|(&value, node)| Var { value, scale: 1.0, node }).collect();
    TAPE.with_borrow_mut(|tape| {
        tape.nodes = inputs.len() as u32;
        tape.edges.clear();
    });
    let output = function(&inputs);
    TAPE.with_borrow_mut(|Tape { nodes, edges, adjoints }| {
        adjoints.clear();
        adjoints.resize(*nodes as usize + 1, 0.0);
        adjoints[output.node as usize] = output.scale;
        for edge in edges.iter().rev() {
            let adjoint = adjoints[edge.child as usize];
            // The branch that a `select` dropped may hold NaN, and must not leak.
            if adjoint != 0.0 {
                adjoints[edge.parent as usize] += adjoint * edge.slope;
            }
        }
        slopes.copy_from_slice(&adjoints[1..=point.len()]);
    });
    output.value
}

impl Var {
    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, scale: self.scale * slope, node: self.node }
    }

    /// A function of `self` and `other`, with its partial derivatives.
    #[inline(always)]
    fn join(self, other: Self, value: f64, by_self: f64, by_other: f64) -> Self {
        let (node, scale) = meet((self.node, self.scale * by_self), (other.node, other.scale * by_other));
        Self { value, scale, node }
    }
}

/// The sum of two scaled nodes. It takes pairs, which travel in registers, where a whole `Var` would go through memory.
#[inline(never)]
fn meet(first: (u32, f64), second: (u32, f64)) -> (u32, f64) {
    if second.0 == CONSTANT {
        first
    } else if first.0 == CONSTANT {
        second
    } else if first.0 == second.0 {
        (first.0, first.1 + second.1)
    } else {
        (record([first, second]), 1.0)
    }
}

/// A new node that is the sum of scaled parents.
#[inline(always)]
fn record(parents: impl IntoIterator<Item = (u32, f64)>) -> u32 {
    TAPE.with(|tape| {
        let tape = &mut *tape.borrow_mut();
        tape.nodes += 1;
        let child = tape.nodes;
        tape.edges.extend(parents.into_iter().map(|(parent, slope)| Edge { child, parent, slope }));
        child
    })
}

operator!([] Var, Add::add(a, b: Self) => a.join(b, a.value + b.value, 1.0, 1.0));
operator!([] Var, Sub::sub(a, b: Self) => a.join(b, a.value - b.value, 1.0, -1.0));
operator!([] Var, Mul::mul(a, b: Self) => a.join(b, a.value * b.value, b.value, a.value));
operator!([] Var, Div::div(a, b: Self) => a * b.recip());
operator!([] Var, Add::add(a, b: f64) => Self { value: a.value + b, ..a });
operator!([] Var, Mul::mul(a, b: f64) => a.chain(a.value * b, b));
derived_operators!([] Var);

impl std::ops::Neg for Var {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl Number for Var {
    type Mask = bool;
    type Plain = f64;
    const ORDER: usize = 1;

    #[inline(always)]
    fn lift(value: f64) -> Self {
        Self { value, scale: 0.0, node: CONSTANT }
    }
    #[inline(always)]
    fn plain(self) -> f64 {
        self.value
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
    #[inline(always)]
    fn square(self) -> Self {
        self.chain(self.value * self.value, 2.0 * self.value)
    }
    #[inline(never)]
    fn dot(weights: &[f64], values: &[Self]) -> Self {
        let terms = values.iter().zip(weights);
        let value = terms.clone().map(|(var, weight)| var.value * weight).sum();
        if terms.clone().all(|(var, _)| var.node == CONSTANT) {
            return Self::lift(value);
        }
        Self { value, scale: 1.0, node: record(terms.map(|(var, weight)| (var.node, var.scale * weight))) }
    }
    elementary_by_chain_rule!();
}
