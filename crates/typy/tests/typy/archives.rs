use std::io::{Cursor, Write};

use manifest_core::files::Memory;
use manifest_core::{Format, testing};
use manifest_typy::Typy;
use zip::write::{FullFileOptions, SimpleFileOptions};
use zip::{CompressionMethod, ZipWriter};

use crate::{check, codes, package, with_path};

/// The new package and one more member, all stored.
pub(crate) fn archive(extra: &str) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in package(&[(extra, "content")]).iter() {
        let name = path.strip_prefix("demo").unwrap().to_string_lossy().replace('\\', "/");
        archive.start_file(name, options).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Overwrites a field of the directory's first entry, which is the extra member's.
pub(crate) fn patched(mut archive: Vec<u8>, offset: usize, bytes: &[u8]) -> Vec<u8> {
    let start = archive.windows(4).position(|window| window == b"PK\x01\x02").unwrap() + offset;
    archive[start..start + bytes.len()].copy_from_slice(bytes);
    archive
}

/// Overwrites bytes of the first member's own header, or of the data after it.
fn patched_locally(mut archive: Vec<u8>, offset: usize, bytes: &[u8]) -> Vec<u8> {
    archive[offset..offset + bytes.len()].copy_from_slice(bytes);
    archive
}

/// The new package's manifest, and whatever `fill` adds.
fn written(fill: impl FnOnce(&mut ZipWriter<Cursor<Vec<u8>>>)) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let new = Typy::default().scaffold("demo");
    let manifest = new.iter().find(|file| file.path == "manifest.json").unwrap();
    add(&mut writer, "manifest.json", &manifest.text);
    fill(&mut writer);
    writer.finish().unwrap().into_inner()
}

fn add(writer: &mut ZipWriter<Cursor<Vec<u8>>>, name: &str, text: &str) {
    writer.start_file(name, SimpleFileOptions::default()).unwrap();
    writer.write_all(text.as_bytes()).unwrap();
}

/// A whole package, and then these members.
fn followed_by(members: &[(&str, &str)]) -> Vec<u8> {
    written(|writer| {
        add(writer, "template.py", &with_path("Path(__file__).parent / 'templates'"));
        add(writer, "templates/main.typ", "");
        members.iter().for_each(|(name, text)| add(writer, name, text));
    })
}

const LOCAL_FLAGS: usize = 6;
const LOCAL_NAME: usize = 30;
const VERSION: usize = 6;
const FLAGS: usize = 8;
const METHOD: usize = 10;
pub(crate) const SIZE: usize = 24;
const NAME: usize = 46;

pub(crate) fn verdict(archive: Vec<u8>) -> Vec<String> {
    codes(&check(&Memory::from_iter([("a.typy", archive)])))
}

#[test]
fn bytes_around_the_archive_are_fine() {
    assert_eq!(verdict([b"#!/bin/sh\n", &*archive("a.txt"), b"the end"].concat()), [""; 0]);
}

#[test]
fn an_empty_archive_lacks_both_root_files() {
    let empty = ZipWriter::new(Cursor::new(Vec::new())).finish().unwrap().into_inner();
    assert_eq!(verdict(empty), ["error PKG_E002", "error PKG_E010"]);
}

#[test]
fn an_archive_cut_anywhere_gives_one_error() {
    let whole = archive("a.txt");
    for length in (0..whole.len()).step_by(7) {
        assert_eq!(verdict(whole[..length].to_vec()), ["error PKG_E001"], "{length}");
    }
}

#[test]
fn faults_of_one_member_are_named() {
    let archives = [
        patched(archive("a.txt"), METHOD, &[93]),
        patched(archive("a.txt"), SIZE, &[1]),
        patched(archive("a.txt"), NAME, b"b"),
        patched_locally(patched(archive("assets/é"), FLAGS, &[0, 0]), LOCAL_FLAGS, &[0, 0]),
        patched_locally(patched(archive("assets/é"), NAME, &[0xFF]), LOCAL_NAME, &[0xFF]),
        archive("assets/__pycache__/a.pyc"),
    ];
    let shown = archives.map(|it| testing::show(&check(&Memory::from_iter([("a.typy", it)]))));
    insta::assert_snapshot!(shown.concat(), @r"
    a.typy: error[typy/unreadable-member]: `a.txt` is compressed with zstd, and cannot be read
      hint: pack it again with deflate, as `manifest typy pack` does
    a.typy: error[typy/unreadable-member]: `a.txt` is damaged, and cannot be read
      hint: download or pack the archive again
    a.typy: error[typy/unreadable-member]: `b.txt` is named differently in the directory and before the data, and cannot be read
      hint: pack it again with `manifest typy pack`
    a.typy!assets/é: warning[typy/name-encoding]: the member `assets/é` is not marked as UTF-8, so its name is read as code page 437
      hint: pack the folder with `manifest typy pack`, or keep names to ASCII
    a.typy! ssets/├⌐: error[typy/name-encoding]: the member ` ssets/├⌐` has a name that is marked as UTF-8, but is not
      hint: pack the folder with `manifest typy pack`, or keep names to ASCII
    a.typy: warning[typy/litter]: the archive holds litter: `assets/__pycache__/`
      hint: pack the folder with `manifest typy pack`, which leaves it out
    ");
}

#[test]
fn an_entry_with_an_absolute_name_is_not_also_missing() {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for file in Typy::default().scaffold("demo") {
        let name = file.path.replace("templates/", "/templates/");
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(file.text.as_bytes()).unwrap();
    }
    assert_eq!(verdict(writer.finish().unwrap().into_inner()), ["error PKG_E011"]);
}

#[test]
fn a_name_must_read_the_same_in_both_headers() {
    let unmarked = |name| verdict(patched_locally(archive(name), LOCAL_FLAGS, &[0, 0]));
    assert_eq!(unmarked("assets/é"), ["error typy/unreadable-member"]);
    assert_eq!(verdict(patched(archive("a.txt"), FLAGS, &[0, 8])), [""; 0]);
}

#[test]
fn what_only_python_refuses_is_an_error() {
    for (offset, value) in [(VERSION, 64), (FLAGS, 1 << 5), (FLAGS, 1 << 6)] {
        let found = verdict(patched(archive("a.txt"), offset, &[value]));
        assert_eq!(found, ["error typy/unreadable-member"], "{offset}: {value}");
    }
    let mut archive = archive("a.txt");
    let directory_size = archive.len() - 10;
    archive[directory_size] ^= 1;
    assert_eq!(verdict(archive), ["error PKG_E001"]);
}

#[test]
fn litter_is_read_too() {
    let damaged = patched_locally(archive(".DS_Store"), LOCAL_NAME + ".DS_Store".len(), b"C");
    let mut found = verdict(damaged);
    found.sort();
    assert_eq!(found, ["error typy/unreadable-member", "warning typy/litter"]);
}

#[test]
fn a_dotted_root_file_overwrites_the_plain_one() {
    const CLASH: &str = "warning typy/name-clash";
    assert_eq!(
        verdict(followed_by(&[("./template.py", "(")])),
        [CLASH, "error typy/python-syntax"]
    );
    assert_eq!(verdict(followed_by(&[("./manifest.json", "{")])), [CLASH]);
}

#[test]
fn the_count_of_members_is_ignored_as_python_ignores_it() {
    for count in [0, 2, 200] {
        let mut archive = followed_by(&[("../a", "")]);
        let counts = archive.len() - 14;
        archive[counts..counts + 4].copy_from_slice(&[count, 0, count, 0]);
        assert_eq!(verdict(archive), ["error PKG_E011"], "{count}");
    }
}

#[test]
fn a_malformed_time_field_is_ignored_as_python_ignores_it() {
    let mut archive = written(|writer| {
        add(writer, "template.py", &with_path("Path(__file__).parent / 'templates'"));
        let mut options = FullFileOptions::default();
        options.add_extra_field(0xBEEF, [], true).unwrap();
        writer.start_file("templates/main.typ", options).unwrap();
    });
    let field = archive.windows(4).rposition(|it| it == b"\xEF\xBE\0\0").unwrap();
    archive[field..field + 2].copy_from_slice(b"UT");
    assert_eq!(verdict(archive), [""; 0]);
}

#[test]
fn a_backslash_or_a_link_is_an_error_only_where_every_render_needs_the_file() {
    let with = |main: &str| {
        verdict(written(|writer| {
            add(writer, "template.py", &with_path("Path(__file__).parent / 'templates'"));
            add(writer, "templates/main.typ", main);
            add(writer, "templates\\a", "");
            writer.add_symlink("templates/b", "a", SimpleFileOptions::default()).unwrap();
        }))
    };
    assert_eq!(with(""), ["warning typy/link-member", "warning typy/backslash-in-name"]);
    assert_eq!(
        with(r#"#read("a") #read("b")"#),
        ["error typy/link-member", "error typy/backslash-in-name"]
    );
}

#[test]
fn an_entry_behind_a_link_is_not_also_missing() {
    for entry in ["templates", "templates/main.typ", "templates/page"] {
        let archive = written(|writer| {
            add(writer, "template.py", &with_path(&format!("Path(__file__).parent / '{entry}'")));
            writer.add_symlink("templates", "../a", SimpleFileOptions::default()).unwrap();
        });
        assert_eq!(verdict(archive), ["error typy/link-member"], "{entry}");
    }
}
