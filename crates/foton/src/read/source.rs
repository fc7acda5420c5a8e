//! One `[[sources]]` table.

use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::{Digest, Invalid, link};
use manifest_core::words::quote;
use manifest_core::{Span, Spanned, declare_rules};
use url::Url;

use super::file_rule::{self, Purpose};
use super::shape::{EMPTY_LIST, text};
use super::unknown;
use super::unknown::has_lost_header;
use crate::pattern::has_font_extension;
use crate::{Contents, Dialect, Source};

declare_rules! {
    INVALID_URL = Rule::error("foton/invalid-url", "A source's `url` is not an http(s) URL.")
        .why("foton downloads only over HTTP and HTTPS.")
        .example(
            "manifest.toml",
            "[[sources]]\nurl = \"example.com/sans-2.0.zip\"",
            "[[sources]]\nurl = \"https://example.com/sans-2.0.zip\"",
        );
    INVALID_HASH = Rule::error("foton/invalid-hash", "`hash` is not `sha256:` and 64 hex digits.")
        .why("foton knows no other algorithm, and the prefix is case-sensitive.")
        .example(
            "manifest.toml",
            "[[sources]]\nhash = \"ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb\"",
            "[[sources]]\nhash = \"sha256:ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb\"",
        );
    PLACEHOLDER = Rule::note("foton/placeholder", "`hash` is still the one that `manifest init` wrote.")
        .why("No download has that digest, so the package cannot be installed yet.");
    INVALID_CONTENTS = Rule::error("foton/invalid-contents", "`type` is unknown, or a key does not fit it.")
        .why("An `archive` may have `fonts` and `ignore`; a `font-file` may have `file-name`.")
        .example(
            "manifest.toml",
            "[[sources]]\ncontents.type = \"zip\"",
            "[[sources]]\ncontents.type = \"archive\"",
        );
    UNNAMED_FONT = Rule::error("foton/unnamed-font", "A single font has no name to be stored under.")
        .why("Its URL ends in `/` and it has no `file-name`, so the install fails after the download.")
        .example(
            "manifest.toml",
            "[[sources]]\nurl = \"https://example.com/7/\"\ncontents = { type = \"font-file\" }",
            "[[sources]]\nurl = \"https://example.com/7/\"\n\
             contents = { type = \"font-file\", file-name = \"Sans.ttf\" }",
        );
    TYPE_MISMATCH = Rule::warning("foton/type-mismatch", "The URL's extension contradicts the source's type.")
        .why("An archive must be a ZIP and a `font-file` a font, or the install fails.")
        .example(
            "manifest.toml",
            "[[sources]]\nurl = \"https://example.com/Sans.ttf\"\ncontents.type = \"archive\"",
            "[[sources]]\nurl = \"https://example.com/Sans.ttf\"\ncontents.type = \"font-file\"",
        );
    INSECURE_URL = Rule::warning("foton/insecure-url", "A source is downloaded over plain HTTP.")
        .why("The hash protects the content, but many networks block or alter such downloads.")
        .example(
            "manifest.toml",
            "[[sources]]\nurl = \"http://example.com/sans-2.0.zip\"",
            "[[sources]]\nurl = \"https://example.com/sans-2.0.zip\"",
        );
    UNSTABLE_URL = Rule::warning("foton/unstable-url", "A source's URL will not keep giving the same bytes.")
        .why("A branch, a `latest` release or a web page about a file changes, and the hash then \
              fails for everyone.")
        .example(
            "manifest.toml",
            "[[sources]]\nurl = \"https://example.com/latest/sans.zip\"",
            "[[sources]]\nurl = \"https://example.com/2.0/sans.zip\"",
        );
}

const OTHER_ARCHIVES: [&str; 11] =
    [".tar", ".gz", ".tgz", ".xz", ".txz", ".bz2", ".tbz2", ".zst", ".7z", ".rar", ".exe"];

/// `has_stray_contents` says that a `contents` table stands at the top level, and is reported there.
pub(super) fn source(
    dialect: Dialect,
    has_stray_contents: bool,
) -> impl Fn(Field<'_>, &mut Reader<'_>) -> Option<Source> {
    move |table, reader| {
        let mut fields = Fields::new(table, reader)?;
        let url = fields.required("url", url);
        let hash = fields.required("hash", hash);
        let (contents, is_sound) = fields.watch(|fields| match dialect {
            Dialect::Current => fields.required("contents", contents),
            Dialect::Spec => Some(archive(fields, ["include", "exclude"], dialect)),
        });
        if has_stray_contents || has_lost_header(table.node) {
            fields.excuse("contents");
        }
        let unknown = unknown::finish_source(fields, table.node, dialect);
        unknown.report(reader);

        let is_whole =
            is_sound && unknown.is_empty() && (dialect == Dialect::Current || !has_stray_contents);
        let holder = table.node.get("contents").unwrap_or(table.node);
        // What follows a `[[…]]` header belongs to that table.
        let mut values = holder.as_table().unwrap_or_default().iter().map(|entry| entry.value.span);
        let last = values.rfind(|span| !reader.source().slice(*span).starts_with("[["));
        let last = last.unwrap_or(holder.span);
        let source = Source { url, hash, contents, is_whole, rules_table: [holder.span, last] };
        check_kind(&source, table, dialect, reader);
        Some(source)
    }
}

fn url(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Url>> {
    let written = text(field, reader)?;
    let url = link::parse_web(&written).inspect_err(|fault| {
        fault.report(&INVALID_URL, field, "an http(s) URL", reader);
    });
    let url = url.ok()?;
    let source = reader.source();
    let part = |part: &str| source.narrow(field.span(), part);
    if url.scheme() == "http" {
        let message = format!("{} is downloaded over plain HTTP", quote(*written));
        reader
            .add(&INSECURE_URL, field.span(), message)
            .hint("use `https://` if the server has it");
    }
    let segments = || url.path().split('/');
    let is_raw =
        url.query_pairs().any(|(key, value)| key == "raw" && (value == "true" || value == "1"));
    let is_github = matches!(url.host_str(), Some("github.com" | "www.github.com"));
    if is_github && segments().nth(3) == Some("blob") && !is_raw {
        reader
            .add(&UNSTABLE_URL, part("/blob/"), "a `/blob/` address is a web page about the file")
            .hint("write `raw` in place of `blob` to get the file itself");
    }
    let stem = link::last_segment(&url).split('.').next();
    if let Some(moving) = segments().chain(stem).find(|segment| link::is_moving(segment)) {
        let message = format!("`{moving}` in the URL will point at other content over time");
        let span = part(&format!("/{moving}"));
        reader
            .add(&UNSTABLE_URL, span, message)
            .hint("use the address of a release, tag or commit");
    }
    Some(field.span().with(url))
}

fn hash(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<Digest>> {
    let written = text(field, reader)?;
    let respelt = |reason: &str, digits| match Digest::from_hex(digits) {
        Ok(_) => Invalid::certain(reason, &format!("sha256:{digits}")),
        Err(fault) => {
            Invalid::new(reason, format!("write `sha256:` and the digest; {}", fault.hint))
        }
    };
    let digest = match written.split_once(':') {
        Some(("sha256", digits)) => Digest::from_hex(digits),
        Some((prefix, digits)) if prefix.eq_ignore_ascii_case("sha256") => {
            Err(respelt("the prefix must be in lower case", digits))
        }
        Some(_) => Err(respelt("foton knows no other algorithm", "")),
        None => Err(respelt("the prefix is missing", &written)),
    };
    let digest = digest.inspect_err(|fault| {
        fault.report(&INVALID_HASH, field, "`sha256:` and 64 hex digits", reader);
    });
    let digest = digest.ok()?;
    if digest.is_placeholder() {
        (reader.add(&PLACEHOLDER, field.span(), "`hash` is all zeros, which no download has"))
            .hint("write the digest of the download; `manifest check --fetch` shows it");
    }
    Some(field.span().with(digest))
}

fn contents(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Contents> {
    let mut fields = Fields::new(table, reader)?;
    let kind = fields.required("type", tree::text);
    let (contents, foreign): (_, &[_]) = match kind.map(|kind| (kind.value, kind.span)) {
        Some(("font-file", _)) => {
            let file_name = fields.optional("file-name", file_rule::file_name);
            (Some(Contents::FontFile { file_name }), &["fonts", "ignore"])
        }
        Some((other, span)) if other != "archive" => {
            fields
                .reader()
                .add(&INVALID_CONTENTS, span, format!("unknown `type` {}", quote(other)))
                .hint("write `archive` for a ZIP file, or `font-file` for a single font");
            // Whichever type was meant, these must be valid.
            archive(&mut fields, ["fonts", "ignore"], Dialect::Current);
            fields.optional("file-name", file_rule::file_name);
            (None, &[])
        }
        _ => (Some(archive(&mut fields, ["fonts", "ignore"], Dialect::Current)), &["file-name"]),
    };
    for key in foreign {
        // Without a `type`, that error already covers a key that points to the other one.
        if let (Some(field), Some(kind)) = (fields.get(key), kind) {
            let hint = match *key {
                "file-name" => "remove it, or rename one font with `{ path = …, file-name = … }`",
                _ => "remove it, or write `type = \"archive\"`",
            };
            let message = format!("`{key}` does not go with `type = \"{}\"`", kind.value);
            let found = fields.reader().add(&INVALID_CONTENTS, field.key_span(), message);
            found.label_here(kind.span, "the type").hint(hint);
        }
    }
    unknown::finish_contents(fields).report(reader);
    contents
}

fn archive(fields: &mut Fields<'_, '_, '_>, keys: [&'static str; 2], dialect: Dialect) -> Contents {
    let rule = |purpose| file_rule::file_rule(dialect, purpose);
    let fonts =
        fields.optional(keys[0], tree::non_empty_list_of(&EMPTY_LIST, rule(Purpose::Select)));
    let ignore =
        fields.optional(keys[1], tree::list_of(rule(Purpose::LeaveOut))).unwrap_or_default();
    file_rule::check_lists(fonts.as_deref().unwrap_or_default(), &ignore, fields.reader());
    Contents::Archive { fonts, ignore }
}

/// Compares what the source says that it is with what its URL suggests.
fn check_kind(source: &Source, table: Field<'_>, dialect: Dialect, reader: &mut Reader<'_>) {
    let (Some(url), Some(contents)) = (&source.url, &source.contents) else { return };
    let name = link::last_segment(url);
    let lower = name.to_ascii_lowercase();
    let written = table.node.get("contents");
    let is_archive = matches!(contents, Contents::Archive { .. });

    let mismatch = if OTHER_ARCHIVES.iter().any(|extension| lower.ends_with(extension)) {
        Some((
            "neither a ZIP file nor a font",
            "foton opens only ZIP archives; link to one, or to each font",
        ))
    } else if is_archive && has_font_extension(name) {
        Some((
            "a font, but the source is an archive",
            "write `type = \"font-file\"` under `[sources.contents]`",
        ))
    } else if !is_archive && lower.ends_with(".zip") {
        Some(("a ZIP file, but the source is a `font-file`", "write `type = \"archive\"`"))
    } else {
        None
    };
    if let Some((what, hint)) = mismatch {
        let span = last_occurrence(name, url.span, reader);
        let found = reader.add(&TYPE_MISMATCH, span, format!("{} looks like {what}", quote(name)));
        if let Some(kind) = written.and_then(|contents| contents.get("type")) {
            found.label_here(kind.span, "the type");
        }
        found.hint(hint);
    }

    if source.font_file_name().is_some_and(|name| name.is_empty()) {
        reader
            .add(&UNNAMED_FONT, url.span, "the URL's path ends in `/`, so the font has no name")
            .hint("add `file-name = \"….ttf\"` under `[sources.contents]`");
    }
    if matches!(contents, Contents::Archive { fonts: None, .. })
        && source.is_whole
        && !has_font_extension(name)
    {
        file_rule::report_default_selection(source.rules_table[0], dialect, reader);
    }
}

fn last_occurrence(part: &str, string: Span, reader: &Reader<'_>) -> Span {
    let start = reader.source().slice(string).rfind(part).map(|offset| string.start() + offset);
    start.map_or(string, |start| Span::new(start, start + part.len()))
}
