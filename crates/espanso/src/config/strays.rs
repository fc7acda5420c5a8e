//! Keys that a config does not have.

use manifest_core::tree::{Reader, Stray};
use manifest_core::words::quote;

use crate::read::keys::UNKNOWN_KEY;

/// Options of Espanso 0.x that have a successor.
const RENAMED: [(&str, &str); 5] = [
    ("enable_active", "write `enable`"),
    ("disabled", "write `enable`, with the opposite value"),
    ("fast_inject", "write `disable_x11_fast_inject`, with the opposite value"),
    ("exclude_default_entries", "write `use_standard_includes`, with the opposite value"),
    ("name", "write `label`"),
];

const DROPPED: [&str; 10] = [
    "parent",
    "enable_passive",
    "toggle_interval",
    "log_level",
    "conflict_check",
    "use_system_agent",
    "config_caching_interval",
    "post_inject_delay",
    "modulo_path",
    "wait_for_modifiers_release",
];

pub(super) fn report(stray: &Stray<'_>, reader: &mut Reader<'_>) {
    let (name, key) = (stray.field.name, quote(stray.field.name));
    let is_dropped = DROPPED.contains(&name)
        || name.starts_with("passive_")
        || name.starts_with("secure_input_watcher_")
        || name.ends_with("ipc_server_port");
    let successor = RENAMED.iter().find(|(old, _)| *old == name).map(|(_, advice)| *advice);
    let (message, advice) = if ["matches", "global_vars", "imports"].contains(&name) {
        let advice = "move it to a file in `match`; to use that in one program only, start its name with `_` and list it under `extra_includes`";
        (format!("Espanso ignores {key} in a config file"), Some(advice))
    } else if is_dropped || successor.is_some() {
        (
            format!("{key} is an option of Espanso 0.x, and now does nothing"),
            successor.or(Some("remove it")),
        )
    } else {
        (format!("Espanso knows no option {key}, so it does nothing"), None)
    };
    stray.report(&UNKNOWN_KEY, message, advice, reader);
}
