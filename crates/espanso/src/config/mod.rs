//! The files in a user's `config` folder.

pub(crate) mod options;
pub(crate) mod roles;
mod strays;
mod types;
mod values;

use manifest_core::tree::{Field, Fields, Node, Reader, Shape};
use manifest_core::{Report, Source, Spanned};

pub use self::options::Config;
pub use self::types::KeyboardLayout;
pub(crate) use self::values::RULES;
use crate::read::{ENCODING, keys, shape_of};
use crate::yaml::{self, Audience, scalar};

static SHAPE: Shape = shape_of(&[&options::DOCUMENT]);

/// Reads a config. Each error says what becomes of it, which depends on whether it `is_default`.
pub(crate) fn read(source: &Source, is_default: bool, report: &mut Report) -> Option<Config> {
    let consequence = if is_default { "Espanso does not start" } else { "Espanso skips this file" };
    report.state_consequence(source.path(), consequence);
    if !source.encoding().is_utf8() {
        report.wrong_encoding(&ENCODING, source);
    }
    yaml::read(&mut Reader::new(source, &SHAPE, report), Audience::OnlyEspanso, content)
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
    /// The trigger that opens the search bar, if one is meant to.
    pub(crate) fn search_bar_trigger(&self) -> Option<&Spanned<String>> {
        self.search_trigger.as_ref().filter(|it| !values::means_off(it) && !it.trim().is_empty())
    }
}
