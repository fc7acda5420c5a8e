//! Every option of a config file, declared once for the model, the schema and the reader.

use manifest_core::keys::Type::{self, Nullable, Usually};
use manifest_core::keys::{ANY, Document, INTEGER, Key, Table};
use manifest_core::tree::Fields;
use manifest_core::{Span, Spanned};
use serde::Serialize;

use super::types::{KeyboardLayout, LAYOUT, count, filter, layout, texts, whole_number};
use crate::keys::{SWITCH, TEXT, TEXTS};
use crate::read::values::{boolean, optional, string};

pub(crate) static DOCUMENT: Document =
    Document::maybe_empty("espanso-config", "Espanso config file", &OPTIONS);

pub(super) const SYSTEMS: &[&str] = &["linux", "macos", "windows"];
pub(super) const BACKENDS: &[&str] = &["auto", "clipboard", "inject"];
pub(super) const TOGGLE_KEYS: &[&str] = &[
    "off",
    "ctrl",
    "alt",
    "shift",
    "meta",
    "cmd",
    "left_ctrl",
    "left_alt",
    "left_shift",
    "left_meta",
    "left_cmd",
    "right_ctrl",
    "right_alt",
    "right_shift",
    "right_meta",
    "right_cmd",
];

const COUNT: Type = Nullable(&INTEGER);
const NUMBER: Type = Nullable(&Type::Integer(i64::MIN, i64::MAX));

/// Keys that are known, but whose values are not judged.
const UNJUDGED: [Key; 3] = [
    Key::optional("$schema", ANY, "A JSON Schema, for editors."),
    Key::optional("stats", ANY, "Settings for statistics, since Espanso 2.4."),
    Key::optional(
        "undo_backspace_presses",
        ANY,
        "How many presses of Backspace take an expansion back.",
    ),
];

/// Each row is `name: Model = reader, SchemaType;`, and its comment is also the schema's text.
macro_rules! options {
    ($(#[doc = $about:literal] $name:ident: $model:ty = $read:expr, $schema:expr;)+) => {
        /// The content of a file in `config`. An option is `None` if it is not set, or was reported
        /// as wrong.
        #[derive(Clone, Debug, Default, Serialize)]
        #[non_exhaustive]
        pub struct Config {
            $(
                #[doc = $about]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$model>,
            )+
            /// Each option that has a value, even a wrong one, with the span of its key.
            #[serde(skip)]
            pub(crate) written: Vec<(&'static str, Span)>,
        }

        pub(crate) static OPTIONS: Table = Table::open(&[
            $(Key::optional(stringify!($name), $schema, $about.trim_ascii_start()),)+
            UNJUDGED[0], UNJUDGED[1], UNJUDGED[2],
        ]);

        impl Config {
            pub(super) fn read(fields: &mut Fields<'_, '_, '_>) -> Self {
                UNJUDGED.iter().for_each(|key| _ = fields.get(key.name));
                let mut written = Vec::new();
                Self {
                    $($name: optional(fields, stringify!($name), |field, reader| {
                        written.push((stringify!($name), field.key_span()));
                        $read(field, reader)
                    }),)+
                    written,
                }
            }
        }
    };
}

options! {
    /// A name for this config, for logs.
    label: Spanned<String> = string, TEXT;
    /// A regular expression that the window's title must match.
    filter_title: Spanned<String> = filter, TEXT;
    /// A regular expression that the window's class must match.
    filter_class: Spanned<String> = filter, TEXT;
    /// A regular expression that the program's path must match.
    filter_exec: Spanned<String> = filter, TEXT;
    /// The system on which this config applies.
    filter_os: Spanned<String> = string, Usually(SYSTEMS, &TEXT);
    /// Whether Espanso expands anything.
    enable: bool = boolean, SWITCH;
    /// How text is inserted.
    backend: Spanned<String> = string, Usually(BACKENDS, &TEXT);
    /// Patterns of more match files, from the `config` folder.
    includes: Vec<Spanned<String>> = texts, TEXTS;
    /// More patterns like those of `includes`.
    extra_includes: Vec<Spanned<String>> = texts, TEXTS;
    /// Patterns of match files to leave out, from the `config` folder.
    excludes: Vec<Spanned<String>> = texts, TEXTS;
    /// More patterns like those of `excludes`.
    extra_excludes: Vec<Spanned<String>> = texts, TEXTS;
    /// Load the files below `match` whose names do not start with `_`.
    use_standard_includes: bool = boolean, SWITCH;
    /// The key whose double press turns Espanso off and on.
    toggle_key: Spanned<String> = string, Usually(TOGGLE_KEYS, &TEXT);
    /// A trigger that opens the search bar, or `off`.
    search_trigger: Spanned<String> = string, TEXT;
    /// Keys that open the search bar, such as `ALT+SPACE`, or `off`.
    search_shortcut: Spanned<String> = string, TEXT;
    /// The keys that paste, such as `CTRL+SHIFT+V`.
    paste_shortcut: Spanned<String> = string, TEXT;
    /// The characters that end a word, in place of the standard ones.
    word_separators: Vec<Spanned<String>> = texts, TEXTS;
    /// The keyboard layout, for Wayland.
    keyboard_layout: KeyboardLayout = layout, Nullable(&Type::Table(&LAYOUT));
    /// Use Espanso's own settings for programs that are known to need them.
    apply_patch: bool = boolean, SWITCH;
    /// Put the clipboard back after pasting.
    preserve_clipboard: bool = boolean, SWITCH;
    /// Let Backspace take an expansion back.
    undo_backspace: bool = boolean, SWITCH;
    /// On Windows, type characters by their Alt codes.
    emulate_alt_codes: bool = boolean, SWITCH;
    /// On X11, type in the slower way that more programs take.
    disable_x11_fast_inject: bool = boolean, SWITCH;
    /// On X11, use `xclip` for the clipboard.
    x11_use_xclip_backend: bool = boolean, SWITCH;
    /// On X11, type as `xdotool` does.
    x11_use_xdotool_backend: bool = boolean, SWITCH;
    /// Load the files again when one changes.
    auto_restart: bool = boolean, SWITCH;
    /// Show an icon in the tray or menu bar.
    show_icon: bool = boolean, SWITCH;
    /// Show notifications.
    show_notifications: bool = boolean, SWITCH;
    /// On macOS, say when Secure Input blocks Espanso.
    secure_input_notification: bool = boolean, SWITCH;
    /// On Windows, ignore key presses that come from no keyboard.
    win32_exclude_orphan_events: bool = boolean, SWITCH;
    /// With `backend: auto`, paste text that has more characters than this.
    clipboard_threshold: u64 = count, COUNT;
    /// Milliseconds between typed characters.
    inject_delay: u64 = count, COUNT;
    /// Milliseconds between other keys, such as Backspace.
    key_delay: u64 = count, COUNT;
    /// Another name for `key_delay`.
    backspace_delay: u64 = count, COUNT;
    /// Milliseconds to wait before pasting.
    pre_paste_delay: u64 = count, COUNT;
    /// Milliseconds between the keys that paste.
    paste_shortcut_event_delay: u64 = count, COUNT;
    /// Milliseconds to wait before putting the clipboard back.
    restore_clipboard_delay: u64 = count, COUNT;
    /// On Wayland, milliseconds to wait after a modifier key.
    evdev_modifier_delay: u64 = count, COUNT;
    /// Milliseconds to wait after a form closes.
    post_form_delay: u64 = count, COUNT;
    /// Milliseconds to wait after the search bar closes.
    post_search_delay: u64 = count, COUNT;
    /// The greatest width of a form, in pixels.
    max_form_width: u64 = count, COUNT;
    /// The greatest height of a form, in pixels.
    max_form_height: u64 = count, COUNT;
    /// How many mistyped characters of a trigger Backspace can correct.
    backspace_limit: u64 = count, COUNT;
    /// How many typed characters a `regex` can see.
    max_regex_buffer_size: u64 = count, COUNT;
    /// On Windows, milliseconds between looks at the keyboard layout.
    win32_keyboard_layout_cache_interval: i64 = whole_number, NUMBER;
}

impl Config {
    /// Where the option `name` is set, if it is.
    pub(crate) fn key(&self, name: &str) -> Option<Span> {
        self.written.iter().find(|(own, _)| *own == name).map(|(_, span)| *span)
    }
}
