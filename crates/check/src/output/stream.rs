//! Writing JSON piece by piece, so that a large report is never in memory twice.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::{Formatter, PrettyFormatter};

/// A list whose items are made only as they are written.
pub(super) struct Lazy<F>(pub(super) F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// Writes any value as JSON that is safe to show in a terminal or a CI log.
pub fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let formatter = Guarded(PrettyFormatter::new());
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, formatter))?;
    writeln!(out)
}

/// Also escapes the control characters that JSON allows, and the `##[` that GitHub's runner obeys.
struct Guarded(PrettyFormatter<'static>);

macro_rules! forward {
    ($($method:ident($($argument:ident)?)),+) => {$(
        fn $method<W: ?Sized + Write>(&mut self, out: &mut W $(, $argument: bool)?) -> io::Result<()> {
            self.0.$method(out $(, $argument)?)
        }
    )+};
}

impl Formatter for Guarded {
    forward!(
        begin_array(),
        end_array(),
        begin_array_value(first),
        end_array_value(),
        begin_object(),
        end_object(),
        begin_object_key(first),
        begin_object_value(),
        end_object_value()
    );

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut done = 0;
        for (at, character) in text.char_indices() {
            if matches!(character, '\u{7F}'..='\u{9F}') || text[at..].starts_with("##[") {
                write!(out, "{}\\u{:04x}", &text[done..at], u32::from(character))?;
                done = at + character.len_utf8();
            }
        }
        out.write_all(&text.as_bytes()[done..])
    }
}
