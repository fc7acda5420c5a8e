//! A template's `source`. Its other keys are the release bot's own business.

use manifest_core::declare_rules;
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::{list, nearest, quote};

use super::values::{Read, check_web_url, checked, filled, integer, is_blank, one_of, string};
use crate::Upstream;
use crate::keys::{ASSET_KINDS, CHECKSUM_KINDS, RELEASE_KINDS, VERSION_KINDS};
use crate::located::Text;

declare_rules! {
    INVALID_SOURCE = Rule::error("crosspack/invalid-source", "A template's `source` is not valid.")
        .why("The registry's release bot could not find new versions, so the registry refuses it.")
        .example(
            "packages/demo.toml",
            "[source]\nprovider = \"github\"\nrepo = \"https://example.com/acme/demo\"",
            "[source]\nprovider = \"github\"\nrepo = \"acme/demo\"",
        );
    UNKNOWN_STRATEGY = Rule::warning("crosspack/unknown-strategy", "A `kind` under `source` is not known.")
        .why("It may be a slip, or newer than this checker.")
        .example(
            "packages/demo.toml",
            "[source]\nchecksum.kind = \"asset-digest\"",
            "[source]\nchecksum.kind = \"asset_digest\"",
        );
}

pub(super) fn upstream(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Upstream> {
    if is_blank(table.node) {
        return None;
    }
    let has = |key: &str| table.node.get(key).is_some();
    let parts = ["release", "checksum", "asset"].into_iter().filter(|key| has(key)).count();
    let is_long = parts == 3 || (parts > 0 && !has("provider"));
    let mut fields = Fields::new(table, reader)?;
    let upstream = if is_long { long_form(&mut fields) } else { Some(short_form(&mut fields)) };
    fields.finish();
    upstream
}

fn short_form(fields: &mut Fields<'_, '_, '_>) -> Upstream {
    let provider = fields.required("provider", one_of(&INVALID_SOURCE, &["github", "nodejs-dist"]));
    let mut upstream = Upstream::default();
    match provider.as_ref().map(Text::as_ref) {
        Some("github") => upstream.repo = fields.required("repo", repo()),
        Some(_) => upstream.major = fields.required("major", integer(1, i64::MAX)),
        None => {}
    }
    fields.optional("tag_prefix", string);
    fields.optional("include_prereleases", tree::boolean);
    Upstream { provider, ..upstream }
}

fn long_form(fields: &mut Fields<'_, '_, '_>) -> Option<Upstream> {
    fields.optional("version", strategy(VERSION_KINDS));
    fields.required("checksum", strategy(CHECKSUM_KINDS));
    fields.required("asset", strategy(ASSET_KINDS));
    fields.required("release", release)
}

fn release(table: Field<'_>, reader: &mut Reader<'_>) -> Option<Upstream> {
    let mut fields = Fields::new(table, reader)?;
    let provider = fields.required("kind", kind(RELEASE_KINDS));
    let mut upstream = Upstream::default();
    match provider.as_ref().map(Text::as_ref) {
        Some("github_releases") => upstream.repo = fields.required("repo", repo()),
        Some("json_index" | "text_endpoint") => upstream.url = fields.required("url", secure_url()),
        _ => {}
    }
    fields.finish();
    Some(Upstream { provider, ..upstream })
}

fn strategy(known: &'static [&'static str]) -> impl Read<Text> {
    move |table: Field<'_>, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        let kind = fields.required("kind", kind(known));
        fields.finish();
        kind
    }
}

fn kind(known: &'static [&'static str]) -> impl Read<Text> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let kind = filled(&INVALID_SOURCE)(field, reader)?;
        if !known.contains(&kind.as_str()) {
            let hint = match nearest(&kind, known.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the known kinds here are {}", list(known, "and")),
            };
            let message = format!("the `kind` {} is not known", quote(&kind));
            reader.add(&UNKNOWN_STRATEGY, field.span(), message).hint(hint);
        }
        Some(kind)
    }
}

fn repo() -> impl Read<Text> {
    checked(&INVALID_SOURCE, "a GitHub repository", |text| {
        let is_part = |part: &str| {
            !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
        };
        match text.split_once('/') {
            Some((owner, name)) if is_part(owner) && is_part(name) => Ok(()),
            _ => Err(Invalid::new("it is not two names and a slash", "write `owner/name`")),
        }
    })
}

fn secure_url() -> impl Read<Text> {
    checked(&INVALID_SOURCE, "an HTTPS address", |text| {
        check_web_url(text)?;
        match text.get(..6).is_some_and(|scheme| scheme.eq_ignore_ascii_case("https:")) {
            true => Ok(()),
            false => Err(Invalid::new("it uses plain HTTP", "use `https://`")),
        }
    })
}
