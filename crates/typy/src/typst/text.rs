//! Gathers a Typst file's labels, its references to them, and where it chooses a font.

use manifest_core::{Span, Spanned};
use typst_syntax::{SyntaxKind as Kind, ast};

use super::syntax::Placed;

#[derive(Default)]
pub(super) struct TypstText {
    pub(super) labels: Vec<String>,
    /// The target of each `@TARGET` that has a dot, as a host's name does.
    pub(super) dotted_references: Vec<Spanned<String>>,
    /// The first value of a `font:` argument.
    pub(super) font: Option<Span>,
}

impl TypstText {
    pub(super) fn note(&mut self, placed: Placed<'_>) {
        if let Some(label) = placed.node.cast::<ast::Label>() {
            self.labels.push(label.get().to_owned());
        } else if let Some(reference) = placed.node.cast::<ast::Ref>() {
            let target = Some(reference.target()).filter(|it| it.contains('.'));
            self.dotted_references.extend(target.map(|it| placed.span().with(it.to_owned())));
        } else if placed.node.kind() == Kind::Args && self.font.is_none() {
            self.font = placed.named("font").map(Placed::span);
        }
    }
}
