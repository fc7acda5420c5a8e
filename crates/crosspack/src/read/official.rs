//! What the client accepts but the official registry does not.

use manifest_core::tree::{Node, Value};
use manifest_core::words::quote;
use manifest_core::{Encoding, Report, Source, Span, declare_rules};
use toml_parser::lexer::TokenKind;

use crate::layout::Role;
use crate::{Artifact, Kind, Manifest};

declare_rules! {
    REGISTRY_POLICY = Rule::warning("crosspack/registry-policy", "The official registry would refuse this.")
        .why("The client installs it, but the official registry wants `license`, `homepage`, \
              `binaries` and an app's `categories`, only the commonest kinds in `archive`, and \
              TOML 1.0 with no byte-order mark. A registry of your own can allow this rule.")
        .example(
            "index/demo/1.2.0.toml",
            r#"license = "MIT""#,
            "license = \"MIT\"\nhomepage = \"https://example.com\"",
        );
}

pub(super) fn check(manifest: &Manifest, root: &Node<'_>, role: Role, report: &mut Report) {
    let file = &manifest.file;
    if file.encoding() == Encoding::Utf8WithBom {
        report.wrong_encoding(&REGISTRY_POLICY, file).message +=
            ", which the official registry refuses";
    }
    if let Some((span, what, hint)) = newer_syntax(file, root) {
        let message = format!("{what} is TOML 1.1, which the official registry does not read");
        report.add(&REGISTRY_POLICY, file.at(span), message).hint(hint);
    }
    for key in ["license", "homepage"] {
        if role == Role::Whole && !manifest.written.has(key) {
            let message = format!("there is no `{key}`, which the official registry requires");
            report.add(&REGISTRY_POLICY, file.whole(), message).hint(format!("add `{key}`"));
        }
    }
    let mut tables = root.get("artifacts").into_iter().flat_map(Node::tables);
    for (artifact, table) in manifest.artifacts.iter().zip(&mut tables) {
        check_artifact(artifact, table, role, report);
    }
}

fn check_artifact(artifact: &Artifact, table: &Node<'_>, role: Role, report: &mut Report) {
    let lacks =
        |table: &Node<'_>, key| table.get(key).is_none_or(|node| node.as_list() == Some(&[]));
    let mut require = |table: &Node<'_>, owner: &str, key: &str, hint: &str| {
        let message = format!("this {owner} has no `{key}`, which the official registry requires");
        report.add(&REGISTRY_POLICY, artifact.table.file.at(table.span), message).hint(hint);
    };
    if role == Role::Whole && lacks(table, "binaries") {
        require(
            table,
            "artifact",
            "binaries",
            "add `[[artifacts.binaries]]` with `name` and `path`",
        );
    }
    for app in table.get("gui_apps").into_iter().flat_map(Node::tables) {
        if role == Role::Template && lacks(app, "categories") {
            require(app, "app", "categories", "add some, such as `categories = [\"Utility\"]`");
        }
    }
    let Some(archive) = &artifact.archive else { return };
    let written = table.get("archive").and_then(Node::as_str).unwrap_or_default().trim();
    let hint = match archive.value {
        Kind::Zip | Kind::TarGz | Kind::Bin => return,
        Kind::TarXz if written.eq_ignore_ascii_case("tar.xz") => return,
        Kind::TarXz => "write `tar.xz`",
        _ => "remove `archive` if the URL's suffix tells the kind",
    };
    let message = format!("the official registry does not take {} in `archive`", quote(written));
    archive.report(&REGISTRY_POLICY, message, report).hint(hint);
}

/// The first use of what TOML 1.1 added: where, what it is, and what to write instead.
fn newer_syntax(file: &Source, root: &Node<'_>) -> Option<(Span, &'static str, &'static str)> {
    if let Some(span) = short_time(root, file) {
        return Some((span, "a time without seconds", "add the seconds"));
    }
    memchr::memchr2(b'{', b'\\', file.text().as_bytes())?;
    let (mut open, mut previous) = (Vec::new(), TokenKind::Newline);
    for token in toml_parser::Source::new(file.text()).lex() {
        let span = Span::new(token.span().start(), token.span().end());
        match token.kind() {
            TokenKind::Whitespace => continue,
            TokenKind::RightCurlyBracket if previous == TokenKind::Comma => {
                return Some((span, "a comma before `}`", "remove the comma"));
            }
            TokenKind::LeftCurlyBracket | TokenKind::LeftSquareBracket => open.push(span),
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => drop(open.pop()),
            TokenKind::Newline => {
                if let Some(&brace) = open.last().filter(|span| file.slice(**span) == "{") {
                    let hint = "put it on one line, or give it a header";
                    return Some((brace, "an inline table over several lines", hint));
                }
            }
            TokenKind::BasicString | TokenKind::MlBasicString
                if has_new_escape(file.slice(span)) =>
            {
                return Some((span, r"an escape with `\e` or `\x`", r"write it with `\u`"));
            }
            _ => {}
        }
        previous = token.kind();
    }
    None
}

fn has_new_escape(string: &str) -> bool {
    string.split(r"\\").any(|piece| piece.contains(r"\e") || piece.contains(r"\x"))
}

fn short_time(node: &Node<'_>, file: &Source) -> Option<Span> {
    match &node.value {
        Value::Table(entries) => entries.iter().find_map(|entry| short_time(&entry.value, file)),
        Value::List(items) => items.iter().find_map(|item| short_time(item, file)),
        Value::DateTime => {
            let (_, after_hour) = file.slice(node.span).split_once(':')?;
            (after_hour.as_bytes().get(2) != Some(&b':')).then_some(node.span)
        }
        _ => None,
    }
}
