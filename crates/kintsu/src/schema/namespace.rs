//! The root namespace in `lib.ks`.

use manifest_core::words::quote;
use manifest_core::{Fix, Report, Span, declare_rules};

use super::Outline;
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
}

pub(super) fn check(lib: &Outline, package: Option<&String>, report: &mut Report) {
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
        && !names::spellings(package).iter().any(|spelling| spelling == name)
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
