//! A scratch folder in which the program runs, and ways to read what it wrote.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

pub const SHOAL: &str = env!("CARGO_BIN_EXE_shoal");

/// With its drive, which a path that was compiled in for Wine lacks.
pub fn repository() -> &'static Path {
    static ROOT: LazyLock<PathBuf> = LazyLock::new(|| std::path::absolute(env!("CARGO_MANIFEST_DIR")).unwrap());
    &ROOT
}

/// The words of the emulator, such as QEMU, through which cargo runs these tests on Linux. The program needs it too.
fn emulator() -> Vec<String> {
    let variable = format!("CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_RUNNER", std::env::consts::ARCH.to_uppercase());
    let line = std::env::var(variable).ok().filter(|_| cfg!(target_os = "linux")).unwrap_or_default();
    line.split_whitespace().map(str::to_owned).collect()
}

/// Whether a test must be skipped because of an emulator. It then says why.
pub fn is_skipped_under_emulator(reason: &str) -> bool {
    let is_emulated = !emulator().is_empty();
    if is_emulated {
        eprintln!("skipped under an emulator: {reason}");
    }
    is_emulated
}

/// The words that start the program.
fn program() -> Vec<String> {
    let mut words = emulator();
    words.push(std::path::absolute(SHOAL).unwrap().display().to_string());
    words
}

pub type Row = HashMap<String, String>;

pub struct Desk(tempfile::TempDir);

pub struct Ended {
    pub status: i32,
    /// Standard output, then standard error without its progress, which depends on the speed of the machine.
    pub said: String,
}

impl Ended {
    pub fn of(output: Output) -> Self {
        let mut said = String::from_utf8(output.stdout).unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        said.extend(errors.split_inclusive('\n').filter(|line| !line.starts_with("progress: ")));
        Self { status: output.status.code().unwrap(), said }
    }

    #[track_caller]
    pub fn expect(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}", self.said);
        words.iter().for_each(|word| assert!(self.said.contains(word), "no `{word}` in:\n{}", self.said));
        self
    }
}

impl Desk {
    /// A folder that holds the given examples.
    pub fn with(examples: &[&str]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        examples.iter().for_each(|example| _ = desk.shoal(&["init", example]).expect(0, &[]));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let program = program();
        let mut command = Command::new(&program[0]);
        command.args(&program[1..]).args(arguments).current_dir(self.0.path());
        command
    }

    pub fn shoal(&self, arguments: &[&str]) -> Ended {
        Ended::of(self.command(arguments).output().unwrap())
    }

    /// Runs a line of a Unix shell, in which `"$@"` is the program.
    pub fn shell(&self, line: &str) -> Ended {
        let mut shell = Command::new("sh");
        Ended::of(shell.args(["-c", line, "sh"]).args(program()).current_dir(self.0.path()).output().unwrap())
    }

    /// A Unix `PATH` on which the desk's own scripts come first.
    pub fn search_path(&self) -> String {
        format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap())
    }

    /// Writes a script that a Unix system can run.
    pub fn write_script(&self, name: &str, lines: &str) {
        self.write(name, format!("#!/bin/sh\n{lines}"));
        self.shell(&format!("chmod +x {name}")).expect(0, &[]);
    }

    /// Runs a line such as `run halibut` into the folder `out`, with no report and with some keys set.
    pub fn go(&self, line: &str, out: &str, sets: &[&str]) -> Ended {
        let mut words: Vec<String> = line.split(' ').map(str::to_owned).collect();
        words[1] += ".toml";
        let sets = sets.iter().flat_map(|set| ["--set", set]);
        self.shoal(
            &words.iter().map(String::as_str).chain(["--out", out, "--no-report"]).chain(sets).collect::<Vec<_>>(),
        )
    }

    #[track_caller]
    pub fn done(&self, line: &str, out: &str, sets: &[&str]) -> Ended {
        self.go(line, out, sets).expect(0, &[])
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes `stocks.toml`, a batch of fits in which each of the stocks is the halibut.
    pub fn write_stocks(&self, stocks: &[&str]) {
        let table = self.read("data/halibut.csv");
        let mut long = "stock,year,catch,cpue\n".to_owned();
        for stock in stocks {
            long.extend(table.lines().skip(1).map(|row| format!("{stock},{row}\n")));
        }
        self.write("stocks.csv", long);
        let config = self.read("halibut-fox.toml").replace("data/halibut.csv", "stocks.csv");
        self.write("stocks.toml", config + "[batch]\ncommand = \"fit\"\nby = \"stock\"\n");
    }

    /// Rewrites the halibut table: each row's year, catch and index give its new cells, or `None` to drop it.
    pub fn edit_halibut(&self, edit: impl Fn(i32, &str, &str) -> Option<String>) {
        let table = std::fs::read_to_string(repository().join("configs/data/halibut.csv")).unwrap();
        let rows = table.lines().skip(1).filter_map(|line| {
            let cells: Vec<&str> = line.split(',').collect();
            edit(cells[0].parse().unwrap(), cells[1], cells[2])
        });
        self.write("data/halibut.csv", format!("year,catch,cpue\n{}\n", rows.collect::<Vec<_>>().join("\n")));
    }

    #[track_caller]
    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// A cell of the first row that starts with the given cells.
    #[track_caller]
    pub fn text(&self, name: &str, start: &str, column: &str) -> String {
        let at = self.read(name).lines().skip(1).position(|line| line.starts_with(&format!("{start},")));
        self.rows(name)[at.unwrap_or_else(|| panic!("no row `{start}` in {name}"))][column].clone()
    }

    #[track_caller]
    pub fn number(&self, name: &str, start: &str, column: &str) -> f64 {
        self.text(name, start, column).parse().unwrap()
    }

    #[track_caller]
    pub fn median(&self, out: &str, variable: &str) -> f64 {
        self.number(&format!("{out}/summary.csv"), variable, "q50")
    }

    #[track_caller]
    pub fn estimate(&self, out: &str, variable: &str, column: &str) -> f64 {
        self.number(&format!("{out}/estimates.csv"), variable, column)
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not within {relative} of {expected}");
}
