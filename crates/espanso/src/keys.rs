//! The keys of `_manifest.yml` and of match files.

use manifest_core::keys::Type::{self, List, Map, Narrowed, Nullable, Scalar, Usually};
use manifest_core::keys::{ANY, BOOLEAN, Document, Key, Referent, Table};

pub(crate) static MANIFEST: Document =
    Document::new("espanso", "Espanso package manifest (_manifest.yml)", &PACKAGE);
pub(crate) static MATCHES: Document =
    Document::maybe_empty("espanso-matches", "Espanso match file", &MATCH_FILE);

// Espanso takes a key without a value as absent.
pub(crate) const TEXT: Type = Nullable(&Scalar);
pub(crate) const TEXTS: Type = Nullable(&List(&TEXT));
pub(crate) const SWITCH: Type = Nullable(&BOOLEAN);

/// The keys that set a match off, and those that say what it inserts. Espanso uses the first of each.
pub(crate) const CAUSES: [&str; 3] = ["trigger", "triggers", "regex"];
pub(crate) const EFFECTS: [&str; 5] = ["replace", "markdown", "html", "form", "image_path"];

pub(crate) static PACKAGE: Table = Table::open(&[
    Key::required(
        "name",
        Narrowed(&Scalar, r#"{"pattern": "^[a-z0-9-]+$"}"#),
        "The name that users install. It must equal the package's folder.",
    ),
    Key::required("title", TEXT, "The name shown to people."),
    Key::required("description", TEXT, "What the package is for."),
    Key::required("version", Scalar, "MAJOR.MINOR.PATCH."),
    Key::required("author", TEXT, "Who made it."),
    Key::optional("homepage", ANY, "The package's web site, as an http(s) URL."),
    Key::optional("tags", ANY, "A list of words to find it by on the hub."),
]);

pub(crate) static MATCH_FILE: Table = Table::open(&[
    Key::optional("imports", TEXTS, "Other files to load, relative to this one.")
        .naming(Referent::File(&[".yml", ".yaml"])),
    Key::optional(
        "global_vars",
        Nullable(&List(&Type::Table(&VARIABLE))),
        "Variables that every match can use.",
    ),
    Key::optional("matches", Nullable(&List(&Type::Table(&MATCH))), "The snippets.").usual(),
])
.mistaken_as(&[("snippets", "matches"), ("expansions", "matches"), ("espanso", "matches")]);

pub(crate) static MATCH: Table = Table::open(&[
    Key::optional("trigger", TEXT, "The text that sets the match off."),
    Key::optional("triggers", TEXTS, "Several texts, any of which sets it off."),
    Key::optional(
        "regex",
        TEXT,
        "A regular expression that sets it off. Named groups, `(?P<name>…)`, act as variables.",
    ),
    Key::optional("replace", TEXT, "Plain text to insert. `{{name}}` refers to a variable."),
    Key::optional("markdown", TEXT, "Rich text to insert, in Markdown."),
    Key::optional("html", TEXT, "Rich text to insert, in HTML."),
    Key::optional("form", TEXT, "Text with `[[controls]]` that the user fills in."),
    Key::optional("image_path", TEXT, "An image to insert."),
    Key::optional("word", SWITCH, "Fire only for a whole word."),
    Key::optional("left_word", SWITCH, "Fire only at the start of a word."),
    Key::optional("right_word", SWITCH, "Fire only at the end of a word."),
    Key::optional(
        "propagate_case",
        SWITCH,
        "Accept any letter case, and give the output the same.",
    ),
    Key::optional("force_clipboard", SWITCH, "Paste the output instead of typing it."),
    Key::optional("paragraph", SWITCH, "Keep the paragraph around Markdown."),
    Key::optional("label", TEXT, "The match's name in the search bar."),
    Key::optional("search_terms", TEXTS, "More words to find it by."),
    Key::optional(
        "vars",
        Nullable(&List(&Type::Table(&VARIABLE))),
        "Variables, evaluated in order.",
    ),
    Key::optional("form_fields", FIELDS, "Settings for each control of the form."),
    Key::optional(
        "uppercase_style",
        Usually(&["uppercase", "capitalize", "capitalize_words"], &TEXT),
        "How `propagate_case` treats a capital first letter.",
    ),
    Key::optional(
        "force_mode",
        Usually(&["clipboard", "keys"], &TEXT),
        "How the output is inserted.",
    ),
    Key::optional("comment", ANY, "A remark of your own. Espanso does not read it."),
    Key::optional("anchor", ANY, "A place for YAML anchors. Espanso does not read it."),
])
.such_that(
    r#"{"anyOf": [
        {"required": ["replace"]}, {"required": ["markdown"]}, {"required": ["html"]},
        {"required": ["form"]}, {"required": ["image_path"]}
    ]}"#,
)
// With a label and no trigger, a match is found in the search bar.
.needing(&[&["trigger", "triggers", "regex", "label"], &EFFECTS])
.preferring(&[&CAUSES, &EFFECTS])
.with_templates(&[
    ("match", "trigger: \"«:name»\"\nreplace: \"«Text»\""),
    ("match of several lines", "trigger: \"«:name»\"\nreplace: |-\n  «Text»"),
    ("match for a whole word", "trigger: \"«teh»\"\nreplace: \"«the»\"\nword: true"),
    ("match with a form", "trigger: \"«:name»\"\nform: \"«Dear [[name]],»\""),
    (
        "match with the date",
        "trigger: \"«:today»\"\nreplace: \"{{today}}\"\nvars:\n  - name: today\n    type: date\n    \
         params:\n      format: \"«%Y-%m-%d»\"",
    ),
])
.mistaken_as(&[
    ("replacement", "replace"),
    ("expansion", "replace"),
    ("text", "replace"),
    ("abbreviation", "trigger"),
    ("keyword", "trigger"),
    ("shortcut", "trigger"),
    ("image", "image_path"),
    ("variables", "vars"),
    ("name", "label"),
]);

const VARIABLE_TYPES: &[&str] = &[
    "choice",
    "clipboard",
    "date",
    "dummy",
    "echo",
    "form",
    "global",
    "match",
    "random",
    "script",
    "shell",
];

pub(crate) static VARIABLE: Table = Table::open(&[
    Key::required("name", Scalar, "The name that `{{name}}` refers to."),
    Key::required("type", Usually(VARIABLE_TYPES, &TEXT), "Where the value comes from."),
    Key::optional("params", Nullable(&Type::Table(&PARAMS)), "The parameters of the type."),
    Key::optional("inject_vars", SWITCH, "Fill in references inside `params`. On by default."),
    Key::optional("depends_on", TEXTS, "Variables to evaluate first."),
])
.with_templates(&[
    ("text variable", "name: «name»\ntype: echo\nparams:\n  echo: \"«Text»\""),
    ("date variable", "name: «today»\ntype: date\nparams:\n  format: \"«%Y-%m-%d»\""),
    ("clipboard variable", "name: «clipboard»\ntype: clipboard"),
    ("choice variable", "name: «answer»\ntype: choice\nparams:\n  values: [\"«Yes»\", \"«No»\"]"),
    ("random variable", "name: «hello»\ntype: random\nparams:\n  choices: [\"«Hi»\", \"«Hey»\"]"),
    ("shell variable", "name: «output»\ntype: shell\nparams:\n  cmd: \"«hostname»\""),
    ("form variable", "name: «form»\ntype: form\nparams:\n  layout: \"«Dear [[name]],»\""),
])
.mistaken_as(&[("parameters", "params")]);

pub(crate) const SHELLS: &[&str] =
    &["bash", "cmd", "fish", "nu", "powershell", "pwsh", "sh", "wsl", "wsl2", "zsh"];

pub(crate) static PARAMS: Table = Table::open(&[
    Key::optional("echo", ANY, "For `echo`: the text."),
    Key::optional("format", ANY, "For `date`: a strftime format."),
    Key::optional("offset", ANY, "For `date`: seconds to add."),
    Key::optional("locale", ANY, "For `date`: a locale such as `en-US`."),
    Key::optional("tz", ANY, "For `date`: a time zone."),
    Key::optional("choices", ANY, "For `random`: a list of texts."),
    Key::optional("values", ANY, "For `choice`: the options."),
    Key::optional("cmd", ANY, "For `shell`: the command."),
    Key::optional("shell", Usually(SHELLS, &ANY), "For `shell`: which shell runs the command."),
    Key::optional("args", ANY, "For `script`: the program and its arguments."),
    Key::optional("trim", ANY, "For `shell` and `script`: trim the output."),
    Key::optional("layout", ANY, "For `form`: text with `[[controls]]`."),
    Key::optional("fields", Type::Either(&[FIELDS, ANY]), "For `form`: settings for each control."),
    Key::optional("trigger", ANY, "For `match`: the trigger of another match."),
])
.by_type(is_parameter_of)
.mistaken_as(&[("command", "cmd"), ("options", "values")]);

/// What a type of variable cannot do without.
#[derive(Clone, Copy)]
pub(crate) enum Needs {
    Nothing,
    Text(&'static str),
    /// A list with at least one string.
    Strings(&'static str),
    /// Text, or a list of strings and of mappings with `id` and `label`.
    Options(&'static str),
}

impl Needs {
    pub(crate) fn key(self) -> Option<&'static str> {
        match self {
            Self::Nothing => None,
            Self::Text(key) | Self::Strings(key) | Self::Options(key) => Some(key),
        }
    }
}

/// Each type, its required parameter, and its optional ones.
pub(crate) const TYPES: [(&str, Needs, &[&str]); 11] = [
    ("choice", Needs::Options("values"), &[]),
    ("clipboard", Needs::Nothing, &[]),
    ("date", Needs::Nothing, &["format", "offset", "locale", "tz"]),
    ("dummy", Needs::Text("echo"), &[]),
    ("echo", Needs::Text("echo"), &[]),
    ("form", Needs::Text("layout"), &["fields"]),
    ("global", Needs::Nothing, &[]),
    ("match", Needs::Text("trigger"), &[]),
    ("random", Needs::Strings("choices"), &[]),
    ("script", Needs::Strings("args"), &["trim", "debug", "ignore_error"]),
    ("shell", Needs::Text("cmd"), &["shell", "trim", "debug", "macos_override_path"]),
];

/// Whether a variable of type `kind` has a parameter called `name`.
pub(crate) fn is_parameter_of(kind: &str, name: &str) -> bool {
    let own = TYPES.iter().find(|(own, ..)| *own == kind);
    own.is_some_and(|(_, needs, optional)| needs.key() == Some(name) || optional.contains(&name))
}

// Espanso passes over a field that is no mapping.
const FIELDS: Type = Nullable(&Map(&Type::Either(&[Type::Table(&FIELD), ANY])));

pub(crate) const FIELD_TYPES: &[&str] = &["text", "choice", "list"];

pub(crate) static FIELD: Table = Table::open(&[
    Key::optional("type", Usually(FIELD_TYPES, &ANY), "The kind of control. By default, `text`."),
    Key::optional("values", ANY, "For `choice` and `list`: the options."),
    Key::optional("default", ANY, "What the control holds at first."),
    Key::optional("multiline", ANY, "For `text`: a box of several lines."),
    Key::optional("trim_string_values", ANY, "Trim each line, if `values` is one text."),
    Key::optional("separator", ANY, "For `list`: what joins the chosen items. By default, `, `."),
])
.by_type(|kind, key| match key {
    "multiline" => kind == "text",
    "separator" => kind == "list",
    "values" | "trim_string_values" => kind != "text",
    _ => true,
})
.mistaken_as(&[("options", "values"), ("choices", "values")]);

/// Whether the text of `key` is for people, and so may be a quotation or run over several lines.
pub(crate) fn holds_prose(key: &str) -> bool {
    match key {
        "label" | "echo" | "layout" | "default" | "choices" | "values" | "id" => true,
        "title" | "description" | "author" => true,
        _ => EFFECTS.contains(&key) && key != "image_path",
    }
}
