//! What the front page and the terminal say of the checks.

use crate::support::Desk;

/// The first section of a report.
fn front_page(desk: &Desk, sets: &[&str]) -> (String, String) {
    let mut arguments = vec!["run", "halibut.toml", "--out", "out"];
    arguments.extend(sets.iter().flat_map(|set| ["--set", set]));
    let said = desk.shoal(&arguments).expect(0, &[]).said;
    let page = desk.read("out/report.html");
    let (_, from_front) = page.split_once("id=\"section-1\"").unwrap();
    (from_front.split_once("</section>").unwrap().0.to_owned(), said)
}

#[track_caller]
fn assert_in_order(text: &str, phrases: &[&str]) {
    let mut rest = text;
    for phrase in phrases {
        rest = rest.split_once(phrase).unwrap_or_else(|| panic!("`{phrase}` is missing or out of order")).1;
    }
}

#[test]
fn a_failed_runs_test_leads_without_diagnostics_and_nothing_is_ticked() {
    let desk = Desk::with(&["halibut"]);
    let (page, said) = front_page(&desk, &["priors.process_sd=0"]);

    assert_in_order(
        &page,
        &["1 of the 5 checks that were made failed", "Residuals look random", "✗ Failed", "✓ Passed"],
    );
    assert!(!page.contains("banner good"));
    assert_in_order(
        &said,
        &["1 failed, 4 passed, 4 not tested", "FAILED  Residuals", "misses a pattern", "Try:", "passed"],
    );
}

#[test]
fn a_lack_of_skill_fails_the_checklist() {
    let desk = Desk::with(&["halibut"]);
    desk.edit_halibut(|year, catch, cpue| {
        Some(format!("{year},{catch},{}", if year >= 2010 { format!("0.40{}", year % 10) } else { cpue.to_owned() }))
    });
    let (page, said) = front_page(&desk, &["diagnostics.peels=2"]);

    assert_eq!(desk.text("out/checklist.csv", "It predicts better than no change", "result"), "failed");
    assert_eq!(desk.text("out/checklist.csv", "The answer does not depend on the start", "result"), "passed");
    assert_in_order(&page, &["checks that were made failed", "MASE is", "do not lean on the projections", "✓ Passed"]);
    assert_eq!(page.matches("MASE is").count(), 1);
    assert!(said.contains("FAILED  It predicts better than no change"));
}

#[test]
fn a_posterior_beyond_its_prior_and_a_capped_catch_are_named() {
    let desk = Desk::with(&["halibut"]);
    let (page, said) = front_page(&desk, &["priors.K.median=40", "priors.K.sdlog=0.3", "projection.catches=[0, 60]"]);

    for text in [&page, &said] {
        assert!(text.contains("K lies above"), "{said}");
    }
    assert_in_order(&page, &["Projected catches are capped", "of the draws under Catch 60"]);
    assert!(!page.contains("under Catch 0"));
}
