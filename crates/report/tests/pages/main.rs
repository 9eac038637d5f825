//! Every page, composed from real results. Each is saved under `target/tmp/pages`, where it can be read.

mod stocks;

use std::path::Path;

use shoal_assess::checks::{Checks, Constraints};
use shoal_assess::executive::{ExecutiveSummary, Presentation};
use shoal_assess::fit::{self, Fit};
use shoal_assess::posterior::{Posterior, Variable, prior_draws};
use shoal_assess::projection::{Aim, Goal, Plan, Projection, Rule, Scenario};
use shoal_assess::simulate::from_model;
use shoal_assess::spec::Assessment;
use shoal_assess::study::{Estimator, Replicate, performance};
use shoal_report::page::Page;
use shoal_report::pages::{self, Condition, Context, Job, Run, Setting, Verdict};
use shoal_sampler::{Options, Seed, Silent};
use stocks::LAST_YEAR;

fn context() -> Context {
    let settings = vec![Setting { key: "sampler.chains".into(), value: "4".into(), is_default: true }];
    Context { title: "Simulated stock".into(), units: "t".into(), settings, ..Context::default() }
}

fn trusted() -> Verdict {
    Verdict { trusted: true, headline: "The status in a sentence.".into(), problems: Vec::new() }
}

fn few_draws() -> Options {
    Options { draws: 500, ..Options::default() }
}

/// Saves a page, and checks that it has all of `phrases` and no raw NaN.
fn assert_says(name: &str, page: &Page, phrases: &[&str]) {
    let (html, folder) = (page.html(), Path::new(env!("CARGO_TARGET_TMPDIR")).join("pages"));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}.html")), &html).unwrap();
    assert!(!html.contains("NaN"), "{name} shows NaN");
    let mut rest = html.as_str();
    for phrase in phrases {
        rest = rest.split_once(phrase).unwrap_or_else(|| panic!("{name} lacks {phrase:?}, or has it out of order")).1;
    }
}

fn fit_page(spec: &Assessment, verdict: &Verdict) -> Page {
    let options = fit::Options {
        method: fit::Method::Map,
        process_weight: None,
        catch_weight: None,
        initial_penalty: 0.0,
        bootstrap: 0,
        interval: 0.8,
        profiles: Vec::new(),
        seed: Seed(1),
    };
    let fit = Fit::new(spec, &options, &Silent).unwrap();
    let checklist = [shoal_assess::checks::random_residuals(&fit.scores)];
    let estimates =
        pages::Estimates { fit: &fit, options: &options, checklist: &checklist, checks: None, projection: None };
    pages::fit(&context(), verdict, &estimates)
}

#[test]
fn a_run_leads_with_status_and_ends_with_settings() {
    let spec = stocks::production().0;
    let posterior = Posterior::sample(&spec, &few_draws(), &Silent).unwrap();
    let fits = posterior.fits(Seed(1));
    let checks = Checks::new(&posterior, &fits, 3, &few_draws(), &Silent).unwrap();
    let plan = Plan {
        first_year: LAST_YEAR + 2,
        last_year: LAST_YEAR + 10,
        interim_catch: vec![550.0],
        interim_rate: None,
        recent_years: 1,
        limits: Vec::new(),
        previous_advice: None,
        scenarios: vec![
            Scenario::Catch(0.0),
            Scenario::Catch(1234.5),
            Scenario::HarvestRate(0.8),
            Scenario::Rule(Rule::Ices),
        ],
        goal: Some(Goal { aim: Aim::Green, probability: 0.6, year: LAST_YEAR + 10 }),
    };
    let run = Run {
        posterior: &posterior,
        summary: &ExecutiveSummary::of_posterior(&posterior, &Presentation::default()),
        trajectories: &posterior.trajectories(),
        fits: &fits,
        prior: &prior_draws(&spec, 1, 2000, Seed(1)),
        scores: &checks.scores,
        remarks: &checks.remarks,
        checklist: &checks.checklist,
        constraints: &Constraints::of(&posterior),
        checks: Some(&checks),
        projection: Some(&Projection::of_posterior(&posterior, &plan, Seed(1))),
        approximation: None,
    };
    let phrases = [
        "Acceptance checklist",
        "Kobe plot",
        "Magnusson",
        "Catch 1,234.5 t",
        "MASE",
        "PPVR",
        "Rank plots",
        ">default<",
    ];
    assert_says("run", &pages::run(&context(), &trusted(), &run), &phrases);
    assert_says("prior-only", &pages::prior_only(&context(), run.prior), &["not an assessment", "K (t)"]);
}

#[test]
fn each_model_has_its_own_plots() {
    let phrases =
        ["80% interval", "Catchability over time", "Carrying capacity over time", "Yield against effort", "Maury"];
    assert_says("procean", &fit_page(&stocks::procean(), &trusted()), &phrases);
    let phrases = ["Stock and recruitment", "Recruitment deviations", "Fishing mortality by fleet", "From 2005"];
    assert_says("aspm", &fit_page(&stocks::aspm(), &trusted()), &phrases);
}

#[test]
fn results_that_are_not_trusted_say_so_first() {
    let verdict = Verdict { trusted: false, problems: vec!["K ran to its bound".into()], ..trusted() };
    let page = fit_page(&stocks::production().0, &verdict);
    assert_says("untrusted", &page, &["Do not use these results", "K ran to its bound", "Kobe plot"]);
}

#[test]
fn a_prior_shows_its_biology() {
    let (life, options) = (stocks::life_history(), shoal_priors::Options { draws: 2000, ..Default::default() });
    let draws = shoal_priors::build(&life, &options, &Silent).unwrap();
    let summaries = Variable::summarise(draws.columns.clone(), 1, draws.columns[0].1.len());
    let page = pages::prior(&context(), &life, &options, &draws, &summaries, "r.prior = c(0.3, 0.3)");
    assert_says("prior", &page, &["Fitted density", "What drives the spread", "Schedules at age", "r.prior"]);
}

#[test]
fn simulations_and_studies_are_labelled_as_simulated() {
    let (spec, truth) = stocks::production();
    assert_says(
        "simulation",
        &pages::simulation(&context(), &spec, &truth),
        &["These data are simulated", "True value"],
    );
    let replicate = |seed| {
        let (data, truth) = from_model(&spec, &spec, Seed(seed)).unwrap();
        Replicate::new(&data, &truth, &Estimator::Posterior(few_draws()))
    };
    let replicates: Vec<Replicate> = (0..3).map(replicate).collect();
    let conditions = [
        Condition {
            name: "three replicates".into(),
            replicates: 3,
            failed: 0,
            nominal_coverage: 0.95,
            performance: performance(&replicates),
        },
        Condition {
            name: "all failed".into(),
            replicates: 3,
            failed: 3,
            nominal_coverage: 0.95,
            performance: Vec::new(),
        },
    ];
    assert_says(
        "study",
        &pages::study(&context(), &conditions, true),
        &["are simulated", "not tested", "too few ranks"],
    );
}

#[test]
fn a_batch_counts_only_the_jobs_that_converged() {
    let job = |name: &str, status: &str, biomass| Job {
        name: name.into(),
        status: status.into(),
        reason: String::new(),
        intervals: Vec::new(),
        medians: vec![("B_Bmsy".into(), biomass), ("U_Umsy".into(), 0.5)],
    };
    let jobs = [job("<cod>", "ok", 0.5), job("hake", "ok", 1.5), job("ling", "not converged", 0.2)];
    assert_says("batch", &pages::batch(&context(), &jobs), &["2 of 3 jobs converged", "50%", "ling", "&lt;cod&gt;"]);
    assert_says("empty-batch", &pages::batch(&context(), &[]), &["0 of 0"]);
    assert_says("empty-comparison", &pages::compare(&context(), &[], None), &["side by side"]);
}
