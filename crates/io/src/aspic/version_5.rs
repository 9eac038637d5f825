//! The lines of ASPIC 5, in the order of its manual. Each value is known by its place alone.

use super::input::{Estimand, Input, Objective, Parameter, Scale, Shape};
use super::lines::{Line, Lines};
use super::options::{
    note_bounds_factor, note_optimiser, read_bootstrap, read_bounds, read_mode, read_model, read_series_count,
    read_shape_bounds, read_year_count, shape_from_percent,
};
use super::series::read_series;
use crate::Fault;

const OBJECTIVES: [(&str, Objective); 3] =
    [("SSE", Objective::Squares), ("WTDSSE", Objective::WeightedSquares), ("LAV", Objective::AbsoluteValues)];

pub(super) fn read(mut first_line: Line, lines: &mut Lines) -> Result<Input, Fault> {
    let mut notes = Vec::new();
    let mode = read_mode(&mut first_line, &mut notes)?;
    let title = lines.value("the title", Line::title)?;

    let mut line = lines.next("the shape, conditioning and objective")?;
    let model = read_model(&mut line, &OBJECTIVES)?;
    let shape = read_shape(&mut line, model.shape, &mut notes)?;

    lines.value("the verbosity", Line::integer)?;
    let bootstrap = read_bootstrap(&mut lines.next("the number of bootstrap trials")?, mode)?;
    lines.value("the random search mode", Line::integer)?;
    for what in ["the optimiser's tolerance", "the restart tolerance", "the tolerance of F"] {
        lines.value(what, Line::real)?;
    }
    note_optimiser(lines.value("the largest F", Line::real)?, &mut notes);
    let initial_penalty = lines.value("the weight of the penalty on B1 > K", Line::non_negative)?;

    let (mut parameters, scales) = read_parameters(lines)?;
    parameters.extend(shape.map(|shape| (Estimand::Shape, shape)));

    let seed = lines.value("the random seed", Line::integer)?.unsigned_abs();
    let years = read_year_count(&mut lines.next("the number of years")?)?;
    let series = read_series(lines, model, years, &scales)?;
    Ok(Input { title, model, bootstrap, initial_penalty, parameters, seed, series, not_carried: notes })
}

/// Bmsy/K, from the four values that follow the name of a generalised shape.
fn read_shape(line: &mut Line, shape: Shape, notes: &mut Vec<String>) -> Result<Option<Parameter>, Fault> {
    let is_grid = match shape {
        Shape::Logistic | Shape::Fox => return Ok(None),
        Shape::Fitted => false,
        Shape::Grid => true,
    };

    let bounds = read_shape_bounds(line)?;
    let has_width = bounds.low != bounds.high;
    let guess = if is_grid {
        let step = line.non_negative("the step of the grid")?;
        if has_width {
            notes.push(format!("the GENGRID grid in steps of {step}%: Bmsy/K is estimated between its ends instead"));
        }
        bounds.low.midpoint(bounds.high)
    } else {
        line.percent("the starting Bmsy/K")?
    };
    note_bounds_factor(line, notes)?;

    // A guess outside bounds of no width is taken as estimated, so that it is refused.
    let is_estimated = has_width || guess != bounds.low;
    shape_from_percent(line, Parameter { guess, is_estimated, bounds: None }, bounds).map(Some)
}

type Parameters = Vec<(Estimand, Parameter)>;

/// The lines from the number of series to the bounds of K: all the guesses, then all the flags, then the bounds.
fn read_parameters(lines: &mut Lines) -> Result<(Parameters, Vec<Scale>), Fault> {
    let count = read_series_count(&mut lines.next("the number of series")?)?;
    let weights = one_for_each_series(lines.next("the series weights")?, count, "the weight of", Line::non_negative)?;

    let depletion = lines.value("the starting guess of B1/K", Line::positive)?;
    let msy = lines.value("the starting guess of MSY", Line::positive)?;
    let capacity = lines.value("the starting guess of K", Line::positive)?;
    let line = lines.next("the starting guesses of q")?;
    let catchabilities = one_for_each_series(line, count, "the starting guess of q for", Line::positive)?;

    let mut flags = lines.next("the estimation flags")?;
    let mut with_flag = |name: &str, guess: f64| -> Result<Parameter, Fault> {
        Ok(Parameter { guess, is_estimated: flags.flag(name)?, bounds: None })
    };
    let depletion = with_flag("B1/K", depletion)?;
    let msy = with_flag("MSY", msy)?;
    let capacity = with_flag("K", capacity)?;
    let mut scales = Vec::new();
    for (guess, weight) in catchabilities.into_iter().zip(weights) {
        scales.push(Scale { q: with_flag("each q", guess)?, weight });
    }

    let msy = read_bounds(&mut lines.next("the bounds of MSY")?, "MSY", msy)?;
    let capacity = read_bounds(&mut lines.next("the bounds of K")?, "K", capacity)?;
    Ok((vec![(Estimand::Msy, msy), (Estimand::K, capacity), (Estimand::InitialDepletion, depletion)], scales))
}

fn one_for_each_series<'a>(
    mut line: Line<'a>,
    count: i64,
    what: &str,
    read: fn(&mut Line<'a>, &str) -> Result<f64, Fault>,
) -> Result<Vec<f64>, Fault> {
    (1..=count).map(|number| read(&mut line, &format!("{what} series {number}"))).collect()
}
