//! What the client accepts but the official registry does not.

use manifest_core::tree::{Node, Value};
use manifest_core::words::quote;
use manifest_core::{Encoding, Report, Source, Span, declare_rules};
use toml_parser::lexer::TokenKind;

use super::values::is_blank;
use crate::layout::Role;
use crate::{Artifact, Kind, Manifest};

declare_rules! {
    REGISTRY_POLICY = Rule::warning("crosspack/registry-policy", "The official registry would refuse this.")
        .why("The client installs it, but the official registry wants `license`, `homepage` and \
              `binaries`; in a template also `source`, `asset` and an app's `categories`; only the \
              commonest kinds in `archive`; and TOML 1.0 with no byte-order mark. A registry of \
              your own can allow this rule.")
        .example(
            "index/demo/1.2.0.toml",
            r#"license = "MIT""#,
            "license = \"MIT\"\nhomepage = \"https://example.com\"",
        );
}

/// Reports the keys that only the official registry needs.
pub(super) fn check_keys(file: &Source, root: &Node<'_>, role: Role, report: &mut Report) {
    let is_template = role == Role::Template;
    let mut require = |table: &Node<'_>, owner: &str, key: &str, hint: &str| {
        let (place, fault) = match table.get(key) {
            Some(node) if !is_blank(node) || !is_template && node.as_list().is_none() => return,
            Some(node) => (file.at(node.span), format!("`{key}` is blank")),
            None if owner.is_empty() => (file.whole(), format!("there is no `{key}`")),
            None => (file.at(table.span), format!("this {owner} has no `{key}`")),
        };
        let message = format!("{fault}, but the official registry requires it");
        report.add(&REGISTRY_POLICY, place, message).hint(hint);
    };
    if role == Role::Release {
        return;
    }
    require(root, "", "license", "write the program's licence, such as `license = \"MIT\"`");
    require(root, "", "homepage", "write the program's web site in `homepage`");
    if is_template {
        let hint = "tell the release bot where to look: `[source]` with `provider` and `repo`";
        require(root, "", "source", hint);
    }
    for artifact in root.get("artifacts").into_iter().flat_map(Node::tables) {
        let hint = "add `[[artifacts.binaries]]` with `name` and `path`";
        require(artifact, "artifact", "binaries", hint);
        if is_template {
            let hint = "name the release's file, such as `asset = \"demo-{version}.tar.gz\"`";
            require(artifact, "artifact", "asset", hint);
            for app in artifact.get("gui_apps").into_iter().flat_map(Node::tables) {
                require(app, "app", "categories", "add some, such as `categories = [\"Utility\"]`");
            }
        }
    }
}

/// Reports the ways of writing that the official registry does not read.
pub(super) fn check(manifest: &Manifest, root: &Node<'_>, report: &mut Report) {
    let file = &manifest.file;
    if file.encoding() == Encoding::Utf8WithBom {
        report.wrong_encoding(&REGISTRY_POLICY, file).message +=
            ", which the official registry refuses";
    }
    if let Some((span, what, hint)) = newer_syntax(file, root) {
        let message = format!("{what} is TOML 1.1, which the official registry does not read");
        report.add(&REGISTRY_POLICY, file.at(span), message).hint(hint);
    }
    let mut tables = root.get("artifacts").into_iter().flat_map(Node::tables);
    for (artifact, table) in manifest.artifacts.iter().zip(&mut tables) {
        check_archive(artifact, table, report);
    }
}

fn check_archive(artifact: &Artifact, table: &Node<'_>, report: &mut Report) {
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
