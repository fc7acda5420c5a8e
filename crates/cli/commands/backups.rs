//! The doctor's copies of the files that it fixes, and the note by which `--undo` puts them back.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use manifest_check::Status;
use manifest_core::files::write;
use manifest_core::words::{count, quote_path};
use serde::{Deserialize, Serialize};

use crate::context::{self, Context};

/// The folder, in the user's, for the copies. Espanso does not look there.
const BACKUPS: &str = "backups";
/// In that, the note about the last run, and the folder for files from outside the user's.
const NOTE: &str = "last-run.json";
const ELSEWHERE: &str = "elsewhere";

const NOTE_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Note {
    version: u32,
    files: Vec<SavedFile>,
}

/// One file that a run changed. Paths start from the user's folder, which may be moved meanwhile.
#[derive(Serialize, Deserialize)]
struct SavedFile {
    path: PathBuf,
    copy: PathBuf,
    /// The SHA-256 digest of what the run wrote.
    written: String,
}

/// The backups of one run in one Espanso folder.
pub(super) struct Backups {
    folder: PathBuf,
    entries: Vec<SavedFile>,
}

impl Backups {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, entries: Vec::new() }
    }

    /// Keeps `old`, the content of `path`, and then writes `new` to its `real` place. Gives the copy:
    /// that of `match/work/mail.yml` is `backups/match/work/mail.yml.1.bak`.
    pub(super) fn update(
        &mut self,
        path: &Path,
        real: &Path,
        old: &[u8],
        new: &[u8],
    ) -> io::Result<PathBuf> {
        let inside = path.strip_prefix(&self.folder).ok();
        let outside = || Path::new(ELSEWHERE).join(path.file_name().unwrap_or_default());
        let place = self.folder.join(BACKUPS).join(inside.map_or_else(outside, Path::to_owned));
        let copy = write::keep_as(&place, old)?;
        if let Err(why) = write::update(real, old, new) {
            // A copy of a file that was not changed would only confuse.
            let _ = fs::remove_file(&copy);
            return Err(why);
        }
        self.entries.push(SavedFile {
            path: inside.unwrap_or(path).to_owned(),
            copy: copy.strip_prefix(&self.folder).unwrap_or(&copy).to_owned(),
            written: digest(new),
        });
        Ok(copy)
    }

    /// Notes what the run changed. One that changed nothing leaves the last note as it is.
    pub(super) fn finish(self) -> io::Result<()> {
        if self.entries.is_empty() { Ok(()) } else { self.write_note() }
    }

    /// Puts back each file of the last run, unless it was edited since.
    pub(super) fn undo(mut self, context: &Context) -> Result<Status> {
        let (mut status, mut restored) = (Status::Passed, 0);
        for entry in self.read_note()? {
            let (path, copy) = (self.folder.join(&entry.path), self.folder.join(&entry.copy));
            match restore(&path, &copy, &entry.written) {
                Ok(()) => {
                    context.print(|out| writeln!(out, "Restored {}", quote_path(&path)))?;
                    restored += 1;
                }
                Err(why) => {
                    let (path, copy) = (quote_path(&path), quote_path(&copy));
                    status = context::fail(format_args!(
                        "{path} was not restored: {why}\nhint: its old content is in {copy}"
                    ));
                    self.entries.push(entry);
                }
            }
        }
        // What was refused stays in the note, so that it can be tried again.
        self.write_note().context("cannot update the note of the last run")?;
        context
            .print(|out| writeln!(out, "Took back the fixes in {}.", count(restored, "file")))?;
        Ok(status)
    }

    fn note_path(&self) -> PathBuf {
        self.folder.join(BACKUPS).join(NOTE)
    }

    fn write_note(self) -> io::Result<()> {
        let path = self.note_path();
        if self.entries.is_empty() {
            return fs::remove_file(path);
        }
        let note = Note { version: NOTE_VERSION, files: self.entries };
        write::replace(&path, &serde_json::to_vec_pretty(&note)?)
    }

    fn read_note(&self) -> Result<Vec<SavedFile>> {
        let (path, backups) = (self.note_path(), quote_path(&self.folder.join(BACKUPS)));
        let by_hand =
            format!("hint: any older copy is in {backups}; copy it over the file by hand");
        let text = match fs::read(&path) {
            Err(why) if why.kind() == ErrorKind::NotFound => {
                bail!("there are no fixes to take back\n{by_hand}")
            }
            other => other.with_context(|| format!("cannot read {}", quote_path(&path)))?,
        };
        let note: Option<Note> = serde_json::from_slice(&text).ok();
        let is_a_backup = |entry: &SavedFile| {
            entry.copy.starts_with(BACKUPS)
                && entry.copy.components().all(|part| matches!(part, Component::Normal(_)))
        };
        match note {
            Some(note) if note.version == NOTE_VERSION && note.files.iter().all(is_a_backup) => {
                Ok(note.files)
            }
            _ => bail!("{} is damaged, or from a newer release\n{by_hand}", quote_path(&path)),
        }
    }
}

fn restore(path: &Path, copy: &Path, written: &str) -> Result<()> {
    // Writing where a link leads keeps it a link.
    let real = fs::canonicalize(path)?;
    let (now, old) = (fs::read(&real)?, fs::read(copy).context("its copy cannot be read")?);
    if now == old {
        return Ok(());
    }
    ensure!(digest(&now) == written, "it was edited after the fix, and that edit would be lost");
    Ok(write::update(&real, &now, &old)?)
}

fn digest(content: &[u8]) -> String {
    manifest_download::digest_of(content).to_string()
}
