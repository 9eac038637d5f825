//! Results go to standard output; progress, warnings and errors to standard error. A closed pipe is no error.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use shoal_sampler::Progress;

/// Control characters in users' text must not reach the terminal.
fn harmless(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', " ")
}

/// Writes to standard output, whatever `--quiet` says.
pub fn print(bytes: impl AsRef<[u8]>) {
    _ = std::io::stdout().write_all(bytes.as_ref());
}

/// The stream drops the colour off a terminal, and when `NO_COLOR` is set.
fn announce(label: &str, colour: u8, message: impl Display) {
    _ = writeln!(anstream::stderr(), "\x1b[1;{colour}m{label}:\x1b[0m {}", harmless(message));
}

pub fn error(message: impl Display) {
    announce("error", 31, message);
}

pub struct Terminal {
    pub quiet: bool,
    bar: ProgressBar,
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, bar: if quiet { ProgressBar::hidden() } else { ProgressBar::new(0) } }
    }

    pub fn say(&self, text: impl Display) {
        self.bar.finish_and_clear();
        if !self.quiet {
            print(harmless(text) + "\n");
        }
    }

    pub fn warn(&self, warnings: &[String]) {
        self.bar.suspend(|| warnings.iter().for_each(|warning| announce("warning", 33, warning)));
    }

    /// The first column is set to the left, and the others to the right.
    pub fn table(&self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let rows: Vec<Vec<String>> =
            std::iter::once(header.iter().map(|&name| name.to_owned()).collect()).chain(rows).collect();
        let widths: Vec<usize> = (0..header.len())
            .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(80))
            .collect();
        for row in &rows {
            let cell = |(column, (text, &width)): (usize, (&String, &usize))| {
                if column == 0 { format!("{text:width$}") } else { format!("{text:>width$}") }
            };
            self.say(format_args!(
                "  {}",
                row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end()
            ));
        }
        self.say("");
    }
}

impl Progress for Terminal {
    fn begin(&self, stage: &str, steps: usize) {
        if !self.bar.is_hidden() {
            let template = if steps == 0 { "{spinner} {msg}" } else { "{spinner} {msg} [{bar:30}] {pos}/{len}" };
            self.bar.set_style(
                ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()).progress_chars("=> "),
            );
            self.bar.reset();
            self.bar.set_length(steps as u64);
            self.bar.set_message(stage.to_owned());
            self.bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    fn advance(&self, steps: usize) {
        self.bar.inc(steps as u64);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
