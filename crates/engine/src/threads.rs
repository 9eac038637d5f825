//! The threads of one call. There is no global pool, which would deadlock in a process that R or Python has forked.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::ThreadPoolBuilder;

use crate::error::Error;

/// Kernels inline a whole model in vector lanes, and a thread that steals work stacks several of them.
const STACK_BYTES: usize = 32 << 20;

/// Does some work on a pool of its own. A count of 0 means one thread for each core.
pub(crate) fn on_pool<T: Send>(threads: usize, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::System(format!("cannot start the threads: {error}")))?.install(work)
}

/// How many jobs [`each_job`] has under way at once.
pub(crate) fn workers(jobs: usize) -> usize {
    rayon::current_num_threads().min(jobs).max(1)
}

/// Does each numbered job, and gives the results in the same order. After an error, no new job is started.
///
/// A worker keeps to one job at a time, on a pool of its own. In a shared pool, a thread that waits would steal a new
/// job, and memory would follow the number of jobs and not that of threads.
pub(crate) fn each_job<T: Send>(
    numbers: &[usize],
    job: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let workers = workers(numbers.len());
    let threads_each = rayon::current_num_threads() / workers;
    let next = AtomicUsize::new(0);

    let take_jobs = || {
        let mut done = Vec::new();
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(&number) = numbers.get(position) else { return Ok(done) };
            let result = job(number).inspect_err(|_| next.store(numbers.len(), Ordering::Relaxed))?;
            done.push((position, result));
        }
    };
    let shares = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers).map(|_| scope.spawn(|| on_pool(threads_each, take_jobs))).collect();
        let joined = handles.into_iter().map(|handle| handle.join());
        joined.map(|share| share.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect::<Vec<_>>()
    });

    let mut done = Vec::new();
    for share in shares {
        done.extend(share?);
    }
    done.sort_by_key(|&(position, _)| position);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
