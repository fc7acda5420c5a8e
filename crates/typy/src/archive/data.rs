//! Reads every member's data, as installing would.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;

use manifest_core::words::list;
use manifest_core::{Location, Report, declare_rules};
use zip::read::OwnedZipFileEntry;
use zip::{CompressionMethod, ZipReadOptions};

use super::input::{ArchiveFault, Input};
use super::{ZipMember, headers};
use crate::names;

declare_rules! {
    UNREADABLE = Rule::error("typy/unreadable-member", "A member is encrypted, damaged, or compressed in a way that typy cannot read.")
        .why("Validating or installing the package fails. typy reads stored, deflate, bzip2 and \
              LZMA members.");
    UNUSUAL = Rule::warning("typy/unusual-compression", "A member is compressed with bzip2 or LZMA.")
        .why("typy reads it, but many ZIP tools do not.");
}

const REPACK: &str = "pack it again with deflate, as `manifest typy pack` does";

pub(super) fn verify<'m>(
    members: impl Iterator<Item = &'m mut ZipMember>,
    input: &mut Input<'_>,
    path: &Path,
    report: &mut Report,
) {
    let mut faults: BTreeMap<ArchiveFault, Vec<&str>> = BTreeMap::new();
    let mut unusual = Vec::new();
    for member in members.filter(|member| !member.is_folder()) {
        if let Some(fault) = fault_of(&member.entry, input) {
            member.is_usable = false;
            faults.entry(fault).or_default().push(&member.stored_name);
        } else if matches!(
            member.entry.compression(),
            CompressionMethod::BZIP2 | CompressionMethod::LZMA
        ) && !names::is_litter(&member.stored_name)
        {
            unusual.push(&member.stored_name);
        }
    }
    for (fault, names) in faults {
        let (cause, hint) = match fault {
            ArchiveFault::Encrypted => ("encrypted".to_owned(), "pack it again without a password"),
            ArchiveFault::Method(method) => (format!("compressed with {method}"), REPACK),
            ArchiveFault::Feature => {
                ("marked as needing a ZIP feature that Python lacks".to_owned(), REPACK)
            }
            ArchiveFault::TwoNames => (
                "named differently in the directory and before the data".to_owned(),
                "pack it again with `manifest typy pack`",
            ),
            ArchiveFault::Damaged => ("damaged".to_owned(), "download or pack the archive again"),
        };
        let verb = if names.len() == 1 { "is" } else { "are" };
        let message = format!("{} {verb} {cause}, and cannot be read", list(names, "and"));
        report.add(&UNREADABLE, Location::file(path), message).hint(hint);
    }
    if !unusual.is_empty() {
        let message =
            format!("many ZIP tools cannot read the bzip2 or LZMA of {}", list(unusual, "and"));
        report.add(&UNUSUAL, Location::file(path), message).hint(REPACK);
    }
}

fn fault_of(entry: &OwnedZipFileEntry, input: &mut Input<'_>) -> Option<ArchiveFault> {
    use CompressionMethod as Method;
    // The methods are listed, since another crate in the build may turn on more decoders.
    match entry.compression() {
        _ if entry.encrypted() => Some(ArchiveFault::Encrypted),
        _ if let Some(fault) = headers::fault_of(entry, input) => Some(fault),
        Method::STORE | Method::DEFLATE | Method::BZIP2 | Method::LZMA => {
            inflate(entry, input, &mut io::sink()).err().map(|_| ArchiveFault::Damaged)
        }
        Method::DEFLATE64 => Some(ArchiveFault::Method("Deflate64")),
        Method::ZSTD => Some(ArchiveFault::Method("zstd")),
        Method::XZ => Some(ArchiveFault::Method("xz")),
        _ => Some(ArchiveFault::Method("a rare method")),
    }
}

/// Copies a member's data, and fails on a wrong checksum or on more data than it declares.
pub(super) fn inflate(
    entry: &OwnedZipFileEntry,
    input: &mut Input<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let file = entry.as_ref().with_reader(input, ZipReadOptions::new())?;
    if io::copy(&mut file.take(entry.size() + 1), out)? > entry.size() {
        return Err(io::Error::other("it is longer than it declares"));
    }
    Ok(())
}
