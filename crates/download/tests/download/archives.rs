//! Listing and reading archives.

use std::io::{Cursor, Write};

use manifest_download::archive::{Archive, Error, Family, Member, MemberKind};
use manifest_download::{Content, Downloads};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

const LIMIT: u64 = 1 << 20;

/// The members of `bytes`, and the content of all of them joined.
fn read(bytes: &[u8], family: Family) -> Result<(Vec<Member>, Vec<u8>), Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), bytes).unwrap();
    let downloads = Downloads::builder().source_dir(folder.path()).build();
    let file = downloads.get_unpinned(&"https://example.com/a".parse().unwrap(), u64::MAX).unwrap();
    let mut joined = Vec::new();
    let members = Archive::new(&file, family, LIMIT)
        .read(|_| true, |_, content| content.read_to_end(&mut joined).map(drop))?;
    Ok((members, joined))
}

fn zip(method: CompressionMethod, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar(name: &str, content: &[u8]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_mode(0o750);
    header.set_size(content.len() as u64);
    archive.append_data(&mut header, name, content).unwrap();
    header.set_entry_type(tar::EntryType::Symlink);
    header.set_size(0);
    archive.append_link(&mut header, "link", "tool").unwrap();
    archive.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(0);
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn directory_of(zip: &[u8]) -> usize {
    zip.windows(4).position(|window| window == b"PK\x01\x02").unwrap()
}

/// Changes each occurrence of `old`, to make what no writer would.
fn patched(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..at + new.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn the_checksum_after_the_last_member_counts_and_padding_does_not() {
    let plain = tar("tool", b"text");
    for whole in [gzip(&plain), xz(&plain)] {
        let (cut, mut wrong) = (&whole[..whole.len() - 3], whole.clone());
        wrong[whole.len() - 6] ^= 1;
        for damaged in [cut, &wrong] {
            assert!(matches!(read(damaged, Family::Tar), Err(Error::Damaged { .. })));
        }
        for padding in [4, 512] {
            let padded = [whole.clone(), vec![0; padding]].concat();
            assert_eq!(read(&padded, Family::Tar).unwrap().1, b"text");
        }
    }
}

#[test]
fn tar_is_read_in_each_compression_and_across_its_streams() {
    let plain = tar("tool", b"text");
    let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    for compress in [<[u8]>::to_vec, gzip, xz, zstd] {
        let bytes: Vec<_> = plain.chunks(700).flat_map(compress).collect();
        let (members, joined) = read(&bytes, Family::Tar).unwrap();
        assert_eq!((&*members[0].name, members[0].mode), ("tool", Some(0o750)));
        assert_eq!(members[1].kind, MemberKind::Link("tool".into()));
        assert_eq!(joined, b"text");
    }
}

/// A tar archive with one file, `stored-name`, after a pax header with `records`.
fn pax(records: &[(&str, &str)], content: &[u8]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    let records = records.iter().map(|(key, value)| (*key, value.as_bytes()));
    archive.append_pax_extensions(records).unwrap();
    let mut header = tar::Header::new_ustar();
    header.set_size(content.len() as u64);
    archive.append_data(&mut header, "stored-name", content).unwrap();
    archive.into_inner().unwrap()
}

/// The file `tool`, of eight bytes with `ab` at 2, in each sparse form.
fn sparse_forms() -> [Vec<u8>; 4] {
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(tar::EntryType::GNUSparse);
    header.set_size(2);
    let gnu = header.as_gnu_mut().unwrap();
    gnu.set_real_size(8);
    for (part, (offset, length)) in gnu.sparse.iter_mut().zip([(2, 2), (8, 0)]) {
        part.set_offset(offset);
        part.set_length(length);
    }
    let mut gnu = tar::Builder::new(Vec::new());
    gnu.append_data(&mut header, "tool", &b"ab"[..]).unwrap();

    let (name, size) = (("GNU.sparse.name", "tool"), ("GNU.sparse.size", "8"));
    let mapped = format!("{:\0<512}ab", "1\n2\n2\n");
    [
        gnu.into_inner().unwrap(),
        pax(&[name, size, ("GNU.sparse.offset", "2"), ("GNU.sparse.numbytes", "2")], b"ab"),
        pax(&[name, size, ("GNU.sparse.map", "2,2,8,0")], b"ab"),
        pax(&[name, ("GNU.sparse.major", "1"), ("GNU.sparse.realsize", "8")], mapped.as_bytes()),
    ]
}

#[test]
fn a_sparse_file_gets_its_name_and_its_zeros_back() {
    for bytes in sparse_forms() {
        let (members, joined) = read(&bytes, Family::Tar).unwrap();
        assert_eq!((&*members[0].name, members[0].size), ("tool", 8));
        assert_eq!(joined, b"\0\0ab\0\0\0\0");
    }
    for map in ["2,1", "7,2", "3,1,2,1"] {
        let bytes = pax(&[("GNU.sparse.size", "8"), ("GNU.sparse.map", map)], b"ab");
        assert!(matches!(read(&bytes, Family::Tar), Err(Error::Damaged { .. })), "{map}");
    }
}

#[test]
fn a_pax_value_may_hold_a_line_break() {
    let bytes = pax(&[("comment", "a\n\n13 path=evil"), ("path", "tool")], b"");
    assert_eq!(read(&bytes, Family::Tar).unwrap().0[0].name, "tool");
}

#[test]
fn a_label_is_no_member() {
    let mut label = tar::Header::new_old();
    label.set_entry_type(tar::EntryType::new(b'V'));
    label.as_old_mut().size = [0; 12];
    label.set_cksum();
    let bytes = [label.as_bytes(), &tar("tool", b"text")[..]].concat();
    assert_eq!(read(&bytes, Family::Tar).unwrap().0[0].name, "tool");
}

#[test]
fn a_huge_dictionary_is_a_limit_and_not_damage() {
    // The block's header follows the stream's: its fifth byte is the dictionary, then a checksum.
    let mut xz = xz(&tar("tool", b"text"));
    xz[16] = 34;
    let mut checksum = flate2::Crc::new();
    checksum.update(&xz[12..20]);
    xz[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    let zstd = b"\x28\xB5\x2F\xFD\x00\x98\x01\x00\x00";
    let lines = [&xz[..], zstd].map(|bytes| read(bytes, Family::Tar).unwrap_err().to_string());
    insta::assert_snapshot!(lines.join("\n"), @"
    its compression needs a dictionary larger than the limit of 256 MiB
    its compression needs a dictionary larger than the limit of 128 MiB
    ");
}

#[test]
fn zip_is_read_in_each_method() {
    use CompressionMethod::{Bzip2, Deflated, Ppmd, Stored, Xz, Zstd};
    for method in [Stored, Deflated, Bzip2, Xz, Zstd, Ppmd] {
        assert_eq!(read(&zip(method, &[("a", b"text")]), Family::Zip).unwrap().1, b"text");
    }
}

#[test]
fn zip_is_read_in_the_methods_that_cannot_be_written_here() {
    let plain = zip(CompressionMethod::Stored, &[("a", b"text")]);
    let deflate64 = b"\x01\x04\x00\xFB\xFFtext";
    let lzma = b"\t\x04\x05\x00]\x00\x00\x80\x00\x00:\x19Kx\x19h\xB2\xBF\xFF\xFB9\xC0\x00";
    for (method, stream) in [(9, &deflate64[..]), (14, lzma)] {
        let mut bytes = zip(CompressionMethod::Stored, &[("a", stream)]);
        // The stream was stored; give it its method, and the checksum and size of its content.
        let [at, from] = [&bytes, &plain].map(|bytes| directory_of(bytes));
        bytes[at + 10] = method;
        for field in [16, 24] {
            bytes[at + field..][..4].copy_from_slice(&plain[from + field..][..4]);
        }
        assert_eq!(read(&bytes, Family::Zip).unwrap().1, b"text", "method {method}");
    }
}

#[test]
fn repeated_names_are_kept_in_order() {
    let bytes = zip(CompressionMethod::Stored, &[("name-a", b"1"), ("name-b", b"2")]);
    let (members, joined) = read(&patched(bytes, b"name-b", b"name-a"), Family::Zip).unwrap();
    assert_eq!(members.iter().map(|member| &*member.name).collect::<Vec<_>>(), ["name-a"; 2]);
    assert_eq!(joined, b"12");
}

#[test]
fn an_unknown_method_and_a_password_are_not_damage() {
    let mut bytes = zip(CompressionMethod::Stored, &[("a", b"text")]);
    let directory = directory_of(&bytes);
    bytes[directory + 10] = 97;
    assert!(read(&bytes, Family::Zip).unwrap().0[0].unsupported_method.is_some());
    bytes[directory + 8] = 1;
    assert!(read(&bytes, Family::Zip).unwrap().0[0].is_encrypted);
}

#[test]
fn what_cannot_be_read_says_why() {
    let stored = zip(CompressionMethod::Stored, &[("a", b"text")]);
    let faults = [
        read(b"\n<!DOCTYPE HTML>", Family::Zip),
        read(b"version https://git-lfs.example/spec/v1", Family::Zip),
        read(&stored[..40], Family::Zip),
        read(&patched(stored.clone(), b"text", b"test"), Family::Zip),
        read(&zip(CompressionMethod::Zstd, &[("a", &vec![0; 2 << 20])]), Family::Zip),
        read(&stored, Family::Tar),
        read(&gzip(b"text"), Family::Tar),
        read(&tar("a", &[1; 2000])[..1000], Family::Tar),
        read(&tar("a", &vec![0; 2 << 20]), Family::Tar),
        read(&tar(&"a".repeat(5 << 20), b""), Family::Tar),
    ];
    let lines = faults.map(|fault| fault.map(drop).unwrap_err().to_string());
    insta::assert_snapshot!(lines.join("\n"), @"
    it is an HTML page
    it is a Git LFS pointer
    it is damaged: the list of files at its end is cut off or unreadable
    it is damaged at `a`: Invalid checksum
    it inflates to more than the limit of 1 MiB
    it is a ZIP archive
    it is gzip data with no tar archive inside
    it is damaged at `a`: it ends too soon
    it inflates to more than the limit of 1 MiB
    it is damaged: a member's header is too long
    ");
}

#[test]
fn a_program_that_mentions_html_is_no_page() {
    assert_eq!(Content::sniff(b"#!/bin/sh\necho '<html>'"), Content::Program);
    assert_eq!(Content::sniff(b"print('<html>')"), Content::Other);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_changed_byte_never_gives_more_than_was_listed(at in 0..2048_usize, byte: u8) {
        let archives = [
            (zip(CompressionMethod::Deflated, &[("a", b"text"), ("b", b"")]), Family::Zip),
            (tar("a", b"text"), Family::Tar),
            (gzip(&tar("a", b"text")), Family::Tar),
        ];
        let sparse = sparse_forms().map(|bytes| (bytes, Family::Tar));
        for (mut bytes, family) in archives.into_iter().chain(sparse) {
            let at = at % bytes.len();
            bytes[at] = byte;
            if let Ok((members, joined)) = read(&bytes, family) {
                prop_assert!(joined.len() as u64 <= members.iter().map(|member| member.size).sum());
            }
        }
    }
}
