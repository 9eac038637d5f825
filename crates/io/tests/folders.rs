//! Run folders: whole or absent, and never at the cost of a user's file.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::symlink;
#[cfg(windows)]
use std::os::windows::fs::symlink_dir as symlink;
use std::path::Path;

use shoal_io::{Folder, FolderError, write_atomically, write_new_files};
use tempfile::tempdir;

fn run(target: &Path, files: &[&str], text: &str) -> Result<(), FolderError> {
    let folder = Folder::begin(target)?;
    files.iter().try_for_each(|file| folder.write(file, text.as_bytes()))?;
    folder.commit()
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = entries.filter(|name| name != ".shoal-manifest.json").collect();
    names.sort();
    names
}

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

#[test]
fn a_run_replaces_the_last_one_and_keeps_the_users_files() {
    let home = tempdir().unwrap();
    let target = home.path().join("outputs/run");
    run(&target, &["a.csv", "b.csv"], "1").unwrap();
    run(&target, &["a.csv", "plots/x.svg", "jobs/1/c.csv"], "2").unwrap();
    assert_eq!(names(&target), ["a.csv", "jobs", "plots"]);
    fs::write(target.join("plots/mine.txt"), "mine").unwrap();
    run(&target, &["a.csv"], "3").unwrap();
    assert_eq!(names(&target), ["a.csv", "plots"]);
    assert_eq!(names(&target.join("plots")), ["mine.txt"]);
    assert_eq!(text(target.join("a.csv")), "3");
    assert_eq!(names(&home.path().join("outputs")), ["run"]);
}

#[test]
fn a_users_file_is_never_overwritten() {
    let home = tempdir().unwrap();
    let target = home.path().join("run");
    write_atomically(&target.join("a.csv"), b"mine").unwrap();
    for (folder, file) in [(&target, "a.csv"), (&target, "a.csv/b"), (&target, "../b"), (&target.join("a.csv"), "b")] {
        assert!(matches!(run(folder, &["new.csv", file], "1"), Err(FolderError::Refused(_))), "{file}");
    }
    assert_eq!((names(&target), text(target.join("a.csv"))), (vec!["a.csv".to_owned()], "mine".to_owned()));
}

#[test]
fn an_abandoned_or_failed_run_leaves_the_last_one_whole() {
    let home = tempdir().unwrap();
    let target = home.path().join("run");
    run(&target, &["a.csv"], "1").unwrap();
    Folder::begin(&target).unwrap().write("a.csv", b"2").unwrap();
    let failed = Folder::begin(&target).unwrap();
    failed.write("a.csv", b"3").unwrap();
    assert!(failed.write("a.csv/b", b"3").is_err() && failed.commit().is_err());
    assert_eq!((names(home.path()), text(target.join("a.csv"))), (vec!["run".to_owned()], "1".to_owned()));
}

#[test]
fn simultaneous_runs_do_not_mix() {
    let home = tempdir().unwrap();
    let target = &home.path().join("run");
    std::thread::scope(|scope| {
        for name in ["1", "2", "3", "4"] {
            scope.spawn(move || run(target, &["a.csv", name], name).unwrap());
        }
    });
    assert_eq!(names(target), [text(target.join("a.csv")).as_str(), "a.csv"]);
}

#[test]
#[cfg_attr(windows, ignore = "only administrators may make links on Windows")]
fn a_linked_folder_stays_a_link_and_files_have_normal_modes() {
    let home = tempdir().unwrap();
    let [real, link, plain, atomic] = ["real", "link", "plain", "atomic"].map(|name| home.path().join(name));
    fs::create_dir(&real).unwrap();
    symlink(&real, &link).unwrap();
    run(&link, &["a.csv"], "1").unwrap();
    run(&link.join("."), &["a.csv"], "2").unwrap();
    assert!(link.is_symlink() && text(real.join("a.csv")) == "2");
    fs::write(&plain, "").unwrap();
    write_atomically(&atomic, b"").unwrap();
    assert_eq!(fs::metadata(atomic).unwrap().permissions(), fs::metadata(plain).unwrap().permissions());
}

#[test]
fn new_files_are_written_all_or_none() {
    let home = tempdir().unwrap();
    let file = |name: &str, text: &str| (name.to_owned(), text.as_bytes().to_vec());
    write_new_files(home.path(), &[file("a", "1")]).unwrap();
    write_new_files(home.path(), &[file("a", "1"), file("data/b", "1")]).unwrap();
    assert!(matches!(write_new_files(home.path(), &[file("c", "1"), file("a", "2")]), Err(FolderError::Refused(_))));
    assert_eq!(names(home.path()), ["a", "data"]);
}
