//! The fuzz targets without a fuzzer: on what they once found, and on their seeds.

use std::path::PathBuf;

use manifest_fuzz::{TARGETS, Target};

/// Each input in a `TARGET` folder below `folder`, with that target.
fn inputs_in(folder: &str) -> Vec<(&'static Target, PathBuf)> {
    let entries = |path: PathBuf| std::fs::read_dir(path).into_iter().flatten().flatten();
    let mut inputs = Vec::new();
    for folder in entries(xtask::root().join(folder)) {
        let target = TARGETS.iter().find(|target| folder.file_name() == target.name);
        inputs.extend(entries(folder.path()).filter_map(|input| Some((target?, input.path()))));
    }
    assert!(!inputs.is_empty(), "{folder}");
    inputs
}

#[test]
fn what_the_fuzzer_found_stays_mended() {
    for (target, path) in inputs_in("tests/fuzz/finds") {
        (target.run)(&std::fs::read(path).unwrap());
    }
}

/// In each of these, a reading has several guesses that depend on each other. Once the first is taken
/// alone, the search finds another reading, so law 5 of mending does not hold.
#[test]
fn what_is_not_mended_yet_is_known() {
    for (target, path) in inputs_in("tests/fuzz/known") {
        let input = std::fs::read(&path).unwrap();
        let outcome = std::panic::catch_unwind(|| (target.run)(&input));
        assert!(outcome.is_err(), "{} passes now, so move it to `finds`", path.display());
    }
}

#[test]
fn each_target_has_seeds_and_passes_them() {
    let cases = xtask::cases::in_memory().unwrap();
    for target in &TARGETS {
        let mut seeds = cases.iter().flat_map(target.seeds).peekable();
        assert!(seeds.peek().is_some(), "{}", target.name);
        // Other tests run the cases through the rest.
        let most = if target.name == "fixes" { usize::MAX } else { 10 };
        seeds.take(most).for_each(|seed| (target.run)(&seed));
    }
}
