//! The fix for a wildcard: the list of the files that it selects.

use manifest_core::fix::string_literal;
use manifest_core::{Fix, Span};

use super::selection::Choice;
use crate::loaded::Loaded;
use crate::{Dialect, FileRule, Source};

/// A fix for each glob, or for the missing list, by the span at which that is reported.
pub(super) fn fixes(
    loaded: &Loaded,
    source: &Source,
    fonts: Option<&[FileRule]>,
    selected: &[&Choice<'_>],
) -> Vec<(Span, Fix)> {
    let (file, dialect) = (&loaded.file, loaded.manifest.dialect);
    let end = file.line_end();
    let literals = |rule: Option<usize>| {
        let own = selected.iter().filter(|choice| choice.selected_by.first().copied() == rule);
        let written = own.map(|choice| match dialect {
            Dialect::Spec => string_literal(&glob::Pattern::escape(&choice.path)),
            Dialect::Current => string_literal(&choice.path),
        });
        Some(written.collect::<Vec<_>>()).filter(|literals| !literals.is_empty())
    };

    let Some(fonts) = fonts else {
        let [table, last] = source.rules_table;
        let key = if dialect == Dialect::Spec { "include" } else { "fonts" };
        let has_header = file.slice(table).starts_with('[');
        let listed = if has_header { literals(None) } else { None };
        let fix = listed.map(|literals| {
            let items: String =
                literals.iter().map(|literal| format!("  {literal},{end}")).collect();
            Fix::replace(
                Span::point(file.line_at(last.end()).end()),
                format!("{end}{key} = [{end}{items}]"),
            )
        });
        return fix.map(|fix| (table, fix)).into_iter().collect();
    };
    let globs = fonts.iter().enumerate().filter(|(_, rule)| {
        rule.pattern.is_glob() && !rule.has_header(file) && !file.slice(rule.span).contains('\n')
    });
    let fix = |(position, rule): (usize, &FileRule)| {
        let before =
            file.slice(Span::new(file.line_at(rule.span.start()).start(), rule.span.start()));
        let separator =
            if before.trim().is_empty() { format!(",{end}{before}") } else { ", ".to_owned() };
        Some((
            rule.pattern.span,
            Fix::replace(rule.span, literals(Some(position))?.join(&separator)),
        ))
    };
    globs.filter_map(fix).collect()
}
