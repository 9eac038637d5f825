//! From the arguments of a command to the engine's request.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};
use shoal_engine::{Config, Error, Request, Task};

use crate::config::{Frames, anchored};
use crate::value::{Value, bad_argument};

/// Each command that takes a config.
const TASKS: [(&str, Task); 7] = [
    ("run", Task::Run),
    ("fit", Task::Fit),
    ("prior", Task::Prior),
    ("check", Task::Check),
    ("simulate", Task::Simulate),
    ("study", Task::Study),
    ("batch", Task::Batch),
];

/// A request, and what it takes to give its config back.
pub(crate) struct Recipe {
    pub request: Request,
    /// The keys that were given. A comparison has none.
    pub given: Option<Json>,
    pub frames: Frames,
    /// Where the config's paths start.
    pub folder: PathBuf,
}

impl Recipe {
    /// The arguments are the `config` or its path, the `keys` to lay over it, a `seed`, and the command's switches.
    /// Their paths start at `working_folder`.
    pub fn read(command: &str, arguments: &Value, working_folder: &Path) -> Result<Self, Error> {
        let Some(&(_, task)) = TASKS.iter().find(|(name, _)| *name == command) else {
            return Err(Error::System(format!("there is no command `{command}`")));
        };
        let task = if arguments.switch("prior_only")? { Task::PriorOnly } else { task };

        // Paths stay as they were typed where they can, since messages and the report repeat them. Those that are laid
        // over a file cannot: they would start at its folder.
        let is_current = std::env::current_dir().is_ok_and(|current| current == working_folder);
        let start = if is_current { Path::new("") } else { working_folder };
        let base = anchored(arguments.get("config"), start);
        let keys = anchored(arguments.get("keys"), if base.as_text().is_some() { working_folder } else { start });
        let frames = Frames::within(&[&base, &keys]);

        let mut folder = working_folder.to_owned();
        let mut config = match &base {
            Value::Null => Config::from_values(&json!({}))?,
            Value::Table(_) => Config::from_values(&frames.to_json(&base, "")?)?,
            Value::Text(path) => {
                folder.push(path);
                folder.pop();
                Config::from_file(start.join(path))?
            }
            _ => {
                let remedy = "give named values or the path of a TOML file; a data frame goes under `catch` or `index`";
                return Err(bad_argument("config", "this is not a config", remedy).into());
            }
        };
        if !keys.entries().is_empty() {
            config.merge(&frames.to_json(&keys, "")?)?;
        }
        if *arguments.get("seed") != Value::Null {
            config.merge(&json!({ "sampler": { "seed": frames.to_json(arguments.get("seed"), "seed")? } }))?;
        }

        let given = Some(config.to_values());
        let mut request = Request::new(task, config).save_states(arguments.switch("save_states")?);
        for (name, frame) in frames.named() {
            request = request.frame(name, frame.clone());
        }
        Ok(Self { request, given, frames, folder })
    }
}
