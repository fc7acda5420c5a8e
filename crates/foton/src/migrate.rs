//! From the specification's dialect to the current one, by edits that leave all other text alone.

use manifest_core::fix::{self, Edit, string_literal};
use manifest_core::tree::{Entry, Node, peek_toml};
use manifest_core::values::link::last_segment;
use manifest_core::{Encoding, Parsed, Report, Source, Span, rules};

use crate::pattern::{has_font_extension, unescape};
use crate::{Dialect, Manifest, read};

/// A manifest in the current dialect, and what was lost on the way there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Migration {
    /// The new content of the file; the old one if it was current already.
    pub text: String,
    /// The manifest as it was.
    pub before: Manifest,
    /// The package's name now: lower-case, and with `-` for `_`.
    pub name: String,
    /// The keys that have no equivalent, each with its values.
    pub dropped: Vec<(String, Vec<String>)>,
}

/// Rewrites a manifest in the current dialect and keeps its comments. One that has errors is
/// refused, with the report.
///
/// ```
/// use manifest_foton::manifest_core::Source;
///
/// let old = r#"name = "sans"
/// version = "1"
/// [[sources]]
/// url = "https://example.com/sans-1.zip"
/// hash = "sha256:ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb"
/// exclude = ["otf/*"]
/// "#;
/// let migration = manifest_foton::migrate(&Source::new("manifest.toml", old)).unwrap();
/// assert!(migration.text.ends_with("type = \"archive\"\nignore = [{ glob = \"otf/*\" }]\n"));
/// ```
#[expect(clippy::result_large_err, reason = "the signature is released")]
pub fn migrate(file: &Source) -> Result<Migration, Report> {
    let Parsed { value, mut report, .. } = Parsed::new(|report| read::manifest(file, report));
    let manifest = match value {
        Some(manifest) if !report.has_errors() => manifest,
        _ => return Err(report),
    };
    rewrite(file, manifest).ok_or_else(|| {
        report
            .add(
                &rules::INTERNAL_ERROR,
                file.whole(),
                "migrating this manifest would not give valid TOML",
            )
            .hint("write each source as a `[[sources]]` table, and try again");
        report
    })
}

fn rewrite(file: &Source, before: Manifest) -> Option<Migration> {
    let root = peek_toml(file.text())?;
    let mut editor = Editor { file, edits: Vec::new(), dropped: Vec::new() };
    let old_name = before.name.as_ref()?;
    let name = read::current_name(old_name);
    if before.dialect == Dialect::Spec {
        if name != old_name.value {
            editor.replace(old_name.span, string_literal(&name));
        }
        let obsolete =
            ["display-name", "aliases", "faces"].into_iter().filter_map(|key| root.entry(key));
        obsolete.for_each(|entry| editor.drop_entry(entry));
        for (table, source) in root.get("sources")?.tables().zip(&before.sources) {
            editor.source(table, has_font_extension(last_segment(source.url.as_ref()?)))?;
        }
    }
    let mark = if file.encoding() == Encoding::Utf8WithBom { "\u{FEFF}" } else { "" };
    let text = fix::apply(file.text(), &editor.edits).filter(|text| peek_toml(text).is_some())?;
    Some(Migration { text: format!("{mark}{text}"), before, name, dropped: editor.dropped })
}

struct Editor<'e> {
    file: &'e Source,
    edits: Vec<Edit>,
    dropped: Vec<(String, Vec<String>)>,
}

impl Editor<'_> {
    fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push(Edit { span, text: text.into() });
    }

    fn source(&mut self, table: &Node<'_>, is_font: bool) -> Option<()> {
        let (end, kind) = (self.file.line_end(), if is_font { "font-file" } else { "archive" });
        let entries = table.as_table()?;
        let (mut lists, kept): (Vec<_>, Vec<_>) =
            entries.iter().partition(|entry| matches!(entry.name(), "include" | "exclude"));
        if is_font {
            lists.drain(..).for_each(|entry| self.drop_entry(entry));
        }
        let last = kept.last()?.value.span;
        let after_line = Span::point(self.file.line_at(last.end()).end());
        let is_inline = self.file.slice(table.span).starts_with('{');
        // A header would capture whatever follows it, so it needs the lists to come last.
        let takes_header = !is_inline && lists.iter().all(|list| list.key.span > last);
        match (is_inline, takes_header) {
            (true, _) => {
                self.replace(Span::point(last.end()), format!(", contents.type = \"{kind}\""))
            }
            (_, true) => self
                .replace(after_line, format!("{end}{end}[sources.contents]{end}type = \"{kind}\"")),
            _ => self.replace(after_line, format!("{end}contents.type = \"{kind}\"")),
        }
        for list in lists {
            let key = if list.name() == "include" { "fonts" } else { "ignore" };
            self.replace(
                list.key.span,
                if takes_header { key.to_owned() } else { format!("contents.{key}") },
            );
            list.value.as_list()?.iter().for_each(|pattern| self.pattern(pattern));
        }
        Some(())
    }

    fn pattern(&mut self, node: &Node<'_>) {
        let glob = node.as_str().unwrap_or_default();
        match unescape(glob) {
            Some(path) if path == glob => {}
            Some(path) => self.replace(node.span, string_literal(&path)),
            None => self.replace(node.span, format!("{{ glob = {} }}", self.file.slice(node.span))),
        }
    }

    /// Removes a key and its value, and leaves the comments that were inside or after it.
    fn drop_entry(&mut self, entry: &Entry<'_>) {
        let (file, text) = (self.file, self.file.text());
        let items = entry.value.as_list().unwrap_or(std::slice::from_ref(&entry.value));
        self.dropped.push((
            entry.name().to_owned(),
            items.iter().filter_map(Node::as_str).map(str::to_owned).collect(),
        ));

        let whole = entry.field().whole_span();
        let starts = [whole.start()].into_iter().chain(items.iter().map(|item| item.span.end()));
        let ends = items.iter().map(|item| item.span.start()).chain([whole.end()]);
        let between = starts.zip(ends).flat_map(|(start, end)| text[start..end].lines());
        let comments: String = between
            .filter_map(|line| Some(format!("{}{}", &line[line.find('#')?..], file.line_end())))
            .collect();

        // In an inline table a comma goes too, and on a line of its own the line end.
        let mut rest = text[whole.end()..].trim_start_matches([' ', '\t']);
        let next = without_leading_comments(rest);
        match next.strip_prefix(',').map(|after| after.trim_start_matches([' ', '\t'])) {
            Some(after) if next.len() == rest.len() => rest = after,
            Some(after) => {
                self.replace(Span::new(text.len() - next.len(), text.len() - after.len()), "")
            }
            None => {}
        }
        let line_start = file.line_at(whole.start()).start();
        let is_alone = text[line_start..whole.start()].trim().is_empty();
        let next_line =
            if is_alone { rest.strip_prefix("\r\n").or(rest.strip_prefix('\n')) } else { None };
        let start = if next_line.is_some() { line_start } else { whole.start() };
        self.replace(Span::new(start, text.len() - next_line.unwrap_or(rest).len()), comments);
    }
}

/// `text` from the first character that is neither white space nor in a comment.
fn without_leading_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.split_once('\n').map_or("", |(_, below)| below.trim_start());
    }
    rest
}
