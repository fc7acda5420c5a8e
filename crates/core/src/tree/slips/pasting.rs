//! Damage from a web page, a word processor, an input method or a merge, whatever the language.

use super::guess::Guess;
use super::kind::GuessKind;
use super::lines::{after_line, line_around, lines_before, lines_from, trimmed};
use crate::fix::Edit;
use crate::{Source, Span};

const FENCE: &str = "```";

/// The plain text that `character` looks like, and what to call it.
pub fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{A0}' | '\u{202F}' | '\u{2007}' => (" ", "a no-break space"),
        '\u{3000}' => (" ", "a full-width space"),
        '\u{2000}'..='\u{200A}' | '\u{205F}' => (" ", "a typographic space"),
        '\u{200B}' | '\u{2060}' => ("", "an invisible zero-width space"),
        '\u{200C}' | '\u{200D}' => ("", "an invisible joiner"),
        '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' => ("", "an invisible mark of direction"),
        '\u{AD}' => ("", "an invisible soft hyphen"),
        '\u{FEFF}' => ("", "an invisible byte-order mark (BOM)"),
        '：' => (":", "a full-width colon"),
        '，' | '、' => (",", "a full-width comma"),
        '＝' => ("=", "a full-width equals sign"),
        '［' | '【' => ("[", "a full-width bracket"),
        '］' | '】' => ("]", "a full-width bracket"),
        '｛' => ("{", "a full-width brace"),
        '｝' => ("}", "a full-width brace"),
        '＃' => ("#", "a full-width number sign"),
        '｜' => ("|", "a full-width bar"),
        '－' => ("-", "a full-width dash"),
        '\u{2010}'..='\u{2015}' | '−' => ("-", "a typographic dash"),
        '•' => ("-", "a bullet"),
        _ => return None,
    })
}

/// Guesses for the look-alikes on the line of `offset`. `syntax_of` gives the characters of a line that are
/// no part of a value. Pasting damages many lines at once, so a run of such lines is one slip.
pub fn look_alikes_in(
    text: &str,
    offset: usize,
    syntax_of: impl Fn(Span) -> Vec<(usize, char)>,
) -> Vec<Guess> {
    let odd = |line: Span| {
        let mut characters =
            if text[line.range()].is_ascii() { Vec::new() } else { syntax_of(line) };
        characters.retain(|&(_, c)| look_alike(c).is_some());
        characters
    };
    let is_odd_or_blank = |line: &Span| line.range().is_empty() || !odd(*line).is_empty();
    let own = line_around(text, offset);
    if odd(own).is_empty() {
        return Vec::new();
    }
    let first = lines_before(text, offset).take_while(is_odd_or_blank).last().unwrap_or(own);
    let all: Vec<_> =
        lines_from(text, first.start()).take_while(is_odd_or_blank).flat_map(odd).collect();
    let span = |at: usize, c: char| Span::new(at, at + c.len_utf8());
    let edit = |&(at, c): &(usize, char), wide_space: &'static str| {
        let plain = if c == '\u{3000}' { wide_space } else { look_alike(c)?.0 };
        // A full-width mark carries its own room, where a plain one needs a space after it.
        let is_glued = "：，".contains(c)
            && text[span(at, c).end()..].starts_with(|c: char| !c.is_whitespace());
        Some(Edit { span: span(at, c), text: plain.to_owned() + if is_glued { " " } else { "" } })
    };
    let (at, character) = all[0];
    let (plain, name) = look_alike(character).unwrap_or_default();
    let name = format!("{name} (U+{:04X})", u32::from(character));
    let (kind, subject, message) = match plain {
        "" => (
            GuessKind::RemoveInvisible,
            "invisible character".into(),
            format!("there is {name} here"),
        ),
        " " => (
            GuessKind::WritePlain,
            "plain spaces".into(),
            format!("{name} stands where a plain space must"),
        ),
        _ => {
            let mark = format!("a plain `{plain}`");
            let message = format!("{name} stands where {mark} must");
            (GuessKind::WritePlain, mark, message)
        }
    };
    let guess = Guess::new(kind, span(at, character), message).of(subject);
    // A full-width space may stand for one column or for two.
    let widths = if all.iter().any(|(_, c)| *c == '\u{3000}') { &[" ", "  "][..] } else { &[" "] };
    widths
        .iter()
        .map(|width| guess.clone().edits(all.iter().filter_map(|it| edit(it, width))))
        .collect()
}

/// Guesses for a Markdown fence or a merge conflict at or just before `offset`.
pub fn pasted_lines(text: &str, offset: usize) -> Vec<Guess> {
    /// A parser may take a few such lines for text before it gives up.
    const NEAR: usize = 12;
    let near = || lines_from(text, offset).take(1).chain(lines_before(text, offset).take(NEAR));
    let starts = |line: &Span, mark: &str| text[line.range()].trim_start().starts_with(mark);
    let next =
        |after: Span, mark| lines_from(text, after.start()).skip(1).find(|line| starts(line, mark));
    let whole = |first: Span, last: Span| Span::new(first.start(), after_line(text, last));
    let mut guesses = Vec::new();
    if let Some(open) = near().find(|line| starts(line, FENCE)) {
        let guess = Guess::new(GuessKind::RemoveFence, trimmed(text, open), FENCE_DAMAGE.what)
            .edit(whole(open, open), "");
        // Block text may hold fences of its own, which are indented further.
        let closes = |line: &Span| {
            text[line.range()].trim_end()
                == &text[open.start()..trimmed(text, open).start() + FENCE.len()]
        };
        let close = lines_from(text, open.start()).skip(1).find(closes);
        guesses.push(
            close.into_iter().fold(guess, |guess, close| guess.edit(whole(close, close), "")),
        );
    }
    if let Some(open) = near().find(|line| starts(line, "<<<<<<<"))
        && let Some(middle) = next(open, "=======")
        && let Some(close) = next(middle, ">>>>>>>")
    {
        for (kind, first, second) in [
            (GuessKind::KeepUpperSide, whole(open, open), whole(middle, close)),
            (GuessKind::KeepLowerSide, whole(open, middle), whole(close, close)),
        ] {
            guesses.push(Guess::new(kind, open, CONFLICT.what).edit(first, "").edit(second, ""));
        }
    }
    guesses
}

/// Something that pasting did to a line, for a language that has no mender.
#[derive(Clone, Copy, Debug)]
pub struct Damage {
    /// What is wrong.
    pub what: &'static str,
    /// What to do.
    pub cure: &'static str,
    /// The two as one hint.
    both: &'static str,
}

macro_rules! damage {
    ($what:literal, $cure:literal) => {
        Damage { what: $what, cure: $cure, both: concat!($what, "; ", $cure) }
    };
}

const CONFLICT: Damage = damage!("a merge conflict was left in the file", "resolve it");
const FENCE_DAMAGE: Damage = damage!("a Markdown code fence was pasted with the text", "remove it");
const ODD_SPACE: Damage =
    damage!("this line has a no-break or invisible space", "write plain spaces");

impl Damage {
    /// What was pasted on the line of `offset`, or on the one before.
    pub fn near(source: &Source, offset: usize) -> Option<Self> {
        let own = source.line_at(offset);
        let lines =
            [own, source.line_at(own.start().saturating_sub(1))].map(|line| source.slice(line));
        let starts_with = |mark| lines.iter().any(|line| line.starts_with(mark));
        if starts_with("<<<<<<<") {
            Some(CONFLICT)
        } else if starts_with(FENCE) {
            Some(FENCE_DAMAGE)
        } else if lines[0].chars().filter_map(look_alike).any(|(plain, _)| plain.trim().is_empty())
        {
            Some(ODD_SPACE)
        } else {
            None
        }
    }
}

/// What was pasted on the line of `offset` or the one before, and what to do about it.
pub fn damage_hint(source: &Source, offset: usize) -> Option<&'static str> {
    Damage::near(source, offset).map(|damage| damage.both)
}
