use crate::tree::{Field, Reader};
use crate::words::quote;
use crate::{Diagnostic, Fix, Rule, Safety};

/// Why a value is not valid, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Invalid {
    /// What is wrong, as a clause: "it starts with `v`".
    pub reason: String,
    /// What to do about it.
    pub hint: String,
    /// The valid value that was meant, if that is clear enough to offer as a fix.
    pub correction: Option<String>,
    safety: Safety,
}

impl Invalid {
    /// A fault with general advice.
    pub fn new(reason: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { reason: reason.into(), hint: hint.into(), correction: None, safety: Safety::Safe }
    }

    /// A fault with a likely rewrite, which the user must confirm.
    pub fn likely(reason: impl Into<String>, rewrite: &str) -> Self {
        Self::new(reason, format!("write {}", quote(rewrite)))
    }

    /// A fault with a rewrite that keeps the meaning.
    pub fn certain(reason: impl Into<String>, rewrite: &str) -> Self {
        Self { correction: Some(rewrite.to_owned()), ..Self::likely(reason, rewrite) }
    }

    /// A fault with a rewrite that is offered as an unsafe fix.
    pub fn guessed(reason: impl Into<String>, rewrite: &str) -> Self {
        Self { safety: Safety::Unsafe, ..Self::certain(reason, rewrite) }
    }

    /// Reports that the string in `field` is not `what`, such as "a valid version", with the hint
    /// and any correction as a fix.
    pub fn report<'d>(
        &self,
        rule: &'static Rule,
        field: Field<'_>,
        what: &str,
        reader: &'d mut Reader<'_>,
    ) -> &'d mut Diagnostic {
        let value = quote(field.node.as_str().unwrap_or_default());
        let subject = match field.is_item {
            true => format!("{value} in {}", quote(field.name)),
            false => format!("{} is {value}, which", quote(field.name)),
        };
        let correction = self.correction.as_deref();
        let fix = correction.map(|text| Fix::replace_string(reader.source(), field.span(), text));
        let message = format!("{subject} is not {what}: {}", self.reason);
        let title = format!("Write {}", quote(correction.unwrap_or_default()));
        reader.add(rule, field.span(), message).hint(&self.hint).offer(self.safety, title, fix)
    }
}
