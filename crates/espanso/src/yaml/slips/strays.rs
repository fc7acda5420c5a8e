//! Whole lines that do not belong between the items of a list.

use manifest_core::Span;
use manifest_core::tree::Syntax;
use manifest_core::tree::slips::{Guess, Odds, after_line, remark};
use manifest_core::words::quote;

use super::line::{Line, Lines};

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let of_line = |(index, distance): (usize, usize)| {
        [remarks, repeated_heading, separator_line, lone_mark]
            .into_iter()
            .filter_map(move |kind| kind(lines, index))
            .filter(move |_| !lines.all[index].is_in_block)
            .map(move |it| it.doubted(distance.min(1)))
    };
    lines.suspects().into_iter().flat_map(of_line).collect()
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
            && lines.slice(above.value).starts_with(char::is_alphanumeric)
    });
    let guess = run.into_iter().reduce(Guess::and)?.doubted(if may_continue { 2 } else { 0 });
    let is_before_item = next.is_some_and(|next| next.has_dash && next.is_structure());
    Some(if is_before_item { guess } else { guess.only_for_faults() })
}

/// A second `matches:`, as it comes along with a pasted example.
fn repeated_heading(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    let is_heading = |line: &Line<'_>| {
        line.is_structure() && !line.has_dash && lines.slice(line.value).is_empty()
    };
    let open = lines.all[..index].iter().rfind(|above| above.column() == 0)?;
    let message = format!("the list {} has started already", quote(line.word));
    let guess = Guess::new(Odds::Likely, line.head(), message, "Remove the line");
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
    let guess = Guess::new(Odds::Likely, line.span, message, "Remove the line");
    (is_rule
        && (index > 0 || written != "---")
        && next.is_none_or(|next| next.has_dash || written != "---"))
    .then(|| removing(guess, lines, line))
}

/// A quote or a bracket that an edit left behind.
fn lone_mark(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    let mark = lines.slice(line.span).trim();
    let message = format!("this {} closes nothing", quote(mark));
    let guess = Guess::new(Odds::Plausible, line.head(), message, "Remove the line");
    matches!(mark, "\"" | "'" | "]" | "}").then(|| removing(guess.only_for_faults(), lines, line))
}

fn removing(guess: Guess, lines: &Lines<'_>, line: &Line<'_>) -> Guess {
    guess.edit(Span::new(line.span.start(), after_line(lines.text, line.span)), "")
}
