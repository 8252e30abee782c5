//! How text looks, and how much room it takes.

use unicode_width::UnicodeWidthChar;

use super::style::colour;
use crate::text::printable;

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub(super) colour: &'static str,
    pub(super) anchor: Option<&'static str>,
    pub(super) is_bold: bool,
    pub(super) is_turned: bool,
}

impl Font {
    pub const LABEL: Self =
        Self { size: 13.0, colour: colour::INK, anchor: None, is_bold: false, is_turned: false };
    pub const NOTE: Self = Self { size: 12.0, colour: colour::MUTED, ..Self::LABEL };
    pub const TITLE: Self = Self { size: 17.0, is_bold: true, ..Self::LABEL };

    pub const fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub const fn coloured(self, colour: &'static str) -> Self {
        Self { colour, ..self }
    }

    pub const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: Some("middle"), ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { anchor: Some("end"), ..self }
    }

    /// Reading upwards, as beside a vertical axis.
    pub const fn turned(self) -> Self {
        Self { is_turned: true, ..self.centred() }
    }

    /// An estimate that errs on the wide side, since the reader's font is unknown.
    pub fn width(self, text: &str) -> f64 {
        printable(text).chars().map(|c| self.advance(c)).sum()
    }

    pub fn widest(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        texts.into_iter().map(|text| self.width(text.as_ref())).fold(0.0, f64::max)
    }

    /// Cuts `text` to `room` in the middle, because similar names tend to differ at an end.
    pub fn fit(self, text: &str, room: f64) -> String {
        let text = printable(text);
        if self.width(&text) <= room {
            return text.into_owned();
        }
        let half = (room - self.advance('…')) / 2.0;
        let fits = |used: &mut f64, c: char| {
            *used += self.advance(c);
            (*used <= half).then_some(c)
        };
        let tail: Vec<char> = text.chars().rev().scan(0.0, fits).collect();
        text.chars().scan(0.0, fits).chain(['…']).chain(tail.into_iter().rev()).collect()
    }

    pub(super) fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= room => {
                    line.extend([" ", word])
                }
                _ => lines.push(self.fit(word, room)),
            }
        }
        lines
    }

    fn advance(self, c: char) -> f64 {
        let ems = match c {
            'i' | 'j' | 'l' | '\'' | '|' => 0.24,
            ' ' | '.' | ',' | ':' | ';' | '!' | '/' | 'f' | 't' | 'I' => 0.29,
            'r' | '-' | '(' | ')' | '[' | ']' => 0.34,
            'm' | 'w' | 'M' | '%' => 0.86,
            'W' | '@' | '…' => 1.0,
            'A'..='Z' | '&' => 0.73,
            ..='\u{7f}' => 0.57,
            _ => [0.0, 0.7, 1.1][c.width().unwrap_or(1).min(2)],
        };
        ems * self.size * if self.is_bold { 1.08 } else { 1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_keeps_both_ends() {
        let cut = Font::LABEL.fit("europe-west4-cluster-node-0017", 100.0);
        assert!(cut.starts_with("europe") && cut.contains('…') && cut.ends_with("0017"), "{cut}");
        assert!(Font::LABEL.width(&cut) <= 100.0);
        assert_eq!(Font::LABEL.fit("north", 100.0), "north");
    }
}
