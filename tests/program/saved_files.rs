//! The examples' files, as people really save and type them.

use crate::support::Desk;

/// Ways to save a clean CSV file again.
fn resaved(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (header, rows) = clean.split_once('\n').unwrap();
    let each_line = |edit: &dyn Fn(usize, &str) -> String| {
        clean.lines().enumerate().map(|(number, line)| edit(number, line) + "\n").collect::<String>()
    };
    let texts = [
        ("a mark and CRLF", format!("\u{feff}{}", clean.replace('\n', "\r\n"))),
        ("old Mac line ends", clean.replace('\n', "\r")),
        ("decimal commas", format!("sep=;\n{}", clean.replace(',', ";").replace('.', ","))),
        ("tabs", clean.replace(',', "\t")),
        ("a title and notes", format!("Table 1\n\n{header}\n{rows}\nSource: the working group\n")),
        ("other headers", format!("{}\n{rows}", header.replace("year", "Año").replace("age", "AGE"))),
        ("padding", each_line(&|_, line| format!(",{},,", line.replace(',', " , ")))),
        (
            "row names",
            each_line(&|number, line| {
                format!("\"{}\",{line}", if number == 0 { String::new() } else { number.to_string() })
            }),
        ),
        ("rows in another order", format!("{header}\n{}\n", rows.lines().rev().collect::<Vec<_>>().join("\n"))),
    ];
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = format!("Données\n{clean}").chars().map(|letter| letter as u8).collect();
    texts
        .into_iter()
        .map(|(way, text)| (way, text.into_bytes()))
        .chain([("UTF-16", utf16), ("a code page", latin)])
        .collect()
}

#[test]
fn each_examples_files_give_the_same_numbers_however_saved() {
    for (line, table, sets) in [
        ("fit halibut-fox", "estimates", &[][..]),
        ("fit kolody-low", "estimates", &[]),
        ("fit procean", "estimates", &["priors.q_walk_sd=0"]),
        ("fit aspm", "estimates", &["priors.recruitment_sd=0", "life_history.steepness=0.7"]),
        ("prior swordfish-high", "summary", &[]),
    ] {
        let desk = Desk::with(&[line.split_once(' ').unwrap().1]);
        desk.done(line, "clean", sets);
        for file in std::fs::read_dir(desk.path("data")).unwrap().map(|entry| entry.unwrap().path()) {
            let clean = std::fs::read_to_string(&file).unwrap();
            for (way, bytes) in resaved(&clean) {
                std::fs::write(&file, bytes).unwrap();
                let ended = desk.go(line, "out", sets);
                assert!(
                    ended.status == 0
                        && desk.read(&format!("out/{table}.csv")) == desk.read(&format!("clean/{table}.csv")),
                    "{file:?} with {way}: {}",
                    ended.said
                );
            }
            std::fs::write(&file, clean).unwrap();
        }
    }
}

#[test]
fn long_tables_and_jabbas_three_tables_are_read() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.done("fit halibut-fox", "clean", &["index.fixed_sd=0.1"]);
    let rows = desk.rows("data/halibut.csv");
    let table = |header: &str, line: &dyn Fn(&crate::support::Row) -> String| {
        format!("{header}\n{}", rows.iter().map(line).collect::<String>())
    };
    desk.write(
        "long.csv",
        table("year,series,value", &|row| {
            format!("{0},catch,{1}\n{0},cpue,{2}\n", row["year"], row["catch"], row["cpue"])
        }),
    );
    desk.write("catch.csv", table("Yr,Total", &|row| format!("{},{}\n", row["year"], row["catch"])));
    desk.write("cpue.csv", table("Yr,cpue", &|row| format!("{},{}\n", row["year"], row["cpue"])));
    desk.write("se.csv", table("Yr,LL", &|row| format!("{},0.1\n", row["year"])));
    for sets in [
        ["catch.file=long.csv", "index={ file = \"long.csv\", fixed_sd = 0.1 }"],
        ["catch={ file = \"catch.csv\" }", "index={ file = \"cpue.csv\", se_file = \"se.csv\" }"],
    ] {
        desk.done("fit halibut-fox", "out", &sets);
        assert_eq!(desk.read("out/estimates.csv"), desk.read("clean/estimates.csv"));
    }
}

#[test]
fn what_could_be_misread_stops() {
    let desk = Desk::with(&["halibut-fox"]);
    desk.write("catch.csv", "year;catch\n2001;1,234\n2002;2,345\n2003;3,456\n");
    desk.go("fit halibut-fox", "out", &["catch.file=catch.csv"]).expect(2, &["1,234", "decimal"]);
    desk.write("catch.csv", "year,a,b,Total\n2001,1,2,3\n2002,2,5,7\n2003,4,4,8\n");
    desk.go("fit halibut-fox", "out", &["catch={ file = \"catch.csv\" }"]).expect(2, &["count twice"]);
}

#[test]
fn configs_as_people_type_them_work_or_get_the_exact_fix() {
    let desk = Desk::with(&["halibut"]);
    let clean = desk.read("halibut.toml");
    for (from, to, status, words) in [
        ("# Greenland", "\u{feff}# Greenland", 0, "ready"),
        ("\"data/halibut.csv\"", "'data\\halibut.csv'", 0, "ready"),
        ("\"pella-tomlinson\"", "\"Pella_Tomlinson\"", 0, "ready"),
        ("median = 500", "median = \"500\"", 0, "ready"),
        ("\"data/halibut.csv\"", "\"data\\halibut.csv\"", 2, "file = \"data/halibut.csv\""),
        ("\"data/halibut.csv\"", "\"data\\new.csv\"", 2, "file = \"data/new.csv\""),
        ("\"kt\"", "“kt”", 2, "write `units = \"kt\"`"),
        ("\"kt\"", "kt", 2, "write `units = \"kt\"`"),
        ("= 1.0", "= 0,9", 2, "`0.9`"),
        ("K = ", "k = ", 2, "did you mean `K`"),
    ] {
        desk.write("halibut.toml", clean.replace(from, to));
        desk.shoal(&["check", "halibut.toml"]).expect(status, &[words]);
    }
}

#[test]
fn common_slips_are_refused_or_warned_of() {
    let desk = Desk::with(&["halibut", "halibut-grid", "growth", "two-fleets"]);
    desk.write("all.csv", "year,a,b,Total,cpue\n2001,1,2,3,5\n2002,2,5,7,4\n2003,4,4,8,3\n");
    for (config, sets, status, words) in [
        ("halibut", &["catch={ file = \"all.csv\", columns = [\"a\", \"b\", \"Total\"] }"][..], 2, "count twice"),
        (
            "halibut",
            &["catch={ file = \"all.csv\", columns = \"Total\" }", "index={ file = \"all.csv\" }"],
            2,
            "add up to the catch",
        ),
        ("halibut", &["catch.columns=year"], 2, "holds the years"),
        ("halibut", &["priors.initial_depletion=80"], 2, "as a share"),
        ("halibut", &["priors.K.median=0.5"], 0, "units of the catch"),
        ("halibut", &["priors.r.median=30"], 0, "percentage"),
        ("halibut", &["index.fixed_sd=20"], 0, "CV of 20%"),
        ("halibut", &["fit.bootstrap=3"], 2, "at least 10"),
        ("halibut", &["fit.method=ml"], 0, "only a start and bounds"),
        ("halibut", &["projection.goal={ aim = \"B_above_Bmsy\", probability = 0.1, year = 2014 }"], 2, "later year"),
        ("halibut-grid", &["model.curve=fox"], 2, "for each job"),
        ("growth", &["life_history.maturity.by=age"], 2, "never matures"),
    ] {
        let (config, sets) = (format!("{config}.toml"), sets.iter().flat_map(|set| ["--set", set]));
        desk.shoal(&["check", &config].into_iter().chain(sets).collect::<Vec<_>>()).expect(status, &[words]);
    }
    desk.done("simulate two-fleets", "out", &["simulate.fleet.1.q=1"]).expect(0, &["collapses"]);
    desk.go("run halibut", "out", &["priors.K.median=20", "priors.K.sdlog=0.3"])
        .said
        .find("far outside its prior")
        .unwrap();
}

#[test]
fn limits_are_refused_by_name() {
    let desk = Desk::with(&["halibut-grid"]);
    let list = format!("{:?}", (1..=400).collect::<Vec<_>>());
    desk.go(
        "batch halibut-grid",
        "out",
        &[&format!("batch.grid={{ \"sampler.seed\" = {list}, \"priors.K\" = {list} }}")],
    )
    .expect(2, &["100000"]);
    desk.write("deep.toml", format!("title = {}", "[".repeat(100_000)));
    desk.go("run deep", "out", &[]).expect(2, &["line 1"]);
    desk.write("big.toml", "#".repeat(2 << 20));
    desk.go("run big", "out", &[]).expect(2, &["bytes of config"]);
}
