//! The fuzz targets without a fuzzer: on what they once found, and on their seeds.

use manifest_fuzz::{TARGETS, Target};

#[test]
fn what_the_fuzzer_found_stays_mended() {
    for folder in std::fs::read_dir(xtask::root().join("tests/fuzz/finds")).unwrap() {
        let folder = folder.unwrap();
        let target = Target::named(folder.file_name().to_str().unwrap()).unwrap();
        for find in std::fs::read_dir(folder.path()).unwrap() {
            (target.run)(&std::fs::read(find.unwrap().path()).unwrap());
        }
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
