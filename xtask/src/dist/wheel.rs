//! A Python wheel, which has pip put the binary on the path.
//!
//! It is packed here and not by maturin, so that it holds the very binary that the archive does.

use anyhow::{Context, Result};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use super::archive::{self, PackedFile};
use super::platform::Platform;
use crate::metadata::CargoPackage;

/// On PyPI, the crate's own name is somebody else's.
const NAME: &str = "manifest-check";

pub(super) fn pack(
    package: &CargoPackage,
    platform: &Platform,
    binary: &PackedFile,
    licenses: &[PackedFile],
) -> Result<PackedFile> {
    let version = xtask::python_version(&package.version)?;
    let stem = format!("{}-{version}", NAME.replace('-', "_"));
    let (info, tag) = (format!("{stem}.dist-info"), format!("py3-none-{}", platform.wheel_tag()));

    let summary = package.description.as_deref().context("the package has no description")?;
    let mut metadata =
        format!("Metadata-Version: 2.4\nName: {NAME}\nVersion: {version}\nSummary: {summary}\n");
    metadata.extend(package.license.iter().map(|it| format!("License-Expression: {it}\n")));
    metadata.extend(licenses.iter().map(|it| format!("License-File: {}\n", it.name)));
    metadata += &format!("Description-Content-Type: text/markdown\n\n{summary}.\n");
    let wheel =
        format!("Wheel-Version: 1.0\nGenerator: xtask\nRoot-Is-Purelib: false\nTag: {tag}\n");

    let mut members = vec![binary.within(&format!("{stem}.data/scripts"))];
    members.extend(licenses.iter().map(|it| it.within(&format!("{info}/licenses"))));
    members.push(PackedFile::file("METADATA", metadata).within(&info));
    members.push(PackedFile::file("WHEEL", wheel).within(&info));
    let record =
        members.iter().map(record_line).collect::<String>() + &format!("{info}/RECORD,,\n");
    members.push(PackedFile::file("RECORD", record).within(&info));
    Ok(PackedFile::file(format!("{stem}-{tag}.whl"), archive::zip(&members)?))
}

fn record_line(member: &PackedFile) -> String {
    let digest = URL_SAFE_NO_PAD.encode(Sha256::digest(&member.content));
    format!("{},sha256={digest},{}\n", member.name, member.content.len())
}
