//! The content that files had in a commit, read one file at a time.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout};
use std::sync::{Mutex, PoisonError};

use super::repository::Repository;
use crate::since::OldContent;

/// Reads blobs, which is what git calls the content of a file, by their object names.
#[derive(Debug)]
pub(super) struct Blobs {
    root: PathBuf,
    /// Started on first use, and then kept, since starting git costs more than most answers.
    reader: Mutex<Option<CatFile>>,
}

/// A running `git cat-file --batch`.
#[derive(Debug)]
struct CatFile {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Blobs {
    pub(super) fn of(repository: &Repository<'_>) -> Self {
        Self { root: repository.root.to_owned(), reader: Mutex::new(None) }
    }

    /// Has `read` take as much of the content of `blob` as it needs.
    pub(super) fn with_content<T>(
        &self,
        blob: &str,
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> io::Result<T> {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        // After an error git may be in the middle of an answer, so it is put back only on success.
        let mut git = match reader.take() {
            Some(git) => git,
            None => CatFile::start(&Repository::at(&self.root))?,
        };
        let questions = git.process.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        questions.write_all(format!("{blob}\n").as_bytes())?;
        let size = next_size(&mut git.answers)?;
        let mut content = (&mut git.answers).take(size);
        let result = read(&mut content)?;
        io::copy(&mut content, &mut io::sink())?;
        // A line break follows the content.
        git.answers.read_exact(&mut [0])?;
        *reader = Some(git);
        Ok(result)
    }

    pub(super) fn content(&self, blob: &str) -> io::Result<Vec<u8>> {
        self.with_content(blob, |content| {
            let mut bytes = Vec::new();
            content.read_to_end(&mut bytes).map(|_| bytes)
        })
    }
}

impl CatFile {
    fn start(repository: &Repository<'_>) -> io::Result<Self> {
        let mut process = repository.start(&["cat-file", "--batch"])?;
        let answers = process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { process, answers: BufReader::new(answers) })
    }
}

impl Drop for CatFile {
    fn drop(&mut self) {
        // It only reads, so it may be stopped at any point.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Reads the line `<name> blob <size>`. If the repository lacks the blob, the error's kind is
/// [`io::ErrorKind::UnexpectedEof`].
pub(super) fn next_size(answers: &mut dyn BufRead) -> io::Result<u64> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.split_whitespace().nth(2).and_then(|size| size.parse().ok());
    Ok(size.ok_or(io::ErrorKind::UnexpectedEof)?)
}

/// The files of a commit that have changed since.
#[derive(Debug)]
pub(super) struct OldFiles {
    pub(super) blobs: Blobs,
    /// The object name of each.
    pub(super) names: BTreeMap<PathBuf, String>,
}

impl OldContent for OldFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.blobs.content(self.names.get(path).ok_or(io::ErrorKind::NotFound)?)
    }
}
