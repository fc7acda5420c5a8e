//! The rules that select files from an archive, and the names that files are stored under.

use std::collections::HashMap;

use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Fix, Span, Spanned, declare_rules};

use super::shape::text;
use super::unknown;
use crate::{Dialect, FileRule, Pattern};

declare_rules! {
    INVALID_PATTERN = Rule::error("foton/invalid-pattern", "A glob is not valid, or a path is empty.")
        .why("`**` must be a whole segment of the path, and a `[` must be closed.")
        .example("manifest.toml", "[[sources]]\nexclude = [\"web/**.ttf\"]", "[[sources]]\nexclude = [\"web/**/*.ttf\"]");
    INVALID_RULE = Rule::error("foton/invalid-rule", "A rule's table has keys that do not go together.")
        .why("It takes exactly one of `path` and `glob`. Only a `path` in `fonts` may add `file-name`.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents.fonts = [{ glob = \"a/*.ttf\", file-name = \"A.ttf\" }]",
            "[[sources]]\ncontents.fonts = [{ path = \"a/Sans.ttf\", file-name = \"A.ttf\" }]",
        );
    INVALID_FILE_NAME = Rule::error("foton/invalid-file-name", "A font's stored name is not a plain Windows file name.")
        .why("All the fonts of a package are stored in one folder, on Windows. Without a \
              `file-name`, the name comes from the archive or the URL, and is judged with the download.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents = { type = \"font-file\", file-name = \"ttf/Sans.ttf\" }",
            "[[sources]]\ncontents = { type = \"font-file\", file-name = \"Sans.ttf\" }",
        );
    WILDCARD = Rule::warning("foton/wildcard", "Fonts are selected by a wildcard, not listed.")
        .why("A list shows what the package installs, and cannot pick up a stray file. foton warns \
              about it, and the official registry refuses a manifest with a warning.")
        .example("manifest.toml", "[[sources]]\ninclude = [\"ttf/*.ttf\"]", "[[sources]]\ninclude = [\"ttf/Sans.ttf\"]");
    MISREAD_PATTERN = Rule::warning("foton/misread-pattern", "A path is written like a glob, or a glob like a path.")
        .why("In the current dialect a plain string is never a glob. In the specification's it always \
              is, so the brackets of a variable font's name are a character class.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents.ignore = [\"otf/*.otf\"]",
            "[[sources]]\ncontents.ignore = [{ glob = \"otf/*.otf\" }]",
        );
    IMPOSSIBLE_PATTERN = Rule::warning("foton/impossible-pattern", "A rule can match no file.")
        .why("A rule must match a file's whole path, as it stands in the archive. Globs have neither \
              braces nor negation.")
        .example("manifest.toml", "[[sources]]\ninclude = [\"./Sans.ttf\"]", "[[sources]]\ninclude = [\"Sans.ttf\"]");
    REDUNDANT_RULE = Rule::warning("foton/redundant-rule", "A rule is repeated, or its file is also left out.")
        .why("The rule has no effect: a file is installed once, and leaving it out always wins.")
        .example("manifest.toml", "[[sources]]\ninclude = [\"A.ttf\", \"A.ttf\"]", "[[sources]]\ninclude = [\"A.ttf\"]");
}

/// Which of a source's two lists a rule is in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Select,
    LeaveOut,
}

/// Reads one item of a list.
pub(super) fn file_rule(
    dialect: Dialect,
    purpose: Purpose,
) -> impl Fn(Field<'_>, &mut Reader<'_>) -> Option<FileRule> {
    move |item, reader| {
        let bare = |pattern| FileRule { pattern, file_name: None, span: item.span() };
        let rule = match dialect {
            Dialect::Spec => bare(glob(item, reader)?),
            Dialect::Current if item.node.as_table().is_some() => table(item, purpose, reader)?,
            Dialect::Current => bare(path(item, reader)?),
        };
        check_pattern(&rule.pattern, dialect, purpose, reader);
        Some(rule)
    }
}

fn table(item: Field<'_>, purpose: Purpose, reader: &mut Reader<'_>) -> Option<FileRule> {
    let mut fields = Fields::new(item, reader)?;
    let keys = (fields.get("path"), fields.get("glob"), fields.get("file-name"));
    let unknown = unknown::finish_rule(fields);
    unknown.report(reader);
    let (span, message, hint) = match keys {
        (Some(_), Some(glob), _) => {
            (glob.key_span(), "this rule has both `path` and `glob`", "keep one of them")
        }
        (None, None, _) if !unknown.is_empty() => return None,
        (None, None, _) => {
            (item.span(), "this rule has neither `path` nor `glob`", "add one of them")
        }
        (_, _, Some(name)) if purpose == Purpose::LeaveOut => {
            (name.key_span(), "`file-name` has no meaning in `ignore`", "remove it")
        }
        (None, Some(_), Some(name)) => (
            name.key_span(),
            "`file-name` does not go with `glob`",
            "name the one file with `path`",
        ),
        (None, Some(field), None) => {
            return Some(FileRule {
                pattern: glob(field, reader)?,
                file_name: None,
                span: item.span(),
            });
        }
        (Some(field), None, name) => {
            let (pattern, file_name) =
                (path(field, reader), name.map(|name| file_name(name, reader)));
            let file_name = if let Some(read) = file_name { Some(read?) } else { None };
            return Some(FileRule { pattern: pattern?, file_name, span: item.span() });
        }
    };
    reader.add(&INVALID_RULE, span, message).hint(hint);
    None
}

fn non_empty<'n>(field: Field<'n>, reader: &mut Reader<'_>) -> Option<Spanned<&'n str>> {
    let text = tree::text(field, reader)?;
    if text.is_empty() {
        let message = format!("{} is empty", field.subject());
        reader
            .add(&INVALID_PATTERN, text.span, message)
            .hint("write a path inside the archive, or remove it");
        return None;
    }
    Some(text)
}

fn path(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Pattern>> {
    Some(non_empty(field, reader)?.map(Pattern::path))
}

fn glob(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Pattern>> {
    let glob = Pattern::glob(&non_empty(field, reader)?).inspect_err(|error| {
        let fault = match error.msg.contains("range") {
            true => Invalid::new("a `[` is empty or never closed", "write `[[]` for a literal `[`"),
            false => Invalid::new(
                "`**` must be a whole segment",
                "write `*` within a name, and `**/` for any folders",
            ),
        };
        fault.report(&INVALID_PATTERN, field, "a valid glob", reader);
    });
    Some(field.span().with(glob.ok()?))
}

pub(crate) fn is_barred_from_file_names(character: char) -> bool {
    r#"/\:<>"|?*"#.contains(character) || character.is_control()
}

pub(super) fn file_name(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let name = text(field, reader)?;
    let reason = match name.chars().find(|c| is_barred_from_file_names(*c)) {
        Some(character) => format!("it has {}", quote(character.to_string())),
        None if matches!(*name, "" | "." | "..") => "it names no file".to_owned(),
        None => return Some(name.map(str::to_owned)),
    };
    let fault = Invalid::new(reason, "write a name without a folder, such as `Sans-Bold.ttf`");
    fault.report(&INVALID_FILE_NAME, field, "a Windows file name", reader);
    None
}

/// Gives at most one warning about a valid pattern: the gravest.
fn check_pattern(
    pattern: &Spanned<Pattern>,
    dialect: Dialect,
    purpose: Purpose,
    reader: &mut Reader<'_>,
) {
    let (text, span) = (pattern.as_str(), pattern.span);
    if let Some(fault) = impossibility(pattern) {
        let fix = fault.correction.map(|new| Fix::replace_string(reader.source(), span, &new));
        let message = format!("{} can match no file: {}", quote(text), fault.reason);
        reader
            .add(&IMPOSSIBLE_PATTERN, span, message)
            .hint(fault.hint)
            .unsafe_fix("Remove the leading `./`", fix);
    } else if !pattern.is_glob() && text.contains(['*', '?']) {
        let message =
            format!("{} is a literal path, so its wildcard matches only itself", quote(text));
        reader
            .add(&MISREAD_PATTERN, span, message)
            .hint(format!("write {}", quote(format!("{{ glob = {text:?} }}"))));
    } else if dialect == Dialect::Spec
        && let Some(class) = class_that_looks_like_a_name(text)
    {
        let message =
            format!("in {}, {} matches one character, not itself", quote(text), quote(class));
        let escaped = text.replacen(class, &glob::Pattern::escape(class), 1);
        let span = reader.source().narrow(span, class);
        reader.add(&MISREAD_PATTERN, span, message).hint(format!("write {}", quote(escaped)));
    } else if purpose == Purpose::Select
        && (pattern.only_path().is_none() || (dialect == Dialect::Current && pattern.is_glob()))
    {
        let message = format!("fonts are selected by the glob {}", quote(text));
        reader.add(&WILDCARD, span, message).hint("list the path of each font");
    }
}

pub(super) fn report_default_selection(span: Span, dialect: Dialect, reader: &mut Reader<'_>) {
    let key = if dialect == Dialect::Spec { "include" } else { "fonts" };
    let message = format!("without `{key}`, every font file in the archive is selected by a glob");
    reader
        .add(&WILDCARD, span, message)
        .hint(format!("add `{key}`, and list the path of each font"));
}

fn impossibility(pattern: &Pattern) -> Option<Invalid> {
    let text = pattern.as_str().replace('\\', "/");
    let braces = text.split_once('{').and_then(|(_, rest)| rest.split_once('}'));
    let bare = text.trim_start_matches("./");
    Some(if bare != text && !bare.is_empty() {
        let written = &pattern.as_str()[text.len() - bare.len()..];
        Invalid::certain("paths in an archive do not start with `./`", written)
    } else if text.starts_with('/') {
        Invalid::new("paths in an archive do not start with `/`", "remove the first `/`")
    } else if text.contains("//") || text.split('/').any(|part| part == ".." || part == ".") {
        Invalid::new("it is not normalised", "write the path without `.`, `..` or `//`")
    } else if text.ends_with('/') && !text.ends_with("**/") {
        Invalid::new(
            "it names a folder",
            format!("for all that is in it, use the glob {}", quote(text + "**")),
        )
    } else if pattern.is_glob() && braces.is_some_and(|(inside, _)| inside.contains(',')) {
        Invalid::new("globs have no `{a,b}`", "write one glob for each alternative")
    } else if pattern.is_glob() && text.starts_with('!') {
        Invalid::new("globs have no negation", "list what to leave out in `ignore` or `exclude`")
    } else {
        return None;
    })
}

/// Finds a class such as `[wght]` or `[wdth,wght]`, which are the axes of a variable font.
fn class_that_looks_like_a_name(glob: &str) -> Option<&str> {
    let is_axis = |tag: &str| tag.len() == 4 && tag.bytes().all(|byte| byte.is_ascii_alphabetic());
    glob.split_inclusive(']')
        .filter_map(|piece| piece.find('[').map(|open| &piece[open..]))
        .find(|class| class[1..].strip_suffix(']').is_some_and(|axes| axes.split(',').all(is_axis)))
}

/// Finds the rules that another rule makes pointless.
pub(super) fn check_lists(select: &[FileRule], leave_out: &[FileRule], reader: &mut Reader<'_>) {
    for list in [select, leave_out] {
        let mut seen = HashMap::new();
        for rule in list {
            let first = *seen.entry(rule.pattern.identity()).or_insert(rule);
            if first.span != rule.span {
                let is_plain_item = rule.file_name.is_none() && !rule.has_header(reader.source());
                let fix =
                    if is_plain_item { Fix::remove_item(reader.source(), rule.span) } else { None };
                reader
                    .add(
                        &REDUNDANT_RULE,
                        rule.span,
                        format!("{} is listed twice", quote(rule.pattern.as_str())),
                    )
                    .label_here(first.span, "first listed here")
                    .hint("remove the repeat")
                    .safe_fix("Remove the repeat", fix);
            }
        }
    }
    let left_out = crate::pattern::Index::new(leave_out.iter().map(|rule| &rule.pattern.value));
    for rule in select {
        if let Some(at) = rule.pattern.only_path().and_then(|path| left_out.matching(path).next()) {
            let message = format!("{} is listed, but also left out", quote(rule.pattern.as_str()));
            reader
                .add(&REDUNDANT_RULE, rule.span, message)
                .label_here(leave_out[at].span, "this rule wins")
                .hint("remove one of the two");
        }
    }
}
