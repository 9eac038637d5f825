//! The lines of ASPIC 7, in which each parameter has a labelled line of its own.

use super::input::{Estimand, Input, Objective, Parameter, Scale, Shape};
use super::lines::{Line, Lines};
use super::options::{
    Mode, note_bounds_factor, note_optimiser, read_bootstrap, read_bounds, read_mode, read_model, read_series_count,
    read_shape_bounds, read_year_count, shape_from_percent,
};
use super::series::read_series;
use crate::Fault;

/// What the first line says.
pub(super) const MARK: &str = "ASPIC-V7";

const OBJECTIVES: [(&str, Objective); 4] = [
    ("SSE", Objective::Squares),
    ("LAV", Objective::AbsoluteValues),
    ("MLE", Objective::Likelihood),
    ("MAP", Objective::Posterior),
];

/// Reads the lines below the first.
pub(super) fn read(lines: &mut Lines) -> Result<Input, Fault> {
    let mut notes = Vec::new();
    let title = lines.value("the title", Line::title)?;

    let mut line = lines.next("the mode")?;
    let mode = read_mode(&mut line, &mut notes)?;
    line.integer("the verbosity")?;
    let bootstrap = if mode == Mode::Bootstrap { read_bootstrap(&mut line, mode)? } else { None };

    let mut line = lines.next("the shape, conditioning and objective")?;
    let model = read_model(&mut line, &OBJECTIVES)?;
    let has_shape_line = match model.shape {
        Shape::Logistic | Shape::Fox => false,
        Shape::Fitted => true,
        Shape::Grid => {
            return Err(line.fault("the layout of GENGRID in version 7 is not known", "use GENFIT, LOGISTIC or FOX"));
        }
    };
    if model.objective == Objective::Posterior {
        let note = "the priors of MAP: the fit is by maximum likelihood until you add them and choose \"map\"";
        notes.push(note.to_owned());
    }

    let mut line = lines.next("the numbers of years and series")?;
    let years = read_year_count(&mut line)?;
    let series_count = read_series_count(&mut line)?;
    lines.value("the random search mode", Line::integer)?;
    lines.value("the tolerances", Line::real)?;
    note_optimiser(lines.value("the largest F", Line::real)?, &mut notes);
    let seed = lines.value("the random seed", Line::integer)?.unsigned_abs();

    let mut line = lines.next("the `B1K` line")?;
    let depletion = read_bounded(&mut line, "B1K")?;
    let initial_penalty = read_penalty(&mut line, model.objective)?;
    let mut parameters = vec![
        (Estimand::Msy, read_bounded(&mut lines.next("the `MSY` line")?, "MSY")?),
        (Estimand::Fmsy, read_bounded(&mut lines.next("the `Fmsy` line")?, "Fmsy")?),
        (Estimand::InitialDepletion, depletion),
    ];
    let scales: Vec<Scale> = (0..series_count).map(|_| read_scale(lines)).collect::<Result<_, _>>()?;
    if has_shape_line {
        parameters.push((Estimand::Shape, read_shape(lines, &mut notes)?));
    }

    lines.next("DATA")?.label("the word", "DATA")?;
    let series = read_series(lines, model, years, &scales)?;
    Ok(Input { title, model, bootstrap, initial_penalty, parameters, seed, series, not_carried: notes })
}

/// The label, the guess and the flag that start a parameter's line.
fn read_start(line: &mut Line, label: &str) -> Result<Parameter, Fault> {
    line.label("the label", label)?;
    let guess = line.positive(&format!("the starting guess of {label}"))?;
    Ok(Parameter { guess, is_estimated: line.flag(label)?, bounds: None })
}

fn read_bounded(line: &mut Line, label: &str) -> Result<Parameter, Fault> {
    let parameter = read_start(line, label)?;
    read_bounds(line, label, parameter)
}

/// The weight of the penalty on a first biomass above K. Under MAP, a prior may stand in its place.
fn read_penalty(line: &mut Line, objective: Objective) -> Result<f64, Fault> {
    if objective == Objective::Posterior && !line.peek().eq_ignore_ascii_case("penalty") {
        return Ok(0.0);
    }
    line.label("the word", "penalty")?;
    line.non_negative("the weight of the penalty on B1 > K")
}

fn read_scale(lines: &mut Lines) -> Result<Scale, Fault> {
    let mut line = lines.next("the `q` line")?;
    let q = read_start(&mut line, "q")?;
    let weight = line.non_negative("the series weight")?;
    Ok(Scale { q: read_bounds(&mut line, "q", q)?, weight })
}

fn read_shape(lines: &mut Lines, notes: &mut Vec<String>) -> Result<Parameter, Fault> {
    let mut line = lines.next("the `pos` line")?;
    line.label("the label", "pos")?;
    let percent =
        Parameter { guess: line.percent("Bmsy/K in percent")?, is_estimated: line.flag("pos")?, bounds: None };
    let bounds = read_shape_bounds(&mut line)?;

    let shape = shape_from_percent(&line, percent, bounds)?;
    note_bounds_factor(&mut line, notes)?;
    Ok(shape)
}
