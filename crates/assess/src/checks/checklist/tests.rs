//! From evidence that passes every item, one change at a time fails one item and no other.

use shoal_sampler::{Seed, normal};

use super::{Evidence, Item, Refits};
use crate::checks::{Peel, Refit};
use crate::posterior::Variable;
use crate::score::Score;

/// Lognormal draws of each name, from its median and its sdlog.
fn variables(seed: u64, shapes: [(&str, f64, f64); 4]) -> Vec<Variable> {
    let mut generator = Seed(seed).generator();
    let columns = shapes.map(|(name, median, sdlog)| {
        (name.to_owned(), (0..4000).map(|_| median * (sdlog * normal(&mut generator)).exp()).collect())
    });
    Variable::summarise(columns.to_vec(), 4, 1000)
}

const SOUND: [(&str, f64, f64); 4] =
    [("B_Bmsy", 1.3, 0.1), ("U_Umsy", 0.6, 0.1), ("Bmsy_K", 0.5, 0.1), ("K", 9.0, 0.1)];

fn sound_but(seed: u64, changed: (&'static str, f64, f64)) -> Vec<Variable> {
    variables(seed, SOUND.map(|shape| if shape.0 == changed.0 { changed } else { shape }))
}

fn refit(variables: &[Variable]) -> Refit {
    Refit::of_variables("without survey".to_owned(), true, variables)
}

struct Case {
    converged: bool,
    variables: Vec<Variable>,
    scores: Vec<Score>,
    full: Refit,
    second_run: Refit,
    without_index: Refit,
}

impl Case {
    fn sound() -> Self {
        let scores = [
            ("runs_p", "cpue", 0.3),
            ("ppp", "cpue", 0.5),
            ("mohn_rho", "B_Bmsy", 0.05),
            ("mohn_rho", "U_Umsy", -0.05),
            ("mase", "cpue", 0.99),
        ];
        Self {
            converged: true,
            variables: variables(1, SOUND),
            scores: scores.map(|(name, subject, value)| Score::new(name, subject, Ok(value))).to_vec(),
            full: refit(&variables(1, SOUND)),
            second_run: refit(&variables(2, SOUND)),
            without_index: refit(&variables(3, SOUND)),
        }
    }

    fn with_score(name: &str, value: f64) -> Self {
        let mut case = Self::sound();
        case.scores.iter_mut().find(|score| score.name == name).unwrap().value = Some(value);
        case
    }

    fn checklist(&self) -> Vec<Item> {
        let peel = Peel { last_year: 2000, refit: self.full.clone(), forecast: [1.0; 4], hindcasts: Vec::new() };
        let refits = Refits {
            full: &self.full,
            second_run: &self.second_run,
            peels: &[peel],
            without_index: std::slice::from_ref(&self.without_index),
            moves_status_prior: false,
        };
        Evidence { converged: self.converged, variables: &self.variables, scores: &self.scores, refits: Some(refits) }
            .checklist()
    }
}

#[test]
fn each_item_can_fail_by_itself() {
    let with = |changed| Case { variables: sound_but(1, changed), ..Case::sound() };
    let cases = [
        (0, Case { converged: false, ..Case::sound() }),
        (1, with(("K", 1e300, 1.0))),
        (2, Case::with_score("runs_p", 0.049)),
        (2, Case::with_score("ppp", 0.96)),
        (3, Case::with_score("mohn_rho", 0.21)),
        (4, with(("Bmsy_K", 0.09, 0.1))),
        (5, with(("U_Umsy", 0.6, 0.65))),
        (6, Case { second_run: refit(&sound_but(2, ("B_Bmsy", 1.35, 0.1))), ..Case::sound() }),
        (6, Case { second_run: refit(&sound_but(2, ("U_Umsy", 0.6, 0.15))), ..Case::sound() }),
        (6, Case { second_run: Refit { converged: false, ..Case::sound().second_run }, ..Case::sound() }),
        (7, Case::with_score("mase", 1.0)),
        (8, Case { without_index: refit(&sound_but(3, ("B_Bmsy", 0.9, 0.1))), ..Case::sound() }),
    ];

    assert!(Case::sound().checklist().iter().all(|item| item.passed == Some(true)));
    for (failing, case) in cases {
        let checklist = case.checklist();
        for (number, item) in checklist.iter().enumerate() {
            assert_eq!(item.passed, Some(number != failing), "with item {failing} spoilt: {item:?}");
        }
        assert_eq!(Item::failures_first(&checklist)[0].name, checklist[failing].name);
    }
}

#[test]
fn runs_that_differ_only_by_chance_agree() {
    for seed in 2..40 {
        let case = Case { second_run: refit(&variables(seed, SOUND)), ..Case::sound() };
        assert_eq!(case.checklist()[6].passed, Some(true), "seed {seed}");
    }
}

#[test]
fn peels_that_did_not_converge_pass_neither_the_retrospective_nor_the_hindcast() {
    // The case's one peel is a copy of its full fit.
    let checklist = Case { full: Refit { converged: false, ..Case::sound().full }, ..Case::sound() }.checklist();
    assert_eq!([checklist[3].passed, checklist[7].passed], [None, None]);
}
