//! Espanso 2.4's verdict on a file's syntax. This is the only module that uses `serde_yaml`, which
//! is no longer maintained but agrees with the parser in Espanso.

use manifest_core::Span;
use manifest_core::tree::slips::{Fault, Piece};
use manifest_core::words::quote;
use serde::de::IgnoredAny;

use super::{pieces, repair};

/// libyaml takes time quadratic in the nesting of brackets, so it is not asked past this.
const DEEPEST_BRACKETS: usize = 2000;

/// `serde_yaml` holds a whole text in some 30 times its size, so a larger one is shown to it in pieces.
const LARGEST_WHOLE: usize = 1 << 20;

pub(super) const UNCLOSED: &str = "invalid YAML: this quote is never closed";

/// The first syntax error, if any, once the scalars at `flow_starts` are taken to be valid.
pub(super) fn judge(text: &str, flow_starts: &[usize]) -> Option<Fault> {
    let is_valid = |piece: &Piece| ask(&piece.text_through(piece, text)).is_none();
    if text.len() > LARGEST_WHOLE && pieces::cut(text, LARGEST_WHOLE / 64).iter().all(is_valid) {
        return None;
    }
    let fault = ask_past(text, flow_starts)?;
    // Masking must not be what makes a file fail.
    if ask(text).is_some() { Some(fault) } else { None }
}

/// Like [`judge`], for a file that the other parser refused at `span`.
pub(super) fn judge_unparsed(text: &str, span: Span) -> Option<Fault> {
    let mut depths = text.bytes().scan(0usize, |depth, byte| {
        *depth = (*depth + usize::from(b"[{".contains(&byte)))
            .saturating_sub(b"]}".contains(&byte).into());
        Some(*depth)
    });
    if depths.any(|depth| depth > DEEPEST_BRACKETS) {
        return Some(fault(span, "these brackets are never closed", "close each bracket"));
    }
    let ask_past = |marks| ask_past(text, &Vec::from_iter(repair::likely_flow_starts(text, marks)));
    let fault = ask_past(":")?;
    // `[>a]` alone would be no syntax error, so it must not take the blame for a later one.
    let is_at_mark = matches!(text.get(fault.span.range()), Some(">" | "|"));
    is_at_mark.then(|| ask_past(":>|")).flatten().or(Some(fault))
}

pub(super) fn second_document(span: Span) -> Fault {
    let hint = "remove this `---`, or move what follows to a file of its own";
    Fault { span, message: "a second YAML document starts here".to_owned(), hint }
}

pub(super) fn is_printable(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | '\u{85}')
        || !(c.is_control() || c == '\u{FFFE}' || c == '\u{FFFF}')
}

fn ask_past(text: &str, masked: &[usize]) -> Option<Fault> {
    let mut text = text.to_owned();
    repair::mask(&mut text, masked);
    ask(&text)
}

fn ask(text: &str) -> Option<Fault> {
    // The parser would find these too, but without saying where.
    let Some((at, character)) = text.char_indices().find(|(_, c)| !is_printable(*c)) else {
        return ask_the_parser(text);
    };
    let letters = |c: char| if is_printable(c) { c.to_string() } else { "x".repeat(c.len_utf8()) };
    let earlier = ask_the_parser(&text.chars().map(letters).collect::<String>());
    earlier.filter(|fault| fault.span.start() < at).or_else(|| {
        let problem =
            format!("it cannot hold the control character {}", quote(character.to_string()));
        Some(fault(
            Span::new(at, at + 1),
            &problem,
            r#"remove it, or write it as an escape such as `"\x1b"`"#,
        ))
    })
}

fn ask_the_parser(text: &str) -> Option<Fault> {
    let error = serde_yaml::from_str::<IgnoredAny>(text).err()?;
    // It reads "PROBLEM at line 1 column 2, while CONTEXT at line 3 column 4".
    let message = error.to_string();
    let (problem, context) = message.split_once(", while ").unwrap_or((&message, ""));
    let start = || {
        let (line, column) = context.split_once(" at line ")?.1.split_once(" column ")?;
        offset_at(text, line.parse().ok()?, column.parse().ok()?)
    };
    // These are noticed only well after the text that is at fault.
    let is_late = problem.contains("end of stream") || problem.contains("could not find");
    let offset =
        is_late.then(start).flatten().or(error.location().map(|location| location.index()));
    Some(explain(problem, text, text.floor_char_boundary(offset.unwrap_or(0))))
}

fn offset_at(text: &str, line: usize, column: usize) -> Option<usize> {
    let start: usize = text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
    Some(start + text[start..].char_indices().nth(column.checked_sub(1)?)?.0)
}

fn fault(span: Span, problem: &str, hint: &'static str) -> Fault {
    Fault { span, message: format!("invalid YAML: {problem}"), hint }
}

/// The parser's complaint in the user's terms, for when no typing slip explains it.
fn explain(problem: &str, text: &str, offset: usize) -> Fault {
    const QUOTE: &str = "put the whole value in quotes";
    const INDENT: &str = "check the indentation, and that quotes and brackets are closed; the rest of the file was not checked";
    let span = Span::new(offset, offset + 1);
    let says = |words: &[&str]| words.iter().any(|word| problem.contains(word));
    let (problem, hint) = if says(&["end of stream", "document indicator"]) {
        return Fault { span, message: UNCLOSED.to_owned(), hint: "add the closing quote" };
    } else if says(&["more than one document", "<document start>"]) {
        ("the file's content seems to end before this", INDENT)
    } else if text[offset..].starts_with('\t') {
        ("a tab stands where only spaces may", "indent with spaces, and leave blank lines empty")
    } else if says(&["mapping values are not allowed"]) {
        (
            "a colon cannot stand here",
            "if the colon is part of the text, put the value in quotes; if it ends a key, check the indentation",
        )
    } else if says(&["escape", "hexadecimal", "hexdecimal"]) {
        (
            "a backslash inside double quotes starts an escape, and this is not one",
            r"write `\\` for a backslash, or use single quotes",
        )
    } else if says(&["could not find expected ':'"]) {
        (
            "a key and a colon were expected on this line",
            "write `key: value`; indent the line further if it continues a value",
        )
    } else if says(&[
        "cannot start any token",
        "anchor",
        "alphabetic",
        "comment or line break",
        "tag",
        "indicator",
    ]) && !says(&["'-'"])
    {
        ("text without quotes cannot start like this", QUOTE)
    } else if says(&["',' or", "node content"]) {
        ("a value, a comma or a closing bracket was expected here", INDENT)
    } else if says(&["'-'", "sequence entries"]) {
        ("an item of a list was expected here, with its `- ` in line with the others", INDENT)
    } else {
        ("a key was expected here, in line with the ones above", INDENT)
    };
    fault(span, problem, hint)
}
