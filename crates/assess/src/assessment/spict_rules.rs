//! The rules of SPiCT's model.

use shoal_model::curves::Family;

use crate::error::Invalid;
use crate::inputs::{IntervalSeries, Key, Observation, Prior, SAME_TIME, Specification, Spict, Timing};

/// The most nodes of a grid: three centuries at 64 steps a year. A posterior keeps two values a node in every draw.
const MOST_NODES: usize = 20_000;
/// SPiCT's guidelines ask for at least so many observations of a series.
const LEAST_OBSERVATIONS: usize = 5;

/// The times of the first and of the last data.
fn span(spict: &Spict, spec: &Specification) -> [f64; 2] {
    let index_times = || spec.indices.iter().flat_map(|index| &index.observations).map(Observation::time);
    let first = spict.starts().chain(index_times()).fold(f64::INFINITY, f64::min);
    let last = spict.intervals().map(|value| value.end()).chain(index_times()).fold(f64::NEG_INFINITY, f64::max);
    [first, last]
}

pub(super) fn errors(spict: &Spict, spec: &Specification) -> Vec<Invalid> {
    let mut broken = Vec::new();
    broken.extend(of_intervals("catch", &spict.catch));
    broken.extend(spict.effort.iter().filter_map(|effort| of_intervals("effort", effort)));
    if !broken.is_empty() {
        return broken;
    }

    let [first, last] = span(spict, spec);
    let nodes = (last - first + spict.spin_up) * spict.steps_per_year as f64;
    if spict.steps_per_year == 0 || !(spict.spin_up >= 0.0 && nodes <= MOST_NODES as f64) {
        let problem = format!("the grid would have {nodes:.0} steps, and may have from 1 to {MOST_NODES}");
        broken.push(Invalid::new("model.steps_per_year", problem, "lower it, or shorten `spin_up` or the data"));
    }
    if spict.curve.family() == Family::Other {
        let problem = "SPiCT's model has Pella and Tomlinson's curve";
        broken.push(Invalid::new("model.curve", problem, "choose \"pella-tomlinson\", \"schaefer\" or \"fox\""));
    }
    broken.extend(of_regimes(spict, spec, first));
    broken.extend(of_covariate(spict, first, last));
    broken.extend(of_errors(spict, spec));

    if spec.indices.is_empty() && spict.effort.is_none() {
        let problem = "SPiCT's model needs an index or a series of effort";
        broken.push(Invalid::new("index", problem, "add an `[index]` or an `[effort]`, or use the production model"));
    }
    for index in spec.indices.iter().filter(|index| index.observations.iter().any(|seen| seen.timing == Timing::Mean)) {
        let problem = format!("{} sees a yearly mean, but in SPiCT's model an index sees one time", index.name);
        broken.push(Invalid::new("index.timing", problem, "give the fraction of the year, such as 0.5"));
    }
    for prior in spict.priors.status.iter().filter(|prior| !(first - spict.spin_up..=last).contains(&prior.time)) {
        let problem = format!("{} is outside the time of the data", prior.time);
        broken.push(Invalid::new("priors.status", problem, format!("give a time from {first} to {last}")));
    }

    let parts = [
        ("priors.status", !spec.status.is_empty()),
        ("priors.soft_bounds", !spec.soft_bounds.is_empty()),
        ("index.q_trend", spec.indices.iter().any(|index| index.q_trend.is_some())),
        ("index.errors", spec.indices.iter().any(|index| index.normal_errors)),
        ("priors.virgin_index", spec.first_index_sets_scale()),
    ];
    for (key, _) in parts.into_iter().filter(|(_, is_used)| *is_used) {
        broken.push(Invalid::new(key, "SPiCT's model does not have this", "remove it, or change `model.type`"));
    }
    broken
}

fn of_intervals(key: &str, series: &IntervalSeries) -> Option<Invalid> {
    let name = &series.name;
    if series.values.is_empty() {
        return Some(Invalid::new(key, format!("{name} has no value above 0"), "check the column and the years"));
    }
    let is_positive = |x: f64| x > 0.0 && x.is_finite();
    for seen in &series.values {
        if !(seen.start.is_finite() && [seen.length, seen.value, seen.sd_factor].into_iter().all(is_positive)) {
            let problem = format!("the value, the interval or the factor of {name} at {} is not above 0", seen.start);
            return Some(Invalid::new(key, problem, "mend that row, or leave its value empty"));
        }
    }

    let pair = series.values.windows(2).find(|pair| pair[0].end() > pair[1].start + SAME_TIME)?;
    let problem = format!(
        "the interval of {name} from {} to {} overlaps the one from {}",
        pair[0].start,
        pair[0].end(),
        pair[1].start
    );
    Some(Invalid::new(key, problem, "give each interval's length in years, such as 0.25 for a quarter"))
}

fn of_regimes(spict: &Spict, spec: &Specification, first_time: f64) -> Option<Invalid> {
    let refuse = |problem: String, remedy: &str| Some(Invalid::new("model.regimes", problem, remedy));
    if spict.regimes.is_empty() {
        return None;
    }
    if spec.priors.contains_key(&Key::ProductivitySd) {
        return refuse("regimes and varying productivity exclude each other".to_owned(), "remove one of the two");
    }
    if !matches!(spec.priors.get(&Key::R), Some(Prior::Flat | Prior::On(_))) || spict.priors.msy.is_some() {
        return refuse("each regime has its own r and MSY".to_owned(), "give `r` a distribution, and remove `msy`");
    }

    let starts = std::iter::once(first_time).chain(spict.regimes.iter().copied());
    let ends = spict.regimes.iter().copied().chain([f64::INFINITY]);
    for (start, end) in starts.zip(ends) {
        if !spict.catch.values.iter().any(|catch| (start - SAME_TIME..end - SAME_TIME).contains(&catch.start)) {
            let until = if end.is_finite() { format!("to {end}") } else { "on".to_owned() };
            let remedy = "give the first time of each later regime, rising, and within the data";
            return refuse(format!("the regime from {start} {until} has no data"), remedy);
        }
    }
    None
}

fn of_covariate(spict: &Spict, first_time: f64, last_time: f64) -> Option<Invalid> {
    let refuse = |problem: String, remedy: &str| Some(Invalid::new("model.covariate", problem, remedy));
    let known = &spict.covariate;
    let (first, last) = known.first().zip(known.last())?;
    if known.windows(2).any(|pair| !(pair[0].time < pair[1].time)) || known.iter().any(|at| !at.value.is_finite()) {
        return refuse("its times do not rise, or a value is not finite".to_owned(), "give one value for each time");
    }
    if known.iter().all(|at| at.value == first.value) {
        return refuse("it never changes, so its effect cannot be told from r".to_owned(), "check the column");
    }

    // A yearly covariate may end at the start of the last year, and is then level through it.
    let last_needed = (last_time - SAME_TIME).floor();
    if first.time > first_time + SAME_TIME || last.time < last_needed - SAME_TIME {
        let problem =
            format!("it runs from {} to {}, but the data from {first_time} to {last_time}", first.time, last.time);
        return refuse(problem, "extend it, or shorten the data with `model.first_year` and `model.last_year`");
    }
    None
}

/// The states have a normal approximation only if every error has some spread.
fn of_errors(spict: &Spict, spec: &Specification) -> Vec<Invalid> {
    let keys = [Key::ProcessSd, Key::FSd, Key::EffortSd, Key::ProductivitySd];
    let mut errors: Vec<(String, Prior)> =
        keys.into_iter().filter_map(|key| Some((key.dotted(), *spec.priors.get(&key)?))).collect();
    errors.push(("catch.sdlog".to_owned(), spict.catch_sd));
    errors.extend(spec.indices.iter().map(|index| ("index.index_sd".to_owned(), index.sd.prior)));

    let refuse = |(key, _)| Invalid::new(key, "SPiCT's model has no error of 0", "give a small value, such as 0.001");
    errors.into_iter().filter(|(_, prior)| prior.is_zero()).map(refuse).collect()
}

pub(super) fn warnings(spict: &Spict, spec: &Specification) -> Vec<String> {
    let mut warnings = Vec::new();
    let catches = &spict.catch.values;
    if let Some(pair) = catches.windows(2).find(|pair| pair[1].start > pair[0].end() + SAME_TIME) {
        warnings.push(format!(
            "no catch is observed from {} to {}, so F walks on unseen there; SPiCT differs, since it stretches the \
             interval of the catch before over the gap",
            pair[0].end(),
            pair[1].start
        ));
    }

    let steps = spict.steps_per_year as f64;
    let is_whole = |length: f64| (length * steps - (length * steps).round()).abs() < SAME_TIME * steps;
    if let Some(uneven) = spict.intervals().find(|value| !is_whole(value.length)) {
        warnings.push(format!(
            "an interval of {:.4} years is no whole number of the {steps} steps of a year, so some are taken as longer and \
             some as shorter than they are; choose `model.steps_per_year` to fit, such as 12 or 24 for months",
            uneven.length
        ));
    }
    if spict.priors.status.iter().any(|prior| prior.status == crate::inputs::Status::Harvest) {
        warnings.push(
            "the prior on U/Umsy counts once; SPiCT differs, since it counts `logFFmsy` twice, as if its sdlog were \
             divided by 1.414"
                .to_owned(),
        );
    }
    for index in spec.indices.iter().filter(|index| index.observations.len() < LEAST_OBSERVATIONS) {
        warnings
            .push(format!("{} has fewer than {LEAST_OBSERVATIONS} values, too few to estimate its error", index.name));
    }
    warnings
}

/// With SPiCT's own defaults the density levels off as MSY goes to zero, and in the robust parameters, so it has no integral.
pub(super) fn of_posterior(spict: &Spict, spec: &Specification) -> Vec<Invalid> {
    let is_flat = |key| spec.priors.get(&key) == Some(&Prior::Flat);
    let mut unbounded: Vec<Key> =
        [Key::K, Key::RobustShare, Key::RobustFactor].into_iter().filter(|&key| is_flat(key)).collect();
    if is_flat(Key::R) && spict.priors.msy.is_none() {
        unbounded.insert(0, Key::R);
    }
    let refuse = |key: Key| {
        let problem = "with no prior on this, SPiCT's model has no posterior";
        Invalid::new(key.dotted(), problem, "give it a distribution, or use `shoal fit`")
    };
    unbounded.into_iter().map(refuse).collect()
}
