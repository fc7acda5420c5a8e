use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use manifest_core::files::Stream;
use manifest_core::values::Digest;
use sha2::{Digest as _, Sha256};

use crate::Content;

pub(crate) const BUFFER_SIZE: usize = 64 << 10;

/// The SHA-256 digest of some bytes.
pub fn digest_of(bytes: impl AsRef<[u8]>) -> Digest {
    Digest(Sha256::digest(bytes).into())
}

/// A file whose digest is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Download {
    pub(crate) path: PathBuf,
    pub(crate) fingerprint: Fingerprint,
    /// Its content, if it is in memory and not at `path`.
    pub(crate) held: Option<Arc<[u8]>>,
}

impl Download {
    /// Hashes the file at `path`, unless it is larger than `limit`.
    pub(crate) fn measure(path: PathBuf, limit: u64) -> io::Result<Self> {
        let metadata = fs::metadata(&path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        if metadata.len() > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut meter = Meter::default();
        let mut file = BufReader::with_capacity(BUFFER_SIZE, File::open(&path)?.take(limit));
        io::copy(&mut file, &mut meter)?;
        Ok(Self { path, fingerprint: meter.finish(), held: None })
    }

    /// A file that is held in memory, unless it is larger than `limit`. `path` only names it.
    pub fn in_memory(path: PathBuf, bytes: Arc<[u8]>, limit: u64) -> io::Result<Self> {
        if bytes.len() as u64 > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut meter = Meter::default();
        meter.add(&bytes);
        Ok(Self { path, fingerprint: meter.finish(), held: Some(bytes) })
    }

    /// Where it is: in the source folder, or in the cache.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its digest.
    pub fn digest(&self) -> Digest {
        self.fingerprint.digest
    }

    /// Its size in bytes.
    pub fn size(&self) -> u64 {
        self.fingerprint.size
    }

    /// What its bytes really are.
    pub fn content(&self) -> Content {
        self.fingerprint.content
    }

    /// Opens it for reading, wherever it is.
    pub fn reader(&self) -> io::Result<BufReader<Box<dyn Stream>>> {
        let stream: Box<dyn Stream> = match &self.held {
            Some(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
            None => Box::new(File::open(&self.path)?),
        };
        Ok(BufReader::with_capacity(BUFFER_SIZE, stream))
    }

    /// Opens the file at its [path](Self::path). [`Download::reader`] also reads one in memory.
    pub fn open(&self) -> io::Result<BufReader<File>> {
        Ok(BufReader::with_capacity(BUFFER_SIZE, File::open(&self.path)?))
    }
}

/// What one pass over a file tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint {
    pub(crate) digest: Digest,
    pub(crate) size: u64,
    pub(crate) content: Content,
}

/// Takes the fingerprint of the bytes written to it.
#[derive(Default)]
pub(crate) struct Meter {
    hasher: Sha256,
    start: Vec<u8>,
    pub(crate) size: u64,
}

impl Meter {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.hasher.update(bytes);
        self.start.extend(bytes.iter().take(Content::SAMPLE - self.start.len()));
        self.size += bytes.len() as u64;
    }

    pub(crate) fn finish(self) -> Fingerprint {
        let digest = Digest(self.hasher.finalize().into());
        Fingerprint { digest, size: self.size, content: Content::sniff(&self.start) }
    }
}

impl io::Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
