//! Slips inside a match's values, after which the file still loads.

use manifest_core::fix::Edit;
use manifest_core::tree::slips::{
    is_curly_quote, lacks_opening_quote, lines_from, look_alike, quoted, requote,
};
use manifest_core::tree::{Reader, Syntax};
use manifest_core::words::quote;
use manifest_core::{Fix, Source, Span, Spanned};

use crate::yaml::TYPING_SLIP;
use crate::{Cause, Match};

pub(super) fn check(one: &mut Match, reader: &mut Reader<'_>) {
    let causes = match &mut one.cause {
        Some(Cause::Triggers(triggers)) => &mut triggers[..],
        Some(Cause::Regex { pattern, .. }) => std::slice::from_mut(pattern),
        None => &mut [],
    };
    let mut has_curly_quotes = false;
    for cause in causes {
        if cause.is_ascii() {
            lone_quote(cause, reader);
        } else {
            has_curly_quotes |= curly_quotes(cause, reader);
            invisible_characters(cause, reader);
        }
    }
    let Some(effect) = &mut one.effect else { return };
    // Text to insert may well be a quotation, unless the trigger shows that the match was pasted, or
    // only one of its two quotes is curly.
    let inside = effect.text.strip_prefix('“').and_then(|rest| rest.strip_suffix('"'));
    if has_curly_quotes || inside.is_some_and(|inside| !inside.contains(['"', '“', '”'])) {
        curly_quotes(&mut effect.text, reader);
    }
    lone_quote(&effect.text, reader);
    match reader.source().text().as_bytes().get(effect.text.span.start()) {
        Some(b'"') => control_escape(&effect.text, reader),
        _ if effect.text.contains('\n') => swallowed_match(effect.text.span, reader),
        _ => {}
    }
}

/// Reports curly quotes in place of straight ones, and takes them off `text`.
fn curly_quotes(text: &mut Spanned<String>, reader: &mut Reader<'_>) -> bool {
    let is_quote = |c: char| is_curly_quote(c) || "\"'".contains(c);
    let written = reader.source().slice(text.span);
    let inside = written.strip_prefix(is_curly_quote).and_then(|rest| rest.strip_suffix(is_quote));
    let Some(inside) = inside.filter(|inside| !inside.trim().is_empty() && written == text.value)
    else {
        return false;
    };
    let fix = requote(reader.source().text(), text.span, Syntax::Yaml).pop().map(Fix::from);
    reader
        .add(
            &TYPING_SLIP,
            text.span,
            format!(
                "the curly quotes of {} are part of the text, since only straight ones are quotes",
                quote(written)
            ),
        )
        .hint(format!("write {}", quote(quoted(inside, Syntax::Yaml))))
        .unsafe_fix("Write straight quotes", fix);
    text.value = inside.to_owned();
    true
}

/// `replace: Hello"`
fn lone_quote(text: &Spanned<String>, reader: &mut Reader<'_>) {
    let source = reader.source();
    if !lacks_opening_quote(text) || source.slice(text.span) != text.value {
        return;
    }
    let message = format!(
        "the opening quote of {} is missing, so the last one is part of the text",
        quote(&**text)
    );
    let fix = requote(source.text(), text.span, Syntax::Yaml).pop().map(Fix::from);
    reader
        .add(&TYPING_SLIP, text.span, message)
        .hint("add it; or, if the quote is meant, put the whole text in single quotes")
        .unsafe_fix("Add the opening quote", fix);
}

fn invisible_characters(trigger: &Spanned<String>, reader: &mut Reader<'_>) {
    let source = reader.source();
    let written = source.slice(trigger.span);
    let slip = |(at, character): (usize, char)| {
        let (plain, name) =
            look_alike(character).filter(|(plain, _)| plain.is_empty() || character == '\u{A0}')?;
        let span =
            Span::new(trigger.span.start() + at, trigger.span.start() + at + character.len_utf8());
        // Emoji, Persian and the Indian scripts are typed with joiners and marks of direction.
        let is_in_ascii = [
            written[..at].chars().next_back(),
            written[at + character.len_utf8()..].chars().next(),
        ]
        .iter()
        .flatten()
        .all(char::is_ascii);
        let is_meant = matches!(character, '\u{200C}'..='\u{200F}') && !is_in_ascii;
        (!is_meant).then(|| (Edit { span, text: plain.to_owned() }, name, character))
    };
    let slips: Vec<_> = written.char_indices().filter_map(slip).collect();
    let Some((first, name, character)) = slips.first() else { return };
    let message = format!(
        "the trigger {} holds {name} (U+{:04X}), which must be typed too",
        quote(&**trigger),
        u32::from(*character)
    );
    let title = if first.text.is_empty() {
        "Remove the invisible character"
    } else {
        "Write a plain space"
    };
    let found = reader
        .add(&TYPING_SLIP, first.span, message)
        .hint("type the trigger anew, in place of pasting it");
    found.unsafe_fix(title, Fix::Edits(slips.into_iter().map(|(edit, ..)| edit).collect()));
}

/// `"\frac"` and `"D:\backup"`, whose escapes are valid.
fn control_escape(text: &Spanned<String>, reader: &mut Reader<'_>) {
    let written = reader.source().slice(text.span);
    let backslash_from =
        |start: usize| Some(start + memchr::memchr(b'\\', written.as_bytes().get(start..)?)?);
    let mut escapes = std::iter::successors(backslash_from(0), |at| backslash_from(at + 2));
    let is_slip = |at: &usize| matches!(written.as_bytes()[at + 1..], [b'a' | b'b' | b'e' | b'f' | b'v', next, ..] if next.is_ascii_alphabetic());
    // The value of a text with a slip that was mended has no such character.
    let has_control = || text.contains(['\u{7}', '\u{8}', '\u{B}', '\u{C}', '\u{1B}']);
    // The `\t` of `"C:\temp"` is no tab, though that of `"A:\tyes"` may be.
    let is_path = matches!(
        written.as_bytes(),
        [b'"', b'C'..=b'H', b':', b'\\', b'n' | b'r' | b't', b'a'..=b'z', ..]
    ) && !text.contains('\\');
    let at = if is_path { escapes.next() } else { escapes.find(is_slip).filter(|_| has_control()) };
    let Some(at) = at else { return };
    let message = format!(
        "in double quotes, {} inserts a control character and not a backslash",
        quote(&written[at..at + 2])
    );
    let as_typed = written[1..]
        .strip_suffix('"')
        .unwrap_or(&written[1..])
        .replace("\\\"", "\"")
        .replace(r"\\", r"\");
    let fix = Fix::replace(text.span, quoted(&as_typed, Syntax::Yaml));
    let span = Span::new(text.span.start() + at, text.span.start() + at + 2);
    let found = reader
        .add(&TYPING_SLIP, span, message)
        .hint(r"put the text in single quotes, or write `\\` for a backslash");
    found
        .unsafe_fix("Put the text in single quotes", Some(fix).filter(|_| !written.contains('\n')));
    // The `\n` of `"\frac{1}{2}\n"` may be meant as a line break.
    if written.contains(r"\n") && !is_path || written.contains('\n') {
        let edits = [at].into_iter().chain(escapes.filter(is_slip));
        let edits = edits
            .map(|at| Edit { span: Span::point(text.span.start() + at), text: r"\".to_owned() });
        found.unsafe_fix(
            r"Double these backslashes, and keep `\n` as a line break",
            Fix::Edits(edits.collect()),
        );
    }
}

/// A whole match at the end of block text, because it is indented like that text.
fn swallowed_match(block: Span, reader: &mut Reader<'_>) {
    let source = reader.source();
    let written = source.slice(block);
    let Some(at) = ["- trigger:", "- triggers:", "- regex:"]
        .iter()
        .filter_map(|start| written.find(start))
        .min()
    else {
        return;
    };
    let (before, item) = written.split_at(at);
    let line = source.line_at(block.start() + at);
    // A snippet that writes a match has a place to fill in, or is that match and nothing else.
    let is_template =
        ["$|$", "{{", "[[", "matches:", "```"].iter().any(|mark| written.contains(mark));
    let is_whole = ["replace", "markdown", "html", "form", "image_path"]
        .iter()
        .any(|key| item.contains(&format!(" {key}: ")));
    let starts_line = source.slice(line).trim_start().len() == line.end() - (block.start() + at);
    let Some(column) = item_column(source, block)
        .filter(|_| !is_template && is_whole && starts_line && !before.trim().is_empty())
    else {
        return;
    };
    let surplus = (block.start() + at - line.start()).saturating_sub(column);
    let lines =
        lines_from(source.text(), line.start()).take_while(|line| line.start() < block.end());
    let lines = lines.filter(|line| !source.slice(*line).trim().is_empty());
    let edits = lines.map(|line| {
        let span = Span::new(line.start(), line.start() + surplus);
        source.slice(span).trim().is_empty().then(|| Edit { span, text: String::new() })
    });
    let fix = edits.collect::<Option<_>>().map(Fix::Edits);
    let span = Span::new(block.start() + at, line.end());
    reader
        .add(
            &TYPING_SLIP,
            span,
            "this match is indented so far that it is swallowed by the text above",
        )
        .hint("put its dash in line with that of the match above")
        .unsafe_fix("Indent the match like the others", fix);
}

/// The column of the dash of the match that holds `value`.
fn item_column(source: &Source, value: Span) -> Option<usize> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let own = source.line_index(value.start());
    let mut above = (0..own)
        .rev()
        .filter_map(|index| source.line(index))
        .map(|line| source.slice(line))
        .filter(|line| !line.trim().is_empty());
    let header = above.next()?;
    let key = header.len() - header.trim_start_matches([' ', '-']).len();
    [header].into_iter().chain(above).find(|line| indent(line) < key).map(indent)
}
