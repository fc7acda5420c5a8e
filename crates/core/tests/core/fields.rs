//! Which keys of a table are strays.

use manifest_core::tree::{Field, Fields, Reader, Shape, Syntax, parse_toml};
use manifest_core::{Report, Rule, Source};

static FAULT: Rule = Rule::error("demo/fault", "Something is wrong.");
static SHAPE: Shape = Shape::new(Syntax::Toml, &FAULT, &FAULT, &FAULT);

fn strays(text: &str, ask: impl Fn(&mut Fields<'_, '_, '_>)) -> Option<Vec<String>> {
    let (source, mut report) = (Source::new("a.toml", text), Report::default());
    let reader = &mut Reader::new(&source, &SHAPE, &mut report);
    let root = parse_toml(reader)?;
    let mut fields = Fields::new(Field::root(&root), reader)?;
    ask(&mut fields);
    Some(fields.finish().iter().map(|stray| stray.field.name.to_owned()).collect())
}

#[test]
fn a_key_of_an_inner_table_is_not_known_outside_it() {
    let leave_unfinished = |outer: &mut Fields<'_, '_, '_>| {
        outer.optional("inner", |field, reader| Fields::new(field, reader)?.get("own"));
        outer.get("last");
    };
    let found = strays("own = 1\ninner = { own = 1 }\nlast = 1", leave_unfinished);
    assert_eq!(found.unwrap(), ["own"]);
}

#[test]
fn a_key_is_known_however_late_it_stands() {
    let text: String = (0..70).map(|number| format!("k{number} = 1\n")).collect();
    let found = strays(&text, |fields| _ = fields.get("k64")).unwrap();
    assert_eq!((found.len(), found[0].as_str(), found[64].as_str()), (69, "k0", "k65"));
}
