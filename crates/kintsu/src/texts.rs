//! The fields whose text may be kept in a file. Such a file can be anywhere, so its text is never
//! shown.

use std::path::Path;

use manifest_core::files::{Files, ReadError, TEXT_LIMIT};
use manifest_core::words::quote;
use manifest_core::{Report, Spanned, declare_rules, rules};

use crate::Text;
use crate::file_names::MANIFEST_FILE;
use crate::loaded::Loaded;

declare_rules! {
    UNREADABLE_TEXT = Rule::error("kintsu/unreadable-text", "A `{ path }` does not name a UTF-8 file.")
        .why("The compiler notices only when you publish.")
        .example(MANIFEST_FILE, r#"package.readme = { path = "GUIDE.md" }"#, r#"package.readme = "Types for the shop.""#);
    MISSING_README = Rule::warning("kintsu/missing-readme", "`readme` looks like a path, but names no file.")
        .why("It is then taken for the documentation itself.")
        .example(MANIFEST_FILE, r#"package.readme = "GUIDE.md""#, r#"package.readme = "Types for the shop.""#);
    LONG_TEXT = Rule::warning("kintsu/long-text", "A description, licence text or readme is too long.")
        .why("Kintsu's documents allow 512 characters, 32 KB and 512 KB.")
        .yields_to_errors();
}

/// The size of one field's text.
pub(crate) struct Length {
    pub(crate) key: &'static str,
    pub(crate) characters: usize,
}

pub(crate) fn looks_like_path(readme: &str) -> bool {
    let endings = [".md", ".markdown", ".txt", ".rst"];
    !readme.contains(char::is_whitespace)
        && (readme.starts_with("./") || endings.iter().any(|end| readme.ends_with(end)))
}

pub(crate) fn check(files: &dyn Files, package: &Loaded, report: &mut Report) -> Vec<Length> {
    let measure = |(key, field): (&'static str, &Spanned<Text>)| {
        let text = content(files, key, field, package, report)?;
        let characters = text.chars().count();
        let (size, limit, unit) = match key {
            "description" => (characters, 512, "characters"),
            "license_text" => (text.len(), 32 << 10, "bytes"),
            "readme" => (text.len(), 512 << 10, "bytes"),
            _ => (0, 0, ""),
        };
        if size > limit {
            let message = format!("`{key}` has {size} {unit}");
            report
                .add(&LONG_TEXT, package.file.at(field.span), message)
                .hint(format!("shorten it to {limit}"));
        }
        Some(Length { key, characters })
    };
    package.manifest.package.texts().filter_map(measure).collect()
}

fn content(
    files: &dyn Files,
    key: &str,
    field: &Spanned<Text>,
    package: &Loaded,
    report: &mut Report,
) -> Option<String> {
    let place = package.file.at(field.span);
    let path = match &field.value {
        Text::File { path } => path,
        Text::Inline(path) if key == "readme" && looks_like_path(path) => {
            let bytes = read(files, &package.folder.join(path));
            if matches!(bytes, Err(ReadError::NotFound | ReadError::IsFolder)) {
                let message =
                    format!("there is no file {}, so that name is the whole readme", quote(path));
                report
                    .add(&MISSING_README, place, message)
                    .hint("add the file, or correct the path");
            }
            return String::from_utf8(bytes.ok()?).ok();
        }
        Text::Inline(text) => return Some(text.clone()),
    };
    let (rule, fault, hint) = match read(files, &package.folder.join(path)).map(String::from_utf8) {
        Ok(Ok(text)) => return Some(text),
        Ok(Err(_)) => (&UNREADABLE_TEXT, "it is not UTF-8".to_owned(), "save the file as UTF-8"),
        Err(why @ ReadError::TooLarge { .. }) => {
            (&rules::LIMIT, why.to_string(), "shorten the file")
        }
        Err(why) => (
            &UNREADABLE_TEXT,
            why.to_string(),
            "name a file, by its path from this manifest's folder",
        ),
    };
    report
        .add(rule, place, format!("`{key}` cannot be read from {}: {fault}", quote(path)))
        .hint(hint);
    None
}

fn read(files: &dyn Files, path: &Path) -> Result<Vec<u8>, ReadError> {
    files.read(&files.canonical(path).ok_or(ReadError::NotFound)?, TEXT_LIMIT)
}
