//! The ASPM's further parts (Nishida and Shono 2005), against a small stock that is worked out here.

use std::fmt::Write;

use crate::support::{Desk, assert_near};

const AGES: usize = 6;
const FIRST_YEAR: i32 = 1980;
const YEARS: usize = 20;
const MORTALITY: f64 = 0.4;
const STEEPNESS: f64 = 0.7;

type AtAge = [f64; AGES];
const WEIGHT: AtAge = [1.0, 3.0, 6.0, 9.0, 11.0, 13.0];
const MATURITY: AtAge = [0.0, 0.0, 0.5, 1.0, 1.0, 1.0];
const LINE: AtAge = [0.0, 0.1, 0.6, 1.0, 1.0, 1.0];
const SEINE: AtAge = [0.5, 1.0, 0.6, 0.3, 0.2, 0.1];
const LATER_SEINE: AtAge = [1.0, 0.7, 0.3, 0.2, 0.1, 0.05];

const CONFIG: &str = r#"
catch = { file = "data.csv", columns = ["line", "seine"], selectivity = { file = "ages.csv" } }
index = { file = "data.csv", columns = ["survey"], selectivity = { file = "ages.csv" } }
model = { type = "aspm" }
life_history = { file = "ages.csv", natural_mortality = 0.4, steepness = 0.7 }
priors = { K = 1000 }
"#;

/// A stock whose two fleets take these catches in each year, and an index with a little scatter.
fn desk_with(catches: impl Fn(usize) -> [f64; 2]) -> Desk {
    let desk = Desk::with(&[]);
    desk.write("stock.toml", CONFIG);

    let mut ages = "age,weight,maturity,line,seine,survey\n".to_owned();
    for age in 0..AGES {
        writeln!(ages, "{age},{},{},{},{},1", WEIGHT[age], MATURITY[age], LINE[age], SEINE[age]).unwrap();
    }
    desk.write("ages.csv", ages);

    let mut data = "year,line,seine,survey\n".to_owned();
    for (offset, year) in (FIRST_YEAR..).take(YEARS).enumerate() {
        let [line, seine] = catches(offset);
        writeln!(data, "{year},{line},{seine},{}", 1.0 + 0.1 * (offset as f64).sin()).unwrap();
    }
    desk.write("data.csv", data);
    desk
}

fn yearly(desk: &Desk, out: &str, variable: &str, year: i32) -> f64 {
    desk.number(&format!("{out}/trajectories.csv"), &format!("{variable},{year}"), "estimate")
}

fn per_recruit(total: &AtAge) -> AtAge {
    let mut numbers: AtAge = std::array::from_fn(|age| (-total[..age].iter().sum::<f64>()).exp());
    numbers[AGES - 1] /= 1.0 - (-total[AGES - 1]).exp();
    numbers
}

fn spawning(numbers: &AtAge) -> f64 {
    (0..AGES).map(|age| numbers[age] * WEIGHT[age] * MATURITY[age]).sum()
}

/// Baranov's equation.
fn caught(numbers: f64, fishing: f64, total: f64) -> f64 {
    numbers * fishing / total * (1.0 - (-total).exp())
}

#[test]
fn a_stock_that_starts_at_equilibrium_stays_there_under_the_same_catches() {
    let [line_f, seine_f] = [0.2, 0.1];
    let total: AtAge = std::array::from_fn(|age| MORTALITY + line_f * LINE[age] + seine_f * SEINE[age]);
    let numbers = per_recruit(&total);

    // Equations 4 to 6 and 13.
    let r0 = 1000.0 / spawning(&per_recruit(&[MORTALITY; AGES]));
    let alpha = 4.0 * STEEPNESS * r0 / (5.0 * STEEPNESS - 1.0);
    let beta = 1000.0 * (1.0 - STEEPNESS) / (5.0 * STEEPNESS - 1.0);
    let biomass = alpha * spawning(&numbers) - beta;
    let recruits = biomass / spawning(&numbers);
    let catch = |f: f64, selectivity: AtAge| -> f64 {
        (0..AGES).map(|age| WEIGHT[age] * caught(recruits * numbers[age], f * selectivity[age], total[age])).sum()
    };

    let desk = desk_with(|_| [catch(line_f, LINE), catch(seine_f, SEINE)]);
    let depletion = format!("priors.initial_depletion={}", biomass / 1000.0);
    desk.done("fit stock", "steady", &[&depletion, "model.start=equilibrium"]);
    for year in [1980, 1981, 1985, 1999] {
        assert_near(yearly(&desk, "steady", "B", year), biomass, 1e-4);
        assert_near(yearly(&desk, "steady", "recruits", year), recruits, 1e-4);
        assert_near(yearly(&desk, "steady", "F[seine]", year), seine_f, 1e-4);
    }
    assert_near(desk.estimate("steady", "Btotal_B1", "estimate"), 1.0, 1e-4);

    // With no fishing before it, the two starts are the same.
    desk.done("fit stock", "scaled", &[]);
    desk.done("fit stock", "unfished", &["model.start=equilibrium"]);
    assert_near(yearly(&desk, "unfished", "B", 1999), yearly(&desk, "scaled", "B", 1999), 1e-6);
    let unfished: f64 = per_recruit(&[MORTALITY; AGES]).iter().zip(WEIGHT).map(|(n, weight)| r0 * n * weight).sum();
    assert_near(
        desk.estimate("scaled", "Btotal_B1", "estimate"),
        yearly(&desk, "scaled", "Btotal", 1999) / unfished,
        1e-6,
    );
}

#[test]
fn fish_that_weigh_twice_as_much_give_twice_the_catch_from_the_same_numbers() {
    let light = desk_with(|_| [40.0, 20.0]);
    light.done("fit stock", "out", &[]);

    let heavy = desk_with(|offset| if offset < 10 { [40.0, 20.0] } else { [80.0, 40.0] });
    let mut weights = "from,age,weight\n".to_owned();
    for (age, weight) in WEIGHT.iter().enumerate() {
        writeln!(weights, "1990,{age},{}", 2.0 * weight).unwrap();
    }
    heavy.write("weights.csv", weights);
    heavy.done("fit stock", "out", &["life_history.changing_weights.file=weights.csv"]);

    let ratio = |variable, year| yearly(&heavy, "out", variable, year) / yearly(&light, "out", variable, year);
    for (variable, year, expected) in [("B", 1999, 1.0), ("U", 1999, 1.0), ("Btotal", 1989, 1.0), ("Btotal", 1990, 2.0)]
    {
        assert_near(ratio(variable, year), expected, 1e-6);
    }
    assert_near(heavy.estimate("out", "MSY", "estimate"), 2.0 * light.estimate("out", "MSY", "estimate"), 1e-6);

    let rise = |desk: &Desk| {
        desk.number("out/fits.csv", "survey,1990", "fitted") / desk.number("out/fits.csv", "survey,1989", "fitted")
    };
    assert_near(rise(&heavy), 2.0 * rise(&light), 1e-6);
}

#[test]
fn a_periods_msy_is_that_of_an_assessment_which_ends_with_it() {
    let desk = desk_with(|_| [20.0, 40.0]);
    let mut blocks = "from,age,line,seine\n".to_owned();
    for (from, seine) in [(1980, SEINE), (1990, LATER_SEINE)] {
        for age in 0..AGES {
            writeln!(blocks, "{from},{age},{},{}", LINE[age], seine[age]).unwrap();
        }
    }
    desk.write("blocks.csv", blocks);
    desk.done("fit stock", "all", &["catch.selectivity.file=blocks.csv", "model.msy_by_period=true"]);
    desk.done("fit stock", "early", &["model.last_year=1989"]);

    let estimate = |out, name: &str| desk.estimate(out, name, "estimate");
    for name in ["MSY", "Bmsy", "Umsy"] {
        assert_near(estimate("all", &format!("{name}[1980-1989]")), estimate("early", name), 1e-6);
        assert_near(estimate("all", &format!("{name}[1990-1999]")), estimate("all", name), 1e-6);
    }
    assert!(estimate("all", "MSY") < 0.95 * estimate("early", "MSY"));
}

/// The catches in numbers of a stock with uneven recruitment, whose seine turns to younger fish in 1990.
/// Gives the table, and the last year's F on age 3.
fn catch_at_age() -> (String, f64) {
    let mut table = "year,age,line,seine\n".to_owned();
    let mut numbers = per_recruit(&[MORTALITY; AGES]).map(|numbers| 1e6 * numbers);
    let mut terminal_f = 0.0;
    for (offset, year) in (FIRST_YEAR..).take(YEARS).enumerate() {
        let time = offset as f64;
        let line = LINE.map(|selected| selected * (0.2 + 0.1 * time.cos()));
        let seine = if year < 1990 { SEINE } else { LATER_SEINE }.map(|selected| selected * 0.03 * time);
        terminal_f = line[3] + seine[3];

        let mut next = [0.0; AGES];
        next[0] = 1e6 * (0.4 * (2.0 * time).sin()).exp();
        for age in 0..AGES {
            let total = MORTALITY + line[age] + seine[age];
            let [by_line, by_seine] = [line[age], seine[age]].map(|fishing| caught(numbers[age], fishing, total));
            writeln!(table, "{year},{age},{by_line},{by_seine}").unwrap();
            next[(age + 1).min(AGES - 1)] += numbers[age] * (-total).exp();
        }
        numbers = next;
    }
    (table, terminal_f)
}

#[test]
fn the_separable_vpa_finds_each_fleets_selectivity_in_each_period() {
    let desk = desk_with(|_| [20.0, 40.0]);
    let (table, terminal_f) = catch_at_age();
    desk.write("numbers.csv", &table);
    let vpa = format!(
        "model.vpa={{ file = \"numbers.csv\", flat_fleet = \"line\", flat_from = 3, terminal_f = {terminal_f}, periods = [1990] }}"
    );
    let base = [
        "catch={ file = \"data.csv\", columns = [\"line\", \"seine\"] }",
        "index.selectivity={ fleet = \"line\" }",
        &vpa,
    ];
    desk.done("fit stock", "out", &base);

    for (series, expected) in [
        ("selectivity,line,1980", LINE),
        ("selectivity,seine,1980", SEINE),
        ("selectivity,seine,1990", LATER_SEINE),
        ("index_selectivity,survey,1990", LINE),
    ] {
        for (age, share) in expected.into_iter().enumerate() {
            assert_near(desk.number("out/at-age.csv", &format!("{series},{age}"), "value"), share, 1e-4);
        }
    }

    desk.write("gap.csv", table.lines().filter(|line| !line.starts_with("1985")).collect::<Vec<_>>().join("\n"));
    desk.write("total.csv", table.replace("seine", "total"));
    for (set, words) in [
        ("model.vpa.flat_fleet=pots", "no column `pots`"),
        ("model.vpa.flat_from=5", "below the plus group"),
        ("model.vpa.periods=[1999]", "each period needs 2 years"),
        ("model.vpa.periods=[1995, 1985]", "rising order"),
        ("model.vpa.file=gap.csv", "1985 is missing"),
        ("model.vpa.file=total.csv", "no column `seine`"),
        ("catch.selectivity.file=ages.csv", "gives the selectivity of `line` too"),
        ("catch.columns=[\"line\"]", "no fleet of the catch"),
        ("index.selectivity.fleet=pots", "no VPA gives"),
    ] {
        desk.go("fit stock", "bad", &[&base[..], &[set]].concat()).expect(2, &[words]);
    }
}

#[test]
fn the_two_part_curve_gives_the_yellowfin_weights_of_table_2() {
    let desk = desk_with(|_| [20.0, 40.0]);
    let life = "life_history={ ages = [0, 5], l_inf = 272.7, k = 0.176, t0 = -0.266, weight_a = 5.313e-5, weight_b = 2.754, \
                large_fish = { from_length = 64, weight_a = 1.585e-5, weight_b = 3.045 }, natural_mortality = 0.4, \
                steepness = 0.7, maturity = { form = \"knife-edge\", at = 2 } }";
    desk.done("fit stock", "out", &[life]);

    let weight = |kind: &str, age: usize| desk.number("out/at-age.csv", &format!("{kind},,1980,{age}"), "value");
    for (age, printed) in [0.91, 7.45, 22.7, 45.6, 73.8, 105.1].into_iter().enumerate() {
        assert_near(weight("weight_mid", age), printed, 0.006);
    }
    // The table's 3.36 at age 1 follows from neither of the paper's curves.
    for (age, printed) in (2..).zip([14.0, 33.3, 59.2, 89.3]) {
        assert_near(weight("weight", age), printed, 0.006);
    }

    desk.go("fit stock", "bad", &[life, "life_history.large_fish.weight_a=1.585e-8"]).expect(2, &["same units"]);
}

#[test]
fn with_maximised_deviations_steepness_makes_equation_20_least() {
    const RHO: f64 = 0.3;
    let desk = Desk::with(&["aspm"]);
    let model = [
        "model.maximise_deviations=true",
        "life_history={ file = \"data/simulated-cod-at-age.csv\", natural_mortality = 0.25 }",
    ];
    let priors = format!("priors={{ recruitment_sd = 0.3, recruitment_rho = {RHO} }}");
    desk.done("fit aspm", "out", &[&model[..], &[&priors, "index.index_sd=0.15"]].concat());

    let path = |variable: &str| -> Vec<f64> {
        let rows = desk.rows("out/trajectories.csv").into_iter().filter(|row| row["variable"] == variable);
        rows.map(|row| row["estimate"].parse().unwrap()).collect()
    };
    let [spawners, recruits] = ["B", "recruits"].map(path);
    let [virgin, r0, steepness] = ["K", "R0", "steepness"].map(|name| desk.estimate("out", name, "estimate"));

    // Equations 19 and 20, with the terms of the first years as equation 16 has them.
    let squares = |tau: f64| -> f64 {
        let curve = |spawners: f64| 4.0 * r0 * spawners * tau / (tau * (5.0 * spawners - virgin) - spawners + virgin);
        let expected = std::iter::once(r0).chain(spawners.iter().map(|&spawners| curve(spawners)));
        let residuals: Vec<f64> =
            recruits.iter().zip(expected).map(|(found, expected)| (found / expected).ln()).collect();
        residuals.windows(2).map(|pair| (pair[1] - RHO * pair[0]).powi(2)).sum()
    };
    let grid = (2001..10_000).map(|step| f64::from(step) / 1e4);
    assert_near(grid.min_by(|&a, &b| squares(a).total_cmp(&squares(b))).unwrap(), steepness, 3e-4);

    desk.go("run aspm", "bad", &model[..1]).expect(2, &["maximise_deviations", "no effect"]);
}
