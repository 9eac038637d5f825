//! Too little memory, a full disk, and a cluster that answers in its own way.

use std::fs;

use crate::support::{Desk, Ended, is_skipped_under_emulator};

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces `ulimit -v`")]
fn draws_that_would_not_fit_in_memory_are_refused_before_any_is_made() {
    if is_skipped_under_emulator("its own memory would count against the limit") {
        return;
    }
    let desk = Desk::with(&["halibut", "halibut-grid", "calibration"]);
    for line in ["run halibut.toml", "batch halibut-grid.toml", "study calibration.toml"] {
        let line = format!("ulimit -v 1500000; exec \"$@\" {line} --threads 2 --set sampler.draws=400000 --out out");
        desk.shell(&line).expect(2, &["sampler.draws", "of memory", "at most"]);
        assert!(!desk.path("out").exists());
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux has /dev/full")]
fn output_that_a_full_disk_loses_is_a_failure() {
    let desk = Desk::with(&["halibut"]);
    for line in ["generate schema", "generate man", "check halibut.toml --json", "check halibut.toml", "init"] {
        desk.shell(&format!("exec \"$@\" {line} > /dev/full")).expect(1, &["cannot write to standard output"]);
    }
}

/// Submits a batch to a stand-in for `sbatch`, which notes each call and then does `answer`. Gives the calls too.
fn submit(desk: &Desk, answer: &str, flags: &[&str]) -> (Ended, Vec<String>) {
    let calls = desk.path("calls");
    _ = fs::remove_file(&calls);
    desk.write_script("sbatch", &format!("echo \"[$SBATCH_ARRAY_INX] $*\" >> '{}'\n{answer}\n", calls.display()));

    let mut command = desk.command(&["batch", "halibut-grid.toml", "--out=out", "--slurm=3"]);
    command.args(flags).env("PATH", desk.search_path()).env("SBATCH_ARRAY_INX", "1-3");
    let ended = Ended::of(command.output().unwrap());
    (ended, desk.read("calls").lines().map(str::to_owned).collect())
}

#[test]
#[cfg_attr(windows, ignore = "Slurm and its stand-in need a Unix shell")]
fn the_merge_goes_to_the_cluster_that_took_the_array() {
    let desk = Desk::with(&["halibut-grid"]);
    let (ended, calls) =
        submit(&desk, "echo 'Welcome'; echo '41;west'", &["--sbatch=-Meast,west", "--sbatch=--time=5"]);

    ended.expect(0, &["job 41 on cluster west"]);
    assert_eq!(calls[0], "[1-3] --parsable -Meast,west --time=5 shards.sh");
    assert_eq!(calls[1], "[] --parsable --time=5 --clusters=west --dependency=afterany:41 merge.sh");
}

#[test]
#[cfg_attr(windows, ignore = "Slurm and its stand-in need a Unix shell")]
fn the_users_array_never_reaches_the_merge() {
    let desk = Desk::with(&["halibut-grid"]);
    for spelling in ["--array=1-3%2", "--array 1-3%2", "--arr=1-3%2", "-a 1-3%2", "-a1-3%2"] {
        let words = spelling.split(' ').chain(["--account=fish"]);
        let flags: Vec<String> = words.map(|word| format!("--sbatch={word}")).collect();
        let (_, calls) = submit(&desk, "echo 41", &flags.iter().map(String::as_str).collect::<Vec<_>>());

        assert!(calls[0].contains(spelling));
        assert_eq!(calls[1], "[] --parsable --account=fish --dependency=afterany:41 merge.sh");
    }
}

#[test]
#[cfg_attr(windows, ignore = "Slurm and its stand-in need a Unix shell")]
fn a_refused_merge_leaves_the_user_the_arrays_id() {
    let desk = Desk::with(&["halibut-grid"]);
    let answer = "case \"$*\" in *merge.sh) echo 'too many jobs' >&2; exit 1;; esac; echo 41";
    let (ended, _) = submit(&desk, answer, &["--quiet"]);
    ended.expect(1, &["job 41", "too many jobs", "--merge 3"]);
}

#[test]
#[cfg_attr(windows, ignore = "Slurm and its stand-in need a Unix shell")]
fn the_instruction_set_and_the_time_limit_reach_the_shards_and_the_merge() {
    let desk = Desk::with(&["halibut-grid"]);
    submit(&desk, "echo 41", &["--instruction-set=scalar", "--time-limit", "90.5"]);
    for script in ["out/slurm/shards.sh", "out/slurm/merge.sh"] {
        assert!(desk.read(script).contains(" --instruction-set=scalar --time-limit=90.5 "));
    }
}
