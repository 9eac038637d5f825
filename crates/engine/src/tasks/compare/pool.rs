//! The draws of several runs as one ensemble.

use shoal_assess::Quantity;
use shoal_assess::ensemble::Ensemble;
use shoal_assess::executive::ExecutiveSummary;
use shoal_assess::posterior::Posterior;
use shoal_assess::projection::Projection;
use shoal_io::{Frame, results};
use shoal_report::pages::Pool;
use shoal_sampler::Seed;

use super::likeness;
use super::member::Member;
use crate::results::Results;
use crate::wording;

/// Enough draws for the contours of a Kobe plot.
const PLOTTED_DRAWS: usize = 5000;

/// Pools the members that have draws, gives each its share, and adds the pool's tables. What stays out of the pool is
/// said in a warning.
pub(super) fn pool(members: &mut [Member], seed: Seed, results: &mut Results) -> Option<Pool> {
    let (pooled, left_out): (Vec<&Member>, Vec<&Member>) =
        members.iter().partition(|member| member.posterior.is_some());
    if pooled.len() < 2 {
        return None;
    }

    let weighted: Vec<(&Posterior, f64)> =
        pooled.iter().filter_map(|member| Some((member.posterior.as_deref()?, member.weight))).collect();
    let Some(ensemble) = Ensemble::new(&weighted) else {
        results.warn(["the runs end in different years, so they are compared but not pooled".to_owned()]);
        return None;
    };

    for member in &left_out {
        results.warn([format!("{} has no draws, and is not in the pool", member.compared.name)]);
    }
    results.warn(likeness::unlike_measures(&pooled));
    results.warn(likeness::unlike_times(&pooled));
    results.warn(likeness::unlike_catches(&pooled));

    let projection = project(&ensemble, &pooled, seed, results);
    let names = pooled.iter().map(|member| member.compared.name.clone());
    let loo: Vec<(String, [f64; 3])> = names.zip(ensemble.loo_differences().unwrap_or_default()).collect();
    if loo.is_empty() {
        results.warn(["the runs do not have the same observations, so there are no LOO differences".to_owned()]);
    }

    // As with the projection, the pool takes the limits of the first run that has any.
    let limits = pooled.iter().map(|member| &member.limits).find(|limits| !limits.is_empty());
    results.presentation.limits = limits.cloned().unwrap_or_default();
    let spec = &pooled[0].compared.spec;
    if let Some(projection) = &projection {
        results.add_tables([("catch-scenarios.csv", results::catch_scenarios(projection, spec))]);
    }

    let pool = Pool {
        summary: ExecutiveSummary::of_ensemble(&ensemble, spec, &results.presentation),
        variables: ensemble.variables(),
        trajectories: ensemble.trajectories(),
        quadrants: ensemble.quadrants(),
        status_draws: [Quantity::BOverBmsy, Quantity::UOverUmsy]
            .map(|status| ensemble.resampled(status, PLOTTED_DRAWS)),
        projection,
        loo,
    };
    add_tables(&pool, results);

    let total_weight: f64 = pooled.iter().map(|member| member.weight).sum();
    for member in members.iter_mut().filter(|member| member.posterior.is_some()) {
        member.compared.weight = Some(member.weight / total_weight);
    }
    Some(pool)
}

/// Follows the plan of the first run that has one.
fn project(ensemble: &Ensemble, pooled: &[&Member], seed: Seed, results: &mut Results) -> Option<Projection> {
    let mut plans = pooled.iter().filter_map(|member| Some((&member.compared.name, member.plan.as_ref()?)));
    let (name, plan) = plans.next()?;
    if plans.any(|(_, other)| other != plan) {
        results.warn([format!("the runs have different projections; the pool follows that of {name}")]);
    }

    let projection = ensemble.project(plan, seed.named("projection"));
    results.warn(wording::capped_scenarios(&projection));
    Some(projection)
}

fn add_tables(pool: &Pool, results: &mut Results) {
    let mut scores = pool.quadrants.scores();
    scores.extend(pool.projection.as_ref().and_then(Projection::goal_score));
    scores.extend(pool.summary.scores());
    results.add_tables([
        ("executive-summary.csv", results::executive_summary(&pool.summary)),
        ("summary.csv", results::quantiles(&pool.variables)),
        ("trajectories.csv", results::trajectories(&pool.trajectories)),
        ("scores.csv", results::scores(&scores)),
    ]);

    if !pool.loo.is_empty() {
        let differences = Frame::of(&pool.loo)
            .text("run", |(name, _)| name)
            .numbers(["elpd_loo", "elpd_difference", "se_difference"], |(_, figures)| *figures);
        results.add_tables([("loo.csv", differences.finish())]);
    }
    results.add_tables(pool.projection.iter().flat_map(results::projection_tables));
}
