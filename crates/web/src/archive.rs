//! Opens a ZIP archive as a folder, and writes the user's changes back.

use std::io::{Cursor, Write};

use manifest_core::words::quote;
use manifest_download::Download;
use manifest_download::archive::{Archive, Family, Member, MemberKind};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::batch::Batch;
use crate::clock;

/// A browser's tab holds it all in memory, several times over. `intake.ts` has the same for a folder.
const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 50_000;

/// The members of a ZIP archive, by their paths inside it. The error follows "because".
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn unpack(archive: Vec<u8>) -> Result<Batch, String> {
    let file = Download::in_memory("archive".into(), archive.into(), u64::MAX);
    let file = file.map_err(|why| why.to_string())?;
    let archive = Archive::new(&file, Family::Zip, MOST_BYTES);
    let members = archive.members().map_err(|why| why.to_string())?;
    if members.len() > MOST_FILES {
        return Err("it has more than 50,000 files".to_owned());
    }
    let mut batch = Batch::new();
    for member in members {
        let Some(path) = path_of(&member.name) else { continue };
        if member.kind == MemberKind::Folder {
            batch.put(format!("{path}/"), Vec::new());
        } else if let Some(obstacle) = obstacle(&member) {
            // A check without this member would call it missing.
            return Err(format!("{} in it {obstacle}", quote(&member.name)));
        } else if batch.files.insert(path.clone(), Vec::new()).is_some() {
            return Err(format!("two files in it are called {}", quote(path)));
        }
    }
    let contents = archive.read(
        |_| true,
        |member, content| match path_of(&member.name).and_then(|it| batch.files.get_mut(&it)) {
            Some(bytes) => content.read_to_end(bytes).map(drop),
            None => Ok(()),
        },
    );
    contents.map_err(|why| why.to_string())?;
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

/// Where a member would be unpacked, unless it is macOS's own data. Like `unzip`, this passes over
/// each `..`, so that nothing lands outside the folder.
fn path_of(name: &str) -> Option<String> {
    let parts = Vec::from_iter(name.split(['/', '\\']).filter(|it| !["", ".", ".."].contains(it)));
    (*parts.first()? != "__MACOSX").then(|| parts.join("/"))
}

/// A ZIP archive of `changes`, and of all that they leave alone in `original`.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn pack(original: Option<Vec<u8>>, changes: Batch) -> Result<Vec<u8>, String> {
    write(original, changes).map_err(|why| why.to_string())
}

fn write(original: Option<Vec<u8>>, mut changes: Batch) -> ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        SimpleFileOptions::default().last_modified_time(clock::for_archive().unwrap_or_default());
    if let Some(original) = original {
        let mut original = ZipArchive::new(Cursor::new(original))?;
        for index in 0..original.len() {
            let member = original.by_index_raw(index)?;
            let name = member.name()?.into_owned();
            match path_of(&name).and_then(|path| changes.files.remove(&path)) {
                Some(content) => {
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
        writer.start_file(path, options)?;
        writer.write_all(&content)?;
    }
    Ok(writer.finish()?.into_inner())
}
