//! The banded approximation against the same with a dense Hessian, and its gradient against differences.

use shoal_model::{CurveKind, Step};

use super::*;
use crate::fit::{Method, Options};
use crate::inputs::{
    CatchError, Fleet, Index, Key, Model, Observation, Prior, Sees, Selectivity, Shared, Specification, Timing,
};

const YEARS: i32 = 24;

/// A made-up stock with process error, whose index wavers about a slow decline.
fn stock(timing: Timing, catch_sdlog: f64) -> Specification {
    let shared = |prior| Shared { group: 0, prior };
    let fleet = Fleet {
        name: "all".into(),
        catch: (0..YEARS).map(|year| 6.0 + 2.0 * f64::from(year).sin()).collect(),
        sdlog: CatchError::Constant(shared(Prior::Fixed(catch_sdlog))),
        effort: None,
        selectivity: Selectivity::default(),
    };
    let value = |year: f64| (0.1 * (0.9 * year).cos() - 0.01 * year).exp();
    let observations = (0..YEARS).map(|year| Observation::new(2000 + year, timing, value(year.into()))).collect();

    let mut spec = Specification::new(2000, vec![fleet], Model::Production(CurveKind::Fox, Step::Discrete));
    spec.indices = vec![Index::new("survey", observations, shared(Prior::Flat), shared(Prior::Fixed(0.1)))];
    spec.priors = [Key::R, Key::K, Key::ProcessSd].map(|key| (key, Prior::Flat)).into();
    spec.priors.insert(Key::InitialDepletion, Prior::Fixed(1.0));
    spec
}

fn stocks_of_each_reach() -> Vec<Specification> {
    let mut correlated = stock(Timing::At(0.5), 0.1);
    correlated.priors.insert(Key::ProcessRho, Prior::Fixed(0.4));

    let mut lagged = stock(Timing::At(0.0), 0.1);
    let mut effort = lagged.indices[0].clone();
    effort.name = "effort".into();
    effort.q = Shared { group: 1, prior: Prior::Fixed(10.0) };
    effort.sees = Sees::Effort;
    effort.lag = 3;
    lagged.indices.push(effort);

    vec![stock(Timing::At(0.0), 0.0), stock(Timing::Mean, 0.2), correlated, lagged]
}

#[test]
fn the_band_holds_the_whole_hessian_and_the_gradient_is_that_of_the_loss() {
    for spec in stocks_of_each_reach() {
        let criterion = Criterion::new(&spec, &Options::new(Method::Ml)).unwrap();
        let start = criterion.start_at_best_size(&criterion.guesses()[0]).unwrap().coordinates;
        let (parameters, latents) = start.split_at(criterion.searched.len());
        let mut banded = Marginal::new(&criterion, latents);
        let mut dense = Marginal::new(&criterion, latents);
        dense.inner.pattern = Pattern::dense(latents.len());
        assert!(banded.inner.pattern.colours() < latents.len() / 3);

        let local = banded.local(parameters);

        let of_dense = dense.local(parameters);
        assert!((local.value - of_dense.value).abs() < 1e-8, "{} for {}", local.value, of_dense.value);
        assert!((&local.gradient - of_dense.gradient).amax() < 1e-6);
        for i in 0..parameters.len() {
            let [above, below] = [1e-3, -1e-3].map(|step| {
                let mut moved = parameters.to_vec();
                moved[i] += step;
                dense.value(&moved)
            });
            let slope = local.gradient[i];
            assert!((slope - (above - below) / 2e-3).abs() < 1e-3 * slope.abs().max(1.0), "coordinate {i}: {slope}");
        }
    }
}
