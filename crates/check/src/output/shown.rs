//! Which findings people are shown, and which are only counted.

use std::collections::BTreeMap;
use std::path::Path;

use manifest_core::Diagnostic;
use manifest_core::words::printable;
use rustc_hash::FxHashSet;

use super::Output;

/// How many findings of one rule are shown for one file, unless they are errors.
pub(super) const MOST_REPEATS: usize = 10;

/// About as many excerpts as a person reads in one go.
const PAGE: usize = 30;

pub(super) enum Item<'r> {
    Finding(&'r Diagnostic),
    /// Stands for this many more findings like the given one.
    More(&'r Diagnostic, usize),
}

impl<'o> Output<'o> {
    /// The findings to show, with each file's repeats past `most` counted after it.
    pub(super) fn items(&self, most: usize) -> impl Iterator<Item = Item<'o>> {
        let mut items = Vec::from_iter(self.items_by_place(most));
        if self.ends_with_errors {
            items.sort_by_key(|item| matches!(item, Item::Finding(found) if found.is_error()));
        }
        items.into_iter()
    }

    fn items_by_place(&self, most: usize) -> impl Iterator<Item = Item<'o>> {
        let same_file = |a: &Diagnostic, b: &Diagnostic| {
            a.location.path().as_os_str() == b.location.path().as_os_str()
                && a.location.member() == b.location.member()
        };
        let (least, is_old) = (self.least(), self.old_test());
        self.report.diagnostics().chunk_by(same_file).flat_map(move |file| {
            let mut counts: BTreeMap<&str, (&Diagnostic, usize)> = BTreeMap::new();
            let mut items = Vec::new();
            let is_old = file.first().is_some_and(|found| is_old(found.location.path()));
            let is_shown = |it: &&Diagnostic| it.severity <= least && (it.is_error() || !is_old);
            for found in file.iter().filter(is_shown) {
                let (_, count) = counts.entry(found.rule.code).or_insert((found, 0));
                *count += usize::from(!found.is_error());
                if found.is_error() || *count <= most {
                    items.push(Item::Finding(found));
                }
            }
            let surplus = counts.into_values().filter(|(_, count)| *count > most);
            items.extend(surplus.map(|(like, count)| Item::More(like, count - most)));
            items
        })
    }

    /// The most repeats with which the excerpts still fit a page.
    pub(super) fn repeats_for_a_page(&self) -> usize {
        let fits = |most: &usize| self.items_by_place(*most).nth(PAGE).is_none();
        [MOST_REPEATS, 3].into_iter().find(fits).unwrap_or(1)
    }

    /// How many warnings and notes are left out because nobody can amend their version any more.
    pub(super) fn old_findings(&self) -> usize {
        let is_old = self.old_test();
        let minor = self.report.diagnostics().iter().filter(|found| !found.is_error());
        minor.filter(|found| is_old(found.location.path())).count()
    }

    /// Tells the paths in superseded versions. Warnings that fail the run, or that a change brought
    /// in, are never left out.
    fn old_test(&self) -> impl Fn(&Path) -> bool + use<'o> {
        let packages = self.report.packages().iter();
        let shows_all = self.warnings_as_errors || self.since.is_some();
        let old = packages.filter(|package| package.is_superseded && !shows_all);
        let old: FxHashSet<&Path> = old.map(|package| &*package.path).collect();
        move |path| !old.is_empty() && path.ancestors().any(|folder| old.contains(folder))
    }
}

pub(super) fn more(like: &Diagnostic, count: usize, path: &str) -> String {
    let (code, path) = (like.rule.code, printable(path));
    format!("... and {count} more of {code} in {path}; `--format json` lists all")
}
