//! The engine through its public face, as a binding uses it.

mod folders;
mod frames;
mod many;
mod observations;
mod stopping;
mod support;
