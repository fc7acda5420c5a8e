//! What a pattern can find, worked out from its parts.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

/// No example is made of a pattern whose finds are longer than this.
const LONGEST_EXAMPLE: usize = 256;

/// The keys that an example takes for a class, if the class has them.
const PLAIN_KEYS: &str = "1a2b3x7z";

#[derive(Debug)]
pub(crate) struct Anatomy {
    /// The fewest keys of any find.
    pub(crate) fewest_keys: usize,
    /// The named groups that may take no part in a find.
    pub(crate) optional_groups: Vec<String>,
    pub(crate) has_unnamed_group: bool,
    /// How often its last part must stand, if that may stand more often: 1 for `:bug\d+`.
    pub(crate) open_end: Option<u32>,
    /// A `$` or `^` that keeps it from finding anything, as in `$\d+`.
    pub(crate) stray_anchor: Option<char>,
    /// Two texts that it should find, as unlike as they can be while they stay short.
    pub(crate) examples: Option<[String; 2]>,
    /// A far smaller pattern that finds something wherever this one does.
    pub(crate) outline: Hir,
}

/// Which of the two examples is being made.
#[derive(Clone, Copy, PartialEq)]
enum Pick {
    First,
    Last,
}

impl Anatomy {
    pub(super) fn of(hir: &Hir) -> Self {
        let example = |pick| {
            let mut bytes = Vec::new();
            push_example(hir, pick, &mut bytes)?;
            String::from_utf8(bytes).ok()
        };
        let mut anatomy = Self {
            fewest_keys: fewest_keys(hir),
            optional_groups: Vec::new(),
            has_unnamed_group: false,
            open_end: open_end(hir),
            stray_anchor: stray_anchor(hir, false, false),
            examples: example(Pick::First).zip(example(Pick::Last)).map(Into::into),
            outline: without_lead(outline(hir)),
        };
        anatomy.note_groups(hir, false);
        anatomy
    }

    fn note_groups(&mut self, hir: &Hir, is_optional: bool) {
        let may_skip_parts = match hir.kind() {
            HirKind::Capture(capture) => {
                match &capture.name {
                    Some(name) if is_optional => self.optional_groups.push(name.to_string()),
                    Some(_) => {}
                    None => self.has_unnamed_group = true,
                }
                false
            }
            HirKind::Repetition(repetition) => repetition.min == 0,
            HirKind::Alternation(_) => true,
            _ => false,
        };
        for part in hir.kind().subs() {
            self.note_groups(part, is_optional || may_skip_parts);
        }
    }
}

fn fewest_keys(hir: &Hir) -> usize {
    let parts = hir.kind().subs().iter().map(fewest_keys);
    match hir.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().count(),
        HirKind::Class(_) => 1,
        HirKind::Alternation(_) => parts.min().unwrap_or(0),
        HirKind::Repetition(repetition) => {
            parts.sum::<usize>().saturating_mul(repetition.min as usize)
        }
        _ => parts.fold(0, usize::saturating_add),
    }
}

fn open_end(hir: &Hir) -> Option<u32> {
    // These hold after every key, so they make the regex wait for nothing.
    let waits = |part: &&Hir| {
        use Look::{End, EndLF, WordAscii, WordUnicode};
        !matches!(part.kind(), HirKind::Look(End | EndLF | WordAscii | WordUnicode))
    };
    match hir.kind() {
        HirKind::Repetition(Repetition { min, max, .. }) if *max != Some(*min) => Some(*min),
        HirKind::Capture(capture) => open_end(&capture.sub),
        HirKind::Concat(parts) => open_end(parts.iter().rfind(waits)?),
        HirKind::Alternation(parts) => parts.iter().find_map(open_end),
        _ => None,
    }
}

/// Takes whether every find has keys before `hir`, and keys after it.
fn stray_anchor(hir: &Hir, has_before: bool, has_after: bool) -> Option<char> {
    match hir.kind() {
        HirKind::Look(Look::Start) if has_before => Some('^'),
        HirKind::Look(Look::End) if has_after => Some('$'),
        HirKind::Capture(capture) => stray_anchor(&capture.sub, has_before, has_after),
        HirKind::Repetition(Repetition { min: 1.., sub, .. }) => {
            stray_anchor(sub, has_before, has_after)
        }
        HirKind::Concat(parts) => {
            let takes_keys = |part: &Hir| part.properties().minimum_len() != Some(0);
            let (first, last) =
                (parts.iter().position(takes_keys), parts.iter().rposition(takes_keys));
            parts.iter().enumerate().find_map(|(index, part)| {
                let has_before = has_before || first.is_some_and(|first| first < index);
                stray_anchor(part, has_before, has_after || last.is_some_and(|last| index < last))
            })
        }
        _ => None,
    }
}

fn push_example(hir: &Hir, pick: Pick, bytes: &mut Vec<u8>) -> Option<()> {
    match hir.kind() {
        HirKind::Literal(literal) => bytes.extend_from_slice(&literal.0),
        HirKind::Class(class) => {
            let key = example_key(&as_unicode(class)?, pick)?;
            bytes.extend_from_slice(key.encode_utf8(&mut [0; 4]).as_bytes());
        }
        HirKind::Alternation(parts) => {
            let part = if pick == Pick::First { parts.first() } else { parts.last() };
            push_example(part?, pick, bytes)?;
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            let times = *min as usize + usize::from(pick == Pick::Last && *max != Some(*min));
            let mut one = Vec::new();
            push_example(sub, pick, &mut one)?;
            bytes.extend(one.repeat(times.min(LONGEST_EXAMPLE + 1)));
        }
        other => other.subs().iter().try_for_each(|part| push_example(part, pick, bytes))?,
    }
    (bytes.len() <= LONGEST_EXAMPLE).then_some(())
}

fn example_key(class: &ClassUnicode, pick: Pick) -> Option<char> {
    let is_in = |key: &char| class.iter().any(|range| (range.start()..=range.end()).contains(key));
    match pick {
        Pick::First => PLAIN_KEYS.chars().find(is_in).or(Some(class.ranges().first()?.start())),
        Pick::Last => PLAIN_KEYS.chars().rfind(is_in).or(Some(class.ranges().last()?.end())),
    }
}

fn as_unicode(class: &Class) -> Option<ClassUnicode> {
    match class {
        Class::Unicode(class) => Some(class.clone()),
        Class::Bytes(class) => class.to_unicode_class(),
    }
}

/// Leaves out what makes a pattern large or slow: counts, assertions, groups, and all the differences
/// between keys that are not ASCII.
fn outline(hir: &Hir) -> Hir {
    let parts = || Vec::from_iter(hir.kind().subs().iter().map(outline));
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) if !class.is_ascii() => {
            let ascii = class.iter().take_while(|range| range.start().is_ascii()).copied();
            let others = ClassUnicodeRange::new('\u{80}', char::MAX);
            Hir::class(Class::Unicode(ClassUnicode::new(ascii.chain([others]))))
        }
        HirKind::Class(_) | HirKind::Literal(_) => hir.clone(),
        HirKind::Alternation(_) => Hir::alternation(parts()),
        HirKind::Repetition(Repetition { min, max, sub, .. }) => Hir::repetition(Repetition {
            min: (*min).min(1),
            max: max.filter(|max| *max <= 1),
            greedy: true,
            sub: Box::new(outline(sub)),
        }),
        _ => Hir::concat(parts()),
    }
}

/// `[0-9]+px` finds something just where `[0-9]px` does, and `a*b` where `b` does.
fn without_lead(outline: Hir) -> Hir {
    let HirKind::Concat(parts) = outline.kind() else { return outline };
    let is_optional =
        |part: &&Hir| matches!(part.kind(), HirKind::Repetition(Repetition { min: 0, .. }));
    let mut parts = Vec::from_iter(parts.iter().skip_while(is_optional).cloned());
    if let Some(first) = parts.first_mut()
        && let HirKind::Repetition(Repetition { sub, .. }) = first.kind()
    {
        *first = Hir::clone(sub);
    }
    Hir::concat(parts)
}
