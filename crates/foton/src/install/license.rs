//! The licence that a font names in its own `name` table.

/// A licence that fonts often have.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct KnownLicense {
    pub(crate) name: &'static str,
    /// How its SPDX identifiers start.
    family: &'static str,
    /// Its identifier, if the name alone tells the version.
    pub(crate) id: Option<&'static str>,
    /// In lower case, and without the last letters of "licence", which has two spellings.
    phrases: &'static [&'static str],
}

const fn known(
    name: &'static str,
    family: &'static str,
    id: Option<&'static str>,
    phrases: &'static [&'static str],
) -> KnownLicense {
    KnownLicense { name, family, id, phrases }
}

static KNOWN: [KnownLicense; 9] = [
    known(
        "the SIL Open Font License",
        "OFL",
        Some("OFL-1.1"),
        &["open font licen", "sil.org/ofl", "openfontlicense.org"],
    ),
    known(
        "the Apache License",
        "Apache",
        Some("Apache-2.0"),
        &["apache licen", "apache.org/licenses"],
    ),
    known("the MIT License", "MIT", Some("MIT"), &[" mit licen", "opensource.org/licenses/mit"]),
    known(
        "the Bitstream Vera licence",
        "Bitstream-Vera",
        Some("Bitstream-Vera"),
        &["bitstream vera"],
    ),
    known("the IPA Font License", "IPA", Some("IPA"), &["ipa font licen", "ipa_font_license"]),
    known(
        "the Ubuntu Font Licence",
        "Ubuntu-font",
        Some("Ubuntu-font-1.0"),
        &["ubuntu font licen"],
    ),
    known("CC0", "CC0", Some("CC0-1.0"), &["creativecommons.org/publicdomain/zero"]),
    known(
        "a Creative Commons licence",
        "CC-BY",
        None,
        &["creative commons attribution", "creativecommons.org/licenses/by"],
    ),
    known("the GNU General Public License", "GPL", None, &["general public licen", " gpl", "/gpl"]),
];

/// The licences that `terms`, a font's description of its licence and the address of that, name.
pub(crate) fn named_in(terms: &str) -> Vec<&'static KnownLicense> {
    // With a space in front of each word, `permit license` does not name the MIT License.
    let words: String = terms.split_whitespace().flat_map(|word| [" ", word]).collect();
    let words = words.to_lowercase();
    KNOWN.iter().filter(|license| license.phrases.iter().any(|it| words.contains(it))).collect()
}

/// Whether the SPDX `expression` has one of the `named` licences, or one that cannot be compared.
pub(crate) fn covers(expression: &str, named: &[&KnownLicense]) -> bool {
    let expression = expression.to_lowercase();
    let families = named.iter().map(|license| license.family).chain(["LicenseRef", "NOASSERTION"]);
    families.map(str::to_lowercase).any(|family| expression.contains(&family))
}

/// The SPDX expression for fonts that each name these licences. A font that names several may offer a
/// choice or demand them all, so nothing is said then. Nor is it if a font gives terms that are not known.
pub(crate) fn expression<'f>(
    fonts: impl Iterator<Item = &'f [&'static KnownLicense]>,
) -> Option<String> {
    let mut ids = Vec::new();
    for named in fonts {
        let [only] = named else { return None };
        ids.push(only.id?);
    }
    ids.sort_unstable();
    ids.dedup();
    (!ids.is_empty()).then(|| ids.join(" AND "))
}
