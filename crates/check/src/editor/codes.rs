//! Where a rule's code is written: in an `allow` comment, or as a key in the settings.

use manifest_core::editing::{Completion, CompletionKind, Part, Role};
use manifest_core::{Rule, Source, Span};

use crate::settings::RULES_KEY;

/// The code that is being written at `offset` of a `# manifest: allow(…)` comment.
pub(super) fn in_comment(source: &Source, offset: usize) -> Option<Span> {
    let line = source.line_at(offset);
    let before = source.slice(Span::new(line.start(), offset));
    let comment = before.rsplit_once('#')?.1.trim_start().strip_prefix("manifest:")?;
    let codes = comment.trim_start().strip_prefix("allow(").filter(|it| !it.contains(')'))?;
    let is_end = |c: char| c.is_whitespace() || ",)".contains(c);
    let start = offset - codes.rsplit(is_end).next()?.len();
    Some(Span::new(
        start,
        offset + source.slice(Span::new(offset, line.end())).split(is_end).next()?.len(),
    ))
}

/// Whether `part` of the settings is the key for a rule's level.
pub(super) fn is_setting(part: Part<'_>) -> bool {
    part.role() == Role::Key && part.path().last() == Some(&RULES_KEY)
}

pub(super) fn offer(rule: &Rule, span: Span) -> Completion {
    Completion::new(CompletionKind::Rule, rule.code, span).about(rule.summary)
}
