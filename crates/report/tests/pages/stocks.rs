//! Small simulated stocks.

use shoal_assess::simulate::{Truth, from_model};
use shoal_assess::spec::{
    AgeStructure, Assessment, CatchError, CurveKind, Effort, Fleet, Index, Key, Model, Observation, Prior, Selectivity,
    Shared, Specification, Timing,
};
use shoal_model::Step;
use shoal_model::age::Recruitment;
use shoal_priors::{Input, LifeHistory, Schedule, Size, Source, Value};
use shoal_sampler::{Family, Seed};

pub const FIRST_YEAR: i32 = 1990;
pub const LAST_YEAR: i32 = 2019;

fn lognormal(median: f64, sdlog: f64) -> Prior {
    Prior::On(Family::Lognormal { median, sdlog }.into())
}

/// A rise from a tenth of `peak`, and a slow fall.
fn history(peak: f64) -> Vec<f64> {
    (1..=LAST_YEAR - FIRST_YEAR + 1).map(f64::from).map(|t| peak * (0.1 * t).min(1.3 - 0.025 * t)).collect()
}

fn template(model: Model, priors: &[(Key, Prior)]) -> Specification {
    let selectivity =
        Selectivity(vec![(FIRST_YEAR, vec![0.1, 0.7, 1.0, 1.0, 1.0]), (2005, vec![0.0, 0.2, 0.8, 1.0, 1.0])]);
    let observe = |year| Observation::new(year, Timing::At(0.0), 1.0);
    let index = |group: usize, name: &str, first: i32| {
        let q = Shared { group, prior: Prior::Flat };
        let sd = Shared { group, prior: lognormal(0.12, 0.3) };
        Index {
            selectivity: selectivity.clone(),
            ..Index::new(name, (first..=LAST_YEAR).map(observe).collect(), q, sd)
        }
    };
    let indices = vec![index(0, "Longline", FIRST_YEAR), index(1, "Survey", 2004)];
    let sdlog = CatchError::Constant(Shared { group: 0, prior: Prior::Fixed(0.0) });
    let fleets = vec![Fleet { name: "Trawl".to_owned(), catch: history(1000.0), sdlog, effort: None, selectivity }];
    let common = [(Key::K, lognormal(10_000.0, 0.2)), (Key::InitialDepletion, Prior::Fixed(1.0))];
    let mut spec = Specification::new(FIRST_YEAR, fleets, model);
    spec.indices = indices;
    spec.priors = common.iter().chain(priors).copied().collect();
    spec
}

fn simulated(template: &Specification) -> (Assessment, Truth) {
    let template = Assessment::new(template.clone()).unwrap();
    from_model(&template, &template, Seed(3)).unwrap()
}

pub fn production() -> (Assessment, Truth) {
    let priors =
        [(Key::R, lognormal(0.25, 0.2)), (Key::M, lognormal(1.5, 0.2)), (Key::ProcessSd, lognormal(0.05, 0.2))];
    simulated(&template(Model::Production(CurveKind::PellaTomlinson, Step::Discrete), &priors))
}

pub fn procean() -> Assessment {
    let priors =
        [(Key::R, lognormal(0.4, 0.2)), (Key::QWalkSd, Prior::Fixed(0.03)), (Key::KWalkSd, Prior::Fixed(0.03))];
    let mut spec = template(Model::Procean(CurveKind::Schaefer), &priors);
    spec.fleets[0].effort = Some(Effort::new(history(250.0), lognormal(0.001, 0.2)));
    spec.fleets[0].sdlog = CatchError::Constant(Shared { group: 0, prior: Prior::Fixed(0.1) });
    simulated(&spec).0
}

pub fn aspm() -> Assessment {
    let life = life_history();
    let ages = AgeStructure {
        first_age: life.first_age,
        weights: life.biology(&life.medians()).unwrap().weights,
        mortality_at_age: vec![0.3; 5],
        recruitment: Recruitment::BevertonHolt,
        recruitment_weight: 1.0,
        initial_weight: 1.0,
        options: Default::default(),
    };
    let priors = [(Key::Steepness, 0.7), (Key::RecruitmentSd, 0.3), (Key::RecruitmentRho, 0.0)];
    simulated(&template(Model::Aspm(ages), &priors.map(|(key, value)| (key, Prior::Fixed(value))))).0
}

pub fn life_history() -> LifeHistory {
    let input = |name: &str, min, max| Input {
        name: name.to_owned(),
        source: Source::Distribution(Family::Uniform { min, max }.into()),
    };
    LifeHistory {
        first_age: 1,
        size: Size::Table { weight: vec![1.0, 3.0, 5.0, 6.0, 6.5], weight_mid: None, length: None },
        fecundity: None,
        maturity: Schedule::Table(vec![0.0, 0.5, 1.0, 1.0, 1.0]),
        fleets: vec![(Value::Fixed(1.0), Schedule::Table(vec![0.1, 0.7, 1.0, 1.0, 1.0]))],
        mortality_at_age: vec![1.0; 5],
        mortality: Value::Uncertain(0),
        steepness: Value::Uncertain(1),
        recruitment: Recruitment::BevertonHolt,
        inputs: vec![input("natural_mortality", 0.2, 0.4), input("steepness", 0.5, 0.85)],
    }
}
