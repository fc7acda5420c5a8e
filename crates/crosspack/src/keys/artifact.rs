//! The keys of an artifact.

use manifest_core::keys::Type::{self, Integer, List, OneOf, Pattern, Usually};
use manifest_core::keys::{INTEGER, Key, TEXT, Table};

pub(super) const NOT_BLANK: Type = Pattern(r"\S");
pub(super) const NAME_PART: Type = Pattern(r"^[^/\\]+$");
pub(super) const WEB_ADDRESS: Type = Pattern("^[Hh][Tt][Tt][Pp][Ss]?://");
pub(super) const DIGEST: Type = Pattern("^[0-9A-Fa-f]{64}$");

const TRIPLES: &[&str] = &[
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "aarch64-pc-windows-msvc",
];

const TARGET: Key = Key::required(
    "target",
    Usually(TRIPLES, &Pattern("^[A-Za-z0-9._-]+$")),
    "A Rust target triple.",
);
const ASSET: Key = Key::optional(
    "asset",
    NOT_BLANK,
    "The file name that the release bot looks for; it may hold `{version}`.",
);
const URL: Key = Key::optional("url", WEB_ADDRESS, "Where to download it.");
const SHA256: Key = Key::optional("sha256", DIGEST, "The digest of the download.");
const SIZE: Key = Key::optional("size", INTEGER, "The size of the download in bytes.");
const SIGNATURE: Key = Key::optional(
    "signature",
    TEXT,
    "A reference to a signature of the download. The client does not use it.",
);
const STRIP: Key = Key::optional(
    "strip_components",
    Integer(0, u32::MAX as i64),
    "How many leading parts to drop from each member's path.",
);
const ARTIFACT_ROOT: Key = Key::optional(
    "artifact_root",
    TEXT,
    "A path that must be in the archive. It does not move the start of other paths.",
);
static BINARIES: Key =
    Key::optional("binaries", List(&Type::Table(&BINARY)), "The commands to expose.");
static COMPLETIONS: Key =
    Key::optional("completions", List(&Type::Table(&COMPLETION)), "Shell completions.");
static GUI_APPS: Key =
    Key::optional("gui_apps", List(&Type::Table(&GUI_APP)), "Desktop applications.");

const ARCHIVE: Key = archive(&[
    "zip", "tar.gz", "tgz", "tar.zst", "tzst", "bin", "appimage", "dmg", "pkg", "exe", "msi",
    "msix", "appx",
]);
const SPLIT_ARCHIVE: Key = archive(&[
    "zip", "tar.gz", "tgz", "tar.zst", "tzst", "tar.xz", "txz", "gz", "bin", "appimage", "dmg",
    "pkg", "exe", "msi", "msix", "appx",
]);

/// The client also takes a kind in capitals, or with space around it.
const fn archive(kinds: &'static [&'static str]) -> Key {
    let about = "The kind of download, where the URL does not tell.";
    Key::optional("archive", Usually(kinds, &Pattern(r"[A-Z\s]")), about)
}

pub(crate) static ARTIFACT: Table = Table::open(&[
    TARGET,
    URL.demanded(),
    SHA256.demanded(),
    SIZE,
    SIGNATURE,
    ARCHIVE,
    STRIP,
    ARTIFACT_ROOT,
    BINARIES.usual(),
    COMPLETIONS,
    GUI_APPS,
]);

pub(super) static TEMPLATE_ARTIFACT: Table = Table::open(&[
    TARGET,
    ASSET,
    URL,
    SHA256,
    SIZE,
    SIGNATURE,
    SPLIT_ARCHIVE,
    STRIP,
    ARTIFACT_ROOT,
    BINARIES,
    COMPLETIONS,
    GUI_APPS,
]);

pub(super) static RELEASE_ARTIFACT: Table = Table::open(&[
    TARGET,
    ASSET,
    URL.demanded(),
    SHA256.demanded(),
    SIZE,
    SIGNATURE,
    SPLIT_ARCHIVE,
    STRIP,
    ARTIFACT_ROOT,
    BINARIES,
    COMPLETIONS,
    GUI_APPS,
]);

static BINARY: Table = Table::open(&[
    Key::required("name", NAME_PART, "What the user types."),
    Key::required("path", NOT_BLANK, "The program's path, after `strip_components`."),
]);

static COMPLETION: Table = Table::open(&[
    Key::required("shell", OneOf(&["bash", "zsh", "fish", "powershell"]), "The shell."),
    Key::required("path", NOT_BLANK, "The script's path, after `strip_components`."),
]);

static GUI_APP: Table = Table::open(&[
    Key::required("app_id", NOT_BLANK, "A stable identifier."),
    Key::required("display_name", NOT_BLANK, "The name in the launcher."),
    Key::required("exec", NOT_BLANK, "The file or bundle to start, after `strip_components`."),
    Key::optional("icon", TEXT, "The icon among the installed files."),
    Key::optional("categories", List(&TEXT), "Where the launcher lists it."),
    Key::optional(
        "file_associations",
        List(&Type::Table(&ASSOCIATION)),
        "The kinds of file that it opens.",
    ),
    Key::optional("protocols", List(&Type::Table(&PROTOCOL)), "The URL schemes that it handles."),
]);

static ASSOCIATION: Table = Table::open(&[
    Key::required("mime_type", NOT_BLANK, "A MIME type."),
    Key::optional(
        "extensions",
        List(&Pattern(r"^\s*\.?[A-Za-z0-9_-]+\s*$")),
        "Extensions, with or without the dot.",
    ),
]);

static PROTOCOL: Table = Table::open(&[Key::required(
    "scheme",
    Pattern(r"^\s*[A-Za-z][A-Za-z0-9+.-]*\s*$"),
    "What stands before `://`.",
)]);
