//! R's values as those of the bridge, and back. `R/values.R` has already made them plain, and their text UTF-8.

// The attribute `savvy` makes public functions for `src/init.c`, which it does not document.
#![allow(missing_docs)]

mod from_r;
mod to_r;

use savvy::{Sexp, savvy};

#[savvy]
struct Call(shoal_bridge::Call);

#[savvy]
impl Call {
    fn start(action: &str, arguments: Sexp) -> savvy::Result<Self> {
        let arguments = from_r::value(arguments)?;
        keep_panics_from_r();
        Ok(Self(shoal_bridge::Call::start(action, arguments)))
    }

    fn wait(&self) -> savvy::Result<Sexp> {
        keep_panics_from_r();
        to_r::value(&self.0.wait())
    }

    fn stop(&self) -> savvy::Result<()> {
        keep_panics_from_r();
        self.0.stop();
        Ok(())
    }
}

/// For the length of each call, savvy sets a hook that prints panics through R. A worker thread must never call R.
fn keep_panics_from_r() {
    drop(std::panic::take_hook());
}
