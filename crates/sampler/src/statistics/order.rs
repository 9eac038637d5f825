//! Sorts numbers by way of integers, which compare much faster.
//!
//! Read as signed integers, the bits of positive numbers are in order, and those of negative numbers in reverse order.
//! Flipping all but the sign bit of the negative ones gives a *key* that sorts as the number does.

/// An integer that sorts as the number that it stands for.
pub(super) trait Key: Copy + Ord {
    type Number;
    fn of(number: Self::Number) -> Self;
    fn value(self) -> f64;
}

impl Key for i64 {
    type Number = f64;

    #[inline]
    fn of(number: f64) -> Self {
        flip_negative_64(number.to_bits() as i64)
    }

    #[inline]
    fn value(self) -> f64 {
        f64::from_bits(flip_negative_64(self) as u64)
    }
}

impl Key for i32 {
    type Number = f32;

    #[inline]
    fn of(number: f32) -> Self {
        flip_negative_32(number.to_bits() as i32)
    }

    #[inline]
    fn value(self) -> f64 {
        f64::from(f32::from_bits(flip_negative_32(self) as u32))
    }
}

#[inline]
fn flip_negative_64(bits: i64) -> i64 {
    let ones_if_negative = bits >> (i64::BITS - 1);
    bits ^ (ones_if_negative & i64::MAX)
}

#[inline]
fn flip_negative_32(bits: i32) -> i32 {
    let ones_if_negative = bits >> (i32::BITS - 1);
    bits ^ (ones_if_negative & i32::MAX)
}

/// The indices that sort the values.
pub fn order(values: &[f64]) -> Vec<usize> {
    // Plain integers sort faster than pairs, so each index takes the place of its key's last bits.
    let index_bits = values.len().next_power_of_two() as i64 - 1;
    let pack = |(index, &value): (usize, &f64)| (i64::of(value) & !index_bits) | index as i64;
    let index_of = |packed: i64| (packed & index_bits) as usize;

    let mut packed: Vec<i64> = values.iter().enumerate().map(pack).collect();
    packed.sort_unstable();

    // Values that differ only in the bits that were given up are then sorted by their whole keys.
    for near_ties in packed.chunk_by_mut(|a, b| a & !index_bits == b & !index_bits) {
        if near_ties.len() > 1 {
            near_ties.sort_unstable_by_key(|&packed| i64::of(values[index_of(packed)]));
        }
    }
    packed.into_iter().map(index_of).collect()
}

#[test]
fn order_tells_apart_values_that_differ_only_in_their_last_bit() {
    let values = [1f64.next_up(), 1.0, -2.0, (-2f64).next_down(), 1f64.next_up().next_up(), f64::INFINITY, 0.0];
    assert_eq!(order(&values), [3, 2, 6, 1, 0, 4, 5]);
    assert!(order(&[]).is_empty());
}
