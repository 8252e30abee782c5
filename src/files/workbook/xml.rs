//! A walk through an XML document, without its namespaces.

use std::borrow::Cow;

use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::archive::{Fault, damaged};

const MOST_DEPTH: usize = 256;
/// Keeps a tag that has no end of attributes from being copied or searched again and again.
const TAG_BYTES: usize = 1 << 20;

pub(super) enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    Text(&'a str),
    Close(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// The values of all attributes called `name`, in whichever namespace.
    pub fn all(self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let named = attributes
            .map_while(Result::ok)
            .filter(move |one| one.key.local_name().into_inner() == name);
        named.map(|one| match unescape(&one.value) {
            Ok(Cow::Owned(unescaped)) => Cow::Owned(unescaped),
            _ => one.value,
        })
    }

    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub fn count(self, name: &str) -> Result<Option<usize>, Fault> {
        let parse =
            |text: Cow<str>| text.parse().map_err(|_| damaged(format!("{name} is no count")));
        self.get(name).map(parse).transpose()
    }
}

/// Has `visit` see each node of `document` in turn. An empty element opens and closes.
pub(super) fn walk(
    document: &str,
    mut visit: impl FnMut(Node) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = quick_xml::Reader::from_str(document);
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag)
                if depth == MOST_DEPTH || tag.len() > TAG_BYTES =>
            {
                return Err(damaged("a tag is too deep or too long"));
            }
            Event::Start(tag) => {
                depth += 1;
                visit(Node::Open(tag.local_name().into_inner(), Attributes(&tag)))?;
            }
            Event::Empty(tag) => {
                visit(Node::Open(tag.local_name().into_inner(), Attributes(&tag)))?;
                visit(Node::Close(tag.local_name().into_inner()))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close(tag.local_name().into_inner()))?;
            }
            Event::Text(text) => visit(Node::Text(&text))?,
            Event::CData(text) => visit(Node::Text(&text))?,
            Event::GeneralRef(entity) => {
                let mut buffer = [0; 4];
                let text = match entity.resolve_char_ref().map_err(damaged)? {
                    Some(character) => &*character.encode_utf8(&mut buffer),
                    None => {
                        resolve_xml_entity(&entity).ok_or_else(|| damaged("an unknown entity"))?
                    }
                };
                visit(Node::Text(text))?;
            }
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(damaged("a part ends too soon")),
            _ => {}
        }
    }
}
