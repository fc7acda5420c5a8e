use std::io::{Cursor, Write};

use manifest_core::files::Memory;
use manifest_core::{Format, testing};
use manifest_typy::Typy;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::{check, codes, package};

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
        patched(archive("assets/é"), FLAGS, &[0, 0]),
        patched(archive("assets/é"), NAME, &[0xFF]),
        archive("assets/__pycache__/a.pyc"),
    ];
    let shown = archives.map(|it| testing::show(&check(&Memory::from_iter([("a.typy", it)]))));
    insta::assert_snapshot!(shown.concat(), @r"
    a.typy: error[typy/unreadable-member]: `a.txt` is compressed with zstd, and cannot be read
      hint: pack it again with deflate, as `manifest typy pack` does
    a.typy: error[typy/unreadable-member]: `a.txt` is damaged, and cannot be read
      hint: download or pack the archive again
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
