//! What `driver.py` says of a render.

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum RenderOutcome {
    Rendered {
        typy: String,
    },
    /// The Python that was asked cannot import typy.
    NoTypy {
        message: String,
    },
    Failed(RenderFailure),
    /// A Typst package could not be downloaded.
    Offline(RenderFailure),
    /// The time ran out, perhaps at a known place.
    TooSlow {
        place: Option<Spot>,
    },
    UnfitData {
        misfits: Vec<Misfit>,
    },
    /// The file of data is no JSON object.
    UnreadData {
        message: String,
        line: Option<usize>,
    },
}

#[derive(Deserialize)]
pub(super) struct RenderFailure {
    pub(super) message: String,
    pub(super) hint: Option<String>,
    pub(super) place: Option<Spot>,
}

/// A place in a member of the archive.
#[derive(Deserialize)]
pub(super) struct Spot {
    pub(super) member: String,
    /// From 1.
    pub(super) line: usize,
    /// The characters of the line that are meant, from 0, if not all are.
    pub(super) columns: Option<[usize; 2]>,
}

/// One value that the model refuses.
#[derive(Deserialize)]
pub(super) struct Misfit {
    /// The keys and indices that lead to it, with pydantic's own names for the members of a union.
    pub(super) path: Vec<String>,
    pub(super) message: String,
    pub(super) is_missing: bool,
    /// Where its field is defined.
    pub(super) field: Option<Spot>,
}
