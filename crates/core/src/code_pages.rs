//! Which code pages a text that is not UTF-8 could be in.
//!
//! No file says. The byte 0xF1 is `ñ` in Windows-1252 and `ń` in Windows-1250, so only the words can
//! tell: a code page fits if they come out in the letters of one of its languages.

use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257};

struct CodePage {
    name: &'static str,
    encoding: &'static Encoding,
    /// The letters, beyond ASCII, of each language that is written in it.
    alphabets: &'static [&'static str],
    /// A rare one is offered only where Windows-1252 gives words that no language has.
    is_rare: bool,
}

const WESTERN_ALPHABETS: &[&str] = &[
    "àâæçéèêëîïôœùûüÿ",
    "äöüßé",
    "áéíñóúü",
    "áàâãçéêíóôõú",
    "àèéìíòóùçïú",
    "åäöæøé",
    "áðéíóúýþæö",
];

static WESTERN: CodePage = CodePage {
    name: "Windows-1252 (Western)",
    encoding: WINDOWS_1252,
    alphabets: WESTERN_ALPHABETS,
    is_rare: false,
};

static OTHERS: [CodePage; 4] = [
    CodePage {
        name: "Windows-1250 (Central European)",
        encoding: WINDOWS_1250,
        alphabets: &[
            "ąćęłńóśźż",
            "áčďéěíňóřšťúůýž",
            "áäčďéíĺľňóôŕšťúýž",
            "áéíóöőúüű",
            "ăâîşţ",
            "čćđšž",
            "äöüß",
        ],
        is_rare: false,
    },
    CodePage {
        name: "Windows-1254 (Turkish)",
        encoding: WINDOWS_1254,
        alphabets: &["çğıİöşüâîû"],
        is_rare: false,
    },
    CodePage {
        name: "Windows-1257 (Baltic)",
        encoding: WINDOWS_1257,
        alphabets: &["ąčęėįšųūž", "āčēģīķļņšūž"],
        is_rare: true,
    },
    CodePage {
        name: "Mac Roman",
        encoding: MACINTOSH,
        alphabets: WESTERN_ALPHABETS,
        is_rare: true,
    },
];

/// A file's text in one code page.
pub(crate) struct PageReading {
    pub(crate) name: &'static str,
    pub(crate) text: String,
}

/// The readings of `bytes`, Windows-1252 first, if another code page fits as well as that one and
/// gives other words. Otherwise there are none.
pub(crate) fn readings(bytes: &[u8]) -> Vec<PageReading> {
    /// Enough words to tell by.
    const SAMPLE: usize = 1 << 20;
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let western_misfits = WESTERN.misfits(&WESTERN.decode(sample)).0;
    let mut readings = vec![PageReading { name: WESTERN.name, text: WESTERN.decode(bytes) }];
    for page in &OTHERS {
        let (misfits, words) = page.misfits(&page.decode(sample));
        let fits_as_well = misfits < western_misfits || misfits == western_misfits && !page.is_rare;
        if fits_as_well && 2 * misfits < words {
            let text = page.decode(bytes);
            if readings.iter().all(|known| known.text != text) {
                readings.push(PageReading { name: page.name, text });
            }
        }
    }
    if readings.len() > 1 { readings } else { Vec::new() }
}

impl PageReading {
    /// Its first few words that not all of `readings` have, by which a user knows their own text.
    pub(crate) fn telling_words(&self, readings: &[Self]) -> Vec<&str> {
        const SHOWN: usize = 3;
        let mut others = Vec::from_iter(readings.iter().map(|reading| words(&reading.text)));
        let mut telling = Vec::new();
        for word in words(&self.text) {
            let same_place = Vec::from_iter(others.iter_mut().filter_map(Iterator::next));
            if same_place.iter().any(|other| *other != word) && !telling.contains(&word) {
                telling.push(word);
            }
            if telling.len() == SHOWN {
                break;
            }
        }
        telling
    }
}

/// The words that are not all ASCII. They end only at ASCII, so every code page has the same number.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()).filter(|word| !word.is_ascii())
}

impl CodePage {
    fn decode(&self, bytes: &[u8]) -> String {
        self.encoding.decode_without_bom_handling(bytes).0.into_owned()
    }

    /// How many words of `text` no language of this code page has, and how many there are in all.
    fn misfits(&self, text: &str) -> (usize, usize) {
        let is_mark = |c: char| "\u{A0}‘’‚“”„«»–—…•·€£°§©®™¡¿×".contains(c);
        let fits = |word: &str| word.split(is_mark).all(|part| self.has_word(part));
        (words(text).filter(|word| !fits(word)).count(), words(text).count())
    }

    fn has_word(&self, word: &str) -> bool {
        /// Longer than this and without a plain letter, a word is in another script.
        const LONGEST_FOREIGN: usize = 4;
        if word.is_ascii() {
            return true;
        }
        let letters = Vec::from_iter(word.chars());
        let is_in = |alphabet: &str, c: char| {
            c.is_ascii_alphabetic()
                || alphabet.contains(c)
                || c.to_lowercase().all(|it| alphabet.contains(it))
        };
        self.alphabets.iter().any(|alphabet| letters.iter().all(|c| is_in(alphabet, *c)))
            && (letters.len() <= LONGEST_FOREIGN || letters.iter().any(char::is_ascii))
            && (0..letters.len()).all(|index| may_stand_at(&letters, index))
    }
}

/// Whether a letter can stand between its neighbours. This keeps `España` from being read as `Espańa`.
fn may_stand_at(letters: &[char], index: usize) -> bool {
    let (before, after) = (letters[..index].last(), letters.get(index + 1));
    let is_vowel = |c: &char| "aeiouyAEIOUY".contains(*c);
    match letters[index] {
        own if own.is_uppercase() && !own.is_ascii() => !before.is_some_and(|c| c.is_lowercase()),
        own if own.is_uppercase() => !before.is_some_and(|c| c.is_lowercase() && !c.is_ascii()),
        'ń' => !after.is_some_and(is_vowel),
        'ŕ' | 'ĺ' => [before, after].iter().all(|c| c.is_some_and(|c| !is_vowel(c))),
        'ă' => after != Some(&'o'),
        'ą' | 'ę' | 'č' | 'ř' => letters.len() > 1,
        _ => true,
    }
}
