//! Whole lines that do not belong between the items of a list.

use manifest_core::Span;
use manifest_core::tree::Syntax;
use manifest_core::tree::slips::{Doubt, Guess, GuessKind, after_line, remark};
use manifest_core::words::quote;

use super::line::Line;
use super::lines::Lines;

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (index, distance) in lines.suspects() {
        if lines.all[index].is_in_block {
            continue;
        }
        for kind in [remarks, repeated_heading, separator_line, lone_mark] {
            guesses.extend(kind(lines, index).map(|it| it.doubted_if(distance > 0, Doubt::Rarer)));
        }
    }
    guesses
}

/// The run of lines round `index` that are comments without their `#`.
fn remarks(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let as_comment = |line: &Line<'_>| {
        let is_free = !line.is_in_block && !line.has_dash && !line.is_known;
        is_free.then(|| remark(lines.text, line.span, Syntax::Yaml)).flatten()
    };
    as_comment(&lines.all[index])?;
    let start = index - lines.all[..index].iter().rev().map_while(as_comment).count();
    let run = Vec::from_iter(lines.all[start..].iter().map_while(as_comment));
    let (first, next) = (&lines.all[start], lines.all.get(start + run.len()));
    let above = lines.all[..start].last();

    // In line with a match's keys, such a line is more likely a key or a text with a slip of its own.
    let is_outside = above.is_none_or(|above| {
        first.indent < above.column() || above.column() == 0 && lines.opens_collection(above)
    });
    if !is_outside || next.is_some_and(|next| next.indent > 0 && !next.is_structure()) {
        return None;
    }
    // Straight below a text without quotes, it more often carries that on.
    let may_continue = above.is_some_and(|above| {
        after_line(lines.text, above.span) == first.span.start()
            && above.header.is_none()
            && lines.slice(above.value).starts_with(char::is_alphanumeric)
    });
    let guess = run.into_iter().reduce(Guess::and)?.doubted_if(may_continue, Doubt::WeakSign);
    let is_before_item = next.is_some_and(|next| next.has_dash && next.is_structure());
    Some(if is_before_item { guess } else { guess.only_for_faults() })
}

/// A second `matches:`, as it comes along with a pasted example.
fn repeated_heading(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    let is_heading = |line: &Line<'_>| {
        line.is_known && line.has_key && !line.has_dash && lines.slice(line.value).is_empty()
    };
    let open = lines.all[..index].iter().rfind(|above| above.column() == 0)?;
    let message = format!("the list {} has started already", quote(line.word));
    let guess = Guess::new(GuessKind::RemoveRepeat, line.head(), message);
    (is_heading(line) && is_heading(open) && line.word == open.word)
        .then(|| removing(guess, lines, line))
}

/// A `---` that is meant to set two groups of items apart.
fn separator_line(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let (line, next) = (&lines.all[index], lines.all.get(index + 1));
    let written = lines.slice(line.span).trim();
    let is_rule = written.len() >= 3 && written.chars().all(|c| "-=_*.".contains(c));
    let message = match written {
        "---" => "`---` starts a second YAML document, which Espanso does not read",
        _ => "a line that is only drawn must be a comment",
    };
    let guess = Guess::new(GuessKind::RemoveDrawnLine, line.span, message);
    (is_rule
        && (index > 0 || written != "---")
        && next.is_none_or(|next| next.has_dash || written != "---"))
    .then(|| removing(guess, lines, line))
}

/// One mark that an edit left behind on a line of its own.
fn lone_mark(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    let mark = lines.slice(line.span).trim();
    let message = match mark {
        "\"" | "'" | "]" | "}" => format!("this {} closes nothing", quote(mark)),
        ":" | ";" | "," | "." | "`" | "\\" | "/" => {
            format!("this line holds only a stray {}", quote(mark))
        }
        _ => return None,
    };
    Some(
        removing(Guess::new(GuessKind::RemoveLoneMark, line.head(), message), lines, line)
            .only_for_faults(),
    )
}

fn removing(guess: Guess, lines: &Lines<'_>, line: &Line<'_>) -> Guess {
    guess.edit(Span::new(line.span.start(), after_line(lines.text, line.span)), "")
}
