//! Values that were never filled in.

use manifest_core::tree::{Field, Node, Reader, Value};
use manifest_core::words::quote;
use manifest_core::{Severity, declare_rules};

use crate::layout::Role;

declare_rules! {
    PLACEHOLDER = Rule::warning("crosspack/placeholder", "A value is still a placeholder.")
        .why("A value that starts with `TODO` was left by a scaffold, and the client does not fill \
              in `{version}` in a URL. The digest of zeros that `manifest init` writes is only a note.")
        .example("demo.toml", r#"license = "TODO""#, r#"license = "MIT""#)
        .yields_to_errors();
}

/// The digest of a new package.
const ZEROS: &str = "0000000000000000000000000000000000000000000000000000000000000000";

pub(super) fn check(root: &Node<'_>, role: Role, reader: &mut Reader<'_>) {
    let text = reader.source().text().as_bytes();
    let holds = |needle: &str| memchr::memmem::find(text, needle.as_bytes()).is_some();
    if !holds("TODO") && !holds(ZEROS) && (role == Role::Template || !holds("{version}")) {
        return;
    }
    let entries = root.as_table().unwrap_or_default().iter().map(|entry| entry.field());
    // Only a template's `source` is ever read.
    let mut open: Vec<_> =
        entries.filter(|field| field.name != "source" || role == Role::Template).collect();
    while let Some(field) = open.pop() {
        match &field.node.value {
            Value::Table(entries) => open.extend(entries.iter().map(|entry| entry.field())),
            Value::List(items) => open.extend(items.iter().map(|item| field.item(item))),
            Value::String(text) => check_string(field, text, role, reader),
            _ => {}
        }
    }
}

fn check_string(field: Field<'_>, text: &str, role: Role, reader: &mut Reader<'_>) {
    if text.starts_with("TODO") {
        let message = format!("{} is {}, which is a placeholder", field.subject(), quote(text));
        reader.add(&PLACEHOLDER, field.span(), message).hint("write the real value");
    } else if text == ZEROS {
        let message = format!("{} is all zeros, which no download has", field.subject());
        (reader.add(&PLACEHOLDER, field.span(), message).severity(Severity::Note))
            .hint("write the digest of the download; `manifest check --fetch` shows it");
    } else if field.name == "url" && role != Role::Template && text.contains("{version}") {
        let span = reader.source().narrow(field.span(), "{version}");
        (reader.add(&PLACEHOLDER, span, "`url` still has `{version}`, which nothing fills in"))
            .hint("write the version itself");
    }
}
