//! YAML, for the mender of typing slips.

mod indentation;
mod line;
mod marks;
mod strays;
mod values;

use manifest_core::tree::slips::{
    Fault, Guess, Language, Piece, Sense, look_alikes_in, pasted_lines, sense_of,
};
use manifest_core::tree::{Node, Shape, Value};
use manifest_core::{Diagnostic, Report, Severity, Source, Span};

use self::line::Lines;
use super::builder::Document;
use super::document::{self, Refusal};
use super::{pieces, simple, verdict};

pub(super) struct Yaml<'y> {
    pub(super) shape: &'static Shape,
    /// What the reader of this kind of file finds in a document.
    pub(super) findings: &'y dyn Fn(&Document<'_>, &Source) -> Report,
}

impl Language for Yaml<'_> {
    fn first_fault(&self, text: &str) -> Option<Fault> {
        match document::parse(text) {
            Err(Refusal::Syntax(fault)) => Some(fault),
            _ => None,
        }
    }

    fn sense(&self, text: &str) -> Option<Sense> {
        let source = Source::new("", text);
        let document = document::parse(source.text()).ok()?;
        let mut sense = sense_of(&document.root, self.shape);
        sense
            .oddities
            .extend((self.findings)(&document, &source).diagnostics().iter().filter_map(oddity_of));
        sense.oddities.extend(lost_colours(source.text(), &document.root));
        Some(sense)
    }

    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess> {
        let lines = Lines::around(text, offset, self.shape);
        let mut guesses = pasted_lines(text, offset);
        for line in lines.near_the_fault() {
            guesses.extend(look_alikes_in(text, line.span.start(), |span| {
                marks::syntax_of(text, span, self.shape)
            }));
        }
        guesses.extend(marks::guesses(&lines));
        guesses.extend(strays::guesses(&lines));
        guesses.extend(values::guesses(&lines, offset));
        guesses.extend(indentation::guesses(&lines));
        guesses
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        pieces::cut(text)
    }
}

/// Like [`document::parse`]. In a large file, the full parsers first try the place where the quick
/// one gave up, so that they need not read all that stands before a slip.
pub(super) fn parse_or_probe(text: &str) -> Result<Document<'_>, Refusal> {
    const LARGE: usize = 128 << 10;
    let stop = match simple::parse(text) {
        Ok(root) => return Ok(Document::plain(root)),
        Err(stop) => stop,
    };
    let probe = || {
        let end = text.floor_char_boundary(stop + LARGE / 16);
        let Piece { before, span, .. } =
            pieces::cut(&text[..end]).into_iter().rfind(|piece| piece.span.start() < stop)?;
        let Err(Refusal::Syntax(fault)) =
            document::parse_fully(&[&before, &text[span.start()..end]].concat())
        else {
            return None;
        };
        let at = span.start() + fault.span.start().checked_sub(before.len())?;
        // A fault near the cut may be the work of the cut, and an alias may have lost its anchor.
        let is_sure = at < stop + LARGE / 64
            && fault.message != verdict::UNCLOSED
            && !text[at..].starts_with('*');
        is_sure.then_some(Fault { span: Span::new(at, at + 1), ..fault })
    };
    match (text.len() >= LARGE).then(probe).flatten() {
        Some(fault) => Err(Refusal::Syntax(fault)),
        None => document::parse_fully(text),
    }
}

/// Where a finding shows that something is amiss. One about the whole file points at its start.
pub(super) fn oddity_of(found: &Diagnostic) -> Option<usize> {
    (found.severity != Severity::Note).then(|| found.location.span().map_or(0, Span::start))
}

/// The offsets of the comments that look like a colour in a value: `#ff8800`.
pub(super) fn lost_colours(text: &str, root: &Node<'_>) -> Vec<usize> {
    let is_colour = |&hash: &usize| {
        let rest = &text[hash + 1..];
        let digits = rest.bytes().take(9).take_while(u8::is_ascii_hexdigit).count();
        // After other text, three digits may as well be a word or a ticket's number.
        let is_whole_value = || text[..hash].trim_end_matches(' ').ends_with([':', '-']);
        (matches!(digits, 6 | 8) || digits == 3 && is_whole_value())
            && !rest[digits..].starts_with(char::is_alphanumeric)
    };
    let hashes = memchr::memmem::find_iter(text.as_bytes(), " #").map(|space| space + 1);
    hashes.filter(is_colour).filter(|hash| follows_plain_value(root, text, *hash)).collect()
}

/// Whether the last value before `offset` has no quotes, and ends on the same line.
fn follows_plain_value(mut node: &Node<'_>, text: &str, offset: usize) -> bool {
    loop {
        let inner = match &node.value {
            Value::List(items) => {
                items[..items.partition_point(|it| it.span.start() <= offset)].last()
            }
            Value::Table(entries) => entries
                [..entries.partition_point(|it| it.key.span.start() <= offset)]
                .last()
                .map(|it| &it.value),
            Value::Plain(_) => {
                return text
                    .get(node.span.end()..offset)
                    .is_some_and(|gap| gap.trim_matches([' ', ':', '-']).is_empty());
            }
            _ => None,
        };
        let Some(inner) = inner else { return false };
        node = inner;
    }
}
