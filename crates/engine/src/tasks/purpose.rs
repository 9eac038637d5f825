//! Tells whether a config is meant for `run` or for `fit`, where no task says so.

use shoal_io::Faults;
use shoal_io::config::{Document, Purpose};

/// Keys that only a run reads.
const KEYS_OF_A_RUN: [&str; 3] = ["diagnostics", "sampler.draws", "sampler.method"];

/// Reads a config for the purpose that it seems to have, or else for the other. Gives that purpose too.
pub(super) fn read_for_either<T>(
    document: &Document,
    read: impl Fn(Purpose) -> Result<T, Faults>,
) -> Result<(Purpose, T), Faults> {
    let read_for = |purpose| read(purpose).map(|found| (purpose, found));

    if document.has("fit") {
        let fit = read_for(Purpose::Fit)?;
        let serves_both = KEYS_OF_A_RUN.iter().any(|key| document.has(key));
        return if serves_both { read_for(Purpose::Run) } else { Ok(fit) };
    }

    match read_for(Purpose::Run) {
        // A config that is only meant for `fit` may lack the priors that a run needs.
        Err(faults) if !document.has_distributions() => read_for(Purpose::Fit).or(Err(faults)),
        run => run,
    }
}
