//! The checker behind the web page in `page/`, whose worker calls it as WebAssembly.
//!
//! Files cross as bytes. All else crosses as JSON, in the shapes of `page/src/protocol.ts`.
//!
//! ```
//! let mut session = manifest_web::Session::new();
//! session.put("", b"matches:\n  - trigger: ':hi'\n    replace: 'It's me'\n".to_vec());
//!
//! let verdict = session.check(r#"{"type": "file", "path": "", "kind": null}"#).unwrap();
//! assert!(verdict.contains("espanso/syntax"));
//!
//! let mended = session.fix(0, 0).unwrap();
//! assert!(mended.content("").unwrap().ends_with(b"replace: \"It's me\"\n"));
//! ```

mod archive;
mod batch;
mod clock;
mod place;
mod session;
mod subject;
mod text;
mod tree;
mod typing;
mod verdict;

pub use archive::{pack, unpack};
pub use batch::Batch;
pub use session::Session;
pub use subject::kinds;
pub use text::decode;

fn to_json(value: &impl serde::Serialize) -> Result<String, String> {
    serde_json::to_string(value).map_err(|why| why.to_string())
}

fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|why| why.to_string())
}
