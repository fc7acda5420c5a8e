//! Named registries, from Kintsu's settings files and the user's other choices.
//!
//! A project can name any address, so only an address that the user gave is trusted, and only
//! such an address gets a token.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use manifest_core::files::{TEXT_LIMIT, parent_of};
use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
use manifest_core::values::link;
use manifest_core::words::{list, quote};
use manifest_core::{Files, Location, Report, declare_rules};
use manifest_download::http::Trust;
use url::Url;

use super::fault::ResolveFault;
use super::registry::Registry;

declare_rules! {
    INVALID = Rule::error("kintsu/invalid-settings", "A `kintsu.toml` with registries has a mistake.")
        .why("Packages could come from the wrong registry, so nothing is resolved.")
        .conditional();
    UNKNOWN_REGISTRY = Rule::error("kintsu/unknown-registry", "A registry is not configured.")
        .why("Its name must be in Kintsu's settings, or given by `--registry NAME=URL`.")
        .conditional();
}

static SHAPE: Shape = Shape::new(Syntax::Toml, &INVALID, &INVALID, &INVALID);

const PUBLIC_NAME: &str = "kintsu-public";
const PUBLIC_URL: &str = "https://registry.kintsu.dev";
const PROJECT_FILE: &str = ".config/kintsu.toml";

/// What the user, and not a project, says about registries.
#[derive(Clone)]
#[non_exhaustive]
pub struct UserSettings {
    /// The user's `kintsu.toml`. It need not exist.
    pub file: Option<PathBuf>,
    /// The name of the default registry, over that in any file.
    pub default_registry: Option<String>,
    /// A token for the registry that the user has as the default.
    pub token: Option<String>,
    /// Names and addresses, over those in any file.
    pub registries: Vec<(String, Url)>,
    /// Looks up the variable of a `token = { env = "…" }` in the user's file.
    pub variable: fn(&str) -> Option<String>,
}

impl Default for UserSettings {
    fn default() -> Self {
        Self {
            file: None,
            default_registry: None,
            token: None,
            registries: Vec::new(),
            variable: |_| None,
        }
    }
}

enum Token {
    Given(String),
    Variable(String),
    File(PathBuf),
    /// The system's keychain, which is not read.
    Keychain,
}

/// One file.
#[derive(Default)]
struct Layer {
    default: Option<String>,
    entries: Vec<(String, Option<Url>, Option<Token>)>,
}

pub(super) struct Registries<'r> {
    files: &'r dyn Files,
    variable: fn(&str) -> Option<String>,
    default: String,
    urls: BTreeMap<String, Url>,
    /// The addresses that the user gave, by [`base`], with their tokens.
    trusted: BTreeMap<String, Option<Token>>,
}

impl<'r> Registries<'r> {
    pub(super) fn load(
        files: &'r dyn Files,
        project: &Path,
        user: &UserSettings,
        report: &mut Report,
    ) -> Option<Self> {
        let own = layer(files, user.file.as_ref().and_then(|file| files.canonical(file)), report);
        let (own, theirs) = own.zip(layer(files, Some(project.join(PROJECT_FILE)), report))?;
        let named = |layer: &Layer| -> Vec<_> {
            layer
                .entries
                .iter()
                .filter_map(|(name, url, _)| Some((name.clone(), url.clone()?)))
                .collect()
        };
        let public =
            Vec::from_iter(Url::parse(PUBLIC_URL).ok().map(|url| (PUBLIC_NAME.to_owned(), url)));
        let urls = [public, named(&own), named(&theirs), user.registries.clone()]
            .into_iter()
            .flatten()
            .collect();
        let given: BTreeMap<_, _> =
            named(&own).into_iter().chain(user.registries.clone()).collect();

        let own_default =
            user.default_registry.clone().or(own.default).unwrap_or_else(|| PUBLIC_NAME.to_owned());
        let mut trusted: BTreeMap<_, _> = given.values().map(|url| (base(url), None)).collect();
        trusted.extend(link::parse_web(&own_default).ok().map(|url| (base(&url), None)));
        let tokens = own.entries.into_iter().filter_map(|(name, _, token)| Some((name, token?)));
        for (name, token) in
            tokens.chain(user.token.clone().map(|it| (own_default.clone(), Token::Given(it))))
        {
            trusted.extend(given.get(&name).map(|url| (base(url), Some(token))));
        }
        let default = user.default_registry.clone().or(theirs.default).unwrap_or(own_default);
        Some(Self { files, variable: user.variable, default, urls, trusted })
    }

    /// The address of the registry with this name or URL, or of the default one.
    fn url(&self, name: Option<&str>) -> Result<Url, ResolveFault> {
        let name = name.unwrap_or(&self.default);
        if name.contains("://") {
            return link::parse_web(name).map_err(|fault| {
                ResolveFault::new(
                    &UNKNOWN_REGISTRY,
                    format!("{} is not a registry's URL: {fault}", quote(name)),
                    fault.hint,
                )
            });
        }
        self.urls.get(name).cloned().ok_or_else(|| {
            let (flag, known) =
                (quote(format!("--registry {name}=URL")), list(self.urls.keys(), "and"));
            let hint = format!("pass {flag}, or add it to `kintsu.toml`; known so far: {known}");
            ResolveFault::new(
                &UNKNOWN_REGISTRY,
                format!("no registry is called {}", quote(name)),
                hint,
            )
        })
    }

    /// What a lockfile records for a registry that need not be configured.
    pub(super) fn recorded(&self, name: Option<&str>) -> String {
        self.url(name).map_or_else(|_| name.unwrap_or(&self.default).to_owned(), |url| base(&url))
    }

    pub(super) fn find(&self, name: Option<&str>) -> Result<Registry, ResolveFault> {
        let url = self.url(name)?;
        let base = base(&url);
        let (trust, token) = match self.trusted.get(&base) {
            Some(Some(token)) => (Trust::User, self.reveal(token)?),
            Some(None) => (Trust::User, None),
            None => (Trust::Package, None),
        };
        Ok(Registry { url, base, trust, token })
    }

    fn reveal(&self, token: &Token) -> Result<Option<String>, ResolveFault> {
        let text = match token {
            Token::Given(text) => Some(text.clone()),
            Token::Variable(name) => (self.variable)(name),
            Token::Keychain => None,
            Token::File(path) => {
                let real = self.files.canonical(path).unwrap_or_else(|| path.clone());
                let bytes = self.files.read(&real, TEXT_LIMIT).map_err(|why| {
                    let message = format!(
                        "the token file {} cannot be read: {why}",
                        quote(path.to_string_lossy())
                    );
                    ResolveFault::new(&INVALID, message, "correct `token` in your `kintsu.toml`")
                })?;
                Some(String::from_utf8_lossy(&bytes).into_owned())
            }
        };
        Ok(text.map(|text| text.trim_end().to_owned()).filter(|text| !text.is_empty()))
    }
}

/// The address to which routes are appended, without anything secret.
fn base(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path().trim_end_matches('/'))
}

/// A finding here shows no line of the file and no value, since either could be a token.
fn layer(files: &dyn Files, path: Option<PathBuf>, report: &mut Report) -> Option<Layer> {
    let Some(path) = path.filter(|path| files.has_file(path)) else {
        return Some(Layer::default());
    };
    let (file, mut own) = (report.read_text(files, &path)?, Report::default());
    let layer = read_layer(&mut Reader::new(&file, &SHAPE, &mut own));
    for found in own.diagnostics() {
        let line = found.location.positions().map_or(1, |(start, _)| start.line);
        report
            .add(found.rule, Location::file(&path), format!("on line {line}, {}", found.message))
            .hint("give each `[[registries]]` a `name` and a `url`, and perhaps `token = { env = \"NAME\" }`");
    }
    if own.has_errors() { None } else { layer }
}

fn read_layer(reader: &mut Reader<'_>) -> Option<Layer> {
    let root = tree::parse_toml(reader)?;
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let default = fields.optional("default_registry", string);
    let entries = fields.optional(
        "registries",
        tree::list_of(|field, reader| {
            let mut fields = Fields::new(field, reader)?;
            let entry = (
                fields.required("name", string),
                fields.optional("url", url),
                fields.optional("token", token),
            );
            fields.finish();
            Some((entry.0?, entry.1, entry.2))
        }),
    );
    fields.finish();
    Some(Layer { default, entries: entries.unwrap_or_default() })
}

fn string(field: Field<'_>, reader: &mut Reader<'_>) -> Option<String> {
    Some(tree::string(field, reader)?.value)
}

fn url(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Url> {
    let url = link::parse_web(&string(field, reader)?);
    url.map_err(|_| reader.add(&INVALID, field.span(), "`url` is not an http(s) URL")).ok()
}

fn token(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Token> {
    let text = |key| field.node.get(key).and_then(|value| value.as_str());
    match (text("env"), text("file"), field.node.get("credentials")) {
        (Some(name), ..) => Some(Token::Variable(name.to_owned())),
        (_, Some(path), _) => Some(Token::File(parent_of(reader.source().path()).join(path))),
        (.., Some(_)) => Some(Token::Keychain),
        _ => {
            reader.add(
                &INVALID,
                field.span(),
                "`token` must be a table with `env`, `file` or `credentials`",
            );
            None
        }
    }
}
