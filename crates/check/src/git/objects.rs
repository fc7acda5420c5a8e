//! The sizes of a repository's files, and the names that git gives their content.

use std::io::{self, BufRead};

use super::blobs::next_size;
use super::repository::Repository;

impl Repository<'_> {
    /// The size of each of `blobs`. It fails as [`next_size`] does.
    pub(super) fn sizes(&self, blobs: &[&str]) -> io::Result<Vec<u64>> {
        if blobs.is_empty() {
            return Ok(Vec::new());
        }
        let input = blobs.join("\n") + "\n";
        self.converse(&["cat-file", "--batch-check", "--buffer"], input.as_bytes(), |answers| {
            blobs.iter().map(|_| next_size(answers)).collect()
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
