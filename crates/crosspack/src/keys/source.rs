//! The keys of a template's `source`, in its short and its long form.

use manifest_core::keys::Type::{self, Either, Integer, OneOf, Pattern, Usually};
use manifest_core::keys::{BOOLEAN, Key, TEXT, Table};

pub(crate) const RELEASE_KINDS: &[&str] = &["github_releases", "json_index", "text_endpoint"];
pub(crate) const VERSION_KINDS: &[&str] =
    &["github_tag", "semver_field", "prefixed_semver_field", "regex_capture", "asset_name_regex"];
pub(crate) const CHECKSUM_KINDS: &[&str] =
    &["asset_digest", "download_sha256", "download_index", "shasums256", "url_sha256"];
pub(crate) const ASSET_KINDS: &[&str] = &["release_asset_url", "json_index_asset", "templated"];

pub(super) static SOURCE: Key = Key::optional(
    "source",
    Either(&[Type::Table(&SHORT_FORM), Type::Table(&LONG_FORM)]),
    "Where the registry's release bot finds new versions.",
);

const REPO: Key =
    Key::optional("repo", Pattern("^[^/]+/[^/]+$"), "The GitHub repository, as `owner/name`.");

const fn kind(known: &'static [&'static str]) -> Key {
    Key::required("kind", Usually(known, &TEXT), "Which of the release bot's ways to use.")
}

static SHORT_FORM: Table = Table::open(&[
    Key::required("provider", OneOf(&["github", "nodejs-dist"]), "Who lists the releases."),
    REPO,
    Key::optional("major", Integer(1, i64::MAX), "For `nodejs-dist`: the major version."),
    Key::optional("tag_prefix", TEXT, "What stands before the version in a tag."),
    Key::optional("include_prereleases", BOOLEAN, "Whether pre-releases count."),
])
.such_that(
    r#"{
        "if": {"properties": {"provider": {"const": "github"}}},
        "then": {"required": ["repo"]},
        "else": {"required": ["major"]}
    }"#,
);

static LONG_FORM: Table = Table::open(&[
    Key::required("release", Type::Table(&RELEASE), "Where releases are listed."),
    Key::optional("version", Type::Table(&VERSION), "How a release's version is found."),
    Key::required("checksum", Type::Table(&CHECKSUM), "How an asset's digest is found."),
    Key::required("asset", Type::Table(&ASSET), "How an asset's URL is found."),
]);

static RELEASE: Table =
    Table::open(&[kind(RELEASE_KINDS), REPO, Key::optional("url", TEXT, "The list's address.")]);
static VERSION: Table = Table::open(&[kind(VERSION_KINDS)]);
static CHECKSUM: Table = Table::open(&[kind(CHECKSUM_KINDS)]);
static ASSET: Table = Table::open(&[kind(ASSET_KINDS)]);
