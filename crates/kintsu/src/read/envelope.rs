//! The `version` at the top of the file, which names the format and not the package's release.

use manifest_core::tree::{Field, Node, Reader, Value};
use manifest_core::words::quote;
use manifest_core::{Fix, Source, Span, Spanned, declare_rules};

use crate::file_names::MANIFEST_FILE;

declare_rules! {
    MISSING = Rule::error("kintsu/missing-envelope", "The file does not start with `version = \"v1\"`.")
        .why("The compiler refuses it. After a table's header, the line belongs to that table.")
        .example(MANIFEST_FILE, "[package]", "version = \"v1\"\n\n[package]");
    INVALID = Rule::error("kintsu/invalid-envelope", "The `version` at the top is not `\"v1\"`.")
        .why("It names the file's format. The package's own version belongs in `[package]`.")
        .example(MANIFEST_FILE, r#"version = "1.0.0""#, r#"version = "v1""#);
    FUTURE = Rule::warning("kintsu/future-envelope", "The manifest is in a later format than `v1`.")
        .why("It is checked as `v1`, and its unknown keys are ignored. Today's compiler refuses it.")
        .example(MANIFEST_FILE, r#"version = "v3""#, r#"version = "v1""#);
}

/// Which format a manifest says that it is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edition {
    Known,
    /// It may have keys that `v1` lacks.
    Later,
}

/// Whether `text` is `v` and a number.
pub(crate) fn is_envelope(text: &str) -> bool {
    text.strip_prefix('v')
        .is_some_and(|it| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(crate) fn is_future_envelope(text: &str) -> bool {
    is_envelope(text) && text != "v1" && !text.starts_with("v0")
}

/// Reports a missing envelope. Gives its key's place if it has slipped into a table.
pub(super) fn check_presence(root: &Node<'_>, reader: &mut Reader<'_>) -> Option<Span> {
    if root.get("version").is_some() {
        return None;
    }
    let source = reader.source();
    let tables =
        root.as_table().unwrap_or_default().iter().filter(|table| table.name() != "package");
    let mut versions = tables.filter_map(|table| table.value.entry("version"));
    if let Some(astray) = versions.find(|entry| entry.value.as_str().is_some_and(is_envelope)) {
        let message = "this `version` follows a header, so it belongs to that table";
        reader
            .add(&MISSING, astray.field().whole_span(), message)
            .hint("move it to the top of the file");
        return Some(astray.key.span);
    }
    let line = format!("version = \"v1\"{0}{0}", source.line_end());
    reader
        .add(&MISSING, source.line_at(0), "the `version` of the file's format is missing")
        .hint("add `version = \"v1\"` above the first table")
        .safe_fix(
            "Add `version = \"v1\"`",
            Fix::replace(Span::point(after_directives(source)), line),
        );
    None
}

pub(super) fn read(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let (text, span) = (field.node.as_str().unwrap_or_default(), field.span());
    if is_future_envelope(text) {
        let message =
            format!("the format {} is not known, so the file is checked as `v1`", quote(text));
        reader
            .add(&FUTURE, span, message)
            .hint("write `\"v1\"`, unless your compiler reads this format");
    } else if text != "v1" {
        let means_v1 = field.node.value == Value::Integer(1) || matches!(text, "1" | "V1");
        let fix = means_v1.then(|| Fix::replace_string(reader.source(), span, "v1"));
        let written = quote(reader.source().slice(span));
        reader
            .add(
                &INVALID,
                span,
                format!("the `version` of the file's format must be `\"v1\"`, not {written}"),
            )
            .hint("write `\"v1\"`; the package's own version belongs in `[package]`")
            .safe_fix("Write `\"v1\"`", fix);
        return None;
    }
    Some(span.with(text.to_owned()))
}

/// The offset after leading lines such as `#:schema`, which editors look for at the very top.
fn after_directives(source: &Source) -> usize {
    let mut lines = (0..).map_while(|index| source.line(index));
    lines.find(|line| !source.slice(*line).starts_with("#:")).map_or(0, Span::start)
}
