//! `cargo xtask dist`: an archive, a wheel and a VS Code extension for each platform, and their digests.

mod archive;
mod extension;
mod platform;
mod wheel;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use manifest_core::files::relative;
use sha2::{Digest, Sha256};

use self::archive::PackedFile;
use self::extension::Extension;
use self::platform::Platform;
use crate::licenses::third_party;
use crate::metadata::{self, Metadata};
use crate::{generated, tools};

/// Each shell, and the name under which it looks for a command's completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "manifest.bash"),
    ("elvish", "manifest.elv"),
    ("fish", "manifest.fish"),
    ("powershell", "_manifest.ps1"),
    ("zsh", "_manifest"),
];

pub(crate) fn run(is_native_only: bool) -> Result<()> {
    let metadata = Metadata::read()?;
    let package = metadata.package(metadata::COMMAND, env!("CARGO_PKG_VERSION"))?;
    let folder = metadata.target_directory.join("dist");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }

    let host = Platform::host()?;
    let other = if is_native_only { None } else { host.cross_built() };
    let extension = Extension::build(&package.version)?;
    let mut files = Vec::new();
    for platform in [Some(&host), other.as_ref()].into_iter().flatten() {
        platform.build(&metadata.target_directory)?;
        let binary = fs::read(platform.binary(&metadata.target_directory))?;
        let binary = PackedFile::program(platform.program(), binary);
        let licenses = licenses(platform, &metadata)?;
        files.push(wheel::pack(package, platform, &binary, &licenses)?);
        files.push(extension.pack(platform, &binary, &licenses)?);

        let manuals = manuals(&host.binary(&metadata.target_directory))?;
        let members = [vec![binary], licenses, manuals].concat();
        let name = format!("manifest-{}-{platform}", package.version);
        files.push(match platform.is_windows() {
            // Explorer makes a folder for what it extracts.
            true => PackedFile::file(format!("{name}.zip"), archive::zip(&members)?),
            false => PackedFile::file(format!("{name}.tar.gz"), archive::tar_gz(&name, &members)?),
        });
    }

    let line =
        |it: &PackedFile| format!("{}  {}\n", hex::encode(Sha256::digest(&it.content)), it.name);
    files.push(PackedFile::file("SHA256SUMS", files.iter().map(line).collect::<String>()));
    for file in files {
        println!("{}", file.write_into(&folder)?.display());
    }
    Ok(())
}

/// The documentation, and what `binary` prints for `man` and for the shells.
fn manuals(binary: &Path) -> Result<Vec<PackedFile>> {
    let printed = |name: String, arguments: &[&str]| {
        anyhow::Ok(PackedFile::file(
            name,
            tools::read(Command::new(binary).args(arguments))? + "\n",
        ))
    };
    let mut members = vec![printed("man/manifest.1".into(), &["man"])?];
    for (shell, name) in COMPLETIONS {
        members.push(printed(format!("completions/{name}"), &["completions", shell])?);
    }
    let mut pages = generated::existing(&xtask::root().join("docs"))?;
    pages.push(xtask::root().join("README.md"));
    pages.sort();
    for page in pages {
        members.push(PackedFile::file(relative(&page, xtask::root()), fs::read(&page)?));
    }
    Ok(members)
}

fn licenses(platform: &Platform, metadata: &Metadata) -> Result<Vec<PackedFile>> {
    let own = |name: &str| anyhow::Ok(PackedFile::file(name, fs::read(xtask::root().join(name))?));
    let others = third_party(&metadata.linked(metadata::COMMAND, &platform.triple)?)?;
    Ok(vec![
        own("LICENSE-APACHE")?,
        own("LICENSE-MIT")?,
        PackedFile::file("LICENSE-THIRD-PARTY", others),
    ])
}
