//! A linear axis with round ticks.

use crate::formats::write::figure::page::{INK, Page, number};

pub const FONT: f64 = 14.0;

/// Maps values onto a stretch of the page.
pub struct Axis {
    values: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    /// Covers the finite values, with a margin.
    pub fn new(values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let ends = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
        let [low, high] = ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let size = low.abs().max(high.abs());
        let margin = if high - low > 1e-12 * size { 0.05 * (high - low) } else { size.max(1.0) / 2.0 };
        Self { values: [low - margin, high + margin], pixels }
    }

    pub fn at(&self, value: f64) -> f64 {
        let share = (value - self.values[0]) / (self.values[1] - self.values[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// Multiples of 1, 2 or 5 times a power of ten, at least 50 pixels apart.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        let [low, high] = self.values;
        let least = (high - low) * 50.0 / (self.pixels[1] - self.pixels[0]).abs();
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * power);
        ((low / step).ceil() as i64..=(high / step).floor() as i64).take(20).map(move |count| count as f64 * step)
    }

    pub fn draw_level(&self, page: &mut Page, y: f64, title: &str) {
        let [left, right] = self.pixels;
        let text = format!(r#"text-anchor="middle" font-size="{FONT}" fill="{INK}""#);
        page.push(&format!(r#"<path d="M{left:.1} {y:.1}H{right:.1}" stroke="{INK}"/>"#));
        for tick in self.ticks() {
            page.push(&format!(r#"<path d="M{:.1} {y:.1}v5" stroke="{INK}"/>"#, self.at(tick)));
            page.text([self.at(tick), y + 21.0], &text, &number(tick, 12));
        }
        page.text([(left + right) / 2.0, y + 44.0], &text, title);
    }

    pub fn draw_upright(&self, page: &mut Page, x: f64, title: &str) {
        let [bottom, top] = self.pixels;
        let text = format!(r#"font-size="{FONT}" fill="{INK}""#);
        page.push(&format!(r#"<path d="M{x:.1} {top:.1}V{bottom:.1}" stroke="{INK}"/>"#));
        for tick in self.ticks() {
            page.push(&format!(r#"<path d="M{x:.1} {:.1}h-5" stroke="{INK}"/>"#, self.at(tick)));
            page.text(
                [x - 9.0, self.at(tick) + 0.35 * FONT],
                &format!(r#"text-anchor="end" {text}"#),
                &number(tick, 12),
            );
        }
        let turned = format!(r#"transform="rotate(-90)" text-anchor="middle" {text}"#);
        page.text([-(top + bottom) / 2.0, 26.0], &turned, title);
    }
}
