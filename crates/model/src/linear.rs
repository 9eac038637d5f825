//! Small linear systems on any kind of number.

use shoal_lanes::Number;

/// Factors a square matrix, stored by rows, into `L U` in place. It does not pivot, which suits the diagonally
/// dominant systems of the catch equation. The diagonal ends up holding the reciprocals of the pivots.
#[inline(always)]
pub(crate) fn factor<N: Number>(matrix: &mut [N], size: usize) {
    for k in 0..size {
        let inverse = matrix[k * size + k].recip();
        matrix[k * size + k] = inverse;
        for i in k + 1..size {
            let multiple = matrix[i * size + k] * inverse;
            matrix[i * size + k] = multiple;
            for j in k + 1..size {
                matrix[i * size + j] -= multiple * matrix[k * size + j];
            }
        }
    }
}

/// Overwrites `side` with the solution of the system that [`factor`] prepared.
#[inline(always)]
pub(crate) fn solve<N: Number>(factors: &[N::Plain], side: &mut [N]) {
    let size = side.len();
    for i in 0..size {
        for j in 0..i {
            side[i] -= N::lift(factors[i * size + j]) * side[j];
        }
    }
    for i in (0..size).rev() {
        for j in i + 1..size {
            side[i] -= N::lift(factors[i * size + j]) * side[j];
        }
        side[i] = side[i] * N::lift(factors[i * size + i]);
    }
}
