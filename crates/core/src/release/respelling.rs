//! How addresses and paths spell a version, and what they say for the next one.

use std::cmp::Reverse;

/// Replaces one version by another, in each usual spelling.
///
/// ```
/// use manifest_core::release::Respelling;
///
/// let url = "https://example.com/tool-3_1_2.zip";
/// assert_eq!(Respelling::new("3.1.2", "3.2.0", url).apply(url), "https://example.com/tool-3_2_0.zip");
/// ```
pub struct Respelling {
    /// The longest come first.
    forms: Vec<VersionForm>,
}

/// Both versions, spelled in one way.
struct VersionForm {
    old: String,
    new: String,
    certainty: Certainty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Certainty {
    /// It can be nothing but the version, as `3.1.2` and `3_1_2`.
    Sure,
    /// It could be another number, as `312` and `3.1`.
    Doubtful,
    /// It is the folder of a series, as in `/3.1/tool-3.1.2.zip`.
    Series,
}

/// Which numbers get a zero in front: `25.7.1` may be written `25.07.1`, or `25.07.01`.
#[derive(Clone, Copy)]
enum Padding {
    None,
    Second,
    AllButFirst,
}

impl Respelling {
    /// For the address `url` of version `old`, and for the paths inside that download. A spelling that
    /// could be another number counts only if the address uses it.
    pub fn new(old: &str, new: &str, url: &str) -> Self {
        // The first three parts are the scheme, nothing, and the host.
        let path = url.splitn(4, '/').nth(3).unwrap_or_default();
        let file_name = path.rsplit('/').next().unwrap_or(path);
        let mut forms = forms(old, new);
        let has_sure_form = |text: &str| {
            forms.iter().any(|form| form.certainty == Certainty::Sure && form.is_in(text))
        };
        let (is_in_path, is_in_file_name) = (has_sure_form(path), has_sure_form(file_name));
        forms.retain(|form| match form.certainty {
            Certainty::Sure => true,
            Certainty::Series => is_in_path,
            Certainty::Doubtful if !is_in_path => form.is_in(path),
            Certainty::Doubtful => !is_in_file_name && form.stands_out_in(file_name),
        });
        forms.sort_by_key(|form| Reverse(form.old.len()));
        Self { forms }
    }

    /// Knows no other spelling than the one that `old` has.
    pub(super) fn as_written(old: &str, new: &str) -> Self {
        let (old, new) = (old.to_owned(), new.to_owned());
        Self { forms: vec![VersionForm { old, new, certainty: Certainty::Sure }] }
    }

    /// Whether `url` names `version`, in any usual spelling.
    pub fn is_named_in(version: &str, url: &str) -> bool {
        Self::new(version, version, url).forms.iter().any(|form| form.is_in(url))
    }

    /// `text` with the new version wherever the old one stands, and is not part of a longer number.
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut done) = (String::new(), 0);
        for (start, _) in text.char_indices() {
            if start >= done
                && let Some(form) = self.forms.iter().find(|form| form.is_at(text, start))
            {
                result.extend([&text[done..start], &form.new]);
                done = start + form.old.len();
            }
        }
        result + &text[done..]
    }
}

/// Every spelling of the two versions. Where two look alike for `old`, the likelier comes first.
fn forms(old: &str, new: &str) -> Vec<VersionForm> {
    let mut forms = Vec::new();
    let mut add =
        |certainty, [old, new]: [String; 2]| forms.push(VersionForm { old, new, certainty });
    let [(old_numbers, old_suffix), (new_numbers, new_suffix)] = [old, new].map(parts);
    for plus in ["+", "%2B", "%2b", "_", "-"] {
        add(Certainty::Sure, [old, new].map(|version| version.replace('+', plus)));
    }
    if !old_suffix.is_empty() {
        // `1.0.0-rc.1` is also written `1.0.0-rc1`, `1.0.0rc1` and `1_0_0-rc_1`.
        for dropped in [&['.'][..], &['.', '-']] {
            let both = [(&old_numbers, old_suffix), (&new_numbers, new_suffix)];
            let spelled = both.map(|(numbers, it)| numbers.join(".") + &it.replace(dropped, ""));
            add(Certainty::Sure, spelled);
        }
        add(Certainty::Sure, [old, new].map(|version| version.replace('.', "_")));
        // A rebuild such as `21.1.8-1` is often not in the address.
        add(Certainty::Doubtful, [old_numbers.join("."), new_numbers.join(".")]);
        return forms;
    }

    if let ([major, minor, _, ..], [new_major, new_minor, ..]) =
        (&old_numbers[..], &new_numbers[..])
    {
        add(Certainty::Series, [format!("{major}.{minor}"), format!("{new_major}.{new_minor}")]);
    }
    let whole = [&old_numbers[..], &new_numbers[..]];
    for numbers in [whole, whole.map(without_last_zero)] {
        let is_whole = numbers[0].len() == old_numbers.len();
        for padding in [Padding::None, Padding::Second, Padding::AllButFirst] {
            for separator in [".", "_", "-"] {
                let is_sure = is_whole && (separator == "." || old_numbers.len() > 2);
                let [old, new] = numbers.map(|numbers| spell(numbers, padding, separator));
                let certainty = if is_sure { Certainty::Sure } else { Certainty::Doubtful };
                add(certainty, [old, new + new_suffix]);
            }
        }
        // SQLite writes 3.45.0 as `3450000`, 7-Zip 23.1.0 as `2301`, and others 3.1.2 as `312`.
        for (padding, end) in
            [(Padding::AllButFirst, "00"), (Padding::AllButFirst, ""), (Padding::None, "")]
        {
            let [old, new] = numbers.map(|numbers| spell(numbers, padding, "") + end);
            if old.len() > 2 && old_numbers.len() > 1 {
                add(Certainty::Doubtful, [old, new + new_suffix]);
            }
        }
    }
    forms
}

/// The numbers of `version`, and what follows them.
fn parts(version: &str) -> (Vec<&str>, &str) {
    let (numbers, suffix) = version.split_at(version.find(['-', '+']).unwrap_or(version.len()));
    (numbers.split('.').collect(), suffix)
}

/// `1.7.0` is also written `1.7`.
fn without_last_zero<'n>(numbers: &'n [&'n str]) -> &'n [&'n str] {
    match numbers {
        [rest @ .., "0"] if rest.len() > 1 => rest,
        _ => numbers,
    }
}

fn spell(numbers: &[&str], padding: Padding, separator: &str) -> String {
    let padded = numbers.iter().enumerate().map(|(index, number)| match (padding, index) {
        (Padding::Second, 1) | (Padding::AllButFirst, 1..) => format!("{number:0>2}"),
        _ => (*number).to_owned(),
    });
    Vec::from_iter(padded).join(separator)
}

impl VersionForm {
    fn places_in<'t>(&'t self, text: &'t str) -> impl Iterator<Item = usize> + 't {
        text.char_indices().map(|(start, _)| start).filter(|start| self.is_at(text, *start))
    }

    fn is_in(&self, text: &str) -> bool {
        self.places_in(text).next().is_some()
    }

    /// Whether it is too plain in `file_name` to be something else, as `386` is in `i386` and `3.9` in
    /// `py3.9`.
    fn stands_out_in(&self, file_name: &str) -> bool {
        if self.old.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.old.len() > 3 && self.is_in(file_name);
        }
        self.places_in(file_name)
            .any(|start| !file_name[..start].trim_end_matches('v').ends_with(char::is_alphabetic))
    }

    fn is_at(&self, text: &str, start: usize) -> bool {
        let Some(after) = text[start..].strip_prefix(&self.old) else { return false };
        let is_whole_word = match self.certainty {
            Certainty::Sure => true,
            Certainty::Doubtful => !after.starts_with(char::is_alphabetic),
            Certainty::Series => {
                after.starts_with('/') && text[..start].trim_end_matches('v').ends_with('/')
            }
        };
        is_whole_word && !is_in_longer_number(text.as_bytes(), start, start + self.old.len())
    }
}

/// Whether the number goes on before `start` or after `end`. An escape such as `%20` is no digit.
fn is_in_longer_number(bytes: &[u8], start: usize, end: usize) -> bool {
    let is_escape = |at: Option<usize>| {
        let escape = at.and_then(|at| bytes.get(at..at + 3));
        matches!(escape, Some([b'%', a, b]) if a.is_ascii_hexdigit() && b.is_ascii_hexdigit())
    };
    let is_escaped = |at: usize| is_escape(at.checked_sub(1)) || is_escape(at.checked_sub(2));
    let is = |at: Option<usize>, test: fn(&u8) -> bool| {
        at.is_some_and(|at| bytes.get(at).is_some_and(test) && !is_escaped(at))
    };
    let goes_on = |next, beyond| {
        is(next, u8::is_ascii_digit)
            || is(next, |byte| *byte == b'.') && is(beyond, u8::is_ascii_digit)
    };
    is_escaped(start)
        || goes_on(start.checked_sub(1), start.checked_sub(2))
        || goes_on(Some(end), Some(end + 1))
}
