//! What a program's header says, against its target.

use manifest_crosspack::scaffold_from;

use crate::archives::{ArchiveTrial, binaries, zip_of};
use crate::support::{LINUX, MACOS, WINDOWS};

/// Zeros, but for `parts`, each at its offset.
fn header(parts: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; 512];
    for (offset, part) in parts {
        bytes[*offset..][..part.len()].copy_from_slice(part);
    }
    bytes
}

fn elf(machine: u8) -> Vec<u8> {
    header(&[(0, b"\x7FELF\x02\x01\x01"), (18, &[machine])])
}

fn macho(cpu: u8) -> Vec<u8> {
    header(&[(0, b"\xCF\xFA\xED\xFE"), (4, &[cpu, 0, 0, 1])])
}

fn pe(machine: u16) -> Vec<u8> {
    header(&[(0, b"MZ"), (60, &[64]), (64, b"PE"), (68, &machine.to_le_bytes()), (88, b"\x0B\x02")])
}

#[test]
fn a_program_is_foreign_only_where_it_cannot_start() {
    let targets = [
        LINUX,
        "aarch64-unknown-linux-gnu",
        "x86_64-apple-darwin",
        MACOS,
        WINDOWS,
        "aarch64-pc-windows-msvc",
    ];
    let universal =
        header(&[(0, b"\xCA\xFE\xBA\xBE\0\0\0\x02\x01\0\0\x07"), (28, b"\x01\0\0\x0C")]);
    for (program, starts) in [
        (elf(62), "x....."),
        (elf(183), ".x...."),
        (elf(243), "......"),
        (macho(7), "..xx.."),
        (macho(12), "...x.."),
        (universal, "..xx.."),
        (pe(0x14C), "....xx"),
        (pe(0x8664), "....xx"),
        (pe(0xAA64), ".....x"),
        (b"#!/bin/sh".to_vec(), "xxxxxx"),
        ([b"\xCA\xFE\xBA\xBE\0\0\0\x34".to_vec(), vec![0; 2048]].concat(), "xxxxxx"),
    ] {
        for (name, download) in [("a", program.clone()), ("a.zip", zip_of(&["a"], &program))] {
            let verdicts = targets.map(|target| {
                let shown = ArchiveTrial::new(target, name, &download, &binaries(&["a"])).check();
                if shown.contains("foreign-program") { "." } else { "x" }
            });
            assert_eq!(verdicts.concat(), starts, "{name}: {:?}", &program[..8]);
        }
    }
}

#[test]
fn a_binary_that_cannot_run_says_what_it_is() {
    let contents = [&macho(12)[..], b"", b"<html>", b"version https://git-lfs.example.com/spec/v1"];
    let shown = contents.map(|it| {
        ArchiveTrial::new(LINUX, "a.zip", &zip_of(&["a"], it), &binaries(&["a"])).check()
    });
    insta::assert_snapshot!(shown.concat(), @"
    demo.toml:9:8: warning[crosspack/foreign-program]: the binary `a` is a macOS (Mach-O) program for ARM64, which cannot start on `x86_64-unknown-linux-gnu`
      hint: link the download that is built for this target, or correct `target`
    demo.toml:9:8: warning[crosspack/not-a-program]: the binary `a` is empty
      hint: pack the archive again with the built program, or name another file
    demo.toml:9:8: warning[crosspack/not-a-program]: the binary `a` is an HTML page
      hint: pack the archive again with the built program, or name another file
    demo.toml:9:8: warning[crosspack/not-a-program]: the binary `a` is a Git LFS pointer
      hint: pack the archive again with the built program, or name another file
    ");
}

#[test]
fn a_new_manifest_takes_from_the_header_what_the_address_does_not_tell() {
    for (name, download, target) in [
        ("demo.zip", zip_of(&["demo"], &macho(12)), MACOS),
        ("demo-linux", elf(183), "aarch64-unknown-linux-gnu"),
        ("demo", pe(0x14C), WINDOWS),
        ("demo-linux-amd64", elf(183), LINUX),
    ] {
        let url = format!("https://example.com/{name}").parse().unwrap();
        let trial = ArchiveTrial::new(LINUX, name, &download, "");
        let text = scaffold_from("demo", &url, &trial.downloads()).unwrap().remove(0).text;
        assert!(text.contains(target), "{text}");
    }
}
