//! Assesses the Greenland halibut of Magnusson (2014, Table 1) from tables in memory.

use shoal_engine::{Column, Config, Control, Error, Frame, Request, Task, execute};

const CONFIG: &str = r#"
    title = "Greenland halibut"
    catch = { data = "landings" }
    index = { data = "trawl" }

    [priors]
    r = { dist = "lognormal", median = 0.25, sdlog = 0.6 }
    K = { dist = "lognormal", median = 500, sdlog = 0.8 }
"#;

const CATCH: [f64; 53] = [
    0.0, 3.1, 4.3, 4.7, 7.4, 8.0, 9.6, 8.3, 26.2, 33.8, 29.0, 26.5, 20.5, 36.3, 23.5, 6.0, 16.6, 14.3, 23.6, 31.2,
    19.2, 32.4, 30.9, 34.0, 32.1, 33.0, 46.5, 51.1, 61.4, 39.3, 38.0, 35.4, 40.8, 37.0, 36.3, 35.8, 30.2, 19.8, 18.6,
    26.6, 27.3, 29.2, 30.9, 27.1, 24.2, 21.3, 21.8, 22.6, 27.0, 25.1, 26.2, 29.1, 27.2,
];
const CPUE: [f64; 28] = [
    0.947, 0.969, 1.056, 0.994, 0.795, 0.793, 0.708, 0.569, 0.470, 0.378, 0.321, 0.338, 0.502, 0.551, 0.607, 0.638,
    0.567, 0.407, 0.288, 0.315, 0.325, 0.361, 0.357, 0.330, 0.379, 0.403, 0.405, 0.447,
];

fn main() -> Result<(), Error> {
    let landings = Frame::new([Column::integers("year", 1961..=2013), Column::numbers("catch", CATCH)])?;
    let trawl = Frame::new([Column::integers("year", 1986..=2013), Column::numbers("cpue", CPUE)])?;
    let request = Request::new(Task::Run, Config::from_toml(CONFIG)?).frame("landings", landings).frame("trawl", trawl);

    let outcome = execute(&request, &Control::default())?;
    assert!(outcome.converged());
    print!("{outcome}");

    let draws = outcome.table("draws")?.expect("a run has draws");
    let msy = draws.column("MSY").expect("every model has an MSY");
    let above = (0..draws.rows()).filter(|&draw| msy.number(draw) > 27.2).count();
    println!("MSY is above the last catch in {above} of {} draws.", draws.rows());
    Ok(())
}
