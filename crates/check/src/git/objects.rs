//! The content of files in a repository, and the names that git gives it.

use std::io::{self, BufRead, Read};

use manifest_core::files::TEXT_LIMIT;

use super::repository::Repository;

impl Repository<'_> {
    /// The content of each of `blobs`, or `None` for one that is too large to hold. If the repository
    /// lacks one, the error's kind is [`io::ErrorKind::UnexpectedEof`].
    pub(super) fn contents(&self, blobs: &[&str]) -> io::Result<Vec<Option<Vec<u8>>>> {
        if blobs.is_empty() {
            return Ok(Vec::new());
        }
        let input = blobs.join("\n") + "\n";
        self.converse(&["cat-file", "--batch", "--buffer"], input.as_bytes(), |answers| {
            blobs.iter().map(|_| next_blob(answers)).collect()
        })
    }

    /// The object name that each of the files `names` would get if it were added now, after git has
    /// converted its line ends. The list ends early at a file that cannot be read.
    pub(super) fn names_if_added(&self, names: &[&[u8]]) -> io::Result<Vec<String>> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let mut input = Vec::new();
        for name in names {
            // Quoted as in C, since a name may have a line break.
            input.push(b'"');
            for byte in *name {
                match byte {
                    b'"' | b'\\' | ..b' ' => input.extend(format!("\\{byte:03o}").bytes()),
                    _ => input.push(*byte),
                }
            }
            input.extend(b"\"\n");
        }
        self.converse(&["hash-object", "--stdin-paths"], &input, |answers| {
            answers.lines().collect()
        })
    }
}

/// Reads `<name> blob <size>`, that many bytes, and a line break.
fn next_blob(answers: &mut dyn BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut header = String::new();
    answers.read_line(&mut header)?;
    let size = header.split_whitespace().nth(2).and_then(|size| size.parse::<u64>().ok());
    let size = size.ok_or(io::ErrorKind::UnexpectedEof)?;
    let mut content = (size <= TEXT_LIMIT).then(|| vec![0; size as usize]);
    match &mut content {
        Some(content) => answers.read_exact(content)?,
        None => drop(io::copy(&mut answers.take(size), &mut io::sink())?),
    }
    answers.read_exact(&mut [0])?;
    Ok(content)
}
