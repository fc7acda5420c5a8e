//! The `coding:` comment, by which a Python file names its encoding.

use manifest_core::{Span, Spanned};

/// How the names of Python's code pages start, apart from those that start with a digit.
const FAMILIES: &str = "ansi arabic asmo big charmap chinese cp cs cyrillic dbcs ebcdic ecma elot \
    euc gb greek hebrew hkscs hproman hz ibm idna iso jis johab koi korean ks kz l1 l2 l3 l4 l5 l6 \
    l7 l8 l9 latin mac mbcs ms oem palmos pt r8 rawunicode rk roman ruscii shiftjis sjis strk thai \
    tis u7 uhc ujis unicode1 unicodeescape utf7 windows xmac";

/// How the names of Windows-1252 and its near relatives end.
const WESTERN: [&str; 4] = ["1252", "latin1", "88591", "885915"];

pub(super) type CodePage = &'static encoding_rs::Encoding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
    Utf8,
    Ascii,
    CodePage {
        is_western: bool,
    },
    /// Python does not know it, or cannot read code in it.
    Unusable,
}

impl Coding {
    /// Python takes the name from a comment on the first line, or on the second after no code.
    pub(super) fn declared_in(text: &str) -> Option<Spanned<Self>> {
        let lines = text.split_inclusive('\n').take(2).map(str::trim_start);
        let mut comments = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
        let name = comments.find_map(|line| line.split('\r').next().and_then(name_in))?;
        let start = name.as_ptr().addr() - text.as_ptr().addr();
        Some(Span::new(start, start + name.len()).with(Self::named(name)))
    }

    fn named(name: &str) -> Self {
        let name = squashed(name);
        let is_known = name.starts_with(|c: char| c.is_ascii_digit())
            || FAMILIES.split(' ').any(|family| name.starts_with(family));
        match name.as_str() {
            "utf" | "u8" | "cp65001" => Self::Utf8,
            _ if name.starts_with("utf8") => Self::Utf8,
            "ascii" | "usascii" | "us" => Self::Ascii,
            _ if is_known => {
                Self::CodePage { is_western: WESTERN.iter().any(|end| name.ends_with(end)) }
            }
            _ => Self::Unusable,
        }
    }
}

/// The decoder for the code page that Python calls `name`, if there is one.
pub(super) fn decoder_for(name: &str) -> Option<CodePage> {
    let label = match squashed(name).as_str() {
        "shiftjis" | "sjis" | "cp932" | "932" | "mskanji" => "shift_jis",
        "cp936" | "936" | "ms936" | "euccn" => "gbk",
        "cp950" | "950" | "ms950" | "big5hkscs" => "big5",
        "euckr" | "cp949" | "949" | "ms949" | "uhc" => "euc-kr",
        "eucjp" | "ujis" => "euc-jp",
        "cp874" | "tis620" => "windows-874",
        _ => &name.replace('_', "-"),
    };
    encoding_rs::Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible())
}

fn squashed(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', '.'], "")
}

fn name_in(comment: &str) -> Option<&str> {
    comment.match_indices("coding").find_map(|(at, word)| {
        let rest = comment[at + word.len()..].strip_prefix([':', '='])?;
        let is_end = |c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c);
        rest.trim_start_matches([' ', '\t']).split(is_end).next().filter(|name| !name.is_empty())
    })
}
