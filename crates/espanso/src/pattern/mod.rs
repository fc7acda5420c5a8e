//! A regular expression, as the `regex` library of Espanso 2.4 takes it. That is version 1.5.5.
//!
//! We parse with a later version, so [`newer`] finds what the old one refuses, and [`size`] estimates
//! what it would build.

mod anatomy;
mod newer;
mod size;

use std::ops::Range;
use std::sync::OnceLock;

use manifest_core::Spanned;
use regex_automata::meta::{self, Regex};
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::Translator;

pub(crate) use self::anatomy::Anatomy;
pub(crate) use self::newer::NewerSyntax;
pub(crate) use self::size::SIZE_LIMIT;

/// Each class such as `\w` takes kilobytes once it is expanded, so a longer pattern is only parsed.
const LONGEST: usize = 16 << 10;

/// A regular expression that some version of the library can parse.
#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) text: Spanned<String>,
    /// The names of its groups.
    pub(crate) groups: Vec<String>,
    pub(crate) newer: Option<NewerSyntax>,
    /// `None` if it is too long to be looked into.
    pub(crate) anatomy: Option<Anatomy>,
    /// About how many bytes the old library needs for it.
    pub(crate) size: usize,
    finder: OnceLock<Option<Regex>>,
}

/// Why a text is no regular expression.
pub(crate) struct PatternError {
    pub(crate) range: Range<usize>,
    pub(crate) why: String,
    /// `None` if its syntax is sound, as with an unknown class.
    pub(crate) kind: Option<ast::ErrorKind>,
}

/// What a pattern found in a text.
pub(crate) struct Find {
    pub(crate) text: String,
    /// The named groups that took part, each with its text.
    pub(crate) groups: Vec<(String, String)>,
}

impl Pattern {
    pub(crate) fn parse(text: Spanned<String>) -> Result<Self, PatternError> {
        let ast = ast::parse::Parser::new().parse(&text).map_err(|error| PatternError {
            range: range_of(error.span()),
            why: error.kind().to_string(),
            kind: Some(error.kind().clone()),
        })?;
        let hir = if text.len() <= LONGEST { Some(translate(&text, &ast)?) } else { None };
        let (groups, newer) = newer::read(&text, &ast, hir.as_ref());
        Ok(Self {
            text,
            groups,
            newer,
            anatomy: hir.as_ref().map(Anatomy::of),
            size: hir.as_ref().map_or(0, size::estimate),
            finder: OnceLock::new(),
        })
    }

    pub(crate) fn is_too_big(&self) -> bool {
        self.size > SIZE_LIMIT
    }

    /// Whether Espanso 2.4 cannot compile it.
    pub(crate) fn is_refused(&self) -> bool {
        self.newer.is_some() || self.is_too_big()
    }

    /// The `$` or `^` that keeps it from finding anything.
    pub(crate) fn stray_anchor(&self) -> Option<char> {
        self.anatomy.as_ref()?.stray_anchor
    }

    /// Whether the group `name` may take no part in a find, as in `(?P<name>-)?`.
    pub(crate) fn may_skip(&self, name: &str) -> bool {
        self.anatomy.as_ref().is_some_and(|it| it.optional_groups.iter().any(|own| own == name))
    }

    /// The first find in `text`.
    pub(crate) fn find(&self, text: &str) -> Option<Find> {
        let finder = self.finder.get_or_init(|| self.compile()).as_ref()?;
        let mut captures = finder.create_captures();
        finder.captures(text, &mut captures);
        let whole = text.get(captures.get_match()?.range())?.to_owned();
        let group = |name: &String| {
            let found = text.get(captures.get_group_by_name(name)?.range())?;
            Some((name.clone(), found.to_owned()))
        };
        Some(Find { text: whole, groups: self.groups.iter().filter_map(group).collect() })
    }

    fn compile(&self) -> Option<Regex> {
        self.anatomy.as_ref()?;
        // The texts are a few dozen bytes, so building a faster engine would cost more than it saves.
        let config = meta::Config::new().hybrid(false).onepass(false).auto_prefilter(false);
        Regex::builder().configure(config.dfa(false)).build(&self.text).ok()
    }
}

fn translate(text: &str, ast: &Ast) -> Result<Hir, PatternError> {
    Translator::new().translate(text, ast).map_err(|error| PatternError {
        range: range_of(error.span()),
        why: error.kind().to_string(),
        kind: None,
    })
}

fn range_of(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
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
