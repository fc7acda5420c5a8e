//! Opens a ZIP archive as a folder, and writes the user's changes back.

use std::io::{Cursor, Write};
use std::path::Path;

use manifest_core::files::{normalize, with_slashes};
use manifest_core::words::quote;
use manifest_download::Download;
use manifest_download::archive::{Archive, Family, Member, MemberKind};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::batch::Batch;

/// A browser's tab holds it all in memory, several times over.
const MOST_BYTES: u64 = 256 << 20;

/// The members of a ZIP archive, by their paths inside it. The error follows "because".
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn unpack(archive: Vec<u8>) -> Result<Batch, String> {
    let file = Download::in_memory("archive".into(), archive.into(), u64::MAX);
    let file = file.map_err(|why| why.to_string())?;
    let mut batch = Batch::new();
    let members = Archive::new(&file, Family::Zip, MOST_BYTES).read(
        |_| true,
        |member, content| {
            let Some(path) = path_of(&member.name) else { return Ok(()) };
            let bytes = batch.files.entry(path).insert_entry(Vec::new()).into_mut();
            content.read_to_end(bytes).map(drop)
        },
    );
    for member in members.map_err(|why| why.to_string())? {
        let Some(path) = path_of(&member.name) else { continue };
        if member.kind == MemberKind::Folder {
            batch.put(format!("{path}/"), Vec::new());
        } else if let Some(obstacle) = obstacle(&member) {
            // A check without this member would call it missing.
            return Err(format!("{} in it {obstacle}", quote(&member.name)));
        }
    }
    Ok(batch)
}

fn obstacle(member: &Member) -> Option<&'static str> {
    match member.kind {
        _ if member.is_readable() => None,
        _ if member.is_encrypted => Some("needs a password"),
        MemberKind::File => Some("is compressed in a way that this page cannot read"),
        _ => Some("is a link"),
    }
}

/// Where a member would be unpacked, unless that is outside the folder or is macOS's own data.
fn path_of(name: &str) -> Option<String> {
    let path = normalize(Path::new(name.replace('\\', "/").trim_start_matches('/')));
    let top = path.iter().next()?;
    (top != ".." && top != "__MACOSX").then(|| with_slashes(&path))
}

/// A ZIP archive of `changes`, and of all that they leave alone in `original`.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn pack(original: Option<Vec<u8>>, changes: Batch) -> Result<Vec<u8>, String> {
    write(original, changes).map_err(|why| why.to_string())
}

fn write(original: Option<Vec<u8>>, mut changes: Batch) -> ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    if let Some(original) = original {
        let mut original = ZipArchive::new(Cursor::new(original))?;
        for index in 0..original.len() {
            let member = original.by_index_raw(index)?;
            let name = member.name()?.into_owned();
            match path_of(&name).and_then(|path| changes.files.remove(&path)) {
                Some(content) => {
                    let options = SimpleFileOptions::default();
                    let mode = member.unix_mode();
                    writer.start_file(
                        name,
                        mode.map_or(options, |it| options.unix_permissions(it)),
                    )?;
                    writer.write_all(&content)?;
                }
                None => writer.raw_copy_file(member)?,
            }
        }
    }
    for (path, content) in changes.files {
        writer.start_file(path, SimpleFileOptions::default())?;
        writer.write_all(&content)?;
    }
    Ok(writer.finish()?.into_inner())
}
