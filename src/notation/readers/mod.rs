//! One reader for each notation that has a definition.

pub(super) mod abnf;
pub(super) mod antlr;
pub(super) mod coco;
mod comments;
mod escapes;
pub(super) mod iso;
pub(super) mod jflap;
mod minus;
pub(super) mod mnet;
pub(super) mod native;
pub(super) mod w3c;
pub(super) mod yacc;
