//! The options above the data that both versions have, though in different orders.

use super::input::{Bootstrap, Bounds, Conditioning, Model, Objective, Parameter, Shape};
use super::lines::Line;
use crate::{Fault, limits};

const MOST_SERIES: i64 = 100;
const MOST_TRIALS: i64 = 1_000_000;

/// Options of the ASPIC program whose layout is not documented.
const UNDOCUMENTED: [&str; 3] = ["LOGGRID", "PRODFIT", "BAY"];

const MODES: [(&str, Mode); 3] = [("FIT", Mode::Fit), ("BOT", Mode::Bootstrap), ("IRF", Mode::Reweighted)];
const SHAPES: [(&str, Shape); 4] =
    [("LOGISTIC", Shape::Logistic), ("FOX", Shape::Fox), ("GENFIT", Shape::Fitted), ("GENGRID", Shape::Grid)];
const CONDITIONINGS: [(&str, Conditioning); 2] = [("YLD", Conditioning::Catch), ("EFT", Conditioning::Effort)];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Fit,
    Bootstrap,
    Reweighted,
}

/// Here and below, `notes` gathers the settings that are not carried over.
pub(super) fn read_mode(line: &mut Line, notes: &mut Vec<String>) -> Result<Mode, Fault> {
    let mode = documented(line, "the mode", &MODES)?;
    if mode == Mode::Reweighted {
        notes.push("iterative reweighting (IRF): the series keep the weights that the file gives".to_owned());
    }
    Ok(mode)
}

pub(super) fn read_model(line: &mut Line, objectives: &[(&str, Objective)]) -> Result<Model, Fault> {
    Ok(Model {
        shape: documented(line, "the shape", &SHAPES)?,
        conditioning: line.keyword("the conditioning", &CONDITIONINGS)?,
        objective: documented(line, "the objective", objectives)?,
    })
}

fn documented<T: Copy>(line: &mut Line, what: &str, known: &[(&str, T)]) -> Result<T, Fault> {
    match UNDOCUMENTED.iter().find(|name| name.eq_ignore_ascii_case(line.peek())) {
        Some(name) => Err(line.fault(format!("{name} files cannot be imported"), "use an option in ASPIC's manual")),
        None => line.keyword(what, known),
    }
}

pub(super) fn read_bootstrap(line: &mut Line, mode: Mode) -> Result<Option<Bootstrap>, Fault> {
    let trials = line.within("the number of bootstrap trials", 0..=MOST_TRIALS)?;
    if mode != Mode::Bootstrap {
        return Ok(None);
    }
    let percent = if line.has_number() { Some(line.percent("the interval's percentage")?) } else { None };
    Ok(Some(Bootstrap { trials, percent }))
}

pub(super) fn read_year_count(line: &mut Line) -> Result<i64, Fault> {
    line.within("the number of years", 1..=i64::from(limits::YEAR))
}

pub(super) fn read_series_count(line: &mut Line) -> Result<i64, Fault> {
    line.within("the number of series", 1..=MOST_SERIES)
}

/// The `parameter` with the two bounds that come next.
pub(super) fn read_bounds(line: &mut Line, name: &str, parameter: Parameter) -> Result<Parameter, Fault> {
    let low = line.non_negative(&format!("the lower bound of {name}"))?;
    let high = line.non_negative(&format!("the upper bound of {name}"))?;
    with_bounds(line, name, parameter, Bounds { low, high })
}

fn with_bounds(line: &Line, name: &str, parameter: Parameter, bounds: Bounds) -> Result<Parameter, Fault> {
    let Bounds { low, high } = bounds;
    let guess = parameter.guess;
    let encloses = low < high && (low..=high).contains(&guess);
    if parameter.is_estimated && !encloses {
        let problem = format!("the bounds of {name}, {low} and {high}, do not enclose its guess of {guess}");
        return Err(line.fault(problem, "give the lower bound and then the upper, with the guess between them"));
    }
    Ok(Parameter { bounds: Some(bounds), ..parameter })
}

/// The bounds of Bmsy/K, which ASPIC gives in percent.
pub(super) fn read_shape_bounds(line: &mut Line) -> Result<Bounds, Fault> {
    Ok(Bounds { low: line.percent("the lowest Bmsy/K")?, high: line.percent("the highest Bmsy/K")? })
}

/// Bmsy/K as a share, from its guess and its bounds in percent.
pub(super) fn shape_from_percent(line: &Line, percent: Parameter, bounds: Bounds) -> Result<Parameter, Fault> {
    let percent = with_bounds(line, "Bmsy/K", percent, bounds)?;
    let bounds = Bounds { low: bounds.low / 100.0, high: bounds.high / 100.0 };
    Ok(Parameter { guess: percent.guess / 100.0, bounds: Some(bounds), ..percent })
}

pub(super) fn note_bounds_factor(line: &mut Line, notes: &mut Vec<String>) -> Result<(), Fault> {
    let factor = line.real("the bounds factor")?;
    if factor != 0.0 {
        notes.push(format!("the factor of {factor} that holds the estimates near those of the logistic fit"));
    }
    Ok(())
}

pub(super) fn note_optimiser(largest_f: f64, notes: &mut Vec<String>) {
    notes.push(format!("the largest F of {largest_f}"));
    notes.push("the verbosity, random search, tolerances, restarts and steps a year: shoal has its own".to_owned());
}
