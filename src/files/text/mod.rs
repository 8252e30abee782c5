//! From a path to bytes, from bytes to text, and from text to rows.

mod bytes;
mod drawn;
mod encoding;
mod lines;
mod sniff;

pub(crate) use bytes::read_bytes;
pub(super) use bytes::{is_standard_input, read_contents, source_name};
pub(super) use drawn::{cut_aligned, cut_drawn};
pub(crate) use encoding::decode_unicode;
pub(super) use encoding::{decode, refuse_markup};
pub(super) use lines::{Delimiter, Lines};
