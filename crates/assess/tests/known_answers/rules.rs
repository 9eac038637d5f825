//! Inputs that break a rule are refused with the key at fault, however they were made.

use shoal_assess::spec::*;
use shoal_model::Step;

use crate::support::*;

fn sound() -> Specification {
    let mut spec = schaefer(&[0.0, 5.0, 5.0]);
    spec.indices.push(index(0, &[1.0, 0.9, 0.8], Prior::Flat, 0.2));
    spec
}

#[test]
fn each_broken_rule_names_its_key() {
    type Change = fn(&mut Specification);
    let cases: [(&str, Change); 18] = [
        ("catch", |spec| spec.fleets.clear()),
        ("catch", |spec| spec.fleets[0].catch[1] = -1.0),
        ("catch", |spec| spec.fleets.push(fleet(&[1.0], 0.0))),
        ("catch", |spec| spec.model = Model::Procean(CurveKind::Fox)),
        ("index", |spec| spec.indices[0].observations[0].year = 1999),
        ("index", |spec| spec.indices[0].observations[2].year = 2004),
        ("index", |spec| spec.indices[0].observations[0].value = 0.0),
        ("index", |spec| spec.indices[0].sees = Sees::Effort),
        ("index.lag", |spec| spec.indices[0].lag = 3),
        ("priors.r", |spec| _ = spec.priors.remove(&Key::R)),
        ("priors.K", |spec| _ = spec.priors.remove(&Key::K)),
        ("priors.m", |spec| spec.model = Model::Production(CurveKind::PellaTomlinson, Step::Discrete)),
        ("priors.r_m", |spec| _ = spec.priors.insert(Key::R, Prior::Joint)),
        ("priors.initial_depletion", |spec| _ = spec.priors.insert(Key::InitialDepletion, Prior::Fixed(80.0))),
        ("priors.process_rho", |spec| _ = spec.priors.insert(Key::ProcessRho, Prior::Fixed(0.5))),
        ("priors.soft_bounds.B_K", |spec| spec.soft_bounds.depletion = Some(SoftBound { lower: 1.3, upper: 0.02 })),
        ("model.limit_depletion", |spec| spec.limit_depletion = Some(25.0)),
        ("model.crash_floor", |spec| {
            spec.crash_floor = Some(0.001);
            spec.model = Model::Production(CurveKind::Schaefer, Step::Continuous);
        }),
    ];

    assert!(checked(&sound()).warnings().is_empty());
    for (key, change) in cases {
        let mut spec = sound();
        change(&mut spec);
        let keys: Vec<String> = Assessment::new(spec).unwrap_err().into_iter().map(|invalid| invalid.key).collect();
        assert_eq!(keys, [key]);
    }
}

#[test]
fn a_limit_above_the_peak_draws_a_warning() {
    let with_limit = |limit| {
        let mut spec = sound();
        spec.limit_depletion = Some(limit);
        checked(&spec).warnings()
    };
    assert!(with_limit(0.45).is_empty());
    assert!(with_limit(0.55)[0].contains("above Bmsy/K of about 0.50"));
}

#[test]
fn peels_must_leave_some_catch() {
    let errors = |peels| checked(&sound()).review_for_posterior(peels).errors;
    assert!(errors(1).is_empty());
    assert_eq!(errors(2)[0].key, "diagnostics.peels");
}

#[test]
fn a_floor_with_nothing_to_keep_stocks_off_it_draws_a_warning() {
    let mut spec = sound();
    spec.crash_floor = Some(0.001);
    assert!(checked(&spec).warnings()[0].contains("`priors.soft_bounds.B_K`"));
    spec.soft_bounds = defaults::jabba::SOFT_BOUNDS;
    assert!(checked(&spec).warnings().is_empty());
}
