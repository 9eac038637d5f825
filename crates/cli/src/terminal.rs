//! Results go to standard output; progress, warnings and errors to standard error.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use shoal_engine::{Error, Listener, Outcome};
use shoal_io::console::ascii_signs;

/// The terminal's codes for the colours.
const RED: u8 = 31;
const YELLOW: u8 = 33;
const CYAN: u8 = 36;

/// The fonts of the Windows console lack the usual dots. The last frame is that of finished work.
const SPINNER_FRAMES: &str = r"-\|/ ";
const SPINNER_TICK: Duration = Duration::from_millis(100);

pub struct Terminal {
    is_quiet: bool,
    bar: ProgressBar,
    /// Warnings about the input are given before the work, and the outcome repeats them.
    given_warnings: Mutex<HashSet<String>>,
    /// The first failure to write to standard output.
    failure: OnceLock<io::Error>,
}

impl Terminal {
    pub fn new(is_quiet: bool) -> Self {
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(0) };
        Self { is_quiet, bar, given_warnings: Mutex::default(), failure: OnceLock::new() }
    }

    /// Writes to standard output, whatever `--quiet` says.
    pub fn print(&self, bytes: impl AsRef<[u8]>) {
        self.bar.finish_and_clear();
        let mut output = io::stdout().lock();
        let written = output.write_all(bytes.as_ref()).and_then(|()| output.flush());

        // A reader such as `head` closes the pipe once it has all that it wants.
        if let Err(error) = written
            && error.kind() != ErrorKind::BrokenPipe
        {
            _ = self.failure.set(error);
        }
    }

    /// Prints one line, unless the terminal is quiet.
    pub fn say(&self, text: impl Display) {
        if !self.is_quiet {
            self.print(fit_for(&io::stdout(), text) + "\n");
        }
    }

    /// Prints an outcome's main findings, unless the terminal is quiet.
    pub fn show(&self, outcome: &Outcome) {
        if !self.is_quiet {
            self.print(fit_for(&io::stdout(), outcome));
        }
    }

    /// Gives each warning that has not been given yet.
    pub fn warn(&self, warnings: &[String]) {
        let mut given = self.given_warnings.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in warnings {
            if given.insert(warning.clone()) {
                self.bar.suspend(|| announce("warning", YELLOW, warning));
            }
        }
    }

    pub fn error(&self, error: &Error) {
        self.bar.finish_and_clear();
        announce("error", RED, error);
    }

    /// Fails if anything that was printed has been lost, as it is when the output goes to a file on a full disk.
    pub fn finish(&self) -> Result<(), Error> {
        self.bar.finish_and_clear();
        match self.failure.get() {
            Some(error) => Err(Error::System(format!("cannot write to standard output: {error}"))),
            None => Ok(()),
        }
    }
}

impl Listener for Terminal {
    fn has_read(&self, taken: &str, warnings: &[String]) {
        if !taken.is_empty() {
            self.say(format_args!("Taken: {taken}"));
        }
        self.warn(warnings);
    }

    fn begin(&self, stage: &str, steps: usize) {
        if self.bar.is_hidden() {
            return;
        }
        let template = if steps == 0 { "{spinner} {msg}" } else { "{spinner} {msg} [{bar:30}] {pos}/{len}" };
        let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
        self.bar.set_style(style.tick_chars(SPINNER_FRAMES).progress_chars("=> "));
        self.bar.reset();
        self.bar.set_length(steps as u64);
        self.bar.set_message(stage.to_owned());
        self.bar.enable_steady_tick(SPINNER_TICK);
    }

    fn advance(&self, steps: usize) {
        self.bar.inc(steps as u64);
    }

    fn fell_short(&self, line: &str) {
        if !self.is_quiet {
            self.bar.suspend(|| announce("progress", CYAN, line));
        }
    }

    fn is_still_at(&self, line: &str) {
        // On a terminal, the bar says as much.
        if !self.is_quiet && self.bar.is_hidden() {
            announce("progress", CYAN, line);
        }
    }
}

fn fit_for(stream: &impl IsTerminal, text: impl Display) -> String {
    // Control characters in users' text must not reach the terminal.
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', " ");

    let may_be_read_in_a_code_page = cfg!(windows) && !stream.is_terminal();
    if may_be_read_in_a_code_page { ascii_signs(&text) } else { text }
}

/// The stream drops the colour off a terminal, and when `NO_COLOR` is set.
fn announce(label: &str, colour: u8, message: impl Display) {
    _ = writeln!(anstream::stderr(), "\x1b[1;{colour}m{label}:\x1b[0m {}", fit_for(&io::stderr(), message));
}
