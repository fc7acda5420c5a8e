//! Decoding, positions and rendering, on any input.

use manifest_core::render::Renderer;
use manifest_core::render::termcolor::NoColor;
use manifest_core::{Encoding, Position, Report, Source, Span, rules};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "a = 'é'\r\n";
    let marked = format!("\u{FEFF}{text}");
    let stored: [(Vec<u8>, _); 6] = [
        (marked.clone().into(), Encoding::Utf8WithBom),
        (marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), Encoding::Utf16),
        (marked.encode_utf16().flat_map(u16::to_be_bytes).collect(), Encoding::Utf16),
        (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), Encoding::Utf16),
        (marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), Encoding::Utf32),
        (b"a = '\xE9'\r\n".into(), Encoding::Legacy),
    ];
    for (bytes, encoding) in stored {
        let source = Source::decode("a", bytes);
        assert_eq!((source.text(), source.encoding()), (text, encoding));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_position_counts_lines_and_characters(text in "[aé😀]{0,900}(\r?\n[aé]{0,9}){0,3}", at: prop::sample::Index) {
        let offset = text.floor_char_boundary(at.index(text.len() + 1));
        let lines: Vec<_> = text[..offset].split('\n').collect();
        let expected = Position { line: lines.len(), column: lines[lines.len() - 1].chars().count() + 1 };
        prop_assert_eq!(Source::new("a", text.as_str()).position(offset), expected);
    }

    #[test]
    fn any_spans_in_any_bytes_are_shown_safely(
        bytes in prop::collection::vec(prop_oneof![8 => Just(b'a'), 1 => any::<u8>(), 1 => prop::sample::select(&b"\n\r\t#[\x1b"[..])], 0..600),
        ends in prop::array::uniform4(0..700usize),
    ) {
        let source = Source::decode("a", bytes);
        let mut report = Report::default();
        let found = report.add(&rules::LIMIT, source.at(Span::new(ends[0], ends[1])), "message");
        found.label_here(Span::new(ends[2], ends[3]), "label");
        prop_assert!(source.text().get(found.location.span().unwrap().range()).is_some());
        let mut shown = NoColor::new(Vec::new());
        Renderer::default().human(found, &mut shown).unwrap();
        let shown = String::from_utf8(shown.into_inner()).unwrap();
        prop_assert!(!shown.contains(|c: char| c.is_control() && c != '\n') && !shown.contains("##["), "{shown}");
    }
}
