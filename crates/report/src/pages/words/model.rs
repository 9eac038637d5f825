//! An assessment in a line.

use shoal_assess::spec::{Assessment, Key, Model};
use shoal_model::Step;
use shoal_model::age::Recruitment;

/// The model, such as "Fox production model, discrete step, with process error".
pub fn describe_model(spec: &Assessment) -> String {
    let with_or_no = |key| if spec.priors.get(&key).is_some_and(|prior| !prior.is_zero()) { "with" } else { "no" };

    match &spec.model {
        Model::Production(curve, step) => format!(
            "{} production model, {} step, {} process error",
            curve.name(),
            step_name(*step),
            with_or_no(Key::ProcessSd)
        ),
        Model::Procean(curve) => format!("PROCEAN: {} production model driven by effort", curve.name()),
        Model::Spict(model) => format!(
            "SPiCT's model: {} production in continuous time, with {} reference points",
            model.curve.name(),
            if model.has_stochastic_points { "stochastic" } else { "deterministic" }
        ),
        Model::Aspm(ages) => format!(
            "Age-structured production model, {} recruitment, {} deviations",
            recruitment_name(ages.recruitment),
            with_or_no(Key::RecruitmentSd)
        ),
    }
}

fn step_name(step: Step) -> &'static str {
    match step {
        Step::Discrete => "discrete",
        Step::CatchFirst => "catch-first",
        Step::Continuous => "continuous",
    }
}

fn recruitment_name(recruitment: Recruitment) -> &'static str {
    match recruitment {
        Recruitment::BevertonHolt => "Beverton-Holt",
        Recruitment::Ricker => "Ricker",
    }
}

/// The data, such as "catches 1950–2015, 2 indices".
pub fn describe_data(spec: &Assessment) -> String {
    let fishery = if has_effort(spec) { "catches and effort" } else { "catches" };
    let indices = match spec.indices.len() {
        0 => "no index".to_owned(),
        1 => "1 index".to_owned(),
        count => format!("{count} indices"),
    };
    format!("{fishery} {}–{}, {indices}", spec.first_year, spec.last_year())
}

pub fn has_effort(spec: &Assessment) -> bool {
    let of_spict = matches!(&spec.model, Model::Spict(model) if model.effort.is_some());
    of_spict || spec.fleets.iter().any(|fleet| fleet.effort.is_some())
}
