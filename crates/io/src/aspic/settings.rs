//! The lines above the data, in the order of version 5 and of version 7.

use super::input::{Bootstrap, Conditioning, Input, Model, Objective, Parameter, Shape};
use super::lines::{Line, Lines};
use super::series::read_series;
use crate::{Fault, limits};

const MOST_SERIES: i64 = 100;
const MOST_TRIALS: i64 = 1_000_000;

/// Options of the ASPIC program whose layout is not documented.
const UNDOCUMENTED: [&str; 3] = ["LOGGRID", "PRODFIT", "BAY"];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Fit,
    Bootstrap,
    Reweighted,
}

pub(super) fn parse(file: &str, text: &str) -> Result<Input, Fault> {
    let mut lines = Lines::new(file, text);
    let first = lines.next("the mode (FIT, BOT, IRF) or ASPIC-V7")?;
    lines.has_comments = first.peek().eq_ignore_ascii_case("ASPIC-V7");
    let mut input = if lines.has_comments { version_7(&mut lines)? } else { version_5(first, &mut lines)? };
    if lines.next("more").is_ok_and(|line| line.has_number()) {
        input.not_carried.push("rows after the stated number of years, which ASPIC ignores too".to_owned());
    }
    Ok(input)
}

fn version_5(mut first: Line, lines: &mut Lines) -> Result<Input, Fault> {
    let mut notes = Vec::new();
    let mode = read_mode(&mut first, &mut notes)?;
    let title = lines.value("the title", Line::title)?;
    let mut line = lines.next("the shape, conditioning and objective")?;
    let objectives =
        [("SSE", Objective::Squares), ("WTDSSE", Objective::WeightedSquares), ("LAV", Objective::AbsoluteValues)];
    let model = read_model(&mut line, &objectives)?;
    let shape = read_shape(&mut line, model.shape, &mut notes)?;
    lines.value("the verbosity", Line::integer)?;
    let bootstrap = read_bootstrap(&mut lines.next("the number of bootstrap trials")?, mode)?;
    lines.value("the random search mode", Line::integer)?;
    for what in ["the optimiser's tolerance", "the restart tolerance", "the tolerance of F"] {
        lines.value(what, Line::real)?;
    }
    note_optimiser(lines.value("the largest F", Line::real)?, &mut notes);
    let initial_penalty = lines.value("the weight of the penalty on B1 > K", Line::non_negative)?;
    let count = lines.next("the number of series")?.within("the number of series", 1..=MOST_SERIES)?;
    let mut line = lines.next("the series weights")?;
    let weights = each(count, |n| line.non_negative(&format!("the weight of series {n}")))?;
    let depletion = lines.value("the starting guess of B1/K", Line::positive)?;
    let msy = lines.value("the starting guess of MSY", Line::positive)?;
    let capacity = lines.value("the starting guess of K", Line::positive)?;
    let mut line = lines.next("the starting guesses of q")?;
    let guesses = each(count, |n| line.positive(&format!("the starting guess of q for series {n}")))?;

    let mut flags = lines.next("the estimation flags")?;
    let mut flagged =
        |name: &str, guess| flags.flag(name).map(|is_estimated| Parameter { guess, is_estimated, bounds: None });
    let (depletion, msy, capacity) = (flagged("B1/K", depletion)?, flagged("MSY", msy)?, flagged("K", capacity)?);
    let scales = guesses.into_iter().zip(weights).map(|(guess, weight)| Ok((flagged("each q", guess)?, weight)));
    let scales = scales.collect::<Result<Vec<_>, Fault>>()?;
    let msy = read_bounds(&mut lines.next("the bounds of MSY")?, "MSY", msy)?;
    let capacity = read_bounds(&mut lines.next("the bounds of K")?, "K", capacity)?;
    let seed = lines.value("the random seed", Line::integer)?.unsigned_abs();
    let years = read_years(&mut lines.next("the number of years")?)?;

    let mut parameters = vec![("msy", msy), ("K", capacity), ("initial_depletion", depletion)];
    parameters.extend(shape.map(|shape| ("bmsy_k", shape)));
    let series = read_series(lines, model, years, &scales)?;
    Ok(Input { title, model, bootstrap, initial_penalty, parameters, seed, series, not_carried: notes })
}

fn version_7(lines: &mut Lines) -> Result<Input, Fault> {
    let mut notes = Vec::new();
    let title = lines.value("the title", Line::title)?;
    let mut line = lines.next("the mode")?;
    let mode = read_mode(&mut line, &mut notes)?;
    line.integer("the verbosity")?;
    let bootstrap = if mode == Mode::Bootstrap { read_bootstrap(&mut line, mode)? } else { None };
    let mut line = lines.next("the shape, conditioning and objective")?;
    let objectives = [
        ("SSE", Objective::Squares),
        ("LAV", Objective::AbsoluteValues),
        ("MLE", Objective::Likelihood),
        ("MAP", Objective::Posterior),
    ];
    let model = read_model(&mut line, &objectives)?;
    if model.shape == Shape::Grid {
        return Err(line.fault("the layout of GENGRID in version 7 is not known", "use GENFIT, LOGISTIC or FOX"));
    }
    if model.objective == Objective::Posterior {
        notes.push(
            "the priors of MAP: the fit is by maximum likelihood until you add them and choose \"map\"".to_owned(),
        );
    }
    let mut line = lines.next("the numbers of years and series")?;
    let (years, count) = (read_years(&mut line)?, line.within("the number of series", 1..=MOST_SERIES)?);
    lines.value("the random search mode", Line::integer)?;
    lines.value("the tolerances", Line::real)?;
    note_optimiser(lines.value("the largest F", Line::real)?, &mut notes);
    let seed = lines.value("the random seed", Line::integer)?.unsigned_abs();

    let (mut line, depletion) = read_labelled(lines, "B1K")?;
    let depletion = read_bounds(&mut line, "B1K", depletion)?;
    let initial_penalty = if model.objective == Objective::Posterior && !line.peek().eq_ignore_ascii_case("penalty") {
        0.0
    } else {
        line.keyword("the word", &[("penalty", ())])?;
        line.non_negative("the weight of the penalty on B1 > K")?
    };
    let mut parameters = Vec::new();
    for (key, label) in [("msy", "MSY"), ("umsy", "Fmsy")] {
        let (mut line, parameter) = read_labelled(lines, label)?;
        parameters.push((key, read_bounds(&mut line, label, parameter)?));
    }
    parameters.push(("initial_depletion", depletion));
    let scales = each(count, |_| {
        let (mut line, q) = read_labelled(lines, "q")?;
        let weight = line.non_negative("the series weight")?;
        Ok((read_bounds(&mut line, "q", q)?, weight))
    })?;
    if model.shape == Shape::Fitted {
        let mut line = lines.next("the `pos` line")?;
        line.keyword("the label", &[("pos", ())])?;
        let shape =
            Parameter { guess: line.percent("Bmsy/K in percent")?, is_estimated: line.flag("pos")?, bounds: None };
        let ends = (line.percent("the lowest Bmsy/K")?, line.percent("the highest Bmsy/K")?);
        parameters.push(("bmsy_k", as_share(with_bounds(&line, "Bmsy/K", shape, ends)?)));
        note_bounds_factor(&mut line, &mut notes)?;
    }
    lines.next("DATA")?.keyword("the word", &[("DATA", ())])?;
    let series = read_series(lines, model, years, &scales)?;
    Ok(Input { title, model, bootstrap, initial_penalty, parameters, seed, series, not_carried: notes })
}

fn each<T>(count: i64, read: impl FnMut(i64) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
    (1..=count).map(read).collect()
}

fn documented<T: Copy>(line: &mut Line, what: &str, known: &[(&str, T)]) -> Result<T, Fault> {
    match UNDOCUMENTED.iter().find(|name| name.eq_ignore_ascii_case(line.peek())) {
        Some(name) => Err(line.fault(format!("{name} files cannot be imported"), "use an option in ASPIC's manual")),
        None => line.keyword(what, known),
    }
}

fn read_mode(line: &mut Line, notes: &mut Vec<String>) -> Result<Mode, Fault> {
    let mode =
        documented(line, "the mode", &[("FIT", Mode::Fit), ("BOT", Mode::Bootstrap), ("IRF", Mode::Reweighted)])?;
    if mode == Mode::Reweighted {
        notes.push("iterative reweighting (IRF): the series keep the weights that the file gives".to_owned());
    }
    Ok(mode)
}

fn read_model(line: &mut Line, objectives: &[(&str, Objective)]) -> Result<Model, Fault> {
    let shapes =
        [("LOGISTIC", Shape::Logistic), ("FOX", Shape::Fox), ("GENFIT", Shape::Fitted), ("GENGRID", Shape::Grid)];
    Ok(Model {
        shape: documented(line, "the shape", &shapes)?,
        conditioning: line
            .keyword("the conditioning", &[("YLD", Conditioning::Catch), ("EFT", Conditioning::Effort)])?,
        objective: documented(line, "the objective", objectives)?,
    })
}

/// Bmsy/K from the four values that follow version 5's generalised shapes.
fn read_shape(line: &mut Line, shape: Shape, notes: &mut Vec<String>) -> Result<Option<Parameter>, Fault> {
    if matches!(shape, Shape::Logistic | Shape::Fox) {
        return Ok(None);
    }
    let (low, high) = (line.percent("the lowest Bmsy/K")?, line.percent("the highest Bmsy/K")?);
    let guess = if shape == Shape::Fitted {
        line.percent("the starting Bmsy/K")?
    } else {
        let step = line.non_negative("the step of the grid")?;
        if low != high {
            notes.push(format!("the GENGRID grid in steps of {step}%: Bmsy/K is estimated between its ends instead"));
        }
        low.midpoint(high)
    };
    note_bounds_factor(line, notes)?;
    let is_estimated = low != high || guess != low;
    Ok(Some(as_share(with_bounds(line, "Bmsy/K", Parameter { guess, is_estimated, bounds: None }, (low, high))?)))
}

fn as_share(percent: Parameter) -> Parameter {
    let bounds = percent.bounds.map(|(low, high)| (low / 100.0, high / 100.0));
    Parameter { guess: percent.guess / 100.0, bounds, ..percent }
}

fn read_bootstrap(line: &mut Line, mode: Mode) -> Result<Option<Bootstrap>, Fault> {
    let trials = line.within("the number of bootstrap trials", 0..=MOST_TRIALS)?;
    if mode != Mode::Bootstrap {
        return Ok(None);
    }
    let percent = line.has_number().then(|| line.percent("the interval's percentage")).transpose()?;
    Ok(Some(Bootstrap { trials, percent }))
}

fn read_years(line: &mut Line) -> Result<i64, Fault> {
    line.within("the number of years", 1..=i64::from(limits::YEAR))
}

/// The label, guess and flag that start a parameter's line in version 7.
fn read_labelled<'a>(lines: &mut Lines<'a>, label: &str) -> Result<(Line<'a>, Parameter), Fault> {
    let mut line = lines.next(&format!("the `{label}` line"))?;
    line.keyword("the label", &[(label, ())])?;
    let guess = line.positive(&format!("the starting guess of {label}"))?;
    let is_estimated = line.flag(label)?;
    Ok((line, Parameter { guess, is_estimated, bounds: None }))
}

fn read_bounds(line: &mut Line, name: &str, parameter: Parameter) -> Result<Parameter, Fault> {
    let low = line.non_negative(&format!("the lower bound of {name}"))?;
    let high = line.non_negative(&format!("the upper bound of {name}"))?;
    with_bounds(line, name, parameter, (low, high))
}

fn with_bounds(line: &Line, name: &str, parameter: Parameter, (low, high): (f64, f64)) -> Result<Parameter, Fault> {
    let encloses = low < high && (low..=high).contains(&parameter.guess);
    if parameter.is_estimated && !encloses {
        let problem =
            format!("the bounds of {name}, {low} and {high}, do not enclose its guess of {}", parameter.guess);
        return Err(line.fault(problem, "give the lower bound and then the upper, with the guess between them"));
    }
    Ok(Parameter { bounds: Some((low, high)), ..parameter })
}

fn note_bounds_factor(line: &mut Line, notes: &mut Vec<String>) -> Result<(), Fault> {
    let factor = line.real("the bounds factor")?;
    if factor != 0.0 {
        notes.push(format!("the factor of {factor} that holds the estimates near those of the logistic fit"));
    }
    Ok(())
}

fn note_optimiser(largest_f: f64, notes: &mut Vec<String>) {
    notes.push(format!("the largest F of {largest_f}"));
    notes.push("the verbosity, random search, tolerances, restarts and steps a year: shoal has its own".to_owned());
}
