//! The faults of one regex, whether it sets off a match or filters windows.

use std::ops::Range;

use manifest_core::tree::Reader;
use manifest_core::words::quote;
use manifest_core::{Source, Span, Spanned, declare_rules, rules};
use regex_syntax::ast::ErrorKind;

use crate::pattern::{Pattern, PatternError, SIZE_LIMIT};
use crate::yaml::scalar;

declare_rules! {
    INVALID_REGEX = Rule::error("espanso/invalid-regex", "A `regex` does not compile.")
        .why("The match never fires. Espanso uses Rust's `regex` crate, which has no look-around and no \
              back-references.")
        .example(
            "package.yml",
            "matches:\n  - regex: '(?<=\\d)km'\n    replace: ' km'",
            "matches:\n  - regex: '(?P<n>\\d)km'\n    replace: '{{n}} km'",
        );
    NEWER_REGEX = Rule::warning("espanso/newer-regex", "A `regex` needs a newer library than Espanso 2.4 has.")
        .why("The match never fires. Version 1.5.5 of the `regex` crate refuses `(?<name>…)`, a backslash before \
              punctuation that is not special, a group name that is not ASCII, and some more. A later Espanso may \
              take them, so this is no error.")
        .example(
            "package.yml",
            "matches:\n  - regex: ':hi(?<who>\\w+)!'\n    replace: Hi {{who}}",
            "matches:\n  - regex: ':hi(?P<who>\\w+)!'\n    replace: Hi {{who}}",
        );
    REGEX_TOO_BIG = Rule::warning("espanso/regex-too-big", "A `regex` is too large for Espanso.")
        .why("The regex library of Espanso 2.4 has room for about 87 `\\w`, and `{1,30}` counts 30 times. A regex that \
              needs more never fires. If all regexes together need more, Espanso does not start. A regex also sees only \
              the last 30 keys, unless `max_regex_buffer_size` says otherwise.")
        .example(
            "package.yml",
            "matches:\n  - regex: ':tag (?P<tag>\\w{1,100})!'\n    replace: '#{{tag}}'",
            "matches:\n  - regex: ':tag (?P<tag>\\w+)!'\n    replace: '#{{tag}}'",
        );
    STRAY_ANCHOR = Rule::warning("espanso/stray-anchor", "A `regex` has a `$` or `^` that keeps it from finding anything.")
        .why("`$` stands for the end of the text and `^` for its start, so nothing can come after the one or before \
              the other. For the character itself, write `\\$` or `\\^`.")
        .example(
            "package.yml",
            "matches:\n  - regex: '$(?P<n>\\d+);'\n    replace: '{{n}} dollars'",
            "matches:\n  - regex: '\\$(?P<n>\\d+);'\n    replace: '{{n}} dollars'",
        );
    OPEN_ENDED_REGEX = Rule::warning("espanso/open-ended-regex", "A `regex` fires before its last part is typed in full.")
        .why("Espanso tries each regex after every key, and expands at the first chance. So a final `+` takes one \
              character, and a final `*` or `?` takes none.")
        .example(
            "package.yml",
            "matches:\n  - regex: ':bug(?P<id>\\d+)'\n    replace: BUG-{{id}}",
            "matches:\n  - regex: ':bug(?P<id>\\d+);'\n    replace: BUG-{{id}}",
        );
}

/// The cure for a regex that takes too much room.
pub(crate) const SHRINK: &str =
    r"write `+` in place of a count such as `{1,30}`, or `[a-zA-Z0-9_]` in place of `\w`";

/// Reads a regex, and reports whatever keeps Espanso from using it.
pub(crate) fn pattern(text: Spanned<String>, reader: &mut Reader<'_>) -> Option<Pattern> {
    let source = reader.source();
    let pattern = match Pattern::parse(text.clone()) {
        Ok(pattern) => pattern,
        Err(error) => {
            let is_deep = matches!(error.kind, Some(ErrorKind::NestLimitExceeded(_)));
            let rule = if is_deep { &rules::LIMIT } else { &INVALID_REGEX };
            let message = format!("the regex {} does not compile: {}", quote(&*text), error.why);
            reader
                .add(rule, locate(source, &text, &error.range), message)
                .hint(cure(&text, &error));
            return None;
        }
    };
    if let Some(newer) = &pattern.newer {
        let part = quote(&text[newer.range.clone()]);
        let rewritten = newer.rewritten.as_ref();
        reader
            .add(
                &NEWER_REGEX,
                locate(source, &text, &newer.range),
                format!(
                    "Espanso 2.4 refuses this regex, because its library is too old for {part}"
                ),
            )
            .hint(rewritten.map_or(newer.advice.to_owned(), |new| format!("write {}", quote(new))))
            .safe_fix(
                "Write the same pattern in the older syntax",
                rewritten.and_then(|new| scalar::requote(source, text.span, new)),
            );
    } else if pattern.is_too_big() {
        let message = format!(
            "Espanso 2.4 refuses the regex {}, which needs more than the {} MiB that its library has",
            quote(&*text),
            SIZE_LIMIT >> 20
        );
        reader.add(&REGEX_TOO_BIG, text.span, message).hint(SHRINK);
    } else if let Some(anchor) = pattern.stray_anchor() {
        let place = if anchor == '$' { "end" } else { "start" };
        let message = format!(
            "the regex {} never finds anything, because its `{anchor}` means the {place} of the text",
            quote(&*text)
        );
        let backslash = if source.slice(text.span).starts_with('"') { r"\\" } else { r"\" };
        reader
            .add(&STRAY_ANCHOR, text.span, message)
            .hint(format!("for the character itself, write `{backslash}{anchor}`"));
    }
    Some(pattern)
}

/// Reports a match's regex that fires sooner than it seems to.
pub(super) fn check_end(pattern: &Pattern, reader: &mut Reader<'_>) {
    let Some(fewest) = pattern.anatomy.as_ref().and_then(|anatomy| anatomy.open_end) else {
        return;
    };
    let taken = match fewest {
        0 => "is always empty".to_owned(),
        1 => "never repeats".to_owned(),
        _ => format!("never stands more than {fewest} times"),
    };
    let message = format!(
        "the regex {} fires as soon as it can, so its last part {taken}",
        quote(&*pattern.text)
    );
    reader
        .add(&OPEN_ENDED_REGEX, pattern.text.span, message)
        .hint("end the regex with a fixed character, such as `;`, and type that last");
}

/// Where the part of `text` at `range` is written.
fn locate(source: &Source, text: &Spanned<String>, range: &Range<usize>) -> Span {
    let part = text.get(range.clone()).filter(|part| !part.is_empty());
    part.map_or(text.span, |part| scalar::locate(source, text.span, range.start, part))
}

fn cure(text: &Spanned<String>, error: &PatternError) -> String {
    // Outside double quotes, `\\(` is a backslash and the start of a group.
    let halved = text.replace(r"\\", r"\");
    if halved != text.value && Pattern::parse(text.span.with(halved.clone())).is_ok() {
        return format!("there is a backslash too many; in single quotes, write {}", quote(halved));
    }
    let is_group = text.get(..error.range.start).is_some_and(|before| before.ends_with("(?"));
    let cure = match error.kind {
        Some(ErrorKind::UnsupportedLookAround | ErrorKind::UnsupportedBackreference) => {
            "capture the text in a named group, and repeat it in the replacement"
        }
        Some(ErrorKind::EscapeUnrecognized | ErrorKind::ClassEscapeInvalid) => {
            r"remove the backslash, or write `\\` for one that is typed"
        }
        Some(ErrorKind::EscapeUnexpectedEof) => "remove the backslash at the end",
        Some(
            ErrorKind::GroupNameEmpty
            | ErrorKind::GroupNameInvalid
            | ErrorKind::GroupNameUnexpectedEof,
        ) => NAME_THE_GROUP,
        Some(ErrorKind::FlagUnrecognized) if is_group => NAME_THE_GROUP,
        Some(ErrorKind::GroupNameDuplicate { .. }) => "give each group a name of its own",
        _ => "put a backslash before a character that is meant literally",
    };
    cure.to_owned()
}

const NAME_THE_GROUP: &str =
    "give the group a name of letters, digits and `_`, as in `(?P<name>.+)`";
