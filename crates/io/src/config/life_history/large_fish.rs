//! A length-weight curve in two parts, as Nishida and Shono (2005) have for yellowfin.

use shoal_model::age::schedules;
use shoal_priors::{Growth, Size, Value};

use crate::config::age_table::Ages;
use crate::config::keys::{large_fish, life_history};
use crate::config::section::Section;

/// How long after the start of a year the catch is weighed, in years.
const MID_YEAR: f64 = 0.5;
/// Two parts that are fitted apart meet only roughly. A jump beyond this factor means that their units differ.
const GREATEST_JUMP: f64 = 1.5;

/// The sizes of a growth curve whose weights follow `large_fish` from some length on.
pub(super) fn sizes(life: &Section, growth: Growth, ages: Ages) -> Option<Size> {
    let section = life.table(life_history::LARGE_FISH);
    let from = section.get(large_fish::FROM_LENGTH);
    let large_a = section.get(large_fish::WEIGHT_A);
    let large_b = section.get(large_fish::WEIGHT_B);
    let [from, large_a, large_b] = [from?, large_a?, large_b?];

    let [Value::Fixed(l_inf), Value::Fixed(k), Value::Fixed(t0), Value::Fixed(a), Value::Fixed(b)] =
        [growth.l_inf, growth.k, growth.t0, growth.a, growth.b]
    else {
        let remedy = "give `l_inf`, `k`, `t0`, `weight_a` and `weight_b` as numbers, or use one curve";
        return life.refuse(life_history::LARGE_FISH, "a curve in two parts cannot have uncertain growth", remedy);
    };

    let jump = schedules::weight(from, large_a, large_b) / schedules::weight(from, a, b);
    if !(GREATEST_JUMP.recip()..=GREATEST_JUMP).contains(&jump) {
        let problem =
            format!("at a length of {from}, this gives {jump:.3} times the weight of the curve for small fish");
        return life.refuse(life_history::LARGE_FISH, problem, "give both `weight_a` in the same units");
    }

    let lengths = |delay: f64| {
        let length = move |offset| schedules::length(f64::from(ages.first) + offset as f64 + delay, l_inf, k, t0);
        (0..ages.count).map(length)
    };
    let weight = |length: f64| {
        if length < from { schedules::weight(length, a, b) } else { schedules::weight(length, large_a, large_b) }
    };
    Some(Size::Table {
        weight: lengths(0.0).map(weight).collect(),
        weight_mid: Some(lengths(MID_YEAR).map(weight).collect()),
        length: Some(lengths(0.0).collect()),
    })
}
