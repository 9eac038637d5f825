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

    /// A new node, whose edges `link` adds.
    #[inline(always)]
    fn record(value: f64, link: impl FnOnce(u32, &mut Vec<Edge>)) -> Self {
        let node = TAPE.with(|tape| {
            let tape = &mut *tape.borrow_mut();
            tape.nodes += 1;
            link(tape.nodes, &mut tape.edges);
            tape.nodes
        });
        Self { value, scale: 1.0, node }
    }

    #[inline(always)]
    fn edge(self, child: u32, slope: f64) -> Edge {
        Edge { child, parent: self.node, slope: self.scale * slope }
    }

    /// A function of `self` and `other`, with its partial derivatives.
    #[inline(never)]
    fn join(self, other: Self, value: f64, by_self: f64, by_other: f64) -> Self {
        if other.node == CONSTANT {
            self.chain(value, by_self)
        } else if self.node == CONSTANT {
            other.chain(value, by_other)
        } else if self.node == other.node {
            Self { value, scale: self.scale * by_self + other.scale * by_other, node: self.node }
        } else {
            Self::record(value, |child, edges| {
                edges.push(self.edge(child, by_self));
                edges.push(other.edge(child, by_other));
            })
        }
    }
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
        let terms = values.iter().copied().zip(weights.iter().copied());
        let value = terms.clone().map(|(var, weight)| var.value * weight).sum();
        Self::record(value, |child, edges| edges.extend(terms.map(|(var, weight)| var.edge(child, weight))))
    }
    elementary_by_chain_rule!();
}
