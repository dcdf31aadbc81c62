//! How much a figure shows, and what it takes to make a file of that.

use super::{MM_A_PIXEL, MM_AN_INCH, PNG_DOTS_AN_INCH};
use crate::formats::write::format::Format;
use crate::solver::Invalid;

const MAX_PNG_DOTS: f64 = 64e6;
// What the converters to PDF and PNG hold for each, as measured. A text is kept as glyphs and as their outlines.
const SHAPE_BYTES: usize = 1500;
const TEXT_BYTES: usize = 3000;
const CHARACTER_BYTES: usize = 900;
/// The fonts' tables, and the compressor.
const FIXED_BYTES: usize = 2 << 20;

/// The amount of all that is on a page.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// The width and the height.
    pub size: [f64; 2],
    /// Lines, marks and groups.
    pub shapes: usize,
    pub texts: usize,
    /// Those of all the texts.
    pub characters: usize,
}

impl Extent {
    /// Whether the figure can be had in this format and at this width.
    pub fn check(&self, format: Format, width_mm: Option<f64>) -> Result<(), Invalid> {
        let dots = self.png_dots(width_mm);
        if format == Format::Png && dots > MAX_PNG_DOTS {
            let detail = format!(
                "At 300 dpi this figure has {:.0} million pixels, and the limit is {}. Give a smaller `width_mm`, show \
                 less, or use `format=pdf`.",
                dots / 1e6,
                MAX_PNG_DOTS / 1e6
            );
            return Err(Invalid::new("unsuitable_format", detail));
        }
        Ok(())
    }

    /// The memory that converting its SVG to this format takes.
    pub fn memory(&self, format: Format, width_mm: Option<f64>) -> u64 {
        let tree =
            FIXED_BYTES + SHAPE_BYTES * self.shapes + TEXT_BYTES * self.texts + CHARACTER_BYTES * self.characters;
        match format {
            Format::Pdf => tree as u64,
            Format::Png => tree as u64 + 4 * self.png_dots(width_mm) as u64,
            _ => 0,
        }
    }

    pub(super) fn mm_a_pixel(&self, width_mm: Option<f64>) -> f64 {
        width_mm.map_or(MM_A_PIXEL, |mm| mm / self.size[0])
    }

    pub(super) fn png_scale(&self, width_mm: Option<f64>) -> f64 {
        self.mm_a_pixel(width_mm) / MM_AN_INCH * PNG_DOTS_AN_INCH
    }

    fn png_dots(&self, width_mm: Option<f64>) -> f64 {
        self.size[0] * self.size[1] * self.png_scale(width_mm).powi(2)
    }
}
