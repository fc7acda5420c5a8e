//! Text that does not come out as its author means it.

use std::collections::HashSet;

use manifest_core::fix::Edit;
use manifest_core::words::quote;
use manifest_core::{Fix, Report, Span, declare_rules};

use super::reached::Reached;
use crate::contents::Contents;

declare_rules! {
    EMAIL = Rule::warning("typy/email-as-reference", "Typst reads the `@` of an email address as a reference to a label.")
        .why("There is no such label, so rendering fails.")
        .example("templates/main.typ", "Write to billing@example.com.", r"Write to billing\@example.com.");
    UNUSED_FONT = Rule::warning("typy/font-not-loaded", "The package has a font file, which typy never loads.")
        .why("Where that font is not installed, the document is set in another without a word.");
}

pub(super) fn check(reached: &[Reached], contents: &Contents<'_>, report: &mut Report) {
    let labels: HashSet<_> = reached.iter().flat_map(|file| &file.scan.text.labels).collect();
    for file in reached {
        for host in file.scan.text.dotted_references.iter().filter(|it| !labels.contains(&it.value))
        {
            let at = host.span.start();
            let is_address = file.source.text()[..at].ends_with(char::is_alphanumeric)
                && host.rsplit('.').next().is_some_and(|it| it.chars().all(char::is_alphabetic));
            if is_address {
                let message = format!(
                    "Typst reads {} as a reference to a label",
                    quote(format!("@{}", **host))
                );
                let escape = Edit { span: Span::point(at), text: "\\".to_owned() };
                report
                    .add(&EMAIL, file.source.at(host.span), message)
                    .hint(r"write `\@` in an email address")
                    .unsafe_fix("Escape the `@`", Fix::Edits(vec![escape]));
            }
        }
    }
    let choice = reached.iter().find_map(|file| Some(file.source.at(file.scan.text.font?)));
    if let Some(place) = choice
        && let Some(font) = contents.names().find(|name| is_font(name))
    {
        let message = format!("typy loads no font from a package, so {} is not used", quote(font));
        report.add(&UNUSED_FONT, place, message).hint(
            "remove the file, and use one of Typst's own fonts or tell users to install this one",
        );
    }
}

fn is_font(name: &str) -> bool {
    let extension = name.rsplit_once('.').map(|(_, it)| it.to_ascii_lowercase());
    matches!(extension.as_deref(), Some("ttf" | "otf" | "ttc" | "otc" | "woff" | "woff2"))
}
