//! YAML, for the mender of typing slips.

mod blocks;
mod indentation;
mod keys;
mod line;
mod lines;
mod marks;
mod signs;
mod strays;
mod swallowing;
mod values;

use manifest_core::Span;
use manifest_core::tree::slips::{
    Fault, Flaw, Guess, Landmark, Language, Piece, Sense, look_alikes_in, pasted_lines,
};
use manifest_core::tree::{Node, Shape};

use self::lines::Lines;
use super::builder::YamlDocument;
use super::document::{self, Unparsed};
use super::{pieces, simple, verdict};

pub(super) struct Yaml(pub(super) &'static Shape);

impl Language for Yaml {
    fn first_fault(&self, text: &str) -> Option<Fault> {
        match document::parse(text) {
            Err(Unparsed::Syntax(fault)) => Some(fault),
            _ => None,
        }
    }

    fn sense(&self, text: &str) -> Option<Sense> {
        sense(text, self.0)
    }

    fn landmarks(&self, text: &str) -> Vec<Landmark> {
        Lines::whole(text, self.0).landmarks()
    }

    fn guesses(&self, text: &str, offset: usize) -> Vec<Guess> {
        let lines = Lines::around(text, offset, self.0);
        let mut guesses = pasted_lines(text, offset);
        for (index, _) in lines.suspects() {
            let syntax_of = |line| marks::syntax_of(text, line, self.0);
            guesses.extend(look_alikes_in(text, lines.all[index].span.start(), syntax_of));
        }
        guesses.extend(marks::guesses(&lines));
        guesses.extend(strays::guesses(&lines));
        guesses.extend(values::guesses(&lines, offset));
        guesses.extend(indentation::guesses(&lines));
        guesses.extend(blocks::guesses(&lines));
        guesses.extend(keys::guesses(&lines));
        guesses
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        pieces::cut(text, 0)
    }
}

/// What works in `text`, if it parses.
pub(crate) fn sense(text: &str, shape: &'static Shape) -> Option<Sense> {
    let root = document::parse(text).ok()?.root;
    Some(Sense::of(&root, shape, &|field, table| signs::of(text, shape, field, table)))
}

/// What is amiss in `root`, the tree of `text`.
pub(super) fn flaws(text: &str, root: &Node<'_>, shape: &'static Shape) -> Vec<Flaw> {
    Sense::flaws_of(root, shape, &|field, table| signs::of(text, shape, field, table))
}

/// Like [`document::parse`]. In a large file, the full parsers first try the place where the quick
/// one gave up, so that they need not read all that stands before a slip.
pub(super) fn parse_or_probe(text: &str) -> Result<YamlDocument<'_>, Unparsed> {
    const LARGE: usize = 128 << 10;
    let stop = match simple::parse(text) {
        Ok(root) => return Ok(YamlDocument::plain(root)),
        Err(stop) => stop,
    };
    let probe = || {
        let end = text.floor_char_boundary(stop + LARGE / 16);
        let Piece { before, span, .. } =
            pieces::cut(&text[..end], 512).into_iter().rfind(|piece| piece.span.start() < stop)?;
        let Err(Unparsed::Syntax(fault)) =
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
        Some(fault) => Err(Unparsed::Syntax(fault)),
        None => document::parse_fully(text),
    }
}
