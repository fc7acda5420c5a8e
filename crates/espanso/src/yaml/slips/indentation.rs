//! Slips in how far a line is indented, and a dash that was left out.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::slips::{Guess, Odds, lines_from};
use manifest_core::words::{count, quote};
use rustc_hash::FxHashSet;

use super::line::{Line, Lines};

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(tab_on_a_blank_line(lines));
    for (index, distance) in lines.suspects() {
        let line = &lines.all[index];
        let own = if lines.slice(line.indentation()).contains('\t') {
            tabs(lines, index)
        } else if line.is_in_block && !line.is_structure() {
            Vec::from_iter(block_text(lines, index))
        } else if line.has_key || line.has_dash {
            let missing = if line.has_dash { Vec::new() } else { missing_dash(lines, index) };
            [shifts(lines, index), missing, Vec::from_iter(block_text(lines, index))].concat()
        } else {
            let text = block_text(lines, index).or_else(|| continuation(lines, index));
            text.into_iter().chain(bare_item(lines, index)).collect()
        };
        guesses.extend(own.into_iter().map(|guess| guess.doubted(distance)));
    }
    guesses
}

fn indent_to(line: &Line<'_>, indent: usize) -> Edit {
    Edit { span: line.indentation(), text: " ".repeat(indent) }
}

/// Moves `lines` by as much as takes column `from` to column `to`.
fn shifted<'l>(lines: &'l [Line<'_>], from: usize, to: usize) -> impl Iterator<Item = Edit> + 'l {
    lines
        .iter()
        .filter(move |_| from != to)
        .map(move |line| indent_to(line, (line.indent + to).saturating_sub(from)))
}

/// The columns at which the line at `index` could stand, if it is an item or if it is a key.
fn columns(lines: &Lines<'_>, index: usize, is_item: bool) -> Vec<usize> {
    let (mut columns, mut limit) = (Vec::new(), usize::MAX);
    let mut above = lines.all[..index].iter().rev().filter(|line| !line.is_in_block).peekable();
    let next =
        lines.all.get(index + 1).filter(|next| !lines.slice(next.indentation()).contains('\t'));
    match above.peek() {
        Some(parent) if lines.opens_collection(parent) => {
            let siblings = lines.all[index + 1..].iter().filter(|later| later.has_dash == is_item);
            columns.extend(siblings.map(|later| later.indent).next());
            columns.extend(next.filter(|_| is_item).and_then(|next| next.indent.checked_sub(2)));
            columns.push(parent.column() + 2);
            columns.extend(is_item.then_some(parent.column()));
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
    let mut guesses = Vec::new();
    let is_possible =
        |column: &usize| *column != line.indent && (*column > 0 || !lines.is_inner_key(line));
    for column in columns(lines, index, line.has_dash).into_iter().filter(is_possible) {
        let how = if column < line.indent { "far" } else { "little" };
        let (needs, title) = match column {
            0 => ("none".to_owned(), "Move it to the start of the line".to_owned()),
            _ => (column.to_string(), format!("Indent it by {}", count(column, "space"))),
        };
        let message = format!(
            "{} is indented too {how}: it has {}, and needs {needs}",
            line.subject(),
            count(line.indent, "space")
        );
        let guess = Guess::new(Odds::Likely, line.head(), message, title);
        for extent in extents(lines, index) {
            guesses.push(guess.clone().doubted(1).edits(shifted(
                &lines.all[index..=index + extent],
                line.indent,
                column,
            )));
        }
    }
    guesses
}

fn missing_dash(lines: &Lines<'_>, index: usize) -> Vec<Guess> {
    let line = &lines.all[index];
    let message = format!("a new item starts at {}, but its dash is missing", quote(line.word));
    let mut guesses = Vec::new();
    for column in
        columns(lines, index, true).into_iter().filter(|_| line.is_known && !line.is_in_block)
    {
        let dash = Edit { span: line.indentation(), text: " ".repeat(column) + "- " };
        let guess =
            Guess::new(Odds::Likely, line.head(), message.clone(), "Put `- ` before the key")
                .doubted(1)
                .edits([dash]);
        let extents = if column + 2 == line.indent { vec![0] } else { extents(lines, index) };
        for extent in extents {
            guesses.push(guess.clone().edits(shifted(
                &lines.all[index + 1..=index + extent],
                line.indent,
                column + 2,
            )));
        }
    }
    guesses
}

/// A value without a dash, in line with the dash of a plain value beside it.
fn bare_item(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = Some(&lines.all[index]).filter(|line| !lines.slice(line.value).starts_with('-'))?;
    let is_item = |it: &&Line<'_>| it.has_dash && !it.has_key && it.indent == line.indent;
    lines.all[index.saturating_sub(1)..].iter().take(3).find(is_item)?;
    let message = format!("the dash before the item {} is missing", quote(lines.slice(line.value)));
    let guess = Guess::new(Odds::Likely, line.head(), message, "Put `- ` before the item");
    Some(guess.edit(Span::point(line.body), "- "))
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
    let guess = Guess::new(
        Odds::Likely,
        Span::new(start, start + 1),
        "a tab cannot indent a line in YAML",
        "Indent with spaces",
    );
    let mut guesses = Vec::new();
    for tab in [2, 4].into_iter().take(run.len()) {
        let own = width(line.indentation(), tab);
        let block = lines.all[..index]
            .last()
            .map(|above| if above.is_in_block { above.indent } else { above.column() + 2 });
        let columns = if line.has_key || line.has_dash {
            columns(lines, index, line.has_dash)
        } else {
            Vec::from_iter(block)
        };
        for column in columns {
            let edit = |span: Span| Edit {
                span,
                text: " ".repeat((width(span, tab) + column).saturating_sub(own)),
            };
            guesses.push(
                guess
                    .clone()
                    .doubted(usize::from(tab > 2))
                    .edits(run.iter().map(indentation).map(edit)),
            );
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
    Some(
        Guess::new(
            Odds::Likely,
            blanks,
            "a tab cannot start a line in YAML, even one that says nothing",
            "Remove the tab",
        )
        .write(""),
    )
}

/// Indents the text after a `|` so that all of it is further in than its key.
fn block_text(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = Some(&lines.all[index]).filter(|line| !line.is_structure())?;
    let is_text = |line: &&Line<'_>| !line.is_structure();
    let start = index - lines.all[..index].iter().rev().take_while(is_text).count();
    let header = lines.all[..start].last().filter(|header| lines.opens_block(header))?;
    let body = &lines.all[start..index + lines.all[index..].iter().take_while(is_text).count()];
    let first = body.first()?.indent;
    let edits: Vec<_> = match first > header.column() {
        true => body
            .iter()
            .filter(|line| line.indent < first)
            .map(|line| indent_to(line, first))
            .collect(),
        false => {
            shifted(body, body.iter().map(|line| line.indent).min()?, header.column() + 2).collect()
        }
    };
    let message = match first > header.column() {
        true => "this line of the text is indented less than its first line".to_owned(),
        false => {
            format!("the text of {} must be indented further than that key", quote(header.word))
        }
    };
    let is_first = edits.first().is_some_and(|edit| edit.span.start() == line.span.start());
    is_first.then(|| Guess::new(Odds::Likely, line.head(), message, "Indent the text").edits(edits))
}

/// Indents a line that carries on the unquoted text above it.
fn continuation(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let (line, above) = (&lines.all[index], lines.all[..index].iter().rfind(|line| line.has_key)?);
    let length =
        lines.all[index..].iter().take_while(|line| !line.has_key && !line.has_dash).count();
    let message = format!(
        "text that carries on from {} must be indented further than that key",
        quote(above.word)
    );
    let guess = Guess::new(Odds::Remote, line.head(), message, "Indent the text");
    (line.indent <= above.column() && !line.word.is_empty()).then(|| {
        guess.edits(
            lines.all[index..index + length].iter().map(|line| indent_to(line, above.column() + 2)),
        )
    })
}
