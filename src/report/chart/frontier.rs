//! Robustness against consistency: the theorems' curves, and one prediction's plans.

use super::tradeoff::{Row, Tradeoff};
use super::{MARGIN, WIDE, heading};
use crate::report::svg::{Canvas, Font, Marker, Panel, Path, Pen, Point, Scale, Series, colour};
use crate::report::words::{NO_THEOREMS, bound, delay, factor, scope};
use crate::study::{Curve, Frontier};
use crate::text::counted;
use crate::units::Units;

const PLOT_HEIGHT: f64 = 360.0;
const LEGEND_LEFT: f64 = 590.0;
const SHADE: f64 = 0.2;
const SAMPLES: usize = 120;
const PLANS: Series =
    Series { pen: Pen::new(colour::INK, 0.0), marker: Some(Marker::Diamond), is_hollow: false };

impl Frontier {
    /// A chart of the theorems' curves, as a standalone SVG file. Given a prediction, it adds the
    /// plans' certified points, and what each buys in makespan and payments.
    pub fn to_svg(&self) -> String {
        let mut canvas = Canvas::new(WIDE);
        let title = format!("Consistency and robustness on {}", counted(self.machines, "machine"));
        if self.curves.is_empty() {
            let conditions = self.plans.first().map_or(&[][..], |plan| &plan.conditions.robustness);
            let subtitle = format!(
                "{NO_THEOREMS} Robustness compares with the best schedule{}.{}",
                scope(conditions),
                delay(conditions)
            );
            let top = heading(&mut canvas, &title, &subtitle);
            let end = self.draw_steps(&mut canvas, top + 16.0);
            return canvas.finish(end + 12.0, &title).0;
        }
        let subtitle = "Both bound a deterministic mechanism's makespan over the best possible, \
                        so the lower left is best.";
        let panel = self.panel(heading(&mut canvas, &title, subtitle) + 8.0);
        panel.draw_axes(&mut canvas, &panel.x.ticks(50.0), Font::NOTE);
        panel.label_y_ticks(&mut canvas, Font::NOTE);
        let ((x, y), bottom) = (panel.centre(), panel.y.start);
        let x_title = "Consistency: when the prediction is right";
        canvas.text((x, bottom + 36.0), x_title, Font::LABEL.centred());
        canvas.text((MARGIN + 6.0, y), "Robustness: whatever the bids", Font::LABEL.turned());
        self.draw_curves(&mut canvas, panel);
        self.draw_legend(&mut canvas, panel.y.end + 6.0);
        let mut end = bottom + 46.0;
        if !self.plans.is_empty() {
            self.draw_plans(&mut canvas, panel);
            end = self.draw_steps(&mut canvas, end + 28.0);
        }
        canvas.finish(end + 12.0, &title).0
    }

    fn panel(&self, top: f64) -> Panel {
        let n = self.machines as f64;
        let guarantees = self.plans.iter().map(|plan| plan.guarantee);
        let right = guarantees.clone().map(|plan| 1.1 * plan.consistency).fold(12.0, f64::max);
        let robustnesses = guarantees.filter_map(|plan| plan.robustness);
        let lowest = robustnesses.clone().fold(n, f64::min);
        let highest = robustnesses.fold(8.0 * n, f64::max);
        Panel {
            x: Scale::logarithmic((0.95, right), (84.0, LEGEND_LEFT - 24.0)),
            y: Scale::logarithmic((0.8 * lowest, 1.15 * highest), (top + PLOT_HEIGHT, top)),
        }
    }

    fn lower_bounds(&self) -> impl Iterator<Item = &Curve> {
        self.curves.iter().filter(|curve| curve.is_lower_bound())
    }

    fn theorems(&self) -> impl Iterator<Item = &Curve> {
        self.curves.iter().filter(|curve| !curve.is_lower_bound())
    }

    /// A lower bound is the edge of a shade, which stays visible where a theorem lies on it.
    fn draw_curves(&self, canvas: &mut Canvas, panel: Panel) {
        let Panel { x, y } = panel;
        for curve in self.lower_bounds() {
            let corners = [(x.end, y.start), (x.start, y.start), (x.start, y.end)];
            let shade = Path::polygon(corners.into_iter().chain(trace(curve, panel)));
            canvas.tint(&shade, colour::GREY, SHADE);
            canvas.stroke(&Path::through(trace(curve, panel)), Pen::AXIS);
        }
        for curve in self.theorems() {
            look(curve).draw(canvas, &trace(curve, panel));
        }
    }

    fn draw_legend(&self, canvas: &mut Canvas, top: f64) {
        const PITCH: f64 = 22.0;
        let (x, mut y, room) = (LEGEND_LEFT, top, WIDE - MARGIN - LEGEND_LEFT);
        canvas.text((x, y), "Reached, by theorem", Font::NOTE.bold());
        for curve in self.theorems() {
            y += PITCH;
            look(curve).key(canvas, (x, y), curve.name(), Font::LABEL);
        }
        y += 1.5 * PITCH;
        canvas.text((x, y), "Out of reach as a general bound", Font::NOTE.bold());
        // Each class of mechanisms is wider than the last, so its shade lies within the last one's.
        for (layers, curve) in (1..).zip(self.lower_bounds()) {
            y += PITCH;
            let mut swatch = Path::default();
            swatch.rectangle((x, y - 7.0), 35.0, 14.0);
            canvas.tint(&swatch, colour::GREY, 1.0 - (1.0 - SHADE).powi(layers));
            canvas.text((x + Series::KEY_WIDTH, y), curve.name(), Font::LABEL);
        }
        if self.machines == 2 {
            canvas.text((x, y + PITCH), "On two machines they are one.", Font::NOTE);
            y += PITCH;
        }
        if !self.plans.is_empty() {
            y += 1.5 * PITCH;
            canvas.text((x, y), "For this prediction", Font::NOTE.bold());
            PLANS.key(canvas, (x, y + PITCH), "Certified plans", Font::LABEL);
            let note = "They may lie in the shade, which marks what cannot be promised for all \
                        predictions. A single prediction can be easier.";
            let note = match scope(&self.plans[0].conditions.robustness).as_str() {
                "" => note.to_owned(),
                scope => format!("{note} They compare with the best schedule{scope}."),
            };
            canvas.paragraph((x, y + 2.0 * PITCH), room, &note, Font::NOTE);
        }
    }

    /// Plans that nearly coincide share a label.
    fn draw_plans(&self, canvas: &mut Canvas, panel: Panel) {
        let mut labels: Vec<(Point, String)> = Vec::new();
        for (index, plan) in self.plans.iter().enumerate() {
            let Some(robustness) = plan.guarantee.robustness else { continue };
            let (x, y) = panel.at((plan.guarantee.consistency, robustness));
            PLANS.mark(canvas, (x, y));
            let is_near = |(near, _): &&mut (Point, String)| {
                (near.0 - x).abs() < 20.0 && (near.1 - y).abs() < 11.0
            };
            match labels.iter_mut().find(is_near) {
                Some((near, label)) => {
                    near.0 = near.0.max(x);
                    *label += &format!(", {}", letter(index));
                }
                None => labels.push(((x, y), letter(index).to_string())),
            }
        }
        for ((x, y), label) in labels {
            canvas.text((x + 8.0, y - 5.0), &label, Font::LABEL.sized(12.0).bold());
        }
    }

    fn draw_steps(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let title = "What each step of robustness buys";
        canvas.text((MARGIN, top), title, Font::TITLE.sized(15.0));
        let subtitle = format!(
            "Means over bids that stray from the prediction by up to {}×. \
             In brackets: certified consistency and robustness.",
            Units::number(self.expected_error.unwrap_or(1.0))
        );
        canvas.text((MARGIN, top + 21.0), &subtitle, Font::NOTE.sized(13.0));
        let rows = self.plans.iter().enumerate().map(|(index, plan)| Row {
            name: format!(
                "{}: robustness ≤ {}, {} ({}, {})",
                letter(index),
                Units::number(plan.robustness),
                plan.mechanism,
                factor(plan.guarantee.consistency),
                bound(plan.guarantee.robustness)
            ),
            makespan: plan.makespan,
            payment: plan.total_payment,
            is_apart: false,
        });
        let lower_bound = self.lower_bound.unwrap_or(0.0);
        let bound_name = "the prediction's lower bound";
        Tradeoff { units: &self.units, rows: rows.collect(), lower_bound, bound_name }
            .draw(canvas, top + 42.0)
    }
}

fn letter(index: usize) -> char {
    ('A'..='Z').nth(index).unwrap_or('?')
}

/// A hue for each mechanism, and dashes for a reference schedule that is only within κ = 2.
fn look(curve: &Curve) -> Series {
    let (family, kappa) = curve.name().split_once(", ").unwrap_or((curve.name(), ""));
    let pen = match (family, kappa) {
        ("EdgeSkip", "κ = 1") => Pen::new(colour::BLUE, 2.8),
        ("EdgeSkip", _) => Pen::new(colour::BLUE, 2.8).dashed("9 4"),
        ("ScaledGreedy", "κ = 1") => Pen::new(colour::ORANGE, 1.8),
        ("ScaledGreedy", _) => Pen::new(colour::ORANGE, 1.8).dashed("5 4"),
        ("Two-machine", _) => Pen::new(colour::PINK, 2.4).dashed("0.1 5").round(),
        _ => Pen::new(colour::GREEN, 1.8).dashed("9 3 2 3"),
    };
    Series { pen, marker: None, is_hollow: false }
}

/// The part of a curve that is in the panel. Every curve falls from the left.
fn trace(curve: &Curve, panel: Panel) -> Vec<Point> {
    let point = |share: f64| {
        let consistency = panel.x.value_at(share);
        let robustness = curve.robustness(consistency).filter(|&value| value <= panel.y.most)?;
        Some(panel.at((consistency, robustness)))
    };
    let (mut outside, mut inside) = (0.0, 1.0);
    for _ in 0..40 {
        let share = (outside + inside) / 2.0;
        if point(share).is_some() { inside = share } else { outside = share }
    }
    // The samples crowd at the left, where a curve is steep.
    let shares = (0..=SAMPLES).map(|step| (step as f64 / SAMPLES as f64).powi(2));
    shares.filter_map(|share| point(inside + share * (1.0 - inside))).collect()
}
