//! The parts of one line that may not parse.

use manifest_core::Span;
use manifest_core::tree::Shape;
use manifest_core::tree::slips::{look_alike, trimmed};
use manifest_core::words::{nearest, quote};

use crate::yaml::scalar::first_word;

/// `INDENT- WORD: VALUE`, of which each part may be absent.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub(super) span: Span,
    /// How many spaces and tabs start it.
    pub(super) indent: usize,
    pub(super) has_dash: bool,
    /// The offset of what follows the dash.
    pub(super) body: usize,
    /// The word that starts the body.
    pub(super) word: &'t str,
    /// Whether that word is one of the format's keys, or `trigger` or `replace` misspelt.
    pub(super) is_known: bool,
    /// Whether a colon makes it a key.
    pub(super) has_key: bool,
    /// Whether it starts like `- {trigger:`.
    is_item_in_braces: bool,
    /// What follows the key, or else the whole body, with any comment.
    pub(super) value: Span,
    /// The word that anyone would take for a key, even with the wrong marks round it, as in
    /// `– trigger; ":a"`.
    pub(super) evident_key: Option<Span>,
    /// Whether it lies in the text after a `|` or `>`.
    pub(super) is_in_block: bool,
    /// The index of the line with that `|`, if this one is part of its text or may have fallen out of it.
    pub(super) header: Option<usize>,
}

impl<'t> Line<'t> {
    pub(super) fn new(text: &'t str, span: Span, shape: &Shape) -> Self {
        let blanks = [' ', '\t'];
        let content = text[span.range()].trim_start_matches(blanks);
        let item =
            content.strip_prefix('-').filter(|rest| rest.is_empty() || rest.starts_with(blanks));
        let body = item.map_or(content, |rest| rest.trim_start_matches(blanks));
        let word = first_word(body);
        let after_colon = body[word.len()..].trim_start_matches(' ').strip_prefix(':');
        let value = after_colon
            .filter(|rest| !word.is_empty() && (rest.is_empty() || rest.starts_with(blanks)));
        Self {
            span,
            indent: span.range().len() - content.len(),
            has_dash: item.is_some(),
            body: span.end() - body.len(),
            word,
            is_known: is_known(word, shape),
            has_key: value.is_some(),
            is_item_in_braces: item.is_some()
                && body.starts_with('{')
                && !body.starts_with("{{")
                && body.contains(':'),
            value: trimmed(text, Span::new(span.end() - value.unwrap_or(body).len(), span.end())),
            evident_key: format_key(text, span, shape),
            is_in_block: false,
            header: None,
        }
    }

    /// The column of its key, or of whatever follows the dash.
    pub(super) fn column(&self) -> usize {
        self.body - self.span.start()
    }

    pub(super) fn indentation(&self) -> Span {
        Span::new(self.span.start(), self.span.start() + self.indent)
    }

    pub(super) fn word_span(&self) -> Span {
        Span::new(self.body, self.body + self.word.len())
    }

    /// Its dash or first word.
    pub(super) fn head(&self) -> Span {
        let start = self.indentation().end();
        Span::new(start, self.word_span().end().max(start + 1))
    }

    /// Whether it is surely no running text.
    pub(super) fn is_structure(&self) -> bool {
        self.evident_key.is_some() || self.is_item_in_braces
    }

    /// Whether it starts with a lower-case word and a colon, as a key of the author's own does.
    pub(super) fn has_own_key(&self) -> bool {
        self.has_key && self.word.starts_with(|c: char| c.is_ascii_lowercase())
    }

    /// Whether it starts with a word that is no key.
    pub(super) fn is_prose(&self) -> bool {
        !self.word.is_empty() && !self.has_key && !self.has_dash && !self.is_known
    }

    /// What a message calls it.
    pub(super) fn subject(&self) -> String {
        match (self.has_dash, self.has_key) {
            (true, _) => "this item".to_owned(),
            (false, true) => format!("the key {}", quote(self.word)),
            (false, false) => "this line".to_owned(),
        }
    }
}

/// `Name:` and `Type:` often start a line of text, but `Trigger:` and `repalce:` hardly do.
fn is_known(word: &str, shape: &Shape) -> bool {
    let is_long = (6..=9).contains(&word.len());
    shape.has_key(word)
        || is_long && nearest(word, ["trigger", "replace"]).is_some_and(|key| shape.has_key(key))
}

/// The key of the format that starts `line`, if some mark after it shows that it is meant as one.
fn format_key(text: &str, line: Span, shape: &Shape) -> Option<Span> {
    let is_before_key = |c: char| {
        " \t-*+_".contains(c) || look_alike(c).is_some_and(|(plain, _)| " -".contains(plain))
    };
    let body = text[line.range()].trim_start_matches(is_before_key);
    let word = first_word(body);
    let rest = body[word.len()..].trim_start();
    let has_mark = rest.starts_with([':', '：', '=', ';', '"', '\'', '“', '|'])
        || rest.is_empty() && shape.has_key(word);
    let start = line.end() - body.len();
    (has_mark && is_known(word, shape)).then(|| Span::new(start, start + word.len()))
}
