//! The files in a user's `config` folder.

pub(crate) mod options;
pub(crate) mod roles;
mod strays;
mod types;
mod values;

use manifest_core::tree::{Field, Fields, Node, Reader, Shape};
use manifest_core::{Diagnostic, Report, Rule, Source, Spanned};

pub use self::options::Config;
pub use self::types::KeyboardLayout;
pub(crate) use self::values::RULES;
use crate::matcher::{Separators, Tuning};
use crate::read::{ENCODING, WRONG_TYPE, keys, regex, shape_of};
use crate::yaml::{self, Audience, scalar};

static SHAPE: Shape = shape_of(&[&options::DOCUMENT]);

/// A finding of one of these rules makes Espanso 2.4 refuse a config.
static FATAL: &[&Rule] = &[
    &yaml::SYNTAX,
    &ENCODING,
    &WRONG_TYPE,
    &keys::DUPLICATE_KEY,
    &regex::INVALID_REGEX,
    &regex::NEWER_REGEX,
    &regex::REGEX_TOO_BIG,
];

/// Whether `found` makes Espanso refuse its config. A key that it ignores may be repeated.
pub(crate) fn is_fatal(found: &Diagnostic) -> bool {
    FATAL.contains(&found.rule) && found.severity <= found.rule.severity
}

/// Reads a config. Each error says what becomes of it, which depends on whether it `is_default`.
pub(crate) fn read(
    source: &Source,
    is_default: bool,
    audience: Audience,
    report: &mut Report,
) -> Option<Config> {
    let consequence = if is_default { "Espanso does not start" } else { "Espanso skips this file" };
    report.state_consequence(source.path(), FATAL, consequence);
    if !source.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, source);
    }
    yaml::read(&mut Reader::new(source, &SHAPE, report), audience, content)
}

/// The values that Espanso reads, whatever their author meant.
pub(crate) fn as_written(source: &Source) -> Option<Config> {
    yaml::read(&mut Reader::new(source, &SHAPE, &mut Report::default()), Audience::Program, content)
}

fn content(root: &Node<'_>, reader: &mut Reader<'_>) -> Option<Config> {
    if scalar::plain(root) == Some("") {
        return Some(Config::default());
    }
    if root.as_table().is_none() {
        reader
            .wrong_type(Field::root(root), "a mapping")
            .hint("write one `option: value` on each line");
        return None;
    }
    let mut fields = Fields::new(Field::root(root), reader)?;
    let config = Config::read(&mut fields);
    for stray in keys::finish(fields, &options::OPTIONS, root, keys::Strays::None)
        .iter()
        .filter(|it| it.field.name != "<<")
    {
        strays::report(stray, reader);
    }
    values::check(&config, reader);
    Some(config)
}

impl Config {
    /// What it says about matching, if it is the default config.
    pub(crate) fn tuning(&self) -> Tuning {
        let mut tuning = Tuning::default();
        if let Some(chosen) = &self.word_separators {
            tuning.separators = Separators::new(chosen.iter().filter_map(|it| it.parse().ok()));
        }
        if let Some(size) = self.max_regex_buffer_size {
            tuning.regex_window = usize::try_from(size).unwrap_or(usize::MAX);
        }
        tuning
    }

    /// Its filters, each from itself or else from `default`, in the order of [`roles::FILTERS`].
    pub(crate) fn filters<'c>(&'c self, default: &'c Self) -> [Option<&'c Spanned<String>>; 4] {
        let all =
            |it: &'c Self| [&it.filter_title, &it.filter_class, &it.filter_exec, &it.filter_os];
        let (own, inherited) = (all(self), all(default));
        std::array::from_fn(|index| own[index].as_ref().or(inherited[index].as_ref()))
    }

    /// The trigger that opens the search bar, if one is meant to.
    pub(crate) fn search_bar_trigger(&self) -> Option<&Spanned<String>> {
        self.search_trigger.as_ref().filter(|it| !values::means_off(it) && !it.trim().is_empty())
    }
}
