//! Writing archives whose bytes depend on their members alone.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

/// The start of 1980, which is the earliest time that ZIP can hold.
pub(super) const TIME: u64 = 315_532_800;

#[derive(Clone)]
pub(super) struct PackedFile {
    pub(super) name: String,
    pub(super) content: Vec<u8>,
    mode: u32,
}

impl PackedFile {
    pub(super) fn file(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: content.into(), mode: 0o644 }
    }

    pub(super) fn program(name: &str, content: Vec<u8>) -> Self {
        Self { mode: 0o755, ..Self::file(name, content) }
    }

    pub(super) fn within(&self, folder: &str) -> Self {
        Self { name: format!("{folder}/{}", self.name), ..self.clone() }
    }

    /// Writes it below `folder`, and gives its path.
    pub(super) fn write_into(&self, folder: &Path) -> Result<PathBuf> {
        let path = folder.join(&self.name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(&path, &self.content)
            .with_context(|| format!("cannot write {}", path.display()))?;
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(self.mode))?;
        Ok(path)
    }
}

pub(super) fn zip(members: &[PackedFile]) -> Result<Vec<u8>> {
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Deflated)
        .system(zip::System::Unix)
        .last_modified_time(zip::DateTime::default());
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for member in members {
        archive.start_file(&member.name, options.unix_permissions(member.mode))?;
        archive.write_all(&member.content)?;
    }
    Ok(archive.finish()?.into_inner())
}

/// An archive that unpacks to one `folder`.
pub(super) fn tar_gz(folder: &str, members: &[PackedFile]) -> Result<Vec<u8>> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    for member in members {
        let mut header = tar::Header::new_ustar();
        header.set_entry_type(tar::EntryType::Regular);
        header.set_size(member.content.len() as u64);
        header.set_mode(member.mode);
        header.set_mtime(TIME);
        header.set_uid(0);
        header.set_gid(0);
        archive.append_data(&mut header, format!("{folder}/{}", member.name), &*member.content)?;
    }
    Ok(archive.into_inner()?.finish()?)
}
