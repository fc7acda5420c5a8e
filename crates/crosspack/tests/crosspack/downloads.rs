//! Checking, staging and starting from real archives.

use std::path::Path;

use manifest_crosspack::{StageError, scaffold_from, stage};

use crate::archives::{ArchiveTrial, binaries, tar, tar_gz, zip};
use crate::support::{LINUX, MACOS};

#[test]
fn a_link_counts_if_it_leads_to_something_in_the_stripped_tree() {
    let archive = tar_gz(&[
        "flat",
        "top/lib/real",
        "top/bin -> lib",
        "top/soft -> ./bin/../lib/real",
        "top/hard = flat",
        "top/up -> ../flat",
        "top/loop -> loop",
    ]);
    let rest =
        format!("strip_components = 1\n{}", binaries(&["bin/real", "soft", "hard", "up", "loop"]));
    insta::assert_snapshot!(ArchiveTrial::new(LINUX, "a.tgz", &archive, &rest).check(), @"
    demo.toml:19:8: error[crosspack/missing-file]: the binary `up` is a link that leads to nothing in the archive
      hint: name the file itself
    demo.toml:22:8: error[crosspack/missing-file]: the binary `loop` is a link that leads to nothing in the archive
      hint: name the file itself
    ");
}

#[test]
fn what_installs_but_may_not_work_is_a_warning() {
    let archive = tar(&["a/tool 644", "a/Other", "a/same", "b/same"]);
    let rest =
        format!("strip_components = 1\nartifact_root = 'A'\n{}", binaries(&["tool", "other"]));
    insta::assert_snapshot!(ArchiveTrial::new(MACOS, "a.tar.gz", &archive, &rest).check(), @"
    demo.toml:5:7: warning[crosspack/other-compression]: the download is an uncompressed tar archive, not `tar.gz`
      hint: link a download of this kind
    demo.toml:7:20: warning[crosspack/colliding-members]: the members `a/same` and `b/same` land on one path
      hint: strip fewer folders, or pack the archive without one of them
    demo.toml:8:17: warning[crosspack/missing-root]: `artifact_root` is `A`, which is not in the archive
      hint: the letter case differs: write `a`
    demo.toml:11:8: warning[crosspack/not-executable]: the binary `tool` has the mode 644, with no execute bit for its owner
      hint: run `chmod +x` on it, and pack the archive again
    demo.toml:14:8: warning[crosspack/missing-file]: the binary `other` is in the archive only in another letter case
      hint: write `Other`
    ");
}

#[test]
fn an_archive_that_cannot_be_unpacked_says_what_it_is() {
    let sound = zip(&["a"]);
    let changed = |needle: &[u8], offset: usize, byte| {
        let (mut bytes, at) =
            (sound.clone(), sound.windows(needle.len()).position(|window| window == needle));
        bytes[at.unwrap() + offset] = byte;
        bytes
    };
    let archives = [
        b"<html>".to_vec(),
        changed(b"content", 0, b'C'),
        changed(b"PK\x01\x02", 8, 1),
        changed(b"PK\x01\x02", 10, 97),
        zip(&[]),
    ];
    insta::assert_snapshot!(archives.map(|bytes| ArchiveTrial::new(MACOS, "a.zip", &bytes, &binaries(&["a"])).check()).concat(), @"
    demo.toml:5:7: error[crosspack/unreadable-archive]: the download cannot be unpacked as a ZIP archive: it is an HTML page
      hint: use the address of the archive itself, and take `sha256` from that
    demo.toml:5:7: error[crosspack/unreadable-archive]: the download cannot be unpacked as a ZIP archive: it is damaged at `a`: Invalid checksum
      hint: make the archive again, and update `sha256`
    demo.toml:5:7: error[crosspack/unreadable-archive]: the archive needs a password for `a`
      hint: make the archive without encryption
    demo.toml:5:7: warning[crosspack/unverified]: the content of `a` was not verified, as it is compressed by method 97 (Unknown)
      hint: use deflate, which every unpacker reads
    demo.toml:5:7: error[crosspack/nothing-left]: the archive has no file
      hint: link the right download
    ");
}

#[test]
fn an_absent_download_is_not_a_silent_pass() {
    let trial = ArchiveTrial::new(LINUX, "a.zip", b"", "");
    std::fs::remove_file(trial.folder.path().join("a.zip")).unwrap();
    insta::assert_snapshot!(trial.check(), @"
    demo.toml:5:7: warning[crosspack/unverified]: this download was not verified: the source folder has no file `a.zip`
      hint: put the download there under that name, or pass `--fetch`
    ");
}

#[cfg(unix)]
#[test]
fn staging_gives_the_stripped_tree_and_no_way_out_of_it() {
    use std::os::unix::fs::PermissionsExt;

    let archive = tar_gz(&[
        "flat",
        "top/bin/a",
        "top/notes 644",
        "top/hard = flat",
        "top/a -> bin/a",
        "top/out -> ../..",
    ]);
    let trial = ArchiveTrial::new(LINUX, "a.tgz", &archive, "strip_components = 1");
    let into = trial.folder.path().join("out");
    let staged =
        stage(&trial.files, Path::new("demo.toml"), LINUX, &trial.downloads(), &into).unwrap();
    assert_eq!((staged.files, &staged.left_out[..]), (4, &["out".into()][..]));
    let read = |path| std::fs::read_to_string(into.join(path)).unwrap();
    assert_eq!(["a", "hard"].map(read), ["top/bin/a", "flat"]);
    let is_executable =
        |path| into.join(path).metadata().unwrap().permissions().mode() & 0o100 != 0;
    assert_eq!(["bin/a", "notes"].map(is_executable), [true, false]);
}

#[test]
fn an_installer_is_verified_but_not_staged() {
    let trial = ArchiveTrial::new(MACOS, "a.pkg", b"installer", &binaries(&["a"]));
    assert_eq!(trial.check(), "");
    let into = trial.folder.path().join("out");
    let staged = stage(&trial.files, Path::new("demo.toml"), MACOS, &trial.downloads(), &into);
    assert!(matches!(staged, Err(StageError::Installer(_))) && !into.exists(), "{staged:?}");
}

#[test]
fn a_manifest_made_from_a_download_passes_against_it() {
    let downloads = [
        (
            "demo-2.1.0-linux-arm64.tar.gz",
            tar_gz(&["d/bin/demo", "d/libexec/helper", "d/LICENSE", "d/a.md"]),
        ),
        ("demo-v3.4.zip", zip(&["demo.exe", "README"])),
        ("demo-mac", zip(&["Demo.app/Contents/MacOS/demo"])),
        ("demo.exe", b"MZ".to_vec()),
        ("Demo-1.0.0.AppImage", b"\x7FELF".to_vec()),
    ];
    let shown = downloads.map(|(name, bytes)| {
        let mut trial = ArchiveTrial::new(LINUX, name, &bytes, "");
        let url = format!("https://example.com/{name}").parse().unwrap();
        let new = scaffold_from("demo", &url, &trial.downloads()).unwrap().remove(0);
        trial.files.insert(&new.path, &*new.text);
        assert_eq!(trial.check(), "", "{}", new.text);
        let keys = ["version", "target", "archive", "strip", "path"];
        let lines = new.text.lines().filter(|line| keys.iter().any(|key| line.starts_with(key)));
        lines.collect::<Vec<_>>().join(", ")
    });
    insta::assert_snapshot!(shown.join("\n"), @r#"
    version = "2.1.0", target = "aarch64-unknown-linux-gnu", strip_components = 1, path = "bin/demo"
    version = "3.4.0", target = "x86_64-pc-windows-msvc", path = "demo.exe"
    version = "0.1.0", target = "x86_64-apple-darwin", archive = "zip", path = "Demo.app/Contents/MacOS/demo"
    version = "0.1.0", target = "x86_64-pc-windows-msvc", archive = "bin", path = "demo.exe"
    version = "1.0.0", target = "x86_64-unknown-linux-gnu", path = "artifact.appimage"
    "#);
}

#[test]
fn no_manifest_is_made_from_a_download_that_has_no_kind() {
    let downloads: [(_, &[u8]); 5] = [
        ("a.deb", b"!<arch>\ndebian-binary"),
        ("download", b"\xED\xAB\xEE\xDB"),
        ("a.rar", b"Rar!"),
        ("a.tar.xz", b"\xFD7zXZ\0"),
        ("a.tar", &tar(&["a"])),
    ];
    let shown = downloads.map(|(name, bytes)| {
        let trial = ArchiveTrial::new(LINUX, name, bytes, "");
        let url = format!("https://example.com/{name}").parse().unwrap();
        scaffold_from("demo", &url, &trial.downloads()).unwrap_err().to_string()
    });
    insta::assert_snapshot!(shown.join("\n"), @"
    it is a Debian package, which Crosspack cannot install
    it is an RPM package, which Crosspack cannot install
    it is data of some other kind, which Crosspack cannot install
    it is xz data, for which a single manifest has no kind
    it is an uncompressed tar archive, for which a single manifest has no kind
    ");
}
