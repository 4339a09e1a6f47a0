//! One reader for each notation that has a definition.

pub(super) mod abnf;
pub(super) mod antlr;
pub(super) mod coco;
pub(super) mod iso;
pub(super) mod jflap;
pub(super) mod mnet;
pub(super) mod native;
pub(super) mod slips;
pub(super) mod w3c;
pub(super) mod yacc;
