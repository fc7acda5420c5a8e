//! Unified diffs.

use std::io::{self, Write};

use manifest_core::Source;
use manifest_core::words::printable;
use similar::TextDiff;

use super::changes::PATIENCE;

/// Writes the change from `old`, or from no file, to `new`. `is_read` says that a person or a CI runner
/// reads it, and not `patch`, so that a package's text must not steer either.
pub fn write(
    path: &str,
    old: Option<&[u8]>,
    new: &[u8],
    is_read: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let path = printable(path);
    let decoded = |bytes: &[u8]| match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => (text.to_owned(), None),
        _ => {
            let source = Source::decode("", bytes.to_vec());
            (source.text().to_owned(), Some(source.encoding()))
        }
    };
    let ((before, was), (after, is)) = (decoded(old.unwrap_or_default()), decoded(new));
    // `patch` passes over lines like these, which say what a diff cannot.
    match (old, was, is) {
        (None, ..) => writeln!(out, "Create {path}")?,
        (_, Some(encoding), None) => writeln!(out, "Convert {path} from {encoding} to UTF-8")?,
        _ => {}
    }
    let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&before, &after);
    // For `patch` a name ends at its first space, unless a tab follows it.
    let name = if path.contains(' ') { format!("{path}\t") } else { path.to_string() };
    let diff = diff.unified_diff().header(&name, &name).to_string();
    if !is_read {
        return out.write_all(diff.as_bytes());
    }

    diff.lines().try_for_each(|line| {
        let line = line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
        match line.trim_start().starts_with("::") {
            true => writeln!(out, "{}", line.replacen("::", "\\::", 1)),
            false => writeln!(out, "{line}"),
        }
    })
}
