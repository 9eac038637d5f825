//! `shoal batch` and `shoal study`: whole, as one shard of several, or on a cluster.

use std::collections::BTreeSet;
use std::path::Path;

use shoal_engine::{Error, Fault, Job, Request, Task};

use crate::args::{Arguments, InputAndOutput, Many, Shard};
use crate::commands::Program;
use crate::ending::Ending;
use crate::slurm::Submission;

pub fn execute(program: &Program, task: Task, many: &Many, arguments: &Arguments) -> Result<Ending, Error> {
    let InputAndOutput { input, output } = &many.files;
    let folder = output.folder("outputs", &input.stem());

    let mut request = Request::new(task, input.config()?).folder(&folder);
    if let Some(shard) = many.shard {
        request = request.only_jobs(move |job| Shard::of_job(job, shard.count) == shard);
    } else if many.merge.is_some() || many.slurm.is_some() {
        request = request.only_jobs(|_| false);
    }
    let outcome = shoal_engine::execute(&request, &program.control)?;

    if outcome.is_complete() && many.slurm.is_none() {
        program.publish(&outcome, output, &folder)?;
        return Ok(program.conclude(&outcome, output, &folder));
    }

    program.terminal.warn(outcome.warnings());
    let jobs = outcome.jobs()?;
    if let Some(shards) = many.slurm {
        let submission = Submission {
            command: task.command(),
            many,
            instruction_set: arguments.instruction_set.as_deref(),
            out: &folder,
            shards: jobs.len().min(shards.into()),
        };
        program.terminal.say(submission.submit()?);
    } else if let Some(shard) = many.shard {
        let own_jobs = (0..jobs.len()).filter(|&job| Shard::of_job(job, shard.count) == shard).count();
        let Shard { number, count } = shard;
        let same_limit = many.time_limit_flag().map(|flag| format!(" {flag}")).unwrap_or_default();
        program.terminal.say(format_args!(
            "Shard {number} of {count} has done its {own_jobs} jobs. Gather all the shards with --merge {count}{same_limit}."
        ));
    } else {
        return Err(unfinished_shards(&folder, &jobs, many.merge.map_or(1, usize::from)).into());
    }
    Ok(Ending::Done)
}

fn unfinished_shards(folder: &Path, jobs: &[Job], shard_count: usize) -> Fault {
    let waiting: Vec<usize> = (0..jobs.len()).filter(|&job| !jobs[job].is_done()).collect();
    let numbers: BTreeSet<usize> = waiting.iter().map(|&job| Shard::of_job(job, shard_count).number).collect();
    let shards: Vec<String> = numbers.iter().map(|number| format!("{number}/{shard_count}")).collect();

    let problem = format!(
        "shard {} has not finished: {} jobs have no result, such as `{}`",
        shards.join(", "),
        waiting.len(),
        waiting.first().map_or("", |&job| jobs[job].name())
    );
    let remedy = "run that shard with --shard, or run without --merge to do the rest here; if the shards had a \
                  --time-limit, give it here too";
    Fault::new(folder.display().to_string(), problem, remedy)
}
