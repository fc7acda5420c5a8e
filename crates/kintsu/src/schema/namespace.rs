//! The namespace that `lib.ks`, and each file that it loads, declares.

use manifest_core::words::quote;
use manifest_core::{Fix, Report, Span, declare_rules};

use super::outline::Outline;
use super::schemas::SchemaFile;
use crate::names;

const EXAMPLE: &str = "schema/lib.ks";

declare_rules! {
    SECOND = Rule::error("kintsu/second-namespace", "`lib.ks` declares two root namespaces.")
        .why("The compiler refuses it. A namespace inside the package has braces, or its own file.")
        .example(EXAMPLE, "namespace demo;\nnamespace cart;", "namespace demo;\nnamespace cart {};");
    INVALID = Rule::error("kintsu/invalid-namespace", "The root namespace is not an identifier, or is reserved.")
        .why("The compiler cannot parse the file. Each `-` of the package's name becomes `_`.")
        .example(EXAMPLE, "namespace shop-orders;", "namespace shop_orders;");
    MISMATCH = Rule::warning("kintsu/namespace-mismatch", "The root namespace is missing, or differs from the package's name.")
        .why("Other packages import this one by its name. The compiler never compares the two.")
        .example(EXAMPLE, "namespace example;", "namespace demo;");
    WRONG = Rule::error("kintsu/wrong-namespace", "A file that `use X;` loads does not declare `namespace X;`.")
        .why("The compiler refuses it. Every file in the folder `X` declares the same, unless it is empty.");
}

/// Checks a file that `lib.ks` loads.
pub(super) fn check_loaded(file: &SchemaFile, outline: &Outline, report: &mut Report) {
    let expected = file.namespace();
    let (loader, line) =
        (quote(format!("use {expected};")), quote(format!("namespace {expected};")));
    if let Some(other) = outline.roots.iter().find(|span| outline.text(**span) != expected) {
        let declared = quote(outline.text(*other));
        let message = format!("{loader} loads this file, but it declares the namespace {declared}");
        report
            .add(&WRONG, outline.file.at(*other), message)
            .hint(format!("write {line}, or move the file and its `use` to the other name"));
        return;
    }
    let mut declared = outline.roots.iter().chain(&outline.children);
    let may_be_blank = file.is_in_folder() && outline.is_blank();
    if !may_be_blank && !declared.any(|span| outline.text(*span) == expected) {
        let message = format!("{loader} loads this file, but it declares no such namespace");
        report
            .add(&WRONG, outline.file.at(outline.file.line_at(0)), message)
            .hint(format!("start it with {line}"));
    }
}

pub(super) fn check_root(lib: &Outline, package: Option<&String>, report: &mut Report) {
    let file = &lib.file;
    let expected = package.map(|name| names::namespace(name)).filter(|it| !names::is_reserved(it));
    let Some((first, others)) = lib.roots.split_first() else {
        if let Some(expected) = expected {
            let found = report.add(&MISMATCH, file.whole(), "there is no root namespace");
            found.hint(format!("add `namespace {expected};`"));
        }
        return;
    };
    for other in others {
        report
            .add(
                &SECOND,
                file.at(*other),
                format!("{} is a second root namespace", quote(file.slice(*other))),
            )
            .label_here(*first, "the first")
            .hint("give it a body in braces, or move it to its own file and `use` that");
    }
    let name = file.slice(*first);
    if !names::is_identifier(name) || names::is_reserved(name) {
        report_invalid(lib, *first, expected.as_deref(), report);
    } else if let (Some(package), Some(expected)) = (package, expected)
        && !names::is_namespace_of(package, name)
    {
        let message =
            format!("the root namespace is {}, but the package is {}", quote(name), quote(package));
        report.add(&MISMATCH, file.at(*first), message).hint(format!("write `{expected}`"));
    }
}

fn report_invalid(lib: &Outline, span: Span, expected: Option<&str>, report: &mut Report) {
    let name = lib.file.slice(span);
    let cure = Some(names::namespace(name))
        .filter(|it| names::is_identifier(it) && !names::is_reserved(it));
    let fault = if names::is_reserved(name) { "a reserved word" } else { "not an identifier" };
    let hint = match cure.as_deref().or(expected) {
        Some(better) => format!("write {}", quote(better)),
        None => "use letters, digits and `_`, in a word that is not reserved".to_owned(),
    };
    report
        .add(&INVALID, lib.file.at(span), format!("the namespace {} is {fault}", quote(name)))
        .hint(hint)
        .safe_fix("Write the name as an identifier", cure.map(|cure| Fix::replace(span, cure)));
}
