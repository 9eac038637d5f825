//! Scenarios, limits and the tables for managers, against values worked out by hand.

use crate::support::{Desk, assert_near};

/// With r = 0.4, K = 100 and no process error, Umsy is 0.2 and Bmsy is 50. The catches leave a biomass of 100, 80, 66.4
/// and 55.32416 at the start of 2001 to 2004, and the harvest rates are 0.2, 0.25 and 20 / 66.4.
const KNOWN_STOCK: &str = r#"
[catch]
file = "stock.csv"
columns = ["catch"]
[index]
file = "stock.csv"
columns = ["cpue"]
[priors]
r = 0.4
K = 100
process_sd = 0
"#;
const B_2004: f64 = 55.32416;

fn known_stock(more: &str) -> Desk {
    let desk = Desk::with(&[]);
    desk.write("stock.csv", "year,catch,cpue\n2001,20,1.1\n2002,20,0.75\n2003,20,0.7\n");
    desk.write("stock.toml", format!("{KNOWN_STOCK}{more}"));
    desk
}

fn step(biomass: f64, catch: f64) -> f64 {
    biomass + 0.4 * biomass * (1.0 - biomass / 100.0) - catch
}

#[test]
fn each_scenario_takes_the_catch_of_its_definition() {
    let desk = known_stock(
        "[projection]\nfirst_year = 2005\nlast_year = 2007\nrecent_years = 2\ninterim_rate = 0.5\nprevious_advice = 16\n\
         catches = [80, [12, 8]]\ncurrent_catches = [0.6]\ncurrent_rates = [0.75]\nharvest_rates = [1]\n",
    );
    desk.done("run stock", "out", &[]);
    let advice = |row: &str| desk.number("out/advice.csv", row, "advice");
    let recent_rate = (0.25 + 20.0 / 66.4) / 2.0;
    let b_2005 = step(B_2004, 0.5 * recent_rate * B_2004);

    assert_eq!([2005, 2006, 2007].map(|year| advice(&format!("catch=12/8,{year}"))), [12.0, 8.0, 8.0]);
    assert_eq!(advice("current_catch=0.6,2006"), 12.0);
    assert_near(advice("current_rate=0.75,2005"), 0.75 * recent_rate * b_2005, 1e-6);
    assert_near(advice("harvest_rate=1,2005"), 0.2 * b_2005, 1e-6);
    // The advice is what was asked, though the stock cannot supply it.
    assert_eq!([advice("catch=80,2005"), desk.number("out/advice.csv", "catch=80,2005", "p_capped")], [80.0, 1.0]);

    let b_2006 = step(b_2005, 12.0);
    assert_near(desk.number("out/projections.csv", "catch=12/8,B,2007", "q50"), step(b_2006, 8.0), 1e-6);
    for (column, expected) in [
        ("catch", 12.0),
        ("U_Umsy", 12.0 / b_2005 / 0.2),
        ("next_B", b_2006),
        ("next_B_Bmsy", b_2006 / 50.0),
        ("percent_B_change", 100.0 * (b_2006 / b_2005 - 1.0)),
        ("percent_catch_change", -40.0),
        ("percent_advice_change", -25.0),
    ] {
        assert_near(desk.number("out/catch-scenarios.csv", "catch=12/8,2005", column), expected, 1e-5);
    }

    assert_near(desk.number("out/years.csv", "2003,20", "U"), 20.0 / 66.4, 1e-6);
    assert_near(desk.number("out/years.csv", "2004,", "B_Bmsy"), B_2004 / 50.0, 1e-6);
    assert_near(desk.number("out/executive-summary.csv", "MSY,2003", "estimate"), 10.0, 1e-9);
}

#[test]
fn a_goal_may_name_a_limit() {
    let desk = known_stock(
        "[projection]\nlast_year = 2005\ncatches = [25, 26]\ngoal = { aim = \"Blim\", probability = 0.9 }\n\
         [[limit]]\nname = \"Flim\"\nU_Umsy = 2.3\n[[limit]]\nname = \"Blim\"\nB_K = 0.4\n",
    );
    let at_least = if cfg!(windows) { ">=" } else { "≥" };
    desk.done("run stock", "out", &[]).expect(0, &[&format!("90% chance of B/K {at_least} 0.4 in 2005")]);

    // With no catch, 2005 starts at 65.21. A catch of 25.45 takes 2.3 Umsy.
    assert!((25.1..25.21).contains(&desk.number("out/scores.csv", "largest_catch", "value")));
    let safe = |row: &str, limit: &str| desk.number("out/kobe-matrix.csv", row, &format!("p_safe[{limit}]"));
    assert_eq!(
        [safe("catch=25,2005", "Blim"), safe("catch=26,2005", "Blim"), safe("catch=26,2004", "Blim")],
        [1.0, 0.0, 1.0]
    );
    assert_eq!([safe("catch=25,2004", "Flim"), safe("catch=26,2004", "Flim")], [1.0, 0.0]);
}

fn sorted_draws(desk: &Desk, variable: &str) -> Vec<f64> {
    let mut draws: Vec<f64> = desk.rows("out/draws.csv").iter().map(|row| row[variable].parse().unwrap()).collect();
    draws.sort_by(f64::total_cmp);
    draws
}

#[test]
fn chances_and_intervals_are_those_of_the_draws() {
    let desk = Desk::with(&["halibut"]);
    let tables = "\n[[limit]]\nname = \"B<i>\"\nB_Bmsy = 1.0\n[report]\ninterval = 0.9\nrate = \"F\"\n[projection]\nharvest_rates = [1]\n";
    desk.write("own.toml", desk.read("halibut.toml") + tables);
    desk.shoal(&["run", "own.toml", "--out", "out"]).expect(0, &[" 5% ", " 95% ", "safe side of B<i>"]);
    desk.done("run halibut", "plain", &["projection.harvest_rates=[1]"]);

    let draws = sorted_draws(&desk, "B_Bmsy");
    let share_above = draws.iter().filter(|&&draw| draw >= 1.0).count() as f64 / draws.len() as f64;
    assert!(0.01 < share_above && share_above < 0.99);
    assert_near(desk.number("out/scores.csv", "p_safe,B<i>", "value"), share_above, 1e-3);
    for row in desk.rows("out/kobe-matrix.csv") {
        assert_near(row["p_safe[B<i>]"].parse().unwrap(), row["p_B_above_Bmsy"].parse().unwrap(), 1e-9);
    }

    for (side, expected) in [("lower", draws[499]), ("upper", draws[9499])] {
        assert_near(desk.number("out/executive-summary.csv", "B_Bmsy", side), expected, 1e-3);
        assert_near(desk.number("out/years.csv", "2013", &format!("B_Bmsy_{side}")), expected, 1e-3);
    }
    for table in ["summary.csv", "trajectories.csv", "fits.csv", "projections.csv"] {
        assert!(desk.read(&format!("out/{table}")) == desk.read(&format!("plain/{table}")), "{table}");
    }

    let page = desk.read("out/report.html");
    let (results, _) = page.rsplit_once("Settings and inputs").unwrap();
    assert!(results.contains("90% interval") && results.contains("F/Fmsy") && results.contains("B&lt;i&gt;"));
    for absent in ["95% interval", "Umsy", "B_Bmsy", "process_sd<", "B<i>"] {
        assert!(!results.contains(absent), "{absent}");
    }
}

#[test]
fn a_fit_takes_the_coverage_of_the_report() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.done("fit halibut-fox", "own", &["fit.interval=0.6"]);
    desk.done("fit halibut-fox", "out", &["fit.interval=none", "report.interval=0.6"]);
    assert_eq!(desk.read("out/estimates.csv"), desk.read("own/estimates.csv"));
    desk.done("fit halibut-fox", "out", &["fit.interval=0.8", "report.interval=0.6"]).expect(0, &["is not used"]);
}

#[test]
fn impossible_limits_coverages_and_lists_are_refused() {
    let desk = known_stock("[projection]\nlast_year = 2005\ncatches = [1]\n");
    for (set, words) in [
        ("report.interval=95", "between 0 and 1"),
        ("report.rate=H", "not a choice"),
        ("limit={ name = \"a\", B_K = 20 }", "between 0 and 1"),
        ("limit={ name = \"a\", B_Bmsy = -1 }", "between 0 and 10"),
        ("limit={ name = \"a\" }", "give one of"),
        ("limit={ name = \"a\", B_K = 0.2, U_Umsy = 2 }", "this has 2"),
        ("limit={ B_K = 0.2 }", "name"),
        ("limit={ name = \"Green\", B_K = 0.2 }", "is taken"),
        ("limit=[{ name = \"a\", B_K = 0.2 }, { name = \"a\", B_K = 0.3 }]", "is taken"),
        ("projection.catches=[[3, 2, 1]]", "3 catches for the 2 years"),
        ("projection.catches=[[]]", "at least one catch"),
        ("projection.goal={ aim = \"Blim\", probability = 0.5 }", "not a choice"),
        ("projection={ current_rates = [1], recent_years = 4 }", "only 3 years"),
        ("projection={ catches = [1], first_year = 2005, interim_rate = 1, interim_catch = 2 }", "keep one"),
    ] {
        desk.go("run stock", "out", &[set]).expect(2, &[words]);
    }
}

#[test]
fn a_batch_is_compared_job_by_job() {
    let desk = Desk::with(&["halibut"]);
    let grid = "\n[diagnostics]\npeels = 1\n[batch.grid]\n\"model.step\" = [\"discrete\", \"catch-first\"]\n";
    desk.write("grid.toml", desk.read("halibut.toml") + grid);
    desk.shoal(&["batch", "grid.toml", "--out", "jobs"]).expect(0, &[]);
    desk.shoal(&["compare", "jobs", "--out", "out"]).expect(0, &[]);

    for job in desk.rows("jobs/batch.csv") {
        let compared = desk.number("out/comparison.csv", &format!("{},,MSY", job["job"]), "estimate");
        assert_near(compared, job["MSY"].parse().unwrap(), 1e-6);
    }
    let page = desk.read("out/report.html");
    assert!(
        page.contains("<td>model.step</td><td>discrete</td><td>catch-first</td>")
            && !page.contains("<td>sampler.chains")
    );
    assert!(page.contains("Rho of B/Bmsy") && page.contains("Status through time"));
    assert!(
        desk.read("jobs/plots/kobe.svg").contains("catch-first")
            && desk.read("jobs/plots/kobe.svg").contains("Intervals")
    );
}
