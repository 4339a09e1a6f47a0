//! The two ways from the editor's page to the engine: a local server, and WebAssembly.
//!
//! `bundle.rs`, beside these, is the program that builds the one-file page.

#[cfg(feature = "web")]
mod http;
#[cfg(feature = "web")]
mod server;
#[cfg(feature = "wasm")]
mod wasm;

#[cfg(feature = "web")]
pub(crate) use server::{Server, USUAL_PORT};
