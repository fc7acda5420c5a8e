//! What each system's unpacker, and the copy after it, makes of an archive.

use std::path::Path;

use crate::archives::{ArchiveTrial, binaries, tar, tar_gz, zip};
use crate::support::{LINUX, MACOS, WINDOWS};

/// Where a ZIP directory's entry keeps its host, its method and its Unix mode.
const HOST: usize = 5;
const METHOD: usize = 10;
const MODE: usize = 40;

/// `archive`, with `bytes` at `offset` of the last entry of its directory.
fn patched(mut archive: Vec<u8>, offset: usize, bytes: &[u8]) -> Vec<u8> {
    let entry = archive.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    archive[entry + offset..][..bytes.len()].copy_from_slice(bytes);
    archive
}

/// A ZIP archive with `a` and then `b` twice, which the writer would refuse.
fn repeated() -> Vec<u8> {
    let mut archive = zip(&["a", "b", "~"]);
    for signature in [(b"PK\x01\x02", 46), (b"PK\x03\x04", 30)] {
        let entry = archive.windows(4).rposition(|window| window == signature.0).unwrap();
        archive[entry + signature.1] = b'b';
    }
    archive
}

/// The severity and code of what is found on Linux, macOS and Windows, for the binary `a`.
fn verdicts(name: &str, archive: &[u8]) -> [String; 3] {
    [LINUX, MACOS, WINDOWS].map(|target| {
        let shown = ArchiveTrial::new(target, name, archive, &binaries(&["a"])).check();
        let findings = shown.lines().filter_map(|line| line.strip_prefix("demo.toml:"));
        let codes = findings.filter_map(|line| line.split(": ").nth(1));
        codes.collect::<String>().replace("crosspack/", "")
    })
}

#[test]
fn only_bsdtar_rescues_what_unzip_or_gnu_tar_complains_of() {
    let (member, archive) = ("error[unusable-member]", "error[unreadable-archive]");
    for (name, bytes, on_linux, elsewhere) in [
        ("a.zip", patched(zip(&["a", r"b\c"]), HOST, &[0]), member, ""),
        ("a.zip", zip(&["a", "/b"]), member, ""),
        ("a.zip", repeated(), member, "warning[colliding-members]"),
        ("a.zip", patched(zip(&["a", "b"]), METHOD, &[97]), archive, "warning[unverified]"),
        ("a.zip", [b"#!/bin/sh\n".to_vec(), zip(&["a"])].concat(), archive, ""),
        ("a.tgz", [tar_gz(&["a"]), b"\0\x1Fsigned".to_vec()].concat(), archive, ""),
        ("a.tgz", [tar_gz(&["a"]), vec![0; 512]].concat(), "", ""),
        ("a.tgz", zip(&["a"]), archive, "warning[other-compression]"),
        ("a.zip", tar(&["a"]), "warning[other-compression]", "warning[other-compression]"),
        ("a.tgz", tar_gz(&["a", "a = a"]), "", member),
        ("a.tgz", tar_gz(&["b = a", "a"]), member, member),
    ] {
        assert_eq!(verdicts(name, &bytes), [on_linux, elsewhere, elsewhere], "{bytes:?}");
    }
}

#[test]
fn modes_and_pipes_matter_only_on_unix() {
    for (name, bytes, on_unix) in [
        ("a.zip", patched(zip(&["a"]), HOST, &[0]), "warning[not-executable]"),
        ("a.zip", patched(zip(&["a", "b"]), MODE, &[0, 0]), "error[unusable-member]"),
        ("a.tgz", tar_gz(&["a", "b 200"]), "error[unusable-member]"),
        ("a.tgz", tar_gz(&["a", "b/ 644", "b/c"]), "error[unusable-member]"),
        ("a.tgz", tar_gz(&["a", "b |"]), "error[unusable-member]"),
        ("a.tgz", tar_gz(&["a", "empty/ 644", "b/ 555", "b/c 400"]), ""),
        // `unzip` has made the folder by the time it reads the mode.
        ("a.zip", patched(zip(&["a", "b/c", "b/"]), MODE, &[0, 0]), ""),
    ] {
        assert_eq!(verdicts(name, &bytes), [on_unix, on_unix, ""], "{bytes:?}");
    }
}

#[test]
fn members_that_meet_are_an_error_unless_one_just_replaces_the_other() {
    let archives: [&[&str]; 6] = [
        &["t/a", "t/b", "t/b/c"],
        &["t/a", "t/b", "u/b/c"],
        &["t/a", "t/b -> a", "u/b -> a"],
        &["t/a", "t/b -> a", "t/b -> a"],
        &["t/a", "t/c/d", "t/b -> c", "t/b/e"],
        // Neither an empty folder nor a dropped file is copied.
        &["t/a", "u/a/", "pipe |", "shut 0"],
    ];
    let rest = format!("strip_components = 1\n{}", binaries(&["a"]));
    let shown =
        archives.map(|members| ArchiveTrial::new(LINUX, "a.tgz", &tar_gz(members), &rest).check());
    insta::assert_snapshot!(shown.concat(), @"
    demo.toml:7:20: error[crosspack/unusable-member]: the file `t/b` lands where `t/b/c` needs a folder
      hint: strip fewer folders, or pack the archive without one of them
    demo.toml:7:20: error[crosspack/unusable-member]: the file `t/b` lands where `u/b/c` needs a folder
      hint: strip fewer folders, or pack the archive without one of them
    demo.toml:7:20: error[crosspack/unusable-member]: the links `t/b` and `u/b` land on one path
      hint: strip fewer folders, or pack the archive without one of them
    demo.toml:7:20: warning[crosspack/colliding-members]: the members `t/b` and `t/b` land on one path
      hint: strip fewer folders, or pack the archive without one of them
    ");
}

#[test]
fn a_path_is_followed_as_the_system_would() {
    let archive = tar_gz(&["a", "lib/", "b -> lib/../a", "c -> a/", "d/e", "f -> d/../a"]);
    let rest = binaries(&["a/", "a/.", "b", "c", "f"]);
    insta::assert_snapshot!(ArchiveTrial::new(LINUX, "a.tgz", &archive, &rest).check(), @"
    demo.toml:9:8: error[crosspack/missing-file]: the binary `a/` is written as a folder, but is a file
      hint: write `a`
    demo.toml:12:8: error[crosspack/missing-file]: the binary `a/.` is written as a folder, but is a file
      hint: write `a`
    demo.toml:15:8: error[crosspack/missing-file]: the binary `b` is a link that leads to nothing in the archive
      hint: name the file itself
    demo.toml:18:8: error[crosspack/missing-file]: the binary `c` is a link that leads to nothing in the archive
      hint: name the file itself
    ");
    let single = ArchiveTrial::new(LINUX, "a", b"#!/bin/sh", &binaries(&["a/"])).check();
    assert!(single.contains("error[crosspack/wrong-file-name]"), "{single}");
}

#[test]
fn a_backslash_separates_nothing_on_linux() {
    let check = |target| {
        ArchiveTrial::new(target, "a.zip", &zip(&[r"bin\a"]), &binaries(&["bin/a"])).check()
    };
    assert_eq!(check(WINDOWS), "");
    insta::assert_snapshot!(check(LINUX), @"
    demo.toml:9:8: error[crosspack/missing-file]: the binary `bin/a` is not among the installed files
      hint: a backslash in a member's name is no separator on this target; pack the archive with `/`
    ");
}

#[test]
fn a_root_outside_the_archive_is_one_error_unless_every_machine_has_it() {
    for (root, is_error) in [("/t", true), ("../t", true), ("t/../t", false), ("/", false)] {
        let rest = format!("artifact_root = '{root}'\n{}", binaries(&["t/a"]));
        let shown = ArchiveTrial::new(LINUX, "a.tgz", &tar_gz(&["t/a"]), &rest).check();
        let code =
            if is_error { "error[crosspack/missing-root]" } else { "[crosspack/misused-root]" };
        assert!(shown.contains(code) && shown.lines().count() == 2, "{root}: {shown}");
    }
}

#[test]
fn a_tar_archive_under_the_kind_zip_is_staged() {
    let trial = ArchiveTrial::new(LINUX, "a.zip", &tar_gz(&["a"]), "");
    let into = trial.folder.path().join("out");
    manifest_crosspack::stage(
        &trial.files,
        Path::new("demo.toml"),
        LINUX,
        &trial.downloads(),
        &into,
    )
    .unwrap();
    assert_eq!(std::fs::read(into.join("a")).unwrap(), b"a");
}

#[test]
fn gnu_tar_writes_through_a_link_only_to_a_folder_that_is_there() {
    for (members, is_sound) in [
        (&["c/", "b -> c", "b/a"][..], true),
        (&["c/", "d -> c", "b -> d", "b/a"], true),
        (&["b -> c", "b/a", "c/"], false),
        (&["c/", "b -> c/../c", "b/a"], false),
        (&["c/", "b -> /c", "b/a"], false),
        (&["c/", "b -> b", "b/a"], false),
    ] {
        let shown =
            ArchiveTrial::new(LINUX, "a.tgz", &tar_gz(members), &binaries(&["c/a"])).check();
        assert!(
            if is_sound { shown.is_empty() } else { shown.contains("error[") },
            "{members:?}: {shown}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_member_without_a_mode_is_staged_without_an_execute_bit() {
    use std::os::unix::fs::PermissionsExt;

    let archive = patched(zip(&["a"]), HOST, &[0]);
    let trial = ArchiveTrial::new(LINUX, "a.zip", &archive, &binaries(&["a"]));
    let (into, manifest) = (trial.folder.path().join("out"), Path::new("demo.toml"));
    manifest_crosspack::stage(&trial.files, manifest, LINUX, &trial.downloads(), &into).unwrap();
    assert_eq!(into.join("a").metadata().unwrap().permissions().mode() & 0o111, 0);
}
