//! The one way in.

use shoal_sampler::Progress;

use crate::control::Control;
use crate::error::Error;
use crate::jobs::stray_jobs;
use crate::outcome::Outcome;
use crate::request::{Request, Work};
use crate::results::Results;
use crate::session::Session;
use crate::task::Task;
use crate::tasks::{batch, check, compare, fit, import, prior, run, simulate, study};
use crate::threads::on_pool;
use crate::watch::Watch;

/// Carries out a request, and returns when it is done or stopped.
///
/// The same request gives the same numbers at any count of threads. Nothing is written, but for the jobs of a batch or
/// a study that has a [folder](Request::folder).
pub fn execute(request: &Request, control: &Control) -> Result<Outcome, Error> {
    let watch = Watch::start(control);
    watch.may_go_on()?;

    match watch.narrate(|| on_pool(control.threads, || dispatch(request, &watch))) {
        Ok(_) if watch.should_stop() => Err(Error::Stopped),
        Ok(mut results) => {
            let strays = request.folder.as_ref().and_then(|folder| stray_jobs(folder, &results.jobs));
            results.warn(strays);
            Ok(Outcome::fresh(results, control.threads))
        }
        // Work that is cut short fails in ways that say nothing about its input.
        Err(Error::Input(_) | Error::Infeasible(_)) if watch.should_stop() => Err(Error::Stopped),
        Err(error) => Err(error),
    }
}

fn dispatch(request: &Request, watch: &Watch) -> Result<Results, Error> {
    let (task, config) = match &request.work {
        Work::Configured(task, config) => (task, config),
        Work::Compare(runs) => return compare::execute(request, runs, watch),
        Work::Import(file) => return import::execute(file),
        Work::ImportCmsy(files) => return import::execute_cmsy(files),
    };

    let session = Session::new(request, &config.document, watch);
    let mut results = match task {
        Task::Run => run::execute(&session),
        Task::PriorOnly => run::prior_only(&session),
        Task::Fit => fit::execute(&session),
        Task::Prior => prior::execute(&session),
        Task::Check => check::execute(&session),
        Task::Simulate => simulate::execute(&session),
        Task::Study => study::execute(&session),
        Task::Batch => batch::execute(&session),
    }?;
    results.inputs.include(&config.document.paths());
    Ok(results)
}
