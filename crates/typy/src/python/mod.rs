//! Reads `template.py` without running it. What cannot be worked out is never an error.

mod behaviour;
mod classes;
mod coding;
mod common;
mod compile;
mod data;
mod depth;
mod eager;
mod encoding;
mod evaluate;
mod exports;
mod fields;
mod imports;
mod interface;
mod loader;
mod lookups;
mod model;
mod module;
mod options;
mod origin;
mod overview;
mod pydantic_one;
mod reads;
mod reshaping;
mod setting;
mod treatment;
mod undefined;
mod uses;
mod value;

use std::collections::BTreeSet;

use manifest_core::tree::slips::Damage;
use manifest_core::words::printable;
use manifest_core::{Report, Rule, Severity, Source, Span, declare_rules};
use ruff_python_ast::ModModule;
use ruff_python_parser::{LexicalErrorType, ParseError, ParseErrorType, Parsed};

use self::common::{CORRECT_FIRST, PATH_ATTRIBUTE, span_of};
pub(crate) use self::encoding::edit_stored;
pub(crate) use self::fields::{UNKNOWN_FIELD, other_field};
pub(crate) use self::setting::EntrySetting;
pub(crate) use self::uses::other_paths;
pub(crate) use self::value::{Anchor, Trail, Value};
use self::{
    behaviour::Behaviour, compile::SyntaxFault, encoding::Storage, module::Module,
    overview::Overview,
};
use crate::contents::{Contents, NeededFile};
use crate::file_names::PYTHON_FILE;
use crate::interface::Interface;

declare_rules! {
    SYNTAX = Rule::error("typy/python-syntax", "`template.py` is not valid Python.")
        .why("The package validates and installs, but cannot be loaded. `typy package export` \
              causes this when the path is wrapped over several lines.")
        .example(PYTHON_FILE, "class Demo(Template)\n    title: str", "class Demo(Template):\n    title: str");
}

pub(crate) fn rules() -> Vec<&'static Rule> {
    [
        RULES,
        classes::RULES,
        data::RULES,
        fields::RULES,
        imports::RULES,
        loader::RULES,
        lookups::RULES,
        pydantic_one::RULES,
        reads::RULES,
        undefined::RULES,
    ]
    .concat()
}

/// A `template.py` that parses.
pub(crate) struct PythonFacts {
    /// The `__template_path__` of the class that typy will use.
    pub(crate) entry: Option<EntrySetting>,
    /// The keys of the data that Typst gets, if they are known.
    pub(crate) keys: Option<BTreeSet<String>>,
    /// The files that the code reads.
    pub(crate) needs: Vec<NeededFile>,
}

pub(crate) fn check(contents: &Contents<'_>, report: &mut Report) -> Option<PythonFacts> {
    let (source, storage) = Storage::decode(contents, contents.bytes(PYTHON_FILE, report)?);
    let parsed = parse(&source, &storage, report);
    storage.check(&source, parsed.as_ref().map(Parsed::tokens), report);
    let parsed = parsed?;
    let overview = Overview::of(parsed.suite());
    let module = Module::run(parsed.suite(), &overview);
    let behaviour = Behaviour::of(parsed.suite(), &module);
    imports::check(&module, &source, contents, report);
    undefined::check(&module, &behaviour, &source, report);
    fields::check(&module, &source, report);
    pydantic_one::check(&module, &source, report);
    loader::check(&module, &behaviour, &source, report);
    let needs = reads::check(&module, &behaviour, parsed.suite(), &source, contents, report);
    let class = classes::check(&module, &source, report);
    let keys = class.and_then(|class| {
        lookups::check(&module, class, &source, report);
        data::check(&module, class, &source, report)
    });
    let assignment = class.and_then(|class| classes::entry_of(&module, class));
    let is_legible = |text: &str| !storage.is_guessed(&source) || text.is_ascii();
    let entry = assignment.filter(|it| is_legible(source.slice(it.span)));
    Some(PythonFacts {
        entry: entry
            .map(|it| EntrySetting::new(it, parsed.suite(), &overview, &source, storage.code_page)),
        keys: if storage.is_guessed(&source) { None } else { keys },
        needs,
    })
}

/// The data that the package's template takes, if that can be read.
pub(crate) fn interface(contents: &Contents<'_>) -> Option<Interface> {
    let ignored = &mut Report::default();
    let (source, storage) = Storage::decode(contents, contents.bytes(PYTHON_FILE, ignored)?);
    let parsed = parse(&source, &storage, ignored)?;
    let overview = Overview::of(parsed.suite());
    let module = Module::run(parsed.suite(), &overview);
    let class = classes::check(&module, &source, ignored)?;
    interface::read(&module, class, &source)
}

fn parse(source: &Source, storage: &Storage, report: &mut Report) -> Option<Parsed<ModModule>> {
    if let Some(at) = source.text().find('\0') {
        let place = source.at(Span::new(at, at + 1));
        report.add(&SYNTAX, place, "invalid Python: it has a null byte").hint("remove it");
        return None;
    }
    depth::check(source, report)?;
    let SyntaxFault { span, cause, hint } = match ruff_python_parser::parse_module(source.text()) {
        Ok(parsed) => match compile::first_refusal(parsed.suite(), source.text()) {
            Some(refusal) => refusal,
            None => return Some(parsed),
        },
        Err(error) => explain(&error, source),
    };
    let (first, rest) = cause.split_at_checked(1).unwrap_or(("", &cause));
    let message = format!("invalid Python: {}", printable(&(first.to_lowercase() + rest)));
    let severity = if storage.is_guessed(source) { Severity::Warning } else { Severity::Error };
    report.add(&SYNTAX, source.at(span), message).hint(hint).severity(severity);
    None
}

fn explain(error: &ParseError, source: &Source) -> SyntaxFault {
    let span = span_of(&error.location);
    let before = source.text()[..source.line_at(span.start()).start()].trim_end();
    let follows_path = before.lines().next_back().is_some_and(|it| it.contains(PATH_ATTRIBUTE));
    let (cause, hint) = match &error.error {
        ParseErrorType::Lexical(LexicalErrorType::UnicodeError) => (
            "a backslash starts an escape that is not valid".to_owned(),
            r"write `\\` for a backslash, and `/` in a path",
        ),
        cause @ ParseErrorType::UnexpectedIndentation if follows_path => (
            cause.to_string(),
            "`typy package export` leaves the tail of a wrapped path behind; use `manifest typy pack`",
        ),
        cause => (cause.to_string(), CORRECT_FIRST),
    };
    let damage = Damage::near(source, span.start());
    let (cause, hint) = damage.map_or((cause, hint), |it| (it.what.to_owned(), it.cure));
    SyntaxFault { span, cause, hint }
}
