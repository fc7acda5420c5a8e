//! The syntax that came after regex 1.5.5.

use std::convert::Infallible;
use std::ops::Range;

use manifest_core::Span;
use manifest_core::fix::{self, Edit};
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassSetItem, ClassUnicodeKind, FlagsItemKind, GroupKind, Literal,
    LiteralKind,
};
use regex_syntax::hir::{Hir, HirKind, Look};

/// The classes that the old library lacks, in lower case and without `_`. Most came with Unicode 15
/// and 16. It also takes `Lc` and `Sc` for the names of properties.
const NEWER_CLASSES: &str = "gara garay gukh gurungkhema kawi kiratrai krai nagm nagmundari olonal \
    onao sunu sunuwar todhri todr tulutigalari tutg idsu idsunaryoperator idcompatmathcontinue \
    idcompatmathstart mcm modifiercombiningmark 15.0 15.1 16.0 v150 v151 v160";

/// The first part of a pattern that the old library refuses.
#[derive(Debug)]
pub(crate) struct NewerSyntax {
    pub(crate) range: Range<usize>,
    /// What to write in its place.
    pub(crate) advice: &'static str,
    /// The whole pattern in the old syntax, if that can say the very same.
    pub(crate) rewritten: Option<String>,
}

/// The names of the groups of `text`, and its newer syntax.
pub(super) fn read(text: &str, ast: &Ast, hir: Option<&Hir>) -> (Vec<String>, Option<NewerSyntax>) {
    let Ok(mut found) = ast::visit(ast, SyntaxWalk::default());
    if hir.is_some_and(has_empty_class) {
        found.newer.push((0..text.len(), "remove the class that no character fits"));
    }
    if hir.is_some_and(|hir| hir.properties().look_set().contains(Look::WordAsciiNegate)) {
        found.newer.push((0..text.len(), r"write `\B` without the flag `-u`"));
    }
    let newer = found.newer.first().map(|(range, advice)| {
        let is_same = |new: &String| {
            found.edits.len() == found.newer.len()
                && hir.is_some()
                && regex_syntax::parse(new).ok().as_ref() == hir
        };
        let rewritten = fix::apply(text, &found.edits).filter(is_same);
        NewerSyntax { range: range.clone(), advice, rewritten }
    });
    (found.groups, newer)
}

fn has_empty_class(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(class) => class.is_empty(),
        other => other.subs().iter().any(has_empty_class),
    }
}

#[derive(Default)]
struct SyntaxWalk {
    ignores_space: bool,
    groups: Vec<String>,
    /// Where the pattern has newer syntax, and what to write there.
    newer: Vec<(Range<usize>, &'static str)>,
    /// How to do without it, where that keeps the meaning.
    edits: Vec<Edit>,
}

impl SyntaxWalk {
    fn note(&mut self, span: &ast::Span, advice: &'static str) {
        self.newer.push((span.start.offset..span.end.offset, advice));
    }

    fn flags(&mut self, flags: &ast::Flags) {
        self.ignores_space |= flags.flag_state(ast::Flag::IgnoreWhitespace) == Some(true);
        for item in flags.items.iter().filter(|it| it.kind == FlagsItemKind::Flag(ast::Flag::CRLF))
        {
            self.note(&item.span, "remove the flag `R`");
        }
    }

    fn literal(&mut self, literal: &Literal) {
        if literal.kind == LiteralKind::Superfluous && !(literal.c == ' ' && self.ignores_space) {
            let start = literal.span.start.offset;
            self.note(&literal.span, "write the character without a backslash");
            self.edits.push(Edit { span: Span::new(start, start + 1), text: String::new() });
        }
    }

    fn class(&mut self, class: &ast::ClassUnicode) {
        let (name, is_alone) = match &class.kind {
            ClassUnicodeKind::OneLetter(_) => return,
            ClassUnicodeKind::Named(name) => (name, true),
            ClassUnicodeKind::NamedValue { value, .. } => (value, false),
        };
        let name = name.to_lowercase().replace([' ', '_', '-'], "");
        if NEWER_CLASSES.split(' ').any(|newer| newer == name) {
            self.note(&class.span, "list the characters in square brackets");
        } else if is_alone && ["lc", "sc"].contains(&&*name) {
            self.note(&class.span, r"put `gc=` before the name, as in `\p{gc=Sc}`");
        }
    }

    fn group(&mut self, group: &ast::Group) {
        group.flags().into_iter().for_each(|flags| self.flags(flags));
        let GroupKind::CaptureName { starts_with_p, name } = &group.kind else { return };
        self.groups.push(name.name.clone());
        if !name.name.is_ascii() {
            self.note(&name.span, "name the group with `a` to `z`, digits and `_`");
        }
        if !starts_with_p {
            let opening = group.span.start.offset..name.span.end.offset + 1;
            self.newer.push((opening, "write `(?P<` before the name"));
            let before_name = Span::point(name.span.start.offset - 1);
            self.edits.push(Edit { span: before_name, text: "P".to_owned() });
        }
    }
}

impl ast::Visitor for SyntaxWalk {
    type Output = Self;
    type Err = Infallible;

    fn finish(self) -> Result<Self, Infallible> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        use AssertionKind::{
            EndLine, EndText, NotWordBoundary, StartLine, StartText, WordBoundary,
        };
        match ast {
            Ast::Literal(literal) => self.literal(literal),
            Ast::Assertion(assertion) => match assertion.kind {
                StartLine | EndLine | StartText | EndText | WordBoundary | NotWordBoundary => {}
                _ => {
                    self.note(&assertion.span, r"write `\b`, or the character without a backslash")
                }
            },
            Ast::Flags(set) => self.flags(&set.flags),
            Ast::ClassUnicode(class) => self.class(class),
            Ast::Group(group) => self.group(group),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.literal(literal),
            ClassSetItem::Range(range) => {
                [&range.start, &range.end].into_iter().for_each(|end| self.literal(end))
            }
            ClassSetItem::Unicode(class) => self.class(class),
            _ => {}
        }
        Ok(())
    }
}
