//! Parses one Typst file, and gathers what the rules need to know of it.

use manifest_core::words::printable;
use manifest_core::{Report, Source, Span};
use typst_syntax::{SyntaxKind, SyntaxNode};

use super::bindings::Bindings;
use super::calls::Calls;
use super::features::Features;
use super::key_tests::KeyTests;
use super::paths::Paths;
use super::scope::Scope;
use super::syntax::{Context, Placed, guarded_part};
use super::text::TypstText;
use crate::limits::{self, TREE_DEPTH};

/// The parser's own limit on nesting, and what it says there.
const PARSER_LIMIT: (usize, &str) = (256, "maximum parsing depth exceeded");

/// A tree takes about a hundred bytes for each symbol.
const SYMBOL_LIMIT: usize = 2_000_000;

pub(super) struct SyntaxError {
    pub(super) span: Span,
    pub(super) message: String,
    pub(super) hint: Option<String>,
}

#[derive(Default)]
pub(super) struct Scan {
    pub(super) paths: Paths,
    pub(super) bindings: Bindings,
    pub(super) text: TypstText,
    pub(super) calls: Calls,
    pub(super) features: Features,
    pub(super) key_tests: KeyTests,
    /// The scope at the file's end, which is what other files can import.
    pub(super) exported: Scope,
    pub(super) first_error: Option<SyntaxError>,
}

enum TooDeep {
    Nesting(usize),
    Chain(usize),
}

/// Gives `None` after reporting that the file passes a limit.
pub(super) fn scan(source: &Source, report: &mut Report) -> Option<Scan> {
    let symbols = count_symbols(source.text());
    if symbols > SYMBOL_LIMIT {
        let what = format!("the code is longer than the limit of {SYMBOL_LIMIT} symbols");
        limits::exceeded(report, source.whole(), what, "split the file");
        return None;
    }
    // The parser limits nesting but not chains, and drops a tree recursively, also when it
    // backtracks. Each level takes a symbol, and stack that is never touched costs nothing.
    let room = (4 << 20) + symbols * if cfg!(debug_assertions) { 1024 } else { 128 };
    let mut scan = Scan::default();
    let walked = stacker::maybe_grow(room, room, || scan.walk(&typst_syntax::parse(source.text())));
    let at = |offset| source.at(Span::new(offset, offset + 1));
    match walked {
        Ok(()) => return Some(scan),
        Err(TooDeep::Chain(offset)) => limits::chain_too_long(report, at(offset)),
        Err(TooDeep::Nesting(offset)) => {
            let what =
                format!("this is nested deeper than Typst's limit of {} levels", PARSER_LIMIT.0);
            limits::exceeded(report, at(offset), what, "flatten it");
        }
    }
    None
}

/// Counts whatever can add a level to the tree.
fn count_symbols(text: &str) -> usize {
    let words = text.split(|c: char| !c.is_ascii_alphabetic());
    let keywords =
        words.filter(|word| matches!(*word, "and" | "or" | "in" | "if" | "else")).count();
    keywords + text.bytes().filter(u8::is_ascii_punctuation).count()
}

/// A node whose children are being walked.
struct OpenNode<'n, Children> {
    node: &'n SyntaxNode,
    children: Children,
    context: Context,
    guarded_part: Option<Span>,
    /// The scope after the children so far.
    scope: Scope,
}

impl Scan {
    fn walk<'n>(&mut self, root: &'n SyntaxNode) -> Result<(), TooDeep> {
        let enter = |placed: Placed<'n>, context, scope| OpenNode {
            node: placed.node,
            children: placed.children(),
            context,
            guarded_part: guarded_part(placed),
            scope,
        };
        let mut open =
            vec![enter(Placed { node: root, offset: 0 }, Context::default(), Scope::default())];
        while let Some(parent) = open.last_mut() {
            let mut scope = parent.scope;
            let Some(next) = parent.children.next() else {
                let node = parent.node;
                open.pop();
                open.last_mut().map_or(&mut self.exported, |it| &mut it.scope).pass(node, scope);
                continue;
            };
            let body = parent.guarded_part.filter(|it| it.range().contains(&next.offset));
            if body.is_some() {
                scope.enter_body_of(parent.node);
            }
            let (context, parent) = (parent.context.inside(parent.node, body), parent.node);
            if open.len() > TREE_DEPTH {
                return Err(TooDeep::Chain(next.offset));
            }
            self.note_error(next)?;
            self.paths.note(next, context, scope);
            self.bindings.note(next, parent, context);
            self.text.note(next);
            self.calls.note(next, context);
            self.features.note(next, context, scope);
            self.key_tests.note(next);
            open.push(enter(next, context, scope));
        }
        Ok(())
    }

    fn note_error(&mut self, placed: Placed<'_>) -> Result<(), TooDeep> {
        if placed.node.kind() != SyntaxKind::Error {
            return Ok(());
        }
        for error in placed.node.errors_and_warnings().0 {
            if error.message == PARSER_LIMIT.1 {
                return Err(TooDeep::Nesting(placed.offset));
            }
            self.first_error.get_or_insert_with(|| SyntaxError {
                span: placed.span(),
                message: printable(&error.message),
                hint: error.hints.first().map(|hint| printable(&hint.v)),
            });
        }
        Ok(())
    }
}
