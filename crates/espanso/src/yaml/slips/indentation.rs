//! Slips in how far a line is indented, and a dash that was left out.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::slips::{Doubt, Guess, GuessKind, lines_from, look_alike};
use manifest_core::words::{count, quote};
use rustc_hash::FxHashSet;

use super::blocks::{indent_to, shifted};
use super::line::Line;
use super::lines::Lines;
use crate::keys::{CAUSES, holds_prose};

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(tab_on_a_blank_line(lines));
    for (index, distance) in lines.suspects() {
        let line = &lines.all[index];
        let own = if lines.slice(line.indentation()).contains('\t') {
            tabs(lines, index)
        } else if line.header.is_some() && !line.has_own_key() {
            Vec::new()
        } else if line.has_key || line.has_dash {
            guesses.extend(missing_dash(lines, index));
            shifts(lines, index)
        } else {
            continuation(lines, index).into_iter().chain(bare_item(lines, index)).collect()
        };
        guesses.extend(own.into_iter().map(|guess| guess.doubted(Doubt::LinesAway(distance))));
    }
    guesses
}

/// The columns at which the line at `index` could stand, if it is an item or if it is a key.
fn columns(lines: &Lines<'_>, index: usize, is_item: bool) -> Vec<usize> {
    let (mut columns, mut limit) = (Vec::new(), usize::MAX);
    let mut above = lines.all[..index].iter().rev().filter(|line| line.header.is_none()).peekable();
    // A line with a tab has no column to go by.
    let has_column = |line: &&Line<'_>| !lines.slice(line.indentation()).contains('\t');
    let next = lines.all.get(index + 1).filter(has_column);
    match above.peek() {
        Some(parent) if lines.opens_collection(parent) => {
            let siblings = lines.all[index + 1..].iter().filter(|later| later.has_dash == is_item);
            columns.extend(siblings.filter(has_column).map(|later| later.indent).next());
            if is_item {
                columns.extend(next.and_then(|next| next.indent.checked_sub(2)));
            }
            columns.push(parent.column() + 2);
            if is_item {
                columns.push(parent.column());
            }
        }
        Some(_) => {}
        None => columns.push(0),
    }
    for line in above {
        if !is_item && line.has_key && line.column() < limit {
            columns.push(line.column());
        }
        if is_item && line.has_dash && line.indent < limit {
            columns.push(line.indent);
        }
        // A list may stand in the same column as its key.
        limit = limit.min(line.indent + usize::from(line.has_dash && !is_item));
    }
    let mut seen = FxHashSet::default();
    columns.retain(|column| seen.insert(*column));
    columns
}

/// How many lines may belong with the one at `index`: none, those inside it, or its later siblings too.
fn extents(lines: &Lines<'_>, index: usize) -> Vec<usize> {
    let (line, later) = (&lines.all[index], &lines.all[index + 1..]);
    let is_inside = |other: &&Line<'_>| other.indent > line.indent;
    let is_beside =
        |other: &&Line<'_>| other.indent == line.indent && (line.has_dash || !other.has_dash);
    let mut extents = vec![0, later.iter().take_while(is_inside).count()];
    extents.push(later.iter().take_while(|other| is_inside(other) || is_beside(other)).count());
    // Where the item itself is indented too little, the next items look as if they were inside it.
    extents.push(later.iter().take_while(|other| is_inside(other) && !other.has_dash).count());
    extents.sort_unstable();
    extents.dedup();
    extents
}

fn shifts(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let columns = columns(lines, index, line.has_dash);
    let mut guesses = Vec::new();
    for &column in columns.iter().filter(|column| **column != line.indent) {
        // At the margin, the key of a match is lost in silence.
        let is_lost = column == 0
            && !line.has_dash
            && !lines.shape.has_top_key(line.word)
            && lines.shape.has_top_key("matches")
            && (line.is_known
                || lines.all[..index].iter().any(|above| above.indent > 0 || above.has_dash));
        // Far from any key, `Host: [[host]]` is sooner a line of text.
        let is_text = !line.has_dash && !line.is_structure() && column.abs_diff(line.indent) > 1;
        if is_lost || is_text {
            continue;
        }
        let how = if column < line.indent { "far" } else { "little" };
        let (kind, needs) = match column {
            0 => (GuessKind::Unindent, "none".to_owned()),
            _ => (GuessKind::Indent, column.to_string()),
        };
        let message = format!(
            "{} is indented too {how}: it has {}, and needs {needs}",
            line.subject(),
            count(line.indent, "space")
        );
        let guess = Guess::new(kind, line.head(), message).of(count(column, "space"));
        for extent in extents(lines, index) {
            let moved = &lines.all[index..=index + extent];
            guesses.push(guess.clone().edits(shifted(moved, line.indent, column)));
        }
    }
    guesses
}

fn missing_dash(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    if line.has_dash || !line.is_known || line.is_in_block || lines.shape.has_top_key(line.word) {
        return Vec::new();
    }
    let message = format!("a new item starts at {}, but its dash is missing", quote(line.word));
    let starts_items = CAUSES.contains(&line.word) || ["name", "label"].contains(&line.word);
    let guess = Guess::new(GuessKind::AddDash, line.head(), message)
        .of("key")
        .doubted_if(!starts_items, Doubt::LooksOtherwise)
        .doubted_if(!lines.follows_gap(index), Doubt::Rarer);
    let later = lines.all[index..].iter().take_while(|later| later.indent >= line.indent);
    let alike = later.filter(|it| it.indent == line.indent && !it.has_dash && it.word == line.word);
    let alike = Vec::from_iter(alike.copied());
    let mut guesses = Vec::new();
    for column in columns(lines, index, true) {
        let dash_before =
            |line: &Line<'_>| Edit { span: line.indentation(), text: " ".repeat(column) + "- " };
        // Who does not know of the dash leaves it out everywhere, and that is one slip.
        if column + 2 == line.indent && alike.len() > 2 {
            guesses.push(guess.clone().edits(alike.iter().map(dash_before)));
        }
        for extent in extents(lines, index) {
            let moved = shifted(&lines.all[index + 1..=index + extent], line.indent, column + 2);
            guesses.push(guess.clone().edits([dash_before(line)]).edits(moved));
        }
    }
    guesses
}

/// A value without a dash, in line with the dash of a plain value beside it.
fn bare_item(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    // `-c` is as likely an option that has lost its dash as an item that has lost its space.
    let mut keys = lines.all[..index].iter().rev().filter(|above| above.has_key);
    let is_option = lines.slice(line.value).starts_with('-');
    if is_option && keys.next().is_none_or(|key| key.word != "args") {
        return None;
    }
    if lines.slice(line.value).starts_with(|c| look_alike(c).is_some()) {
        return None;
    }
    let is_item = |it: &&Line<'_>| it.has_dash && !it.has_key && it.indent == line.indent;
    lines.all[index.saturating_sub(1)..].iter().take(3).find(is_item)?;
    let message = format!("the dash before the item {} is missing", quote(lines.slice(line.value)));
    let guess = Guess::new(GuessKind::AddDash, line.head(), message).of("item");
    let guess = guess.edit(Span::point(line.body), "- ");
    Some(if is_option { guess.called(GuessKind::DashBeforeOption) } else { guess })
}

/// Readings of a run of lines that are indented with tabs.
fn tabs(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let first_tab = |line: &Line<'_>| lines.slice(line.indentation()).find('\t');
    // A tab after more spaces is part of some block text.
    let is_alike = |span: &Span| {
        let written = lines.slice(*span);
        let indentation = &written[..written.len() - written.trim_start_matches([' ', '\t']).len()];
        written.is_empty() || indentation.find('\t').is_some_and(|tab| Some(tab) <= first_tab(line))
    };
    let run: Vec<_> = lines_from(lines.text, line.span.start())
        .take_while(is_alike)
        .filter(|span| !span.range().is_empty())
        .collect();
    let indentation = |span: &Span| {
        Span::new(
            span.start(),
            span.end() - lines.slice(*span).trim_start_matches([' ', '\t']).len(),
        )
    };
    let width = |span: Span, tab: usize| {
        lines.slice(span).bytes().map(|byte| if byte == b'\t' { tab } else { 1 }).sum::<usize>()
    };
    let start = line.span.start() + first_tab(line).unwrap_or(0);
    let message = "a tab cannot indent a line in YAML";
    let guess = Guess::new(GuessKind::IndentWithSpaces, Span::new(start, start + 1), message);
    let mut guesses = Vec::new();
    for tab in [2, 4] {
        let own = width(line.indentation(), tab);
        let block = lines.all[..index]
            .last()
            .map(|above| if above.is_in_block { above.indent } else { above.column() + 2 });
        let columns = if line.header.is_none() && (line.has_key || line.has_dash) {
            columns(lines, index, line.has_dash)
        } else if line.header.is_some() && lines.slice(line.indentation()).ends_with(' ') {
            // In block text the spaces after a tab are the author's, and only its width is in doubt.
            vec![own]
        } else {
            Vec::from_iter(block)
        };
        for column in columns {
            let edit = |span: Span| Edit {
                span,
                text: " ".repeat((width(span, tab) + column).saturating_sub(own)),
            };
            let guess = guess.clone().doubted_if(tab > 2 && line.header.is_none(), Doubt::Rarer);
            // One tab may stand for different widths on different lines.
            guesses.push(guess.clone().edits([edit(line.indentation())]));
            guesses.push(guess.edits(run.iter().map(indentation).map(edit)));
        }
    }
    guesses
}

fn tab_on_a_blank_line(lines: &Lines<'_>) -> Option<Guess> {
    let start = lines.all.get(lines.own).map_or(0, |line| line.span.start());
    let mut blank = lines_from(lines.text, start).skip(1).take_while(|span| {
        lines.slice(*span).trim_start().is_empty()
            || lines.slice(*span).trim_start().starts_with('#')
    });
    let span = blank.find(|span| lines.slice(*span).trim_start_matches(' ').starts_with('\t'))?;
    let blanks = Span::new(span.start(), span.end() - lines.slice(span).trim_start().len());
    let message = "a tab cannot start a line in YAML, even one that says nothing";
    Some(Guess::new(GuessKind::RemoveInvisible, blanks, message).of("tab").write(""))
}

/// Indents a line that carries on the unquoted text above it.
fn continuation(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let (line, above) = (&lines.all[index], lines.all[..index].iter().rfind(|line| line.has_key)?);
    // Nobody carries on from `toggle_key: OFF`. The line below that is a key without its colon.
    let may_carry_on = holds_prose(above.word) || ["cmd", "comment"].contains(&above.word);
    if line.indent > above.column() || line.word.is_empty() || !may_carry_on {
        return None;
    }
    let run = lines.all[index..].iter().take_while(|line| !line.has_key && !line.has_dash);
    let message = format!(
        "text that carries on from {} must be indented further than that key",
        quote(above.word)
    );
    let guess = Guess::new(GuessKind::IndentContinuation, line.head(), message);
    Some(guess.edits(run.map(|line| indent_to(line, above.column() + 2))))
}
