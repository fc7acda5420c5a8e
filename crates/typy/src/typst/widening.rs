//! Which folder packing must make the entry, so that a render finds the files that it names.

use manifest_core::Report;

use super::build_folder::{BuildFile, BuildFolder};
use super::lookup::NameLookup;
use super::named_files;
use super::reach::reach;
use super::reached::Reached;
use crate::contents::Contents;
use crate::entry::{EntryPoint, MAIN_FILE};
use crate::names;

/// Each folder that is tried costs a reading of all the Typst files.
const MOST_FOLDERS: usize = 8;

/// The nearest folder around `entry` in which the most is found, if that is more than now.
pub(crate) fn wider_folder(entry: &EntryPoint, contents: &Contents<'_>) -> Option<String> {
    let (main, home) = (entry.main_file(), entry.home());
    let around =
        std::iter::successors(Some(home), |it| (!it.is_empty()).then(|| names::folder_of(it)));
    let (mut best, mut most) = (None, count_found(&main, BuildFolder::of(entry), contents));
    for folder in around.take(MOST_FOLDERS) {
        // typy would start with that file, and not with the author's.
        let other_main = names::join(folder, MAIN_FILE);
        if other_main != main && contents.has_file(&other_main) {
            continue;
        }
        let found = count_found(&main, BuildFolder::Widened { folder, home }, contents);
        if found > most {
            (best, most) = (Some(folder.to_owned()), found);
        }
    }
    best
}

/// How many of the paths in the files that `main` reaches lead to something.
fn count_found(main: &str, build: BuildFolder<'_>, contents: &Contents<'_>) -> usize {
    let reached = reach(vec![main.to_owned()], Vec::new(), build, contents, &mut Report::default());
    let named = named_files::gather(&reached, &NameLookup::new(&reached, build, contents));
    let found = named.iter().filter_map(|it| build.find(it.start(), &it.reference.path, contents));
    let computing = reached.iter().filter(|file| file.scan.paths.has_computed);
    let pieces = computing.map(|file| count_pieces(file, build, contents));
    found.filter_map(BuildFile::own).count() + pieces.sum::<usize>()
}

/// How many strings of `file` may be pieces of a path that it computes: the name of a file, of a
/// folder such as `"icons/"`, or an ending such as `".svg"` that a neighbour has.
fn count_pieces(file: &Reached, build: BuildFolder<'_>, contents: &Contents<'_>) -> usize {
    let is_piece = |text: &&String| {
        let Some(place) = build.place_of(&file.name, text) else { return false };
        if text.starts_with('.') && text.len() > 1 && !text.contains('/') {
            let mut neighbours = contents.names_in(names::folder_of(&file.name));
            return neighbours.any(|name| name != file.name && name.ends_with(*text));
        }
        let names_folder = text.contains('/') && text.contains(char::is_alphanumeric);
        contents.has_file(&place) || names_folder && contents.has_start(&place)
    };
    file.scan.paths.strings.iter().filter(is_piece).count()
}
