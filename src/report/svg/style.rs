//! Colours, pens and markers.

use super::path::{Path, Point};

/// The hues are after Okabe and Ito, which the colour-blind can tell apart.
pub mod colour {
    pub const PAPER: &str = "#fff";
    pub const INK: &str = "#1f2328";
    pub const MUTED: &str = "#59636e";
    pub const GREY: &str = "#8c959f";
    pub const SILVER: &str = "#b6bec7";
    pub const GRID: &str = "#e6e9ed";
    pub const BLUE: &str = "#0072b2";
    pub const NAVY: &str = "#0b4a73";
    pub const SKY: &str = "#56b4e9";
    pub const RED: &str = "#d55e00";
    pub const ORANGE: &str = "#e69f00";
    pub const GREEN: &str = "#009e73";
    pub const PINK: &str = "#cc79a7";
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub(super) width: f64,
    pub(super) dashes: Option<&'static str>,
    pub(super) opacity: f64,
    pub(super) is_round: bool,
}

impl Pen {
    pub const GRID: Self = Self::new(colour::GRID, 1.0);
    pub const AXIS: Self = Self::new(colour::GREY, 1.0);
    pub const BOUND: Self = Self::new(colour::INK, 1.4).dashed("5 3");

    pub const fn new(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: None, opacity: 1.0, is_round: false }
    }

    pub const fn dashed(self, dashes: &'static str) -> Self {
        Self { dashes: Some(dashes), ..self }
    }

    pub const fn round(self) -> Self {
        Self { is_round: true, ..self }
    }

    pub const fn faded(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    pub const fn thin(self) -> Self {
        Self { width: 0.7, ..self }
    }
}

#[derive(Clone, Copy)]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Wedge,
    Diamond,
}

impl Marker {
    pub(super) fn at(self, (x, y): Point) -> Path {
        let corners: &[Point] = match self {
            Self::Circle => return Path::circle((x, y), 3.3),
            Self::Square => &[(-2.9, -2.9), (2.9, -2.9), (2.9, 2.9), (-2.9, 2.9)],
            Self::Triangle => &[(0.0, -4.2), (3.8, 2.6), (-3.8, 2.6)],
            Self::Wedge => &[(0.0, 4.2), (3.8, -2.6), (-3.8, -2.6)],
            Self::Diamond => &[(0.0, -4.2), (3.8, 0.0), (0.0, 4.2), (-3.8, 0.0)],
        };
        Path::polygon(corners.iter().map(|(right, down)| (x + right, y + down)))
    }
}
