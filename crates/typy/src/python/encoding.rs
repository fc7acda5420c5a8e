//! How `template.py` is stored. Python reads UTF-8, or the code page that a comment names.

use manifest_core::fix::Edit;
use manifest_core::words::quote;
use manifest_core::{Encoding, Report, Severity, Source, SpanSet, Spanned};
use ruff_python_ast::token::{TokenKind, Tokens};

use super::EntrySetting;
use super::coding::{CodePage, Coding, decoder_for};
use super::common::span_of;
use crate::contents::{Contents, ENCODING};
use crate::file_names::PYTHON_FILE;

const BOM: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Storage {
    declared: Option<Spanned<Coding>>,
    /// The offsets in the text of the bytes that are not UTF-8.
    foreign: Vec<usize>,
    /// The code page from which the text was turned into UTF-8, if it was.
    pub(super) code_page: Option<CodePage>,
}

impl Storage {
    pub(super) fn decode(contents: &Contents<'_>, bytes: Vec<u8>) -> (Source, Self) {
        let stored = str::from_utf8(&bytes).is_err().then(|| bytes.clone());
        let source = contents.decode(PYTHON_FILE, bytes);
        let stored = if source.encoding() == Encoding::Legacy {
            stored.unwrap_or_default()
        } else {
            Vec::new()
        };
        let widths = source.text().char_indices().zip(stored_widths(&stored));
        let foreign =
            widths.filter(|((_, c), width)| c.len_utf8() != *width).map(|((at, _), _)| at);
        let declared = Coding::declared_in(source.text());
        let storage = Self { declared, foreign: foreign.collect(), code_page: None };
        let Some((code_page, text)) = storage.as_declared(&source, &stored) else {
            return (source, storage);
        };
        let declared = Coding::declared_in(&text);
        let storage = Self { declared, foreign: Vec::new(), code_page: Some(code_page) };
        (contents.decode(PYTHON_FILE, text.into_bytes()), storage)
    }

    /// The text as Python reads it, where `source` is only a guess. In Shift-JIS and its like, half
    /// of a character can pass for a backslash.
    fn as_declared(&self, source: &Source, stored: &[u8]) -> Option<(CodePage, String)> {
        if !self.is_guessed(source) || stored.starts_with(BOM) {
            return None;
        }
        let declared = self.declared?;
        let code_page = decoder_for(source.slice(declared.span))?;
        let text = code_page.decode_without_bom_handling_and_without_replacement(stored)?;
        Some((code_page, text.into_owned()))
    }

    /// Whether Python reads other characters than those in `source`.
    pub(super) fn is_guessed(&self, source: &Source) -> bool {
        source.encoding() == Encoding::Legacy
            && self.declared.is_some_and(|it| it.value == Coding::CodePage { is_western: false })
    }

    pub(super) fn check(&self, source: &Source, tokens: Option<&Tokens>, report: &mut Report) {
        const HINT: &str = "save the file as UTF-8, and remove its `coding:` comment";
        let coding = self.declared.map_or(Coding::Utf8, |it| it.value);
        let fault = match (source.encoding(), coding) {
            (Encoding::Utf8 | Encoding::Utf8WithBom, Coding::Utf8)
            | (Encoding::Utf8 | Encoding::Legacy, Coding::CodePage { .. }) => return,
            (Encoding::Utf8, Coding::Ascii) if source.text().is_ascii() => return,
            (Encoding::Utf8, Coding::Ascii) => Some("but the file has other characters"),
            (Encoding::Utf8 | Encoding::Utf8WithBom, Coding::Unusable) => {
                Some("in which Python cannot read code")
            }
            _ => None,
        };
        if let (Some(fault), Some(declared)) = (fault, self.declared) {
            let name = quote(source.slice(declared.span));
            let message = format!("this comment declares the encoding {name}, {fault}");
            report.add(&ENCODING, source.at(declared.span), message).hint(HINT);
            return;
        }
        let found = report.wrong_encoding(&ENCODING, source);
        if coding != Coding::Utf8 {
            found.hint(HINT).fix(None);
        } else if source.encoding() == Encoding::Legacy
            && tokens.is_some_and(|tokens| self.is_only_in_comments(tokens))
        {
            found.severity(Severity::Warning);
        }
    }

    fn is_only_in_comments(&self, tokens: &Tokens) -> bool {
        let comments = tokens.iter().filter(|token| token.kind() == TokenKind::Comment);
        let comments: SpanSet = comments.map(span_of).collect();
        self.foreign.iter().all(|offset| comments.covers(*offset))
    }
}

/// How many bytes each character of the text takes in a UTF-8 or legacy file.
fn stored_widths(stored: &[u8]) -> impl Iterator<Item = usize> {
    stored.strip_prefix(BOM).unwrap_or(stored).utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
    })
}

/// How many bytes of `stored` give the first `offset` bytes of its text.
fn length_in(code_page: CodePage, stored: &[u8], offset: usize) -> usize {
    let mut decoder = code_page.new_decoder_without_bom_handling();
    let starts = stored.chunks(1).scan(0, |decoded, byte| {
        let (_, _, written, _) = decoder.decode_to_utf8(byte, &mut [0; 16], false);
        Some(std::mem::replace(decoded, *decoded + written))
    });
    starts.take_while(|start| *start < offset).count()
}

/// Applies `edits`, which are in order, to the bytes that the setting's file was decoded from. No
/// other byte changes, whatever the code page.
pub(crate) fn edit_stored(stored: &[u8], setting: &EntrySetting, edits: &[Edit]) -> Vec<u8> {
    let start = if stored.starts_with(BOM) { BOM.len() } else { 0 };
    let stored_offset = |offset: usize| match setting.code_page {
        Some(code_page) => length_in(code_page, stored, offset),
        None => {
            let before = setting.source.text().char_indices().take_while(|(at, _)| *at < offset);
            start + stored_widths(stored).take(before.count()).sum::<usize>()
        }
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
