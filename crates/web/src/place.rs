//! A place in a file, as the page's editor counts it.

use manifest_core::{Location, Position};
use serde::Serialize;

use crate::subject::Resolved;

#[derive(Serialize)]
pub(crate) struct PagePlace {
    path: String,
    range: Option<[Point; 2]>,
}

/// The column counts UTF-16 code units. Both count from 1.
#[derive(Serialize)]
struct Point {
    line: usize,
    column: usize,
}

impl PagePlace {
    pub(crate) fn new(subject: &Resolved, location: &Location) -> Self {
        let range = location.source().zip(location.span()).map(|(source, span)| {
            [span.start(), span.end()].map(|offset| {
                let Position { line, column } = source.position_in_utf16(offset);
                Point { line, column }
            })
        });
        Self { path: subject.file_of(location), range }
    }
}
