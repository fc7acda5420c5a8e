//! Package names, and the namespaces that follow from them.

use manifest_core::values::name::Kebab;

pub(crate) const KEYWORD: Kebab = Kebab::new().letter_first().inner_hyphens().length(2, usize::MAX);
pub(crate) const PACKAGE: Kebab = KEYWORD.length(2, 128);

/// The longest name that a registry can store.
pub(crate) const LONGEST_STORED: usize = 64;

const RESERVED: &str = "namespace use struct enum type oneof error operation schema bool null str \
    i8 i16 i32 i64 u8 u16 u32 u64 usize f16 f32 f64 complex datetime binary base64 never";

pub(crate) fn is_reserved(word: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == word)
}

pub(crate) fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(crate) fn namespace(name: &str) -> String {
    name.replace('-', "_")
}

/// The namespace as specified, and as `kintsu init` writes it, with digits split off.
pub(crate) fn spellings(name: &str) -> [String; 2] {
    let mut split = String::new();
    for character in namespace(name).chars() {
        let is_boundary = |last: char| {
            last != '_' && character != '_' && last.is_ascii_digit() != character.is_ascii_digit()
        };
        if split.ends_with(is_boundary) {
            split.push('_');
        }
        split.push(character);
    }
    [namespace(name), split]
}

/// Whether sources may write `word` for the package called `name`.
pub(crate) fn is_namespace_of(name: &str, word: &str) -> bool {
    spellings(name).iter().any(|spelling| spelling == word)
}
