//! Checks the Typst files that a render reaches.

mod bindings;
mod build_folder;
mod calls;
mod content;
mod cycles;
mod feature_rules;
mod features;
mod key_tests;
mod lookup;
mod named_files;
mod names_used;
mod paths;
mod reach;
mod reached;
mod references;
mod scan;
mod scope;
mod syntax;
mod text;
mod text_rules;
mod widening;

use std::collections::BTreeSet;

use manifest_core::{Report, Rule};

use self::build_folder::BuildFolder;
pub(crate) use self::build_folder::GENERATED;
use self::lookup::NameLookup;
use self::reach::reach;
pub(crate) use self::widening::wider_folder;
use crate::contents::{Contents, NeededFile};
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::file_names::TEMPLATES_FOLDER;
use crate::names;
use crate::package::CheckPurpose;

pub(crate) fn rules() -> Vec<&'static Rule> {
    [
        reach::RULES,
        content::RULES,
        cycles::RULES,
        feature_rules::RULES,
        names_used::RULES,
        references::RULES,
        text_rules::RULES,
    ]
    .concat()
}

/// `keys` are those of the template's data, if they are known. Gives the files that the code names.
pub(crate) fn check(
    entry: &EntryPoint,
    keys: Option<&BTreeSet<String>>,
    purpose: CheckPurpose,
    contents: &Contents<'_>,
    report: &mut Report,
) -> Vec<NeededFile> {
    let build = BuildFolder::of(entry);
    let reached = reach(vec![entry.main_file()], Vec::new(), build, contents, report);
    let lookup = NameLookup::new(&reached, build, contents);
    cycles::check(&reached, build, contents, report);
    names_used::check(&reached, build, keys, contents, report);
    feature_rules::check(&reached, &lookup, report);
    text_rules::check(&reached, contents, report);
    let named = named_files::gather(&reached, &lookup);
    references::check(&named, build, Some(entry), purpose, contents, report)
}

/// Checks the likely entries under the most generous layout, with warnings only.
pub(crate) fn check_without_entry(contents: &Contents<'_>, report: &mut Report) -> Vec<NeededFile> {
    let (build, main) =
        (BuildFolder::Folder(TEMPLATES_FOLDER), names::join(TEMPLATES_FOLDER, MAIN_FILE));
    let is_likely = |name: &&str| match contents.has_file(&main) {
        true => *name == main,
        false => names::is_typst(name) && names::folder_of(name) == TEMPLATES_FOLDER,
    };
    let likely = contents.names_in(TEMPLATES_FOLDER).filter(is_likely).map(str::to_owned).collect();
    let reached = reach(Vec::new(), likely, build, contents, report);
    let lookup = NameLookup::new(&reached, build, contents);
    feature_rules::check(&reached, &lookup, report);
    text_rules::check(&reached, contents, report);
    let named = named_files::gather(&reached, &lookup);
    references::check(&named, build, None, CheckPurpose::Checking, contents, report)
}
