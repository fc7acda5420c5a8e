//! The keys for builds from source, services, integrations and shell start-up.

use manifest_core::keys::Type::{self, FilledList, List, Narrowed, OneOf, Pattern, Usually};
use manifest_core::keys::{BOOLEAN, Key, TEXT, Table};

use super::artifact::{DIGEST, NOT_BLANK};

const TOKEN: Type = Pattern("^[a-z0-9][a-z0-9._+-]{0,63}$");
const ARGUMENTS: Type = FilledList(&Pattern(r"^[^\s/\\]+$"));

/// In the split layout a release and its template may each give a part.
pub(super) const PARTIAL_SOURCE_BUILD: Key = source_build(Type::Table(&BUILD));
pub(super) static SOURCE_BUILD: Key = source_build(Narrowed(
    &Type::Table(&BUILD),
    r#"{"required": ["archive_sha256", "build_system", "build_commands", "install_commands"]}"#,
));
pub(super) static SERVICES: Key =
    Key::optional("services", List(&Type::Table(&SERVICE)), "The services that it runs.");
pub(super) static INTEGRATIONS: Key = Key::optional(
    "integrations",
    List(&Type::Table(&INTEGRATION)),
    "How it plugs into other programs.",
);
pub(super) static SHELL_INIT: Key = Key::optional(
    "shell_init",
    List(&Type::Table(&START_UP)),
    "Commands whose output a shell runs when it starts.",
);

const fn source_build(value: Type) -> Key {
    Key::optional("source_build", value, "How to build it where no artifact fits.")
}

static BUILD: Table = Table::closed(&[
    Key::optional("url", TEXT, "A ZIP or tar archive of the sources."),
    Key::optional("source_url", TEXT, "Another name for `url`."),
    Key::optional("archive_sha256", DIGEST, "The digest of that archive."),
    Key::optional("build_system", NOT_BLANK, "The name of the build system."),
    Key::optional(
        "build_commands",
        FilledList(&NOT_BLANK),
        "The words of the command that builds.",
    ),
    Key::optional(
        "install_commands",
        FilledList(&NOT_BLANK),
        "The words of the command that installs.",
    ),
]);

static SERVICE: Table = Table::closed(&[
    Key::required("name", TOKEN, "Its name in Crosspack."),
    Key::optional(
        "native_id",
        Pattern("^[a-z0-9][a-z0-9._+@-]{0,63}$"),
        "Its name in the system's service manager.",
    ),
]);

static INTEGRATION: Table = Table::open(&[
    Key::required(
        "kind",
        Usually(&["docker_cli_plugin", "path_plugin", "man_page", "service"], &TEXT),
        "What it plugs into.",
    ),
    Key::optional("name", TEXT, "Its name."),
    Key::optional("host", TEXT, "The program that a `path_plugin` is for."),
    Key::optional("section", TEXT, "The section of a `man_page`, from `1` to `9`."),
    Key::optional(
        "platforms",
        List(&OneOf(&["linux", "macos", "windows"])),
        "The systems that a `man_page` is for.",
    ),
    Key::optional("source", TEXT, "Its file among the installed ones."),
    Key::optional("linux_systemd_user", TEXT, "The systemd user unit of a `service`."),
    Key::optional("macos_launch_agent", TEXT, "The launch agent of a `service`."),
    Key::optional("windows_service", TEXT, "The Windows definition of a `service`."),
    Key::optional("enable", BOOLEAN, "Whether installing a `service` starts it."),
]);

static START_UP: Table = Table::closed(&[
    Key::required("name", TOKEN, "Its name."),
    Key::required("binary", TOKEN, "The name of a binary of every artifact."),
    Key::required("strategy", OneOf(&["eval_stdout"]), "What the shell does with the output."),
    Key::optional("bash", ARGUMENTS, "The binary's arguments for bash."),
    Key::optional("zsh", ARGUMENTS, "The binary's arguments for zsh."),
    Key::optional("fish", ARGUMENTS, "The binary's arguments for fish."),
    Key::optional("powershell", ARGUMENTS, "The binary's arguments for PowerShell."),
])
.such_that(
    r#"{"anyOf": [
        {"required": ["bash"]}, {"required": ["zsh"]}, {"required": ["fish"]}, {"required": ["powershell"]}
    ]}"#,
);
