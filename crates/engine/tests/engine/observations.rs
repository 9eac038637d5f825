//! Each observation's log likelihood and replicates, against what they must be.

use std::f64::consts::TAU;

use serde_json::json;
use shoal_engine::Task;

use crate::support::{done, halibut, numbers, table};

#[test]
fn the_log_likelihood_and_the_replicates_follow_from_the_draws() {
    let run = done(&halibut(Task::Run, json!({})).save_states(true));
    let draws = table(&run, "draws");
    let q = numbers(&draws, "q[cpue]");
    let sd = numbers(&draws, "index_sd[cpue]");
    let biomass = numbers(&table(&run, "states"), "B[1990]");

    let log_likelihood = run.log_likelihood().unwrap().unwrap();
    assert_eq!(log_likelihood.columns().len(), 3 + table(&run, "fits").rows());
    let found = numbers(&log_likelihood, "cpue[1990]");
    let replicates = numbers(&run.replicates().unwrap().unwrap(), "cpue[1990]");

    let mut sum_of_squares = 0.0;
    for draw in 0..draws.rows() {
        let standardised = |value: f64| (value / (q[draw] * biomass[draw])).ln() / sd[draw];
        let expected = -0.5 * (TAU.ln() + standardised(0.795).powi(2)) - sd[draw].ln();
        assert!((found[draw] - expected).abs() < 1e-3, "{} is not {expected}", found[draw]);
        sum_of_squares += standardised(replicates[draw]).powi(2);
    }
    // The mean square of 2,000 standard normal values has a standard error of 0.032.
    assert!((sum_of_squares / draws.rows() as f64 - 1.0).abs() < 0.13);
}
