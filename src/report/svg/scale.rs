//! From values to pixels, and the round values to label.

use crate::units::Units;

/// The least and the greatest of `values`, if there are any.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let ranges = values.into_iter().map(|value| (value, value));
    ranges.reduce(|(least, most), (value, _)| (least.min(value), most.max(value)))
}

#[derive(Clone, Copy)]
pub struct Scale {
    pub least: f64,
    pub most: f64,
    /// The pixel of `least`.
    pub start: f64,
    /// The pixel of `most`.
    pub end: f64,
    is_logarithmic: bool,
}

impl Scale {
    pub fn linear((least, most): (f64, f64), (start, end): (f64, f64)) -> Self {
        let most = if most > least { most } else { least + least.abs().max(1.0) };
        Self { least, most, start, end, is_logarithmic: false }
    }

    /// The values must be positive.
    pub fn logarithmic((least, most): (f64, f64), (start, end): (f64, f64)) -> Self {
        let (least, most) =
            if most > least * 1.001 { (least, most) } else { (least / 2.0, most * 2.0) };
        Self { least, most, start, end, is_logarithmic: true }
    }

    /// Widens the range of values by this share at both ends.
    pub fn padded(self, share: f64) -> Self {
        Self { least: self.value_at(-share), most: self.value_at(1.0 + share), ..self }
    }

    pub fn at(self, value: f64) -> f64 {
        let warp = |value: f64| if self.is_logarithmic { libm::log(value) } else { value };
        let share = (warp(value) - warp(self.least)) / (warp(self.most) - warp(self.least));
        self.start + share * (self.end - self.start)
    }

    /// The value that lies this share of the way along.
    pub fn value_at(self, share: f64) -> f64 {
        if self.is_logarithmic {
            libm::exp((1.0 - share) * libm::log(self.least) + share * libm::log(self.most))
        } else {
            self.least + share * (self.most - self.least)
        }
    }

    /// Round values, about `spacing` pixels apart or more, with their labels.
    pub fn ticks(self, spacing: f64) -> Vec<(f64, String)> {
        let room = ((self.end - self.start).abs() / spacing).max(2.0);
        let mut values = if self.is_logarithmic && self.most > 4.0 * self.least {
            self.powers(room)
        } else {
            self.multiples(room)
        };
        values.retain(|&value| {
            self.least <= value * (1.0 + 1e-9) && value * (1.0 - 1e-9) <= self.most
        });
        values.into_iter().map(|value| (value, label(value))).collect()
    }

    fn multiples(self, room: f64) -> Vec<f64> {
        let rough = (self.most - self.least) / room;
        let unit = libm::exp10(libm::log10(rough).floor());
        let steps = [1.0, 2.0, 5.0].map(|step| step * unit);
        let step = steps.into_iter().find(|&step| step >= 0.9 * rough).unwrap_or(10.0 * unit);
        let first = (self.least / step).floor();
        (0..room as usize * 2 + 2).map(|index| (first + index as f64) * step).collect()
    }

    fn powers(self, room: f64) -> Vec<f64> {
        let (first, last) = (libm::log10(self.least), libm::log10(self.most));
        let per_decade = room / (last - first);
        let leading: &[f64] = match per_decade {
            6.0.. => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
            2.5.. => &[1.0, 2.0, 5.0],
            1.7.. => &[1.0, 3.0],
            _ => &[1.0],
        };
        let stride = (1.0 / per_decade).ceil().max(1.0) as i32;
        (first.floor() as i32..=last.ceil() as i32)
            .filter(|power| power % stride == 0)
            .flat_map(|power| leading.iter().map(move |digit| digit * libm::exp10(power.into())))
            .collect()
    }
}

fn label(value: f64) -> String {
    if value == 0.0 || (0.999e-3..1e7).contains(&value) {
        Units::number(value)
    } else {
        let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale) -> Vec<String> {
        scale.ticks(60.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_at_any_size() {
        let pixels = (0.0, 240.0);
        assert_eq!(labels(Scale::linear((0.0, 0.7), pixels)), ["0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(Scale::linear((0.0, 0.0), pixels)), ["0", "0.5", "1"]);
        assert_eq!(labels(Scale::linear((0.0, 5e99), pixels)), ["0", "2e99", "4e99"]);
        assert_eq!(
            labels(Scale::logarithmic((8.0, 2e4), pixels)),
            ["10", "100", "1,000", "10,000"]
        );
        assert_eq!(labels(Scale::logarithmic((1e-90, 1e90), pixels)).len(), 5);
    }
}
