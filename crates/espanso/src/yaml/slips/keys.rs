//! A line such as `vars:` that was left out above what belongs to it.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::slips::{Doubt, Guess, GuessKind, line_end_of};

use super::blocks::shifted;
use super::line::Line;
use super::lines::Lines;
use crate::keys::{MATCH, VARIABLE, is_parameter_of};

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (index, distance) in lines.suspects() {
        if lines.all[index].is_structure() && lines.shape.has_top_key("matches") {
            let own = [heading(lines, index), vars(lines, index), params(lines, index)].concat();
            guesses.extend(own.into_iter().map(|it| it.doubted(Doubt::LinesAway(distance))));
        }
    }
    guesses
}

/// A guess that adds `key` at `column`, on a line of its own above `line`.
fn adding(key: &str, column: usize, above: &str, line: &Line<'_>, lines: &Lines<'_>) -> Guess {
    let message = format!("the line `{key}:` is missing above {above}");
    let text = format!("{}{key}:{}", " ".repeat(column), line_end_of(lines.text));
    let start = line.indentation().end();
    let blamed = if line.has_dash { Span::new(start, start + 1) } else { line.head() };
    Guess::new(GuessKind::AddKey, blamed, message)
        .of(key)
        .edit(Span::point(line.span.start()), text)
}

/// Makes an item at `column` of the first of `run`, which has no dash, and moves the rest with it.
fn as_item(run: &[Line<'_>], column: usize) -> Vec<Edit> {
    let Some((first, rest)) = run.split_first() else { return Vec::new() };
    let dash = Edit { span: first.indentation(), text: " ".repeat(column) + "- " };
    [vec![dash], shifted(rest, first.indent, column + 2)].concat()
}

/// `matches:` or `global_vars:`.
fn heading(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    // `matches::` is that line with a slip of its own.
    if lines.all[..index].last().is_some_and(|above| above.word == "matches" && above.indent == 0) {
        return Vec::new();
    }
    let guess = match line.word {
        "name" | "type" if index == 0 && line.has_dash => {
            adding("global_vars", 0, "this list of variables", line, lines)
        }
        "name" | "type" => return Vec::new(),
        _ if line.has_dash => adding("matches", 0, "this list of matches", line, lines),
        _ if index == 0 && !lines.shape.has_top_key(line.word) => {
            adding("matches", 0, "this match, and so is its dash", line, lines)
                .edits(as_item(&lines.all, 2))
        }
        _ => return Vec::new(),
    };
    vec![guess]
}

fn vars(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let mut above = lines.all[..index].iter().rev().filter(|it| it.is_structure());
    let owner = above.next().filter(|it| MATCH.has(it.word) && it.word != "vars");
    let (Some(owner), "name" | "type") = (owner, line.word) else { return Vec::new() };
    let column = owner.column();
    let is_of_variable = |later: &&Line<'_>| {
        later.indent > column
            || later.indent > 0 && VARIABLE.has(later.word)
            || later.has_dash && VARIABLE.has(later.word)
    };
    let length = lines.all[index + 1..].iter().take_while(is_of_variable).count();
    let run = &lines.all[index..=index + length];
    let guess = adding("vars", column, "this variable", line, lines);
    if !line.has_dash {
        return vec![guess.edits(as_item(run, column + 2))];
    }
    // The list may be where it belongs, or its dash alone or all of it may be out of line.
    let moves = [&[], &run[..1], run].map(|moved| shifted(moved, line.indent, column + 2));
    moves.into_iter().map(|edits| guess.clone().edits(edits)).collect()
}

fn params(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let Some(start) = lines.all[..index].iter().rposition(|it| it.has_dash && it.is_structure())
    else {
        return Vec::new();
    };
    let column = lines.all[start].column();
    let inner = lines.all[start + 1..].iter().take_while(|it| it.indent >= column);
    let mut keys = [&lines.all[start]].into_iter().chain(inner);
    let kind = keys.find(|it| it.word == "type" && it.column() == column);
    let kind = kind.map_or("", |it| lines.slice(it.value).trim_matches(['"', '\'']));
    let is_parameter = |it: &Line<'_>| it.indent == line.indent && is_parameter_of(kind, it.word);
    if line.has_dash || line.indent < column || !is_parameter(line) {
        return Vec::new();
    }
    // A list may stand in the same column as its key.
    let is_inside =
        |it: &Line<'_>| it.indent > line.indent || it.indent == line.indent && it.has_dash;
    let run = lines.all[index..].iter().take_while(|it| is_parameter(it) || is_inside(it));
    let run = Vec::from_iter(run.copied());
    let guess = adding("params", column, "this parameter", line, lines);
    vec![guess.edits(shifted(&run, line.indent, line.indent.max(column + 2)))]
}
