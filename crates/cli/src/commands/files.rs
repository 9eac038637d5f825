//! The commands that only hand out files: `init`, `import` and `generate`.

use std::path::PathBuf;

use clap::CommandFactory;
use shoal_io::csv_out::shell_quote;
use shoal_io::{Fault, aspic, write_new_files};

use crate::args::{Arguments, Generate, Import, Init};
use crate::examples::EXAMPLES;
use crate::terminal::{self, Terminal};
use crate::{Ending, Failure};

pub fn init(init: &Init, terminal: &Terminal) -> Ending {
    let Some(name) = &init.example else {
        terminal.say("Write an example and its data with `shoal init EXAMPLE [DIR]`.\n");
        EXAMPLES.iter().for_each(|example| {
            terminal.say(format_args!("  {:22}{:10}{}", example.name, example.command, example.summary()))
        });
        return Ok(true);
    };
    let names = EXAMPLES.iter().map(|example| example.name).collect::<Vec<_>>().join(", ");
    let example = EXAMPLES.iter().find(|example| example.name.eq_ignore_ascii_case(name));
    let example =
        example.ok_or_else(|| Fault::new(name, "there is no such example", format!("choose from {names}")))?;
    let folder = init.dir.clone().or(init.out.clone());
    let files: Vec<_> = example.files.iter().map(|&(name, text)| (name.to_owned(), text.as_bytes().to_vec())).collect();
    write_new_files(&folder.clone().unwrap_or(".".into()), &files)?;
    let paths: Vec<String> =
        files.iter().map(|file| folder.clone().unwrap_or_default().join(&file.0).display().to_string()).collect();
    terminal.say(format_args!(
        "Wrote {}.\nNext: shoal {} {}",
        paths.join(", "),
        example.command,
        shell_quote(&paths[0])
    ));
    Ok(true)
}

pub fn import(import: &Import, terminal: &Terminal) -> Ending {
    let imported = aspic::import_file(&import.file)?;
    let folder = import.out.clone().unwrap_or_else(|| PathBuf::from(import.file.file_stem().unwrap_or_default()));
    write_new_files(&folder, &imported.files)?;
    terminal.warn(&imported.not_carried.iter().map(|what| format!("not carried over: {what}")).collect::<Vec<_>>());
    terminal.say(format_args!(
        "Wrote {}.\nNext: shoal fit {}",
        folder.display(),
        shell_quote(&folder.join("config.toml").to_string_lossy())
    ));
    Ok(true)
}

pub fn generate(what: &Generate) -> Ending {
    let mut bytes = Vec::new();
    match what {
        Generate::Completions { shell } => {
            clap_complete::generate(*shell, &mut Arguments::command(), "shoal", &mut bytes)
        }
        Generate::Man => clap_mangen::Man::new(Arguments::command())
            .render(&mut bytes)
            .map_err(|error| Failure::System(error.to_string()))?,
        Generate::Schema => bytes = shoal_io::config::json_schema().into_bytes(),
        Generate::Licences => {
            bytes =
                format!("{}\nThe embedded font:\n\n{}", include_str!("../../../../LICENSE"), shoal_report::FONT_LICENCE)
                    .into_bytes()
        }
    }
    terminal::print(bytes);
    Ok(true)
}
