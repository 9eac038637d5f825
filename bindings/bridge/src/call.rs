//! One action on a thread of its own, so that the interpreter's thread stays free to notice Ctrl-C.

use std::any::Any;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use shoal_engine::{Control, Error, Frame, Listener};

use crate::actions;
use crate::value::Value;

/// The longest that the interpreter is kept from looking for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// How long stopped work is given to end. After that it ends in the background.
const GRACE: Duration = Duration::from_millis(500);

/// Work under way.
pub struct Call {
    answer: Mutex<Receiver<Result<Value, Error>>>,
    progress: Arc<Progress>,
    stop_flag: Arc<AtomicBool>,
}

impl Call {
    /// Starts an action, such as `run` or `write`, with a table of its arguments.
    pub fn start(action: &str, arguments: Value) -> Self {
        let progress = Arc::new(Progress::default());
        let stop_flag = Arc::new(AtomicBool::new(false));
        let control = Control::default().listener(progress.clone()).stop_flag(stop_flag.clone());

        let (sender, answer) = channel();
        let action = action.to_owned();
        let work = move || {
            let answer = catch_unwind(AssertUnwindSafe(|| actions::perform(&action, &arguments, control)));
            // Nobody listens after Ctrl-C.
            sender.send(answer.unwrap_or_else(|panic| Err(bug(panic.as_ref())))).ok();
        };
        // If no thread can be had, the sender is dropped, and `wait` says so.
        std::thread::Builder::new().name("shoal".to_owned()).spawn(work).ok();

        Self { answer: Mutex::new(answer), progress, stop_flag }
    }

    /// Waits for a short spell, and gives a table of one entry: the `value`, the `error`, a line of `progress` to be
    /// written over by the next, or a `setback`, which is a line to keep.
    pub fn wait(&self) -> Value {
        if let Some(line) = lock(&self.progress.setbacks).pop_front() {
            return Value::table([("setback", Value::Text(line))]);
        }
        let entry = match lock(&self.answer).recv_timeout(POLL_INTERVAL) {
            Ok(Ok(value)) => ("value", value),
            Ok(Err(error)) => ("error", describe(&error)),
            Err(RecvTimeoutError::Timeout) => ("progress", Value::Text(self.progress.line())),
            Err(RecvTimeoutError::Disconnected) => {
                ("error", describe(&Error::System("cannot start a thread".to_owned())))
            }
        };
        Value::table([entry])
    }

    /// Ends the work, if it has not ended.
    pub fn stop(&self) {
        self.stop_flag.store(true, Ordering::Relaxed);
        lock(&self.answer).recv_timeout(GRACE).ok();
    }
}

/// Nothing that these locks guard can be left half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn bug(panic: &(dyn Any + Send)) -> Error {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
    Error::System(format!("shoal has a bug, which you could help by reporting: {message}"))
}

/// The `kind` picks the class of the condition or the exception.
fn describe(error: &Error) -> Value {
    let (kind, faults) = match error {
        Error::Input(faults) => ("input", faults.0.as_slice()),
        Error::Infeasible(fault) => ("infeasible", std::slice::from_ref(fault)),
        Error::Stopped => ("stopped", &[][..]),
        _ => ("system", &[][..]),
    };
    let faults = Frame::of(faults)
        .text("source", |fault| &fault.file)
        .text("place", |fault| fault.place.clone().unwrap_or_default())
        .text("problem", |fault| &fault.problem)
        .text("remedy", |fault| &fault.remedy)
        .finish();
    Value::table([("kind", kind.into()), ("message", Value::Text(error.to_string())), ("faults", Value::Frame(faults))])
}

/// The workers write here, and the interpreter's thread reads.
#[derive(Default)]
struct Progress {
    stage: Mutex<Stage>,
    setbacks: Mutex<VecDeque<String>>,
}

#[derive(Default)]
struct Stage {
    name: String,
    steps: usize,
    done: usize,
}

impl Progress {
    fn line(&self) -> String {
        let stage = lock(&self.stage);
        match (100 * stage.done).checked_div(stage.steps) {
            Some(percent) => format!("{} {}%", stage.name, percent.min(100)),
            None => stage.name.clone(),
        }
    }
}

impl Listener for Progress {
    fn begin(&self, name: &str, steps: usize) {
        *lock(&self.stage) = Stage { name: name.to_owned(), steps, done: 0 };
    }

    fn advance(&self, steps: usize) {
        lock(&self.stage).done += steps;
    }

    fn fell_short(&self, line: &str) {
        lock(&self.setbacks).push_back(line.to_owned());
    }
}
