//! The commands that only hand out what the program carries: `init` and `generate`.

use std::path::Path;

use clap::CommandFactory;
use shoal_engine::{Error, Fault};
use shoal_io::console::{ascii_json, path_word};
use shoal_io::write_new_files;

use crate::args::{Arguments, Generate, Init};
use crate::ending::Ending;
use crate::examples::EXAMPLES;
use crate::terminal::Terminal;

const LICENCE: &str = include_str!("../../../LICENSE");

pub fn init(init: &Init, terminal: &Terminal) -> Result<Ending, Error> {
    let Some(name) = &init.example else {
        terminal.say("Write an example and its data with `shoal init EXAMPLE [DIR]`.\n");
        for example in EXAMPLES {
            terminal.say(format_args!("  {:22}{:10}{}", example.name, example.command, example.summary()));
        }
        return Ok(Ending::Done);
    };
    let Some(example) = EXAMPLES.iter().find(|example| example.name.eq_ignore_ascii_case(name)) else {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
        return Err(Fault::new(name, "there is no such example", format!("choose from {}", names.join(", "))).into());
    };

    let folder = init.dir.as_deref().or(init.out.as_deref());
    let files: Vec<_> = example.files.iter().map(|&(name, text)| (name.to_owned(), text.as_bytes().to_vec())).collect();
    write_new_files(folder.unwrap_or(Path::new(".")), &files)?;

    let shown_folder = folder.unwrap_or(Path::new(""));
    let paths: Vec<String> = files.iter().map(|(name, _)| shown_folder.join(name).display().to_string()).collect();
    terminal.say(format_args!("Wrote {}.", paths.join(", ")));
    terminal.say(format_args!("Next: shoal {} {}", example.command, path_word(Path::new(&paths[0]))));
    Ok(Ending::Done)
}

pub fn generate(what: &Generate, terminal: &Terminal) -> Result<Ending, Error> {
    let mut bytes = Vec::new();
    match what {
        Generate::Completions { shell } => {
            clap_complete::generate(*shell, &mut Arguments::command(), "shoal", &mut bytes);
        }
        Generate::Man => {
            let page = clap_mangen::Man::new(Arguments::command());
            page.render(&mut bytes).map_err(|error| Error::System(error.to_string()))?;
        }
        Generate::Schema => bytes = ascii_json(&shoal_io::config::json_schema()).into_bytes(),
        Generate::Licences => {
            bytes = format!("{LICENCE}\nThe embedded font:\n\n{}", shoal_report::FONT_LICENCE).into_bytes();
        }
    }
    terminal.print(bytes);
    Ok(Ending::Done)
}
