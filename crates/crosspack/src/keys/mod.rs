//! The keys of the three kinds of file: a whole manifest, a template and a release.

mod artifact;
mod extras;
mod source;

use manifest_core::keys::Type::{self, FilledList, List, Map, Pattern};
use manifest_core::keys::{Document, Key, Referent, TEXT, Table};

pub(crate) use self::artifact::ARTIFACT;
use self::artifact::{NAME_PART, RELEASE_ARTIFACT, TEMPLATE_ARTIFACT, WEB_ADDRESS};
use self::extras::{INTEGRATIONS, PARTIAL_SOURCE_BUILD, SERVICES, SHELL_INIT, SOURCE_BUILD};
use self::source::SOURCE;
pub(crate) use self::source::{ASSET_KINDS, CHECKSUM_KINDS, RELEASE_KINDS, VERSION_KINDS};

pub(crate) static DOCUMENTS: &[&Document] = &[&OF_MANIFEST, &OF_TEMPLATE, &OF_RELEASE];

pub(crate) static OF_MANIFEST: Document =
    Document::new("crosspack", "Crosspack manifest (index/<name>/<version>.toml)", &MANIFEST);
pub(crate) static OF_TEMPLATE: Document =
    Document::new("crosspack-template", "Crosspack template (packages/<name>.toml)", &TEMPLATE);
pub(crate) static OF_RELEASE: Document = Document::new(
    "crosspack-release",
    "Crosspack release (releases/<name>/<version>.toml)",
    &RELEASE,
);

const NAME: Key = Key::required("name", NAME_PART, "The name that users install.");
const DESCRIPTION: Key = Key::optional("description", TEXT, "What the program does.");
const LICENSE: Key =
    Key::optional("license", TEXT, "Its licence, as free text.").naming(Referent::License);
const HOMEPAGE: Key = Key::optional("homepage", WEB_ADDRESS, "Its web site.");
const PROVIDES: Key =
    Key::optional("provides", List(&TEXT), "Capabilities that others may depend on.");
const DEPENDENCIES: Key = Key::optional(
    "dependencies",
    Map(&TEXT),
    "What must be installed with it, each with a requirement such as `^1.2`.",
);
const CONFLICTS: Key = Key::optional("conflicts", Map(&TEXT), "What cannot be installed with it.");
const REPLACES: Key = Key::optional("replaces", Map(&TEXT), "What installing it removes.");
const UNREAD_SOURCE: Key = Key::optional("source", Type::Any, "Read only in a template.");

const fn version(pattern: &'static str) -> Key {
    Key::required("version", Pattern(pattern), "A semantic version, the same as the file's name.")
}

const fn artifacts(item: &'static Type) -> Key {
    Key::required("artifacts", FilledList(item), "One download for each target.")
}

static MANIFEST: Table = Table::open(&[
    NAME,
    version(r"^(0|[1-9][0-9]*)(\.(0|[1-9][0-9]*)){2}(-[0-9A-Za-z.-]+)?(\+[0-9A-Za-z.-]+)?$"),
    DESCRIPTION,
    LICENSE,
    HOMEPAGE,
    PROVIDES,
    DEPENDENCIES,
    CONFLICTS,
    REPLACES,
    SERVICES,
    SOURCE_BUILD,
    UNREAD_SOURCE,
    artifacts(&Type::Table(&ARTIFACT)),
]);

static TEMPLATE: Table = Table::open(&[
    NAME,
    DESCRIPTION,
    LICENSE,
    HOMEPAGE,
    PROVIDES,
    DEPENDENCIES,
    CONFLICTS,
    REPLACES,
    SERVICES,
    PARTIAL_SOURCE_BUILD,
    SOURCE,
    INTEGRATIONS,
    SHELL_INIT,
    artifacts(&Type::Table(&TEMPLATE_ARTIFACT)),
]);

pub(crate) static RELEASE: Table = Table::open(&[
    NAME,
    version(r"^[0-9]+(\.[0-9]+){2}(-[0-9A-Za-z.-]+)?(\+[0-9A-Za-z.-]+)?$"),
    DESCRIPTION,
    LICENSE,
    HOMEPAGE,
    PROVIDES,
    DEPENDENCIES,
    CONFLICTS,
    REPLACES,
    SERVICES,
    PARTIAL_SOURCE_BUILD,
    UNREAD_SOURCE,
    INTEGRATIONS,
    SHELL_INIT,
    artifacts(&Type::Table(&RELEASE_ARTIFACT)),
]);
