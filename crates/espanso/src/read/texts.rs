//! Text that does not come out as it is meant to.

use manifest_core::tree::Reader;
use manifest_core::words::quote;
use manifest_core::{Spanned, declare_rules};

use crate::render::CURSOR_HINT;
use crate::render::case::{self, casing_of};
use crate::render::reference::references;
use crate::yaml::scalar;
use crate::{Effect, EffectKind, Match};

declare_rules! {
    IDLE_ESCAPE = Rule::warning("espanso/idle-escape", "A backslash in a match's text does not do what it seems to.")
        .why("`\\n` is a line break only in double quotes; elsewhere it is inserted as it stands. Paths, LaTeX and code \
              are left alone. In `form`, Espanso turns the backslash of `\\{` and `\\}` into a space.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":bye\"\n    replace: 'Best wishes,\\nAnn'",
            "matches:\n  - trigger: \":bye\"\n    replace: \"Best wishes,\\nAnn\"",
        );
    SECOND_CURSOR = Rule::warning("espanso/second-cursor-hint", "A text has `$|$` more than once.")
        .why("Only the first says where the cursor goes, and each further one puts it three characters too far left.")
        .example(
            "package.yml",
            "matches:\n  - trigger: \":link\"\n    replace: \"[$|$]($|$)\"",
            "matches:\n  - trigger: \":link\"\n    replace: \"[$|$]()\"",
        );
    EMPTY_CAPITAL = Rule::warning("espanso/empty-capital", "A match with `propagate_case` has an empty text.")
        .why("Espanso crashes when the trigger is typed with one capital, as it finds no first letter to change.")
        .example(
            "package.yml",
            "matches:\n  - {trigger: umm, replace: \"\", propagate_case: true}",
            "matches:\n  - {triggers: [umm, Umm], replace: \"\"}",
        );
}

/// The LaTeX commands that start with `n`, and that may follow a sentence.
const LATEX: [&str; 12] = [
    "nabla",
    "ne",
    "neg",
    "neq",
    "newline",
    "newpage",
    "noindent",
    "nonumber",
    "normalsize",
    "not",
    "notin",
    "nu",
];

pub(super) fn check(one: &Match, reader: &mut Reader<'_>) {
    let Some(effect) = one.template() else { return };
    if effect.text.is_empty() && one.propagate_case {
        check_capital(one, effect, reader);
    }
    // Most texts have neither mark, and one search shows that.
    if memchr::memchr2(b'\\', b'$', effect.text.as_bytes()).is_some() {
        check_cursor(&effect.text, reader);
        check_line_break(effect, reader);
        check_braces(effect, reader);
    }
}

fn check_capital(one: &Match, effect: &Effect, reader: &mut Reader<'_>) {
    let crashes = |typed: &String| {
        casing_of(typed, one).is_some_and(|style| case::apply("", style).is_none())
    };
    let mut typed = one.triggers().iter().map(|trigger| case::with_capital(trigger));
    let Some(typed) = typed.find(crashes) else { return };
    let message = format!(
        "typing {} crashes Espanso, because `propagate_case` cannot start an empty text with a capital",
        quote(&typed)
    );
    let hint = format!("remove `propagate_case`, and list {} under `triggers` too", quote(typed));
    reader.add(&EMPTY_CAPITAL, effect.text.span, message).hint(hint);
}

fn check_cursor(text: &Spanned<String>, reader: &mut Reader<'_>) {
    let Some((offset, _)) = text.match_indices(CURSOR_HINT).nth(1) else { return };
    // An escape or an indentation before it moves the hint, so it is counted again as written.
    let written = reader.source().slice(text.span).match_indices(CURSOR_HINT).nth(1);
    let span = match written.map(|(at, _)| text.span.start() + at) {
        Some(start) => (start..start + CURSOR_HINT.len()).into(),
        None => scalar::locate(reader.source(), text.span, offset, CURSOR_HINT),
    };
    let message = "only the first `$|$` places the cursor, and this one moves it three characters too far left";
    reader
        .add(&SECOND_CURSOR, span, message)
        .hint("keep one `$|$`; to fill in several places, use a `form`");
}

fn check_line_break(effect: &Effect, reader: &mut Reader<'_>) {
    let (text, source) = (&effect.text, reader.source());
    let mut escapes = text.match_indices(r"\n").map(|(offset, _)| offset);
    let Some(offset) = escapes.find(|offset| is_meant_as_break(text, *offset)) else { return };
    // In double quotes the author has written `\\n`, and block text has real line breaks.
    let written = source.slice(text.span);
    let starts_line = source.line_at(text.span.start());
    let before = source.slice((starts_line.start()..text.span.start()).into());
    let is_block = written.starts_with(['|', '>']) || before.trim().is_empty();
    if written.starts_with('"') || is_block || text.contains('\n') || !is_prose(text.borrowed()) {
        return;
    }
    let message =
        r"`\n` is inserted as it stands, because it is a line break only in double quotes";
    let hint = "put the text in double quotes, and write `\\\"` for each `\"` inside it";
    let hint = if text.contains('"') { hint } else { "put the text in double quotes" };
    reader.add(&IDLE_ESCAPE, scalar::locate(source, text.span, offset, r"\n"), message).hint(hint);
}

/// Whether the `\n` at `offset` stands twice, or ends a sentence. In `C:\new` and `x,\nu` it does not.
fn is_meant_as_break(text: &str, offset: usize) -> bool {
    let (before, after) = (&text[..offset], &text[offset + 1..]);
    let command = after.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    let sentence = before.trim_end_matches(' ').strip_suffix([',', '.', '!', '?', ':', ';']);
    let ends_in_word = |sentence: &str| {
        let word = sentence.chars().rev().take(2).take_while(|c| c.is_alphanumeric() || *c == '}');
        word.count() == 2
    };
    after.starts_with(r"n\n") || sentence.is_some_and(ends_in_word) && !LATEX.contains(&command)
}

/// Whether `text` has no sign of code: no other backslash, and no bracket or operator.
fn is_prose(text: Spanned<&str>) -> bool {
    let is_break = |(at, _): (usize, &str)| text[at + 1..].starts_with(['n', 'r', 't']);
    let braces = text.matches('{').count();
    let rest = text.replace(CURSOR_HINT, "");
    let command = rest.split(' ').next().unwrap_or_default();
    text.match_indices('\\').all(is_break)
        && braces == 2 * references(text).count()
        && !rest.contains(['$', '=', '`', '|', '<', '%'])
        && !["(\"", "('", "\\n\"", "\\n'", "/\\n"].iter().any(|sign| rest.contains(sign))
        && !["awk", "echo", "print", "printf", "sed", "tr"].contains(&command)
}

fn check_braces(effect: &Effect, reader: &mut Reader<'_>) {
    let text = &effect.text;
    let escapes = [r"\{", r"\}"].into_iter().filter_map(|it| Some((text.find(it)?, it)));
    if effect.kind == EffectKind::Form
        && let Some((offset, written)) = escapes.min()
    {
        let span = scalar::locate(reader.source(), text.span, offset, written);
        let message = format!("in `form`, `{written}` inserts a space beside the brace");
        reader.add(&IDLE_ESCAPE, span, message).hint(
            "remove the backslash; to keep one, ask in a variable of type `form`, and write the text under `replace`",
        );
    }
}
