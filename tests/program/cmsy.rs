//! The import of CMSY's pair of files.

use serde_json::{Value, json};

use crate::support::{Desk, assert_near};

const SETTINGS: &str = "\
Region,Stock,Name,StartYear,EndYear,Resilience,r.low,r.hi,stb.low,stb.hi,int.yr,intb.low,intb.hi,endb.low,endb.hi,e.creep,btype,force.cmsy,Comment
North,cod,Made-up cod,1992,2008,Very low,0.1,0.4,0.5,0.9,2000,0.2,0.9,0.1,0.6,2,CPUE,F,\"Invented, for a test\"
North,sole,Made-up sole,1990,2009,Medium,NA,NA,NA,NA,NA,NA,NA,0.2,0.7,NA,None,F,
North,ling,Made-up ling,1990,2009,Low,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,None,F,
";

fn desk(settings: &str) -> Desk {
    let desk = Desk::with(&[]);
    let rows = ["cod", "sole"].map(|stock| {
        (1990..2010).map(|year| format!("{stock},{year},{},{}\n", 100 + year % 7, 2040 - year)).collect::<String>()
    });
    desk.write("ct.csv", format!("Stock,yr,ct,bt\n{}", rows.concat()));
    desk.write("id.csv", settings);
    desk
}

#[test]
fn each_stock_gets_its_years_and_ranges() {
    let desk = desk(&SETTINGS.replace("StartYear", "Start Year").replace("stb.low", "stb_low"));
    let named = ["no row in the catch file: `ling`", "`stb.hi`: `sole`", "Next: shoal batch"];
    desk.shoal(&["import", "id.csv", "ct.csv", "--out", "in"]).expect(0, &named);
    desk.done("batch in/config", "out", &[]);

    let config_of = |stock: &str| {
        let manifest: Value = serde_json::from_str(&desk.read(&format!("out/jobs/{stock}/run.json"))).unwrap();
        manifest["config"].clone()
    };
    let cod = config_of("cod");
    assert_eq!([&cod["model"]["first_year"], &cod["model"]["last_year"]], [1992, 2008]);
    assert_near(cod["priors"]["r"]["median"].as_f64().unwrap(), 0.2, 1e-12);
    assert_eq!(cod["priors"]["initial_depletion"], json!({ "dist": "uniform", "min": 0.5, "max": 0.9 }));
    assert_eq!(
        cod["priors"]["status"][1],
        json!({ "year": 2008, "B_K": { "dist": "uniform", "min": 0.1, "max": 0.6 } })
    );
    assert_eq!(cod["index"]["q_trend"], 0.02);

    assert_near(config_of("sole")["priors"]["r"]["median"].as_f64().unwrap(), 0.4, 1e-12);
    assert!(!desk.read("in/index.csv").contains("sole"));
}

#[test]
fn a_faulty_setting_is_refused_at_its_cell() {
    for (sound, faulty, words) in [
        ("Medium", "Middling", ["row 3", "Very low, Low"]),
        ("0.5,0.9", "0.9,0.5", ["row 2", "`stb.low` and `stb.hi` are no range"]),
        ("CPUE", "survey", ["row 2", "None, CPUE or biomass"]),
        ("ling,", "sole,", ["row 4", "one row"]),
    ] {
        desk(&SETTINGS.replace(sound, faulty)).shoal(&["import", "ct.csv", "id.csv"]).expect(2, &words);
    }
}
