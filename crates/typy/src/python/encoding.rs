//! How `template.py` is stored. Python reads UTF-8, or the code page that a comment names.

use manifest_core::fix::Edit;
use manifest_core::{Encoding, Report, Severity, Source};
use ruff_python_ast::token::{TokenKind, Tokens};

use super::span_of;
use crate::PYTHON_FILE;
use crate::contents::Contents;
use crate::package::ENCODING;

const BOM: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Storage {
    /// The code page in a `coding:` comment, unless that is UTF-8 or ASCII.
    code_page: Option<String>,
    /// The offsets in the text of the bytes that are not UTF-8.
    foreign: Vec<usize>,
}

impl Storage {
    pub(super) fn decode(contents: &Contents<'_>, bytes: Vec<u8>) -> (Source, Self) {
        let stored = str::from_utf8(&bytes).is_err().then(|| bytes.clone());
        let source = contents.decode(PYTHON_FILE, bytes);
        let stored = stored.filter(|_| source.encoding() == Encoding::Legacy).unwrap_or_default();
        let widths = source.text().char_indices().zip(stored_widths(&stored));
        let foreign =
            widths.filter(|((_, c), width)| c.len_utf8() != *width).map(|((at, _), _)| at);
        let storage = Self { code_page: code_page(source.text()), foreign: foreign.collect() };
        (source, storage)
    }

    /// Whether Python reads other characters than those in `source`.
    pub(super) fn is_guessed(&self, source: &Source) -> bool {
        let is_western =
            |page: &str| ["1252", "latin1", "88591", "885915"].iter().any(|it| page.ends_with(it));
        source.encoding() == Encoding::Legacy
            && self.code_page.as_deref().is_some_and(|it| !is_western(it))
    }

    pub(super) fn check(&self, source: &Source, tokens: Option<&Tokens>, report: &mut Report) {
        let is_legacy = source.encoding() == Encoding::Legacy;
        let is_read = match source.encoding() {
            Encoding::Utf8 => true,
            Encoding::Utf8WithBom => self.code_page.is_none(),
            _ => is_legacy && self.code_page.is_some(),
        };
        if is_read {
            return;
        }
        let found = report.wrong_encoding(&ENCODING, source);
        if self.code_page.is_some() {
            found.hint("save the file as UTF-8, and remove its `coding:` comment").fix(None);
        } else if is_legacy && tokens.is_some_and(|tokens| self.is_only_in_comments(tokens)) {
            found.severity(Severity::Warning);
        }
    }

    fn is_only_in_comments(&self, tokens: &Tokens) -> bool {
        let comments = tokens.iter().filter(|token| token.kind() == TokenKind::Comment);
        let comments: Vec<_> = comments.map(span_of).collect();
        self.foreign.iter().all(|offset| {
            let next = comments.partition_point(|comment| comment.end() <= *offset);
            comments.get(next).is_some_and(|comment| comment.start() <= *offset)
        })
    }
}

/// Python takes the name from a comment on the first line, or on the second after no code.
fn code_page(text: &str) -> Option<String> {
    let lines = text.lines().take(2).map(str::trim_start);
    let name =
        lines.take_while(|line| line.is_empty() || line.starts_with('#')).find_map(|line| {
            let mut rests = line.split("coding").skip(1);
            let rest = rests.find_map(|rest| rest.strip_prefix([':', '=']))?.trim_start();
            rest.split(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c)).next()
        })?;
    let name = name.to_lowercase().replace(['-', '_'], "");
    (!name.is_empty() && !name.starts_with("utf8") && !name.ends_with("ascii")).then_some(name)
}

/// How many bytes each character of the text takes in a UTF-8 or legacy file.
fn stored_widths(stored: &[u8]) -> impl Iterator<Item = usize> {
    stored.strip_prefix(BOM).unwrap_or(stored).utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
    })
}

/// Applies `edits`, which are in order, to the bytes that `source` was decoded from. No other byte
/// changes, whatever the code page.
pub(crate) fn edit_stored(stored: &[u8], source: &Source, edits: &[Edit]) -> Vec<u8> {
    let start = if stored.starts_with(BOM) { BOM.len() } else { 0 };
    let stored_offset = |offset: usize| {
        let characters = source.text().char_indices().take_while(|(at, _)| *at < offset).count();
        start + stored_widths(stored).take(characters).sum::<usize>()
    };
    let mut result = stored.to_vec();
    for edit in edits.iter().rev() {
        result.splice(
            stored_offset(edit.span.start())..stored_offset(edit.span.end()),
            edit.text.bytes(),
        );
    }
    result
}
