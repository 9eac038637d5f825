//! Submits shards to Slurm as a job array, with a job that merges them. The source is the manual of `sbatch`.

use std::path::{Path, PathBuf};
use std::process::Command;

use shoal_engine::{Error, Fault};
use shoal_io::Folder;
use shoal_io::csv_out::shell_quote;

use crate::args::{InputAndOutput, Many};

/// An option of `sbatch` that takes a value.
struct SbatchOption {
    short: &'static str,
    long: &'static str,
    /// `sbatch` takes any start of a long option that no other shares.
    shortest_spelling: &'static str,
    /// The environment variable that stands for it.
    variable: &'static str,
}

const ARRAY: SbatchOption =
    SbatchOption { short: "-a", long: "--array", shortest_spelling: "--ar", variable: "SBATCH_ARRAY_INX" };
const CLUSTERS: SbatchOption =
    SbatchOption { short: "-M", long: "--clusters", shortest_spelling: "--cluster", variable: "SBATCH_CLUSTERS" };

impl SbatchOption {
    /// The user's options without this one, whether its value is in the same word or in the next.
    fn removed_from(&self, options: Vec<String>) -> Vec<String> {
        let mut kept = Vec::new();
        let mut words = options.into_iter();
        while let Some(word) = words.next() {
            let name = word.split('=').next().unwrap_or_default();
            let is_long = name.starts_with(self.shortest_spelling) && self.long.starts_with(name);

            if word == self.short || is_long && name == word {
                words.next();
            } else if !is_long && !word.starts_with(self.short) {
                kept.push(word);
            }
        }
        kept
    }
}

/// A job in Slurm's queue.
struct Queued {
    id: String,
    /// Given where a site has several.
    cluster: Option<String>,
}

impl Queued {
    /// With `--parsable`, the answer is `ID` or `ID;CLUSTER`. Some sites print a notice before it.
    fn parse(answer: &str) -> Option<Self> {
        answer.lines().rev().find_map(|line| {
            let (id, cluster) = line.trim().split_once(';').unwrap_or((line.trim(), ""));
            let is_id = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
            is_id.then(|| Self { id: id.to_owned(), cluster: (!cluster.is_empty()).then(|| cluster.to_owned()) })
        })
    }

    fn describe(&self) -> String {
        match &self.cluster {
            Some(cluster) => format!("job {} on cluster {cluster}", self.id),
            None => format!("job {}", self.id),
        }
    }
}

/// A batch or a study, on its way to a cluster.
pub struct Submission<'a> {
    pub command: &'a str,
    pub many: &'a Many,
    pub instruction_set: Option<&'a str>,
    pub out: &'a Path,
    pub shards: usize,
}

impl Submission<'_> {
    /// Gives the line that tells the user of the two jobs.
    pub fn submit(&self) -> Result<String, Error> {
        let shards = self.shards;
        self.write_scripts()?;
        let array = self.queue(self.sbatch(&self.many.sbatch).arg("shards.sh"))?;

        let merge = self.queue(self.sbatch_for_merge(&array).arg("merge.sh")).map_err(|error| {
            Error::System(format!(
                "the {shards} shards are submitted as {}, but their merge is not: {error}\n  help: the last shard to \
                 finish gathers the results; once they have all ended, --merge {shards} names any that failed",
                array.describe()
            ))
        })?;
        Ok(format!(
            "Submitted {shards} shards as {}, and their merge as {}. Logs: {}",
            array.describe(),
            merge.describe(),
            self.folder().display()
        ))
    }

    /// Where the scripts and the logs are.
    fn folder(&self) -> PathBuf {
        self.out.join("slurm")
    }

    fn write_scripts(&self) -> Result<(), Error> {
        let shards = self.shards;
        let array_directives = format!("#SBATCH --array=1-{shards}\n#SBATCH --output=shard-%a.log");
        let array = self.script(&array_directives, &format!("--shard=\"$SLURM_ARRAY_TASK_ID/{shards}\""))?;
        let merge = self.script("#SBATCH --output=merge.log", &format!("--merge={shards}"))?;

        let folder = Folder::begin(&self.folder())?;
        folder.write("shards.sh", array.as_bytes())?;
        folder.write("merge.sh", merge.as_bytes())?;
        Ok(folder.commit()?)
    }

    /// A script repeats this very call from this very folder, so that paths in messages are those of a local run.
    /// No text of the user's goes into an `#SBATCH` line, which the shell's quoting would not protect.
    fn script(&self, directives: &str, share_flag: &str) -> Result<String, Error> {
        let InputAndOutput { input, output } = &self.many.files;
        let quote = |path: &Path| shell_quote(&path.to_string_lossy());
        let system = |error: std::io::Error| Error::System(error.to_string());

        let mut words = vec![quote(&std::env::current_exe().map_err(system)?), self.command.to_owned()];
        words.push(format!("--out={}", quote(self.out)));
        words.extend(input.set.iter().map(|assignment| format!("--set={}", shell_quote(assignment))));
        words.extend(input.seed.map(|seed| format!("--seed={seed}")));
        words.extend(self.instruction_set.map(|name| format!("--instruction-set={}", shell_quote(name))));
        words.extend(self.many.time_limit_flag());
        words.extend(output.no_report.then(|| "--no-report".to_owned()));
        words.extend(output.png.then(|| "--png".to_owned()));
        words.extend(output.docx.then(|| "--docx".to_owned()));
        words.push("--threads=\"${SLURM_CPUS_PER_TASK:-1}\"".to_owned());
        words.push(share_flag.to_owned());

        Ok(format!(
            "#!/bin/sh\n#SBATCH --job-name=shoal-{}\n{directives}\ncd {} || exit 1\nexec {} -- {}\n",
            self.command,
            quote(&std::env::current_dir().map_err(system)?),
            words.join(" "),
            quote(&input.config)
        ))
    }

    fn sbatch(&self, options: &[String]) -> Command {
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(self.folder()).arg("--parsable").args(options);
        sbatch
    }

    /// The merge is one job, whatever array the user asked for. It goes to the array's cluster, since a job can wait
    /// only for one on its own.
    fn sbatch_for_merge(&self, array: &Queued) -> Command {
        let mut options = ARRAY.removed_from(self.many.sbatch.clone());
        if let Some(cluster) = &array.cluster {
            options = CLUSTERS.removed_from(options);
            options.push(format!("{}={cluster}", CLUSTERS.long));
        }
        // `afterany`, so that the merge runs and names the missing shard if one dies.
        options.push(format!("--dependency=afterany:{}", array.id));

        let mut sbatch = self.sbatch(&options);
        sbatch.env_remove(ARRAY.variable);
        if array.cluster.is_some() {
            sbatch.env_remove(CLUSTERS.variable);
        }
        sbatch
    }

    fn queue(&self, sbatch: &mut Command) -> Result<Queued, Error> {
        let answer = sbatch.output().map_err(|error| {
            let remedy = format!(
                "run this on a cluster's login node, or leave out --slurm; the scripts are in {}",
                self.folder().display()
            );
            Fault::new("--slurm", format!("sbatch cannot be run: {error}"), remedy)
        })?;

        match Queued::parse(&String::from_utf8_lossy(&answer.stdout)) {
            Some(queued) if answer.status.success() => Ok(queued),
            _ => {
                let reason = String::from_utf8_lossy(&answer.stderr);
                Err(Error::System(format!("sbatch refused the job: {}", reason.trim())))
            }
        }
    }
}
