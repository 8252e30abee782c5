//! The experiment's two figures: a panel for each kind of noise, a line for each mechanism.

use super::{MARGIN, WIDE};
use crate::mechanism::definition_named;
use crate::report::svg::{
    Canvas, Font, Marker, Panel, Path, Pen, Point, Scale, Series, colour, extent,
};
use crate::study::{ExperimentResults, ExperimentRow};
use crate::text::number;

/// The mechanisms that the paper sets against each other. A row needs its first and one more.
const RIVALS: [&[&str]; 2] = [
    &["edge-skip", "scaled-greedy"],
    &["tolerant-edge-skip", "error-tolerant-scaled-greedy", "error-tolerant-scaled-greedy-unmoved"],
];
/// At the width of a paper's page this is about 8 points.
const FONT: Font = Font::LABEL.sized(14.0);
const TICKS: Font = Font::LABEL.sized(13.0);
const LEFT: f64 = 72.0;
const GAP: f64 = 16.0;
const TOLERANCE: Series = Series {
    pen: Pen::new(colour::INK, 1.5).dashed("0.1 4").round(),
    marker: None,
    is_hollow: false,
};

impl ExperimentResults {
    /// The paper's figure with all methods, as a standalone SVG file.
    pub fn to_svg(&self) -> String {
        let mut canvas = Canvas::new(WIDE);
        let mechanisms = self.mechanisms.iter().map(String::as_str).collect();
        let strip = Strip { results: self, mechanisms, height: 320.0, has_bands: false };
        let end = strip.draw(&mut canvas, MARGIN);
        canvas.finish(end, "Mean makespan over the optimum, by mechanism and prediction error").0
    }

    /// The paper's pairwise figure. Without its pairs, it takes the mechanisms two by two.
    pub(in crate::report) fn pairwise_svg(&self) -> String {
        let all: Vec<&str> = self.mechanisms.iter().map(String::as_str).collect();
        let present = |rivals: &&[&'static str]| {
            let present: Vec<_> =
                rivals.iter().copied().filter(|name| all.contains(name)).collect();
            (present.len() > 1 && present[0] == rivals[0]).then_some(present)
        };
        let mut groups: Vec<Vec<&str>> = RIVALS.iter().filter_map(present).collect();
        if groups.is_empty() {
            groups = all.chunks(2).map(<[_]>::to_vec).collect();
        }
        let mut canvas = Canvas::new(WIDE);
        let end = groups.into_iter().fold(0.0, |top, mechanisms| {
            let strip = Strip { results: self, mechanisms, height: 200.0, has_bands: true };
            strip.draw(&mut canvas, top + MARGIN)
        });
        canvas.finish(end, "Mean makespan over the optimum, with quartiles, pair by pair").0
    }
}

/// A row of panels on one vertical scale, over their legend.
struct Strip<'a> {
    results: &'a ExperimentResults,
    mechanisms: Vec<&'a str>,
    height: f64,
    has_bands: bool,
}

impl Strip<'_> {
    /// Returns the height at which it ends.
    fn draw(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let mut noises: Vec<&str> = self.results.rows.iter().map(|row| row.noise).collect();
        noises.dedup();
        if noises.len() > 1 {
            noises.retain(|&noise| noise != "perfect");
        }
        let mut etas: Vec<f64> = self.results.rows.iter().map(|row| row.eta).collect();
        etas.sort_by(f64::total_cmp);
        etas.dedup();
        let ticks: Vec<_> = etas.iter().map(|&eta| (eta, number(eta))).collect();
        let etas = extent(etas).unwrap_or((1.0, 1.0));
        let has_tolerance = self.has_bands
            && self.results.tolerance <= etas.1
            && self
                .mechanisms
                .iter()
                .filter_map(|name| definition_named(name))
                .any(|r| r.is_tolerant());

        let y = self.ratio_scale((top + 16.0 + self.height, top + 16.0));
        let pitch = (WIDE - MARGIN + GAP - LEFT) / noises.len() as f64;
        for (column, noise) in noises.into_iter().enumerate() {
            let left = LEFT + column as f64 * pitch;
            let x = Scale::logarithmic(etas, (left, left + pitch - GAP)).padded(0.04);
            let panel = Panel { x, y };
            let (centre, middle) = panel.centre();
            panel.draw_axes(canvas, &ticks, TICKS);
            canvas.text((centre, top + 2.0), noise_title(noise), FONT.bold().centred());
            canvas.text((centre, y.start + 34.0), "Prediction error η", FONT.centred());
            if column == 0 {
                panel.label_y_ticks(canvas, TICKS);
                canvas.text((MARGIN, middle), self.ratio_title(), FONT.turned());
            }
            if has_tolerance {
                let at = x.at(self.results.tolerance);
                TOLERANCE.draw(canvas, &[(at, y.start), (at, y.end)]);
            }
            self.draw_lines(canvas, panel, noise);
        }
        let mut keys: Vec<_> =
            self.mechanisms.iter().map(|name| (self.look(name), title(name))).collect();
        if has_tolerance {
            keys.push((TOLERANCE, format!("Tolerance, η = {}", number(self.results.tolerance))));
        }
        draw_legend(canvas, &keys, y.start + 62.0)
    }

    fn ratio_title(&self) -> &'static str {
        let is_proven = self.results.optima_proved == self.results.batches;
        if is_proven { "Makespan / optimum" } else { "Makespan / lower bound" }
    }

    fn ratio_scale(&self, pixels: (f64, f64)) -> Scale {
        let rows =
            self.results.rows.iter().filter(|row| self.mechanisms.contains(&&*row.mechanism));
        let values = rows.flat_map(|row| {
            if self.has_bands { [row.mean, row.q25, row.q75] } else { [row.mean; 3] }
        });
        let (least, most) = extent(values.filter(|value| value.is_finite())).unwrap_or((1.0, 1.0));
        let range = (least, most.max(1.02 * least));
        let scale = if most > 8.0 * least { Scale::logarithmic } else { Scale::linear };
        scale(range, pixels).padded(0.05)
    }

    fn draw_lines(&self, canvas: &mut Canvas, panel: Panel, noise: &str) {
        let points = |name: &str, value: fn(&ExperimentRow) -> f64| {
            let rows = self
                .results
                .rows
                .iter()
                .filter(|row| row.mechanism == name && [noise, "perfect"].contains(&row.noise));
            let rows = rows.filter(|row| value(row).is_finite());
            let mut points: Vec<Point> = rows.map(|row| panel.at((row.eta, value(row)))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points
        };
        for name in self.mechanisms.iter().filter(|_| self.has_bands) {
            let (lower, upper) = (points(name, |row| row.q25), points(name, |row| row.q75));
            let (pen, is_one_point) = (self.look(name).pen, lower.len() == 1);
            let band = Path::polygon(lower.iter().chain(upper.iter().rev()).copied());
            canvas.tint(&band, pen.colour, 0.09);
            // In greyscale, only its edge tells whose band it is.
            let mut edges = Path::through(lower);
            edges.line(upper);
            canvas.stroke(if is_one_point { &band } else { &edges }, pen.thin().faded(0.75));
        }
        for name in self.mechanisms.iter().rev() {
            self.look(name).draw(canvas, &points(name, |row| row.mean));
        }
    }

    /// The paper's mechanisms look the same in every figure.
    fn look(&self, name: &str) -> Series {
        use Marker::{Circle, Diamond, Square, Triangle, Wedge};
        const SPARE: [(&str, Marker); 5] = [
            (colour::SKY, Square),
            (colour::NAVY, Wedge),
            (colour::GREY, Circle),
            (colour::GREEN, Diamond),
            (colour::PINK, Triangle),
        ];
        let (hue, dashes, marker, is_hollow) = match name {
            "edge-skip" => (colour::BLUE, None, Circle, false),
            "scaled-greedy" => (colour::RED, Some("6 3"), Square, true),
            "tolerant-edge-skip" => (colour::GREEN, None, Triangle, false),
            "error-tolerant-scaled-greedy" => (colour::PINK, Some("6 3"), Diamond, true),
            "error-tolerant-scaled-greedy-unmoved" => (colour::ORANGE, Some("2 2"), Wedge, true),
            "simple-scaled-greedy" => (colour::SKY, Some("9 3 2 3"), Diamond, false),
            "greedy" => (colour::GREY, Some("2 2"), Square, false),
            "prediction-only" => (colour::INK, Some("9 3 2 3"), Circle, true),
            _ => {
                let column = self.results.mechanisms.iter().take_while(|other| *other != name);
                let column = column.count();
                let (hue, marker) = SPARE[column % SPARE.len()];
                (hue, Some("12 3"), marker, column / SPARE.len() % 2 == 1)
            }
        };
        let pen = Pen::new(hue, 1.8);
        Series { pen: dashes.map_or(pen, |d| pen.dashed(d)), marker: Some(marker), is_hollow }
    }
}

/// Sets the keys in as few rows of aligned columns as fit, and returns the height at which they
/// end.
fn draw_legend(canvas: &mut Canvas, keys: &[(Series, String)], top: f64) -> f64 {
    const PITCH: f64 = 21.0;
    const LONGEST_NAME: f64 = 280.0;
    let width = |column: &[(Series, String)]| {
        let names = TICKS.widest(column.iter().map(|(_, name)| name));
        Series::KEY_WIDTH + names.min(LONGEST_NAME) + GAP
    };
    let total = |rows: usize| keys.chunks(rows).map(width).sum::<f64>() - GAP;
    let rows = (1..keys.len()).find(|&rows| total(rows) <= WIDE - 2.0 * MARGIN);
    let rows = rows.unwrap_or(keys.len().max(1));
    let mut x = ((WIDE + LEFT - MARGIN - total(rows)) / 2.0).min(WIDE - MARGIN - total(rows));
    for column in keys.chunks(rows) {
        for (row, (series, name)) in column.iter().enumerate() {
            series.key(
                canvas,
                (x, top + row as f64 * PITCH),
                &TICKS.fit(name, LONGEST_NAME),
                TICKS,
            );
        }
        x += width(column);
    }
    top + rows as f64 * PITCH
}

fn noise_title(noise: &str) -> &str {
    match noise {
        "perfect" => "Perfect prediction",
        "iid" => "Independent errors",
        "machine-job" => "Machine–job errors",
        "sparse" => "Sparse errors",
        other => other,
    }
}

/// A built-in mechanism's name as the paper spells it: `EdgeSkip`. A user's own stays as it is.
fn title(name: &str) -> String {
    if definition_named(name).is_none() {
        return name.to_owned();
    }
    let spell = |word: &str| match word {
        "unmoved" => ", unmoved".to_owned(),
        _ => word[..1].to_uppercase() + &word[1..],
    };
    name.split('-').map(spell).collect()
}
