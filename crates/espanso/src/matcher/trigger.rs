//! One trigger, and the match that it belongs to.

use std::sync::LazyLock;

use manifest_core::words::quote;
use manifest_core::{Location, Source, Span, Spanned};

use crate::Match;

/// The triggers that Espanso listens for by itself.
static BUILT_IN: LazyLock<(Source, [Match; 5])> = LazyLock::new(|| {
    let triggers = ["#log#", "#detect#", "#pdetect#", "#acfg#", "#pacfg#"];
    let listen = |text: &str| Match::listening_for(Span::default().with(text.to_owned()));
    (Source::new("", ""), triggers.map(listen))
});

/// One trigger of one match, or its regex.
#[derive(Clone, Copy)]
pub(crate) struct Trigger<'p> {
    pub(crate) text: &'p Spanned<String>,
    pub(crate) owner: &'p Match,
    pub(crate) source: &'p Source,
    pub(crate) demands: Demands,
}

/// What a trigger asks for, beside its characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Demands {
    pub(crate) left_word: bool,
    pub(crate) right_word: bool,
    pub(crate) any_case: bool,
}

impl<'p> Trigger<'p> {
    /// The triggers of `owner`, or its regex.
    pub(crate) fn all_of(source: &'p Source, owner: &'p Match) -> impl Iterator<Item = Self> {
        let Match { left_word, right_word, propagate_case: any_case, .. } = *owner;
        let demands = Demands { left_word, right_word, any_case };
        let regex = owner.pattern.as_ref().map(|pattern| &pattern.text);
        owner.triggers().iter().chain(regex).map(move |text| Self { text, owner, source, demands })
    }

    /// Those that Espanso listens for by itself.
    pub(crate) fn built_in() -> impl Iterator<Item = Self> {
        let (source, owners) = &*BUILT_IN;
        owners.iter().flat_map(move |owner| Self::all_of(source, owner))
    }

    pub(crate) fn is_built_in(&self) -> bool {
        std::ptr::eq(self.source, &BUILT_IN.0)
    }

    pub(crate) fn is_regex(&self) -> bool {
        self.owner.pattern.is_some()
    }

    pub(crate) fn is_of(&self, owner: &Match) -> bool {
        std::ptr::eq(self.owner, owner)
    }

    /// Where it is written. All the aliases of one trigger have the same place.
    pub(crate) fn place(&self) -> (*const Source, Span) {
        (self.source, self.text.span)
    }

    pub(crate) fn location(&self) -> Location {
        self.source.at(self.text.span)
    }

    /// What a message calls it.
    pub(crate) fn name(&self) -> String {
        let quoted = quote(&**self.text);
        if self.is_regex() {
            format!("the regex {quoted}")
        } else if self.is_built_in() {
            format!("Espanso's own {quoted}")
        } else {
            quoted
        }
    }
}
