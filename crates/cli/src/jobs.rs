//! Many independent jobs, on threads, in shards, and resumed after an interruption.
//!
//! A job's result is a file in its own folder, stamped with a hash of all that it depends on. So the order, the
//! threads and the shards cannot change a result, and a job whose stamp still holds is not done again.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use shoal_io::Fault;
use shoal_io::csv_out::file_stems;
use shoal_io::stored::{FORMAT_VERSION, read_json, to_json};
use shoal_sampler::Progress;

use crate::Failure;
use crate::args::Many;
use crate::terminal::Terminal;

const RESULT_FILE: &str = "result.json";

/// Threads whose stacks have room for the kernels. A count of 0 means all cores.
pub fn pool(threads: usize) -> Result<ThreadPool, Failure> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(32 << 20)
        .build()
        .map_err(|error| Failure::System(error.to_string()))
}

#[derive(Serialize, Deserialize)]
struct Stamped<T> {
    format_version: u32,
    stamp: String,
    result: T,
}

/// Where one job keeps its result.
pub struct Slot<'a> {
    pub folder: &'a Path,
    /// Whether the job may be done now, if it has no result.
    pub may_run: bool,
}

impl Slot<'_> {
    /// The stored result if its stamp holds; or else, if allowed, that of `work`. That is handed a function which
    /// makes the result's file, to be written with the rest of the job's folder.
    pub fn result<T: Serialize + DeserializeOwned>(
        &self,
        stamp: &str,
        work: impl FnOnce(&dyn Fn(&T) -> (&'static str, Vec<u8>)) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        match read_json::<Stamped<T>>(&self.folder.join(RESULT_FILE)) {
            Ok(stored) if stored.stamp == stamp => Ok(Some(stored.result)),
            _ if self.may_run => work(&|result| {
                (RESULT_FILE, to_json(&Stamped { format_version: FORMAT_VERSION, stamp: stamp.to_owned(), result }))
            })
            .map(Some),
            _ => Ok(None),
        }
    }
}

/// Every job's result, in order; `None` if this call is a shard or a submission and others have yet to finish.
pub fn run_all<T: Send>(
    (command, many, out): (&str, &Many, &Path),
    names: &[String],
    terminal: &Terminal,
    job: impl Fn(usize, &Slot) -> Result<Option<T>, Failure> + Sync,
) -> Result<Option<Vec<T>>, Failure> {
    if let Some(shards) = many.slurm {
        return crate::slurm::submit(command, many, out, names.len().min(shards.into()), terminal).map(|()| None);
    }
    let folders: Vec<PathBuf> = file_stems(names).iter().map(|stem| out.join("jobs").join(stem)).collect();
    let (shard, shards) = many.shard.unwrap_or((1, many.merge.map_or(1, usize::from)));
    let visit = |numbers: &[usize], may_run: bool| {
        in_parallel(numbers, |number| {
            let result = job(number, &Slot { folder: &folders[number], may_run });
            terminal.advance(usize::from(may_run));
            result
        })
    };
    let all: Vec<usize> = (0..names.len()).collect();
    if many.shard.is_some() {
        let own: Vec<usize> = all.iter().copied().skip(shard - 1).step_by(shards).collect();
        terminal.begin("jobs", own.len());
        visit(&own, true)?;
        // The shard that finishes last gathers them all.
        let results = all
            .iter()
            .rev()
            .map(|&number| job(number, &Slot { folder: &folders[number], may_run: false }))
            .collect::<Result<Option<Vec<T>>, _>>()?;
        if results.is_none() {
            terminal.say(format_args!(
                "Shard {shard} of {shards} has done its {} jobs. Gather all the shards with --merge {shards}.",
                own.len()
            ));
        }
        return Ok(results.map(|results| results.into_iter().rev().collect()));
    }
    terminal.begin("jobs", all.len());
    let results = visit(&all, many.merge.is_none())?;
    let missing: Vec<usize> = all.into_iter().filter(|&number| results[number].is_none()).collect();
    let Some(&first) = missing.first() else { return Ok(results.into_iter().collect()) };
    let absent = (1..=shards)
        .filter(|shard| missing.iter().any(|number| number % shards + 1 == *shard))
        .map(|shard| format!("{shard}/{shards}"));
    let problem = format!(
        "shard {} has not finished: {} jobs have no result, such as `{}`",
        absent.collect::<Vec<_>>().join(", "),
        missing.len(),
        names[first]
    );
    Err(Fault::new(
        out.display().to_string(),
        problem,
        "run that shard with --shard, or run without --merge to do the rest here",
    )
    .into())
}

/// Each thread takes one job at a time and keeps to it, so that memory follows the threads and not the jobs.
fn in_parallel<T: Send>(
    numbers: &[usize],
    job: impl Fn(usize) -> Result<T, Failure> + Sync,
) -> Result<Vec<T>, Failure> {
    let (threads, next) = (rayon::current_num_threads(), AtomicUsize::new(0));
    let workers = threads.min(numbers.len()).max(1);
    let work = || {
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < numbers.len());
        pool(threads / workers)?.install(|| {
            std::iter::from_fn(take).map(|at| Ok((at, job(numbers[at])?))).collect::<Result<Vec<_>, Failure>>()
        })
    };
    let parts: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
        handles
            .into_iter()
            .map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    let mut done: Vec<(usize, T)> = parts.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    done.sort_by_key(|entry| entry.0);
    Ok(done.into_iter().map(|entry| entry.1).collect())
}
