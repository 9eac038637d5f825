//! An assessment in a line.

use shoal_assess::spec::{Assessment, CurveKind, Key, Model};
use shoal_model::Step;
use shoal_model::age::Recruitment;

/// The model, such as "Fox production model, discrete step, with process error".
pub fn describe_model(spec: &Assessment) -> String {
    let with = |key| if spec.priors.get(&key).is_some_and(|prior| !prior.is_zero()) { "with" } else { "no" };
    match &spec.model {
        Model::Production(curve, step) => {
            let step = match step {
                Step::Discrete => "discrete",
                Step::CatchFirst => "catch-first",
                Step::Continuous => "continuous",
            };
            format!("{} production model, {step} step, {} process error", curve_name(*curve), with(Key::ProcessSd))
        }
        Model::Procean(curve) => format!("PROCEAN: {} production model driven by effort", curve_name(*curve)),
        Model::Aspm(ages) => format!(
            "Age-structured production model, {} recruitment, {} deviations",
            if ages.recruitment == Recruitment::Ricker { "Ricker" } else { "Beverton-Holt" },
            with(Key::RecruitmentSd)
        ),
    }
}

fn curve_name(curve: CurveKind) -> &'static str {
    curve.name()
}

/// The data, such as "catches 1950–2015, 2 indices".
pub fn describe_data(spec: &Assessment) -> String {
    let indices = match spec.indices.len() {
        0 => "no index".to_owned(),
        1 => "1 index".to_owned(),
        count => format!("{count} indices"),
    };
    let effort = if spec.fleets.iter().any(|fleet| fleet.effort.is_some()) { " and effort" } else { "" };
    format!("catches{effort} {}–{}, {indices}", spec.first_year, spec.last_year())
}
