//! Gives a match the variable that its text refers to.

use manifest_core::editing::Addition;
use manifest_core::words::quote;
use manifest_core::{Fix, Source, Span};

use crate::render::scope::Template;

/// The types that need no parameter, and that people use as a name.
pub(super) const TAKEN_FOR_BUILT_IN: [&str; 2] = ["clipboard", "date"];

/// Gives the match of `template` a variable whose name and type are both `name`.
pub(super) fn built_in(template: &Template<'_>, name: &str) -> Option<Fix> {
    declare(template, name, &[&format!("type: {name}")])
}

/// Gives it a variable `name`, whose text the author must still write.
pub(super) fn blank(template: &Template<'_>, name: &str) -> Option<Addition> {
    let fix = declare(template, name, &["type: echo", "params:", "  echo: \"\""])?;
    Some(Addition::Text { title: format!("Add a variable {} to this match", quote(name)), fix })
}

/// `lines` follow the variable's name.
fn declare(template: &Template<'_>, name: &str, lines: &[&str]) -> Option<Fix> {
    let (source, owner) = (template.source, template.owner);
    let (end, column) = (source.line_end(), source.position(owner.span.start()).column - 1);
    let name =
        if name.eq_ignore_ascii_case("null") { format!("\"{name}\"") } else { name.to_owned() };
    let variable = |column: usize| {
        let indent = " ".repeat(column);
        let rest = String::from_iter(lines.iter().map(|line| format!("{indent}  {line}{end}")));
        format!("{indent}- name: {name}{end}{rest}")
    };
    if source.slice(owner.span).starts_with('{') {
        return None;
    }
    // It goes first, because a variable may read only those before it.
    if let Some(first) = owner.vars.first() {
        let (line, dash) = item_line(source, first.name.span, owner.span)?;
        return Some(Fix::replace(Span::point(line.start()), variable(dash)));
    }
    let vars = format!("{}vars:{end}{}", " ".repeat(column), variable(column + 2));
    let next_line = source.line(source.line_index(owner.span.end()) + 1);
    // Block text counts the line ends after it, so a new line there could change it.
    let ends_with_text = template.text.span.end() == owner.span.end();
    let is_block = !source.slice(template.text.span).starts_with(['"', '\'']);
    if ends_with_text && is_block && template.text.ends_with("\n\n") {
        return None;
    }
    match next_line {
        Some(line) => Some(Fix::replace(Span::point(line.start()), vars)),
        None if ends_with_text && is_block && source.slice(owner.span).contains(": |") => None,
        None => Some(Fix::replace(Span::point(source.text().len()), format!("{end}{vars}"))),
    }
}

/// The line, inside `owner`, with the dash of the item that holds `value`, and the dash's column.
fn item_line(source: &Source, value: Span, owner: Span) -> Option<(Span, usize)> {
    if !owner.range().contains(&value.start()) {
        return None;
    }
    let inside = source.line_index(owner.start()) + 1..=source.line_index(value.start());
    for line in inside.rev().filter_map(|index| source.line(index)) {
        let written = source.slice(line);
        if written.trim_start().starts_with("vars:") {
            break;
        }
        if written.trim_start().starts_with("- ") {
            return Some((line, written.len() - written.trim_start().len()));
        }
    }
    None
}
