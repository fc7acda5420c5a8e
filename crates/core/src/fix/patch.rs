//! Several fixes applied together.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Edit, Fix, Moves, apply};
use crate::files::Memory;
use crate::tree::sense_of;
use crate::tree::slips::laws::keeps_in_file;
use crate::{Diagnostic, Encoding, Source, Span, encoding};

/// A fix that may be applied, and the finding that it should cure.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'r> {
    /// The finding's place in its report.
    pub index: usize,
    pub(super) finding: &'r Diagnostic,
    pub(super) fix: &'r Fix,
}

impl<'r> Candidate<'r> {
    /// The finding that it should cure.
    pub fn finding(&self) -> &'r Diagnostic {
        self.finding
    }

    /// Whether it may be offered without a trial.
    pub fn is_sure(&self) -> bool {
        self.finding.rule.has_sure_fixes
    }

    /// The file that it changes.
    pub fn path(&self) -> &'r Path {
        self.finding.path_changed_by(self.fix)
    }
}

/// Drops each candidate that touches text which an earlier one changes. It gets a later turn.
pub(super) fn compatible(mut candidates: Vec<Candidate<'_>>) -> Vec<Candidate<'_>> {
    let is_write = |candidate: &&Candidate<'_>| matches!(candidate.fix, Fix::Write { .. });
    let rewritten: BTreeSet<_> = candidates.iter().filter(is_write).map(Candidate::path).collect();
    let mut written = BTreeSet::new();
    let mut taken: BTreeMap<&Path, BTreeSet<Span>> = BTreeMap::new();
    candidates.retain(|candidate| match candidate.fix {
        Fix::Write { path, .. } => written.insert(path),
        _ if rewritten.contains(candidate.path()) => false,
        Fix::Reencode => true,
        Fix::Edits(edits) | Fix::EditsIn { edits, .. } => {
            let taken = taken.entry(candidate.path()).or_default();
            let fits = edits.iter().all(|edit| is_free(taken, edit.span));
            if fits {
                taken.extend(edits.iter().map(|edit| edit.span));
            }
            fits
        }
    });
    candidates
}

fn is_free(taken: &BTreeSet<Span>, span: Span) -> bool {
    let clear_before = taken
        .range(..span)
        .next_back()
        .is_none_or(|other| other.end() <= span.start() && other.start() < span.start());
    let clear_after = taken
        .range(span..)
        .next()
        .is_none_or(|other| span.end() <= other.start() && span.start() < other.start());
    clear_before && clear_after
}

/// The new content of some files, and where their text has moved.
#[derive(Debug, Default)]
pub struct Patch {
    /// The new content of each file that changes.
    pub files: Memory,
    /// The text that each file's change was made for. A file that is replaced unread has none.
    pub originals: BTreeMap<PathBuf, Source>,
    moves: BTreeMap<PathBuf, Moves>,
}

impl Patch {
    /// Applies `candidates`, or gives `None` if a result cannot be stored in its file's encoding.
    pub fn new(candidates: &[Candidate<'_>]) -> Option<Self> {
        let mut patch = Self::default();
        let mut texts: BTreeMap<&Path, (&Source, Encoding, Vec<&Edit>)> = BTreeMap::new();
        for candidate in candidates {
            let (finding, fix) = (candidate.finding, candidate.fix);
            let (edited, edits) = finding.edits_of(fix).unzip();
            let source = edited.or(finding.location.source());
            let source = source.filter(|source| source.path() == candidate.path());
            if let Some(source) = source {
                patch.originals.entry(source.path().to_owned()).or_insert_with(|| source.clone());
            }
            if let Fix::Write { path, content } = fix {
                patch.files.insert(path, content.clone());
                continue;
            }
            let source = source?;
            let fresh = (source, source.encoding(), Vec::new());
            let (_, encoding, all_edits) = texts.entry(source.path()).or_insert(fresh);
            match edits {
                Some(edits) => all_edits.extend(edits),
                None => *encoding = Encoding::Utf8,
            }
        }
        for (path, (source, encoding, edits)) in texts {
            let text = apply(source.text(), edits.iter().copied())?;
            patch.files.insert(path, encoding::encode(&text, encoding)?);
            patch.moves.insert(path.to_owned(), Moves::new(edits));
        }
        Some(patch)
    }

    /// Applies `fix`, which is one of `finding`'s.
    pub fn of_one(finding: &Diagnostic, fix: &Fix) -> Option<Self> {
        Self::new(&[Candidate { index: 0, finding, fix }])
    }

    /// The files that parsed, and in which the tool would no longer read something that it did.
    /// `batch` is what the patch was made of.
    pub(super) fn losses(&self, batch: &[Candidate<'_>]) -> Vec<PathBuf> {
        // Seeing again that a large file does not parse would take long.
        let unparsed = batch.iter().filter(|candidate| candidate.finding.rule.is_syntax);
        let unparsed = BTreeSet::from_iter(unparsed.map(Candidate::path));
        let mut harmed = Vec::new();
        for (path, moves) in
            self.moves.iter().filter(|(path, _)| !unparsed.contains(path.as_path()))
        {
            let Some((old, new)) = self.originals.get(path).zip(self.files.get(path)) else {
                continue;
            };
            let Some(shape) = old.shape() else { continue };
            let new = Source::decode(path, new.to_vec());
            if !keeps_in_file(old.text(), new.text(), moves, |text| sense_of(text, shape)) {
                harmed.push(path.clone());
            }
        }
        harmed
    }

    /// Where an offset of the old text is now, unless its file was replaced whole.
    pub fn new_offset(&self, path: &Path, offset: usize) -> usize {
        self.moves.get(path).map_or(offset, |moves| moves.new_start(offset))
    }

    /// What to call an offset of the old text: itself, or the start of the edit that replaces it.
    pub(super) fn anchor_of_old(&self, path: &Path, offset: usize) -> usize {
        self.moves.get(path).map_or(offset, |moves| moves.anchor(offset))
    }

    /// The same name, for an offset of the new text.
    pub(super) fn anchor_of_new(&self, path: &Path, offset: usize) -> usize {
        self.moves.get(path).map_or(offset, |moves| moves.old_start(offset))
    }

    /// Whether the file was replaced whole, so that old and new offsets cannot be compared.
    pub(super) fn replaces(&self, path: &Path) -> bool {
        self.files.get(path).is_some() && !self.moves.contains_key(path)
    }

    /// Whether an edit of `path` ends at or after `offset` of the new text.
    pub(super) fn reaches(&self, path: &Path, offset: usize) -> bool {
        self.moves.get(path).and_then(Moves::end).is_some_and(|end| offset <= end)
    }
}
