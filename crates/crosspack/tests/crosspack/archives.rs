//! Small archives, and a manifest for one of them.

use std::io::{Cursor, Write};
use std::path::Path;

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_crosspack::{Crosspack, Downloads};
use manifest_download::digest_of;
use tar::EntryType;
use tempfile::{TempDir, tempdir};

/// A plain tar archive. A member is `path`, `path MODE`, `path -> target`, `path = original` or
/// `path |` for a pipe. A folder's path ends in `/`.
pub(crate) fn tar(members: &[&str]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for member in members {
        let (words, mut header): (Vec<_>, _) =
            (member.split(' ').collect(), tar::Header::new_gnu());
        header
            .set_mode(words.get(1).and_then(|it| u32::from_str_radix(it, 8).ok()).unwrap_or(0o755));
        header.set_entry_type(match words[..] {
            [_, "=", _] => EntryType::Link,
            [_, "->", _] => EntryType::Symlink,
            [_, "|"] => EntryType::Fifo,
            _ if words[0].ends_with('/') => EntryType::Directory,
            _ => EntryType::Regular,
        });
        let content = if header.entry_type().is_file() { words[0] } else { "" };
        header.set_size(content.len() as u64);
        match words[..] {
            [path, _, target] => archive.append_link(&mut header, path, target).unwrap(),
            _ => archive.append_data(&mut header, words[0], content.as_bytes()).unwrap(),
        }
    }
    archive.into_inner().unwrap()
}

pub(crate) fn tar_gz(members: &[&str]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&tar(members)).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(names: &[&str]) -> Vec<u8> {
    zip_of(names, b"content")
}

pub(crate) fn zip_of(names: &[&str], content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        zip::write::SimpleFileOptions::default().system(zip::System::Unix).unix_permissions(0o755);
    for name in names {
        archive
            .start_file(*name, options.compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// One download in a folder, and a manifest for it whose artifact ends with `rest`.
pub(crate) struct ArchiveTrial {
    pub(crate) folder: TempDir,
    pub(crate) files: Memory,
}

impl ArchiveTrial {
    pub(crate) fn new(target: &str, name: &str, bytes: &[u8], rest: &str) -> Self {
        let folder = tempdir().unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let text = format!(
            "name = 'demo'\nversion = '1.0.0'\n[[artifacts]]\ntarget = '{target}'\n\
             url = 'https://example.com/{name}'\nsha256 = '{}'\n{rest}",
            digest_of(bytes)
        );
        Self { folder, files: Memory::from_iter([("demo.toml", text)]) }
    }

    pub(crate) fn downloads(&self) -> Downloads {
        Downloads::builder().source_dir(self.folder.path()).build()
    }

    pub(crate) fn check(&self) -> String {
        let mut crosspack = Crosspack::default();
        crosspack.downloads = Some(self.downloads());
        testing::show(&manifest_core::check(&crosspack, &self.files, Path::new("")))
    }
}

pub(crate) fn binaries(paths: &[&str]) -> String {
    let entry =
        |(index, path)| format!("[[artifacts.binaries]]\nname = 'c{index}'\npath = '{path}'\n");
    paths.iter().enumerate().map(entry).collect()
}
