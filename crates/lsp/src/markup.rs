//! Help, as the editor can show it. It quotes the user's files, which must stay text.

use gen_lsp_types::{MarkupContent, MarkupKind};

/// The most characters that are shown of a sample.
const MOST_SAMPLED: usize = 2000;

/// What the editor can show.
#[derive(Clone, Copy, Default)]
pub(crate) enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Markup {
    /// `text` has names in backticks. A `sample` is shown below it, just as it is.
    pub(crate) fn content(self, text: &str, sample: Option<&str>) -> MarkupContent {
        let sample = sample.map(|whole| match whole.char_indices().nth(MOST_SAMPLED) {
            Some((end, _)) => format!("{}…", &whole[..end]),
            None => whole.to_owned(),
        });
        let (kind, text, sample) = match self {
            Self::Plain => (MarkupKind::PlainText, text.to_owned(), sample),
            Self::Markdown => {
                let lines = Vec::from_iter(text.split('\n').map(escaped));
                (MarkupKind::Markdown, lines.join("\n"), sample.as_deref().map(fenced))
            }
        };
        MarkupContent { kind, value: Vec::from_iter([text].into_iter().chain(sample)).join("\n\n") }
    }
}

/// One line, with no markup but its code spans. A value that holds a backtick ends its span early,
/// so all that stands outside one is escaped.
fn escaped(line: &str) -> String {
    let parts = Vec::from_iter(line.split('`'));
    // An odd or a doubled backtick would pair the others up differently.
    let has_spans = parts.len() % 2 == 1 && !line.contains("``");
    let mut shown = String::new();
    for (index, part) in parts.into_iter().enumerate() {
        if has_spans && index % 2 == 1 {
            shown += &format!("`{part}`");
            continue;
        }
        if !has_spans && index > 0 {
            shown += r"\`";
        }
        for character in part.chars() {
            if r"\[]<>*_&~/@".contains(character) {
                shown.push('\\');
            }
            shown.push(character);
        }
    }
    shown
}

/// A code block, whose fence is longer than any run of backticks in `text`.
fn fenced(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}\n{}\n{fence}", text.strip_suffix('\n').unwrap_or(text))
}
