//! `--out .`, alone in its process because it changes the working directory.

use std::path::Path;
use std::{env, fs};

use shoal_io::Folder;

#[test]
fn the_working_directory_takes_results_and_stays_in_place() {
    let home = tempfile::tempdir().unwrap();
    env::set_current_dir(home.path()).unwrap();
    for text in ["1", "2"] {
        let folder = Folder::begin(Path::new(".")).unwrap();
        folder.write("a.csv", text.as_bytes()).unwrap();
        folder.commit().unwrap();
        assert_eq!(fs::read_to_string("a.csv").unwrap(), text);
    }
}
