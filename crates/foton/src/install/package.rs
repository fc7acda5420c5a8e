//! The fonts of all sources together.

use std::collections::{HashMap, HashSet};

use manifest_core::declare_rules;
use manifest_core::words::{nearest, quote};

use super::inspector::{Inspector, Install, Stored};
use super::license;
use crate::Dialect;
use crate::read::stored_names::report_clash;
use crate::read::{INVALID_FILE_NAME, is_barred_from_file_names, same_name_key};

declare_rules! {
    NO_FONTS = Rule::error("foton/no-fonts", "The package would install no font.")
        .why("foton refuses to install it. One empty source among several is fine.")
        .conditional();
    UNLISTED_FACE = Rule::warning("foton/unlisted-face", "A font's full name is not in `faces`.")
        .why("Users who search for that name will not find the package. Only the specification's dialect has `faces`.")
        .conditional();
    OTHER_LICENSE = Rule::warning("foton/other-license", "A font names a licence that `license` lacks.")
        .why("Users go by `license` to learn what they may do with the fonts. Only a few common licences \
              are recognised, in names 13 and 14 of the font's `name` table.")
        .conditional();
    DUPLICATE_FACE = Rule::warning("foton/duplicate-face", "Two files hold a face with one full name.")
        .why("Windows shows only one of them. Usually the same font is selected both as TrueType and as OpenType.")
        .conditional();
}

impl Inspector<'_> {
    pub(super) fn check_together(&mut self, install: &Install) {
        let mut by_name: HashMap<String, &Stored> = HashMap::new();
        let mut by_face: HashMap<&str, &Stored> = HashMap::new();
        for file in install.files() {
            self.check_name(file);
            let first = *by_name.entry(file.name.to_lowercase()).or_insert(file);
            if !std::ptr::eq(first, file) {
                self.report_clash(first, file);
                continue;
            }
            for name in file.faces.iter().filter_map(|face| face.full_names.first()) {
                let first = *by_face.entry(name).or_insert(file);
                if !std::ptr::eq(first, file) {
                    let message = format!(
                        "{} and {} both hold the face {}",
                        quote(&first.origin),
                        quote(&file.origin),
                        quote(name)
                    );
                    self.add(&DUPLICATE_FACE, file.name.span, message)
                        .hint("leave one of the two out");
                }
            }
        }
        self.check_faces(install);
        self.check_license(install);

        let first_url = self.loaded.manifest.sources.first().and_then(|source| source.url.as_ref());
        if self.is_complete
            && install.files().all(|file| file.faces.is_empty())
            && let Some(url) = first_url
        {
            self.add(&NO_FONTS, url.span, "the package would install no font".to_owned())
                .hint("make the rules match the paths that the fonts have in the archive");
        }
    }

    /// A name that is written in the manifest has been checked already; one from a download has not.
    fn check_name(&mut self, file: &Stored) {
        let Some(barred) = file.name.chars().find(|c| is_barred_from_file_names(*c)) else {
            return;
        };
        self.is_complete = false;
        let message = format!(
            "Windows cannot store a font as {}: the name has {}",
            quote(&*file.name),
            quote(barred.to_string())
        );
        let hint = match (self.loaded.manifest.dialect, file.member) {
            (Dialect::Spec, _) => {
                "run `manifest foton migrate`, and give it a `file-name`".to_owned()
            }
            (Dialect::Current, None) => "give it a `file-name`".to_owned(),
            (Dialect::Current, Some(_)) => format!(
                "select it by a table whose `path` is {}, with a `file-name`",
                quote(&file.origin)
            ),
        };
        self.add(&INVALID_FILE_NAME, file.name.span, message).hint(hint);
    }

    fn report_clash(&mut self, first: &Stored, second: &Stored) {
        let is_single = |file: &Stored| {
            file.member.is_none() && self.loaded.manifest.dialect == Dialect::Current
        };
        // Two single fonts clash without a download, and are reported already.
        if !(is_single(first) && is_single(second)) {
            let [first_place, second_place] = [first, second]
                .map(|file| (self.loaded.file.at(file.name.span), file.name.to_string()));
            let found = report_clash(first_place, second_place, self.report);
            found.message +=
                &format!(", from {} and {}", quote(&first.origin), quote(&second.origin));
            found.labels.retain(|_| first.name.span != second.name.span);
        }
    }

    fn check_license(&mut self, install: &Install) {
        let Some(written) = &self.loaded.manifest.license else { return };
        let mut reported = HashSet::new();
        for file in install.files() {
            for named in file.faces.iter().filter_map(|face| face.licenses.as_deref()) {
                if let Some(first) = named.first()
                    && !license::covers(written, named)
                    && reported.insert(first.name)
                {
                    let message = format!(
                        "`license` is {}, but {} says that it is under {}",
                        quote(&**written),
                        quote(&file.origin),
                        first.name
                    );
                    let hint = match first.id {
                        Some(id) => format!(
                            "read the fonts' terms, and write `{id}`; join several licences with `AND`"
                        ),
                        None => "read the fonts' terms, and write their SPDX identifier".to_owned(),
                    };
                    self.add(&OTHER_LICENSE, written.span, message).hint(hint);
                }
            }
        }
    }

    fn check_faces(&mut self, install: &Install) {
        let listed = &self.loaded.manifest.faces;
        let Some(first) = listed.first() else { return };
        let keys: HashSet<_> = listed.iter().map(|name| same_name_key(name)).collect();
        for (file, face) in
            install.files().flat_map(|file| file.faces.iter().map(move |face| (file, face)))
        {
            let Some(name) = face.full_names.first() else { continue };
            if face.full_names.iter().all(|name| !keys.contains(&same_name_key(name))) {
                let near = nearest(name, listed.iter().map(|name| name.as_str()));
                let near = listed.iter().find(|name| Some(name.as_str()) == near);
                let message = format!(
                    "`faces` does not list {}, the face in {}",
                    quote(name),
                    quote(&file.origin)
                );
                let hint = near.map_or("add it".to_owned(), |near| {
                    format!("add it, or correct {}", quote(&**near))
                });
                self.add(&UNLISTED_FACE, near.unwrap_or(first).span, message).hint(hint);
            }
        }
    }
}
