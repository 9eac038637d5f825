//! `shoal compare`.

use std::path::Path;

use shoal_assess::ensemble::Ensemble;
use shoal_assess::posterior::{Posterior, Trajectory};
use shoal_io::config::Record;
use shoal_io::csv_out::CsvWriter;
use shoal_io::stored::{Row, RunFolder};
use shoal_io::{Fault, output};
use shoal_report::number;
use shoal_report::pages::{self, Compared, Pool};
use shoal_sampler::Seed;

use crate::args::Compare;
use crate::terminal::Terminal;
use crate::wording::{self, MAIN_VARIABLES};
use crate::workspace::Results;
use crate::{Ending, Failure};

pub fn execute(compare: &Compare, terminal: &Terminal) -> Ending {
    let folders: Vec<RunFolder> = compare.runs.iter().map(|path| RunFolder::open(path)).collect::<Result<_, _>>()?;
    let (names, units) = (names(compare), folders[0].manifest.units.clone());
    for (folder, path) in folders.iter().zip(&compare.runs) {
        if let Some(problem) = other_units(folder, &folders[0], &names[0]) {
            return Err(Fault::new(
                path.display().to_string(),
                problem,
                "run both with the same `units` and the same scale of catch",
            )
            .into());
        }
    }
    let weights = if compare.weights.is_empty() { vec![1.0; folders.len()] } else { compare.weights.clone() };
    if weights.len() != folders.len() || !weights.iter().all(|weight| weight.is_normal() && *weight > 0.0) {
        return Err(Fault::new(
            "--weights",
            format!("this must be {} numbers above 0", folders.len()),
            "give one for each folder, in their order, with commas between; a fit's is not used",
        )
        .into());
    }
    let out = compare.output.folder("outputs", "compare")?;
    let mut runs: Vec<Compared> =
        folders.iter().zip(&names).map(|(folder, name)| compared(folder, name)).collect::<Result<_, _>>()?;
    let seed = Seed(compare.seed.unwrap_or(folders[0].manifest.seed));
    let mut results = Results::new(
        "compare",
        &Record { title: format!("Comparison of {} assessments", runs.len()), units, ..Record::default() },
        seed.0,
    );
    results.distrust(
        runs.iter()
            .filter(|run| !run.trusted)
            .map(|run| format!("{} has not converged or is not identified", run.name))
            .collect(),
    );
    let pool = pool(&folders, &weights, &mut runs, seed, &mut results)?;
    if pool.is_none() && !compare.weights.is_empty() {
        let remedy = "pool two or more folders of `shoal run` that end in the same year, or leave out --weights";
        return Err(Fault::new("--weights", "these folders make no pool", remedy).into());
    }
    results.add([("comparison.csv", table(&runs))]);
    results.report(compare.output.report(), |context| pages::compare(context, &runs, pool.as_ref()));
    let manifest = results.manifest.clone();
    let place = results.write(&out)?;
    let row = |name: &&str| {
        let own = runs
            .iter()
            .map(|run| run.variables.iter().find(|variable| variable.0 == *name).map(|variable| variable.1[0]));
        let pooled = pool
            .iter()
            .map(|pool| pool.variables.iter().find(|variable| variable.0 == *name).map(|variable| variable.1[2]));
        let cells: Vec<String> = own.chain(pooled).map(|value| value.map(number).unwrap_or_default()).collect();
        cells.iter().any(|cell| !cell.is_empty()).then(|| [vec![name.to_string()], cells].concat())
    };
    let header: Vec<&str> =
        [""].into_iter().chain(names.iter().map(String::as_str)).chain(pool.as_ref().map(|_| "pool")).collect();
    terminal.table(&header, MAIN_VARIABLES.iter().filter_map(row));
    if let Some(pool) = &pool {
        pool.projection.iter().for_each(|projection| wording::show_projection(terminal, projection, &manifest.units));
        terminal.say(format_args!(
            "Pooled: {}",
            wording::status(
                &pool.quadrants,
                pool.trajectories
                    .iter()
                    .find(|path| path.name == "U")
                    .and_then(|path| path.years.last().copied())
                    .unwrap_or(0)
            )
        ));
    }
    terminal.say(place);
    terminal.warn(&[manifest.warnings, manifest.problems].concat());
    Ok(manifest.converged)
}

/// Why a folder's catches are not in the units of another's. The label may be wrong or absent, so the catches are
/// compared as well.
fn other_units(folder: &RunFolder, first: &RunFolder, name: &str) -> Option<String> {
    let (own, theirs) = (folder.manifest.units.trim(), first.manifest.units.trim());
    if !own.eq_ignore_ascii_case(theirs) {
        return Some(format!("its catch units are `{own}`, and those of {name} are `{theirs}`"));
    }
    let specs = [folder, first].map(|folder| &folder.model.assessment);
    let shared = specs[0].first_year.max(specs[1].first_year)..=specs[0].last_year().min(specs[1].last_year());
    let [own, theirs] = specs.map(|spec| {
        (spec.first_year..)
            .zip(spec.total_catch())
            .filter(|year| shared.contains(&year.0))
            .map(|year| year.1)
            .sum::<f64>()
    });
    (own.max(theirs) > 10.0 * own.min(theirs))
        .then(|| format!("its catches are {} times those of {name}, so their units differ", number(own / theirs)))
}

/// The folders' own names, or their whole paths where two names agree.
fn names(compare: &Compare) -> Vec<String> {
    let short =
        |path: &Path| path.file_name().map_or(path.display().to_string(), |name| name.to_string_lossy().into_owned());
    let unique = |path: &Path| compare.runs.iter().filter(|other| short(other) == short(path)).count() == 1;
    compare.runs.iter().map(|path| if unique(path) { short(path) } else { path.display().to_string() }).collect()
}

fn compared(folder: &RunFolder, name: &str) -> Result<Compared, Fault> {
    let (file, columns) = if folder.manifest.command == "fit" {
        ("estimates.csv", ["estimate", "lower", "upper"])
    } else {
        ("summary.csv", ["q50", "q2.5", "q97.5"])
    };
    let (three, same) = (
        |row: &Row| columns.map(|column| row.number(column)),
        |column: &'static str| move |a: &Row, b: &Row| a.text(column) == b.text(column),
    );
    let trajectory = |rows: &[Row]| Trajectory {
        name: rows[0].text("variable").to_owned(),
        years: rows.iter().map(|row| row.number("year") as i32).collect(),
        values: rows.iter().map(three).collect(),
    };
    let series = |rows: &[Row]| {
        (
            rows[0].text("index").to_owned(),
            rows.iter().map(|row| ["time", "observed", "fitted"].map(|column| row.number(column))).collect(),
        )
    };
    Ok(Compared {
        name: name.to_owned(),
        weight: None,
        trusted: folder.manifest.converged,
        spec: folder.model.assessment.clone(),
        variables: folder.table(file)?.iter().map(|row| (row.text("variable").to_owned(), three(row))).collect(),
        trajectories: folder.table("trajectories.csv")?.chunk_by(same("variable")).map(trajectory).collect(),
        fitted: folder.table("fits.csv")?.chunk_by(same("index")).map(series).collect(),
        scores: folder
            .table("scores.csv")?
            .iter()
            .map(|row| (row.text("score").to_owned(), row.text("subject").to_owned(), row.number("value")))
            .collect(),
        yield_curve: folder
            .table("yield-curve.csv")?
            .iter()
            .map(|row| (row.number("biomass"), row.number("yield")))
            .collect(),
    })
}

/// Pools the folders that have draws, and adds the pool's tables. What stays out of the pool is said in a warning.
fn pool(
    folders: &[RunFolder],
    weights: &[f64],
    runs: &mut [Compared],
    seed: Seed,
    results: &mut Results,
) -> Result<Option<Pool>, Failure> {
    let posteriors: Vec<Option<Posterior>> = folders.iter().map(RunFolder::posterior).collect::<Result<_, _>>()?;
    let pooled: Vec<usize> = (0..folders.len()).filter(|&at| posteriors[at].is_some()).collect();
    let members: Vec<(&Posterior, f64)> =
        posteriors.iter().zip(weights).filter_map(|(posterior, &weight)| Some((posterior.as_ref()?, weight))).collect();
    let warnings = &mut results.manifest.warnings;
    if members.len() < 2 {
        return Ok(None);
    }
    let Some(ensemble) = Ensemble::new(&members) else {
        warnings.push("the runs end in different years, so they are compared but not pooled".to_owned());
        return Ok(None);
    };
    warnings.extend(
        runs.iter()
            .zip(&posteriors)
            .filter(|(_, draws)| draws.is_none())
            .map(|(run, _)| format!("{} has no draws, and is not in the pool", run.name)),
    );
    pooled
        .iter()
        .for_each(|&at| runs[at].weight = Some(weights[at] / members.iter().map(|member| member.1).sum::<f64>()));
    let plans: Vec<_> =
        pooled.iter().filter_map(|&at| Some((&runs[at].name, folders[at].model.projection.as_ref()?))).collect();
    if plans.iter().any(|plan| plan.1 != plans[0].1) {
        warnings.push(format!("the runs have different projections; the pool follows that of {}", plans[0].0));
    }
    let projection = plans.first().map(|plan| ensemble.project(plan.1, seed.named("projection")));
    warnings.extend(projection.as_ref().and_then(wording::capped_scenarios));
    let loo: Vec<(String, [f64; 3])> =
        pooled.iter().map(|&at| runs[at].name.clone()).zip(ensemble.loo_differences().unwrap_or_default()).collect();
    if loo.is_empty() {
        warnings.push("the runs do not have the same observations, so there are no LOO differences".to_owned());
    }
    let status_draws = ["B_Bmsy", "U_Umsy"].map(|name| ensemble.resampled(name, 5000));
    let pool = Pool {
        variables: ensemble.variables(),
        trajectories: ensemble.trajectories(),
        quadrants: ensemble.quadrants(),
        status_draws,
        projection,
        loo,
    };
    let mut differences = CsvWriter::new(["run", "elpd_loo", "elpd_difference", "se_difference"]);
    pool.loo.iter().for_each(|(name, figures)| _ = differences.text(name).numbers(*figures).end_row());
    let scores =
        [pool.quadrants.scores(), pool.projection.iter().filter_map(|projection| projection.goal_score()).collect()]
            .concat();
    results.add([
        ("summary.csv", output::quantiles(&pool.variables)),
        ("trajectories.csv", output::trajectories(&pool.trajectories)),
        ("scores.csv", output::scores(&scores)),
    ]);
    results.add((!pool.loo.is_empty()).then(|| ("loo.csv", differences.finish())));
    results.add(pool.projection.iter().flat_map(output::projection_tables));
    Ok(Some(pool))
}

fn table(runs: &[Compared]) -> Vec<u8> {
    let mut csv = CsvWriter::new(["run", "weight", "variable", "estimate", "lower", "upper"]);
    for run in runs {
        let scores =
            run.scores.iter().filter(|score| score.1 == "all").map(|score| (&score.0, [score.2, f64::NAN, f64::NAN]));
        for (name, figures) in run.variables.iter().map(|variable| (&variable.0, variable.1)).chain(scores) {
            csv.text(&run.name).optional(run.weight).text(name).numbers(figures).end_row();
        }
    }
    csv.finish()
}
