//! Parses one Typst file, and lists the files that it names.

use manifest_core::words::printable;
use manifest_core::{Report, Source, Span};
use typst_syntax::ast::{self, AstNode};
use typst_syntax::{SyntaxKind, SyntaxNode};

use super::scope::{Scope, reader};
use crate::limits::{self, TREE_DEPTH};

/// The parser's own limit on nesting, and what it says there.
const PARSER_LIMIT: (usize, &str) = (256, "maximum parsing depth exceeded");

/// A tree takes about a hundred bytes for each symbol.
const SYMBOL_LIMIT: usize = 2_000_000;

/// A path that is written out in full.
pub(super) struct Reference {
    pub(super) path: String,
    pub(super) span: Span,
    /// The function that reads it, or `None` for `import` and `include`.
    pub(super) function: Option<&'static str>,
    /// Whether it stands where it may never run.
    pub(super) is_guarded: bool,
    /// Whether an `import …: *` may have given the function's name another meaning.
    pub(super) follows_wildcard: bool,
}

pub(super) struct SyntaxError {
    pub(super) span: Span,
    pub(super) message: String,
    pub(super) hint: Option<String>,
}

#[derive(Default)]
pub(super) struct Scan {
    pub(super) references: Vec<Reference>,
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

/// A node and where it starts.
#[derive(Clone, Copy)]
struct Placed<'n> {
    node: &'n SyntaxNode,
    offset: usize,
}

impl<'n> Placed<'n> {
    fn span(self) -> Span {
        Span::new(self.offset, self.offset + self.node.len())
    }

    fn children(self) -> impl Iterator<Item = Placed<'n>> {
        self.node.children().scan(self.offset, |next, node| {
            let offset = std::mem::replace(next, *next + node.len());
            Some(Placed { node, offset })
        })
    }

    /// The children that are expressions or spreads; so no names, and no named arguments.
    fn operands(self) -> impl Iterator<Item = Placed<'n>> {
        self.children().filter(|it| {
            it.node.cast::<ast::Expr>().is_some() || it.node.kind() == SyntaxKind::Spread
        })
    }
}

/// A node whose children are being walked.
struct Open<'n, Children> {
    node: &'n SyntaxNode,
    children: Children,
    is_guarded: bool,
    guarded_part: Option<Span>,
    /// The scope after the children so far.
    scope: Scope,
}

impl Scan {
    fn walk<'n>(&mut self, root: &'n SyntaxNode) -> Result<(), TooDeep> {
        let enter = |placed: Placed<'n>, is_guarded, scope| Open {
            node: placed.node,
            children: placed.children(),
            is_guarded,
            guarded_part: guarded_part(placed),
            scope,
        };
        let mut open = vec![enter(Placed { node: root, offset: 0 }, false, Scope::default())];
        while let Some(parent) = open.last_mut() {
            let mut scope = parent.scope;
            let Some(next) = parent.children.next() else {
                let node = parent.node;
                open.pop();
                open.last_mut().map_or(&mut self.exported, |it| &mut it.scope).pass(node, scope);
                continue;
            };
            let is_body = parent.guarded_part.is_some_and(|it| it.range().contains(&next.offset));
            if is_body {
                scope.enter_body_of(parent.node);
            }
            let is_guarded = parent.is_guarded || is_body;
            if open.len() > TREE_DEPTH {
                return Err(TooDeep::Chain(next.offset));
            }
            self.note_error(next)?;
            self.note_references(next, is_guarded, scope);
            open.push(enter(next, is_guarded, scope));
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

    fn note_references(&mut self, placed: Placed<'_>, is_guarded: bool, scope: Scope) {
        let (function, paths) = match placed.node.kind() {
            SyntaxKind::ModuleImport | SyntaxKind::ModuleInclude => {
                (None, placed.operands().take(1).collect())
            }
            SyntaxKind::FuncCall => match read_by(placed) {
                Some((function, paths)) if scope.hidden().all(|name| name != function) => {
                    (Some(function), paths)
                }
                _ => return,
            },
            _ => return,
        };
        self.references.extend(paths.into_iter().filter_map(|it: Placed<'_>| {
            let path = it.node.cast::<ast::Str>()?.get().into();
            Some(Reference {
                path,
                span: it.span(),
                function,
                is_guarded,
                follows_wildcard: scope.imports_all,
            })
        }));
    }
}

/// The reading function that `call` calls, and the arguments that may be paths.
fn read_by(call: Placed<'_>) -> Option<(&'static str, Vec<Placed<'_>>)> {
    let function = match call.node.cast::<ast::FuncCall>()?.callee() {
        ast::Expr::Ident(name) => reader(name.as_str()).filter(|name| *name != "pdf")?,
        ast::Expr::FieldAccess(access) if access.field().as_str() == "attach" => {
            reader(access.target().to_untyped().leaf_text()).filter(|name| *name == "pdf")?
        }
        _ => return None,
    };
    let mut arguments = call.children().find(|it| it.node.kind() == SyntaxKind::Args)?.operands();
    let first = arguments.next()?;
    match function {
        // Given the data too, it reads nothing.
        "pdf" if arguments.next().is_some() => None,
        "bibliography" if first.node.kind() == SyntaxKind::Array => {
            Some((function, first.operands().collect()))
        }
        _ => Some((function, vec![first])),
    }
}

/// The part of a node that may not run when the node does. A first condition, a loop's iterable,
/// a parameter's default and both sides of a show rule always do.
fn guarded_part(placed: Placed<'_>) -> Option<Span> {
    use SyntaxKind as Kind;
    let child = |kind| placed.children().find(|it| it.node.kind() == kind);
    let after = |first: Placed<'_>| Span::new(first.span().end(), placed.span().end());
    match placed.node.kind() {
        Kind::Conditional | Kind::WhileLoop => placed.operands().next().map(after),
        Kind::Binary => child(Kind::And).or_else(|| child(Kind::Or)).map(after),
        Kind::ForLoop | Kind::Closure | Kind::Contextual => {
            placed.operands().last().map(Placed::span)
        }
        Kind::SetRule => child(Kind::If).and(child(Kind::Args)).map(Placed::span),
        _ => None,
    }
}
