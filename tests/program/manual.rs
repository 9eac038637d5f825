//! The README and the manual, against the program.

use std::process::Command;

use crate::support::{Desk, SHOAL, is_skipped_under_emulator, repository};

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    docs.chain([repository().join("README.md")]).map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Pastes each page's blocks into one empty folder, in order. A `toml` or `csv` block that follows a line ending in a
/// file name and a colon becomes that file. Blocks marked `shell` build the program or need a cluster, and are left.
/// So are those marked `R` or `py`, which need the packages: `.ci/bindings` runs them.
#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn every_documented_command_works() {
    if is_skipped_under_emulator("the commands start the program without it") {
        return;
    }
    let path =
        format!("{}:{}", std::path::Path::new(SHOAL).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut ran = 0;
    for page in pages() {
        let (desk, parts) = (Desk::with(&[]), page.split("```").collect::<Vec<_>>());
        // Only the README's first command is run from a clone.
        #[cfg(unix)]
        if page.contains("cargo run --release -- run") {
            std::os::unix::fs::symlink(repository().join("configs"), desk.path("configs")).unwrap();
        }
        for pair in parts.chunks_exact(2) {
            let (language, text) = pair[1].split_once('\n').unwrap();
            let file = pair[0].trim_end().strip_suffix("`:").and_then(|before| before.rsplit('`').next());
            let program = match (language, file) {
                ("toml" | "csv", Some(file)) => (desk.write(file, text), None).1,
                ("sh", _) => Some(("sh".to_owned(), "-ec")),
                ("python", _) => std::env::var("SHOAL_TEST_PYTHON").ok().map(|python| (python, "-c")),
                ("r", _) => {
                    Command::new("Rscript").arg("--version").output().ok().map(|_| ("Rscript".to_owned(), "-e"))
                }
                _ => None,
            };
            if let Some((program, flag)) = program {
                let script = text.replace("cargo run --release --", "shoal");
                let ended = Command::new(program)
                    .args([flag, &script])
                    .env("PATH", &path)
                    .current_dir(desk.path(""))
                    .output()
                    .unwrap();
                assert!(ended.status.success(), "{text}\n{}", String::from_utf8_lossy(&ended.stderr));
                ran += 1;
            }
        }
    }
    assert!(ran > 10);
}

/// Windows PowerShell 5.1 has no `\` at the end of a line, no `&&`, and no `<`. It strips double quotes within single
/// ones, which does no harm unless they held a space.
#[test]
fn the_documented_commands_use_nothing_that_powershell_lacks() {
    let mut seen = 0;
    for page in pages() {
        let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines) {
            assert!(!["\\", "&&", "||", "<", "$", "`", "~"].iter().any(|sign| line.contains(sign)), "{line}");

            let single_quoted = line.split('\'').skip(1).step_by(2);
            let mut doubly_quoted = single_quoted.flat_map(|text| text.split('"').skip(1).step_by(2));
            assert!(doubly_quoted.all(|text| !text.contains(' ')), "{line}");
            seen += 1;
        }
    }
    assert!(seen > 10);
}

#[test]
fn the_config_reference_has_every_key_as_the_schema_words_it() {
    fn visit(schema: &serde_json::Value, page: &str) {
        for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
            assert!(page.contains(&format!("| `{key}` | {}", inner["description"].as_str().unwrap())), "{key}");
            [inner, &inner["anyOf"][0]].into_iter().for_each(|inner| visit(inner, page));
        }
    }
    let schema: serde_json::Value = serde_json::from_str(&Desk::with(&[]).shoal(&["generate", "schema"]).said).unwrap();
    assert!(schema["properties"]["priors"]["properties"]["K"].is_object());
    visit(&schema, &std::fs::read_to_string(repository().join("docs/config.md")).unwrap());
}
