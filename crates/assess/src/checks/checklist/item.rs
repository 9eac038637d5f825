//! One line of the checklist.

use crate::quantity::Quantity;

/// The ratios on which advice rests, each with its symbol in a sentence.
pub(super) const STATUS: [(Quantity, &str); 2] = [(Quantity::BOverBmsy, "B/Bmsy"), (Quantity::UOverUmsy, "U/Umsy")];

/// One item of the checklist.
#[derive(Clone, Debug)]
pub struct Item {
    /// What is asked.
    pub name: &'static str,
    /// Whether it holds; `None` if it was not tested.
    pub passed: Option<bool>,
    /// What was found, or why nothing was.
    pub finding: String,
    /// What it means for the advice if it does not hold.
    pub meaning: &'static str,
    /// What to try then.
    pub next_step: &'static str,
}

impl Item {
    /// An item that is not tested until it is given a result.
    pub(super) fn new(name: &'static str, meaning: &'static str, next_step: &'static str) -> Self {
        Self { name, passed: None, finding: String::new(), meaning, next_step }
    }

    pub(super) fn found(self, passed: impl Into<Option<bool>>, finding: impl Into<String>) -> Self {
        Self { passed: passed.into(), finding: finding.into(), ..self }
    }

    /// Whether it was tested, and does not hold.
    pub fn has_failed(&self) -> bool {
        self.passed == Some(false)
    }

    /// The warning of an item that has failed.
    pub fn warning(&self) -> Option<String> {
        self.has_failed().then(|| format!("the check \"{}\" failed. {}", self.name, self.finding))
    }

    /// The items in the order that a reader needs them: those that failed, that passed, and that were not tested.
    pub fn failures_first(items: &[Self]) -> Vec<&Self> {
        let mut sorted: Vec<&Self> = items.iter().collect();
        sorted.sort_by_key(|item| (item.passed.is_none(), item.passed));
        sorted
    }
}

/// A number for a finding. One that rounds to zero has no sign.
pub(super) fn shown(value: Option<f64>, digits: usize) -> String {
    let Some(value) = value else { return "undefined".to_owned() };
    let size = format!("{:.digits$}", value.abs());
    let rounds_to_zero = size.parse() == Ok(0.0);
    if value < 0.0 && !rounds_to_zero { format!("-{size}") } else { size }
}

#[test]
fn a_number_that_rounds_to_zero_has_no_sign() {
    assert_eq!([Some(-0.001), Some(-0.25), None].map(|value| shown(value, 2)), ["0.00", "-0.25", "undefined"]);
}
