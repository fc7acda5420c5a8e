//! Downloads that the user already has in a folder.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use manifest_core::files::{Memory, name_of};
use manifest_core::values::link::last_segment;
use manifest_core::words::quote;
use percent_encoding::percent_decode_str;
use url::Url;

use crate::{Download, Failure};

type Measured = Arc<OnceLock<Result<Download, Failure>>>;

#[derive(Debug)]
pub(crate) struct SourceDir {
    folder: PathBuf,
    /// The files by name, if they are in memory and not in `folder`.
    held: Option<HashMap<PathBuf, Arc<[u8]>>>,
    /// Many versions of a package may ask for one name, and the file is hashed once.
    measured: Mutex<HashMap<(PathBuf, u64), Measured>>,
}

impl SourceDir {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, held: None, measured: Mutex::default() }
    }

    pub(crate) fn in_memory(files: &Memory) -> Self {
        let held = files.iter().map(|(name, content)| (name.to_owned(), content.into()));
        Self { held: Some(held.collect()), ..Self::new(PathBuf::new()) }
    }

    /// The file that is named as `url` ends, if there is one.
    pub(crate) fn get(&self, url: &Url, limit: u64) -> Option<Result<Download, Failure>> {
        let path = self.find(last_segment(url))?;
        let mut measured = self.measured.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(measured.entry((path.clone(), limit)).or_default());
        drop(measured);
        let held = self.held.as_ref().and_then(|held| held.get(&path).cloned());
        Some(slot.get_or_init(|| measure(&path, held, limit)).clone())
    }

    /// curl saves a file under the name as written, and a browser under the decoded one.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let decoded = percent_decode_str(name).decode_utf8_lossy();
        let is_plain = |name: &&str| !name.is_empty() && name_of(Path::new(name)) == *name;
        let names = [name, &decoded].into_iter().filter(is_plain);
        names.map(|name| self.folder.join(name)).find(|path| match &self.held {
            Some(held) => held.contains_key(path),
            None => path.exists() && !path.is_dir(),
        })
    }
}

fn measure(path: &Path, held: Option<Arc<[u8]>>, limit: u64) -> Result<Download, Failure> {
    let download = match held {
        Some(bytes) => Download::in_memory(path.to_owned(), bytes, limit),
        None => Download::measure(path.to_owned(), limit),
    };
    download.map_err(|why| match why.kind() {
        ErrorKind::FileTooLarge => Failure::too_large(limit),
        _ => Failure::new(
            format!("{} in the source folder cannot be read: {why}", quote(name_of(path))),
            "put a readable copy of the download in its place",
        )
        .local(),
    })
}
