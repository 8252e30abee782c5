//! The only code that writes SVG, so that no text can get into a picture unescaped.

use maud::{Markup, PreEscaped, html};

use super::font::Font;
use super::path::{Path, Point, Px};
use super::style::{Pen, colour};
use crate::text::printable;

/// These share their letter widths, which [`Font::width`] relies on.
const FONT_FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/// A picture that grows downwards.
pub struct Canvas {
    pub width: f64,
    body: String,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, body: String::new() }
    }

    /// Writes one line, with its middle at the height `y`.
    pub fn text(&mut self, (x, y): Point, text: &str, font: Font) {
        let turn = font.is_turned.then(|| format!("rotate(-90 {} {})", Px(x), Px(y)));
        self.add(html! {
            text x=(Px(x)) y=(Px(y + 0.35 * font.size)) font-size=(font.size) fill=(font.colour)
                font-weight=[font.is_bold.then_some("bold")] text-anchor=[font.anchor]
                transform=[turn] { (printable(text)) }
        });
    }

    /// Writes as many lines as `text` needs in `room`, and returns the height of the next.
    pub fn paragraph(&mut self, (x, mut y): Point, room: f64, text: &str, font: Font) -> f64 {
        for line in font.wrap(text, room) {
            self.text((x, y), &line, font);
            y += 1.4 * font.size;
        }
        y
    }

    pub fn stroke(&mut self, path: &Path, pen: Pen) {
        self.outline(path, "none", pen);
    }

    pub fn line(&mut self, from: Point, to: Point, pen: Pen) {
        self.stroke(&Path::through([from, to]), pen);
    }

    pub fn outline(&mut self, path: &Path, fill: &str, pen: Pen) {
        if path.0.is_empty() {
            return;
        }
        self.add(html! {
            path d=(path.0) fill=(fill) stroke=(pen.colour) stroke-width=(pen.width)
                stroke-dasharray=[pen.dashes] stroke-linecap=[pen.is_round.then_some("round")]
                stroke-opacity=[(pen.opacity < 1.0).then_some(pen.opacity)] {}
        });
    }

    pub fn fill(&mut self, path: &Path, colour: &str) {
        self.tint(path, colour, 1.0);
    }

    pub fn tint(&mut self, path: &Path, colour: &str, opacity: f64) {
        if !path.0.is_empty() {
            let opacity = (opacity < 1.0).then_some(opacity);
            self.add(html! { path d=(path.0) fill=(colour) fill-opacity=[opacity] {} });
        }
    }

    pub fn rectangle(&mut self, corner: Point, width: f64, height: f64, colour: &str) {
        let mut path = Path::default();
        path.rectangle(corner, width, height);
        self.fill(&path, colour);
    }

    /// The picture on its own background. `description` is for those who cannot see it.
    pub fn finish(self, height: f64, description: &str) -> Markup {
        let (width, height) = (self.width, height.ceil());
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
                viewBox={ "0 0 " (width) " " (height) } role="img"
                aria-label=(printable(description)) font-family=(FONT_FAMILY)
                stroke-linejoin="round" {
                "\n"
                rect width=(width) height=(height) rx="6" fill=(colour::PAPER) {}
                "\n"
                (PreEscaped(self.body))
            }
            "\n"
        }
    }

    fn add(&mut self, element: Markup) {
        self.body += &element.0;
        self.body.push('\n');
    }
}
