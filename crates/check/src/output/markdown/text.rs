//! A package's text on a Markdown page. It must stay text: no markup, link, image or mention.

use manifest_core::words::{count, printable};
use similar::{ChangeTag, TextDiff};

use crate::output::changes::PATIENCE;

/// The most characters of one value, and of one line of a script.
const MOST_CHARACTERS: usize = 1000;
/// The most bytes that are shown of one command or script.
const MOST_LISTED: usize = 8000;
/// After this many blanks, the rest of a line would be out of sight.
const LONG_GAP: usize = 40;

/// `text` as a code span.
pub(super) fn code(text: &str) -> String {
    let text = shortened(text);
    let ticks = "`".repeat(longest_run_of_backticks(&text) + 1);
    // Markdown takes one space off each end.
    match text.is_empty() || text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) {
        true => format!("{ticks} {text} {ticks}"),
        false => format!("{ticks}{text}{ticks}"),
    }
}

/// A message, whose values stand between backticks. A value may hold backticks of its own, so unless all
/// that is outside them is harmless, the whole message becomes a code span.
pub(super) fn sentence(message: &str) -> String {
    let parts = Vec::from_iter(message.split('`'));
    let is_sound = parts.len() % 2 == 1
        && !message.contains("``")
        && message.len() <= MOST_CHARACTERS
        && parts.iter().step_by(2).all(|words| is_plain(words));
    if is_sound { printable(message) } else { code(message) }
}

/// Whether Markdown and GitHub take `words` for nothing more. With a letter after it, a dot could be in an
/// address, and a colon in an emoji.
fn is_plain(words: &str) -> bool {
    let mut characters = words.chars().peekable();
    while let Some(character) = characters.next() {
        let is_harmless = match character {
            '.' | ':' => characters.peek().is_none_or(|next| !next.is_alphabetic() && *next != '/'),
            _ => character.is_alphanumeric() || " ,;'()-?→".contains(character),
        };
        if !is_harmless {
            return false;
        }
    }
    true
}

/// A code block of the lines in which `new` differs from `old`. Each line starts with a sign, so none can
/// end the block, or be a command for GitHub's runner.
pub(super) fn listing(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.lines()));
    let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&old, &new);
    let mut lines = Vec::new();
    for group in diff.grouped_ops(2) {
        if group.first().is_some_and(|step| step.new_range().start > 0) {
            lines.push("@@".to_owned());
        }
        for change in group.iter().flat_map(|step| diff.iter_changes(step)) {
            let sign = match change.tag() {
                ChangeTag::Insert => '+',
                ChangeTag::Delete => '-',
                ChangeTag::Equal => '=',
            };
            lines.push(format!("{sign} {}", shortened(&change.value().replace('\t', "    "))));
        }
    }
    let (mut text, mut rest) = (String::new(), String::new());
    for (shown, line) in lines.iter().enumerate() {
        if text.len() > MOST_LISTED {
            rest = format!(
                "**… and {}; read the file itself.**\n",
                count(lines.len() - shown, "more line")
            );
            break;
        }
        text.extend([line, "\n"]);
    }
    let fence = "`".repeat(longest_run_of_backticks(&text).max(2) + 1);
    format!("{fence}diff\n{text}{fence}\n{rest}")
}

/// `text` on one line, without long gaps, and with a count for what is too long.
fn shortened(text: &str) -> String {
    let (mut shown, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(char::is_whitespace) {
        let after = rest[start..].trim_start();
        let gap = &rest[start..rest.len() - after.len()];
        shown += &rest[..start];
        match gap.chars().count() {
            length @ LONG_GAP.. => shown += &format!(" ⟨{length} blanks⟩ "),
            _ => shown += gap,
        }
        rest = after;
    }
    shown += rest;
    match shown.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!(
            "{}⟨{}⟩",
            printable(&shown[..end]),
            count(shown[end..].chars().count(), "more character")
        ),
        None => printable(&shown),
    }
}

fn longest_run_of_backticks(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or_default()
}
