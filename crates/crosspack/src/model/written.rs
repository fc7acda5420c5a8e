//! Which keys a table writes itself.

use manifest_core::tree::Node;

/// Which keys of a table were written, rightly or wrongly. A wrong value still hides the
/// template's, and is not reported again as absent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written(pub(super) u32);

impl Written {
    pub(crate) fn of(table: &Node<'_>) -> Self {
        let entries = table.as_table().unwrap_or_default().iter();
        Self(entries.fold(0, |bits, entry| bits | Self::bit(entry.name())))
    }

    pub(crate) fn has(self, key: &str) -> bool {
        debug_assert_ne!(Self::bit(key), 0, "`{key}` is not tracked");
        self.0 & Self::bit(key) != 0
    }

    pub(crate) fn with(self, key: &str) -> Self {
        Self(self.0 | Self::bit(key))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn bit(key: &str) -> u32 {
        1 << match key {
            "description" => 0,
            "license" => 1,
            "homepage" => 2,
            "provides" => 3,
            "source_build" => 4,
            "services" => 5,
            "integrations" => 6,
            "shell_init" => 7,
            "url" | "source_url" => 8,
            "size" => 9,
            "signature" => 10,
            "archive" => 11,
            "strip_components" => 12,
            "artifact_root" => 13,
            "binaries" => 14,
            "completions" => 15,
            "gui_apps" => 16,
            "asset" => 17,
            "archive_sha256" => 18,
            "build_system" => 19,
            "build_commands" => 20,
            "install_commands" => 21,
            _ => return 0,
        }
    }
}
