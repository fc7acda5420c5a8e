//! Espanso 2.4's verdict on a file's syntax. This is the only module that uses `serde_yaml`, which
//! is no longer maintained but agrees with the parser in Espanso.

use manifest_core::tree::{Reader, damage_hint};
use manifest_core::words::quote;
use manifest_core::{Source, Span};
use serde::de::IgnoredAny;

use super::repair;
use super::syntax::SYNTAX;

/// libyaml takes time quadratic in the nesting of brackets, so it is not asked past this.
const DEEPEST_BRACKETS: usize = 2000;

pub(super) struct Fault {
    span: Span,
    problem: String,
    /// What the parser was in the middle of, and where that began.
    context: Option<(String, Span)>,
}

/// The first syntax error, if any, once the scalars at `flow_starts` are taken to be valid.
pub(super) fn judge(source: &Source, flow_starts: &[usize]) -> Option<Fault> {
    let mut text = source.text().to_owned();
    repair::mask(&mut text, flow_starts);
    // Masking must not be what makes a file fail.
    ask(source, &text).filter(|_| ask(source, source.text()).is_some())
}

/// Like [`judge`], for a file that the other parser refused at `span` because of `why`.
pub(super) fn judge_unparsed(source: &Source, span: Span, why: &str) -> Option<Fault> {
    let mut depths = source.text().bytes().scan(0usize, |depth, byte| {
        *depth = (*depth + usize::from(b"[{".contains(&byte)))
            .saturating_sub(b"]}".contains(&byte).into());
        Some(*depth)
    });
    if depths.any(|depth| depth > DEEPEST_BRACKETS) {
        return Some(Fault { span, problem: why.to_owned(), context: None });
    }
    let ask_past = |marks| {
        let mut text = source.text().to_owned();
        repair::mask(&mut text, &Vec::from_iter(repair::likely_flow_starts(source.text(), marks)));
        ask(source, &text)
    };
    let fault = ask_past(":")?;
    // `[>a]` alone would be no syntax error, so it must not take the blame for a later one.
    let is_at_mark = matches!(source.slice(fault.span), ">" | "|");
    is_at_mark.then(|| ask_past(":>|")).flatten().or(Some(fault))
}

fn ask(source: &Source, text: &str) -> Option<Fault> {
    let is_printable = |c: char| {
        matches!(c, '\t' | '\n' | '\r' | '\u{85}')
            || !(c.is_control() || c == '\u{FFFE}' || c == '\u{FFFF}')
    };
    // The parser would find these too, but without saying where.
    if let Some((at, character)) = text.char_indices().find(|(_, c)| !is_printable(*c)) {
        let problem = format!("found the control character {}", quote(character.to_string()));
        return Some(Fault { span: Span::new(at, at + 1), problem, context: None });
    }
    let error = serde_yaml::from_str::<IgnoredAny>(text).err()?;
    let offset = error.location().map_or(0, |location| location.index());
    // It reads "PROBLEM at line 1 column 2, while CONTEXT at line 3 column 4".
    let message = error.to_string();
    let (problem, context) = message.split_once(", while ").unwrap_or((&message, ""));
    let problem = problem.split(" at line ").next().unwrap_or_default().to_owned();
    let context = context.split_once(" at line ").and_then(|(doing, place)| {
        let (line, column) = place.split_once(" column ")?;
        Some((doing.to_owned(), span_at(source, line.parse().ok()?, column.parse().ok()?)?))
    });
    Some(match context {
        // These are noticed only well after the text that is at fault.
        Some((_, start))
            if problem.contains("end of stream") || problem.contains("could not find") =>
        {
            Fault { span: start, problem, context: None }
        }
        context => Fault { span: Span::new(offset, offset + 1), problem, context },
    })
}

fn span_at(source: &Source, line: usize, column: usize) -> Option<Span> {
    let start: usize =
        source.text().split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
    let (at, _) = source.text()[start..].char_indices().nth(column.checked_sub(1)?)?;
    Some(Span::new(start + at, start + at + 1))
}

impl Fault {
    /// Whether the fault is one character, and the file's structure is not in doubt.
    pub(super) fn is_stray_character(&self, source: &Source) -> bool {
        let line = source.slice(source.line_at(self.span.start()));
        self.problem.contains("control character")
            || (line.contains('\t') && line.trim().is_empty())
    }

    pub(super) fn report(&self, reader: &mut Reader<'_>) {
        let source = reader.source();
        let (message, hint) = self.explain(source);
        let hint = damage_hint(source, self.span.start()).unwrap_or(hint);
        let found = reader.add(&SYNTAX, self.span, format!("invalid YAML: {message}")).hint(hint);
        let line = |span: Span| source.line_at(span.start());
        if let Some((doing, start)) =
            self.context.as_ref().filter(|(_, start)| line(*start) != line(self.span))
        {
            found.label_here(*start, format!("while {doing} that starts here"));
        }
    }

    fn explain(&self, source: &Source) -> (String, &'static str) {
        const QUOTE: &str = "put the whole value in quotes";
        let line = source.slice(source.line_at(self.span.start()));
        let rest = source.text().get(self.span.start()..).unwrap_or_default();
        let first = quote(rest.chars().next().map(String::from).unwrap_or_default());
        let says = |words: &str| self.problem.contains(words);
        let hint = if says("control character") {
            r#"remove it, or write it as an escape such as `"\x1b"`"#
        } else if rest.starts_with('\t') {
            return (
                "a tab stands where only spaces may".to_owned(),
                "indent with spaces, and leave blank lines empty",
            );
        } else if says("cannot start any token") {
            return (format!("an unquoted value cannot start with {first}"), QUOTE);
        } else if says("mapping values are not allowed") {
            let hint = "if the colon is part of the text, put the value in quotes; if it ends a key, check the indentation";
            return ("a colon cannot stand here".to_owned(), hint);
        } else if says("end of stream") {
            return ("this quote is never closed".to_owned(), "add the closing quote");
        } else if says("Unicode character escape") {
            r"write the character itself, or one escape such as `\U0001F600`"
        } else if says("escape") || says("hexdecimal") {
            r"in double quotes a backslash starts an escape: write `\\`, or use single quotes"
        } else if says("could not find expected ':'") {
            "write `key: value`, with a space after the colon; indent the line further if it continues a value"
        } else if says("anchor")
            || says("alphabetic")
            || says("expected comment or line break")
            || (says("sequence entries") && line.contains(": -"))
            || line.contains(": {{")
            || line.contains(": [[")
        {
            QUOTE
        } else {
            "check the indentation, and that quotes and brackets are balanced"
        };
        (self.problem.clone(), hint)
    }
}
