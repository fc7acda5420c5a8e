//! Which of Typst's reading functions a name still means, at some point of a file.

use typst_syntax::SyntaxNode;
use typst_syntax::ast;

/// The functions that read the file in their first argument; `pdf` stands for `pdf.attach`.
const READERS: [&str; 11] = [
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
];

pub(super) fn reader(name: &str) -> Option<&'static str> {
    READERS.into_iter().find(|reader| *reader == name)
}

/// The names in force. Typst binds in reading order, and a function keeps what it saw.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Which of [`READERS`] have another meaning.
    hidden: [bool; READERS.len()],
    /// Whether an `import …: *` is in force.
    pub(super) imports_all: bool,
}

impl Scope {
    pub(super) fn hidden(self) -> impl Iterator<Item = &'static str> {
        READERS
            .into_iter()
            .zip(self.hidden)
            .filter_map(|(name, is_hidden)| is_hidden.then_some(name))
    }

    /// Adds what a function or loop binds for its body.
    pub(super) fn enter_body_of(&mut self, node: &SyntaxNode) {
        if let Some(each) = node.cast::<ast::ForLoop>() {
            self.hide_all(each.pattern().bindings());
        } else if let Some(closure) = node.cast::<ast::Closure>() {
            self.hide_all(closure.name());
            for parameter in closure.params().children() {
                match parameter {
                    ast::Param::Pos(pattern) => self.hide_all(pattern.bindings()),
                    ast::Param::Named(named) => self.hide(named.name().as_str()),
                    ast::Param::Spread(spread) => self.hide_all(spread.sink_ident()),
                }
            }
        }
    }

    /// Adds what `node` binds for the code after it. `inner` is the scope at its end.
    pub(super) fn pass(&mut self, node: &SyntaxNode, inner: Self) {
        use typst_syntax::SyntaxKind::{Closure, CodeBlock, ContentBlock, Contextual, ForLoop};
        if !matches!(node.kind(), CodeBlock | ContentBlock | Closure | Contextual | ForLoop) {
            *self = inner;
        }
        if let Some(binding) = node.cast::<ast::LetBinding>() {
            self.hide_all(binding.kind().bindings());
        } else if let Some(import) = node.cast::<ast::ModuleImport>() {
            self.hide_all(import.new_name());
            match import.imports() {
                Some(ast::Imports::Items(items)) => {
                    self.hide_all(items.iter().map(|it| it.bound_name()))
                }
                Some(ast::Imports::Wildcard) => self.imports_all = true,
                None if import.new_name().is_some() => {}
                None => self.hide(&import.bare_name().unwrap_or_default()),
            }
        }
    }

    fn hide_all<'n>(&mut self, names: impl IntoIterator<Item = ast::Ident<'n>>) {
        names.into_iter().for_each(|name| self.hide(name.as_str()));
    }

    fn hide(&mut self, name: &str) {
        for (reader, is_hidden) in READERS.into_iter().zip(&mut self.hidden) {
            *is_hidden |= reader == name;
        }
    }
}
