//! Slips in block text, which follows a `|` or `>`.

use manifest_core::Span;
use manifest_core::fix::Edit;
use manifest_core::tree::slips::{Doubt, Guess, GuessKind, line_end_of, lines_from, look_alike};
use manifest_core::words::quote;

use super::line::Line;
use super::lines::Lines;

pub(super) fn guesses(lines: &Lines<'_>) -> Vec<Guess> {
    let mut guesses = Vec::from_iter(missing_bar(lines));
    for (index, _) in lines.suspects() {
        guesses.extend(lines.all[index].header.into_iter().flat_map(|it| unindented(lines, it)));
    }
    guesses
}

/// The readings of the text after the line at `header`, if some of it is not indented enough.
pub(super) fn unindented(lines: &Lines<'_>, header: usize) -> Vec<Guess> {
    let (column, body) = (lines.text_column(header), text_lines(lines, header));
    let Some((first, rest)) = body.split_first() else { return Vec::new() };
    // Plain spaces in front of pasted no-break ones would make those part of the text.
    let is_pasted = |line: &Line<'_>| {
        let start = lines.slice(line.span)[line.indent..].chars().next();
        line.indent <= column && start.and_then(look_alike).is_some_and(|(plain, _)| plain == " ")
    };
    if body.iter().any(|line| is_pasted(line) || lines.slice(line.span).starts_with('\t')) {
        return Vec::new();
    }
    let least = |lines: &[Line<'_>]| lines.iter().map(|line| line.indent).min();
    let inner = least(rest).filter(|indent| *indent > column);
    if first.indent <= column {
        let key = quote(lines.all[header].word);
        let message = format!("the text of {key} must be indented further than that key");
        let guess = Guess::new(GuessKind::IndentText, first.head(), message);
        return vec![match inner {
            Some(indent) => guess.edits([indent_to(first, indent.min(column + 2))]),
            None => guess.edits(shifted(&body, least(&body).unwrap_or(0), column + 2)),
        }];
    }
    let out = Vec::from_iter(rest.iter().copied().filter(|line| line.indent < first.indent));
    let Some(culprit) = out.first() else { return Vec::new() };
    let message = "this line of the text is indented less than its first line";
    // After the text, words at the margin may be a heading for what follows, and `enabled: true` a key.
    let is_after_text = body[body.len() - out.len()].span == culprit.span;
    let may_be_other =
        culprit.indent == 0 || culprit.has_own_key() || follows_blank(lines, culprit);
    let mut guesses = vec![
        Guess::new(GuessKind::IndentText, culprit.head(), message)
            .edits(shifted(&out, least(&out).unwrap_or(0), first.indent))
            .doubted_if(is_after_text && may_be_other, Doubt::LooksOtherwise),
    ];
    if let Some(indent) = inner
        && out.len() > 1
    {
        let message = "the first line of the text is indented further than the others";
        let guess = Guess::new(GuessKind::IndentText, first.head(), message);
        guesses.push(guess.edits([indent_to(first, indent)]));
    }
    guesses
}

fn follows_blank(lines: &Lines<'_>, line: &Line<'_>) -> bool {
    let before = &lines.text[..line.span.start()];
    before[before.trim_end().len()..].matches('\n').count() > 1
}

/// The lines up to the next key that may be the text of the line at `header`. Here `#` starts no
/// comment, except on the last lines, which may introduce the next match.
fn text_lines<'t>(lines: &Lines<'t>, header: usize) -> Vec<Line<'t>> {
    let next_key = lines.all[header + 1..].iter().find(|line| line.header != Some(header));
    let end = next_key.map_or(lines.text.len(), |line| line.span.start());
    let below = lines_from(lines.text, lines.all[header].span.start()).skip(1);
    let below = below.take_while(|span| span.start() < end);
    let filled = below.filter(|span| !lines.slice(*span).trim_matches([' ', '\t']).is_empty());
    let mut body = Vec::from_iter(filled.map(|span| Line::new(lines.text, span, lines.shape)));
    let is_comment = |line: &Line<'_>| lines.slice(line.span).trim_start().starts_with('#');
    let (column, first) = (lines.text_column(header), body.first().map_or(0, |line| line.indent));
    while let [.., _, last] = &body[..]
        && is_comment(last)
        && (last.indent < first || first <= column && follows_blank(lines, last))
    {
        body.pop();
    }
    body
}

pub(super) fn indent_to(line: &Line<'_>, indent: usize) -> Edit {
    Edit { span: line.indentation(), text: " ".repeat(indent) }
}

/// Moves `lines` by as much as takes column `from` to column `to`.
pub(super) fn shifted(lines: &[Line<'_>], from: usize, to: usize) -> Vec<Edit> {
    if from == to {
        return Vec::new();
    }
    lines.iter().map(|line| indent_to(line, (line.indent + to).saturating_sub(from))).collect()
}

/// Lines of text below a key that has no `|`.
fn missing_bar(lines: &Lines<'_>) -> Option<Guess> {
    const TEXT_KEYS: [&str; 7] = ["replace", "markdown", "html", "form", "layout", "echo", "cmd"];
    let index = lines.all.get(..=lines.own)?.iter().rposition(Line::is_structure)?;
    let (key, first) = (&lines.all[index], lines.all.get(index + 1)?);
    let is_text = first.indent > key.column()
        && !first.has_dash
        && !lines.slice(first.span).trim_start().starts_with(['"', '\'', '|', '>']);
    let message = format!("the lines of text below {} need a `|` after its colon", quote(key.word));
    let end = Span::point(key.span.start() + lines.slice(key.span).trim_end().len());
    (is_text && key.has_key && TEXT_KEYS.contains(&key.word) && key.value.range().is_empty())
        .then(|| Guess::new(GuessKind::AddBar, key.word_span(), message).edit(end, " |"))
}

/// `replace: ||`, with the text below it.
pub(super) fn mark_beside_bar(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    lines.all.get(index + 1).filter(|next| next.indent > line.column())?;
    let stray = lines.slice(line.value).strip_prefix(['|', '>']).filter(|rest| rest.len() == 1)?;
    let span = Span::new(line.value.end() - 1, line.value.end());
    let message = format!("{} does not belong after the mark that starts block text", quote(stray));
    Some(Guess::new(GuessKind::RemoveDoubled, span, message).write(""))
}

/// `replace: | Hello`
pub(super) fn text_beside_bar(lines: &Lines<'_>, index: usize) -> Option<Guess> {
    let line = &lines.all[index];
    let (mark, rest) = lines.slice(line.value).split_once(' ')?;
    if !["|", "|-", ">", ">-"].contains(&mark) || rest.contains('|') {
        return None;
    }
    let gap =
        Span::new(line.value.start() + mark.len(), line.value.end() - rest.trim_start().len());
    let next = lines.all.get(index + 1).filter(|next| next.indent > line.column());
    let indent = " ".repeat(next.map_or(line.column() + 2, |next| next.indent));
    let message = format!("the text after `{mark}` must start on the next line");
    let guess =
        Guess::new(GuessKind::MoveTextDown, Span::new(line.value.start(), gap.start()), message);
    Some(guess.edit(gap, format!("{}{indent}", line_end_of(lines.text))))
}
