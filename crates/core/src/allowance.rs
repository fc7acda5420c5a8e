//! What `# manifest: allow(CODE)` comments silence.

use std::collections::BTreeMap;
use std::path::Path;

use crate::words::{nearest, quote};
use crate::{Diagnostic, Excuse, Levels, Means, Rule, Severity, Source, Span, rules};

/// One code in one comment.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) source: Source,
    pub(crate) code: Span,
    /// The index of the line that it covers.
    pub(crate) line: usize,
    /// The last line of a text that starts there, inside which no comment can stand.
    pub(crate) last_line: usize,
}

impl Allowance {
    /// The comment as an excuse, and the text of the line that it covers.
    pub(crate) fn with_its_line(&self) -> (Excuse, String) {
        let code = self.source.slice(self.code);
        let line = self.source.line(self.line).map_or("", |line| self.source.slice(line));
        (Excuse::new(Means::Comment, code, self.source.at(self.code)), line.to_owned())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usefulness {
    Idle,
    MetAReleaseRule,
    MetAnError,
    Used,
}

/// Drops the warnings and notes that comments silence and, given `known`, reports idle comments.
pub(crate) fn apply(
    allowances: &[Allowance],
    findings: &mut Vec<Diagnostic>,
    levels: &Levels,
    known: Option<&[&'static Rule]>,
) {
    if allowances.is_empty() {
        return;
    }
    let mut by_line: BTreeMap<(&Path, usize), Vec<(&Allowance, Usefulness)>> = BTreeMap::new();
    for allowance in allowances {
        let key = (allowance.source.path(), allowance.line);
        by_line.entry(key).or_default().push((allowance, Usefulness::Idle));
    }
    let paths: BTreeMap<_, _> = by_line.keys().map(|(path, _)| (*path, *path)).collect();
    findings.retain(|found| {
        let place = &found.location;
        let (Some(path), Some(source)) = (paths.get(place.path()), place.source()) else {
            return true;
        };
        let lines = match place.span() {
            Some(span) => {
                let own = source.line_index(span.start());
                let above = by_line.range((*path, 0)..(*path, own)).next_back();
                let text = above.filter(|(_, here)| here.iter().any(|(it, _)| it.last_line >= own));
                [text.map_or(own, |((_, line), _)| *line), own]
            }
            // A finding about the whole file, such as a missing key, has no line to stand on.
            None => [0, usize::MAX],
        };
        let is_error = found.is_error() || levels.severity_of(found) == Some(Severity::Error);
        let usefulness = if is_error {
            Usefulness::MetAnError
        } else if found.rule.judges_change {
            Usefulness::MetAReleaseRule
        } else {
            Usefulness::Used
        };
        let mut silenced = false;
        for (_, here) in by_line.range_mut((*path, lines[0])..=(*path, lines[1])) {
            for (allowance, so_far) in here {
                if found.rule.is_named_by(allowance.source.slice(allowance.code)) {
                    *so_far = usefulness.max(*so_far);
                    silenced = usefulness == Usefulness::Used;
                }
            }
        }
        !silenced
    });
    let Some(known) = known else { return };
    for (allowance, usefulness) in by_line.into_values().flatten() {
        if usefulness != Usefulness::Used {
            findings.extend(unused(allowance, usefulness, known));
        }
    }
}

fn unused(allowance: &Allowance, usefulness: Usefulness, known: &[&Rule]) -> Option<Diagnostic> {
    let code = allowance.source.slice(allowance.code);
    let named: Vec<_> = known.iter().filter(|rule| rule.is_named_by(code)).collect();
    let (message, hint) = if usefulness == Usefulness::MetAnError {
        let message = format!("{} is an error here, which a comment cannot silence", quote(code));
        (message, "correct the fault, or set the rule's level in `.manifest.toml`".to_owned())
    } else if usefulness == Usefulness::MetAReleaseRule {
        let message =
            format!("{} meets a release rule here, which no comment can silence", quote(code));
        (message, "remove the comment; only the maintainer can accept such a change".to_owned())
    } else if named.is_empty() {
        let hint = match nearest(code, known.iter().map(|rule| rule.code)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`manifest explain` lists the rules".to_owned(),
        };
        (format!("there is no rule {}", quote(code)), hint)
    } else if named.iter().any(|rule| rule.conditional) {
        return None;
    } else {
        let message = format!("line {} has no {} to silence", allowance.line + 1, quote(code));
        (message, "remove the comment, or move it to the line of the finding".to_owned())
    };
    let place = allowance.source.at(allowance.code);
    let mut found = Diagnostic::new(&rules::UNUSED_ALLOW, place, message);
    found.hint(hint);
    Some(found)
}
