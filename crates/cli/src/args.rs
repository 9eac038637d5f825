//! The commands and their flags.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand, value_parser};
use shoal_engine::{Config, Error, Fault, Faults, Report};
use shoal_lanes::InstructionSet;

/// Bayesian fish stock assessment: an exact posterior, plots and a report from one TOML file.
#[derive(Parser)]
#[command(
    name = "shoal",
    version,
    after_help = "Start with `shoal init halibut`, then `shoal run halibut.toml`.\n\nExit status: 0 done; 2 bad input; 3 finished, but not converged or not identified; 1 anything else."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use [default: all cores]. Results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print only warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Vector instructions: avx512, avx2, neon or scalar [default: the fastest that this CPU has]
    #[arg(long, global = true, value_name = "NAME")]
    pub instruction_set: Option<String>,
}

impl Arguments {
    pub fn pin_instruction_set(&self) -> Result<(), Fault> {
        let Some(name) = &self.instruction_set else { return Ok(()) };
        let available = InstructionSet::available();
        let Some(set) = available.iter().find(|set| set.name() == name) else {
            let names: Vec<&str> = available.iter().map(|set| set.name()).collect();
            let remedy = format!("choose from {}", names.join(", "));
            return Err(Fault::new("--instruction-set", "this CPU does not have it", remedy));
        };
        set.pin();
        Ok(())
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Sample the posterior; then run [diagnostics] and [projection] if the config has them
    Run(Run),
    /// Find point estimates, with standard errors and intervals
    Fit(InputAndOutput),
    /// Build a joint prior on r and m from life history
    Prior(InputAndOutput),
    /// Read a config and its data, and say what was understood
    Check(Check),
    /// Write a commented example with its data, or list the examples
    Init(Init),
    /// Turn an ASPIC input file, or CMSY's two files, into a config and its data
    Import(Import),
    /// Make catch, effort and index data from an operating model
    Simulate(InputAndOutput),
    /// Simulate and refit many times: bias, coverage and calibration
    Study(Many),
    /// Assess many stocks, or a grid of scenarios
    Batch(Many),
    /// Set finished runs and fits side by side, and pool the runs as an ensemble
    Compare(Compare),
    /// Print shell completions, the man page, the config schema or the licences
    #[command(subcommand)]
    Generate(Generate),
}

impl Command {
    pub fn time_limit(&self) -> Option<Duration> {
        match self {
            Self::Run(run) => run.time_limit,
            Self::Study(many) | Self::Batch(many) => many.time_limit,
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct Input {
    /// The TOML config
    pub config: PathBuf,
    /// Change one key, such as sampler.draws=5000, or remove it with KEY=none. May be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The seed [default: sampler.seed, or 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

impl Input {
    /// The config, with the changes that the flags make. Every flag that is at fault is reported.
    pub fn config(&self) -> Result<Config, Error> {
        let mut config = Config::from_file(&self.config)?;
        let seed = self.seed.map(|seed| format!("sampler.seed={seed}"));

        let mut faults = Vec::new();
        for assignment in self.set.iter().chain(&seed) {
            match config.set(assignment) {
                Err(Error::Input(Faults(own))) => faults.extend(own),
                other => other?,
            }
        }
        if faults.is_empty() { Ok(config) } else { Err(Faults(faults).into()) }
    }

    /// The config's file name without its ending.
    pub fn stem(&self) -> String {
        self.config.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

#[derive(Args)]
pub struct Output {
    /// The folder to write [default: under outputs/, or priors/ for a prior]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Write tables only: no plots and no HTML
    #[arg(long)]
    pub no_report: bool,
    /// Write each plot as PNG as well as SVG
    #[arg(long, conflicts_with = "no_report")]
    pub png: bool,
    /// Write the report as a Word file as well
    #[arg(long, conflicts_with = "no_report")]
    pub docx: bool,
}

impl Output {
    /// The folder to write, which by default is `parent/name`.
    pub fn folder(&self, parent: &str, name: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| Path::new(parent).join(name))
    }

    pub fn report(&self) -> Report {
        if self.no_report { Report::NONE } else { Report::HTML.png(self.png).docx(self.docx) }
    }
}

#[derive(Args)]
pub struct InputAndOutput {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub files: InputAndOutput,
    /// Draw from the prior alone, with no data and no dynamics
    #[arg(long)]
    pub prior_only: bool,
    /// Write every draw's biomass path to states.csv
    #[arg(long, conflicts_with = "prior_only")]
    pub save_states: bool,
    /// Stop sampling after so long, and write what there is, marked as not converged
    #[arg(long, value_name = "SECONDS", value_parser = time_limit, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

fn time_limit(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        // More seconds than a clock can count are as good as no limit.
        Ok(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("write a number of seconds above 0, such as 600"),
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Init {
    /// The example's name
    pub example: Option<String>,
    /// The folder to write into [default: the current one]
    pub dir: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "dir")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Import {
    /// An ASPIC 5 or ASPIC 7 input file, or CMSY's catch file
    pub file: PathBuf,
    /// CMSY's ID file
    pub id_file: Option<PathBuf>,
    /// The folder to write [default: the file's stem]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Many {
    #[command(flatten)]
    pub files: InputAndOutput,
    /// Do only every N-th job, starting with the I-th
    #[arg(long, value_name = "I/N", value_parser = Shard::parse, group = "cluster")]
    pub shard: Option<Shard>,
    /// Do no jobs, and gather the results of N shards
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1", value_parser = value_parser!(u16).range(1..), group = "cluster")]
    pub merge: Option<u16>,
    /// Submit N shards to Slurm as a job array, and a step that merges them
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "16", value_parser = value_parser!(u16).range(1..=1000), group = "cluster")]
    pub slurm: Option<u16>,
    /// An option for sbatch, such as --sbatch=--time=30. May be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
    /// Stop each job after so long, and mark it as not converged. A call with more time does it again
    #[arg(long, value_name = "SECONDS", value_parser = time_limit, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
}

impl Many {
    /// The flag that gives another call the same time limit.
    pub fn time_limit_flag(&self) -> Option<String> {
        self.time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64()))
    }
}

/// One of several calls that share the jobs of a batch or a study.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    /// From 1 to `count`.
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// Jobs are dealt out in turn, so that each shard gets its share of the slow ones. They are numbered from 0.
    pub fn of_job(job: usize, count: usize) -> Self {
        Self { number: job % count + 1, count }
    }

    fn parse(text: &str) -> Result<Self, &'static str> {
        let (number, count) = text.split_once('/').unwrap_or_default();
        match (number.parse(), count.parse()) {
            (Ok(number), Ok(count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/N with I from 1 to N, such as 2/8"),
        }
    }
}

#[derive(Args)]
pub struct Compare {
    /// Folders that `run`, `fit` or `batch` wrote
    #[arg(required = true, value_name = "RUN_DIR")]
    pub runs: Vec<PathBuf>,
    /// Each run's weight in the pool, such as 2,1,1 [default: equal]
    #[arg(long, value_delimiter = ',', value_name = "W,W,...")]
    pub weights: Vec<f64>,
    /// The seed of the pooled projection [default: that of the first run]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Subcommand)]
pub enum Generate {
    /// Completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// The man page
    Man,
    /// The JSON schema of configs, for editors
    Schema,
    /// The licences of shoal and of its embedded font
    Licences,
}
