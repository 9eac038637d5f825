//! Changes to a config from the command line.

use super::document::{Document, NO_VALUE};
use super::node::Node;
use super::schema::definition;
use crate::Fault;

impl Document {
    /// Applies `KEY=VALUE`, as `--set` takes it. A value of `none` removes the key.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Fault> {
        let source = format!("--set {assignment}");
        let Some((key, value)) = assignment.split_once('=') else {
            let remedy = "write `--set KEY=VALUE`, such as `--set sampler.draws=5000`";
            return Err(Fault::new(&source, "there is no `=`", remedy));
        };
        let key = key.trim();
        let node = Node::from_text(value, &source)?;
        if node.text().as_deref() != Some(NO_VALUE) {
            return self.set(key, node);
        }

        // A key that is absent anyway does no harm, but a mistyped one would leave the real one in force.
        let was_there = self.root.remove(key);
        if was_there || definition(key).is_some() {
            Ok(())
        } else {
            Err(node.fault(key, "there is no such key to remove", "check its spelling, and its capitals"))
        }
    }
}
