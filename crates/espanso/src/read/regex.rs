//! A match's `regex`, read with the parser of the `regex` crate that Espanso uses.

use std::convert::Infallible;
use std::ops::Range;

use manifest_core::fix::{self, Edit};
use manifest_core::tree::Reader;
use manifest_core::words::quote;
use manifest_core::{Span, Spanned, declare_rules, rules};
use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetItem, GroupKind, Literal, LiteralKind};
use regex_syntax::hir::translate::Translator;

use crate::Cause;
use crate::yaml::scalar;

declare_rules! {
    INVALID_REGEX = Rule::error("espanso/invalid-regex", "A `regex` does not compile.")
        .why("The match never fires. Espanso uses Rust's `regex` crate, which has no look-around and no \
              back-references.")
        .example(
            "package.yml",
            "matches:\n  - regex: '(?<=\\d)km'\n    replace: ' km'",
            "matches:\n  - regex: '(?P<n>\\d)km'\n    replace: '{{n}} km'",
        );
    NEWER_REGEX = Rule::warning("espanso/newer-regex", "A `regex` needs a newer library than Espanso is known to ship.")
        .why("Version 1.5 of the `regex` crate refuses `(?<name>…)`, and a backslash before punctuation \
              that is not special. There the match never fires.")
        .example(
            "package.yml",
            "matches:\n  - regex: ':hi(?<who>\\w+)!'\n    replace: Hi {{who}}",
            "matches:\n  - regex: ':hi(?P<who>\\w+)!'\n    replace: Hi {{who}}",
        );
}

/// The names of the groups in text that may be no valid pattern.
pub(crate) fn group_names(text: &str) -> impl Iterator<Item = &str> {
    memchr::memchr_iter(b'(', text.as_bytes()).filter_map(|at| {
        let rest = &text[at..];
        let rest = rest.strip_prefix("(?P<").or_else(|| rest.strip_prefix("(?<"))?;
        let length = rest.find(|c| !regex_syntax::is_word_character(c))?;
        (length > 0 && rest[length..].starts_with('>')).then(|| &rest[..length])
    })
}

/// Each class such as `\w` takes kilobytes once it is expanded.
const LONGEST: usize = 16 << 10;

pub(crate) fn cause(pattern: Spanned<String>, reader: &mut Reader<'_>) -> Option<Cause> {
    let source = reader.source();
    let locate = |range: Range<usize>| {
        let part = pattern.get(range.clone()).filter(|part| !part.is_empty());
        part.map_or(pattern.span, |part| scalar::locate(source, pattern.span, range.start, part))
    };
    let compiled = ast::parse::Parser::new()
        .parse(&pattern)
        .map_err(|error| (*error.span(), error.kind().to_string()));
    let compiled = compiled.and_then(|ast| match pattern.len() <= LONGEST {
        true => Translator::new()
            .translate(&pattern, &ast)
            .map(|_| ast)
            .map_err(|error| (*error.span(), error.kind().to_string())),
        false => Ok(ast),
    });
    let ast = compiled.map_err(|(span, why)| {
        let hint = match why.contains("look-") || why.contains("backreference") {
            true => "capture the text in a named group, and repeat it in the replacement",
            false => "put a backslash before a character that is meant literally",
        };
        let rule = if why.contains("nested") { &rules::LIMIT } else { &INVALID_REGEX };
        let message = format!("the regex {} does not compile: {why}", quote(&*pattern));
        reader.add(rule, locate(range_of(&span)), message).hint(hint);
    });
    let Ok(found) = ast::visit(&ast.ok()?, PatternFacts::default());

    if let Some(first) = found.newer.first() {
        let portable = fix::apply(&pattern, &found.edits).filter(|new| {
            found.edits.len() == found.newer.len()
                && pattern.len() <= LONGEST
                && regex_syntax::parse(new).ok() == regex_syntax::parse(&pattern).ok()
        });
        let hint = portable
            .as_ref()
            .map_or(r"write `\b`, or the character without a backslash".to_owned(), |new| {
                format!("write {}", quote(new))
            });
        let message = format!(
            "Espanso's regex library may be too old for {}",
            quote(&pattern[first.clone()])
        );
        let fix = portable.and_then(|new| scalar::requote(source, pattern.span, &new));
        reader
            .add(&NEWER_REGEX, locate(first.clone()), message)
            .hint(hint)
            .safe_fix("Write the same pattern in the older syntax", fix);
    }
    Some(Cause::Regex { pattern, groups: found.groups })
}

fn range_of(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

#[derive(Default)]
struct PatternFacts {
    ignores_space: bool,
    groups: Vec<String>,
    /// Where the pattern has newer syntax.
    newer: Vec<Range<usize>>,
    /// How to do without it, where that keeps the meaning.
    edits: Vec<Edit>,
}

impl PatternFacts {
    fn flags(&mut self, flags: &ast::Flags) {
        self.ignores_space |= flags.flag_state(ast::Flag::IgnoreWhitespace) == Some(true);
    }

    fn literal(&mut self, literal: &Literal) {
        if literal.kind == LiteralKind::Superfluous && !(literal.c == ' ' && self.ignores_space) {
            let start = literal.span.start.offset;
            self.newer.push(range_of(&literal.span));
            self.edits.push(Edit { span: Span::new(start, start + 1), text: String::new() });
        }
    }
}

impl ast::Visitor for PatternFacts {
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
                _ => self.newer.push(range_of(&assertion.span)),
            },
            Ast::Flags(set) => self.flags(&set.flags),
            Ast::Group(group) => {
                group.flags().into_iter().for_each(|flags| self.flags(flags));
                if let GroupKind::CaptureName { starts_with_p, name } = &group.kind {
                    self.groups.push(name.name.clone());
                    if !starts_with_p {
                        self.newer.push(group.span.start.offset..name.span.end.offset + 1);
                        self.edits.push(Edit {
                            span: Span::point(name.span.start.offset - 1),
                            text: "P".to_owned(),
                        });
                    }
                }
            }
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
            _ => {}
        }
        Ok(())
    }
}
