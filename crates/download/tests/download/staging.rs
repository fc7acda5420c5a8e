//! Writing what an install would give.

use std::io::{ErrorKind, empty};

use manifest_download::Staging;
use tempfile::tempdir;

#[test]
fn a_folder_with_anything_in_it_is_refused() {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join(".keep"), "").unwrap();
    assert_eq!(Staging::new(folder.path()).unwrap_err().kind(), ErrorKind::DirectoryNotEmpty);
}

#[test]
fn an_unfinished_staging_leaves_nothing() {
    let home = tempdir().unwrap();
    let mut staging = Staging::new(&home.path().join("out")).unwrap();
    staging.add_file("a/b", &mut empty(), false).unwrap();
    let absolute = home.path().join("c");
    for name in ["../c", "a/../../c", absolute.to_str().unwrap(), "."] {
        assert!(staging.add_file(name, &mut empty(), false).is_err(), "{name}");
    }
    drop(staging);
    assert_eq!(std::fs::read_dir(home.path()).unwrap().count(), 0);
}

#[cfg(windows)]
#[test]
fn names_that_windows_would_misread_are_refused_and_long_ones_are_not() {
    let home = tempdir().unwrap();
    let mut staging = Staging::new(home.path()).unwrap();
    for name in ["NUL", "src/aux.c", "Com1 .tar.gz", "con/a", "ab:c", "a.", "a /b", "a?"] {
        let why = staging.add_file(name, &mut empty(), false).unwrap_err().to_string();
        assert!(why.ends_with("is a name that Windows does not allow"), "{why}");
    }
    let names = ["null", "com10", "a.aux", &format!("{}a", "a-long-name/".repeat(30))];
    names.iter().for_each(|name| staging.add_file(name, &mut empty(), false).unwrap());
    staging.finish().unwrap();
    assert!(names.iter().all(|name| home.path().join(name).is_file()));
}

#[cfg(unix)]
#[test]
fn links_are_kept_only_if_they_stay_inside() {
    let home = tempdir().unwrap();
    let out = home.path().join("out");
    let mut staging = Staging::new(&out).unwrap();
    for (path, target) in [
        ("bin/tool", "../lib/tool"),
        ("here", "."),
        ("absolute", home.path().to_str().unwrap()),
        ("absolute/behind", "x"),
        ("loop", "loop"),
        ("sly", "here/.."),
        ("through", ".."),
    ] {
        staging.add_link(path, target).unwrap();
    }
    staging.add_file("lib/tool", &mut &b"tool"[..], true).unwrap();
    staging.add_file("through/file", &mut empty(), false).unwrap();
    let mut staged = staging.finish().unwrap();
    staged.left_out.sort();
    let expected = ["absolute", "absolute/behind", "loop", "sly", "through"];
    assert_eq!(staged.left_out, expected.map(std::path::PathBuf::from));
    assert_eq!(std::fs::read(out.join("here/bin/tool")).unwrap(), b"tool");
    assert_eq!(std::fs::read_dir(home.path()).unwrap().count(), 1);
}

#[test]
fn a_path_that_is_both_a_file_and_a_folder_is_named() {
    let home = tempdir().unwrap();
    let mut staging = Staging::new(&home.path().join("out")).unwrap();
    staging.add_file("a/b", &mut empty(), false).unwrap();
    staging.add_link("a/b/link", "c").unwrap();
    let faults = [
        staging.add_file("a", &mut empty(), false),
        staging.add_file("a/b/c/d", &mut empty(), false),
        staging.add_copy("a/b/c", "a/b"),
        staging.finish().map(drop),
    ];
    let expected = ["a", "a/b", "a/b", "a/b"];
    assert_eq!(
        faults.map(|fault| fault.unwrap_err().to_string()),
        expected.map(|path| format!("`{path}` would be both a file and a folder"))
    );
}
