//! Keys that set each match off, for a user who would rather click than type.

use std::path::Path;

use manifest_core::editing::{Part, Sketch};
use manifest_core::tree::Syntax;
use manifest_core::{Location, Source};

use super::loading::Engine;
use crate::editing;
use crate::matcher::Trigger;

/// What to type for one trigger or regex.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The trigger, with a separator if it waits for one; or some text that the regex finds.
    pub keys: String,
    /// Where the trigger or regex is written.
    pub location: Location,
}

impl Engine {
    /// One for each trigger and regex of the match file at `path`, even if Espanso cannot load that.
    ///
    /// ```
    /// use manifest_espanso::engine::Engine;
    ///
    /// let engine = Engine::from_text("matches: [{trigger: teh, replace: the, word: true}]");
    /// assert_eq!(engine.samples("base.yml".as_ref())[0].keys, "teh ");
    /// ```
    pub fn samples(&self, path: &Path) -> Vec<Sample> {
        let Some(member) = self.all_members().find(|member| member.path == path) else {
            return Vec::new();
        };
        let Some(file) = member.loaded() else {
            return member.source().map(as_sketched).unwrap_or_default();
        };
        let separator = self.configs.defaults().tuning().separators.usual();
        let sample = |trigger: Trigger<'_>| {
            let mut keys = trigger.text.value.clone();
            if let Some(pattern) = &trigger.owner.pattern {
                // An example takes no notice of `\b` or `$`, so the regex may not find it.
                let mut examples = pattern.anatomy.as_ref()?.examples.as_ref()?.iter();
                keys.clone_from(examples.find(|example| pattern.find(example).is_some())?);
            } else if trigger.demands.right_word {
                keys.extend(separator);
            }
            Some(Sample { keys, location: trigger.location() })
        };
        let triggers = file.content.matches.iter().flat_map(|it| Trigger::all_of(&file.source, it));
        triggers.filter_map(sample).filter(|sample| !sample.keys.is_empty()).collect()
    }
}

/// The triggers of a file that does not parse.
fn as_sketched(source: &Source) -> Vec<Sample> {
    let sketch = Sketch::new(source.text(), Syntax::Yaml);
    let sample = |trigger: Part<'_>| {
        let keys = trigger.text().lines().next()?.to_owned();
        Some(Sample { keys, location: source.at(trigger.span()) })
    };
    sketch.root().items_of("matches").flat_map(editing::triggers).filter_map(sample).collect()
}
