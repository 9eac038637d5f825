//! Submits shards to Slurm as a job array, with a step that merges them.

use std::path::Path;
use std::process::Command;

use shoal_io::csv_out::shell_quote;
use shoal_io::{Fault, Folder};

use crate::Failure;
use crate::args::Many;
use crate::terminal::Terminal;

/// The scripts repeat this very call from this very folder, so that paths in messages are those of a local run.
/// No text of the user's goes into an `#SBATCH` line, which the shell's quoting would not protect.
fn script(command: &str, many: &Many, out: &Path, directives: &str, ending: &str) -> std::io::Result<String> {
    let (input, output, quote) =
        (&many.task.input, &many.task.output, |path: &Path| shell_quote(&path.to_string_lossy()));
    let mut words = vec![quote(&std::env::current_exe()?), command.to_owned(), format!("--out={}", quote(out))];
    words.extend(input.set.iter().map(|assignment| format!("--set={}", shell_quote(assignment))));
    words.extend(input.seed.map(|seed| format!("--seed={seed}")));
    words.extend(
        [(output.no_report, "--no-report"), (output.png, "--png")]
            .into_iter()
            .filter(|flag| flag.0)
            .map(|flag| flag.1.to_owned()),
    );
    Ok(format!(
        "#!/bin/sh\n#SBATCH --job-name=shoal-{command}\n{directives}\ncd {} || exit 1\nexec {} --threads=\"${{SLURM_CPUS_PER_TASK:-1}}\" {ending} -- {}\n",
        quote(&std::env::current_dir()?),
        words.join(" "),
        quote(&input.config)
    ))
}

pub fn submit(command: &str, many: &Many, out: &Path, shards: usize, terminal: &Terminal) -> Result<(), Failure> {
    let (path, system) = (out.join("slurm"), |error: std::io::Error| Failure::System(error.to_string()));
    let array = format!("#SBATCH --array=1-{shards}\n#SBATCH --output=shard-%a.log");
    let folder = Folder::begin(&path)?;
    folder.write(
        "shards.sh",
        script(command, many, out, &array, &format!("--shard=\"$SLURM_ARRAY_TASK_ID/{shards}\""))
            .map_err(system)?
            .as_bytes(),
    )?;
    folder.write(
        "merge.sh",
        script(command, many, out, "#SBATCH --output=merge.log", &format!("--merge={shards}"))
            .map_err(system)?
            .as_bytes(),
    )?;
    folder.commit()?;
    let sbatch = |arguments: &[&str]| -> Result<String, Failure> {
        let answer = Command::new("sbatch")
            .current_dir(&path)
            .arg("--parsable")
            .args(&many.sbatch)
            .args(arguments)
            .output()
            .map_err(|error| {
                Fault::new(
                    "--slurm",
                    format!("sbatch cannot be run: {error}"),
                    format!(
                        "run this on a cluster's login node, or leave out --slurm; the scripts are in {}",
                        path.display()
                    ),
                )
            })?;
        // The answer is the job's number, and on a federation `;` and the cluster.
        let number: String =
            String::from_utf8_lossy(&answer.stdout).trim().chars().take_while(char::is_ascii_digit).collect();
        if answer.status.success() && !number.is_empty() {
            Ok(number)
        } else {
            Err(Failure::System(format!("sbatch refused the job: {}", String::from_utf8_lossy(&answer.stderr).trim())))
        }
    };
    let array = sbatch(&["shards.sh"])?;
    // `afterany`, so that the merge runs and names the missing shard if one dies.
    let merge = sbatch(&[&format!("--dependency=afterany:{array}"), "merge.sh"])?;
    terminal.say(format_args!(
        "Submitted {shards} shards as job {array}, and their merge as job {merge}. Logs: {}",
        path.display()
    ));
    Ok(())
}
