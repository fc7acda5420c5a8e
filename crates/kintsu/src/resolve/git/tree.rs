//! Reads the manifests and schemas of a commit into memory.

use manifest_core::files::{Memory, TEXT_LIMIT};
use manifest_core::words::size;

use super::complaint::OTHER_CACHE;
use super::process::{Repository, run};
use super::request::{GitFailure, Problem};
use crate::file_names::MANIFEST_FILE;

struct Blob<'l> {
    hash: &'l str,
    size: usize,
    path: &'l str,
}

pub(super) fn read(repository: &Repository, commit: &str) -> Result<Memory, Problem> {
    let listing =
        run(repository.inside().args(["ls-tree", "-r", "-z", "-l", "--full-tree", commit]), b"")?;
    let listing = String::from_utf8_lossy(&listing);
    let is_wanted = |blob: &Blob<'_>| {
        blob.path.ends_with(".ks") || blob.path.rsplit('/').next() == Some(MANIFEST_FILE)
    };
    let blobs: Vec<_> = listing.split('\0').filter_map(plain_file).filter(is_wanted).collect();
    if blobs.iter().map(|blob| blob.size as u64).sum::<u64>() > TEXT_LIMIT {
        let reason = format!("its schemas pass the limit of {}", size(TEXT_LIMIT));
        return Err(Problem::new(reason, "keep the package in a repository of its own"));
    }
    let hashes: String = blobs.iter().flat_map(|blob| [blob.hash, "\n"]).collect();
    let output = run(repository.inside().args(["cat-file", "--batch"]), hashes.as_bytes())?;
    let mut rest = &output[..];
    // Each is a line about it, its content, and a line end.
    let take = |blob: &Blob<'_>| {
        let start = rest.iter().position(|byte| *byte == b'\n')? + 1;
        let content = rest.get(start..start + blob.size)?;
        rest = rest.get(start + blob.size + 1..)?;
        Some((blob.path.to_owned(), content))
    };
    let files = blobs.iter().map(take).collect::<Option<_>>();
    files.ok_or_else(|| {
        Problem::new("the copy in the cache is damaged", OTHER_CACHE).caused_by(GitFailure::Cache)
    })
}

/// Reads one line of `ls-tree`, unless it is a link or a submodule.
fn plain_file(line: &str) -> Option<Blob<'_>> {
    let (facts, path) = line.split_once('\t')?;
    match Vec::from_iter(facts.split_whitespace())[..] {
        ["100644" | "100755", _, hash, size] => Some(Blob { hash, size: size.parse().ok()?, path }),
        _ => None,
    }
}
