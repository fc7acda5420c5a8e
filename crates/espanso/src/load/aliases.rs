//! One limit on YAML aliases for all the files of a package, or of a user's folder.
//!
//! An alias such as `*text` repeats what the anchor `&text` marks, so 100 KB can stand for 64 MB.

use std::path::{Path, PathBuf};

use manifest_core::files::name_of;
use manifest_core::words::quote;
use manifest_core::{Report, Source, rules};
use rustc_hash::FxHashSet;

use crate::yaml::Expansion;

/// What the aliases of the files so far have added.
pub(super) struct AliasBudget {
    home: PathBuf,
    spent: Expansion,
}

impl AliasBudget {
    pub(super) fn of(home: &Path) -> Self {
        Self { home: home.to_owned(), spent: Expansion::default() }
    }

    /// Whether `source` is not to be parsed, because earlier files have passed the limit.
    pub(super) fn refuses(&self, source: &Source, report: &mut Report) -> bool {
        let is_refused = !self.spent.is_within_limit() && may_have_aliases(source.text());
        if is_refused {
            self.report(source, report);
        }
        is_refused
    }

    /// Counts what the aliases of `source` add, and says whether its findings stand.
    pub(super) fn pays_for(
        &mut self,
        source: &Source,
        own: Expansion,
        report: &mut Report,
    ) -> bool {
        self.spent = self.spent.plus(own);
        // A file that passes the limit alone has its own finding, at the alias that does.
        let stands =
            own == Expansion::default() || !own.is_within_limit() || self.spent.is_within_limit();
        if !stands {
            self.report(source, report);
        }
        stands
    }

    fn report(&self, source: &Source, report: &mut Report) {
        let message = format!(
            "the aliases in the files of {} together expand past {}",
            quote(name_of(&self.home)),
            Expansion::limit(),
        );
        report
            .add(&rules::LIMIT, source.whole(), message)
            .hint("use fewer aliases, or repeat less text with them; this file was not checked")
            .once_in(&self.home);
    }
}

/// Whether some `*name` in `text` has an `&name`. It may be wrong about text in quotes, but it
/// misses no alias that Espanso reads.
pub(super) fn may_have_aliases(text: &str) -> bool {
    let names_after = |mark| {
        let rests = memchr::memchr_iter(mark, text.as_bytes()).map(|at| &text[at + 1..]);
        let is_end = |c: char| !c.is_ascii_alphanumeric() && !"_-".contains(c);
        rests.filter_map(move |rest| rest.split(is_end).next()).filter(|name| !name.is_empty())
    };
    let aliases = FxHashSet::from_iter(names_after(b'*'));
    !aliases.is_empty() && names_after(b'&').any(|anchor| aliases.contains(anchor))
}
