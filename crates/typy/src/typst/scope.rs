//! Which of Typst's own functions a name still means, at some point of a file.

use typst_syntax::SyntaxNode;
use typst_syntax::ast;

use super::syntax::{bound_after, bound_in_body, is_scope};

/// The functions that take the path of a file; `pdf` stands for `pdf.attach`.
const READERS: [&str; 14] = [
    "image",
    "read",
    "json",
    "yaml",
    "toml",
    "csv",
    "xml",
    "cbor",
    "plugin",
    "bibliography",
    "pdf",
    "raw",
    "cite",
    "path",
];

/// The other names that a rule knows.
const OTHERS: [&str; 9] =
    ["counter", "here", "locate", "measure", "outline", "query", "state", "style", "target"];

pub(super) fn reader(name: &str) -> Option<&'static str> {
    READERS.into_iter().find(|reader| *reader == name)
}

fn watched() -> impl Iterator<Item = &'static str> {
    READERS.into_iter().chain(OTHERS)
}

/// The names in force. Typst binds in reading order, and a function keeps what it saw.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Which of the watched names have another meaning.
    hidden: [bool; READERS.len() + OTHERS.len()],
    /// Whether an `import …: *` is in force.
    pub(super) imports_all: bool,
}

impl Scope {
    pub(super) fn hidden(self) -> impl Iterator<Item = &'static str> {
        watched().zip(self.hidden).filter_map(|(name, is_hidden)| is_hidden.then_some(name))
    }

    pub(super) fn hides(self, name: &str) -> bool {
        self.hidden().any(|hidden| hidden == name)
    }

    /// `name`, if a rule knows it and it has Typst's own meaning here.
    pub(super) fn built_in(self, name: &str) -> Option<&'static str> {
        watched().find(|own| *own == name && !self.hides(own))
    }

    /// Adds what a function or loop binds for its body.
    pub(super) fn enter_body_of(&mut self, node: &SyntaxNode) {
        bound_in_body(node).iter().for_each(|name| self.hide(name));
    }

    /// Adds what `node` binds for the code after it. `inner` is the scope at its end.
    pub(super) fn pass(&mut self, node: &SyntaxNode, inner: Self) {
        if !is_scope(node) {
            *self = inner;
        }
        bound_after(node).iter().for_each(|name| self.hide(name));
        let imports = node.cast::<ast::ModuleImport>().and_then(ast::ModuleImport::imports);
        self.imports_all |= matches!(imports, Some(ast::Imports::Wildcard));
    }

    fn hide(&mut self, name: &str) {
        for (own, is_hidden) in watched().zip(&mut self.hidden) {
            *is_hidden |= own == name;
        }
    }
}
